"""Steel masses, displacement, ballast and static stability. SI units.

Parts and their proportions are those of the RM3 report and of MDOcean.
"""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from ..case.dimensions import HullForm
from ..core.extremes import hypot, maximum
from .hydrostatics import (
    Bodies,
    Steel,
    bodies,
    bottom,
    disc,
    float_hull,
    float_plan_area,
    tilt_stiffness,
    weights,
)

FLOAT_SECTIONS = 12
PLATE_SECTIONS = 12
FLOAT_STIFFENER_ASPECT = 16
# A plate section's two T stiffeners: (web height, web width, flange height, flange width),
# in units of the stiffener height.
PLATE_STIFFENERS = tuple(tuple(x / 22 for x in t) for t in ((12.5, 0.5, 0.5, 10), (22, 1, 1, 12)))


class Scantlings(NamedTuple):
    """The structural design variables."""

    float_plate_thickness: Array
    spar_wall_thickness: Array
    damping_plate_thickness: Array
    float_stiffener_height: Array
    plate_stiffener_height: Array


class Braces(NamedTuple):
    """The four tubes from the plate's rim to the column."""

    brace_diameter: Array
    brace_thickness: Array
    brace_angle: Array


class Fittings(NamedTuple):
    """Parts whose size does not follow the design."""

    pto_tube_diameter: Array
    pto_tube_thickness: Array
    cap_thickness: Array
    bracket_volume: Array


class Masses(NamedTuple):
    """Steel, ballast, stability and width."""

    float_mass: Array
    column_mass: Array
    plate_mass: Array
    structural_mass: Array
    float_ballast_fraction: Array
    spar_ballast_fraction: Array
    metacentric_height: Array
    widths: Array
    width: Array


def tube_area(diameter: Array, thickness: Array) -> Array:
    """Cross-section of a tube."""
    return jnp.pi * thickness * (diameter - thickness)


def tube_inertia(diameter: Array, thickness: Array) -> Array:
    """Second moment of a tube's cross-section."""
    return tube_area(diameter, thickness) * (diameter**2 + (diameter - 2 * thickness) ** 2) / 16


def brace_length(braces: Braces, plate_diameter: Array, spar_diameter: Array) -> Array:
    """Length of one brace."""
    return (plate_diameter - spar_diameter) / (2 * jnp.cos(braces.brace_angle))


def float_areas(hull: HullForm) -> tuple[Array, Array, Array, Array]:
    """The areas of the float's bottom, its outer wall, its inner wall and one radial wall, in m².

    The steep part of a profile that counts as the outer wall is taken off the bottom's area.
    """
    segments = bottom(hull)
    profile_area = 2 * jnp.pi * segments.integral(segments.radii * hypot(1, segments.slopes))
    _, last_draft = hull.bottom_corners()[-1]
    steep_area = jnp.pi * hull.float_outer_diameter * (hull.float_rim_draft - last_draft)
    return (
        profile_area - steep_area,
        jnp.pi * hull.float_outer_diameter * hull.wall_height,
        jnp.pi * hull.float_inner_diameter * hull.float_height,
        segments.integral(hull.float_height - segments.heights),
    )


def pto_tube_run(hull: HullForm, stroke: Array) -> tuple[Array, Array]:
    """How far a tube from the float's rim to the PTO runs inwards, and how far it rises."""
    outer = hull.float_outer_diameter
    headroom = stroke + hull.column_height - hull.wall_height - hull.spar_draft
    return outer / 2, (1 + outer / (outer - hull.column_diameter)) * headroom


def _float_steel(hull: HullForm, s: Scantlings, f: Fittings, stroke: Array) -> Array:
    floor, outer, inner, radial = float_areas(hull)
    top, walls = float_plan_area(hull) + inner, outer + 2 * FLOAT_SECTIONS * radial
    length = 0.75 * (hull.float_outer_diameter - hull.float_inner_diameter) / 2
    stiffener = s.float_stiffener_height**2 / FLOAT_STIFFENER_ASPECT * length
    tube = tube_area(f.pto_tube_diameter, f.pto_tube_thickness) * hypot(*pto_tube_run(hull, stroke))
    plating = (top * 50 / 56 + floor + walls * 44 / 56) * s.float_plate_thickness
    return plating + 2 * FLOAT_SECTIONS * stiffener + 6 * tube


def _column_steel(hull: HullForm, s: Scantlings, f: Fittings) -> Array:
    length = hull.column_height - hull.plate_height
    wall = tube_area(hull.column_diameter, s.spar_wall_thickness) * length
    caps = disc(hull.column_diameter - 2 * s.spar_wall_thickness) * f.cap_thickness
    return wall + caps + f.bracket_volume


def _plate_steel(hull: HullForm, s: Scantlings, b: Braces) -> Array:
    brace = tube_area(b.brace_diameter, b.brace_thickness) * brace_length(
        b, hull.plate_diameter, hull.column_diameter
    )
    pair = sum(t[0] * t[1] + t[2] * t[3] for t in PLATE_STIFFENERS) * s.plate_stiffener_height**2
    stiffeners = PLATE_SECTIONS * pair * (hull.plate_diameter - hull.column_diameter) / 2
    return disc(hull.plate_diameter) * s.damping_plate_thickness + 4 * brace + stiffeners


def paper_steel(
    hull: HullForm, scantlings: Scantlings, braces: Braces, fittings: Fittings, stroke: Array
) -> Steel:
    """The volume of each part's steel."""
    return Steel(
        _float_steel(hull, scantlings, fittings, stroke),
        _column_steel(hull, scantlings, fittings),
        _plate_steel(hull, scantlings, braces),
    )


class Weighing(NamedTuple):
    """What turns volumes of steel into a floating device."""

    hull: HullForm
    pto_volume: Array
    steel_density: Array
    mass_calibration: Array
    water_density: Array
    gravity: Array
    storm_model: str  # the nonlinear one counts the ballast in the metacentric height

    def of(self, volumes: Steel) -> tuple[Bodies, Masses]:
        """Everything that follows from the shape alone."""
        hull, density = self.hull, self.water_density
        steel = Steel(*(self.steel_density * self.mass_calibration * part for part in volumes))
        displaced, column = bodies(hull, density, self.gravity), disc(hull.column_diameter)
        displacement = displaced.float_displacement + displaced.spar_displacement
        hull_volume, hull_moment = float_hull(hull, hull.float_height)
        if self.storm_model == "nonlinear":
            height = tilt_stiffness(hull, weights(hull, steel, density), density) / displacement
        else:
            rim = (disc(hull.plate_diameter) - column) * hull.plate_height
            buoyancy = (column * hull.spar_draft**2 + rim * hull.plate_height) / 2
            waterplane_inertia = jnp.pi * hull.float_outer_diameter**4 / 64
            buoyancy += float_hull(hull, hull.float_bottom_draft)[1] + waterplane_inertia
            weight = (
                steel.float_mass * hull_moment / hull_volume
                + steel.column_mass * (hull.column_height + hull.plate_height) / 2
                + steel.plate_mass * hull.plate_height / 2
            )
            height = density * buoyancy / displacement - weight / jnp.stack(steel).sum()
        spar_ballast = displaced.spar_displacement - steel.column_mass - steel.plate_mass
        masses = Masses(
            *steel,
            structural_mass=jnp.stack(steel).sum(),
            float_ballast_fraction=(displaced.float_displacement - steel.float_mass)
            / (density * hull_volume),
            spar_ballast_fraction=spar_ballast
            / (density * (column * hull.column_height - self.pto_volume)),
            metacentric_height=height,
            widths=jnp.stack([hull.float_outer_diameter, hull.plate_diameter]),
            width=maximum(hull.float_outer_diameter, hull.plate_diameter),
        )
        return displaced, masses


def geometry(
    weighing: Weighing, scantlings: Scantlings, braces: Braces, fittings: Fittings, stroke: Array
) -> tuple[Bodies, Masses]:
    """The device as the paper builds it."""
    return weighing.of(paper_steel(weighing.hull, scantlings, braces, fittings, stroke))
