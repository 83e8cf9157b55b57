"""A driver's problem in the form that an SQP or interior-point method takes.

Variables whose bounds are positive become logarithms. Lengths, forces and thicknesses then have one
scale, and most margins, which are logarithms of power laws, are nearly linear.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import openmdao.api as om

from ..core import private
from ..core.cache import Cache
from ..core.signature import slices
from ..errors import InputError
from ..formulation import SCALERS
from .result import TOLERANCE

_PENALTY = 50.0  # the objective and the violation of a design that cannot be analysed


class Point(NamedTuple):
    """A design that has been analysed."""

    violation: float  # summed over the constraints, each by its worst entry
    objective: float
    x: np.ndarray
    violated: int = 0

    def rank(self) -> tuple[float, float]:
        """Of two points with about equal violation, the one that breaks fewer is better."""
        return self.violation + 1e-4 * self.violated, self.objective


def _bounds(variables: Mapping[str, dict]) -> np.ndarray:
    """Rows of the lower and the upper bounds of some variables' entries."""
    return np.array(
        [
            np.concatenate(
                [
                    np.full(v["size"], none if v[side] is None else v[side])
                    for v in variables.values()
                ]
                + [[]]
            )
            for side, none in (("lower", -np.inf), ("upper", np.inf))
        ]
    )


def _flat(values: Mapping[str, Any]) -> np.ndarray:
    return np.concatenate([[], *values.values()], axis=None)


class ScaledProblem:
    """Minimise the first of `values(x)`, and keep the rest at zero or above. x starts at zero.

    Each constraint is tightened by `backoff`, so that the optimiser's tolerance leaves none broken.
    """

    def __init__(self, driver: private.Driver, backoff: float) -> None:
        variables, objectives, constraints = driver.read_declarations()
        if len(objectives) != 1 or not variables:
            raise InputError("Optimizer needs one objective and some design variables. Add them.")
        for name in [name for name, meta in constraints.items() if meta["equals"] is not None]:
            raise InputError(f"Optimizer takes no equality constraint. Give {name} two bounds.")
        self.driver, self.backoff, self._limits = driver, backoff, _bounds(variables)
        self.places = slices({name: meta["size"] for name, meta in variables.items()})
        self._start = _flat(driver.get_design_var_values(driver_scaling=False)).clip(*self._limits)
        span = np.diff(self._limits, axis=0)[0]
        self._span = np.where(np.isfinite(span) & (span > 0), span, np.maximum(abs(self._start), 1))
        self._logarithmic = self._limits[0] > 0
        self.bounds = self.point(self._limits)

        ((name, meta),) = objectives.items()
        self._sign, self._scale = np.sign(meta["total_scaler"] or 1).item(), 0.0
        self._positive = name.rpartition(".")[2] in SCALERS
        # One margin for each finite bound of each entry, as a fraction of the bound or by its
        # scaler.
        bounds, sizes = _bounds(constraints), [meta["size"] for meta in constraints.values()]
        side, self._entries = np.nonzero(abs(bounds) < 1e30)
        scalers = {n: np.full(m["size"], m["total_scaler"], float) for n, m in constraints.items()}
        self._bound, scaler = bounds[side, self._entries], _flat(scalers)[self._entries]
        fraction = 1 / np.where(self._bound == 0, 1, abs(self._bound))
        self._gradient = (1 - 2 * side) * np.where(np.isnan(scaler), fraction, abs(scaler))
        self.owners = np.repeat(np.arange(len(sizes)), sizes)[self._entries]

        self.best = Point(np.inf, np.inf, 0 * self._start)
        self.last: Point | None = None  # None after a failure
        self._initial_margins: np.ndarray | None = None
        self._values = Cache(1)

    def point(self, design: np.ndarray) -> np.ndarray:
        """The optimiser's x for the variables' values."""
        with np.errstate(all="ignore"):
            logs, linear = np.log(design / self._start), (design - self._start) / self._span
        return np.where(self._logarithmic, logs, linear)

    def design(self, x: np.ndarray) -> np.ndarray:
        """The variables' values at x."""
        x = np.clip(x, *self.bounds)
        values = np.where(self._logarithmic, self._start * np.exp(x), self._start + x * self._span)
        return np.clip(values, *self._limits)

    def values(self, x: np.ndarray) -> np.ndarray:
        """The objective and the margins. A failed design gets a penalty, unless it is the first."""
        return self._values.get(x, lambda: self._evaluate(x.copy())).copy()

    def _objective(self) -> tuple[float, float]:
        """The scaled objective, and its derivative by the model's."""
        value = _flat(self.driver.get_objective_values(driver_scaling=False)).item()
        if self._initial_margins is None:
            self._scale, self._positive = abs(value) or 1, self._positive and value > 0
        if self._positive:
            return self._sign * np.log(value), self._sign / value
        return self._sign * value / self._scale, self._sign / self._scale

    def _evaluate(self, x: np.ndarray) -> np.ndarray:
        self.last, design = None, self.design(x)
        try:
            self.driver.run_model({name: design[at] for name, at in self.places.items()})
            outputs = _flat(self.driver.get_constraint_values(driver_scaling=False))
            objective = self._objective()[0]
            margins = self._gradient * (outputs[self._entries] - self._bound)
            if not np.isfinite(margins.sum() + objective):
                raise om.AnalysisError("The objective or a constraint is not finite.")
        except om.AnalysisError:
            if self._initial_margins is None:
                raise
            return np.append(_PENALTY, np.full(self._entries.size, -_PENALTY))
        if self._initial_margins is None:
            self._initial_margins = margins
        # A margin that only fixed variables set cannot be tightened.
        constant = (abs(margins - self._initial_margins) < 1e-13) & (margins > -TOLERANCE)
        margins = np.where(constant, np.maximum(margins, self.backoff), margins)
        np.maximum.at(violations := np.zeros(margins.size), self.owners, -margins)
        self.last = Point(violations.sum(), objective, x, int(np.count_nonzero(violations)))
        self.best = min(self.best, self.last, key=Point.rank)
        return np.append(objective, margins - self.backoff)

    def jacobian(self, x: np.ndarray) -> np.ndarray:
        """The derivatives of `values`, at the point that was analysed last."""
        totals = self.driver.jacobian()[np.append(0, 1 + self._entries)]
        by_output = np.append(self._objective()[1], self._gradient)[:, None]
        return by_output * totals * np.where(self._logarithmic, self.design(x), self._span)
