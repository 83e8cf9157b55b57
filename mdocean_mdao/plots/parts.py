"""The device part by part: its main dimensions, and how hard each part works."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_hex
from matplotlib.figure import Figure

from ..analysis.figures import quantity
from ..analysis.result import TOLERANCE, Result
from ..analysis.utilisation import by_part
from ..case.built import hull_form
from ..devices.interface import float_corners
from .canvas import BLUE, GREY, ORANGE, RED, canvas
from .design import draw
from .drawing import DimensionLine, Shape, drawing_of, drawn_site, drawn_values

_COLOURS = [BLUE, "#8fc1b5", "#f2d479", ORANGE]
_SCALE = LinearSegmentedColormap.from_list("used", _COLOURS).with_extremes(over=RED)
_LIMIT = Normalize(0, float(np.exp(TOLERANCE)))


def colour(utilisation: float | None) -> str:
    """Choose a part's colour: blue when idle, orange at its limit, red beyond, grey unchecked."""
    return GREY if utilisation is None else to_hex(_SCALE(_LIMIT(utilisation)))


def shapes(result: Result) -> list[Shape]:
    """List the pieces of a device. With several sites, the moorings are the shallowest site's."""
    hull = hull_form(drawn_values(result))
    wall = hull.column_diameter / 2
    keel = -hull.spar_draft
    top = keel + hull.column_height
    outside = float_corners(hull)
    hole = outside[0][0]
    deck = outside[-1][1]
    return [
        Shape(part="Column", points=[(0, keel), (wall, keel), (wall, top), (0, top)]),
        Shape(part="Float", points=[*outside, (hole, deck)]),
        *drawing_of(result).shapes(drawn_site(result)),
    ]


def utilisation(result: Result) -> Figure:
    """Draw a section, with each part coloured by the check that it comes nearest to failing."""
    utilisations = {part: check.utilisation for part, check in by_part(result).items()}
    pieces = shapes(result)
    figure, axes = canvas(6, 5)
    axes.axhline(0, color=BLUE, lw=0.6)
    for piece in pieces:
        radii, heights = np.transpose(piece.points)
        paint = colour(utilisations.get(piece.part))
        for side in (-1, 1):
            if radii.size > 2:
                axes.fill(side * radii, heights, fc=paint, ec=paint, lw=1.2)
            else:
                axes.plot(side * radii, heights, color=paint, lw=1.5)
    radii, heights = np.vstack([piece.points for piece in pieces if not piece.anchored]).T
    axes.set(
        xlim=(-1.5 * radii.max(), 1.5 * radii.max()),
        ylim=(1.15 * heights.min() - 2, heights.max() + 3),
        aspect="equal",
        xlabel="Radius (m)",
        ylabel="Height above still water (m)",
    )
    figure.colorbar(ScalarMappable(_LIMIT, _SCALE), ax=axes, extend="max", label="Utilisation (-)")
    return figure


def _draw_dimension(axes: Axes, line: DimensionLine) -> None:
    arrows = {"arrowstyle": "<|-|>", "color": "k", "lw": 0.8, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", line.start, line.end, arrowprops=arrows)
    middle = (line.start[0] + line.end[0]) / 2, (line.start[1] + line.end[1]) / 2
    is_upright = line.start[0] == line.end[0]
    axes.annotate(
        f"{line.name} {quantity(math.dist(line.start, line.end), 'm')}",
        middle,
        line.label_offset,
        textcoords="offset points",
        ha="center",
        va="center",
        rotation=90 if is_upright else 0,
        fontsize=11,
    )


def extent(result: Result) -> tuple[float, float]:
    """Return the device's width and height in m."""
    hull = hull_form(drawn_values(result))
    width = max(hull.float_outer_diameter, hull.keel_diameter)
    height = max(hull.column_height, hull.spar_draft + hull.freeboard)
    return width, height


def dimensions(result: Result, span: tuple[float, float] | None = None) -> Figure:
    """Draw the device to scale, with its main dimensions."""
    values = drawn_values(result)
    hull = hull_form(values)
    drawing = drawing_of(result)
    figure, axes = canvas(4.2, 4.6)
    half_width, top = draw(axes, drawing, values)

    width, height = span or extent(result)
    gap = 0.05 * max(width, height)
    keel = -hull.spar_draft
    rim = hull.float_outer_diameter / 2
    above = top + gap
    beside = half_width + gap
    lines = [
        DimensionLine("Float", start=(-rim, above), end=(rim, above), label_offset=(0, 9)),
        DimensionLine("Draft", start=(beside, 0), end=(beside, keel), label_offset=(10, 0)),
        DimensionLine("Height", start=(-beside, top), end=(-beside, keel), label_offset=(-10, 0)),
        *drawing.dimension_lines(hull, gap),
    ]
    for line in lines:
        _draw_dimension(axes, line)
    reach = max(width / 2 + 3 * gap, 0.42 * height)
    axes.set(xlim=(-reach, reach), ylim=(top - height - 2.8 * gap, top + 2.8 * gap))
    axes.set_axis_off()
    return figure
