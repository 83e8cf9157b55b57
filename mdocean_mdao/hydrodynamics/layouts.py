"""Split the water around a hull into the cells of the eigenfunction expansion."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from .cells import Region
from .meem import FIXED, FLOAT, SPAR, Layout

_AXIS = 1e-6  # a cell on the axis is an annulus with this ratio of radii
_SLIVER = 3e-5  # least relative width of a cell, where the plate's edge meets a step
_SHELF = 3e-4  # the same for the shelf, where the plate is hardly wider than the float


class Hull(NamedTuple):
    """The wetted shape of the device, in metres."""

    spar_diameter: Array
    float_diameter: Array
    float_flat_diameter: Array
    float_draft: Array
    float_rim_draft: Array
    plate_diameter: Array
    spar_draft: Array
    plate_height: Array


def stepped_float(hull: Hull, steps: int) -> tuple[Array, Array]:
    """Radii (steps + 1) and drafts (steps) of rings that displace what the float's bottom does."""
    flat, rim = hull.float_flat_diameter / 2, hull.float_diameter / 2
    fraction = 1 - np.linspace(1, 0, steps + 1) ** 1.5
    on_cone = flat + (rim - flat) * fraction
    # The first ring also holds the flat part of the bottom, from the spar to the cone.
    radii = on_cone.at[0].set(hull.spar_diameter / 2)
    a, b = on_cone[:-1], on_cone[1:]
    rise = (b - a) * (fraction[:-1] * (2 * a + b) + fraction[1:] * (a + 2 * b)) / 3
    height = hull.float_draft - hull.float_rim_draft
    return radii, hull.float_draft - height * rise / jnp.diff(radii**2)


def whole_device(hull: Hull, depth: Array, steps: int, wide_plate: bool) -> Layout:
    """Cone, column and plate. `wide_plate` says whether the plate reaches past the float."""
    radii, drafts = stepped_float(hull, steps)
    edge, plate_top = hull.plate_diameter / 2, hull.plate_height - hull.spar_draft
    float_, spar, fixed = jnp.array(FLOAT), jnp.array(SPAR), jnp.array(FIXED)
    if wide_plate:
        # A thinner shelf would lose digits; the widening soon dies out as the plate grows.
        edge *= 1 + _SHELF * jnp.exp((1 - edge / radii[-1]) / (3 * _SHELF))
        step, over_plate, junction = jnp.arange(steps), jnp.ones(steps, bool), None
        shelf = Region(radii[-1], edge, plate_top, jnp.zeros(()), spar, fixed)
    else:
        junction, shelf = 1 + jnp.sum(radii[1:-1] < edge), None
        index = jnp.arange(steps + 2)
        radii = jnp.where(index == junction, edge, radii[index - (index > junction)])
        radii *= 1 + _SLIVER * jnp.clip(index - junction + 1, 0, 2)
        edge, over_plate = radii[junction], index[:-1] < junction
        step = index[:-1] - ~over_plate
    chain = Region(
        radii[:-1],
        radii[1:],
        jnp.where(over_plate, plate_top, -depth),
        -drafts[step],
        over_plate[:, None] * spar,
        jnp.tile(float_, (step.size, 1)),
    )
    under = Region(_AXIS * edge, edge, -depth, -hull.spar_draft, fixed, spar)
    return Layout(chain, under, shelf, junction)


def two_cylinders(radii: Array, drafts: Array, depth: Array) -> Layout:
    """A spar inside a flat float that is no deeper; both arrays are (spar, float)."""
    inner = jnp.stack([_AXIS * radii[0], radii[0]])
    bed = jnp.full(2, -depth)
    return Layout(Region(inner, radii, bed, -drafts, jnp.zeros((2, 3)), jnp.array([SPAR, FLOAT])))
