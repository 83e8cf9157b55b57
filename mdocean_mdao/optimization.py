"""Optimise a design, and judge whether the optimiser has finished."""

import warnings
from collections.abc import Callable
from contextlib import ExitStack, redirect_stdout, suppress
from dataclasses import replace
from io import StringIO
from pathlib import Path
from typing import NamedTuple

import numpy as np
import openmdao.api as om

from .analysis import evaluate, plain_errors
from .case import Case, load_case, override
from .case.checks import free_to_optimize, free_variables
from .compilation import scratch_folder
from .drivers import CLEARANCE, driver_constraints, logarithmic_problem, make_driver
from .errors import InputError
from .files import replacing
from .hydrodynamics.component import modes_of
from .result import Result

_RUNS, _PATIENCE = 8, 30
_WALL = 50.0  # the objective and violation shown for a trial that has no answer
_SHOWN = ("lcoe", "average_power", "design_cost")


class _Point(NamedTuple):
    violation: float
    objective: float
    logs: list[float]
    shown: dict[str, float]
    unmet: int = 0

    def rank(self) -> tuple[float, float]:
        """Of two points that miss about equally, the one with fewer unmet is better."""
        return self.violation + 1e-4 * self.unmet, self.objective


class _Watcher:
    """Sees every evaluation, keeps the best, and makes the optimiser back away from failures."""

    def __init__(self, case: Case, work: str, progress: Callable[[dict], None] | None) -> None:
        self.case, self.progress = case, progress
        self.problem = logarithmic_problem(case, make_driver(case, self), work_dir=work)
        self.logs = [f"log_{name}" for name in free_variables(case)]
        self.constraints = driver_constraints(case)
        self.history: list[dict[str, float]] = []
        self.evaluations = 0
        self.best = _Point(np.inf, np.inf, [0.0] * len(self.logs), {})
        self.last: _Point | None = None
        self._least: list[float] = []  # the least violation so far, at each iteration of a run
        self._tight: dict[str, float] | None = None

    def evaluate(self, run: Callable[[], None]) -> None:
        """Run the model at the optimiser's trial."""
        self.evaluations += 1
        self.last, outputs = None, self.problem
        try:
            run()
        except om.AnalysisError:
            if self._tight is None:
                raise
            for name in _SHOWN:
                outputs[name] = np.nan
            for name in self.constraints:
                outputs[name] = -_WALL
            outputs["log_objective"] = _WALL
            return
        margins = {name: outputs[name].min() for name in self.constraints}
        self.last = _Point(
            float(sum(max(0.0, -margin) for margin in margins.values())),
            outputs["log_objective"][0],
            [outputs[name][0] for name in self.logs],
            {name: float(outputs[name][0]) for name in _SHOWN},
            sum(margin < 0 for margin in margins.values()),
        )
        self.best = min(self.best, self.last, key=_Point.rank)
        if self._tight is None:
            self._tight = {name: m for name, m in margins.items() if 0 <= m < CLEARANCE}
        for name, margin in self._tight.items():
            if margins[name] == margin:  # just met, by variables that may be fixed
                outputs[name] = np.maximum(outputs[name], CLEARANCE)

    def iterate(self) -> None:
        """Note a point at which the optimiser asks for derivatives."""
        if self.last is None:
            raise om.AnalysisError("The optimiser accepted a design that has no answer.")
        self._least.append(self.best.violation)
        if len(self._least) > _PATIENCE and self._least[-1] > 0.99 * self._least[-_PATIENCE]:
            raise om.AnalysisError("The optimiser gets no nearer to a feasible design.")
        self.history.append(self.last.shown | {"violation": self.last.violation})
        if self.progress:
            self.progress({"iteration": len(self.history), **self.history[-1]})

    def run(self) -> bool:
        """Whether it converged. A kink can stop a run early, so a restart must confirm it."""
        settings, problem = self.case.optimize, self.problem
        gain, settled = 10 * settings.tolerance + 10 * CLEARANCE, np.inf
        with plain_errors():
            self.evaluate(problem.run_model)
        for attempt in range(_RUNS):
            before, success, self._least = self.best, False, []
            for name, value in zip(self.logs, (self.last or self.best).logs, strict=True):
                problem[name] = value
            with suppress(om.AnalysisError), redirect_stdout(StringIO()):
                success = problem.run_driver(case_prefix=f"run{attempt}").success
            if success and self.last and self.last.violation < CLEARANCE:
                settled = min(settled, self.last.objective)
            done = self.best.violation == 0 and settled <= self.best.objective + gain
            stalled = self.best.violation >= 0.99 * before.violation and (
                self.best.violation > 0 or self.best.objective > before.objective - gain
            )
            if len(self.history) >= settings.max_iterations or (stalled and (done or attempt > 0)):
                break
            if attempt % 2 and not success:
                self.last = None
        return bool(done)


def _starting_case(case: Case) -> tuple[Case, list[str]]:
    """The case inside its bounds and with one truncation for all its designs, and what changed."""
    free, changes, notes = free_to_optimize(case), {}, []
    for name in free:
        value, (lower, upper) = case[f"design.{name}"], case.bounds(name)
        if not lower <= value <= upper:
            changes[f"design.{name}"] = inside = min(max(value, lower), upper)
            notes.append(
                f"design.{name} = {value:g} is outside its bounds; the search began at {inside:g}."
            )
    if "spar_diameter" in free and case.hydro.method != "file":
        finest, coarsest = (modes_of(case, diameter) for diameter in case.bounds("spar_diameter"))
        if finest != coarsest:
            changes["hydro.modes"] = finest
    try:
        return override(case, changes), notes
    except InputError as error:
        raise InputError(" ".join([*notes, str(error)])) from None


def optimize(
    case: Case | None = None,
    *,
    history_file: str | Path | None = None,
    progress: Callable[[dict], None] | None = None,
) -> Result:
    """The best design found, from the case's own. Check `converged` and `feasible`.

    `history_file` receives OpenMDAO's record of every evaluation. `progress` is called at each
    iteration with its number, LCOE, power, cost and the sum of its violations.
    """
    case, notes = _starting_case(case or load_case())
    free = free_variables(case)
    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        watcher = _Watcher(case, stack.enter_context(scratch_folder()), progress)
        if history_file:
            path = stack.enter_context(replacing(Path(history_file).absolute()))
            watcher.problem.driver.add_recorder(om.SqliteRecorder(path, record_viewer_data=False))
            watcher.problem.driver.recording_options.update(
                {"includes": [*free, *_SHOWN], "record_inputs": False}
            )
        stack.callback(watcher.problem.cleanup)
        watcher.problem.setup()
        converged = watcher.run()
    design = {}
    for name, log in zip(free, watcher.best.logs, strict=True):
        value = case[f"design.{name}"] * np.exp(log)
        design[f"design.{name}"] = float(np.clip(value, *case.bounds(name)))
    try:
        result = evaluate(override(case, design))
    except InputError as error:
        raise InputError(f"No possible device was found within the bounds. {error}") from None
    if least := case.optimize.min_power:
        result.constraints["power_margin"] = float(np.log(result.results["average_power"] / least))
    converged = converged and result.feasible
    if converged:
        message = "The optimiser converged."
    elif len(watcher.history) >= case.optimize.max_iterations:
        unmet = "".join(f" It does not meet {name}." for name in result.violated)
        message = f"The optimiser did not converge within optimize.max_iterations; raise it.{unmet}"
    elif result.feasible:
        message = "The optimiser stalled before converging. Try other starts, with --starts."
    else:
        # A search that fails leaves others slightly unmet, which are not the cause.
        worst = min(result.constraints.values())
        causes = [name for name, margin in result.constraints.items() if margin < worst / 100]
        message = (
            f"The optimiser found no design that meets {', '.join(causes)}. "
            "Widen optimize.bounds, free more variables, or try --starts."
        )
    record = {
        "message": message,
        "iterations": len(watcher.history),
        "evaluations": watcher.evaluations,
        "start": case.design.model_dump(),
        "history": watcher.history,
    }
    return replace(
        result, converged=converged, optimization=record, warnings=result.warnings + notes
    )
