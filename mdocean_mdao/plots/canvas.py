"""What every plot shares."""

from io import BytesIO
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ..analysis.result import Result
from ..analysis.tables import MissingTable, Table, Tables
from ..case import Case
from ..case.reading import without_additions
from ..case.schema import known_key
from ..core.variables import VARIABLES
from ..errors import InputError
from ..files import replacing

BLUE, ORANGE, RED, GREY = "#2a6f97", "#e08e0b", "#c1272d", "#8d99ae"

_UPSTREAM = ("geometry", "hydrodynamics", "dynamics", "controller")  # of every table
# The disciplines whose outputs each of a result's tables reads most directly.
_SOURCES = {
    "sea_states": ("dynamics", "storms", "power_take_off"),
    "coefficients": ("hydrodynamics",),
    "gamma_plane": ("dynamics",),
    "plate_moments": ("geometry", "storms", "structures"),
    "keel_loads": ("storms",),
    "column_moments": ("geometry", "storms"),
    "storm_history": ("storms",),
    "storm_motion": ("storms",),
    "mooring_storms": ("storms", "mooring"),
}


def result_label(name: str, year: object = "", units: str | None = None) -> tuple[str, float]:
    """An axis label for a result in dollars of a year, and the factor that gives its unit."""
    dollars = f"{year:.0f} USD" if isinstance(year, int | float) else "USD"
    labels = {
        "lcoe": (f"LCOE ({dollars}/kWh)", 1.0),
        "average_power": ("Average power (kW)", 1e-3),
        "design_cost": (f"Design cost (million {dollars})", 1e-6),
    }
    units = VARIABLES[name].units if name in VARIABLES else units
    return labels.get(name, (_with_unit(name, units), 1.0))


class NotDrawn(InputError):
    """A plot that does not apply to a result."""


class LeftOut(NotDrawn):
    """A plot that applies to a result, but whose numbers the result lacks. A report says so."""


def left_out(result: Result, *sources: str) -> LeftOut:
    """Make the error for a plot that lacks its numbers, which some disciplines usually give."""
    replaced = [name for name in sources if name in result.disciplines]
    if not replaced:
        return LeftOut("This result does not hold the numbers that the plot needs.")
    return LeftOut(f"The plot needs numbers that your own {' or '.join(replaced)} does not give.")


def stock_case(result: Result, *more: str) -> Case:
    """Return a result's case, to be solved again with the built-in disciplines.

    Args:
        result: A result of one site that does not hold what a plot needs.
        *more: Further disciplines on which the plot depends.

    Raises:
        NotDrawn: The user replaced one of them, so the plot would not show the user's model.
    """
    case = one_site(result)
    for name in (*_UPSTREAM, *more):
        if name in result.disciplines:
            raise LeftOut(
                "This result does not hold the numbers that the plot needs, and its case cannot "
                f"be solved again without your own {name}."
            )
    return case


def solved_tables(case: Case) -> Tables:
    """Solve a case of one site with the built-in disciplines, and return its tables."""
    from ..analysis.evaluation import solved_snapshots

    return Tables(case, solved_snapshots(case)[""])


def table_of(result: Result, name: str, **choice: int) -> Table:
    """Read one of a result's tables. A result of an earlier release is solved again for it.

    Args:
        result: A result of one site.
        name: The table's name.
        **choice: Another `state` or `storm` than the table's own. A saved result holds no other,
            and so is solved again.

    Raises:
        NotDrawn: The result has several sites, or its disciplines do not give the table.
    """
    tables = result.tables
    if tables is None or (choice and tables.snapshot is None):
        tables = solved_tables(stock_case(result, *_SOURCES[name]))
    try:
        if choice and tables.snapshot:
            from ..analysis.tabulation import tabulate

            return tabulate(name, tables.snapshot, tables.case, **choice)
        return tables[name]
    except MissingTable:
        raise left_out(result, *_SOURCES[name]) from None


def one_site(result: Result) -> Case:
    """A result's case, for a plot of one site."""
    if result.sites:
        raise NotDrawn("This plot is of one site. Give it result.sites[name].")
    return without_additions(result.case)


class _Shown(Figure):
    """One that a notebook shows, whether or not pyplot has been set up there."""

    def _repr_png_(self) -> bytes:
        self.savefig(picture := BytesIO(), format="png")
        return picture.getvalue()


def canvas(
    width: float, height: float, rows: int = 1, columns: int = 1, **options: Any
) -> tuple[Figure, Any]:
    """A figure in inches, and its axes."""
    figure = _Shown((width, height), layout="constrained")
    axes = figure.subplots(rows, columns, **options)
    for each in figure.axes:
        each.spines[["top", "right"]].set_visible(False)
    return figure, axes


def key_label(key: str) -> str:
    """A case key with its unit."""
    name = key.removeprefix("design.")
    if key.startswith(("parameters.", "optimize.limits.")):  # whose units the case does not know
        return name.removeprefix("parameters.")
    return _with_unit(name, known_key(key).extra.get("units") or "-")


def _with_unit(name: str, units: str | None) -> str:
    return f"{name} ({units.replace('**', '^').replace('*', ' ')})" if units else name


def save_figure(figure: Figure, path: str | Path) -> None:
    """Write a figure atomically.

    Args:
        figure: What a plot returned.
        path: The file, whose suffix gives the format.

    Raises:
        InputError: It cannot be written.
    """
    with replacing(Path(path)) as temporary:
        figure.savefig(temporary, dpi=110)
