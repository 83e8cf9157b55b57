"""The manifest of a folder that an earlier release wrote, when there were no manifests."""

from contextlib import suppress
from pathlib import Path

from ..analysis.result import Result
from ..case import load_case
from ..case.paths import data_files
from ..case.writing import to_toml
from ..errors import InputError
from .manifest import Entry, Manifest, is_plain_file
from .results import HISTORY, RESULT, RESULT_JOB, case_files, design_checksum, saved_result

_MODELS = "float", "spar", "column", "girder", "stem"  # of `verify`
_BODIES = "float", "spar", "buoy"
# For each job, the file which shows that it was done in a folder, and the others that it wrote.
_JOBS = {
    "verify summary": ("verify.json", "verify.png"),
    "verify": (
        "verify.json",
        *(f"{m}.{end}" for m in _MODELS for end in ("inp", "dat", "log", "vtu")),
    ),
    "loads": (
        *("loads.json", "loads.csv", "loads.png", "checks.csv", "irregular_storms.csv"),
        *("worst_*.csv", "worst_runs.png"),
    ),
    "uncertainty summary": (
        *("uncertainty.json", "uncertainty.png", "quantiles.csv", "failure_chances.csv"),
        *("variance_shares.csv", "years.csv"),
    ),
    "uncertainty": ("uncertainty.json", "draws.csv"),
    "multistart summary": ("multistart.png",),
    "multistart": ("multistart.png", "starts.csv", "optima.csv"),
    "sensitivity summary": ("sensitivity.json", "tornado.png"),
    "sensitivity": ("sensitivity.json", "parameters.csv", "constraints.csv"),
    "export": (
        *("bodies.json", "power_matrix.csv", "wave_resource.csv", "moorings.dat", "Mooring/*"),
        *(f"{body}{end}" for body in _BODIES for end in (".stl", "_about_cg.stl", ".gdf")),
        *("hydrodynamics.nc", "Hydrostatics*.dat", "KH*.dat", "bemio.m", "wecSimInputFile.m"),
    ),
    "simulate": ("simulation.csv",),
    "gradients": ("gradients.json",),
}


def _is_unedited(path: Path, text: str, result: Result) -> bool:
    """Whether a case file is a result's own. An earlier release may have used other words."""
    with suppress(InputError, OSError, UnicodeError):
        saved = path.read_text("utf-8")
        if saved == text:
            return True
        return "#" not in saved and to_toml(load_case(path)) == to_toml(result.case)
    return False


def _files_of_result(folder: Path, result: Result) -> list[str]:
    """The names that were written with a result, as its own contents show."""
    names = [RESULT, "report.html", "sea_states.csv"]
    if any(site.storms for site in result.by_site.values()):
        names += ["storms.csv", "storms_units.csv"]
    if result.optimization:
        names.append(HISTORY)
    cases = case_files(result)
    return names + [name for name in cases if _is_unedited(folder / name, cases[name], result)]


def manifest_of(folder: Path) -> Manifest:
    """The files that an earlier release presumably wrote in a folder.

    They get no checksum, so they are moved aside when they are outdated, and never deleted.
    """
    result = saved_result(folder)
    design = design_checksum(result.case) if result else "unknown"
    jobs = dict.fromkeys(_files_of_result(folder, result), RESULT_JOB) if result else {}
    for job, patterns in _JOBS.items():
        if (folder / patterns[0]).exists():
            for path in (path for pattern in patterns for path in folder.glob(pattern)):
                jobs.setdefault(path.relative_to(folder).as_posix(), job)
    inputs = {path.resolve() for path in data_files(result.case)} if result else set()
    return {
        name: Entry(job, "", design)
        for name, job in jobs.items()
        if is_plain_file(folder, name) and (folder / name).resolve() not in inputs
    }
