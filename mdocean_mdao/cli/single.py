"""The commands that work on one case."""

from argparse import Namespace
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from ..case import load_case
from ..case.checks import check_spar, free_to_optimize, inherited, sizable
from ..case.sites import check_one_site, each_site, site_by_site
from ..case.writing import template
from ..errors import InputError
from ..files import write_csv, write_text
from ..reporting import summary, tables
from ..saving import Output
from .common import (
    checked_case,
    disciplines,
    emit,
    one_device,
    overrides,
    quietly,
    warn,
    write_json,
)
from .results import finish, show_iteration


def run(options: Namespace) -> int:
    """Analyse a design."""
    check_spar(case := checked_case(options))
    from ..analysis.evaluation import evaluate

    return finish(options, lambda _: quietly(evaluate, case, **disciplines(options)))


def optimize(options: Namespace) -> int:
    """Find the best design."""
    free_to_optimize(case := checked_case(options))
    from ..analysis import optimization

    keywords = {"progress": partial(show_iteration, case), **disciplines(options)}
    return finish(
        options, lambda path: quietly(optimization.optimize, case, history_file=path, **keywords)
    )


def size(options: Namespace) -> int:
    """Find the cheapest scantlings."""
    sizable(case := checked_case(options, {"model": "full"}))
    check_spar(case)
    from ..analysis import sizing

    keywords = {"progress": partial(show_iteration, case), **disciplines(options)}
    return finish(options, lambda _: quietly(sizing.size, case, **keywords))


def gradients(options: Namespace) -> None:
    """Print total derivatives."""
    check_spar(case := checked_case(options))
    from ..analysis import evaluation as analysis
    from ..analysis.warnings import warnings_of

    warn(site_by_site(each_site(case, warnings_of)))
    found = quietly(analysis.gradients, case, options.of, options.wrt, **disciplines(options))
    if options.out:
        with Output(options.out, "gradients", case, of_design=True) as stage:
            write_json(stage / "gradients.json", found)
    emit(options, found, lambda: summary.of_gradients(found))


def hydro(options: Namespace) -> None:
    """Print the hydrodynamic coefficients, or how they converge."""
    case = one_device(options)
    from ..hydrodynamics import queries
    from ..hydrodynamics.accuracy import accuracy_warnings

    warn(accuracy_warnings(case))
    if options.convergence:
        table = queries.convergence(case, options.periods)
        heading = "Largest change from the finest truncation, in percent of each coefficient's peak"
    else:
        table = queries.coefficients(case, options.periods, surge=True)
        heading = (
            "Time factor exp(+i omega t), SI units, and X per metre of amplitude. f and s are the "
            "heave of float and spar.\n1 is surge and 5 is pitch about the waterline, of the "
            "locked device, by the whole-device solver."
        )
    if options.out and options.convergence:
        with Output(options.out, "convergence", case) as stage:
            write_csv(stage / "convergence.csv", table)
    elif options.out:
        with Output(options.out, "hydro", case) as stage:
            write_csv(stage / "hydro.csv", table)
            queries.write_netcdf(stage / "hydro.nc", case, table)
    data = {name: column.tolist() for name, column in table.items()}
    shown = {name: column for name, column in data.items() if name not in queries.HULL_COLUMNS}
    emit(options, data, lambda: f"{heading}\n\n{tables.columns(shown)}")


def site(options: Namespace) -> None:
    """Show what was understood of wave files, and their storms."""
    from ..readers.waves import loading

    files, keys = options.case, overrides(options)
    if named := [path for path in files if path.suffix.lower() == ".toml"]:
        if len(files) > 1:
            raise InputError(f"Give the case {named[0]} alone, or wave files alone.")
    elif files:
        keys["site.resource"] = list(map(str, files))
    case = load_case(named[0] if named else None, keys)
    check_one_site(case, "mdocean site")
    climate, contour = loading.site_climate(case), None
    warn(inherited(case) if named or not files else [])
    facts = climate.facts(case.site.water_density, case.site.gravity)
    warnings = list(climate.warnings)
    if case.states("site.storms") or named or not files:
        warnings += (seas := loading.load_seas(case)).warnings
        facts |= {"notes": list(seas.notes), "storms": seas.storms.tolist()}
    if case.site.storms == "record" or (climate.record and "storms" not in facts):
        with suppress(InputError):  # unasked, a record that gives no storms is no error
            contour = loading.site_contour(case)
            facts["notes"] = [*climate.notes, contour.note]
            facts |= {
                "storms": contour.storms.tolist(),
                "threshold_height": contour.threshold_height,
            }
            warnings += contour.warnings
    facts["warnings"] = list(dict.fromkeys(warnings))
    warn(facts["warnings"])
    if options.out:
        with Output(options.out, "site", case) as stage:
            _write_site(stage, climate, contour)
            write_json(stage / "site.json", facts)
    emit(options, facts, lambda: summary.of_site(facts, climate))


def _write_site(folder: Path, climate: Any, contour: Any) -> None:
    """Write a table and a plot of a site's sea states, and of its storm contour if it has one."""
    from .. import plots

    table = {name: getattr(climate, name) for name in ("hs", "te", "probability")}
    write_csv(folder / "sea_states.csv", table)
    plots.save_figure(plots.scatter_diagram(climate), folder / "scatter.png")
    if contour:
        heights, periods = contour.storms.T
        write_csv(folder / "storms.csv", {"Hs (m)": heights, "Te (s)": periods})
        plots.save_figure(plots.storm_contour(climate, contour), folder / "contour.png")


def init(options: Namespace) -> None:
    """Write a commented case."""
    text = template(load_case(None, {"model": "full"} | overrides(options)))
    if options.case is None and options.out is None:
        print(text, end="")
        return
    path = (options.out or Path()) / (options.case or "case.toml")
    if path.exists():
        raise InputError(f"{path} exists. Give another name, or delete it first.")
    write_text(path, text)
    print(f"Wrote {path}. Edit it, then: mdocean run {path}")


def diagram(options: Namespace) -> None:
    """Write the N2 and XDSM diagrams."""
    if options.out is None:
        raise InputError("Say where the diagrams should go, with --out DIR.")
    case = checked_case(options)
    from ..analysis.custom import CustomDisciplines
    from ..model import build_problem
    from ..reporting.diagrams import write_diagrams

    problem = build_problem(case, **CustomDisciplines(disciplines(options)).keywords())
    files = [str(path) for path in write_diagrams(problem, options.out)]
    emit(options, {"files": files}, lambda: "\n".join(files))


def export(options: Namespace) -> None:
    """Write files for other tools."""
    if options.out is None:
        raise InputError("Say where the files should go, with --out DIR.")
    check_spar(case := one_device(options))
    from .. import exporting

    files, notes = exporting.export(case, options.out)
    data = {"files": list(map(str, files)), "notes": notes}
    emit(options, data, lambda: "\n".join([*data["files"], "", *notes]))
