"""The result of a case, and its file."""

import json
import math
from copy import deepcopy
from dataclasses import dataclass, field, fields, replace
from importlib.metadata import version
from pathlib import Path
from textwrap import indent
from typing import Any

from .. import __version__
from ..case import Case
from ..case.reading import validate
from ..case.schema.sites import group_name
from ..case.writing import to_dict
from ..errors import InputError
from ..files import decode, read_bytes, write_text
from ..geometry.variables import GEOMETRY
from .figures import as_html, as_text
from .result_layout import check_layout, known_tables
from .tables import Tables

FORMAT = 2
TOLERANCE = 2e-4  # a margin may be this far below zero, so that a rounded optimum stays feasible
BINDING = 1e-3  # a margin under this is shown as binding
# A file leaves these entries out where they are empty.
_OPTIONAL = ("disciplines", "storms", "units", "sites", "tables")


def versions() -> dict[str, str]:
    """The releases of the code that computes results."""
    libraries = ("openmdao", "jax", "numba", "numpy", "scipy")
    return {"mdocean": __version__} | {name: version(name) for name in libraries}


@dataclass(frozen=True, repr=False)
class Result:
    """A design and its figures. Any function that takes a case takes a result too.

    Attributes:
        case: What was analysed.
        results: Every scalar result, in SI units and US dollars, with `lcoe` in $/kWh.
        constraints: Dimensionless margins, which are met at zero or above.
        site: The wave climate's mean Hs (m), Te (s) and power (W/m), and how it was read.
        widened_sea_states: Hs (m), Te (s) and the factor, where the motion limits cannot be kept.
        warnings: What to know before trusting the figures.
        converged: False if an optimisation ended without an optimum.
        optimization: An optimisation's start, history, iterations, evaluations and message.
        versions: Those of the code that computed it.
        disciplines: Those that the user replaced or added.
        storms: Each nonlinear storm's peaks, in SI units.
        units: Those of the results that the user's own components give.
        sites: With several sites, the result of each by name. `results` are then the fleet's, and
            each of the `constraints` is that of the worst site.
        tables: The sea states, the hydrodynamic coefficients and the data of the plots, as in
            `result.tables["coefficients"]`. With several sites, each site's result has its own.
            A result of an earlier release has None, and so has one whose `case` was replaced.
    """

    case: Case
    results: dict[str, float]
    constraints: dict[str, float]
    site: dict[str, Any]
    widened_sea_states: list[list[float]]  # Hs, Te and factor, where the motion limits cannot hold
    warnings: list[str]
    converged: bool = True
    optimization: dict[str, Any] | None = None  # start, history, iterations, evaluations, message
    versions: dict[str, str] = field(default_factory=dict)
    disciplines: list[str] = field(default_factory=list)  # those that the user replaced or added
    storms: list[dict[str, float]] = field(default_factory=list)  # each nonlinear storm's peaks
    units: dict[str, str] = field(default_factory=dict)
    sites: dict[str, "Result"] = field(default_factory=dict)
    tables: Tables | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        # `dataclasses.replace` may have given the result another case than its tables describe.
        if self.tables and self.tables.case is not self.case and self.tables.case != self.case:
            object.__setattr__(self, "tables", None)

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)

    @property
    def design(self) -> dict[str, float]:
        """The design variables."""
        return self.case.values()

    @property
    def by_site(self) -> dict[str, "Result"]:
        """The result at each site, by name. A result of one site is its own, under no name."""
        return self.sites or {"": self}

    @property
    def violated(self) -> list[str]:
        """The constraints that are not met."""
        return [name for name, margin in self.constraints.items() if margin < -TOLERANCE]

    @property
    def feasible(self) -> bool:
        """Whether every constraint is met, to within `TOLERANCE`."""
        return not self.violated

    def on_bound(self, variable: str) -> str:
        """Which bound a free design variable lies on, in words; empty if on none."""
        value, sides = self.design[variable], ("lower bound", "upper bound")
        for side, bound in zip(sides, self.case.bounds(variable), strict=True):
            if math.isclose(value, bound, rel_tol=1e-4, abs_tol=1e-9):
                return "" if self.case.holds(variable) else side
        return ""

    def flat_results(self) -> dict[str, float]:
        """The `results`, then those of each site under their names in the model, `site:name`."""
        return self.results | {
            f"{group_name(site)}:{name}": value
            for site, each in self.sites.items()
            for name, value in each.results.items()
            if name not in GEOMETRY
        }

    def governing_site(self, constraint: str) -> str:
        """The site at which a constraint is tightest; or "", if it is the same at every site."""
        margins = {
            name: site.constraints.get(constraint, math.inf) for name, site in self.sites.items()
        }
        return min(margins, key=margins.__getitem__) if len(set(margins.values())) > 1 else ""

    def to_dict(self) -> dict[str, Any]:
        """Return what `--json` prints and `save` writes, which includes every table."""
        derived = {
            "design": self.design,
            "feasible": self.feasible,
            "calibration": self.case.calibration.model_dump(),
        }
        stored = {item.name: getattr(self, item.name) for item in fields(self)}
        stored = {name: value for name, value in stored.items() if value or name not in _OPTIONAL}
        if self.sites:
            stored["sites"] = {name: site.to_dict() for name, site in self.sites.items()}
        if self.tables:
            stored["tables"] = self.tables.to_dict()
        return {"format": FORMAT, **derived, **stored, "case": to_dict(self.case)}

    def save(self, path: str | Path) -> None:
        """Write the result as JSON, atomically.

        Args:
            path: The file, which `load_result` reads.

        Raises:
            InputError: It cannot be written.
        """
        write_text(Path(path), to_json(self.to_dict()) + "\n")


def without_tables(result: Result) -> Result:
    """Return a result without its tables, for a study that stores only the figures."""
    sites = {name: without_tables(site) for name, site in result.sites.items()}
    return replace(result, sites=sites, tables=None)


def to_json(data: Any, in_tables: bool = False) -> str:
    """Write data as indented JSON, with one line for each column of a result's tables.

    Args:
        data: What to write.
        in_tables: Whether the data lies within an entry called "tables".
    """
    if not (isinstance(data, dict) and data):
        return json.dumps(data, indent=None if in_tables else 2, allow_nan=False)
    entries = [
        f"{json.dumps(str(name))}: {to_json(value, in_tables or name == 'tables')}"
        for name, value in data.items()
    ]
    return "{\n" + indent(",\n".join(entries), "  ") + "\n}"


def from_dict(data: dict[str, Any]) -> Result:
    """The inverse of `Result.to_dict`. The files that its case names need not exist."""
    names = [
        item.name for item in fields(Result) if item.name in data or item.name not in _OPTIONAL
    ]
    stored = {name: data[name] for name in names}
    stored["case"] = validate(deepcopy(data["case"]))
    stored["sites"] = {name: from_dict(site) for name, site in data.get("sites", {}).items()}
    if "tables" in data:
        stored["tables"] = Tables(stored["case"], saved=known_tables(data["tables"]))
    return Result(**stored)


def load_result(path: str | Path) -> Result:
    """Read a saved result, of this release or an earlier one.

    Args:
        path: A `result.json`.

    Returns:
        The result. The files that its case names need not exist.

    Raises:
        InputError: The file is missing, is not a whole result, or is from a later release.
    """
    path = Path(path)
    text = decode(read_bytes(path), path)
    remedy = "Give a result.json from --out."
    try:
        data = json.loads(text)
        if data["format"] in (1, FORMAT):
            check_layout(data)
            return from_dict(data)
    except InputError as error:
        raise InputError(f"{path} is not a whole result. {error} {remedy}") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{path} is not a whole result. {remedy}") from None
    raise InputError(
        f"{path} has format {data['format']!r}, but this release "
        f"reads formats 1 to {FORMAT}. Upgrade mdocean."
    )
