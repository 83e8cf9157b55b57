"""Optimise a design."""

import math
import sqlite3
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import openmdao.api as om

from ..case import Case, CaseLike, as_case, override
from ..case.checks import free_to_optimize, kept_factors
from ..case.following import override_alone
from ..case.schema import dotted
from ..case.schema.sites import site_key
from ..core.disk_cache import scratch_folder
from ..core.variables import is_constraint
from ..errors import InputError
from ..files import replacing
from ..formulation import Formulation, starting_case
from ..model import MDF, formulated
from ..storms.equations import FACTORS
from .custom import NO_CUSTOM, CustomDisciplines
from .design_loads import converge_factors, factors_of, iterates
from .diagnosis import MOTION, causes, verdict
from .driver import SHOWN, Optimizer
from .evaluation import evaluated, plain_errors, solved
from .extraction import limit_margins
from .result import BINDING, TOLERANCE, Result
from .unused import idle_factors

_TRIAL = 40  # iterations in which a feasible design is usually found
UNSETTLED = (
    "The factors for irregular storms did not converge. Start again from this design, or raise "
    "storm.runs."
)


def _sound_but_for_motion(
    result: Result, start: Case, formulation: Formulation, custom: CustomDisciplines
) -> Result | None:
    """A design which shows that the motion limits made an optimisation infeasible, if they did.

    To keep a stroke that is too short, an optimiser distorts the device until its steel or moorings
    fail instead. If all else can be met without the motion limits, then those are the cause.
    """
    if result.violated in ([], [MOTION]) or result.constraints.get(MOTION, 1) > BINDING:
        return None
    free = formulation._replace(ignored=(MOTION, "state_motion_margins"))
    other = optimized(
        override(start, {"optimize.max_iterations": _TRIAL}), custom, free, study=True
    )
    others = [margin for name, margin in other.constraints.items() if name != MOTION]
    return other if MOTION in other.violated and min(others) > -0.01 else None


def solve(
    problem: om.Problem, optimise: Callable[[], bool], custom: CustomDisciplines, study: bool
) -> tuple[bool, bool]:
    """Whether `optimise` converged, and whether the factors for irregular storms did."""
    if study or not iterates(problem.model.plan.case, custom):
        return optimise(), True
    return converge_factors(problem, optimise)


def _last_design(problem: om.Problem, custom: CustomDisciplines) -> dict[str, float]:
    """The keys that an optimisation has set, with their values in its problem.

    A variable that takes whole numbers is rounded, and the model is run again at that design.
    """
    model = problem.model
    case, free = model.plan.case, model.get_design_vars()
    design, rounded = {}, False
    for key in case.variables().values():
        if key.variable not in free:
            continue
        value = problem[key.variable].item()
        design[key.name] = round(value) if key.whole else value
        if design[key.name] != value:
            problem[key.variable], rounded = design[key.name], True
    for name in free.keys() & custom.parameters.keys():  # that a user's component declared free
        design.setdefault(f"parameters.{name}", problem[name].item())
    if rounded:
        with plain_errors():
            model.run_solve_nonlinear()
    if iterates(case, custom):
        for site_name, site in model.sites.items():
            for name, factor in zip(FACTORS, factors_of(site).tolist(), strict=True):
                if name not in idle_factors(site.output_sizes):
                    design[site_key(site_name, dotted(name))] = factor
    return design


def _disagreement(optimised: MDF, fresh: MDF) -> str:
    """A message if a fresh analysis does not give the optimiser's last point; otherwise ""."""
    last_point, repeated = optimised.scalars(), fresh.scalars()
    margins = [value for name, value in last_point.items() if is_constraint(name)]
    if optimised.plan.settings["trial"] and min(margins, default=0) < -TOLERANCE:
        # An infeasible trial may have more stroke than its spar allows, which a fresh analysis
        # does not give it. It is no optimum in any case, and its verdict says why.
        return ""
    for name, value in last_point.items():
        floor = TOLERANCE if is_constraint(name) else 1e-9
        again = repeated.get(name, value)
        if not math.isclose(value, again, rel_tol=TOLERANCE, abs_tol=floor):
            return (
                f"The optimiser ended with {name} = {value:.6g}, but its design gives {again:.6g} "
                "when it is analysed afresh, so this is no optimum. Check that your own components "
                "depend on their inputs alone, and state economics.life if one reads project_life."
            )
    return ""


def result_of(problem: om.Problem, formulation: Formulation, custom: CustomDisciplines) -> Result:
    """The design at which the driver left a problem, analysed afresh, with the driver's record.

    If that analysis differs from the driver's last point, the result is not `converged`, and its
    message says what differs.
    """
    case, driver = problem.model.plan.case, problem.driver
    design = _last_design(problem, custom)
    try:
        best = override_alone(case, design)
        result = evaluated(best, custom)
    except InputError as error:
        raise InputError(f"No possible device was found within the bounds. {error}") from None
    fresh_model = solved(best, custom=custom, in_part=True).model
    result.constraints.update(limit_margins(fresh_model, formulation.limits(case)))
    disagreement = _disagreement(problem.model, fresh_model)
    record = {
        "message": disagreement,
        "iterations": len(driver.history),
        "evaluations": driver.iter_count,
        "start": case.values(),
        "history": driver.history,
    }
    if formulation.objective not in (None, case.optimize.objective):
        record["objective"] = formulation.objective
    return replace(result, converged=not disagreement, optimization=record)


def concluded(result: Result, converged: bool, message: str, notes: list[str]) -> Result:
    """A result with the verdict on its optimisation, and further warnings."""
    result = replace(result, warnings=result.warnings + notes)
    if not result.converged:  # its case does not repeat it, and its message already says so
        return result
    record = (result.optimization or {}) | {"message": message}
    return replace(result, converged=converged, optimization=record)


@contextmanager
def _history(path: Path) -> Iterator[Path]:
    """Where the recorder writes, until its file is whole."""
    with replacing(path) as temporary:
        try:
            yield temporary
        except sqlite3.Error as error:
            raise InputError(
                f"Cannot write {path}: {error}. Check that the disk has room, or choose another."
            ) from None
        finally:
            Path(f"{temporary}-journal").unlink(missing_ok=True)


def optimize(
    case: CaseLike | None = None,
    *,
    objective: str | None = None,
    maximize: bool = False,
    subject_to: Mapping[str, Any] | None = None,
    history_file: str | Path | None = None,
    progress: Callable[[dict], None] | None = None,
    **disciplines: Any,
) -> Result:
    """Optimise a design with `Optimizer`, starting from the case's own.

    In the full model it then runs irregular storms, sets the factors on the regular storms' peaks
    from them, and goes on, until no factor moves by 2%.

    Args:
        case: The start, with the objective, bounds and limits in `[optimize]`; by default RM3.
        objective: Any scalar output, in place of the case's objective.
        maximize: Whether to maximise that output.
        subject_to: `(lower, upper)` for any outputs, in their own units, with None for no bound.
        history_file: Receives every evaluation, for `om.CaseReader`.
        progress: Called at each iteration; see `Optimizer`.
        **disciplines: The keywords of `MDF` that replace or add systems.

    Returns:
        The best design found. Check its `converged` and `feasible`.

    Raises:
        InputError: A name is unknown, nothing is free, or no device within the bounds is possible.
        ConvergenceError: The start cannot be analysed.
    """
    formulation = Formulation(objective, maximize, subject_to)
    return optimized(
        as_case(case, disciplines),
        CustomDisciplines(disciplines),
        formulation,
        history_file,
        progress,
    )


def optimized(
    case: Case,
    custom: CustomDisciplines = NO_CUSTOM,
    formulation: Formulation = Formulation(),  # noqa: B008
    history_file: str | Path | None = None,
    progress: Callable[[dict], None] | None = None,
    study: bool = False,
) -> Result:
    """`optimize`, for disciplines that many calls share. A `study` keeps the storms' factors."""
    case = custom.stating(case, case.optimize.free)
    case, notes = starting_case(case, free_to_optimize(case))
    driver, keywords = Optimizer(progress=progress), custom.keywords() | {"trial": True}
    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        scratch = stack.enter_context(scratch_folder())
        problem = formulated(case, formulation, driver, keywords, work_dir=scratch)
        if history_file:
            path = stack.enter_context(_history(Path(history_file).absolute()))
            driver.add_recorder(om.SqliteRecorder(path, record_viewer_data=False))
            driver.recording_options.update(
                {
                    "includes": [*SHOWN, "*_margin"],
                    "record_inputs": False,
                    "record_constraints": False,
                }
            )
        stack.callback(problem.cleanup)
        converged, settled = solve(
            problem, lambda: problem.run_driver(reset_iter_counts=False).success, custom, study
        )
    if driver.moved:
        notes.append(
            f"The start has no answer, so the search began {driver.moved:.0%} of the way to RM3."
        )
    result = result_of(problem, formulation, custom)
    if not settled:
        return concluded(result, False, UNSETTLED, notes)
    converged = converged and result.feasible
    notes += kept_factors(case) if study else []
    message = verdict(result, converged, len(driver.history), custom)
    cut_short = case.optimize.max_iterations < _TRIAL
    if not (study or cut_short) and (
        sound := _sound_but_for_motion(result, case, formulation, custom)
    ):
        cause = causes(sound, [MOTION], custom)
        message = f"The optimiser found no feasible design. All else can be met, but not {cause}"
    return concluded(result, converged, message, notes)
