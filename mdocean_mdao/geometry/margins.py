"""The constraints on the shape."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from ..core.margins import log_margin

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
    stiffener_fit_margin: Array
    sea_bed_margin: Array


class Placed(NamedTuple):
    """What must fit."""

    spar_draft: Array
    float_inner_diameter: Array
    float_height: Array
    travel_up: Array
    travel_down: Array
    float_ballast_fraction: Array
    spar_ballast_fraction: Array
    metacentric_height: Array
    float_outer_diameter: Array
    float_bottom_draft: Array
    column_height: Array
    stroke: Array
    girder_height: Array | None
    float_stiffener_height: Array
    depth: Array


def fit(sizes: Placed) -> Fit:
    """The device floats upright, and its parts fit."""
    return Fit(
        sizes.float_ballast_fraction,
        1 - sizes.float_ballast_fraction,
        sizes.spar_ballast_fraction,
        1 - sizes.spar_ballast_fraction,
        jnp.arcsinh(sizes.metacentric_height / sizes.spar_draft),
        log_margin(sizes.float_outer_diameter / (1.01 * sizes.float_inner_diameter)),
        log_margin(sizes.column_height / (sizes.column_height - sizes.travel_up + sizes.stroke)),
        log_margin(
            (sizes.travel_down + sizes.float_bottom_draft)
            / (
                sizes.float_bottom_draft
                + sizes.stroke
                + (0 if sizes.girder_height is None else sizes.girder_height)
            )
        ),
        log_margin(sizes.float_height / (2 * sizes.float_stiffener_height)),
        log_margin(DEEPEST_DRAFT * sizes.depth / sizes.spar_draft),
    )


class PlateFit(NamedTuple):
    """The margin of the paper's plate."""

    plate_fit_margin: Array


def paper_fit(
    fits: Placed, plate_height: Array, damping_plate_thickness: Array
) -> tuple[Fit, PlateFit]:
    """The same, for a plate that must hold its own steel."""
    return fit(fits), PlateFit(log_margin(plate_height / damping_plate_thickness))
