"""What the geometry gives the dynamics, for any device. SI units.

The terms are those of Falnes, Ocean Waves and Oscillating Systems (2002), chapter 5. A row of
kinematics holds the travel, in m, for a unit of each degree of freedom.
"""

from typing import NamedTuple

from jax import Array

from ..case.dimensions import HullForm
from ..core.extremes import maximum, minimum


class Mechanics(NamedTuple):
    """The device's own matrices, and the kinematics and sizes of what acts on it."""

    mass_matrix: Array
    stiffness_matrix: Array
    pto_kinematics: Array
    drag_kinematics: Array
    drag_areas: Array
    drag_diameters: Array
    drag_depths: Array
    drag_offsets: Array
    drag_directions: Array
    limit_kinematics: Array
    limit_bounds: Array
    limit_spans: Array


def immersion_limit(hull: HullForm, mean_draft: Array) -> Array:
    """How far a float may rise or sink in the water and keep about its waterplane, in m.

    A profile may have no wall. It is assumed to keep its waterplane over half its mean draft.

    Args:
        hull: The outside shape.
        mean_draft: The float's mass over that of a metre of its waterplane, m.
    """
    draft = hull.float_rim_draft
    if hull.float_profile is not None:
        draft = maximum(draft, mean_draft / 2)
    return minimum(draft, hull.freeboard)
