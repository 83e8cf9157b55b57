"""The table of a case's sea states: power, motions, gains, Lagrange multipliers and losses."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import openmdao.api as om

from ..case import CaseLike, as_case
from ..case.checks import parks
from ..case.sites import check_one_site
from ..core.binding import Binding
from ..devices import type_of
from ..dynamics.controllers import Optimal
from ..dynamics.parking import CutOut
from ..dynamics.regular import details
from ..dynamics.spectral.details import sea_details
from ..power_take_off.drive import Losses, power_flow
from .evaluation import solved

FACTORS = (
    "wave_power",
    "capture_width_limit",
    "radiation_efficiency",
    "drag_efficiency",
    "limit_efficiency",
    "electrical_efficiency",
)


def apply(problem: om.Problem, function: Callable, per: str | None = None, **given: Any) -> Any:
    """What a physics function gives for the values that a problem holds."""
    binding = Binding(
        function, problem.model.plan, per, {name: rows[0] for name, rows in given.items()}
    )
    return binding.raw(binding.pack(problem), **given)


def _running(cut_out: CutOut) -> Any:
    return cut_out.running


def _losses(problem: om.Problem, table: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The share of the time that the device runs, and the losses from terminals to wire."""
    case, zero = problem.model.plan.case, 0 * table["power"]
    running = apply(problem, _running, "state") if parks(case) else zero + 1
    if case.pto.model == "rated":
        return {"running": running} | apply(problem, power_flow, "state")[0]._asdict()
    stored = case.pto.efficiency * case.calibration.power * table["electrical_power"]
    parked = problem["state_parked_power"].copy() if parks(case) else zero
    above_rating = stored - parked - table["power"]
    above_rating[abs(above_rating) < 1e-12 * abs(stored)] = 0  # which is only rounding
    lost = table["electrical_power"] - stored, above_rating, parked
    return {"running": running} | dict(zip(Losses._fields, (*[zero] * 4, *lost), strict=True))


def _park(problem: om.Problem, table: dict[str, np.ndarray], parked: np.ndarray) -> None:
    """Give parked sea states the locked device's motions. Their powers stay those that are lost."""
    heave = problem["travel_deviation"][:, 1]
    locked = {"float_heave": heave, "spar_heave": heave, "pto_force": problem["brake_deviation"]}
    still = (
        "relative_heave",
        "pto_velocity",
        "generator_torque",
        "shaft_speed",
        "voltage",
        "current",
    )
    for name in table:
        if name in (*locked, *still) or name.endswith(("_usage", "_price")):
            table[name] = np.where(parked, locked.get(name, 0.0), table[name])
    table["binding"] = np.where(parked, "parked", table["binding"])


def _with_zero_columns(table: dict[str, np.ndarray], zeros: Mapping[str, str]) -> dict:
    """The table with each of some columns of zeros after the column that it follows."""
    followers = {leader: name for name, leader in zeros.items()}
    padded = {}
    for name, column in table.items():
        padded[name] = column
        if name in followers:
            padded[followers[name]] = np.zeros_like(column)
    return padded


def sea_states(case: CaseLike | None = None) -> dict[str, np.ndarray]:
    """Power, motions, gains and losses in each sea state.

    Args:
        case: The device and its site; by default RM3 at Humboldt Bay.

    Returns:
        The columns of `sea_states.csv`, in SI units with phases in degrees. `pandas.DataFrame`
            takes them.

    Raises:
        InputError: The device is impossible.
        ConvergenceError: A solver did not converge.
    """
    case = as_case(case)
    check_one_site(case, "sea_states")
    problem = solved(case)
    plan, dynamics = problem.model.plan, problem.model.dynamics
    table = {name: getattr(plan.site.climate, name).copy() for name in ("hs", "te", "probability")}
    table |= {name: problem[f"state_{name}"].copy() for name in ("power", "load")}
    table["motion_scale"] = np.maximum(problem["state_motion"], 1)
    spectral = case.waves.model == "spectral"
    table |= apply(problem, sea_details if spectral else details.wave_details, "state")
    controller = (dynamics.sea_loop if spectral else dynamics.loop).controller
    if isinstance(controller, Optimal):
        answers = {
            name: value[: plan.site.sizes["state"]] for name, value in controller.answers.items()
        }
        table |= apply(problem, controller.multipliers, "state", **answers)
    limits = plan.settings["mechanism"].limits
    utilisation = {name: table[f"{name}_usage"] for name in ("force", "stability")}
    utilisation |= {name: table[f"{name}_usage"] / table["motion_scale"] for name in limits}
    for name, column in (("mechanical_power", "shaft_power"), ("apparent_power", "apparent_power")):
        if rating := case[f"control.max_{name}"]:
            utilisation[name] = table[column] / rating
    if case.control.type == "fixed":
        utilisation["force"] = table["unclipped_share"] < 0.999
    table |= _losses(problem, table)
    utilisation["power_rating"] = table["rating_loss"] > 1e-3 * abs(
        table["rating_loss"] + table["power"]
    )
    binds = np.array(list(utilisation.values())).T > 1 - 1e-3
    table["binding"] = np.array(
        [" + ".join(np.array(list(utilisation))[row]) or "none" for row in binds]
    )
    if (parked := table["running"] == 0).any():
        _park(problem, table, parked)
    return _with_zero_columns(table, type_of(case).zero_columns)
