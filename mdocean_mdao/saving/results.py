"""The files of a saved result, and what tells one design from another."""

import hashlib
import json
import math
from contextlib import suppress
from pathlib import Path

from ..analysis.result import Result, load_result
from ..case import Case
from ..case.migrations import KEYS_AFTER_FORMAT_2
from ..case.paths import PATH_KEYS, names_files
from ..case.writing import to_toml
from ..errors import InputError

RESULT_JOB = "result"  # that of `run`, `optimize` and `size`, which take each other's place
RESULT, HISTORY = "result.json", "history.sql"
REPORT_FILES = "report.html", "sea_states.csv", "storms.csv", "storms_units.csv"


def case_files(result: Result) -> dict[str, str]:
    """By file name, the text of an optimum's case and of each site's."""
    texts = {}
    if result.optimization:  # a design that the optimiser gave up on must not pass for an optimum
        texts["optimum.toml" if result.converged else "last.toml"] = to_toml(result.case)
    for name, site in result.sites.items():
        note = f"# {name}, as one site of a fleet."
        if not result.converged:
            note += " This design did not converge."
        texts[f"{name}.toml"] = f"{note}\n{to_toml(site.case)}"
    return texts


def saved_result(folder: Path) -> Result | None:
    """The result that a folder holds, if it holds a whole one."""
    with suppress(InputError):
        return load_result(folder / RESULT)
    return None


def design_checksum(case: Case) -> str:
    """A checksum that is the same for all cases of one device at the same sites.

    It counts the values of the keys, whether they are stated or are defaults. It leaves out how
    the design is optimised or drawn at random, a user's parameters, and where its files lie.
    """
    sites = []
    for site in case.by_site.values():
        keys = {
            key: value
            for key, value in (site.changes() | dict(site.device_keys.checksum_keys)).items()
            if not key.startswith(("optimize.", "parameters."))
            and not (key in PATH_KEYS and names_files(key, value))
            and (site.states(key) or key not in KEYS_AFTER_FORMAT_2)
        }
        sites.append(keys)
    return hashlib.sha256(json.dumps(sites, sort_keys=True).encode()).hexdigest()[:16]


def is_same_design(result: Result, other: Result) -> bool:
    """Whether two results are of one design, and agree in every figure and margin of `other`.

    The figures show a change in a file or in a user's component, which the cases do not.
    """
    if design_checksum(result.case) != design_checksum(other.case):
        return False
    figures = result.results | result.constraints
    return all(
        math.isclose(value, figures.get(name, math.inf), rel_tol=1e-6, abs_tol=1e-9)
        for name, value in (other.results | other.constraints).items()
    )
