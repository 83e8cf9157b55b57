"""What the hull displaces, and how its steel and ballast lie. SI units; z is up from the water."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from ..case.dimensions import Dimensions, Outline, dimensions
from ..core.extremes import clip, maximum


class Bodies(NamedTuple):
    """What the dynamics needs: each body weighs what it displaces."""

    float_displacement: Array
    spar_displacement: Array
    float_stiffness: Array
    spar_stiffness: Array


def disc(diameter: Array) -> Array:
    """Area of a circle."""
    return jnp.pi / 4 * diameter**2


def float_hull(o: Outline, d: Dimensions, height: Array) -> tuple[Array, Array]:
    """Volume of the float up to a height over its lowest point, and its moment about the keel."""
    outer, flat, hole = o.float_diameter, d.float_flat_diameter, disc(d.float_inner_diameter)
    cone = o.float_draft - d.float_rim_draft
    volume = jnp.pi / 12 * cone * (outer**2 + outer * flat + flat**2)
    moment = jnp.pi / 48 * cone**2 * (3 * outer**2 + 2 * outer * flat + flat**2)
    volume += disc(outer) * (height - cone) - hole * height
    moment += disc(outer) * (height**2 - cone**2) / 2 - hole * height**2 / 2
    return volume, moment + volume * (d.spar_draft - o.float_draft)


def bodies(o: Outline, water_density: Array, gravity: Array) -> Bodies:
    """Each body's mass and its stiffness in heave."""
    d, column = dimensions(o), disc(o.spar_diameter)
    spar = column * d.spar_draft + (disc(d.plate_diameter) - column) * d.plate_height
    return Bodies(
        water_density * float_hull(o, d, o.float_draft)[0],
        water_density * spar,
        water_density * gravity * (disc(o.float_diameter) - column),
        water_density * gravity * column,
    )


class Steel(NamedTuple):
    """The steel in each part."""

    float_mass: Array
    column_mass: Array
    plate_mass: Array


class Layers(NamedTuple):
    """Parts on the axis. Each has its mass spread evenly from `low` to `high`."""

    mass: Array
    low: Array
    high: Array
    spread: Array  # mean square of the distance from a diameter

    def below(self, cut: Array) -> "Layers":
        """The share of each that lies under a height."""
        height = self.high - self.low
        share = clip((cut - self.low) / jnp.where(height > 0, height, 1e-9), 0, 1)
        return self._replace(mass=share * self.mass, high=self.low + share * height)

    def moments(self) -> Array:
        """The mass, its first moment about the waterline, and its inertia in pitch about that."""
        middle = (self.low + self.high) / 2
        square = middle**2 + (self.high - self.low) ** 2 / 12 + self.spread
        return jnp.stack([self.mass, self.mass * middle, self.mass * square]).sum(axis=-1)


def _layers(*rows: tuple) -> Layers:
    return Layers(*(jnp.stack(column) for column in zip(*rows, strict=True)))


def float_plan_area(o: Outline) -> Array:
    """The float's, seen from above."""
    return disc(o.float_diameter) - disc(dimensions(o).float_inner_diameter)


def mean_draft(o: Outline) -> Array:
    """The float's displaced volume over its plan area."""
    return float_hull(o, dimensions(o), o.float_draft)[0] / float_plan_area(o)


def weights(o: Outline, steel: Steel, water_density: Array) -> tuple[Layers, Layers]:
    """The steel and the ballast, of the float and of the spar. Ballast fills from the bottom."""
    d, (afloat, spar, *_) = dimensions(o), bodies(o, water_density, 0 * water_density)
    # A device that is too heavy to float violates a constraint, but must keep a positive inertia.
    water = maximum(afloat - steel.float_mass, -0.05 * afloat)
    ballast = maximum(spar - steel.column_mass - steel.plate_mass, -0.05 * spar)
    middle, bottom, keel = d.float_height / 2 - o.float_draft, -mean_draft(o), -d.spar_draft
    ring, round_ = (o.float_diameter**2 + d.float_inner_diameter**2) / 16, o.spar_diameter**2 / 16
    of_float = _layers(
        (steel.float_mass, middle, middle, ring),
        (water, bottom, bottom + water / (water_density * float_plan_area(o)), ring),
    )
    return of_float, _layers(
        (steel.column_mass, keel, keel + o.spar_height, 2 * round_),
        (steel.plate_mass, keel, keel, d.plate_diameter**2 / 16),
        (ballast, keel, keel + ballast / (water_density * disc(o.spar_diameter)), round_),
    )


def tilt_stiffness(
    o: Outline, steel: Steel, water_density: Array, cut: Array | None = None
) -> Array:
    """The righting moment for a radian of pitch, over gravity; or that of the spar under a cut."""
    d, (afloat, spar) = dimensions(o), weights(o, steel, water_density)
    keel, column = -d.spar_draft, disc(o.spar_diameter)
    top = 0.0 if cut is None else cut
    rim = (disc(d.plate_diameter) - column) * d.plate_height * (keel + d.plate_height / 2 - top)
    buoyancy = water_density * (rim - column * (top - keel) ** 2 / 2)
    if cut is None:
        volume, moment = float_hull(o, d, o.float_draft)
        buoyancy += water_density * (moment + volume * keel + jnp.pi * o.float_diameter**4 / 64)
        return buoyancy - afloat.moments()[1] - spar.moments()[1]
    # The water does not press on the cut itself.
    mass, moment, _ = spar.below(cut).moments()
    return buoyancy + water_density * jnp.pi * o.spar_diameter**4 / 64 - (moment - cut * mass)
