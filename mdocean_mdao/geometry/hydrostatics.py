"""What the hull displaces, and how its steel and ballast lie. SI units; z is up from the water."""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from ..case.dimensions import HullForm
from ..core.extremes import clip, maximum


class Bodies(NamedTuple):
    """The mass and the stiffness in heave of a float and a spar, which weigh what they displace."""

    float_displacement: Array
    spar_displacement: Array
    float_stiffness: Array
    spar_stiffness: Array


def disc(diameter: Array) -> Array:
    """The area of a circle."""
    return jnp.pi / 4 * diameter**2


class Bottom(NamedTuple):
    """The straight segments of the float's bottom, outside its hole."""

    radii: Array  # [(start, middle, end), segment]
    heights: Array  # over the lowest point, likewise
    slopes: Array

    def integral(self, values: Array) -> Array:
        """Integrate values at the `radii` over the radius. Simpson's rule is exact for cubics."""
        return np.array([1, 4, 1]) / 6 @ values @ (self.radii[2] - self.radii[0])


def bottom(hull: HullForm) -> Bottom:
    """Divide the float's bottom into its straight segments."""
    radii, drafts = (jnp.stack(part) for part in zip(*hull.bottom_corners(), strict=True))
    slopes = -jnp.diff(drafts) / jnp.diff(radii)
    hole = hull.float_inner_diameter / 2
    # A cone starts at the hole or beyond it, but a profile may have corners inside the hole.
    ends = radii.at[0].set(hole) if hull.float_profile is None else maximum(radii, hole)
    places = ends[:-1] + np.array([[0], [0.5], [1]]) * jnp.diff(ends)
    heights = hull.float_bottom_draft - drafts[:-1] + slopes * (places - radii[:-1])
    return Bottom(radii=places, heights=heights, slopes=slopes)


def float_hull(hull: HullForm, height: Array) -> tuple[Array, Array]:
    """The float's volume up to a height over its lowest point, and its moment about the keel.

    Returns:
        The volume in m^3, and its first moment in m^4.
    """
    segments = bottom(hull)
    volume = 2 * jnp.pi * segments.integral(segments.radii * (height - segments.heights))
    moment = jnp.pi * segments.integral(segments.radii * (height**2 - segments.heights**2))
    return volume, moment + volume * (hull.spar_draft - hull.float_bottom_draft)


def side_draft(hull: HullForm) -> Array:
    """The float's draft as it is seen from the side: its mean over the radius, in m."""
    if hull.float_profile is None:
        return (hull.float_bottom_draft + hull.float_rim_draft) / 2
    segments = bottom(hull)
    width = segments.integral(jnp.ones_like(segments.radii))
    return hull.float_bottom_draft - segments.integral(segments.heights) / width


def plate_overhang(hull: HullForm) -> tuple[Array | float, Array | float]:
    """The plate's volume outside the column in m^3, and the height of its centre over the keel."""
    if not hull.has_plate:
        return 0.0, 0.0
    area = disc(hull.plate_diameter) - disc(hull.column_diameter)
    return area * hull.plate_height, hull.plate_height / 2


def bodies(hull: HullForm, water_density: Array, gravity: Array) -> Bodies:
    """What the float and the column each displace, and their stiffnesses rho g A in heave."""
    column_area = disc(hull.column_diameter)
    spar_volume = column_area * hull.spar_draft + plate_overhang(hull)[0]
    return Bodies(
        float_displacement=water_density * float_hull(hull, hull.float_bottom_draft)[0],
        spar_displacement=water_density * spar_volume,
        float_stiffness=water_density * gravity * (disc(hull.float_outer_diameter) - column_area),
        spar_stiffness=water_density * gravity * column_area,
    )


class Steel(NamedTuple):
    """The steel in each part, in kg. `plate_mass` is None for a hull with no plate."""

    float_mass: Array
    column_mass: Array
    plate_mass: Any


class Layers(NamedTuple):
    """Parts on the axis. Each has its mass spread evenly from `low` to `high`."""

    mass: Array
    low: Array
    high: Array
    spread: Array  # mean square of the distance from a diameter

    def below(self, cut: Array) -> "Layers":
        """The share of each part that lies under a height."""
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


def float_plan_area(hull: HullForm) -> Array:
    """The float's area as it is seen from above, in m^2."""
    return disc(hull.float_outer_diameter) - disc(hull.float_inner_diameter)


def mean_draft(hull: HullForm) -> Array:
    """The float's displaced volume over its plan area, in m."""
    return float_hull(hull, hull.float_bottom_draft)[0] / float_plan_area(hull)


Weights = tuple[Layers, Layers]  # of the float and of the column


def ballasted(
    hull: HullForm,
    steel: Steel,
    water_density: Array,
    float_ballast: Array,
    column_ballast: Array | None,
) -> Weights:
    """Where the steel and the ballast water lie. Ballast fills each part from its bottom.

    Args:
        hull: The outside shape.
        steel: The steel in each part, kg.
        water_density: kg/m^3.
        float_ballast: The water in the float, kg.
        column_ballast: The water in the column, kg; None for a dry one.
    """
    middle = hull.float_height / 2 - hull.float_bottom_draft
    floor = -mean_draft(hull)
    ring_spread = (hull.float_outer_diameter**2 + hull.float_inner_diameter**2) / 16
    surface = floor + float_ballast / (water_density * float_plan_area(hull))
    in_float = [
        (steel.float_mass, middle, middle, ring_spread),
        (float_ballast, floor, surface, ring_spread),
    ]
    keel = -hull.spar_draft
    disc_spread = hull.column_diameter**2 / 16
    in_column = [(steel.column_mass, keel, keel + hull.column_height, 2 * disc_spread)]
    if hull.has_plate:
        in_column.append((steel.plate_mass, keel, keel, hull.plate_diameter**2 / 16))
    if column_ballast is not None:
        surface = keel + column_ballast / (water_density * disc(hull.column_diameter))
        in_column.append((column_ballast, keel, surface, disc_spread))
    return _layers(*in_float), _layers(*in_column)


def spare(mass: Array, steel: Array) -> Array:
    """The ballast that makes up a mass. A body that is too heavy must keep a positive inertia."""
    return maximum(mass - steel, -0.05 * mass)


def weights(hull: HullForm, steel: Steel, water_density: Array) -> Weights:
    """Where the weight lies in two bodies, each of which floats by itself."""
    displaced = bodies(hull, water_density, 0 * water_density)
    return ballasted(
        hull,
        steel,
        water_density,
        float_ballast=spare(displaced.float_displacement, steel.float_mass),
        column_ballast=spare(displaced.spar_displacement, steel.column_mass + steel.plate_mass),
    )


def tilt_stiffness(
    hull: HullForm, masses: Weights, water_density: Array, cut: Array | None = None
) -> Array:
    """The righting moment for a radian of pitch, over gravity, in kg m.

    Args:
        hull: The outside shape.
        masses: Where the weight lies.
        water_density: kg/m^3.
        cut: A height in m, to count only the part of the column that lies under it.
    """
    in_float, in_column = masses
    keel = -hull.spar_draft
    top = 0.0 if cut is None else cut
    overhang, centre = plate_overhang(hull)
    column_moment = -disc(hull.column_diameter) * (top - keel) ** 2 / 2
    buoyancy = water_density * (overhang * (keel + centre - top) + column_moment)
    if cut is None:
        volume, moment = float_hull(hull, hull.float_bottom_draft)
        waterplane_inertia = jnp.pi * hull.float_outer_diameter**4 / 64
        buoyancy += water_density * (moment + volume * keel + waterplane_inertia)
        return buoyancy - in_float.moments()[1] - in_column.moments()[1]
    # The water does not press on the cut itself.
    mass, moment, _ = in_column.below(cut).moments()
    cut_inertia = jnp.pi * hull.column_diameter**4 / 64
    return buoyancy + water_density * cut_inertia - (moment - cut * mass)
