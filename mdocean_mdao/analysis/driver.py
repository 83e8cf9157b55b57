"""The OpenMDAO driver that `optimize`, `size` and the studies run."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
import openmdao.api as om

from ..case import Case
from ..case.reading import validate
from ..core import private
from ..core.cache import Cache
from ..model import MDF
from . import optimizers, restoration
from .evaluation import plain_errors
from .restarts import Restarts
from .scaled_problem import ScaledProblem

SHOWN = ("lcoe", "average_power", "design_cost")
_RUNS = 8  # of the optimiser, at most
_PATIENCE = 30  # iterations in which an infeasible run must cut its violation by 1%


class Optimizer(private.Driver):
    """A gradient-based driver that needs no scaling and survives designs that cannot be analysed.

    It works in the logarithms of the variables whose bounds are positive. A failed analysis gets a
    penalty, so that the line search backtracks. A kink can stop a run early, so success means that
    the design is feasible and that a restart from it gains nothing. The model is left at the best
    design. It takes one objective, and inequality constraints.

    Args:
        optimizer: "slsqp", "pyoptsparse-slsqp" or "ipopt".
        tolerance: The relative change of the objective at which to stop.
        max_iterations: The limit over all restarts. These three default to the keys in
            `[optimize]` of the case of the `MDF` in the problem.
        confirm: Whether to restart. Without it, success is the optimiser's own claim.
        progress: Called at each iteration with its number and its entry of `history`.

    Attributes:
        history: For each iteration, the LCOE ($/kWh), average power (W), design cost ($), the
            objective and the sum of the violations.
        moved: How far towards RM3, from 0 to 1, a start that could not be analysed was moved.

    Raises:
        InputError: From `run_driver`, if the problem is not of that form or no start is possible.
    """

    def __init__(
        self,
        optimizer: str | None = None,
        tolerance: float | None = None,
        max_iterations: int | None = None,
        confirm: bool = True,
        progress: Callable[[dict], None] | None = None,
    ) -> None:
        super().__init__()
        for feature in ("optimization", "gradients", "inequality_constraints"):
            self.supports[feature] = True
        self.supports["two_sided_constraints"], self.supports["integer_design_vars"] = True, False
        self.options.declare("optimizer", optimizer, optimizers.NAMES, allow_none=True)
        self.options.declare("tolerance", tolerance, types=float, allow_none=True)
        self.options.declare("max_iterations", max_iterations, types=int, allow_none=True)
        self.options.declare("confirm", confirm, types=bool)
        self.progress, self.history, self.moved = progress, list[dict[str, float]](), 0.0

    def run(self) -> bool:
        """Optimise. Returns True on failure, as OpenMDAO's drivers do."""
        if first := self.iter_count == 0:  # `reset_iter_counts=False` continues an optimisation
            self.result.reset()
            self.history, self.moved = [], 0.0
        self._groups = list(self.model.system_iter(include_self=True, typ=MDF))
        self._case = self._groups[0].plan.case if self._groups else Case()
        names = "optimizer", "tolerance", "max_iterations"
        given = {name: self.options[name] for name in names if self.options[name] is not None}
        validate({"optimize": given})
        self._settings = self._case.optimize.model_copy(update=given)
        self._methods = optimizers.sequence(self._settings)
        self._scaled = scaled = ScaledProblem(self, optimizers.backoff(self._settings))
        self._jacobians = Cache(1)
        for group in self._groups:
            group.prepare(derivatives=True, wrt=scaled.places)
        restarts = Restarts(scaled, self._case, self._groups)
        self._find_start(restarts.reference)
        success, best = self._converge(), scaled.best
        for x in restarts if first else ():
            if len(self.history) >= self._settings.max_iterations:
                break
            scaled.values(x)
            if scaled.last:  # it can be analysed
                scaled.best = scaled.last
                other = self._converge(), scaled.best
                success, best = min((success, best), other, key=lambda pair: pair[1].rank())
                scaled.best = best
        scaled.values(best.x)
        return not success

    def _find_start(self, reference: Callable[[], np.ndarray]) -> None:
        """If the start cannot be analysed, as when the device capsizes, move it towards RM3."""
        scaled = self._scaled
        for share in (0, 0.25, 0.5, 0.75):
            with suppress(om.AnalysisError):
                scaled.values(share * reference() if share else scaled.best.x)
                self.moved = share or self.moved
                return
        with plain_errors():
            scaled.values(scaled.best.x)

    def _converge(self) -> bool:
        """Run the optimiser until a restart gains nothing. Says whether that is an optimum."""
        scaled, settings = self._scaled, self._settings
        if not self.options["confirm"]:
            return self._minimise()
        gain, claimed = 10 * settings.tolerance + min(10 * scaled.backoff, 1e-5), np.inf
        for attempt in range(_RUNS):
            if not self._restore(surely=attempt > 0):
                return False
            before, success = scaled.best, self._minimise()
            best, last = scaled.best, scaled.last
            if success and last and last.violation < scaled.backoff:
                claimed = min(claimed, last.objective)
            stalled = best.violation >= 0.99 * before.violation and (
                best.violation > 0 or best.objective > before.objective - gain
            )
            done = stalled and best.violation == 0 and claimed <= best.objective + gain
            if len(self.history) >= settings.max_iterations or done or (stalled and attempt > 0):
                break
            if attempt % 2 and not success:  # the next run starts from the best point
                scaled.last = None
        return bool(done)

    def _restore(self, surely: bool) -> bool:
        """Come near to a feasible design, if the optimiser needs help. Says if it may go on."""
        scaled, self._violations = self._scaled, list[float]()
        start = scaled.best if surely or not scaled.last else scaled.last
        with suppress(om.AnalysisError):
            if start.violation < restoration.NEAR or (
                not surely and restoration.consistent(scaled, start, self._jacobian)
            ):
                return True
            scaled.values((found := restoration.restore(scaled, start, self._jacobian)).x)
            if scaled.best.violation >= restoration.HOPELESS:
                scaled.best = found  # a monster that is a little nearer would explain less
        return scaled.best.violation < restoration.HOPELESS

    def _jacobian(self, x: np.ndarray) -> np.ndarray:
        return self._jacobians.get(x, lambda: self._iterate(x)).copy()

    def _minimise(self) -> bool:
        """One run of the optimiser from where the last ended. Says whether it claims success."""
        scaled, self._violations = self._scaled, list[float]()
        with suppress(om.AnalysisError):
            start = (scaled.last or scaled.best).x
            return next(self._methods)(scaled.values, self._jacobian, start, scaled.bounds)
        return False

    def _iterate(self, x: np.ndarray) -> np.ndarray:
        """The Jacobian at x. Each point at which it is asked for counts as an iteration."""
        scaled, least = self._scaled, self._violations
        scaled.values(x)
        if scaled.last is None:
            raise om.AnalysisError("The optimiser accepted a design that cannot be analysed.")
        if len(self.history) >= self._settings.max_iterations:
            raise om.AnalysisError("The optimiser is out of iterations.")
        least.append(scaled.best.violation)
        if len(least) > _PATIENCE and least[-1] > 0.99 * least[-_PATIENCE]:
            raise om.AnalysisError("The optimiser gets no nearer to a feasible design.")
        results = self._groups[0].scalars() if self._groups else {}
        objective = self.get_objective_values(driver_scaling=False)
        shown = {name: results[name] for name in SHOWN if name in results}
        shown |= {name: value.item() for name, value in objective.items()}
        self.history.append(shown | {"violation": float(scaled.last.violation)})
        if self.progress:
            self.progress({"iteration": len(self.history), **self.history[-1]})
        return scaled.jacobian(x)
