"""The commands that check the model: against references, a time integration and its peers."""

import sys
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from ..case.checks import check_framed, check_spar
from ..case.reading import without_additions
from ..case.sites import check_one_site
from ..files import make_folder, write_csv, write_rows
from ..reporting import tables
from ..saving import Output
from .common import (
    checked_case,
    disciplines,
    emit,
    one_device,
    progress_bar,
    quietly,
    warn,
    withdraw,
    write_json,
)

if TYPE_CHECKING:
    from ..checks.design_loads import DesignLoads


def validate(options: Namespace) -> int:
    """Compare with published figures."""
    if options.out:
        make_folder(options.out)
    from ..checks import validation

    with progress_bar("Comparisons") as progress:
        rows = validation.validate(progress)
    if options.out:
        with Output(options.out, "validate") as stage:
            write_rows(stage / "validation.csv", list(rows[0]), rows)
    passed = all(row["passed"] is not False for row in rows)
    emit(options, {"passed": passed, "rows": rows}, lambda: tables.of_validation(rows))
    return 0 if passed else 1


def verify(options: Namespace) -> int:
    """Check the steel by finite elements."""
    check_spar(case := one_device(options, {"model": "full"}))
    check_framed(case, "Finite elements need")
    from ..analysis.warnings import warnings_of
    from ..checks import elements

    warn(warnings_of(case))
    withdraw(options, "verify summary", case)
    solver = {"ccx": options.ccx, "time_limit": options.time_limit, "fineness": options.fineness}
    with progress_bar("Models") as progress:
        found = elements.verify(case, options.out, **solver, progress=progress)
    data = {"passed": found.passed, "failed": found.failed, "rows": found.rows}
    if options.out:
        from .. import plots

        with Output(options.out, "verify summary", case, of_design=True) as stage:
            plots.save_figure(plots.elements(found), stage / "verify.png")
            write_json(stage / "verify.json", data)
    emit(options, data, lambda: tables.of_verification(found.rows, found.failed))
    if not options.out:
        print("--out DIR keeps a picture of the stresses and of the buckling.", file=sys.stderr)
    return 0 if found.passed else 1


def loads(options: Namespace) -> int:
    """Table the design loads."""
    check_spar(case := checked_case(options, {"model": "full"}))
    check_one_site(case, "mdocean loads")
    check_framed(case, "Design loads need")
    case = case if options.add else without_additions(case)
    from ..checks import design_loads

    withdraw(options, "loads", case)
    with progress_bar("Runs of three hours") as progress:
        keywords = {"seed": options.seed, "progress": progress, **disciplines(options)}
        found = quietly(design_loads.loads, case, **keywords)
    warn(found.warnings)
    names = "passed", "failed", "characteristic", "rows", "checks", "storms", "factors", "warnings"
    data = {name: getattr(found, name) for name in names}
    if options.out:
        with Output(options.out, "loads", case, of_design=True) as stage:
            _write_loads(stage, found)
            write_json(stage / "loads.json", data)
    emit(options, data, lambda: tables.of_loads(found.rows, found.checks, found.failed))
    return 0 if found.passed else 1


def _write_loads(folder: Path, design_loads: "DesignLoads") -> None:
    """Write the tables, the worst runs' histories and the plots of the design loads."""
    from .. import plots

    named_tables = {
        "loads": design_loads.rows,
        "checks": design_loads.checks,
        "irregular_storms": design_loads.storms,
    }
    for name, rows in named_tables.items():
        write_rows(folder / f"{name}.csv", list(rows[0]), rows)
    for name, history in design_loads.histories.items():
        write_csv(folder / f"worst_{name}.csv", history)
    plots.save_figure(plots.load_envelopes(design_loads), folder / "loads.png")
    plots.save_figure(plots.worst_runs(design_loads), folder / "worst_runs.png")


def simulate(options: Namespace) -> None:
    """Compare with a time integration."""
    check_spar(case := one_device(options))
    from ..checks import timedomain
    from ..checks.timedomain.comparison import findings

    with progress_bar("Sea states") as progress:
        table = timedomain.simulate(case, seed=options.seed, progress=progress)
    if options.out:
        with Output(options.out, "simulate", case, of_design=True) as stage:
            write_csv(stage / "simulation.csv", table)
    totals, notes = findings(case, table)
    data = {name: column.tolist() for name, column in table.items()}
    hidden = ("probability", "electrical_power", "spar_heave", "float_heave")
    shown = {name: column for name, column in data.items() if not name.endswith(hidden)}
    text = "\n".join([tables.columns(shown), "", *notes])
    emit(options, totals | {"notes": notes, "sea_states": data}, lambda: text)


def benchmark(options: Namespace) -> None:
    """Time the model and its peers."""
    if options.out:
        make_folder(options.out)
    from ..checks.benchmark import machine, measure

    with progress_bar("Timings") as progress:
        rows = measure(progress)
    data = {"machine": machine(), "rows": rows}
    shown = [{name: row[name] for name in row if not name.endswith("seconds")} for row in rows]
    if options.out:
        with Output(options.out, "benchmark") as stage:
            write_json(stage / "benchmark.json", data)
    emit(options, data, lambda: f"{tables.markdown(shown)}\n\n{machine()}")
