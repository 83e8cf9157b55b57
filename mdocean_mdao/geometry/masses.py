"""Steel masses, displacement, ballast and static stability. SI units.

Parts and their proportions are those of the RM3 report and of MDOcean.
"""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from ..case.dimensions import Dimensions, Outline, dimensions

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

    pto_volume: Array
    pto_tube_diameter: Array
    pto_tube_thickness: Array
    cap_thickness: Array
    bracket_volume: Array


class Bodies(NamedTuple):
    """What the dynamics needs: each body weighs what it displaces."""

    float_displacement: Array
    spar_displacement: Array
    float_stiffness: Array
    spar_stiffness: Array


class Masses(NamedTuple):
    """Steel, ballast and stability."""

    float_mass: Array
    column_mass: Array
    plate_mass: Array
    structural_mass: Array
    float_ballast_fraction: Array
    spar_ballast_fraction: Array
    metacentric_height: Array


def disc(diameter: Array) -> Array:
    """Area of a circle."""
    return jnp.pi / 4 * diameter**2


def tube_area(diameter: Array, thickness: Array) -> Array:
    """Cross-section of a tube."""
    return jnp.pi * thickness * (diameter - thickness)


def tube_inertia(diameter: Array, thickness: Array) -> Array:
    """Second moment of a tube's cross-section."""
    return tube_area(diameter, thickness) * (diameter**2 + (diameter - 2 * thickness) ** 2) / 16


def brace_length(braces: Braces, plate_diameter: Array, spar_diameter: Array) -> Array:
    """Length of one brace."""
    return (plate_diameter - spar_diameter) / (2 * jnp.cos(braces.brace_angle))


def _float_steel(o: Outline, d: Dimensions, s: Scantlings, f: Fittings, stroke: Array) -> Array:
    outer, flat, inner = o.float_diameter, d.float_flat_diameter, d.float_inner_diameter
    cone = o.float_draft - d.float_rim_draft
    side = d.float_height - cone
    top = disc(outer) - disc(inner) + jnp.pi * inner * d.float_height
    bottom = (
        disc(flat) - disc(inner) + jnp.pi / 2 * (outer + flat) * jnp.hypot((outer - flat) / 2, cone)
    )
    radial = side * (outer - inner) / 2 + cone * ((outer + flat) / 2 - inner) / 2
    walls = jnp.pi * outer * side + 2 * FLOAT_SECTIONS * radial
    stiffener = s.float_stiffener_height**2 / FLOAT_STIFFENER_ASPECT * 0.75 * (outer - inner) / 2
    rise = (1 + outer / (outer - o.spar_diameter)) * (stroke + o.spar_height - side - d.spar_draft)
    tube = tube_area(f.pto_tube_diameter, f.pto_tube_thickness) * jnp.hypot(outer / 2, rise)
    plating = (top * 50 / 56 + bottom + walls * 44 / 56) * s.float_plate_thickness
    return plating + 2 * FLOAT_SECTIONS * stiffener + 6 * tube


def _column_steel(o: Outline, d: Dimensions, s: Scantlings, f: Fittings) -> Array:
    wall = tube_area(o.spar_diameter, s.spar_wall_thickness) * (o.spar_height - d.plate_height)
    caps = disc(o.spar_diameter - 2 * s.spar_wall_thickness) * f.cap_thickness
    return wall + caps + f.bracket_volume


def _plate_steel(o: Outline, d: Dimensions, s: Scantlings, b: Braces) -> Array:
    brace = tube_area(b.brace_diameter, b.brace_thickness) * brace_length(
        b, d.plate_diameter, o.spar_diameter
    )
    pair = sum(t[0] * t[1] + t[2] * t[3] for t in PLATE_STIFFENERS) * s.plate_stiffener_height**2
    stiffeners = PLATE_SECTIONS * pair * (d.plate_diameter - o.spar_diameter) / 2
    return disc(d.plate_diameter) * s.damping_plate_thickness + 4 * brace + stiffeners


def _float_hull(o: Outline, d: Dimensions, height: Array) -> tuple[Array, Array]:
    """Volume of the float up to a height over its lowest point, and its moment about the keel."""
    outer, flat, hole = o.float_diameter, d.float_flat_diameter, disc(d.float_inner_diameter)
    cone = o.float_draft - d.float_rim_draft
    volume = jnp.pi / 12 * cone * (outer**2 + outer * flat + flat**2)
    moment = jnp.pi / 48 * cone**2 * (3 * outer**2 + 2 * outer * flat + flat**2)
    volume += disc(outer) * (height - cone) - hole * height
    moment += disc(outer) * (height**2 - cone**2) / 2 - hole * height**2 / 2
    return volume, moment + volume * (d.spar_draft - o.float_draft)


def geometry(
    outline: Outline,
    scantlings: Scantlings,
    braces: Braces,
    fittings: Fittings,
    stroke: Array,
    steel_density: Array,
    mass_calibration: Array,
    water_density: Array,
    gravity: Array,
) -> tuple[Dimensions, Bodies, Masses]:
    """Everything that follows from the shape alone."""
    o, d = outline, dimensions(outline)
    density = steel_density * mass_calibration
    float_mass = density * _float_steel(o, d, scantlings, fittings, stroke)
    column_mass = density * _column_steel(o, d, scantlings, fittings)
    plate_mass = density * _plate_steel(o, d, scantlings, braces)
    steel = float_mass + column_mass + plate_mass

    float_volume, float_moment = _float_hull(o, d, o.float_draft)
    hull_volume, hull_moment = _float_hull(o, d, d.float_height)
    column = disc(o.spar_diameter)
    rim = (disc(d.plate_diameter) - column) * d.plate_height
    spar_volume = column * d.spar_draft + rim
    buoyancy_moment = float_moment + (column * d.spar_draft**2 + rim * d.plate_height) / 2
    weight_moment = (
        float_mass * hull_moment / hull_volume
        + column_mass * (o.spar_height + d.plate_height) / 2
        + plate_mass * d.plate_height / 2
    )
    metacentre = (buoyancy_moment + jnp.pi * o.float_diameter**4 / 64) / (
        float_volume + spar_volume
    )
    spar_room = column * o.spar_height - fittings.pto_volume
    bodies = Bodies(
        water_density * float_volume,
        water_density * spar_volume,
        water_density * gravity * (disc(o.float_diameter) - column),
        water_density * gravity * column,
    )
    return (
        d,
        bodies,
        Masses(
            float_mass,
            column_mass,
            plate_mass,
            steel,
            (float_volume - float_mass / water_density) / hull_volume,
            (spar_volume - (column_mass + plate_mass) / water_density) / spar_room,
            metacentre - weight_moment / steel,
        ),
    )
