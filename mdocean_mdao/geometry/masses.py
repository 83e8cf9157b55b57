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
    """The structural design variables of the paper's model, in m."""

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
    """The steel in kg, the ballast fractions, and the metacentric height and widths in m."""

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
    """Area of a tube's cross-section, pi t (D - t).

    Args:
        diameter: Outside diameter D, m.
        thickness: Wall thickness t, m.

    Returns:
        Area, m^2.
    """
    return jnp.pi * thickness * (diameter - thickness)


def tube_inertia(diameter: Array, thickness: Array) -> Array:
    """Second moment of a tube's cross-section of area A, A (D^2 + (D - 2 t)^2) / 16.

    Args:
        diameter: Outside diameter D, m.
        thickness: Wall thickness t, m.

    Returns:
        Second moment of area about a diameter, m^4.
    """
    inner_diameter = diameter - 2 * thickness
    return tube_area(diameter, thickness) * (diameter**2 + inner_diameter**2) / 16


def brace_length(braces: Braces, plate_diameter: Array, spar_diameter: Array) -> Array:
    """Length of one brace, which spans the plate's overhang at `brace_angle` to the horizontal.

    The diameters and the result are in m.
    """
    return (plate_diameter - spar_diameter) / (2 * jnp.cos(braces.brace_angle))


def float_areas(hull: HullForm) -> tuple[Array, Array, Array, Array]:
    """The areas of the float's bottom, its outer wall, its inner wall and one radial wall, in m².

    The steep part of a profile that counts as the outer wall is taken off the bottom's area.
    """
    segments = bottom(hull)
    profile_area = 2 * jnp.pi * segments.integral(segments.radii * hypot(1, segments.slopes))
    _, last_draft = hull.bottom_corners()[-1]
    steep_area = jnp.pi * hull.float_outer_diameter * (hull.float_rim_draft - last_draft)
    bottom_area = profile_area - steep_area
    outer_wall_area = jnp.pi * hull.float_outer_diameter * hull.wall_height
    inner_wall_area = jnp.pi * hull.float_inner_diameter * hull.float_height
    radial_wall_area = segments.integral(hull.float_height - segments.heights)
    return bottom_area, outer_wall_area, inner_wall_area, radial_wall_area


def pto_tube_run(hull: HullForm, stroke: Array) -> tuple[Array, Array]:
    """How far a tube from the float's rim to the PTO runs inwards, and how far the tube rises.

    The stroke and both results are in m.
    """
    diameter = hull.float_outer_diameter
    headroom = stroke + hull.column_height - hull.wall_height - hull.spar_draft
    run = diameter / 2
    rise = (1 + diameter / (diameter - hull.column_diameter)) * headroom
    return run, rise


def _float_steel(
    hull: HullForm, scantlings: Scantlings, fittings: Fittings, stroke: Array
) -> Array:
    """Volume of the float's plating, its stiffeners and the six PTO tubes, in m^3."""
    bottom_area, outer_wall_area, inner_wall_area, radial_wall_area = float_areas(hull)
    deck_and_inner_wall = float_plan_area(hull) + inner_wall_area
    other_walls = outer_wall_area + 2 * FLOAT_SECTIONS * radial_wall_area

    stiffener_length = 0.75 * (hull.float_outer_diameter - hull.float_inner_diameter) / 2
    stiffener_area = scantlings.float_stiffener_height**2 / FLOAT_STIFFENER_ASPECT
    stiffener_volume = stiffener_area * stiffener_length

    tube_section = tube_area(fittings.pto_tube_diameter, fittings.pto_tube_thickness)
    tube_volume = tube_section * hypot(*pto_tube_run(hull, stroke))

    # Each area is weighted by its thickness over the thickness of the bottom.
    weighted_area = deck_and_inner_wall * 50 / 56 + bottom_area + other_walls * 44 / 56
    plating_volume = weighted_area * scantlings.float_plate_thickness
    return plating_volume + 2 * FLOAT_SECTIONS * stiffener_volume + 6 * tube_volume


def _column_steel(hull: HullForm, scantlings: Scantlings, fittings: Fittings) -> Array:
    """Volume of the column's wall, caps and brackets, in m^3."""
    length = hull.column_height - hull.plate_height
    wall_volume = tube_area(hull.column_diameter, scantlings.spar_wall_thickness) * length
    inner_diameter = hull.column_diameter - 2 * scantlings.spar_wall_thickness
    cap_volume = disc(inner_diameter) * fittings.cap_thickness
    return wall_volume + cap_volume + fittings.bracket_volume


def _plate_steel(hull: HullForm, scantlings: Scantlings, braces: Braces) -> Array:
    """Volume of the damping plate, its four braces and its stiffeners, in m^3."""
    brace_section = tube_area(braces.brace_diameter, braces.brace_thickness)
    brace_volume = brace_section * brace_length(braces, hull.plate_diameter, hull.column_diameter)

    unit_pair_area = sum(
        web_height * web_width + flange_height * flange_width
        for web_height, web_width, flange_height, flange_width in PLATE_STIFFENERS
    )
    pair_area = unit_pair_area * scantlings.plate_stiffener_height**2
    stiffener_volume = PLATE_SECTIONS * pair_area * (hull.plate_diameter - hull.column_diameter) / 2

    skin_volume = disc(hull.plate_diameter) * scantlings.damping_plate_thickness
    return skin_volume + 4 * brace_volume + stiffener_volume


def paper_steel(
    hull: HullForm, scantlings: Scantlings, braces: Braces, fittings: Fittings, stroke: Array
) -> Steel:
    """The volume of each part's steel in the paper's model.

    The fields of the result hold volumes in m^3, which `Weighing.of` turns into masses.
    """
    return Steel(
        float_mass=_float_steel(hull, scantlings, fittings, stroke),
        column_mass=_column_steel(hull, scantlings, fittings),
        plate_mass=_plate_steel(hull, scantlings, braces),
    )


class Weighing(NamedTuple):
    """The inputs that turn volumes of steel into masses, ballast and stability."""

    hull: HullForm
    pto_volume: Array
    steel_density: Array
    mass_calibration: Array
    water_density: Array
    gravity: Array
    storm_model: str  # the nonlinear one counts the ballast in the metacentric height

    def of(self, volumes: Steel) -> tuple[Bodies, Masses]:
        """Weigh the steel, and ballast the float and the spar so that each floats at its draft.

        A ballast fraction is the mass of a body's ballast over the mass of water that would fill
        the body. The metacentric height is GM = KB + BM - KG.

        Args:
            volumes: The steel in each part, m^3.

        Returns:
            The bodies' displacements and stiffnesses, and the device's masses and stability.
        """
        hull = self.hull
        density = self.water_density
        steel = Steel(*(self.steel_density * self.mass_calibration * part for part in volumes))
        displaced = bodies(hull, density, self.gravity)
        column_area = disc(hull.column_diameter)
        displacement = displaced.float_displacement + displaced.spar_displacement
        hull_volume, hull_moment = float_hull(hull, hull.float_height)

        if self.storm_model == "nonlinear":
            righting_moment = tilt_stiffness(hull, weights(hull, steel, density), density)
            metacentric_height = righting_moment / displacement
        else:
            # Moments are about the keel, and the centre of gravity is that of the steel alone.
            overhang_volume = (disc(hull.plate_diameter) - column_area) * hull.plate_height
            spar_moment = (
                column_area * hull.spar_draft**2 + overhang_volume * hull.plate_height
            ) / 2
            waterplane_inertia = jnp.pi * hull.float_outer_diameter**4 / 64
            _, float_moment = float_hull(hull, hull.float_bottom_draft)
            buoyancy_moment = spar_moment + (float_moment + waterplane_inertia)
            steel_moment = (
                steel.float_mass * hull_moment / hull_volume
                + steel.column_mass * (hull.column_height + hull.plate_height) / 2
                + steel.plate_mass * hull.plate_height / 2
            )
            metacentre = density * buoyancy_moment / displacement
            centre_of_gravity = steel_moment / jnp.stack(steel).sum()
            metacentric_height = metacentre - centre_of_gravity

        spar_ballast = displaced.spar_displacement - steel.column_mass - steel.plate_mass
        float_ballast = displaced.float_displacement - steel.float_mass
        spar_room = column_area * hull.column_height - self.pto_volume
        masses = Masses(
            float_mass=steel.float_mass,
            column_mass=steel.column_mass,
            plate_mass=steel.plate_mass,
            structural_mass=jnp.stack(steel).sum(),
            float_ballast_fraction=float_ballast / (density * hull_volume),
            spar_ballast_fraction=spar_ballast / (density * spar_room),
            metacentric_height=metacentric_height,
            widths=jnp.stack([hull.float_outer_diameter, hull.plate_diameter]),
            width=maximum(hull.float_outer_diameter, hull.plate_diameter),
        )
        return displaced, masses


def geometry(
    weighing: Weighing, scantlings: Scantlings, braces: Braces, fittings: Fittings, stroke: Array
) -> tuple[Bodies, Masses]:
    """Displacements, masses and stability of the two-body device with the paper's steel."""
    volumes = paper_steel(weighing.hull, scantlings, braces, fittings, stroke)
    return weighing.of(volumes)
