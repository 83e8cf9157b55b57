"""What the controllers of both wave models share in OpenMDAO."""

from collections.abc import Callable, Mapping

import numpy as np

from ..core.kernel import BadInputs, Kernel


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


class Fixed(Control):
    """The user's gains, with the force saturated at its rating."""

    def check(self, inputs: Mapping) -> None:
        if (stiffness := inputs["fixed_stiffness"][0]) < -(limit := inputs["stiffness_limit"][0]):
            raise BadInputs(
                f"control.stiffness = {stiffness:g} N/m cancels the device's buoyancy, so it has "
                f"no position of rest. Raise it above {-limit:.4g} N/m."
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
