"""The constraints on the shape."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from ..case.dimensions import Dimensions
from ..core.ratios import log_margin

DEEPEST_DRAFT = 0.9


class Fit(NamedTuple):
    """Margins of the geometry."""

    float_ballast_min_margin: Array
    float_ballast_max_margin: Array
    spar_ballast_min_margin: Array
    spar_ballast_max_margin: Array
    upright_margin: Array
    float_width_margin: Array
    room_above_margin: Array
    room_below_margin: Array
    plate_fit_margin: Array
    stiffener_fit_margin: Array
    sea_bed_margin: Array


def fit(
    d: Dimensions,
    float_ballast_fraction: Array,
    spar_ballast_fraction: Array,
    metacentric_height: Array,
    float_diameter: Array,
    float_draft: Array,
    spar_height: Array,
    stroke: Array,
    damping_plate_thickness: Array,
    float_stiffener_height: Array,
    depth: Array,
) -> Fit:
    """The device floats upright, and its parts fit."""
    return Fit(
        float_ballast_fraction,
        1 - float_ballast_fraction,
        spar_ballast_fraction,
        1 - spar_ballast_fraction,
        jnp.arcsinh(metacentric_height / d.spar_draft),
        log_margin(float_diameter / (1.01 * d.float_inner_diameter)),
        log_margin(spar_height / (spar_height - d.travel_up + stroke)),
        log_margin((d.travel_down + float_draft) / (float_draft + stroke)),
        log_margin(d.plate_height / damping_plate_thickness),
        log_margin(d.float_height / (2 * float_stiffener_height)),
        log_margin(DEEPEST_DRAFT * depth / d.spar_draft),
    )
