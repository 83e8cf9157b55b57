"""Where the coefficients of surge and pitch are solved, and how they reach a spectrum's grid."""

from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from ..core.analytic import cos_sin
from ..core.plan import Plan
from ..hydrodynamics import device
from ..hydrodynamics.device import Bending, Wetted
from ..hydrodynamics.meem import Coefficients, Water
from ..hydrodynamics.modes import wavenumber

_NODE_STEP = 0.1  # in ln(omega). The coefficients are far smoother than the response.


class Frequencies(NamedTuple):
    """Those of the storms, and nodes from which a matrix interpolates to all of the plan's."""

    storms: np.ndarray
    nodes: np.ndarray
    every: np.ndarray
    spread: np.ndarray

    @classmethod
    def of(cls, plan: Plan) -> "Frequencies":
        """Regular seas need no nodes."""
        storms = 2 * np.pi / plan.storms[:, 1]
        if not plan.spectral:
            return cls(storms, np.empty(0), plan.omega, np.empty(0))
        ends = np.log(plan.grid[[0, -1]])
        logs = np.linspace(*ends, 1 + int(np.ceil(np.ptp(ends) / _NODE_STEP)))
        spread = CubicSpline(logs, np.eye(logs.size))(np.clip(np.log(plan.omega), *ends))
        return cls(storms, np.exp(logs), plan.omega, spread)


def _solved(wetted: Wetted, water: Water, at: Frequencies, modes: int, steps: int) -> Bending:
    return device.bending_coefficients(wetted, water, np.append(at.storms, at.nodes), modes, steps)


def in_storms(wetted: Wetted, water: Water, frequencies: Any, modes: int, steps: int) -> Bending:
    """At each storm's frequency."""
    found = _solved(wetted, water, frequencies, modes, steps)
    return Bending(*(part[:, : frequencies.storms.size] for part in found))


class SeaBending(NamedTuple):
    """The same at each frequency of the plan."""

    sea_bending_mass: Any
    sea_bending_damping: Any
    sea_bending_excitation: Any


def in_seas(
    wetted: Wetted, water: Water, frequencies: Any, modes: int, steps: int
) -> tuple[Coefficients, SeaBending]:
    """Heave, which only sets the drag there, and the rest by interpolation."""
    at, found = frequencies, _solved(wetted, water, frequencies, modes, steps)
    mass, damping, force = (part[:, at.storms.size :] for part in found)

    def turned(force: np.ndarray, omega: np.ndarray, sign: int) -> np.ndarray:
        """A short wave acts at the float's up-wave edge, so its phase there changes slowly."""
        k = wavenumber(omega[None, :, None, None], water.depth, water.gravity)
        cos, sin = cos_sin(sign * k * wetted.float_diameter / 2)
        return cos * force + sin * force[..., ::-1] * [-1, 1]

    def spread(values: np.ndarray) -> np.ndarray:
        flat = at.spread @ values.reshape(*values.shape[:2], -1)
        return flat.reshape(len(values), -1, *values.shape[2:])

    force = turned(spread(turned(force, at.nodes, -1)), at.every, 1)
    heave = device.solve(wetted.hull(), water, at.every, modes, steps).heave()
    return heave, SeaBending(spread(mass), spread(damping), force)
