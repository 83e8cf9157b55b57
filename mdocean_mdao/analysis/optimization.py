"""Optimise a design."""

import re
import warnings
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import openmdao.api as om

from ..case import Case, load_case, override
from ..case.checks import free_to_optimize
from ..core.cache import scratch_folder
from ..core.variables import requirement
from ..errors import InputError
from ..files import replacing
from ..hydrodynamics.accuracy import modes_of
from ..model import MDF, new_problem
from .evaluation import evaluated, solved
from .goal import Goal
from .own import STOCK, Own
from .result import Result
from .search import SHOWN, Search


def starting_case(case: Case, free: list[str]) -> tuple[Case, list[str]]:
    """The case inside its bounds and with one truncation for all its designs, and what changed."""
    changes, notes, finest, coarsest = {}, [], {}, {}
    for name in free:
        key, (lower, upper) = case.variables()[name], case.bounds(name)
        if (value := case[key.name]) is None:
            changes[key.name] = upper  # a limit that the case does not set
        elif not lower <= value <= upper:
            changes[key.name] = inside = min(max(value, lower), upper)
            notes.append(
                f"{key.name} = {value:g} is outside its bounds; the search began at {inside:g}."
            )
        if key.variable in ("spar_diameter", "depth"):
            ends = (upper, lower) if key.variable == "depth" else (lower, upper)
            finest[key.variable], coarsest[key.variable] = ends
    try:
        case = override(case, changes)
        if case.hydro.method != "file" and (modes := modes_of(case, **finest)) != modes_of(
            case, **coarsest
        ):
            case = override(case, {"hydro.modes": modes})
        return case, notes
    except InputError as error:
        raise InputError(" ".join([*notes, str(error)])) from None


def _message(result: Result, converged: bool, iterations: int) -> str:
    if converged:
        return "The optimiser converged."
    if iterations >= result.case.optimize.max_iterations:
        unmet = "".join(f" It does not meet {name}." for name in result.violated)
        return f"The optimiser did not converge within optimize.max_iterations; raise it.{unmet}"
    if result.feasible:
        return "The optimiser stalled before converging. Try other starts, with --starts."
    return (
        f"The optimiser found no design that meets {causes(result, result.violated)} "
        "Widen optimize.bounds, free more variables, or try --starts."
    )


def causes(result: Result, unmet: list[str]) -> str:
    """What stopped a search, and the limits to change. It leaves others slightly unmet."""
    worst = min(result.constraints[name] for name in unmet)
    names = [name for name in unmet if result.constraints[name] < worst / 100]
    keys = re.findall(r"\b(?:storm|mooring)\.\w+", " ".join(map(requirement, names)))
    if keys and all(key.startswith("mooring.") for key in keys):  # a longer leg eases any of them
        keys.append("mooring.max_radius")
    return (
        f"{', '.join(names)}."
        + f" The limits to change are {', '.join(dict.fromkeys(keys))}." * bool(keys)
    )


def _acting(case: Case, model: MDF) -> list[str]:
    """The free variables that the model reads."""
    free = {name: case.variables()[name] for name in free_to_optimize(case)}
    for name, key in free.items():
        if key.variable not in model.parameters and key.name in case.optimize.free:
            raise InputError(f"optimize.free: {name} has no effect in this model. Remove it.")
    return [name for name, key in free.items() if key.variable in model.parameters]


def best_of(search: Search, goal: Goal, own: Own) -> Result:
    """The best design of a search, analysed afresh."""
    case, values = search.case, search.design(search.best.x).tolist()
    design = {k.name: round(v) if k.whole else v for k, v in zip(search.keys, values, strict=True)}
    try:
        result = evaluated(best := override(case, design), own)
    except InputError as error:
        raise InputError(f"No possible device was found within the bounds. {error}") from None
    for name, limit in goal.limits(case).items():
        result.constraints[name] = float(limit.value(solved(best, own=own)[limit.output]).min())
    return result


def concluded(result: Result, search: Search, converged: bool, message: str) -> Result:
    """A result with the record of its search."""
    record = {
        "message": message,
        "iterations": len(search.history),
        "evaluations": search.evaluations,
        "start": search.case.values(),
        "history": search.history,
    }
    if search.objective.output != search.case.optimize.objective:
        record["objective"] = search.objective.output
    return replace(result, converged=converged, optimization=record)


def optimize(
    case: Case | None = None,
    *,
    objective: str | None = None,
    maximize: bool = False,
    subject_to: Mapping[str, Any] | None = None,
    history_file: str | Path | None = None,
    progress: Callable[[dict], None] | None = None,
    **disciplines: Any,
) -> Result:
    """The best design found, from the case's own. Check `converged` and `feasible`.

    `objective` names any scalar output to use in place of the case's, and `subject_to` maps outputs
    to (lower, upper) bounds. `history_file` receives OpenMDAO's record of every evaluation.
    `progress` is called at each iteration with its number, LCOE, power, cost and the sum of its
    violations. Other keywords are those of `MDF`.
    """
    goal = Goal(objective, maximize, subject_to)
    return optimized(case or load_case(), Own(disciplines), goal, history_file, progress)


def optimized(
    case: Case,
    own: Own = STOCK,
    goal: Goal = Goal(),  # noqa: B008
    history_file: str | Path | None = None,
    progress: Callable[[dict], None] | None = None,
) -> Result:
    """The same, for disciplines that many calls share."""
    case, notes = starting_case(case, free_to_optimize(case))
    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        model = MDF(case, trial=True, **own.keywords())
        problem = new_problem(model, work_dir=stack.enter_context(scratch_folder()))
        problem.setup(mode="fwd")
        free = _acting(case, model)
        if history_file:
            path = stack.enter_context(replacing(Path(history_file).absolute()))
            problem.driver.add_recorder(om.SqliteRecorder(path, record_viewer_data=False))
            kept = [str(case.variables()[name].variable) for name in free]
            problem.driver.recording_options.update(
                {
                    "includes": [*kept, *SHOWN, "*_margin", *filter(None, [goal.objective])],
                    "record_inputs": False,
                }
            )
        stack.callback(problem.cleanup)
        problem.final_setup()
        search = Search(problem, case, free, goal, progress)
        converged = search.run()
    if search.moved:
        notes.append(
            f"The start has no answer, so the search began {search.moved:.0%} of the way to RM3."
        )
    result = best_of(search, goal, own)
    converged = converged and result.feasible
    result = concluded(result, search, converged, _message(result, converged, len(search.history)))
    return replace(result, warnings=result.warnings + notes)
