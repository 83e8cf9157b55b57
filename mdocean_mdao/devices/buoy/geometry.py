"""The buoy's hull: a float that is welded to a dry stem. It is one body in heave. SI units."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import jax.numpy as jnp
from jax import Array

from ...case import Case
from ...case.built import hull_form
from ...case.dimensions import HullForm
from ...core.margins import log_margin
from ...core.signature import call
from ...dynamics.mechanism import Mechanism
from ...geometry import hydrostatics
from ...geometry.framing import Framing, column_volumes, float_volumes
from ...geometry.hydrostatics import Layers, Steel, disc
from ...geometry.margins import DEEPEST_DRAFT
from ...geometry.mechanics import Mechanics, immersion_limit
from ..interface import Body, float_corners
from .survival import buoy_weights

_LEAST_STEM = 1.0  # m below the float, so that the tether clears its bottom; chosen


class Floating(NamedTuple):
    """The whole buoy's mass, and its stiffness in heave."""

    float_displacement: Array
    float_stiffness: Array


class Masses(NamedTuple):
    """Steel, ballast, stability and width."""

    float_mass: Array
    column_mass: Array
    float_plating_mass: Array
    float_stiffener_mass: Array
    column_wall_mass: Array
    ring_mass: Array
    cap_mass: Array
    structural_mass: Array
    float_ballast_fraction: Array
    metacentric_height: Array
    widths: Array
    width: Array


def masses(
    framing: Framing,
    cap_thickness: Array,
    hull_corrosion: Array,
    steel_density: Array,
    mass_calibration: Array,
    water_density: Array,
    gravity: Array,
    tether_pretension: Array,
) -> tuple[Floating, Masses]:
    """The buoy weighs what it displaces, less the tether's pull, and must stay upright if slack."""
    hull, lift = framing.hull, tether_pretension / gravity
    volumes = (
        *float_volumes(framing, hull_corrosion, welded=True),
        *column_volumes(framing, cap_thickness, hull_corrosion),
    )
    plating, stiffeners, wall, rings, caps = steel_density * mass_calibration * jnp.stack(volumes)
    steel = Steel(float_mass=plating + stiffeners, column_mass=wall + rings + caps, plate_mass=None)
    structural_mass = steel.float_mass + steel.column_mass
    parts = hydrostatics.bodies(hull, water_density, gravity)
    displaced = parts.float_displacement + parts.spar_displacement
    weights = buoy_weights(hull, steel, water_density, lift)
    mass = weights[0].mass.sum() + weights[1].mass.sum()
    room_for_ballast = water_density * hydrostatics.float_hull(hull, hull.float_height)[0]
    floating = Floating(
        float_displacement=mass, float_stiffness=parts.float_stiffness + parts.spar_stiffness
    )
    return floating, Masses(
        float_mass=steel.float_mass,
        column_mass=steel.column_mass,
        float_plating_mass=plating,
        float_stiffener_mass=stiffeners,
        column_wall_mass=wall,
        ring_mass=rings,
        cap_mass=caps,
        structural_mass=structural_mass,
        float_ballast_fraction=(displaced - lift - structural_mass) / room_for_ballast,
        metacentric_height=hydrostatics.tilt_stiffness(hull, weights, water_density) / mass,
        widths=jnp.stack([hull.float_outer_diameter, hull.column_diameter]),
        width=hull.float_outer_diameter,
    )


def mechanism(case: Case) -> Mechanism:
    """One body, whose PTO works against the sea bed. Loads act on the PTO, hull and anchor."""
    return Mechanism(
        dofs=["float_heave"],
        limits={"stroke": "stroke", "float_travel": "travel", "float_slamming": "immersion"},
        drag=["ring"],
        loads=[0, "float_heave", 0],
    )


def mechanics(
    hull: HullForm,
    floating: Floating,
    stroke: Array,
    tide: Array,
    travel_fraction: Array,
    float_drag_coefficient: Array,
    depth: Array,
    gravity: Array,
) -> Mechanics:
    """The matrices, drag element and limits of the `mechanism`. The tide takes some of the stroke.

    Assumption: in operation, drag acts on the float's bottom and not on the stem's small end.
    """
    mass, stiffness = floating
    bounds = [
        stroke - tide / 2,
        travel_fraction * (depth - hull.spar_draft),
        immersion_limit(hull, mass * gravity / stiffness),
    ]
    return Mechanics(
        mass_matrix=jnp.array([[mass]]),
        stiffness_matrix=jnp.array([[stiffness]]),
        pto_kinematics=jnp.ones((1, 1)),
        drag_kinematics=jnp.ones((1, 1)),
        drag_areas=jnp.array([float_drag_coefficient * hydrostatics.float_plan_area(hull)]),
        drag_diameters=jnp.array([[hull.float_outer_diameter, hull.float_inner_diameter]]),
        drag_depths=jnp.array([hull.float_bottom_draft]),
        drag_offsets=jnp.zeros(1),
        drag_directions=jnp.array([[0.0, 1.0]]),
        limit_kinematics=jnp.ones((3, 1)),
        limit_bounds=jnp.stack(bounds),
        limit_spans=jnp.array([0.0, 0.0, hull.float_outer_diameter]),
    )


class Fit(NamedTuple):
    """Margins of the geometry."""

    float_ballast_min_margin: Array
    upright_margin: Array
    float_width_margin: Array
    stem_length_margin: Array
    stiffener_fit_margin: Array
    sea_bed_margin: Array
    pretension_margin: Array


def fit(
    hull: HullForm,
    float_ballast_fraction: Array,
    metacentric_height: Array,
    float_stiffener_height: Array,
    depth: Array,
    tether_pretension: Array,
    max_force: Array,
) -> Fit:
    """The buoy floats upright, and its parts fit."""
    least_diameter = 1.01 * hull.float_inner_diameter
    return Fit(
        float_ballast_min_margin=float_ballast_fraction,
        upright_margin=jnp.arcsinh(metacentric_height / hull.spar_draft),
        float_width_margin=log_margin(hull.float_outer_diameter / least_diameter),
        stem_length_margin=log_margin(hull.spar_draft / (hull.float_bottom_draft + _LEAST_STEM)),
        stiffener_fit_margin=log_margin(hull.float_height / (2 * float_stiffener_height)),
        sea_bed_margin=log_margin(DEEPEST_DRAFT * depth / hull.spar_draft),
        pretension_margin=log_margin(tether_pretension / max_force),
    )


def rigid_bodies(values: Mapping[str, Any]) -> dict[str, Body]:
    """The one body, from `built_values`."""
    hull, density = hull_form(values), values["water_density"]
    keel, outside = -hull.spar_draft, float_corners(hull)
    lift = values["tether_pretension"] / values["gravity"]
    in_float, in_stem = buoy_weights(hull, call(Steel, values), jnp.asarray(density), lift)
    parts = hydrostatics.bodies(hull, density, values["gravity"])
    buoy = Body(
        corners=[(0, keel), (hull.column_diameter / 2, keel), *outside, (0, outside[-1][1])],
        weights=Layers(*map(jnp.append, in_float, in_stem)),
        volume=float(parts.float_displacement + parts.spar_displacement) / density,
        waterplane=float(disc(hull.float_outer_diameter)),
    )
    return {"buoy": buoy}
