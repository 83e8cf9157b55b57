"""Coefficients of the whole device, and how many eigenfunctions they need."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..case.dimensions import cuts
from ..core.cache import cached
from ..core.complex_step import clip, joined, number
from . import meem
from .interpolation import interpolated
from .layouts import HEAVE, Hull, Motions, bending, floor_of, whole_device
from .matrices import Matrices, in_modes
from .meem import Solution, Water

BLEND = 0.04  # range of plate over float diameter, above 1, in which two layouts share the answer
MOST_MODES = 640
STEEPEST = 0.4  # slope of the cone up to which the default truncation holds to about 2%
_SPACING = 1.6  # m of depth for each mode, for a device of RM3's size or larger


def needed_modes(depth: float, size: float, spar_draft: float) -> int:
    """Modes in the open sea that resolve the device to about 2%. `size` is 6 m for RM3."""
    spacing = _SPACING * min(size / 6, 1)
    return max(48, 8 * math.ceil((floor_of(depth, spar_draft) / spacing + meem.TAPER / 2) / 8))


class Wetted(NamedTuple):
    """The dimensions under water, as the geometry gives them. Those of a plate may be None."""

    column_diameter: Any
    float_outer_diameter: Any
    float_flat_diameter: Any
    float_bottom_draft: Any
    float_rim_draft: Any
    plate_diameter: Any
    spar_draft: Any
    plate_height: Any
    float_profile: Any

    def hull(self) -> Hull:
        """The shape for the solver, whose cell under the keel spans the plate or the column."""
        has_plate = self.plate_diameter is not None
        return Hull(
            spar_diameter=self.column_diameter,
            float_diameter=self.float_outer_diameter,
            float_flat_diameter=self.float_flat_diameter,
            float_draft=self.float_bottom_draft,
            float_rim_draft=self.float_rim_draft,
            plate_diameter=self.plate_diameter if has_plate else self.column_diameter,
            spar_draft=self.spar_draft,
            plate_height=self.plate_height if has_plate else 0.0,
            float_profile=self.float_profile,
        )


@cached(4)  # the disciplines ask for the same ones
def _solve(
    hull: Hull, water: Water, omega: np.ndarray, modes: int, steps: int, motions: Motions
) -> Solution:
    """Solve the device in the layout of cells that suits it.

    The two layouts truncate the series differently, so they disagree a little where the plate is
    as wide as the float. That gap is added to the wide layout's answer, and fades as the plate
    widens.
    """

    def of(hull: Hull, wide_plate: bool) -> Solution:
        layout = whole_device(hull, water.depth, steps, wide_plate, motions)
        return meem.solve(layout, water, omega, modes)

    past = (hull.plate_diameter / hull.float_diameter - 1) / BLEND
    found = of(hull, number(past) > 0)
    if not 0 < number(past) < 1:
        return found
    even, share = hull._replace(plate_diameter=hull.float_diameter), 1 - past**2 * (3 - 2 * past)
    parts = zip(found, of(even, False), of(even, True), strict=True)
    return Solution(*(part + share * (narrow - wide) for part, narrow, wide in parts))


class Resolution(NamedTuple):
    """How finely the device is solved."""

    modes: int  # in the open sea
    steps: int  # of the float's cone
    node_step: float | None  # see `interpolation`


def solve(
    hull: Hull, water: Water, omega: np.ndarray, resolution: Resolution, motions: Motions = HEAVE
) -> Solution:
    """The same, by way of fewer frequencies where the resolution allows."""

    def at(omega: np.ndarray) -> Solution:
        return _solve(hull, water, omega, resolution.modes, resolution.steps, motions)

    return interpolated(
        at, water, hull.float_diameter / 2, motions.order, omega, resolution.node_step
    )


def device_coefficients(
    wetted: Wetted,
    water: Water,
    omega: np.ndarray,
    resolution: Resolution,
    coupling: bool,
    heave_modes: Any,
) -> Matrices:
    """The coefficients in heave, by the eigenfunction expansion of the whole device."""
    heave = solve(wetted.hull(), water, omega, resolution).heave()
    return in_modes(heave, heave_modes, coupling)


def wetted_and_water(values: Mapping[str, Any]) -> tuple[Wetted, Water]:
    """The hull and the sea, from `built_values`."""
    wetted = Wetted(*(values[name] for name in Wetted._fields))
    return wetted, Water(*(values[name] for name in Water._fields))


class Bending(NamedTuple):
    """Forces in surge, pitch and at each cut (rows), from surge and pitch or from a unit wave."""

    bending_mass: Any
    bending_damping: Any
    bending_excitation: Any


def bending_coefficients(
    wetted: Wetted, water: Water, omega: np.ndarray, resolution: Resolution, heights: Any = None
) -> Bending:
    """Azimuthal order 1, for the two bodies as one. `heights` replaces those of the usual cuts."""
    hull = wetted.hull()
    column_foot = hull.plate_height - hull.spar_draft
    heights = heights or cuts(
        hull.float_draft, hull.spar_draft, column_foot, lambda z, low: clip(z, low, 0)
    )
    found = solve(hull, water, omega, resolution, bending(joined(heights, 2)))
    return Bending(found.mass[..., :2], found.damping[..., :2], found.force)
