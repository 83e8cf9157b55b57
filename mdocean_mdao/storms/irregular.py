"""Irregular storms: their spectra, and the largest loads and motions in seeded runs. SI units."""

import os
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy import fft
from scipy.optimize import brentq

from ..case import KEYS
from ..case.built import built_values, hull_form
from ..core.plan import Plan
from ..errors import ConvergenceError
from ..hydrodynamics.accuracy import modes_of
from ..hydrodynamics.device import Resolution
from ..readers.waves import load_seas, spectra
from .body import HEAVE, PITCH, SURGE
from .cummins import History, Simulator
from .equations import Factors

DURATION = 3 * 3600.0  # s
# The peaks that the regular storms have too, in their order, and then the others.
FACTORED = tuple(name.replace("_factor", "") for name in Factors._fields)
MOMENTS = tuple(name for name in FACTORED if name.startswith("moment"))
SHEARS = tuple(name.replace("moment", "shear") for name in MOMENTS)
NAMES = (*FACTORED, *SHEARS, "upper_bearing", "lower_bearing")
_ONE_SIDED = "rise", "entry", "dip"  # for the others, the peak is of the magnitude
_NEAREST, _WIDEST = 0.1, 0.25  # gaps in ln(period) between the storms that are run
_BAND, _ABOUT_PEAK = (0.1, 2.6), (0.5, 2.3)  # rad/s at least, and multiples of each peak frequency


def peak_enhancement(hs: float, tp: float) -> float:
    """JONSWAP's gamma for a significant height and a peak period (DNV-RP-C205)."""
    return float(np.clip(np.exp(5.75 - 1.15 * tp / np.sqrt(hs)), 1, 5))


def peak_period(hs: float, te: float) -> float:
    """That of the spectrum, with its own gamma, which has an energy period."""
    omega = np.geomspace(0.3, 30, 1000)

    def excess(tp: float) -> float:
        shape = spectra.density(omega, np.ones(1), peak_enhancement(hs, tp))
        return tp * shape.sum() / (shape @ omega) - te

    return brentq(excess, te, 1.3 * te)


class Storm(NamedTuple):
    """One sea state of the contour."""

    row: int  # among the regular storms
    hs: float
    tp: float
    gamma: float


def chosen_storms(plan: Plan) -> list[Storm]:
    """The case's own storms, the highest first, less near neighbours, and with wide gaps filled.

    A spectrum is far wider than a regular wave, so it needs fewer of them to find a resonance.
    """
    (hs, period), site = plan.site.storms.T, plan.case.site
    logs, rows = np.log(period), {0, period.size - 1, int(hs.argmax())}
    own = np.isclose(period[:, None], load_seas(plan.case).storms[:, 1]).any(axis=1)
    for row in sorted(np.flatnonzero(own).tolist(), key=lambda row: -hs[row]):
        if abs(logs[list(rows)] - logs[row]).min() > _NEAREST:
            rows.add(row)
    for low, high in zip(ends := sorted(rows), ends[1:], strict=False):
        parts = int(np.ceil((logs[high] - logs[low]) / _WIDEST))
        rows |= {
            int(abs(logs - at).argmin()) for at in np.linspace(logs[low], logs[high], parts + 1)
        }
    found = []
    for row in sorted(rows):
        tp = peak_period(hs[row], period[row]) if period_kind(site) == "energy" else period[row]
        found.append(Storm(row, float(hs[row]), float(tp), peak_enhancement(hs[row], tp)))
    return found


def period_kind(site: Any) -> str:
    """Humboldt Bay's storms have peak periods. Files and records are read as energy periods."""
    if site.storms in ("humboldt", KEYS["site.storms"].field.default):
        return "peak"
    return "energy" if isinstance(site.storms, str) else site.storm_period or "peak"


class IrregularStorms:
    """A device in its site's storms. `values` has the model's inputs and results by name."""

    def __init__(self, plan: Plan, values: Mapping[str, Any]) -> None:
        case = plan.case
        values = built_values(case, values)
        self.settings, self.storms, self.values = case.storm, chosen_storms(plan), values
        self._logs = np.log(plan.site.storms[:, 1])
        peaks = np.outer([2 * np.pi / storm.tp for storm in self.storms], _ABOUT_PEAK)
        band = min(_BAND[0], peaks.min()), max(_BAND[1], peaks.max())
        resolution = Resolution(modes_of(case), case.hydro.steps, case.hydro.frequency_step or 0.1)
        step = DURATION / fft.next_fast_len(round(DURATION / case.storm.time_step), real=True)
        self.simulator = Simulator({**values, **plan.settings}, resolution, band, step)

    def on_contour(self, values: np.ndarray) -> np.ndarray:
        """A row for each regular storm, interpolated in ln(period) from one for each of these."""
        known = self._logs[[storm.row for storm in self.storms]]
        return np.transpose([np.interp(self._logs, known, column) for column in values.T])

    def history(self, storm: Storm, run: int) -> dict[str, np.ndarray]:
        """Each of the `NAMES` at each step of three hours, with the time and the elevation."""
        omega = self.simulator.frequencies(DURATION)
        shape = spectra.density(omega, np.array(2 * np.pi / storm.tp), storm.gamma)
        phases = np.random.default_rng(self.settings.seed * self.settings.runs + run).uniform(
            0, 2 * np.pi, omega.size
        )
        found = self.simulator.run(
            DURATION, storm.hs * np.sqrt(shape / shape.sum() / 8) * np.exp(1j * phases)
        )
        if not (
            abs(found.position[:, PITCH]).max() < np.pi / 2 and np.isfinite(found.moments).all()
        ):
            raise ConvergenceError(
                f"The motion diverges in the irregular storm of Hs {storm.hs:.3g} m and Tp "
                f"{storm.tp:.3g} s. The device may capsize; if not, lower storm.time_step."
            )
        return self._signals(found, storm)

    def _signals(self, h: History, storm: Storm) -> dict[str, np.ndarray]:
        hull, stations = hull_form(self.values), self.simulator.stations

        def immersion(water: np.ndarray, motion: np.ndarray) -> np.ndarray:
            """The largest across the float."""
            return (water.T - motion[:, HEAVE] + np.outer(stations, motion[:, PITCH])).max(axis=0)

        # No mooring acts here, so the device drifts. Only the travel at wave frequencies is kept.
        heave, pitch, step = h.position[:, HEAVE], h.position[:, PITCH], self.simulator.step
        speed = fft.rfft(
            h.velocity[:, SURGE] - self.values["fairlead_depth"] * h.velocity[:, PITCH]
        )
        omega = 2 * np.pi * np.maximum(fft.rfftfreq(heave.size, step), 1e-9)
        surge = fft.irfft(speed / (1j * omega) * (omega * storm.tp > np.pi), heave.size)
        # Assumption: bearings at the float's deck and bottom take the top cut's moment and shear.
        upper = -h.moments[:, 0] / hull.float_height
        columns = [
            h.heave_load,
            *h.moments.T,
            immersion(h.elevation, h.position),
            immersion(h.elevation_rate, h.velocity),
            pitch,
            hull.keel_diameter / 2 * abs(pitch) - heave,
            surge,
            heave,
            *h.shears.T,
            upper,
            -upper - h.shears[:, 0],
        ]
        wave = {
            "time": step * np.arange(heave.size),
            "elevation": h.elevation[:, stations.size // 2],
        }
        return wave | dict(zip(NAMES, columns, strict=True))

    def maxima(self, progress: Callable[[int, int], None] | None = None) -> np.ndarray:
        """As [storm, run, each of the `NAMES`]. The runs share the machine's cores."""

        def one(job: tuple[Storm, int]) -> list[float]:
            found = self.history(*job)
            return [magnitude(name, found[name]).max() for name in NAMES]

        jobs, rows = list(product(self.storms, range(self.settings.runs))), []
        pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 4))
        try:
            for row in pool.map(one, jobs):
                rows.append(row)
                if progress:
                    progress(len(rows), len(jobs))
        finally:
            pool.shutdown(cancel_futures=True)
        return np.reshape(rows, (len(self.storms), -1, len(NAMES)))


def magnitude(name: str, signal: np.ndarray) -> np.ndarray:
    """What the peak of one of the `NAMES` is the largest value of."""
    return signal if name in _ONE_SIDED else abs(signal)
