"""What a type of device supplies to the plots. Lengths are in m, and heights are over the water."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..analysis.result import Result
from ..case.built import built_values
from ..case.dimensions import HullForm
from ..devices import part_of
from ..geometry.framing import Framing

Point = tuple[float, float]  # a radius and a height


class Shape(NamedTuple):
    """A piece of one of the device's parts, for the coloured section and the 3-D view.

    Attributes:
        part: The part whose utilisation colours the piece.
        points: The corners of the piece, or the two ends of a line.
        copies: How many flat copies stand round the axis; 0 for a body of revolution.
        anchored: Whether the last point stays still when the device moves.
    """

    part: str
    points: list[Point]
    copies: int = 0
    anchored: bool = False


class DimensionLine(NamedTuple):
    """A double arrow that is labelled with a name and with its own length.

    Attributes:
        name: What the line measures.
        start: One end of the arrow.
        end: The other end.
        label_offset: From the middle of the arrow to its label, in points.
    """

    name: str
    start: Point
    end: Point
    label_offset: tuple[float, float]


class DeviceDrawing(NamedTuple):
    """How a type of device is drawn. The plots themselves draw the float and the column.

    Attributes:
        side_view: Adds the device's other parts to a section through its axis, from `built_values`.
        dimension_lines: Gives the dimension lines of those parts, from the hull and the gap in m
            to leave between a part and its line.
        shapes: Gives the pieces of those parts and of the moorings, from a result of one site.
        framing: Draws the steel of a device that is framed by rule.
        plate_moments: Draws `plots.plate_moments`; None for a device with no damping plate.
        moorings: Draws `plots.moorings`; None for a device with no mooring legs.
    """

    side_view: Callable[[Axes, Mapping[str, Any]], None]
    dimension_lines: Callable[[HullForm, float], list[DimensionLine]]
    shapes: Callable[[Result], list[Shape]]
    framing: Callable[[Framing], Figure]
    plate_moments: Callable[[Result], Figure] | None = None
    moorings: Callable[[Result], Figure] | None = None


def drawing_of(result: Result) -> DeviceDrawing:
    """Load the `DRAWING` of a result's device."""
    return part_of(result.case, "drawing").DRAWING


def drawn_site(result: Result) -> Result:
    """Return the result at the site where the device is drawn, which is the shallowest."""
    return result.sites.get(result.case.shallowest, result)


def drawn_values(result: Result) -> dict[str, Any]:
    """Return the inputs and the as-built dimensions at the site where the device is drawn."""
    site = drawn_site(result)
    return built_values(site.case, site.results)
