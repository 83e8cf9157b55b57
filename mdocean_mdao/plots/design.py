"""Plots of a design: its shape, margins, structure, costs and optimisation."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ..analysis.result import BINDING, TOLERANCE, Result
from ..case.dimensions import Outline, dimensions_of
from ..core.signature import call
from ..economics.variables import LCOE_PARTS
from ..geometry.framing import GIRDER_TIP, bottom_outline
from .canvas import BLUE, GREY, ORANGE, RED, NotDrawn, canvas, left_out, result_label, table_of
from .steel import girder_moments


def draw(axes: Axes, values: dict) -> tuple[float, float]:
    """A section through the axis. Returns its half width and its top."""
    d, column = dimensions_of(values), values["spar_diameter"] / 2
    radii, drafts = bottom_outline(call(Outline, values))
    draft, outer, plate = values["float_draft"], values["float_diameter"] / 2, d.plate_diameter / 2
    keel, top, deck = -d.spar_draft, values["spar_height"] - d.spar_draft, d.float_height - draft
    axes.axhspan(-values["depth"], 0, color="#dcecf5", linewidth=0)
    axes.axhline(-values["depth"], color="#8a6d3b", linewidth=3)
    axes.fill([-column, column, column, -column], [keel, keel, top, top], fc=GREY, ec="k", lw=0.8)
    axes.fill(
        [-plate, plate, plate, -plate],
        np.repeat([keel, keel + d.plate_height], 2),
        fc="k",
        ec="k",
        lw=1.5,
    )
    if spacing := values["ring_spacing"]:
        axes.hlines(np.arange(keel + spacing, top, spacing), -column, column, color="k", lw=0.25)
    for side in (-1, 1):
        x, z = [*radii, outer, radii[0]], [*-drafts, deck, deck]
        axes.fill(side * np.array(x), z, fc=ORANGE, ec="k", lw=0.8)
        if depth := values["girder_height"]:
            x, z = [column, plate, plate, column], [0, 0, GIRDER_TIP * depth, depth]
            axes.fill(side * np.array(x), keel + np.array(z), fc=GREY, ec="k", lw=0.8)
        elif plate > column:
            rise = (plate - column) * np.tan(values["brace_angle"])
            axes.plot([side * plate, side * column], [keel, keel + rise], color="k", lw=1)
    if values["tether_diameter"]:
        axes.plot([0, 0], [keel, -values["depth"]], color="k", lw=1.2)
    axes.set(aspect="equal", xlabel="Radius (m)")
    return max(outer, plate), max(top, deck)


def device(result: Result) -> Figure:
    """The device to scale; for an optimum, beside its start."""
    case, keys = result.case.by_site[result.case.shallowest], result.case.variables()
    views = {"Design": case.inputs()}
    if result.optimization:
        start = {str(keys[name].variable): v for name, v in result.optimization["start"].items()}
        views = {"Start": case.inputs(start), "Result": views["Design"]}
    figure, axes = canvas(
        1 + 4 * len(views), 4.8, 1, len(views), sharex=True, sharey=True, squeeze=False
    )
    sizes = []
    for each, (title, values) in zip(axes[0], views.items(), strict=True):
        sizes.append((*draw(each, values), dimensions_of(values).spar_draft))
        each.set_title(title)
    width, top, keel = np.max(sizes, axis=0)
    axes[0, 0].set(
        xlim=(-1.2 * width, 1.2 * width),
        ylim=(-1.12 * keel - 2, top + 3),
        ylabel="Height above still water (m)",
    )
    return figure


def margins(result: Result) -> Figure:
    """Each constraint's margin, the tightest first."""
    names, values = zip(*sorted(result.constraints.items(), key=lambda item: -item[1]), strict=True)
    figure, axes = canvas(7, 1.2 + 0.21 * len(names))
    colours = [
        RED if value < -TOLERANCE else ORANGE if value < BINDING else BLUE for value in values
    ]
    labels = [name.removesuffix("_margin").replace("_", " ") for name in names]
    axes.barh(labels, values, color=colours, height=0.25)
    axes.scatter(values, labels, c=colours, zorder=3)
    axes.axvline(0, color="k", linewidth=0.8)
    axes.set(xlabel="Margin (-), met at zero or above", xlim=(min(min(values), 0) - 0.1, None))
    legend = {"violated": RED, "binding": ORANGE, "met": BLUE}
    axes.legend(
        handles=[Patch(color=c, label=name) for name, c in legend.items()], loc="upper right"
    )
    return figure


def plate_moments(result: Result) -> Figure:
    """The damping plate's radial moment under the peak load, along a brace or a girder."""
    is_framed = result.case.structure.model == "rules"
    figure = girder_moments(result) if is_framed else _braced_plate_moments(result)
    if "structures" in result.disciplines:
        figure.suptitle("By the built-in formulas, not by your own structures", fontsize="medium")
    return figure


def _braced_plate_moments(result: Result) -> Figure:
    plate = table_of(result, "plate_moments")
    pressure = plate["pressure_moment"] / 1e6
    braces = plate["brace_moment"] / 1e6
    figure, axes = canvas(6.5, 3.8)
    axes.plot(plate["radius"], pressure, "--", color=BLUE, label="water pressure")
    axes.plot(plate["radius"], braces, "--", color=ORANGE, label="braces")
    axes.plot(plate["radius"], pressure + braces, "k", label="total")
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.set(xlabel="Radius (m)", ylabel="Radial moment (MN m/m)")
    axes.legend()
    return figure


def costs(result: Result) -> Figure:
    """The parts of the LCOE."""
    r = result.results
    if not r.keys() >= LCOE_PARTS.keys():
        if result.disciplines or result.tables:
            raise left_out(result, "economics")
        # An earlier release saved this result without the parts.
        from ..analysis.evaluation import evaluate

        r = evaluate(result.case).results
    figure, axes = canvas(6.5, 2.8)
    bars = axes.barh(list(LCOE_PARTS.values()), [r[name] for name in LCOE_PARTS], color=BLUE)
    axes.bar_label(bars, fmt="%.3f", padding=3)
    year = r.get("dollar_year", result.case.economics.dollar_year)
    axes.set(xlabel=f"Part of the {result_label('lcoe', year)[0]}", xmargin=0.1)
    axes.invert_yaxis()
    return figure


def history(result: Result) -> Figure:
    """The objective and the sum of the violations at each iteration of an optimisation."""
    if not result.optimization:
        raise NotDrawn("Only the result of `optimize` has a history.")
    points = result.optimization["history"]
    objective = result.optimization.get("objective", result.case.optimize.objective)
    label, scale = result_label(
        objective, result.case.economics.dollar_year, result.units.get(objective)
    )
    iterations = np.arange(1, len(points) + 1)
    figure, (upper, lower) = canvas(6.5, 4.4, 2, sharex=True)
    upper.plot(iterations, [scale * point[objective] for point in points], ".-", color=BLUE)
    upper.set_ylabel(label)
    lower.plot(iterations, [point["violation"] for point in points], ".-", color=RED, clip_on=False)
    lower.set_yscale("symlog", linthresh=1e-6)
    lower.set(xlabel="Iteration", ylabel="Total violation (-)", ylim=(0, None))
    return figure
