"""The two-body device as the dynamics and other tools see it: two bodies in heave. SI units."""

from collections.abc import Mapping
from typing import Any

import jax.numpy as jnp
from jax import Array

from ...case import Case
from ...case.built import hull_form
from ...case.dimensions import HullForm
from ...core.extremes import minimum
from ...core.signature import call
from ...dynamics.mechanism import Mechanism
from ...geometry.hydrostatics import Bodies, Steel, disc, float_plan_area, weights
from ...geometry.mechanics import Mechanics, immersion_limit
from ..interface import Body, float_corners

_FLOAT, _SPAR, _BETWEEN = (1.0, 0.0), (0.0, 1.0), (1.0, -1.0)  # rows of kinematics
_UP = 0.0, 1.0


def mechanism(case: Case) -> Mechanism:
    """A float and a spar with one PTO between them. Drag acts on the float and on the plate."""
    is_held = case.control.fixed_spar
    return Mechanism(
        dofs=["float_heave", "spar_heave"],
        limits={
            "stroke": "stroke",
            "float_travel": "travel",
            "spar_travel": "none" if is_held else "travel",
            "float_slamming": "immersion",
            "spar_slamming": "none" if is_held else "immersion",
        },
        drag=["ring", "disc"],
        held=["spar_heave"] if is_held else [],
        loads=[0, "float_heave", "spar_heave"],
    )


def mechanics(
    hull: HullForm,
    bodies: Bodies,
    stroke: Array,
    travel_up: Array,
    travel_down: Array,
    travel_fraction: Array,
    float_drag_coefficient: Array,
    plate_drag_coefficient: Array,
    depth: Array,
    gravity: Array,
    trial: bool,
) -> Mechanics:
    """The matrices, drag elements and limits of the `mechanism`.

    The limits are those of the paper's "Dynamic Limits and Design Load Cases". Each body may travel
    `travel_fraction` of the water under it, and neither may leave the water or sink under it.
    """
    room = minimum(travel_up, travel_down)
    # An optimum has just the room that its stroke needs, so that tie goes to the stroke. An
    # optimiser's trial gets its full stroke; the constraints on the room then bring it back.
    usable_stroke = stroke if trial else jnp.where(stroke <= room * (1 + 1e-9), stroke, room)
    mean_draft = bodies.float_displacement * gravity / bodies.float_stiffness
    bounds = [
        usable_stroke,
        travel_fraction * (depth - hull.float_bottom_draft),
        travel_fraction * (depth - hull.spar_draft),
        immersion_limit(hull, mean_draft),
        -hull.column_foot,
    ]
    drag_areas = [
        float_drag_coefficient * float_plan_area(hull),
        plate_drag_coefficient * disc(hull.plate_diameter),
    ]
    faces = [[hull.float_outer_diameter, hull.float_inner_diameter], [hull.plate_diameter, 0.0]]
    return Mechanics(
        mass_matrix=jnp.diag(jnp.stack([bodies.float_displacement, bodies.spar_displacement])),
        stiffness_matrix=jnp.diag(jnp.stack([bodies.float_stiffness, bodies.spar_stiffness])),
        pto_kinematics=jnp.array([_BETWEEN]),
        drag_kinematics=jnp.array([_FLOAT, _SPAR]),
        drag_areas=jnp.stack(drag_areas),
        drag_diameters=jnp.array(faces),
        drag_depths=jnp.stack([hull.float_bottom_draft, hull.spar_draft]),
        drag_offsets=jnp.zeros(2),
        drag_directions=jnp.array([_UP, _UP]),
        limit_kinematics=jnp.array([_BETWEEN, _FLOAT, _SPAR, _FLOAT, _SPAR]),
        limit_bounds=jnp.stack(bounds),
        limit_spans=jnp.array([0.0, 0.0, 0.0, hull.float_outer_diameter, hull.plate_diameter]),
    )


def rigid_bodies(values: Mapping[str, Any]) -> dict[str, Body]:
    """The float and the spar, from `built_values`."""
    hull, density = hull_form(values), values["water_density"]
    outside = float_corners(hull)
    hole, deck = hull.float_inner_diameter / 2, outside[-1][1]
    column, plate, keel = hull.column_diameter / 2, hull.plate_diameter / 2, -hull.spar_draft
    top = keel + hull.column_height
    around_plate = [(0, keel), (plate, keel), (plate, hull.column_foot), (column, hull.column_foot)]
    in_float, in_spar = weights(hull, call(Steel, values), jnp.asarray(density))
    return {
        "float": Body(
            corners=[*outside, (hole, deck), (hole, 0), outside[0]],
            weights=in_float,
            volume=values["float_displacement"] / density,
            waterplane=float(float_plan_area(hull)),
        ),
        "spar": Body(
            corners=[*around_plate, (column, 0), (column, top), (0, top)],
            weights=in_spar,
            volume=values["spar_displacement"] / density,
            waterplane=float(disc(hull.column_diameter)),
        ),
    }
