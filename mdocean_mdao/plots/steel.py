"""Plots of a device that is framed by rule."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from ..analysis.result import Result
from ..case.dimensions import dimensions
from ..core.signature import call
from ..geometry.framing import (
    BULKHEADS,
    FLANGE_WIDTH,
    GIRDER_TIP,
    GIRDERS,
    Framing,
    Panel,
    bottom_outline,
)
from ..structures.rules.plate import Loading
from .canvas import BLUE, GREY, ORANGE, NotDrawn, canvas, one_site, table_of


def _framing(result: Result) -> Framing:
    if result.case.structure.model != "rules":
        raise NotDrawn('This plot needs steel by rule. Set model = "full".')
    return call(Framing, one_site(result).inputs())


def _stiffeners(axes: Axes, panel: Panel, radii: np.ndarray, level: Any, way: int) -> None:
    """The sections of those that run round a face, which stand up or hang down from it."""
    for radius in radii:
        height = panel.height_for(2 * np.pi * radius / GIRDERS)
        foot, flange = level(radius), FLANGE_WIDTH * height / 2
        x, z = [0, 0, -flange, flange], [0, *[way * height] * 3]
        axes.plot(radius + np.array(x), foot + np.array(z), color=BLUE, lw=0.8)


def _float_section(axes: Axes, f: Framing) -> None:
    (radii, drafts), o = bottom_outline(f.outline), f.outline
    deck = dimensions(o).float_height - o.float_draft

    def bottom(radius: float) -> float:
        return float(-np.interp(radius, radii, drafts))

    axes.fill([*radii, radii[-1], radii[0]], [*-drafts, deck, deck], fc="#f3f3f3", ec="k", lw=1.2)
    _stiffeners(axes, f.float_panel, f.float_stiffeners(), bottom, 1)
    _stiffeners(axes, f.float_panel, f.float_stiffeners(), lambda _: deck, -1)
    for radius in f.float_stiffeners():
        axes.plot([radius] * 2, [bottom(radius), deck], ":", color=GREY, lw=0.6)
    axes.axhline(0, color=BLUE, lw=0.5, ls="--")
    millimetres = f"{1e3 * f.float_plate_thickness:.1f} mm plating, {BULKHEADS} stiffened bulkheads"
    axes.set(ylim=(-o.float_draft - 1, deck + 1), title=f"Float: {millimetres}")


def _plate_views(section: Axes, plan: Axes, f: Framing) -> None:
    d = dimensions(f.outline)
    column, plate, keel = f.outline.spar_diameter / 2, d.plate_diameter / 2, -d.spar_draft
    heights = keel + f.girder_height * np.array([0, 0, GIRDER_TIP, 1, 1])
    section.fill(
        [0, plate, plate, column, 0], heights, fc="#dfe3ea", ec=GREY, lw=2, label="girders"
    )
    _stiffeners(section, f.plate_panel, f.plate_stiffeners(), lambda _: keel, 1)
    section.plot([], [], color=BLUE, label="stiffeners")
    section.set_ylim(keel - 0.5, keel + f.girder_height + 4)
    for angle in np.linspace(0, 2 * np.pi, GIRDERS, endpoint=False):
        plan.plot([0, plate * np.cos(angle)], [0, plate * np.sin(angle)], color=GREY, lw=3)
    for radius in f.plate_stiffeners():
        plan.add_patch(Circle((0, 0), radius, fill=False, ec=BLUE, lw=0.6))
    for radius in (column, plate):
        plan.add_patch(Circle((0, 0), radius, fill=False, ec="k", lw=1.2, zorder=3))
    skin = f"Plate: {1e3 * f.damping_plate_thickness:.1f} mm skin"
    plan.set(aspect="equal", xlabel="x (m)", ylabel="y (m)", title=skin)


def framing(result: Result) -> Figure:
    """Half sections through the float and through the keel, and any plate from above."""
    f = _framing(result)
    o, d = f.outline, dimensions(f.outline)
    column, keel, top = o.spar_diameter / 2, -d.spar_draft, o.spar_height - d.spar_draft
    figure, _ = canvas(11.5, 7.5 if f.girder_height else 6)
    figure.clear()
    panels: Any = [["float", "plan"], ["keel", "plan"]] if f.girder_height else [["float", "keel"]]
    axes = figure.subplot_mosaic(panels, width_ratios=[5, 4])
    for each in (axes["float"], axes["keel"]):
        each.plot([0, column, column, 0], [keel, keel, top, top], "k", lw=1.2)
        levels = np.arange(keel + f.ring_spacing, top, f.ring_spacing)
        each.hlines(levels, column - f.ring_height, column, color=ORANGE, lw=2, label="rings")
        width = max(o.float_diameter, d.plate_diameter) / 2 + 0.5
        each.set(aspect="equal", xlabel="Radius (m)", ylabel="Height (m)", xlim=(0, width))
    _float_section(axes["float"], f)
    if f.girder_height:
        _plate_views(axes["keel"], axes["plan"], f)
    axes["keel"].legend(loc="upper right", frameon=False)
    wall = f"{1e3 * f.spar_wall_thickness:.1f} to {1e3 * f.spar_keel_thickness:.1f} mm"
    axes["keel"].set_title(f"Keel: the wall is {wall}")
    return figure


def girder_moments(result: Result) -> Figure:
    """A girder's bending moment, in the storm that gives it the most."""
    f = _framing(result)
    if not f.girder_height:
        raise NotDrawn("This device has no plate.")
    column, rim = f.outline.spar_diameter / 2, dimensions(f.outline).plate_diameter / 2
    storms = table_of(result, "keel_loads")
    forces = result.case.calibration.storm_force * storms["heave_load"]
    radii = np.linspace(column, rim, 50)[:, None]
    heave, pitch = (
        Loading(column, rim, *loads).girder_moment(radii) / 1e6
        for loads in ((forces, 0), (0, storms["moment"]))
    )
    worst = np.argmax(heave[0] + pitch[0])
    figure, axes = canvas(6.5, 3.8)
    axes.plot(radii, heave[:, worst], "--", color=BLUE, label="heave load")
    axes.plot(radii, pitch[:, worst], "--", color=ORANGE, label="pitch")
    axes.plot(radii, (heave + pitch)[:, worst], "k", label="total")
    axes.set(xlabel="Radius (m)", ylabel="Moment in a girder, unfactored (MN m)")
    axes.legend()
    return figure
