"""The rows of `mdocean validate` for surge, pitch and storms."""

import numpy as np

from ...analysis.evaluation import evaluate
from ...case import load_case, override
from ...errors import ConvergenceError, InputError
from ...hydrodynamics import queries
from . import figures, replay
from .derivatives import slope_errors
from .rows import Rows, bound, row

NONLINEAR = {"storm.model": "nonlinear"}
PEAKS = "storm_force", "storm_moment", "storm_rise", "storm_pitch"


def _wamit() -> Rows:
    table = figures.table("surge_wamit.csv")
    found = queries.coefficients(
        load_case(None, figures.WEC_SIM_HULL), 2 * np.pi / table["omega"], True
    )
    for name, error in queries.peak_errors(found, table).items():
        tolerance = 0.03 if name.startswith("A") else 0.07
        yield bound(f"locked {name}, over its peak", error, tolerance, "WAMIT, from WEC-Sim")


def thick_plate(mass: np.ndarray, damping: np.ndarray, force: np.ndarray) -> dict[str, float]:
    """What is compared, from rows for surge, pitch and the middle cut."""
    found: dict[str, float] = {}
    for i, name in enumerate(("surge", "pitch", "middle cut")):
        found |= {f"{name} added mass": mass[i, min(i, 1)], f"{name} excitation": abs(force[i])}
    return found | {"surge damping": damping[0, 0]}


def _capytaine() -> Rows:
    found = queries.locked(
        load_case(None, figures.THICK_PLATE), np.array([figures.THICK_PLATE_OMEGA])
    )
    for name, value in thick_plate(*(part[0, [0, 1, 4]] for part in found)).items():
        yield row(f"thick plate, {name} (SI)", value, figures.CAPYTAINE[name], 0.05, "Capytaine")


def _stepping() -> Rows:
    case = load_case(None, NONLINEAR | figures.ODD_HULL)
    halved = override(case, {"storm.steps": 2 * case.storm.steps})
    few, calm = override(halved, {"storm.period_step": 1.0}), {"site.storm_height_factor": 1e-6}
    yield bound(
        "a small wave's history",
        replay.small_wave_error(override(few, calm)),
        1e-3,
        "linear equations",
    )
    yield bound("loads summed on their other side", replay.imbalance(few), 0.01, "plain quadrature")
    usual, fine = evaluate(case).storms, evaluate(halved).storms
    change = max(abs(a[name] / b[name] - 1) for a, b in zip(usual, fine, strict=True) for name in a)
    yield bound("each storm's peaks", change, 0.01, "half the time step")
    errors = slope_errors(case, figures.ODD_INPUTS, PEAKS)
    yield bound("derivatives of the peaks", np.nanmax(errors), 1e-5, "central differences")


def _random_hulls() -> Rows:
    case, rng, unsound, count = (
        load_case(None, NONLINEAR | {"hydro.modes": 80}),
        np.random.default_rng(11),
        0,
        0,
    )
    while count < 300:
        try:
            hull = override(case, {key: rng.uniform(*ends) for key, ends in figures.HULLS.items()})
            count += 1
            unsound += not np.isfinite(
                [list(each.values()) for each in evaluate(hull).storms]
            ).all()
        except (InputError, ConvergenceError):  # impossible, or it capsizes: both are named errors
            continue
    yield bound("of 300 random hulls, those with a load not finite", unsound, 0, "seeded draws")


def _report() -> Rows:
    force = evaluate(load_case(None, NONLINEAR)).results["storm_force"] / 1e6
    yield row(
        "nonlinear storm_force, no factor (MN)", force, figures.REPORT_FORCE, None, figures.REPORT
    )


PARTS = _wamit, _capytaine, _stepping, _random_hulls, _report
