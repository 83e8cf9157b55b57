"""Analyse many designs or parameter values."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..analysis.custom import NO_CUSTOM, CustomDisciplines
from ..case import Case, CaseLike, as_case
from ..case.checks import check_may_vary, fixed_by_file, free_variables, sizable
from ..case.paths import PATH_KEYS
from ..case.schema import dotted, known_key
from ..case.schema.sites import plain_key
from ..errors import InputError
from ..files import write_rows
from ..saving import Output
from .points import Points, experiment, generated, listed, read_points
from .runner import Run, Runner, how_to_run

if TYPE_CHECKING:
    import pandas as pd
    from openmdao.drivers.doe_generators import DOEGenerator

    from ..analysis.result import Result


def outcome(result: "Result") -> dict[str, Any]:
    """A result as part of a table's row."""
    words = {"violated": " ".join(result.violated), "warnings": " ".join(result.warnings)}
    return {"feasible": result.feasible, **words, **result.flat_results(), **result.constraints}


def _analyse(case: Case, custom: CustomDisciplines) -> dict[str, Any]:
    from ..analysis.evaluation import evaluated

    return outcome(evaluated(case, custom))


def _size(case: Case, custom: CustomDisciplines) -> dict[str, Any]:
    from ..analysis.sizing import sized

    result = sized(case, custom, study=True)
    if not result.converged:
        return {"status": "not converged", "reason": (result.optimization or {})["message"]}
    return outcome(result) | {dotted(name): result.design[name] for name in sizable(case)}


def choose_points(
    case: Case,
    vary: Mapping[str, Any] | None = None,
    points: str | Path | Iterable[Mapping[str, Any]] | None = None,
    method: "str | DOEGenerator" = "oat",
    levels: int = 5,
    samples: int = 100,
    seed: int = 0,
    size: bool = False,
    custom: CustomDisciplines = NO_CUSTOM,
) -> Points:
    """The points that `sweep` would run."""
    chosen = sizable(case) if size else []
    free = (case.variables()[name] for name in free_variables(case) if name not in chosen)
    every = {key.name: None for key in free if key.variable not in fixed_by_file(case)}
    case = custom.stating(case, custom.parameters)  # so that their names are known
    generators: list[Any] = [each for each in (vary, points, method) if callable(each)]
    if generators:
        found = generated(case, vary if vary and not callable(vary) else every, generators[0])
    elif points is None:
        found = experiment(case, vary or every, method, levels, samples, seed)
    elif vary:
        raise InputError("Give keys to vary or your own points, not both.")
    elif isinstance(points, str | Path):
        found = read_points(case, Path(points))
    else:
        found = listed(case, points)
    check_may_vary(case, [known_key(key).variable or key for key in found.keys], "Leave them out")
    for key in set(found.keys) & set(map(dotted, chosen)):
        raise InputError(f"Sizing chooses {key}. To vary it, list it in optimize.fixed.")
    return found


class Table:
    """A finished sweep. Its rows are read from the journal each time, to save memory."""

    def __init__(self, runner: Runner, points: Points) -> None:
        self._runner, self.points = runner, points
        names = dict.fromkeys(["point", *["varied"] * (points.method == "oat"), *points.keys])
        names |= dict.fromkeys(
            ["status", "reason", "feasible", "violated", "warnings", "lcoe", "average_power"]
        )
        for row in self:
            names |= dict.fromkeys(row)
        self.names = list(names)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        base = {key: self._runner.case[key] for key in self.points.keys}
        for record in self._runner.journal:
            changes = record.pop("changes")
            varied = {"varied": next(iter(changes))} if self.points.method == "oat" else {}
            yield varied | base | changes | record


@contextmanager
def swept(
    case: Case, points: Points, run: Run, size: bool = False, source: object = None
) -> Iterator[Table]:
    """Run the points, write sweep.csv if there is a folder, and lend the table.

    `source` is what the user gave as the points. If that is a file, it stays as it is.
    """
    case = run.custom.stating(case, points.keys)
    named = points.listing if set(map(plain_key, points.keys)) & set(PATH_KEYS) else tuple
    checksum = points.checksum() if run.out else ""
    with Runner(
        case, ["sized sweep" if size else "sweep", checksum], points.size, run, named
    ) as runner:
        runner.map(_size if size else _analyse, enumerate(points.listing()))
        table = Table(runner, points)
        if run.out:
            inputs = [Path(source)] if isinstance(source, str | Path) else []
            with Output(run.out, "sweep", case, inputs=inputs) as stage:
                write_rows(stage / "sweep.csv", table.names, table)
        yield table


def sweep(
    case: CaseLike | None = None,
    vary: Mapping[str, Any] | None = None,
    *,
    method: "str | DOEGenerator" = "oat",
    levels: int = 5,
    samples: int = 100,
    seed: int = 0,
    points: str | Path | Iterable[Mapping[str, Any]] | None = None,
    size: bool = False,
    **run: Any,
) -> "pd.DataFrame":
    """Analyse many designs or values of parameters.

    Args:
        case: What each point changes; by default RM3 at Humboldt Bay.
        vary: For each key, in its own unit: a list of values, a tuple (low, high) or (low, high,
            count), or None for a design variable's bounds. By default, every free design variable.
        method: "oat" (one at a time), "factorial", "lhs" (Latin hypercube), or any OpenMDAO
            `DOEGenerator`, which may also be given as `vary` or as `points`.
        levels: Values in a range that has no count.
        samples: Points of a Latin hypercube.
        seed: That of its random numbers.
        points: Your own, as a file or as dictionaries of keys.
        size: Whether to give each point its cheapest scantlings and moorings.
        **run: `out`, a folder in which points are saved as they finish, so that the same call
            resumes; `jobs`, the number of worker processes; your own `executor`; `progress`, called
            with (done, total); and the keywords of `MDF`.

    Returns:
        A row for each point, with its status, results in SI units and margins. A point that fails
            has a reason and no numbers.

    Raises:
        InputError: A key or range is bad, or `out` holds another study.
        ConvergenceError: A worker process died.
    """
    import pandas as pd

    case, how = as_case(case, run), how_to_run(run)
    chosen = choose_points(case, vary, points, method, levels, samples, seed, size, how.custom)
    with swept(case, chosen, how, size, points) as table:
        return pd.DataFrame(table, columns=table.names)
