"""The moorings as an input file of MoorDyn 2. Each device gives its own lines. SI units."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..analysis.result import Result
from ..files import write_text
from .device import exports_of

NAME = "moorings.dat"
ON_BODY = "Mooring/lines.txt"  # the same moorings on a body, as WEC-Sim wants them
CRITICAL_DAMPING = -1  # MoorDyn reads a negative damping as a ratio to the critical damping


class Flow(NamedTuple):
    """A line's coefficients of drag and of added mass, across the line and along it."""

    drag: float
    added_mass: float
    axial_drag: float
    axial_added_mass: float


class LineType(NamedTuple):
    """What a line is made of.

    Attributes:
        name: The name by which a `Line` refers to it.
        mass: The mass per length, kg/m.
        density: The material's density, which sets the diameter that displaces water, kg/m^3.
        stiffness: The axial stiffness EA in N, or one of MoorDyn's viscoelastic forms.
        flow: The coefficients of drag and added mass.
        damping: The axial damping BA in N s, in the same form as the stiffness.
    """

    name: str
    mass: float
    density: float
    stiffness: float | str
    flow: Flow
    damping: float | str = CRITICAL_DAMPING


class Point(NamedTuple):
    """An end of a line, which is "Fixed", "Free" or "Coupled" to the device, at (x, y, z) in m."""

    attachment: str
    position: Sequence[float]


class Line(NamedTuple):
    """A line between two points, which are numbered from 1. Its unstretched length is in m."""

    line_type: str
    start: int
    end: int
    length: float | str  # text keeps more digits than the file's usual seven
    segments: int


class Moorings(NamedTuple):
    """All that holds a device in place."""

    line_types: list[LineType]
    points: list[Point]
    lines: list[Line]


def _section(title: str, names: str, units: str, rows: list[tuple]) -> list[str]:
    """Lay out one section of the file. The columns' names and units are separated by spaces."""
    table = []
    if names:
        table.append(names.split())
        table.append([f"({unit})" for unit in units.split()])
    for row in rows:
        table.append([f"{cell:.7g}" if isinstance(cell, float) else str(cell) for cell in row])
    lines = [" ".join(f"{cell:<12}" for cell in cells).rstrip() for cells in table]
    return [f" {title} ".center(80, "-"), *lines]


def _line_types(line_types: list[LineType]) -> list[str]:
    rows = []
    for kind in line_types:
        diameter = math.sqrt(4 / math.pi * kind.mass / kind.density)
        bending_stiffness = 0
        properties = diameter, kind.mass, kind.stiffness, kind.damping, bending_stiffness
        rows.append((kind.name, *properties, *kind.flow))
    return _section(
        "LINE TYPES",
        names="TypeName Diam Mass/m EA BA/-zeta EI Cd Ca CdAx CaAx",
        units="name m kg/m N N-s/- N-m^2 - - - -",
        rows=rows,
    )


def _coupled_body() -> list[str]:
    """Declare one massless body at the origin, which the calling program moves."""
    return _section(
        "BODIES",
        names="ID Attachment X0 Y0 Z0 r0 p0 y0 Mass CG* I* Volume CdA* Ca*",
        units="# - m m m deg deg deg kg m kg-m^2 m^3 m^2 -",
        rows=[(1, "Coupled", *[0] * 12)],
    )


def _points(points: list[Point], on_body: bool) -> list[str]:
    rows = []
    for number, point in enumerate(points, 1):
        attachment = "Body1" if on_body and point.attachment == "Coupled" else point.attachment
        rows.append((number, attachment, *point.position, 0, 0, 0, 0))
    return _section(
        "POINTS",
        names="ID Attachment X Y Z Mass Volume CdA Ca",
        units="# - m m m kg m^3 m^2 -",
        rows=rows,
    )


def _lines(lines: list[Line]) -> list[str]:
    return _section(
        "LINES",
        names="ID LineType AttachA AttachB UnstrLen NumSegs Outputs",
        units="# name # # m - -",
        rows=[(number, *line, "-") for number, line in enumerate(lines, 1)],
    )


def write(result: Result, folder: Path, title: str, name: str = NAME) -> Path:
    """Write the file of a device's moorings, and return its path.

    Args:
        result: A result of one site, with sized moorings.
        folder: Where to write.
        title: The site's name, on one line and without dashes.
        name: `NAME`; or `ON_BODY`, in which the lines hold a body and not coupled points.
    """
    site = result.case.site
    moorings = exports_of(result.case).moorings(result)
    on_body = name == ON_BODY
    options = [
        (0.0005, "dtM"),
        (site.depth, "WtrDpth"),
        (site.water_density, "rho"),
        (site.gravity, "g"),
    ]
    text = [" MoorDyn input file ".center(80, "-"), f"Moorings for {title}"]
    text += _line_types(moorings.line_types)
    if on_body:
        text += _coupled_body()
    text += _points(moorings.points, on_body)
    text += _lines(moorings.lines)
    text += _section("OPTIONS", names="", units="", rows=options)
    text.append("-" * 80)
    write_text(folder / name, "\n".join(text) + "\n")
    return folder / name
