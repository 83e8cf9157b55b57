"""Optimise from many starts."""

from contextlib import suppress
from math import isclose
from typing import Any, NamedTuple

import numpy as np

from ..analysis import result as results
from ..analysis.custom import CustomDisciplines
from ..analysis.result import Result
from ..case import Case, CaseLike, as_case
from ..case.built import built_values, impossibility
from ..case.checks import free_to_optimize
from ..case.following import held_defaults
from ..case.schema import dotted
from ..errors import ConvergenceError, InputError
from ..files import write_rows
from ..saving import Output
from .runner import Runner, how_to_run

MOST_STARTS = 10**5
SAME_OPTIMUM = 1e-3  # relative difference of the objective within which two optima are one


def optimum_task(case: Case, custom: CustomDisciplines) -> dict[str, Any]:
    """A point of a study that is an optimisation."""
    from ..analysis.optimization import optimized

    result = optimized(case, custom, study=True)
    record = {"result": results.without_tables(result).to_dict()}
    if result.converged:
        return record
    return record | {
        "status": "not converged",
        "reason": record["result"]["optimization"]["message"],
    }


def as_keys(design: dict[str, float]) -> dict[str, float]:
    """A design as changes to a case."""
    return {dotted(name): value for name, value in design.items()}


def optimum_row(record: dict[str, Any]) -> dict[str, Any]:
    """A record of `optimum_task` as a table's row; only a converged one has numbers."""
    row = {name: record.get(name) for name in ("point", "status", "reason")}
    if record["status"] == "ok":
        found = record["result"]
        row |= {"feasible": found["feasible"], "iterations": found["optimization"]["iterations"]}
        row |= as_keys(found["design"]) | results.from_dict(found).flat_results()
    return row


def optimum_result(record: dict[str, Any], custom: CustomDisciplines) -> Result:
    """Turn a record of `optimum_task` into a whole result, with the tables that a record lacks."""
    from ..analysis.evaluation import with_tables

    return with_tables(results.from_dict(record["result"]), custom)


def value_of(record: dict[str, Any], name: str) -> float:
    """A result, from a record of `optimum_task`."""
    return results.from_dict(record["result"]).flat_results()[name]


def failure(record: dict[str, Any], what: str) -> Exception:
    """The error for a point that a study cannot do without."""
    kind = InputError if record["status"] == "invalid" else ConvergenceError
    return kind(f"{what} failed. {record['reason']}")


def random_designs(case: Case, count: int, seed: int) -> list[dict[str, float]]:
    """Possible devices, uniform in the free variables or, where positive, their logarithms."""
    rng, free = np.random.default_rng(seed), free_to_optimize(case)
    tightest = case.by_site[case.shallowest]
    keys = [case.variables()[name] for name in free]
    ends = np.array([case.bounds(n) for n in free]).T
    positive = ends[0] > 0
    ends = np.log(ends, out=ends.astype(float), where=positive)
    designs: list[dict[str, float]] = []
    for _ in range(1000 * count):
        np.exp(values := rng.uniform(*ends), out=values, where=positive)
        design = [
            (k, round(v) if k.whole else v) for k, v in zip(keys, values.tolist(), strict=True)
        ]
        if len(designs) == count:
            break
        changes = {str(key.variable): value for key, value in design}
        if not impossibility(tightest, built_values(tightest, changes=changes)):
            designs.append({key.name: value for key, value in design})
    if len(designs) < count:
        raise InputError(
            "Hardly any design within optimize.bounds is a possible device. Change the bounds."
        )
    return designs


def _held(case: Case, design: dict[str, float]) -> dict[str, float]:
    """The keys that must not follow a random start, such as a fixed `design.peak_power`."""
    with suppress(InputError):  # the start is then recorded as invalid, with the reason
        return held_defaults(case, design)
    return {}


class Multistart(NamedTuple):
    """The best result, the distinct optima from best to worst, and a row for each start."""

    best: Result
    optima: list[dict[str, Any]]
    starts: list[dict[str, Any]]


def multistart(
    case: CaseLike | None = None, starts: int = 10, *, seed: int = 0, **run: Any
) -> Multistart:
    """Optimise from the case's design and from random ones.

    Args:
        case: The problem and the first start; by default RM3 at Humboldt Bay.
        starts: How many, in all.
        seed: That of the random designs.
        **run: As for `sweep`.

    Returns:
        The `best` result, the distinct `optima` from best to worst, and a row for each of the
            `starts`, in SI units.

    Raises:
        InputError: Nothing is free, or hardly any design within the bounds is possible.
        ConvergenceError: Every start failed.
    """
    case, how = as_case(case, run), how_to_run(run)
    if not 1 <= starts <= MOST_STARTS:
        raise InputError(f"starts must be from 1 to {MOST_STARTS}; got {starts}.")
    case = how.custom.stating(case, case.optimize.free)
    designs = random_designs(case, starts - 1, seed)
    points = [{}, *(design | _held(case, design) for design in designs)]
    with Runner(case, ["multistart", starts, seed], starts, how) as runner:
        runner.map(optimum_task, enumerate(points))
        records = list(runner.journal)
    objective = case.optimize.objective

    def rank(record: dict) -> tuple:
        found = record["result"]
        violation = sum(max(0, -margin) for margin in found["constraints"].values())
        return (
            not found["converged"],
            violation,
            case.optimize.sense * value_of(record, objective),
        )

    if not (ranked := sorted((record for record in records if "result" in record), key=rank)):
        raise failure(records[0], "Every start")
    rows = [{"optimum": None, **optimum_row(record)} for record in records]
    optima: list[dict[str, Any]] = []
    for row in (rows[record["point"]] for record in ranked if record["status"] == "ok"):
        if not (optima and isclose(row[objective], optima[-1][objective], rel_tol=SAME_OPTIMUM)):
            optima.append({"starts": 0, **row, "optimum": len(optima) + 1})
        optima[-1]["starts"] += 1
        row["optimum"] = len(optima)
    best = optimum_result(ranked[0], how.custom)
    if how.out:
        with Output(how.out, "multistart", best.case, of_design=True) as stage:
            for name, table in (("starts", rows), ("optima", optima)):
                columns = list({key: None for row in table or rows for key in row})
                write_rows(stage / f"{name}.csv", columns, table)
    return Multistart(best, optima, rows)
