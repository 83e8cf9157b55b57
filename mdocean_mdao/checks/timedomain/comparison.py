"""The model beside the time integration, sea state by sea state."""

from collections.abc import Callable, Iterable

import numpy as np

from ...analysis.states import sea_states
from ...case import Case, CaseLike, as_case
from ...case.sites import check_one_site
from ...economics.costs import HOURS_PER_YEAR
from ...errors import ConvergenceError
from .records import Record, Simulator


def _distortion(signal: np.ndarray, waves: int) -> float:
    """The root mean square of all but the mean and the fundamental, over the fundamental's."""
    energy = np.abs(np.fft.rfft(signal)) ** 2
    return float(np.sqrt(max(energy[1:].sum() - energy[waves], 0) / (energy[waves] + 1e-100)))


def _delivered(case: Case, record: Record) -> float:
    """The mean power at the wire, from the power at each instant."""
    pto, rating, peak = case.pto, case.design.max_power, case.design.peak_power
    efficiency, instantly = (
        pto.efficiency * case.calibration.power,
        case.control.power_limit == "instantaneous",
    )
    if peak is None:
        return min(
            np.minimum(efficiency * record.power, rating if instantly else np.inf).mean(), rating
        )
    port, cap = record.force * record.speed, min(peak, rating) if instantly else peak
    passing = np.minimum(abs(port), cap)
    lost = (
        pto.no_load_loss * peak
        + pto.proportional_loss * passing
        + pto.square_loss * passing**2 / peak
    )
    return np.clip(efficiency * np.mean(record.power - np.maximum(port - cap, 0) - lost), 0, rating)


def _machinery(record: Record) -> dict[str, float]:
    """The friction's mean power, and the end stops' hits in an hour and their largest force."""
    hits = np.count_nonzero(np.diff((record.end_stop > 0).astype(int)) > 0)
    return {
        "simulated_friction_power": np.mean(record.friction * record.speed),
        "end_stop_hits": 3600 * hits / (record.step * record.end_stop.size),
        "end_stop_force": record.end_stop.max(),
    }


def simulate(
    case: CaseLike | None = None,
    states: Iterable[int] | None = None,
    seed: int = 0,
    progress: Callable[[int, int], None] | None = None,
) -> dict[str, np.ndarray]:
    """Integrate each sea state in time, with true drag and saturation, under the model's gains.

    Args:
        case: The device and its site; by default RM3 at Humboldt Bay.
        states: Rows of `sea_states`; by default all.
        seed: That of the irregular waves' phases.
        progress: Called with (done, total).

    Returns:
        Columns of the model's power (W) and heaves (m), and of the `simulated_` ones. Heaves are
            amplitudes of the fundamental in regular waves, and standard deviations in irregular
            seas.

    Raises:
        InputError: The device is impossible.
        ConvergenceError: The integration diverged.
    """
    check_one_site(case := as_case(case), "simulate")
    model, simulator = sea_states(case), Simulator(case)
    chosen = list(range(model["hs"].size) if states is None else states)
    rows, spectral = [], case.waves.model == "spectral"
    for done, state in enumerate(chosen, 1):
        gains = model["drive_damping"][state], model["drive_stiffness"][state]
        if case.control.type == "fixed":
            gains = case.control.damping, case.control.stiffness
        record = simulator.run(state, *gains, seed)
        if not np.isfinite(record.power).all():
            where = f"Hs {model['hs'][state]:g} m, Te {model['te'][state]:g} s"
            raise ConvergenceError(
                f"The time integration diverged at {where}. Check the gains and [pto]."
            )
        running = model["running"][state]
        row = {"power": running * _delivered(case, record), "electrical_power": record.power.mean()}
        heaves = {name: 0 * record.travel for name in model if name.endswith("_heave")}
        heaves |= zip(simulator.mechanism.dofs, record.heave.T, strict=True)
        heaves["relative_heave"] = record.travel
        waves = round(record.step * record.force.size / model["te"][state])
        for name, heave in heaves.items():
            fundamental = 2 * abs(np.fft.rfft(heave)[waves]) / heave.size
            row[name] = heave.std() if spectral else fundamental
        row = {
            key: value
            for name in row
            for key, value in ((name, model[name][state]), (f"simulated_{name}", row[name]))
        }
        if case.pto.model == "rated":
            row |= _machinery(record)
        if not running:  # the run only shows what is lost, and the locked device is not compared
            row |= {
                name: 0.0 for name in row if name.startswith("end_stop") or name.endswith("heave")
            }
        if not spectral:
            row["force_distortion"] = _distortion(record.force, waves)
            row["velocity_distortion"] = _distortion(record.speed, waves)
        rows.append(
            {
                name: model[name][state]
                for name in ("hs", "te", "probability", "running", "unclipped_share")
            }
            | row
        )
        if progress:
            progress(done, len(chosen))
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def findings(case: Case, table: dict[str, np.ndarray]) -> tuple[dict[str, float], list[str]]:
    """The two average powers, and in words how they compare and why sea states differ."""
    share, model, simulated = table["probability"], table["power"], table["simulated_power"]
    totals = {
        "average_power": float(share @ model),
        "simulated_average_power": float(share @ simulated),
    }
    error = totals["average_power"] / totals["simulated_average_power"] - 1
    notes = [
        f"Average power: {share @ model / 1e3:.2f} kW in the model "
        f"and {share @ simulated / 1e3:.2f} kW "
        f"in time ({error:+.2%})."
    ]
    compared = "electrical_power"
    if "end_stop_hits" in table:
        compared, hours = "power", HOURS_PER_YEAR * share * table["running"]
        totals["end_stop_hits"] = float(hours @ table["end_stop_hits"])
        totals["end_stop_force"] = float(table["end_stop_force"].max())
        notes.append(
            f"The end stops are hit {totals['end_stop_hits']:,.0f} times a year, with up to "
            f"{totals['end_stop_force'] / 1e6:.1f} MN in runs of 400 waves. Lower waves.exceedance "
            "to hit them less."
        )
    off = ~np.isclose(table[compared], table[f"simulated_{compared}"], 0.05, 0)
    clipped = table["unclipped_share"] < 0.95
    causes = {
        "the drive clips: the force's harmonics, which the model "
        "leaves out, make the float stick and slip. "
        "A larger design.max_force avoids that": off & clipped,
        "the drive does not clip, so drag's harmonics, friction or a slow transient remain": off
        & ~clipped,
    }
    for cause, states in causes.items():
        if states.any():
            notes.append(
                f"Power differs by over 5% in {states.sum()} sea states "
                f"({share[states].sum():.1%} of the time) where {cause}."
            )
    return totals, notes
