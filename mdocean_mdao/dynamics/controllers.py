"""What the controllers of both wave models share in OpenMDAO."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from jax import Array

from ..core.kernel import BadInputs, Kernel
from ..core.plan import Plan


class Control(Kernel):
    """A controller in the drag loop.

    The optimal controller can alternate between two local optima, each of which causes the drag
    that favours the other. The loop then has no solution until a `ceiling` on the controller's
    `effort` in that wave rules out the stronger one.
    """

    ceiling: np.ndarray | None = None

    def effort(self, outputs: Mapping) -> np.ndarray:
        """The size of the controller's first output, in each wave."""
        first = outputs[next(iter(self.binding.outputs))]
        return np.linalg.norm(first.reshape(len(first), -1), axis=1)

    def initial_guess(self, values: Mapping) -> np.ndarray | None:
        """The loop's solution from compiled code, or None if that does not converge."""
        return None

    def limit_effort(self, ceiling: np.ndarray | None) -> None:
        """Set or remove the ceiling."""
        self.ceiling = ceiling
        self.cache.clear()


class FixedGains(NamedTuple):
    """The case's damping in N s/m and stiffness in N/m, which hold in every sea state."""

    fixed_damping: Array
    fixed_stiffness: Array


class CommandedGains(NamedTuple):
    """The damping and the stiffness that a user's controller gives for one sea state."""

    commanded_damping: Array
    commanded_stiffness: Array


def has_given_gains(plan: Plan) -> bool:
    """Whether the user gives the gains, in the case or by a controller, so that none are sought."""
    return plan.case.control.type == "fixed" or "command" in plan.settings


class Fixed(Control):
    """The user's gains, with the force saturated at its rating.

    They are the case's `FixedGains`, unless the plan's `command` is `CommandedGains`.
    """

    def check(self, inputs: Mapping) -> None:
        limit = inputs["stiffness_limit"][0]
        if "fixed_stiffness" in self.input_names:
            stiffness = inputs["fixed_stiffness"][0]
            if stiffness < -limit:
                raise BadInputs(_unstable(f"control.stiffness = {stiffness:g} N/m", limit))
            return
        damping, stiffness = (inputs[name] for name in CommandedGains._fields)
        usable = np.isfinite(damping + stiffness) & (damping > 0)
        faulty = np.flatnonzero(~usable | (stiffness < -limit))
        if not faulty.size:
            return
        state, climate = faulty[0], self.plan.site.climate
        where = f"at Hs {climate.hs[state]:g} m, Te {climate.te[state]:g} s"
        if usable[state]:
            words = f"The controller's stiffness of {stiffness[state]:g} N/m {where}"
            raise BadInputs(_unstable(words, limit))
        raise BadInputs(
            f"The controller gives a damping of {damping[state]:g} N s/m and a stiffness of "
            f"{stiffness[state]:g} N/m {where}. Both must be finite, and the damping positive."
        )


def _unstable(stiffness: str, limit: float) -> str:
    return (
        f"{stiffness} cancels the device's buoyancy, so it has no position of rest. "
        f"Raise it above {-limit:.4g} N/m."
    )


class Optimal(Control):
    """A controller that solves an optimisation, and is differentiated by its KKT conditions."""

    dense = True
    multipliers: Callable

    def solve(self, x: np.ndarray, margin: bool = True) -> tuple[np.ndarray, dict]:
        """The outputs, and the optimum with its active set. The motion scale needs `margin`."""
        raise NotImplementedError

    def value(self, x: np.ndarray) -> np.ndarray:
        flat, self.answers = self.solve(x)
        return flat

    def estimate(self, x: np.ndarray) -> np.ndarray:
        return self.solve(x, margin=False)[0]

    def given(self, x: np.ndarray) -> dict:
        self.cached_value(x)
        return self.answers
