"""Plots over sea states and frequencies."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from ..analysis.result import Result
from ..analysis.tables import Table
from ..case import DESIGN_VARIABLES, Case
from ..case.reading import from_dict
from ..readers.waves import Climate, load_seas
from .canvas import (
    BLUE,
    GREY,
    ORANGE,
    canvas,
    left_out,
    one_site,
    solved_tables,
    stock_case,
    table_of,
)

_ALLOWED_COLOUR = "#d9f0d3"
_LOSSES = {
    "Bearings and seals": "friction_loss",
    "Clipping": "clipping_loss",
    "Dumped above the peak rating": "dump_loss",
    "Generator and converter": "drive_loss",
    "Other efficiency and calibration": "efficiency_loss",
    "Above the mean rating": "rating_loss",
    "Parked": "parking_loss",
}


def _edges(centres: np.ndarray, width: float) -> np.ndarray:
    gaps = np.diff(centres) if centres.size > 1 else np.array([width])
    return np.concatenate(
        [
            centres[:1] - gaps[0] / 2,
            centres[:-1] + gaps[: centres.size - 1] / 2,
            centres[-1:] + gaps[-1] / 2,
        ]
    )


def _matrix(
    axes: Axes, climate: Climate, values: np.ndarray, label: str | None, **style: Any
) -> None:
    """A value for each sea state: cells for a grid, and dots for a list."""
    if climate.kind in ("list", "storm contour"):
        drawn: Any = axes.scatter(climate.te, climate.hs, c=values, edgecolors=GREY, **style)
    else:
        heights, periods, cells = climate.grid(values)
        drawn = axes.pcolormesh(_edges(periods, 1), _edges(heights, 0.5), cells, **style)
    axes.set(xlabel="Te (s)", ylabel="Hs (m)")
    if label:
        axes.figure.colorbar(drawn, label=label)


def _climate(result: Result) -> Climate:
    """Return a result's wave climate. Only a result without tables needs its wave file for this."""
    if result.tables is None:
        return load_seas(one_site(result)).climate
    states = result.tables["sea_states"]
    bins = result.tables["bins"]
    return Climate(
        name=result.site["name"],
        kind=result.site.get("kind", "list"),
        hs=states["hs"],
        te=states["te"],
        probability=states["probability"],
        hs_bin=bins["hs"],
        te_bin=bins["te"],
        rows_used=0,
        rows_dropped=0,
        notes=(),
    )


def _states(result: Result, *columns: str) -> tuple[Climate, Table]:
    """Return a result's climate and its table of sea states, which must have some `columns`."""
    table = table_of(result, "sea_states")
    if not table.keys() >= set(columns):
        raise left_out(result, "dynamics", "power_take_off")
    return _climate(result), table


def scatter_diagram(source: Result | Climate) -> Figure:
    """How often each sea state occurs."""
    climate = source if isinstance(source, Climate) else _climate(source)
    figure, axes = canvas(6.5, 4)
    _matrix(axes, climate, 100 * climate.probability, "Share of the time (%)")
    return figure


def storm_contour(climate: Climate, contour: Any) -> Figure:
    """The environmental contour over the records that it was fitted to."""
    (figure, axes), record = canvas(7, 5), climate.record
    if record:
        axes.plot(record.te, record.hs, ".", ms=1.5, color=GREY, label="Records", rasterized=True)
    axes.plot(*contour.outline.T[::-1], color=BLUE, label="Contour")
    axes.plot(*contour.storms.T[::-1], "o", color=BLUE, ms=4, label="Storms")
    axes.axhline(contour.threshold_height, color=ORANGE, ls="--", label="Peaks over a threshold")
    axes.set(xlabel="Te (s)", ylabel="Hs (m)", ylim=0, xlim=(0, 1.15 * contour.storms[:, 1].max()))
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    return figure


def power_matrix(result: Result) -> Figure:
    """Delivered power in each sea state, and what each adds to the average."""
    climate, table = _states(result, "power")
    figure, axes = canvas(10, 3.8, 1, 2)
    _matrix(axes[0], climate, table["power"] / 1e3, "Power (kW)")
    _matrix(
        axes[1],
        climate,
        climate.probability * table["power"] / 1e3,
        "Part of the average power (kW)",
    )
    return figure


def power_flow(result: Result) -> Figure:
    """Where the power goes from the wave to the wire, as means over the year."""
    stages = ("excitation", "radiated", "drag", "mechanical", "electrical")
    columns = ["power", *(f"{stage}_power" for stage in stages), *_LOSSES.values()]
    climate, table = _states(result, *columns)
    if not all(np.isfinite(table[name]).all() for name in columns):
        raise left_out(result)
    taken = {
        "Radiated again": table["radiated_power"],
        "Drag": table["drag_power"],
        "Shaft and winding": table["mechanical_power"] - table["electrical_power"],
        **{label: table[name] for label, name in _LOSSES.items()},
    }
    start, end = (climate.probability @ table[name] / 1e3 for name in ("excitation_power", "power"))
    means = {name: climate.probability @ column / 1e3 for name, column in taken.items()}
    steps = {name: mean for name, mean in means.items() if abs(mean) > 1e-4 * start}
    sizes, left = [start, *steps.values(), end], [0, *(start - np.cumsum([*steps.values()])), 0]
    figure, axes = canvas(8, 1 + 0.33 * len(sizes))
    names, colours = ["From the waves", *steps, "Delivered"], [BLUE, *[ORANGE] * len(steps), BLUE]
    axes.bar_label(
        axes.barh(names, sizes, left=left, color=colours),
        [f"{size:.1f}" for size in sizes],
        padding=3,
    )
    axes.set(xlabel="Mean power (kW)", xlim=(0, 1.12 * max(np.add(left, sizes))))
    axes.invert_yaxis()
    return figure


def decomposition(result: Result) -> Figure:
    """The six factors whose product is the power matrix."""
    from ..analysis.states import FACTORS

    climate, table = _states(result, *FACTORS)
    figure, axes = canvas(12, 6, 2, 3)
    for each, name, unit in zip(axes.flat, FACTORS, ["kW/m", "m", *"----"], strict=True):
        values = table[name] / (1e3 if unit == "kW/m" else 1)
        label = f"{name.replace('_', ' ').capitalize()} ({unit})"
        _matrix(each, climate, values, label, vmin=0, vmax=max(values.max(), 1))
    return figure


def binding_limits(result: Result) -> Figure:
    """Which limits hold the power back in each sea state."""
    climate, table = _states(result, "binding")
    names, index = np.unique(table["binding"], return_inverse=True)
    palette = iter([*colormaps["tab10"](range(10)), *colormaps["tab20b"](np.arange(600) % 20)])
    colours = ["#e8e8e8" if name == "none" else next(palette) for name in names]
    figure, axes = canvas(9.5, 4.2)
    _matrix(
        axes, climate, index, None, cmap=ListedColormap(colours), vmin=-0.5, vmax=len(names) - 0.5
    )
    patches = [
        Patch(color=c, label=name.replace("_", " ")) for name, c in zip(names, colours, strict=True)
    ]
    figure.legend(handles=patches, loc="outside right upper", frameon=False, fontsize="small")
    return figure


def coefficients(result: Result) -> Figure:
    """Added mass, damping and excitation at the model's frequencies."""
    table = table_of(result, "coefficients")
    colours = {"float": BLUE, "coupling": GREY, "spar": ORANGE}
    pairs = {"float": "ff", "coupling": "fs", "spar": "ss"}
    panels = {
        "Added mass (1000 t)": {name: table[f"A_{pair}"] for name, pair in pairs.items()},
        "Radiation damping (MN s/m)": {name: table[f"B_{pair}"] for name, pair in pairs.items()},
        "Excitation (MN/m)": {
            "float": np.hypot(table["X_f_re"], table["X_f_im"]),
            "spar": np.hypot(table["X_s_re"], table["X_s_im"]),
        },
    }
    figure, axes = canvas(11, 3.4, 1, 3)
    for panel, (label, curves) in zip(axes, panels.items(), strict=True):
        for name, values in curves.items():
            if values.any():  # a device of one body has no coupling and no spar
                panel.plot(table["omega"], values / 1e6, ".-", color=colours[name], label=name)
        panel.set(xlabel="Frequency (rad/s)", ylabel=label)
    axes[0].legend()
    return figure


def _in_regular_waves(case: Case) -> Case:
    """Return the same device and site, in the simplest model that has regular waves."""
    data = case.model_dump(exclude_unset=True)
    data["design"] = case.design.model_dump(include=set(DESIGN_VARIABLES))
    data["optimize"] = {}
    changes = {
        "waves.model": "regular",
        "structure.model": "paper",
        "mooring.model": "fixed",
        "storm.model": "linear",
        "calibration.power": case.calibration.power,
    }
    return from_dict(data, changes)


def _curves(table: Table) -> dict[str, list[np.ndarray]]:
    """Split the table of the Γ plane into each curve's lines of (real, imaginary) points."""
    points = np.column_stack([table["real"], table["imaginary"]])
    curves: dict[str, list[np.ndarray]] = {}
    for piece in np.unique(table["piece"]):
        rows = table["piece"] == piece
        curves.setdefault(str(table["curve"][rows][0]), []).append(points[rows])
    return curves


def gamma_plane(result: Result, state: int | None = None) -> Figure:
    """The controller's limits in one regular wave; by default the one that gives most energy.

    Gamma is the generator's force over the best force without limits, less one. The power is
    1 - abs(Gamma)^2 of that controller's. The case of a result in irregular seas is solved again,
    in regular waves.
    """
    if result.case.waves.model == "spectral":
        regular_case = _in_regular_waves(stock_case(result))
        result = replace(result, case=regular_case, tables=solved_tables(regular_case))
    climate, states = _states(result, "power")
    best_state = int(np.argmax(climate.probability * states["power"]))
    if state is None or state == best_state:
        state = best_state
        curves = _curves(table_of(result, "gamma_plane"))
    else:
        curves = _curves(table_of(result, "gamma_plane", state=state))

    figure, axes = canvas(7.2, 5)
    outlines = [Path(line) for line in curves.pop("allowed", [])]
    if outlines:
        axes.add_patch(PathPatch(Path.make_compound_path(*outlines), fc=_ALLOWED_COLOUR, lw=0))
    handles: list[Any] = [Patch(color=_ALLOWED_COLOUR, label="allowed")]
    choices = curves.pop("controller", [])
    for number, (name, lines) in enumerate(curves.items()):
        colour = "k" if name == "no power" else f"C{number}"
        drawn = [axes.plot(*line.T, color=colour, label=name)[0] for line in lines]
        handles.append(drawn[0])
    handles += axes.plot(0, 0, "k+", markersize=10, label="most power")
    for point in choices:
        handles += axes.plot(*point.T, "k*", markersize=12, label="controller")
    axes.update_datalim([(-1.15, -1.15), (1.15, 1.15)])
    axes.margins(0)
    title = f"Regular wave of Hs {climate.hs[state]:.3g} m, Te {climate.te[state]:.3g} s"
    axes.set(aspect="equal", xlabel="Re Γ (-)", ylabel="Im Γ (-)", title=title)
    figure.legend(handles=handles, loc="outside right upper", frameon=False)
    return figure
