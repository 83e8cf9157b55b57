"""The dynamics of a hull of revolution, as the values of its float (f) and of its spar (s).

These are views of the general variables. A device of one body has zeros in the spar's place.
"""

from typing import Any, NamedTuple

import numpy as np

from ..core.plan import Plan
from ..core.views import View


def _as_two_bodies(values: np.ndarray) -> np.ndarray:
    """Pad the second axis to a length of two."""
    widths = [(0, 0)] * values.ndim
    widths[1] = (0, 2 - values.shape[1])
    return np.pad(values, widths)


class InWaves(NamedTuple):
    """The bodies in each regular wave."""

    drag_damping: Any
    drag_excitation: Any
    velocity: Any


def in_waves(element_damping: Any, element_excitation: Any, dof_velocity: Any) -> InWaves:
    """Each body has one drag element."""
    return InWaves(
        drag_damping=_as_two_bodies(element_damping),
        drag_excitation=_as_two_bodies(element_excitation),
        velocity=_as_two_bodies(dof_velocity),
    )


class InSeas(NamedTuple):
    """The bodies in each irregular sea."""

    sea_drag_damping: Any
    slip_speed: Any


def in_seas(sea_element_damping: Any, element_slip: Any) -> InSeas:
    """Each body has one drag element."""
    return InSeas(
        sea_drag_damping=_as_two_bodies(sea_element_damping),
        slip_speed=_as_two_bodies(element_slip),
    )


class MotionLimits(NamedTuple):
    """The limits on the stroke, on each body's travel and on each body's slamming."""

    motion_limits: Any


def body_views(plan: Plan, parts: Any) -> dict[str, View]:
    """The views of whichever loops the dynamics has among its `parts`."""
    views = {}
    if "loop" in parts:
        views["bodies_in_waves"] = View(plan, in_waves)
    if "sea_loop" in parts:
        views["bodies_in_seas"] = View(plan, in_seas)
    return views
