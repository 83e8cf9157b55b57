"""Save, show and compare results."""

import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..analysis.result import Result, load_result
from ..case import Case
from ..errors import InputError
from ..files import write_text
from ..reporting import comparison, summary, tables
from ..saving import Output
from ..saving.results import HISTORY, RESULT, RESULT_JOB, case_files
from .common import emit, warn


def result_output(options: Namespace) -> Output:
    """The writer of a result's files under --out."""
    return Output(options.out, RESULT_JOB, case_file=options.case, of_design=True)


def save(result: Result, output: Output, stage: Path, **shown: Any) -> None:
    """Write a result, its cases, its sea states and its report, within the block of `output`."""
    from ..reporting.report import write_report_files

    output.case = result.case
    result.save(stage / RESULT)
    for name, text in case_files(result).items():
        write_text(stage / name, text)
    write_report_files(result, stage, **shown)


def finish(options: Namespace, analyse: Callable[[Path | None], Result]) -> int:
    """Get a result, from a function of where its history may go. Save it and show it."""
    if not options.out:
        result = analyse(None)
    else:
        output, analysed = result_output(options), None
        try:
            with output as stage:
                result = analysed = analyse(stage / HISTORY)
                save(result, output, stage)
        except InputError:
            if analysed:  # it could not be saved, but the work is not lost
                options.out = None
                _show(options, analysed)
            raise
    _show(options, result)
    return 0 if result.converged else 1


def _show(options: Namespace, result: Result) -> None:
    data = None  # the summary needs no tables, which take time to work out
    if options.json:
        data = result.to_dict()
        warn(result.warnings)
        print(*summary.unchecked(result), sep="\n", file=sys.stderr)
    emit(options, data, lambda: summary.of_result(result))
    if result.optimization and not result.converged:
        print(f"mdocean: {result.optimization['message']}", file=sys.stderr)


def show_iteration(case: Case, point: dict) -> None:
    """One line of an optimiser's progress."""
    print(
        f"Iteration {point['iteration']:3}: LCOE {point['lcoe']:.5f} $/kWh, "
        f"{point['average_power'] / 1e3:.1f} kW, "
        f"design cost {point['design_cost'] / 1e6:.3f} M$ "
        f"({case.economics.dollar_year}), violation {point['violation']:.0e}",
        file=sys.stderr,
        flush=True,
    )


def _names(paths: list[Path]) -> list[str]:
    """The shortest ends of some paths that tell them apart."""
    places = [p.parent if p.name == RESULT else p.with_suffix("") for p in paths]
    for depth in range(1, max(len(place.parts) for place in places) + 1):
        if len(set(names := ["/".join(place.parts[-depth:]) for place in places])) == len(paths):
            return [f"{name}/" if name in ("", "quantity") else name for name in names]
    return [f"{number}: {place.name}" for number, place in enumerate(places, 1)]


def compare(options: Namespace) -> None:
    """Set saved results side by side."""
    if len(options.results) < 2:
        raise InputError("compare needs two results or more. Give the folders from --out.")
    paths = [path / RESULT if path.is_dir() else path for path in options.results]
    names = _names([path.absolute() for path in paths])
    results = dict(zip(names, map(load_result, paths), strict=True))
    warn(cautions := comparison.cautions(results))
    if options.out:
        with Output(options.out, "compare", inputs=paths) as stage:
            comparison.write(results, stage)
    found = comparison.tables(results)
    data = {"names": names, "rows": comparison.numbers(results), "warnings": cautions}
    emit(options, data, lambda: "\n\n".join(f"{k}\n{tables.records(v)}" for k, v in found.items()))
