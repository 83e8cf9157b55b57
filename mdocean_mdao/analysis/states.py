"""The table of a case's sea states: power, motions, gains, Lagrange multipliers and losses."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np
import openmdao.api as om

from ..case import Case, CaseLike, as_case
from ..case.checks import parks
from ..case.sites import check_one_site
from ..devices import type_of
from ..dynamics.parking import CutOut
from ..dynamics.regular import details
from ..dynamics.spectral.details import sea_details
from ..power_take_off.drive import Losses, power_flow
from .evaluation import solved_snapshots
from .result import Result
from .snapshot import Snapshot, SolvedController, apply_to_values
from .tables import MissingTable, Table

FACTORS = (
    "wave_power",
    "capture_width_limit",
    "radiation_efficiency",
    "drag_efficiency",
    "limit_efficiency",
    "electrical_efficiency",
)
_STILL_WHEN_PARKED = (
    "relative_heave",
    "pto_velocity",
    "generator_torque",
    "shaft_speed",
    "voltage",
    "current",
)


def apply(problem: om.Problem, function: Callable, per: str | None = None, **given: Any) -> Any:
    """Call a physics function on the values that a problem holds; see `apply_to_values`."""
    return apply_to_values(problem, problem.model.plan, function, per, **given)


def _running(cut_out: CutOut) -> Any:
    return cut_out.running


def _outputs(snapshot: Snapshot) -> Table:
    """Return the columns that are outputs of the model, as far as the model has them."""
    table = {}
    for column, variable in (
        ("power", "state_power"),
        ("load", "state_load"),
        ("motion_scale", "state_motion"),
    ):
        with suppress(MissingTable):
            values = snapshot[variable]
            if values.ndim == 1:
                table[column] = values
    if "motion_scale" in table:
        table["motion_scale"] = np.maximum(table["motion_scale"], 1)
    return table


def _response(snapshot: Snapshot, case: Case, controller: SolvedController) -> Table:
    """Return the built-in dynamics' motions, gains, power balance and Lagrange multipliers."""
    function = sea_details if case.waves.model == "spectral" else details.wave_details
    table = dict(snapshot.apply(function, "state", controller.plan))
    if controller.multipliers:
        # The controller's later rows are the regular storms.
        states = snapshot.climate.hs.size
        answers = {name: rows[:states] for name, rows in controller.answers.items()}
        table |= snapshot.apply(controller.multipliers, "state", controller.plan, **answers)
    device = type_of(case)
    if controller.plan.settings["mechanism"] != device.mechanism(case):
        return table
    return _with_zero_columns(table, device.zero_columns)


def _with_zero_columns(table: Table, names: Iterable[str]) -> Table:
    """Return the table with a column of zeros for each name, in the order of the alphabet.

    The Lagrange multipliers come last, and are added only to a table that has some.
    """
    zeros = np.zeros_like(table["force_usage"])
    has_prices = "force_price" in table
    padded = table | {name: zeros.copy() for name in names if has_prices or not _is_price(name)}
    return {name: padded[name] for name in sorted(padded, key=lambda name: (_is_price(name), name))}


def _is_price(column: str) -> bool:
    return column.endswith("_price")


def _losses(snapshot: Snapshot, case: Case, table: Table) -> Table:
    """Return the share of the time that the device runs, and the losses from terminals to wire.

    Raises:
        MissingTable: The delivered power is a user's own, so the built-in losses do not lead to it.
    """
    is_rated = case.pto.model == "rated"
    if "state_power" not in snapshot.built_in or not (is_rated or "electrical_power" in table):
        raise MissingTable("Only the built-in power take-off has known losses.")
    zero = np.zeros_like(table["power"])
    running = snapshot.apply(_running, "state") if parks(case) else zero + 1
    if is_rated:
        losses = snapshot.apply(power_flow, "state")[0]
        return {"running": running} | losses._asdict()

    stored = case.pto.efficiency * case.calibration.power * table["electrical_power"]
    parked = snapshot["state_parked_power"] if parks(case) else zero
    above_rating = stored - parked - table["power"]
    above_rating[abs(above_rating) < 1e-12 * abs(stored)] = 0  # which is only rounding
    ideal: Table = dict.fromkeys(Losses._fields, zero)
    ideal["efficiency_loss"] = table["electrical_power"] - stored
    ideal["rating_loss"] = above_rating
    ideal["parking_loss"] = parked
    return {"running": running} | ideal


def _binding_limits(case: Case, controller: SolvedController, table: Table) -> np.ndarray:
    """Name the limits that hold the power back in each sea state."""
    utilisation = {name: table[f"{name}_usage"] for name in ("force", "stability")}
    for name in controller.plan.settings["mechanism"].limits:
        utilisation[name] = table[f"{name}_usage"] / table["motion_scale"]
    for name, column in (("mechanical_power", "shaft_power"), ("apparent_power", "apparent_power")):
        rating = case[f"control.max_{name}"]
        if rating:
            utilisation[name] = table[column] / rating
    if not controller.multipliers:  # fixed gains meet the force limit by clipping
        utilisation["force"] = table["unclipped_share"] < 0.999
    if "rating_loss" in table:
        before_rating = table["rating_loss"] + table["power"]
        utilisation["power_rating"] = table["rating_loss"] > 1e-3 * abs(before_rating)
    names = np.array(list(utilisation))
    binds = np.array(list(utilisation.values())).T > 1 - 1e-3
    return np.array([" + ".join(names[row]) or "none" for row in binds])


def _park(snapshot: Snapshot, table: Table, parked: np.ndarray) -> None:
    """Give parked sea states the locked device's motions. Their powers stay those that are lost."""
    # A user's storms need not give the locked device's motions, which are then unknown.
    locked: Table = dict.fromkeys(("float_heave", "spar_heave", "pto_force"), np.nan)
    with suppress(MissingTable):
        locked["float_heave"] = snapshot["travel_deviation"][:, 1]
        locked["spar_heave"] = locked["float_heave"]
    with suppress(MissingTable):
        locked["pto_force"] = snapshot["brake_deviation"]
    locked["binding"] = "parked"
    for name in table:
        if name in (*locked, *_STILL_WHEN_PARKED) or name.endswith(("_usage", "_price")):
            table[name] = np.where(parked, locked.get(name, 0.0), table[name])


def state_table(snapshot: Snapshot, case: Case) -> Table:
    """Work out the table of sea states from a solved model's values.

    Where a user's system stands in for the dynamics or the power take-off, the table has only the
    columns that follow from what that system gave.
    """
    table = {name: getattr(snapshot.climate, name).copy() for name in ("hs", "te", "probability")}
    table |= _outputs(snapshot)
    controller = snapshot.controller
    if controller:
        with suppress(MissingTable):
            table |= _response(snapshot, case, controller)
    with suppress(MissingTable):
        table |= _losses(snapshot, case, table)
    if controller and {"force_usage", "motion_scale"} <= table.keys():
        table["binding"] = _binding_limits(case, controller, table)
    if "running" in table and (table["running"] == 0).any():
        _park(snapshot, table, parked=table["running"] == 0)
    return table


def sea_states(case: CaseLike | None = None) -> dict[str, np.ndarray]:
    """Tabulate the power, motions, gains and losses in each sea state.

    Args:
        case: The device and its site; by default RM3 at Humboldt Bay. A result gives its own
            table, which is that of the disciplines that it was made with.

    Returns:
        The columns of `sea_states.csv`, in SI units with phases in degrees. `pandas.DataFrame`
            takes them.

    Raises:
        InputError: The device is impossible, or the case has several sites.
        ConvergenceError: A solver did not converge.
    """
    if isinstance(case, Result) and case.tables:
        return case.tables["sea_states"]
    case = as_case(case)
    check_one_site(case, "sea_states")
    return state_table(solved_snapshots(case)[""], case)
