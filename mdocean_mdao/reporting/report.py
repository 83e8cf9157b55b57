"""One HTML page that shows a result, and needs nothing else."""

import base64
from contextlib import suppress
from io import BytesIO
from pathlib import Path

from jinja2 import Environment, PackageLoader

from .. import plots
from ..analysis.result import Result
from ..analysis.states import sea_states
from ..case.writing import to_toml
from ..files import write_csv, write_text
from ..plots.canvas import NotDrawn, stock_case
from . import summary

_FIGURES = {
    "Device": (plots.device, "A section through the axis, to scale."),
    "Constraint margins": (
        plots.margins,
        "Most are the logarithm of what is available over what is needed.",
    ),
    "Scatter diagram": (plots.scatter_diagram, "How often each sea state occurs."),
    "Power matrix": (
        plots.power_matrix,
        "Electrical power after calibration and the power rating.",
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
        "Bending of the damping plate under the peak load, along a brace.",
    ),
    "Cost breakdown": (plots.costs, "The parts add up to the LCOE."),
    "Optimiser history": (plots.history, "A point for each iteration."),
}
_PAGES = Environment(loader=PackageLoader(__package__), autoescape=True)


def write_report(result: Result, folder: str | Path) -> None:
    """Write report.html and sea_states.csv."""
    (table := Path(folder) / "sea_states.csv").unlink(missing_ok=True)
    with suppress(NotDrawn):
        write_csv(table, sea_states(stock_case(result)))
    figures = []
    for title, (plot, caption) in _FIGURES.items():
        with suppress(NotDrawn):
            plot(result).savefig(picture := BytesIO(), format="png", dpi=100)
            figures.append((title, caption, base64.b64encode(picture.getvalue()).decode()))
    page = _PAGES.get_template("report.html").render(
        result=result,
        summary=summary,
        design=summary.design_table(result),
        figures=figures,
        case=to_toml(result.case),
    )
    write_text(Path(folder) / "report.html", page)
