"""Coefficients of the whole device, and how many eigenfunctions they need."""

import math
from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from ..geometry.dimensions import Outline, dimensions
from . import meem
from .layouts import Hull, whole_device
from .meem import Coefficients, Water

BLEND = 0.04  # range of plate over float diameter, above 1, in which two layouts share the answer
MOST_MODES = 640
STEEPEST = 0.4  # slope of the cone up to which the default truncation holds to about 2%
_SPACING = 1.6  # m of depth for each mode, for a device of RM3's size or larger


def needed_modes(depth: float, spar_diameter: float) -> int:
    """Modes in the open sea that resolve the device to about 2%."""
    spacing = _SPACING * min(spar_diameter / 6, 1)
    return max(48, 8 * math.ceil((depth / spacing + meem.TAPER / 2) / 8))


def shelf_size(draft: float, depth: float, modes: int) -> int:
    """An array size that holds the modes over the plate, from few choices so that few compile."""
    share = draft / meem.mode_spacing(depth, modes) + meem.TAPER / 2
    return min(modes, max(32, 2 ** math.ceil(math.log2(share))))


class Wetted(NamedTuple):
    """The part of the outline that is under water. Only the first three are design variables."""

    spar_diameter: Array
    float_diameter: Array
    float_draft: Array
    plate_diameter_ratio: Array
    spar_draft_ratio: Array
    plate_height_ratio: Array
    float_rim_draft_ratio: Array
    float_inner_diameter_ratio: Array
    float_flat_fraction: Array

    def hull(self) -> Hull:
        """Its dimensions."""
        above = {"spar_height": 0.0, "float_height_ratio": 1.0}
        values = self._asdict() | dimensions(Outline(**self._asdict(), **above))._asdict()
        return Hull(*(values[name] for name in Hull._fields))


def uncoupled(found: Coefficients) -> Coefficients:
    """The coefficients without the terms between the bodies."""
    keep = jnp.array([1, 0, 1])
    return found._replace(
        added_mass=keep * found.added_mass, radiation_damping=keep * found.radiation_damping
    )


def device_coefficients(
    wetted: Wetted,
    water: Water,
    omega: Array,
    correction: Array,
    wide_plate: bool,
    modes: int,
    shelf_modes: int | None,
    steps: int,
    coupling: bool,
) -> Coefficients:
    """Solve one layout of cells.

    The two layouts truncate the series differently, so they disagree a little where the plate is
    as wide as the float. With `correction` = 1 or -1 this solves that hull instead, and returns a
    signed share of it that fades as the plate widens. Adding the narrow layout's and taking away
    the wide one's closes the gap.
    """
    hull = wetted.hull()
    past = jnp.clip((hull.plate_diameter / hull.float_diameter - 1) / BLEND, 0, 1)
    weight = jnp.where(correction == 0, 1, correction * (1 - past**2 * (3 - 2 * past)))
    plate = jnp.where(correction == 0, hull.plate_diameter, hull.float_diameter)
    layout = whole_device(hull._replace(plate_diameter=plate), water.depth, steps, wide_plate)
    found = meem.solve(layout, water, omega, modes, shelf_modes=shelf_modes).coefficients
    return Coefficients(*(weight * part for part in (found if coupling else uncoupled(found))))
