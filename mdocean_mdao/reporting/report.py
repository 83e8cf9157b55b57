"""One HTML page that shows a result, and needs nothing else."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import plots
from ..analysis.figures import key_figures, quantity
from ..analysis.result import Result
from ..analysis.utilisation import checks
from ..case.writing import to_toml
from ..errors import InputError
from ..files import write_rows, write_text
from ..plots.canvas import LeftOut, NotDrawn, table_of
from ..plots.parts import colour
from ..saving import Output
from ..saving.results import REPORT_FILES, RESULT_JOB, is_same_design
from . import brief, details, scene, spread, summary
from .device import report_of
from .pages import page, picture

if TYPE_CHECKING:
    from ..studies.uncertain import Uncertainty

_FIGURES = {
    "Device": (plots.device, "A section through the axis, to scale."),
    "Framing": (plots.framing, "The steel to scale: rings, stiffeners, bulkheads and girders."),
    "Storm loads": (plots.storm_loads, "Peaks along the storm contour, before the load factor."),
    "The worst storm": (
        plots.storm_history,
        "The two periods at full height of the storm that bends the column most.",
    ),
    "Moment down the column": (
        plots.column_moments,
        "The largest in any storm, and the year's root mean square.",
    ),
    "Moorings": (
        plots.moorings,
        "The up-wave leg, and the force of all three against an offset along it.",
    ),
    "Scatter diagram": (plots.scatter_diagram, "How often each sea state occurs."),
    "Power matrix": (
        plots.power_matrix,
        "Electrical power after calibration and the power rating.",
    ),
    "From the wave to the wire": (
        plots.power_flow,
        "What each stage takes of the year's mean power.",
    ),
    "Power decomposition": (
        plots.decomposition,
        "The product of these six factors is the power matrix.",
    ),
    "Binding limits": (plots.binding_limits, "What holds the power back in each sea state."),
    "Hydrodynamic coefficients": (
        plots.coefficients,
        "Heave terms at the frequencies that the model uses.",
    ),
    "Γ plane": (
        plots.gamma_plane,
        "The controller's choices in one sea state. Power falls with the distance from the cross.",
    ),
    "Plate moments": (
        plots.plate_moments,
        "Bending of the damping plate under the peak load, along a brace or a girder.",
    ),
    "Cost breakdown": (plots.costs, "The parts add up to the LCOE."),
    "Optimiser history": (plots.history, "A point for each iteration."),
}
_OF_EACH_SITE = "Scatter diagram", "Power matrix", "Storm loads", "Moorings"
_MOST_SITES = 12  # that get plots of their own, which keeps the page under 8 MB


def _wanted_plots(result: Result) -> list[tuple[str, str, Result]]:
    """List the plots to try: each one's heading, its title in `_FIGURES`, and its result."""
    titles = list(_FIGURES)
    if result.case.waves.model == "spectral":
        titles.remove("Γ plane")  # it shows a regular wave, which this result's model lacks
    wanted = [(title, title, result) for title in titles]
    for name, site in list(result.sites.items())[:_MOST_SITES]:
        site_titles = list(_OF_EACH_SITE)
        if name == result.case.shallowest:
            site_titles.append("Framing")
        wanted += [(f"{name}: {title.lower()}", title, site) for title in site_titles]
    return wanted


def _figures(result: Result) -> tuple[list[tuple], list[str]]:
    """Draw every plot that applies to a result.

    Returns:
        The heading, caption and picture of each plot; and a line for each plot that is left out
        because the result lacks its numbers.
    """
    figures = []
    omissions = []
    for heading, title, source in _wanted_plots(result):
        plot, caption = _FIGURES[title]
        try:
            figures.append((heading, caption, picture(plot(source))))
        except LeftOut as reason:
            omissions.append(f"{heading}. {reason}")
        except NotDrawn:
            continue
    return figures, omissions


def _subtitle(result: Result) -> str:
    sites = result.by_site.values()

    def between(values: list[float], units: str) -> str:
        return " to ".join(dict.fromkeys(quantity(x, units) for x in (min(values), max(values))))

    power = between([site.site["wave_power"] for site in sites], "W/m")
    return (
        f"An early design of {report_of(result).description}, in "
        f"{between([site.case.site.depth for site in sites], 'm')} of water with waves of {power}."
    )


def _page(result: Result, uncertainty: "Uncertainty | None") -> str:
    figures, omissions = _figures(result)
    tables = details.tables(result)
    if uncertainty:
        tables = {"Uncertainty": spread.figures(uncertainty)} | tables
        drawn = picture(plots.uncertainty(uncertainty))
        figures.append(("Spread of the results", spread.SENSE, drawn))
    return page(
        "report.html",
        result=result,
        place=", ".join(result.sites) or result.site["name"],
        subtitle=_subtitle(result),
        drawing=picture(plots.dimensions(result), 160),
        figures=key_figures(result),
        spread=spread.beside_figures(uncertainty) if uncertainty else {},
        costs=brief.cost_shares(result),
        holds=brief.holds(result),
        not_checked=brief.not_checked(result),
        cost_warnings=brief.cost_warnings(result),
        limits=brief.limits(result),
        caveat=brief.CAVEAT,
        setting=summary.outcome(result)
        + summary.setting(result)
        + summary.exceeded_motions(result),
        unchecked=summary.unchecked(result),
        section=picture(plots.utilisation(result)),
        checks=checks(result),
        colour=colour,
        tables=tables,
        plots=figures,
        omissions=omissions,
        case=to_toml(result.case),
        scene=scene.scene(result),
        library=scene.library(),
    )


def write_report(
    result: Result, folder: str | Path, *, uncertainty: "Uncertainty | None" = None
) -> None:
    """Write report.html, sea_states.csv and, for nonlinear storms, storms.csv with its units.

    Args:
        result: What to show. Only a result of an earlier release is solved again for its plots.
        folder: Where to write. The tables are in SI units.
        uncertainty: What `uncertainty` returned for this design, to show its P50 and P90.

    Raises:
        InputError: The folder cannot be written, the study is of another design, or a result
            of an earlier release names a file that is gone.
    """
    if uncertainty and not is_same_design(result, uncertainty.result):
        raise InputError(
            "The uncertainty study is of another case than this result. Report it with its own "
            "result, which is its `.result`, or run `uncertainty` on this one."
        )
    with Output(folder, RESULT_JOB, result.case, of_design=True, only=REPORT_FILES) as stage:
        write_report_files(result, stage, uncertainty)


def write_report_files(
    result: Result, folder: Path, uncertainty: "Uncertainty | None" = None
) -> None:
    """Write the files of `write_report` into the hidden folder of an `Output`."""
    tables: dict[str, list[dict[str, Any]]] = {"sea_states.csv": [], "storms.csv": []}
    for name, site in result.by_site.items():
        label = {"site": name} if name else {}
        with suppress(NotDrawn):
            table = table_of(site, "sea_states")
            tables["sea_states.csv"] += [
                label | dict(zip(table, row, strict=True))
                for row in zip(*table.values(), strict=True)
            ]
        tables["storms.csv"] += [label | row for row in site.storms]
    tables["storms_units.csv"] = [
        {"column": name, "unit": unit, "meaning": meaning}
        for name, (unit, meaning) in details.STORM_COLUMNS.items()
        if any(name in row for row in tables["storms.csv"])
    ]
    write_text(folder / "report.html", _page(result, uncertainty))
    for file, rows in tables.items():
        if rows:
            write_rows(folder / file, list({name: None for row in rows for name in row}), rows)
