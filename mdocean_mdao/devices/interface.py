"""What a type of device supplies to the model. What it supplies to a case is `DeviceKeys`."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..case import Case
from ..case.dimensions import HullForm
from ..core.kernel import Assembly
from ..core.plan import Plan
from ..dynamics.mechanism import Mechanism
from ..geometry.framing import bottom_outline
from ..geometry.hydrostatics import Layers

Corners = list[tuple[float, float]]  # (radius, height), from the lowest inner one round the outside


class Body(NamedTuple):
    """A rigid body of revolution, for drawings and for other tools. SI units."""

    corners: Corners
    weights: Layers
    volume: float  # displaced
    waterplane: float

    def inertia(self) -> tuple[float, float, list[float]]:
        """The mass, the height of its centre, and the moments of inertia about that."""
        mass, moment, inertia = self.weights.moments().tolist()
        tilting, yawing = inertia - moment**2 / mass, 2 * self.weights.mass @ self.weights.spread
        return mass, moment / mass, [tilting, tilting, float(yawing)]


class DeviceType(NamedTuple):
    """How the model of a type of device is put together.

    Attributes:
        disciplines: For each discipline but the economics, what assembles it from a plan.
        mechanism: Gives the degrees of freedom, drag elements and limits for a case.
        settings: What the device adds to a plan, such as its `restraint` in storms.
        bodies: Gives its rigid bodies by name, from `built_values`.
        loads: For each of its own design loads, the part that it acts on and what it is.
        zero_columns: Columns of the table of sea states that belong to parts which it lacks. They
            hold zeros, so that every device's table has one layout.
    """

    disciplines: Mapping[str, Callable[[Plan], Assembly]]
    mechanism: Callable[[Case], Mechanism]
    settings: Mapping[str, Any]
    bodies: Callable[[Mapping[str, Any]], dict[str, Body]]
    loads: Mapping[str, tuple[str, str]]
    zero_columns: tuple[str, ...] = ()


def float_corners(hull: HullForm) -> Corners:
    """The corners along the float's bottom, and up its wall to the deck."""
    radii, drafts = bottom_outline(hull)
    heights = np.unique([0, hull.freeboard])
    wall = [(radii[-1], height) for height in heights if height > -drafts[-1]]
    return [*zip(radii, -drafts, strict=True), *wall]
