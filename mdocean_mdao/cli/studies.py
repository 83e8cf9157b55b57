"""The commands that run many points, on local processes or on MPI ranks."""

import json
import math
import os
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from functools import wraps
from pathlib import Path
from typing import Any

from .. import studies
from ..analysis.result import without_tables
from ..case import Case
from ..case.checks import inherited, kept_factors
from ..case.migrations import outdated
from ..case.sites import each_site, site_by_site
from ..core.variables import VARIABLES, is_constraint
from ..errors import InputError
from ..files import write_rows
from ..reporting import spread, summary, tables
from ..saving import Output
from ..saving.results import is_same_design, saved_result
from ..studies.points import parse_vary
from ..studies.runner import how_to_run
from ..studies.sweeps import Table, choose_points, swept
from .common import checked_case, disciplines, emit, progress_bar, quietly, warn, write_json
from .results import result_output, save

_SHOWN = ("lcoe", "average_power", "design_cost")
_LONGEST = 200  # rows printed for a person
_MOST_PLOTTED = 1000  # points of a sweep


def _study(command: Callable[[Namespace, Case, dict[str, Any]], int]) -> Callable[[Namespace], int]:
    """Give a command its case and `Run`'s keywords. Under `mpiexec`, the other ranks serve it."""

    def lead(options: Namespace, **workers: Any) -> int:
        case = checked_case(options)
        warn(site_by_site(each_site(case, inherited)) + outdated(case) + kept_factors(case))
        with progress_bar("Points") as progress:
            run = {"out": options.out, "progress": progress, **workers, **disciplines(options)}
            return command(options, case, run)

    @wraps(command)
    def start(options: Namespace) -> int:
        ranks = int(os.environ.get("PMI_SIZE") or os.environ.get("OMPI_COMM_WORLD_SIZE") or 1)
        if ranks == 1:
            return lead(options, jobs=getattr(options, "jobs", 1))
        try:
            from mpi4py.futures import MPICommExecutor
        except (ImportError, RuntimeError):
            raise InputError(
                "Running under mpiexec needs mpi4py. Install mdocean with its [mpi] extra."
            ) from None
        with MPICommExecutor() as executor:
            return 0 if executor is None else lead(options, jobs=ranks - 1, executor=executor)

    return start


def _plot(folder: Path, name: str, subject: Any) -> None:
    """Draw the plot of this name, and save it under that name."""
    from .. import plots

    plots.save_figure(getattr(plots, name)(subject), folder / f"{name}.png")


def _show_sweep(options: Namespace, table: Table) -> None:
    counts = Counter(row["status"] for row in table)
    facts = {"points": table.points.size, "failed": counts.total() - counts["ok"]}
    facts["feasible"] = sum(bool(row.get("feasible")) for row in table)
    if options.json:  # row by row, so that memory stays flat
        print(json.dumps(facts)[:-1] + ', "rows": [')
        for number, row in enumerate(table):
            print("," * bool(number) + json.dumps({name: row.get(name) for name in table.names}))
        print("]}")
        return
    rows = [row for row, _ in zip(table, range(_LONGEST), strict=False)]
    keys = table.points.keys
    if table.points.method == "oat":
        rows, keys = [row | {"value": row[row["varied"]]} for row in rows], ["varied", "value"]
    rows = [row | {"note": row.get("reason") or row["violated"]} for row in rows]
    after = table.names[table.names.index("lcoe") :]
    own = [n for n in after if n.isidentifier() and not (n in VARIABLES or is_constraint(n))]
    print(tables.records(rows, ["point", *keys, "status", *_SHOWN, *own, "feasible", "note"]))
    print("\n{points} points: {feasible} feasible, {failed} failed.".format(**facts))
    if table.points.size > _LONGEST:
        print(f"The first {_LONGEST} are shown; --out or --json gives all.")
    if warned := sum(bool(row.get("warnings")) for row in table):
        warn([f"{warned} points have warnings; see that column in the table from --out or --json."])


@_study
def sweep(options: Namespace, case: Case, run: dict[str, Any]) -> int:
    """Analyse many points. Points that fail are results too."""
    method = options.method or ("lhs" if options.samples else "oat")
    if (options.samples and method != "lhs") or (
        options.points and (options.method or options.samples)
    ):
        raise InputError("--samples goes with --method lhs, and --points with neither. Remove one.")
    how = how_to_run(run)
    known = how.custom.stating(case, how.custom.parameters)
    vary = dict(parse_vary(known, text) for text in options.vary)
    if len(vary) < len(options.vary):
        raise InputError("--vary names a key twice. Give all its values at once, as KEY=A,B,C.")
    points = choose_points(
        case,
        vary,
        options.points,
        method,
        options.levels,
        options.samples or 100,
        options.seed,
        options.size,
        how.custom,
    )
    with ExitStack() as stack:
        table = quietly(stack.enter_context, swept(case, points, how, options.size, options.points))
        if options.out:
            stride = math.ceil(points.size / _MOST_PLOTTED)
            with Output(options.out, "sweep summary", case) as stage:
                _plot(stage, "sweep", [row for row in table if row["point"] % stride == 0])
        _show_sweep(options, table)
    return 0


@_study
def multistart(options: Namespace, case: Case, run: dict[str, Any]) -> int:
    """Optimise from many starts."""
    found = quietly(studies.multistart, case, options.starts, seed=options.seed, **run)
    if options.out:
        with Output(options.out, "multistart summary", found.best.case, of_design=True) as stage:
            _plot(stage, "multistart", found)
        output = result_output(options)
        with output as stage:
            save(found.best, output, stage)
    failed = sum(row["status"] != "ok" for row in found.starts)

    def text() -> str:
        optima = tables.records(
            found.optima, ["optimum", "starts", *_SHOWN, case.optimize.objective]
        )
        return (
            f"{summary.of_result(found.best)}\n\nDistinct optima "
            f"({failed} starts reached none)\n{optima}"
        )

    data = None  # the summary needs no tables, which take time to work out
    if options.json:
        data = found.best.to_dict() | {"optima": found.optima, "starts": found.starts}
    emit(options, data, text)
    return 0 if found.best.converged else 1


@_study
def pareto(options: Namespace, case: Case, run: dict[str, Any]) -> int:
    """Trace the front."""
    front = quietly(studies.pareto, case, options.points, objectives=options.objectives, **run)
    if options.out:
        with Output(options.out, "pareto summary", case) as stage:
            _plot(stage, "pareto", front)
    rows = front.astype(object).where(front.notna(), None).to_dict("records")
    shown = dict.fromkeys([*front.attrs["objectives"], *_SHOWN[::-1]])
    names = ["point", "status", *shown, "feasible", "dominated", "least_lcoe"]
    emit(options, {"points": len(rows), "rows": rows}, lambda: tables.records(rows, names))
    for row in (failed := [row for row in rows if row["status"] != "ok"]):
        print(f"mdocean: point {row['point']}: {row['reason']}", file=sys.stderr)
    return 1 if failed else 0


@_study
def sensitivity(options: Namespace, case: Case, run: dict[str, Any]) -> int:
    """Differentiate the optimum."""
    found, objective = quietly(studies.sensitivity, case, **run), case.optimize.objective
    data = found._asdict() | {"optimum": without_tables(found.optimum).to_dict()}
    if options.out:
        with Output(
            options.out, "sensitivity summary", found.optimum.case, of_design=True
        ) as stage:
            _plot(stage, "tornado", found)
            write_json(stage / "sensitivity.json", data)
    warn(found.warnings)

    def text() -> str:
        moving = [row for row in found.parameters if abs(row["derivative"]) > 0]
        return (
            f"The best {objective} is {found.optimum.flat_results()[objective]:.5g}.\n\n"
            "An elasticity is the percent by which it moves for one percent of "
            f"a parameter.\n{tables.records(moving)}\n\n"
            "A cost is the percent by which it worsens when a constraint is tightened by 0.01.\n"
            + tables.records(found.constraints, ["constraint", "cost", "requirement"])
        )

    emit(options, data, text)
    return 0


def _report(options: Namespace, study: Any) -> None:
    """Add P50 and P90 to the report of the folder's optimum, if the study is of that design.

    Otherwise the design of the study becomes the folder's result.
    """
    from ..reporting.report import write_report

    saved = saved_result(options.out)
    if saved and saved.optimization and is_same_design(saved, study.result):
        write_report(saved, options.out, uncertainty=study)
        return
    output = result_output(options)
    with output as stage:
        save(study.result, output, stage, uncertainty=study)


@_study
def uncertainty(options: Namespace, case: Case, run: dict[str, Any]) -> int:
    """Draw the uncertain keys. Draws that fail are reported."""
    found = quietly(studies.uncertainty, case, options.samples, seed=options.seed, **run)
    if options.out:
        with Output(options.out, "uncertainty summary", found.result.case, of_design=True) as stage:
            for name, rows in spread.files(found).items():
                write_rows(stage / name, list(rows[0]), rows)
            _plot(stage, "uncertainty", found)
            write_json(stage / "uncertainty.json", found.to_dict())
        _report(options, found)
    warn(found.warnings)
    emit(options, found.to_dict(), lambda: spread.of_uncertainty(found))
    return 0
