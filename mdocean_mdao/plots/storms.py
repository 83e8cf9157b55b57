"""Plots of the nonlinear storms and of the moorings."""

import numpy as np
from matplotlib.figure import Figure

from ..analysis.result import Result
from .canvas import BLUE, GREY, ORANGE, RED, NotDrawn, canvas, left_out, one_site, table_of
from .drawing import drawing_of

NEEDS_LEGS = 'This plot needs three legs, and mooring.model = "sized".'


def require_nonlinear_storms(result: Result) -> None:
    """Raise `NotDrawn` unless the result is of one site, with storms in the time domain."""
    if one_site(result).storm.model != "nonlinear":
        raise NotDrawn('This plot needs storm.model = "nonlinear".')


def _require_peaks(result: Result) -> None:
    """Raise `NotDrawn` unless the result has the rows that the built-in nonlinear storms give."""
    require_nonlinear_storms(result)
    if not result.storms:
        raise left_out(result, "storms")


def storm_loads(result: Result) -> Figure:
    """The storms, and the peaks in each."""
    _require_peaks(result)
    panels = {
        "Hs (m)": ("hs", 1),
        "Heave load (MN)": ("heave_load", 1e6),
        "Largest moment (MN m)": ("moment", 1e6),
        "Rise of the water on the float (m)": ("rise", 1),
        "Pitch (degrees)": ("pitch", np.pi / 180),
        "Dip of the keel's rim (m)": ("dip", 1),
    }
    figure, axes = canvas(11, 5.6, 2, 3)
    periods = [row["period"] for row in result.storms]
    for each, (label, (name, unit)) in zip(axes.flat, panels.items(), strict=True):
        each.plot(periods, [row[name] / unit for row in result.storms], ".-", color=BLUE)
        each.set(xlabel="Period (s)", ylabel=label)
    limits = [(axes[1, 1], np.degrees(result.case.storm.max_pitch))]
    if "spar_draft" in result.results:  # a user's geometry need not give it
        under_keel = result.case.site.depth - result.results["spar_draft"]
        limits.append((axes[1, 2], under_keel - result.case.storm.min_clearance))
    for panel, limit in limits:
        if limit < 2 * panel.get_ylim()[1]:
            panel.axhline(limit, color=RED, ls="--", label="limit")
            panel.legend(loc="lower center")
    for each in axes.flat:
        each.set_ylim(0, None)
    return figure


def storm_history(result: Result, storm: int | None = None) -> Figure:
    """Motions and loads in one storm; by default the one with the largest moment."""
    _require_peaks(result)
    worst = int(np.argmax([row["moment"] for row in result.storms]))
    if storm is None or storm == worst:
        row = result.storms[worst]
        history = table_of(result, "storm_history")
    else:
        row = result.storms[storm]
        history = table_of(result, "storm_history", storm=storm)
    time = history["time"]
    figure, axes = canvas(11, 5.6, 2, 2)
    axes[0, 0].plot(time, history["elevation"], color=GREY, label="wave")
    axes[0, 0].plot(time, history["surge"], color=ORANGE, label="surge")
    axes[0, 0].plot(time, history["heave"], color=BLUE, label="heave")
    axes[0, 1].plot(time, np.degrees(history["pitch"]), color=BLUE)
    axes[1, 0].plot(time, history["heave_load"] / 1e6, color=BLUE)
    axes[1, 1].plot(time, history["float_moment"] / 1e6, color=BLUE, label="at the float")
    axes[1, 1].plot(time, history["keel_moment"] / 1e6, color=ORANGE, label="at the keel")
    labels = "Motion (m)", "Pitch (degrees)", "Heave load (MN)", "Moment (MN m)"
    for each, label in zip(axes.flat, labels, strict=True):
        each.set(xlabel="Time (s)", ylabel=label)
    for each in axes.diagonal():
        each.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
    figure.suptitle(f"Hs {row['hs']:.3g} m at {row['period']:.3g} s")
    return figure


def column_moments(result: Result) -> Figure:
    """The bending moment at each cut."""
    require_nonlinear_storms(result)
    table = table_of(result, "column_moments")
    heights = table.pop("height")
    largest = table.pop("largest")
    ordinary_seas = table.pop("ordinary_seas", None)
    figure, axes = canvas(6.5, 4.4)
    for number, moments in enumerate(table.values()):  # the other columns are the storms
        axes.plot(moments / 1e6, heights, color=GREY, lw=0.5, label="" if number else "each storm")
    axes.plot(largest / 1e6, heights, "o-", color=BLUE, label="largest")
    if ordinary_seas is not None:
        axes.plot(ordinary_seas / 1e6, heights, "o-", color=ORANGE, label="ordinary seas")
    axes.set(xlabel="Bending moment (MN m)", ylabel="Height above still water (m)", xlim=(0, None))
    axes.legend(loc="lower right")
    return figure


def moorings(result: Result) -> Figure:
    """Draw the up-wave leg at rest and in the worst storm, and the restoring force by offset."""
    draw_moorings = drawing_of(result).moorings
    if draw_moorings is None:
        raise NotDrawn(NEEDS_LEGS)
    return draw_moorings(result)
