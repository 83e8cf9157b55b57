"""The rows of `mdocean validate` for surge, pitch and storms."""

import numpy as np

from ...analysis.design_loads import irregular_storms
from ...analysis.evaluation import evaluate, solved
from ...case import Case, load_case, override
from ...case.built import built_values, hull_form
from ...case.checks import check_spar
from ...case.migrations import FORMAT_1_ASSUMPTIONS
from ...core.signature import call
from ...errors import ConvergenceError, InputError
from ...geometry.hydrostatics import Steel, tilt_stiffness, weights
from ...hydrodynamics import queries
from ...storms.irregular import NAMES
from . import figures, replay
from .derivatives import derivative_errors, derivative_rows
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
    yield from derivative_rows("the peaks", *derivative_errors(case, figures.ODD_INPUTS, PEAKS))


def _upright(case: Case) -> bool:
    """Whether a hull is statically stable, from its masses and with no storm."""
    steel = call(Steel, evaluate(override(case, {"storm.model": "linear"})).results)
    values = built_values(case)
    hull_shape, density = hull_form(values), values["water_density"]
    return bool(tilt_stiffness(hull_shape, weights(hull_shape, steel, density), density) > 0)


def _random_hulls(count: int = 300) -> Rows:
    case, rng = load_case(None, NONLINEAR | {"hydro.modes": 80}), np.random.default_rng(11)
    failed: list[bool] = []
    while len(failed) < count:
        try:
            hull = override(case, {key: rng.uniform(*ends) for key, ends in figures.HULLS.items()})
            check_spar(hull)
        except InputError:  # no such device exists
            continue
        try:
            evaluate(hull)  # which raises for a load that is not finite
            failed.append(False)
        except (InputError, ConvergenceError):
            if _upright(hull):  # one that capsizes in still water has no loads to find
                failed.append(True)
    yield bound(
        f"of {count} random hulls, stable ones with no loads", sum(failed), 0, "seeded draws"
    )


def _report() -> Rows:
    problem = solved(load_case(None, {"model": "full"} | FORMAT_1_ASSUMPTIONS))
    maxima = irregular_storms(problem.model.sites[""]).maxima()[..., NAMES.index("heave_load")]
    forces = {"regular": problem["storm_force"].item(), "irregular": maxima.mean(axis=1).max()}
    for kind, force in forces.items():
        label = f"RM3's heave load in {kind} storms, no factor (MN)"
        yield row(label, force / 1e6, figures.REPORT_FORCE, None, figures.REPORT)


def _irregular() -> Rows:
    problem = solved(load_case(None, NONLINEAR | figures.ODD_HULL))
    error = replay.memory_error(irregular_storms(problem.model.sites[""]).simulator, problem)
    yield bound(
        "a small regular wave, with the radiation's memory", error, 0.01, "frequency domain"
    )


PARTS = _wamit, _capytaine, _stepping, _irregular, _random_hulls, _report
