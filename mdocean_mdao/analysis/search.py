"""The model as an optimiser sees it, and the judgement of whether the optimiser has finished.

Variables are logarithms wherever their bounds are positive, and the margins are dimensionless, so
nothing needs scaling.
"""

from collections.abc import Callable, Collection
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import openmdao.api as om
from openmdao.recorders.recording_iteration_stack import Recording

from ..case import Case
from ..case.reading import unknown, validate
from ..case.schema.mooring import starting_legs
from ..errors import InputError
from .evaluation import plain_errors
from .goal import Goal, Measure
from .optimizers import OPTIMIZERS, clearance, restarting
from .result import TOLERANCE

SHOWN = ("lcoe", "average_power", "design_cost")
_RUNS, _PATIENCE = 8, 30
_WALL = 50.0  # the objective and violation shown for a trial that has no answer


class Point(NamedTuple):
    """A trial that had an answer."""

    violation: float
    objective: float
    x: np.ndarray
    shown: dict[str, float]
    unmet: int = 0

    def rank(self) -> tuple[float, float]:
        """Of two points that miss about equally, the one with fewer unmet is better."""
        return self.violation + 1e-4 * self.unmet, self.objective


class Search:
    """Sees every evaluation, keeps the best, and makes the optimiser back away from failures."""

    def __init__(
        self,
        problem: om.Problem,
        case: Case,
        free: list[str],
        goal: Goal,
        progress: Callable[[dict], None] | None = None,
        ignored: Collection[str] = (),
    ) -> None:
        self.problem, self.case, self.progress = problem, case, progress
        self.keys = [case.variables()[name] for name in free]
        self.inputs = [str(key.variable) for key in self.keys]
        self._start = np.array([case[key.name] for key in self.keys], float)
        self._ends = np.array([case.bounds(name) for name in free]).T
        self._logarithmic, self._span = self._ends[0] > 0, np.diff(self._ends, axis=0)[0]
        self.bounds, self.moved = self._point(self._ends), 0.0
        self.objective, self._optimizer = (
            goal.measure(case),
            OPTIMIZERS[case.optimize.optimizer](case.optimize),
        )
        self._restart = restarting(case.optimize)
        margins = problem.model.margins(smooth=True)
        self.limits = {name: Measure(name) for name in margins if name not in ignored}
        self.limits |= goal.limits(case)
        self._clearance = clearance(case.optimize)
        self._check_names()
        self.history: list[dict[str, float]] = []
        self.evaluations = 0
        self.best = Point(np.inf, np.inf, np.zeros(len(free)), {})
        self.last: Point | None = None
        self._least: list[float] = []  # the least violation so far, at each iteration of a run
        self._first: np.ndarray | None = None  # the margins at the start
        self._answer: tuple[bytes, np.ndarray] = b"", np.empty(0)
        self._slopes: tuple[bytes, np.ndarray] = b"", np.empty(0)

    def _check_names(self) -> None:
        model = self.problem.model
        if (name := self.objective.output) not in model.scalar_names:
            raise InputError(f"The objective: {unknown('result', name, model.scalar_names)}")
        for name in {limit.output for limit in self.limits.values()} - model.output_sizes.keys():
            raise InputError(f"subject_to: {unknown('result', name, model.scalar_names)}")
        self._shown = [n for n in (*SHOWN, self.objective.output) if n in model.scalar_names]

    def design(self, x: np.ndarray) -> np.ndarray:
        """The variables' values at the optimiser's point."""
        x = np.clip(x, *self.bounds)
        values = np.where(self._logarithmic, self._start * np.exp(x), self._start + x * self._span)
        return np.clip(values, *self._ends)

    def _outputs(self) -> list[np.ndarray]:
        outputs = self.problem.model.get_nonlinear_vectors()[1]
        return [outputs[each.output].ravel() for each in (self.objective, *self.limits.values())]

    def _run(self, x: np.ndarray) -> list[np.ndarray]:
        for name, value in zip(self.inputs, self.design(x), strict=True):
            self.problem[name] = value
        self.problem.run_model(reset_iter_counts=False)
        outputs = self._outputs()
        if self._first is None and not self.objective.logarithmic:
            self.objective = self.objective._replace(scale=abs(outputs[0][0]) or 1)
        pairs = zip((self.objective, *self.limits.values()), outputs, strict=True)
        measured = [measure.value(output) for measure, output in pairs]
        if not np.isfinite(np.concatenate(measured)).all():
            raise om.AnalysisError("The objective or a constraint is not finite.")
        with Recording("search", self.evaluations, self.problem.driver):
            return measured

    def values(self, x: np.ndarray) -> np.ndarray:
        """The objective, then each margin less the clearance that the optimiser must leave."""
        if (key := x.tobytes()) != self._answer[0]:
            self._answer = key, self._values(x.copy())
        return self._answer[1].copy()

    def _values(self, x: np.ndarray) -> np.ndarray:
        self.evaluations += 1
        self.last = None
        try:
            (objective,), *parts = self._run(x)
        except om.AnalysisError:
            if self._first is None:
                raise
            return np.append(_WALL, np.full(self._first.size, -_WALL))
        margins = np.concatenate([[], *parts])
        self._first = margins if self._first is None else self._first
        stuck = (margins == self._first) & (margins > -TOLERANCE)  # met by variables that are fixed
        margins = np.where(stuck, np.maximum(margins, self._clearance), margins)
        ends = np.cumsum([part.size for part in parts], dtype=int)
        misses = [max(0.0, -part.min()) for part in np.split(margins, ends)[:-1]]
        outputs = self.problem.model.get_nonlinear_vectors()[1]
        shown = {name: outputs[name].item() for name in self._shown}
        self.last = Point(float(sum(misses)), objective, x, shown, int(np.count_nonzero(misses)))
        self.best = min(self.best, self.last, key=Point.rank)
        return np.append(objective, margins - self._clearance)

    def slopes(self, x: np.ndarray) -> np.ndarray:
        """The derivatives of `values`. Each point at which they are asked for is an iteration."""
        if (key := x.tobytes()) != self._slopes[0]:
            self.values(x)
            self._iterate()
            measures = self.objective, *self.limits.values()
            outputs = list(dict.fromkeys(measure.output for measure in measures))
            totals = self.problem.compute_totals(outputs, self.inputs, return_format="array")
            ends = np.cumsum([self.problem.model.output_sizes[name] for name in outputs])
            rows = dict(zip(outputs, np.split(totals, ends[:-1]), strict=True))
            pairs = zip(measures, self._outputs(), strict=True)
            slopes = np.vstack([each.slope(at)[:, None] * rows[each.output] for each, at in pairs])
            self._slopes = key, slopes * np.where(self._logarithmic, self.design(x), self._span)
        return self._slopes[1].copy()

    def _iterate(self) -> None:
        if self.last is None:
            raise om.AnalysisError("The optimiser accepted a design that has no answer.")
        if len(self.history) >= self.case.optimize.max_iterations:
            raise om.AnalysisError("The optimiser is out of iterations.")
        self._least.append(self.best.violation)
        if len(self._least) > _PATIENCE and self._least[-1] > 0.99 * self._least[-_PATIENCE]:
            raise om.AnalysisError("The optimiser gets no nearer to a feasible design.")
        self.history.append(self.last.shown | {"violation": self.last.violation})
        if self.progress:
            self.progress({"iteration": len(self.history), **self.history[-1]})

    def descend(self) -> bool:
        """One run of the optimiser from where the last ended. Says whether it claims success."""
        optimizer, self._optimizer = self._optimizer, self._restart
        self._least = []
        with suppress(om.AnalysisError):
            return optimizer(self.values, self.slopes, (self.last or self.best).x, self.bounds)
        return False

    def forget(self) -> None:
        """Start again from the best point, because the model has changed."""
        self._answer = self._slopes = b"", np.empty(0)
        self.best = self.best._replace(violation=np.inf)
        with plain_errors():
            self.values(self.best.x)

    def _usual(self) -> np.ndarray:
        """The point of RM3 and its moorings, as near as the bounds allow."""
        case = self.case
        models = {name: {"model": case[f"{name}.model"]} for name in ("structure", "mooring")}
        usual = validate({"model": case.model, "site": {"depth": case.site.depth}, **models})
        return self._point(
            np.clip([usual[key.name] or case[key.name] for key in self.keys], *self._ends)
        )

    def _find_footing(self) -> None:
        """From a start that has no answer, such as a device that capsizes, move towards RM3."""
        for share in (0, 0.25, 0.5, 0.75):
            with suppress(om.AnalysisError):
                self.values(share * self._usual() if share else self.best.x)
                self.moved = share
                return
        self.forget()

    def swap_moorings(self) -> bool:
        """Stand on the usual legs, if the search has come to ones of mostly chain.

        A short chain with a long rope and the reverse are separate optima, and the first is
        nearly always the cheaper.
        """
        design = dict(zip(self.inputs, self.design(self.best.x), strict=True))
        if not design.get("chain_length", 0) > design.get("rope_length", np.inf):
            return False
        self.values(
            np.where(np.isin(self.inputs, list(starting_legs(1))), self._usual(), self.best.x)
        )
        return True

    def _point(self, values: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            logs, shares = np.log(values / self._start), (values - self._start) / self._span
        return np.where(self._logarithmic, logs, shares)

    def run(self) -> bool:
        """Whether it converged."""
        self.problem.model.prepare(derivatives=True)
        self._find_footing()
        done, first = self._converge(), self.best
        if self.swap_moorings() and self.last:
            self.best = self.last
            again = self._converge()
            self.best, done = min(
                (first, done), (self.best, again), key=lambda pair: pair[0].rank()
            )
        return done

    def _converge(self) -> bool:
        """A kink can stop a run early, so a restart must confirm it."""
        settings = self.case.optimize
        gain, settled = 10 * settings.tolerance + min(10 * self._clearance, 1e-5), np.inf
        for attempt in range(_RUNS):
            before, success = self.best, self.descend()
            if success and self.last and self.last.violation < self._clearance:
                settled = min(settled, self.last.objective)
            stalled = self.best.violation >= 0.99 * before.violation and (
                self.best.violation > 0 or self.best.objective > before.objective - gain
            )
            done = stalled and self.best.violation == 0 and settled <= self.best.objective + gain
            if len(self.history) >= settings.max_iterations or done or (stalled and attempt > 0):
                break
            if attempt % 2 and not success:
                self.last = None
        return bool(done)
