"""Plots of a design: its shape, margins, structure, costs and optimisation."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ..analysis.result import BINDING, TOLERANCE, Result
from ..case.built import built_values, hull_form
from ..economics.variables import LCOE_PARTS
from ..geometry.framing import bottom_outline
from .canvas import BLUE, GREY, ORANGE, RED, NotDrawn, canvas, left_out, result_label
from .drawing import DeviceDrawing, drawing_of, drawn_site, drawn_values


def draw(axes: Axes, drawing: DeviceDrawing, values: Mapping[str, Any]) -> tuple[float, float]:
    """Draw a section through the device's axis, in the water.

    Args:
        axes: Where to draw.
        drawing: Draws the parts besides the float and the column.
        values: The inputs and the dimensions, as from `built_values`.

    Returns:
        The device's half width and the height of its top, m.
    """
    hull = hull_form(values)
    axes.axhspan(-values["depth"], 0, color="#dcecf5", linewidth=0)
    axes.axhline(-values["depth"], color="#8a6d3b", linewidth=3)

    wall = hull.column_diameter / 2
    keel = -hull.spar_draft
    top = keel + hull.column_height
    axes.fill([-wall, wall, wall, -wall], [keel, keel, top, top], fc=GREY, ec="k", lw=0.8)
    ring_spacing = values["ring_spacing"]
    if ring_spacing:
        rings = np.arange(keel + ring_spacing, top, ring_spacing)
        axes.hlines(rings, -wall, wall, color="k", lw=0.25)

    bottom_radii, drafts = bottom_outline(hull)
    rim = hull.float_outer_diameter / 2
    radii = np.array([*bottom_radii, rim, bottom_radii[0]])
    heights = [*-drafts, hull.freeboard, hull.freeboard]
    for side in (-1, 1):
        axes.fill(side * radii, heights, fc=ORANGE, ec="k", lw=0.8)

    drawing.side_view(axes, values)
    axes.set(aspect="equal", xlabel="Radius (m)")
    return max(rim, hull.keel_diameter / 2), max(top, hull.freeboard)


def device(result: Result) -> Figure:
    """Draw the device to scale. An optimum is drawn beside its start."""
    views = {"Design": drawn_values(result)}
    if result.optimization:
        keys = result.case.variables()
        start = {
            str(keys[name].variable): value for name, value in result.optimization["start"].items()
        }
        # A result holds no dimensions of its start, so those follow from the keys.
        start_values = built_values(drawn_site(result).case, changes=start)
        views = {"Start": start_values, "Result": views["Design"]}
    figure, axes = canvas(
        1 + 4 * len(views), 4.8, 1, len(views), sharex=True, sharey=True, squeeze=False
    )
    sizes = []
    for panel, (title, values) in zip(axes[0], views.items(), strict=True):
        half_width, top = draw(panel, drawing_of(result), values)
        sizes.append((half_width, top, values["spar_draft"]))
        panel.set_title(title)
    half_width, top, draft = np.max(sizes, axis=0)
    axes[0, 0].set(
        xlim=(-1.2 * half_width, 1.2 * half_width),
        ylim=(-1.12 * draft - 2, top + 3),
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
    """Draw the damping plate's radial moment under the peak load, along a brace or a girder."""
    draw_moments = drawing_of(result).plate_moments
    if draw_moments is None:
        raise NotDrawn("This device has no plate.")
    figure = draw_moments(result)
    if "structures" in result.disciplines:
        figure.suptitle("By the built-in formulas, not by your own structures", fontsize="medium")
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
