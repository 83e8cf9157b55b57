"""What a case fixes before the model is built: its waves, array sizes and settings."""

from copy import copy
from typing import Any, NamedTuple

import numpy as np

from ..case import Case
from ..case.checks import check_storms
from ..readers.waves import Seas, load_seas, spectra
from ..readers.waves.storms import refined

# Compiled code sees arrays of these sizes whatever the site, so a new site compiles nothing.
_LEAST_SPAN = {"frequency": 112, "state": 512, "storm": 128}
_WAVE_BLOCK, _SEA_BLOCK, _STORM_BLOCK = 128, 24, 32


class Rows(NamedTuple):
    """Independent problems that one function solves, a row each and `block` rows in a call."""

    size: int
    block: int
    pick: dict[str, np.ndarray]  # each row's entry in arrays of a kind
    data: dict[str, np.ndarray]  # constants with an entry for each row


class Plan:
    """The layout of the model's arrays.

    The regular waves are the sea states (unless those are spectra) followed by the linear storms.
    The frequencies are the spectral grid, if any, followed by those of the regular waves and
    the storms.
    """

    def __init__(self, case: Case, trial: bool = False) -> None:
        self.case, self.trial, self.inputs = case, trial, case.inputs()
        check_storms(case)
        self.seas: Seas = load_seas(case)
        self.spectral = case.waves.model == "spectral"
        self.rules, self.moored = case.structure.model == "rules", case.mooring.model == "sized"
        self.nonlinear = case.storm.model == "nonlinear"
        seas, gales = self.seas.climate, self.seas.storms
        self.storms = gales = refined(gales, case.storm.period_step) if self.nonlinear else gales
        states, storms = seas.hs.size, len(gales)
        first_storm = 0 if self.spectral else states
        height = np.append(seas.hs[:first_storm], gales[:, 0])
        period = np.append(seas.te[:first_storm], gales[:, 1])
        omega, frequency = np.unique(2 * np.pi / period, return_inverse=True)
        self.grid = np.empty(0)
        if self.spectral:
            self.grid = spectra.frequency_grid(seas.te, case.waves.frequency_step)
        self.omega = np.append(self.grid, omega)
        self.sizes = {
            "frequency": self.omega.size,
            "wave": first_storm if self.nonlinear else height.size,
            "state": states,
            "storm": storms,
        }
        # How many entries a function sees of an array that it takes whole.
        self.spans = {"frequency": self.grid.size, "state": states, "storm": storms}

        def regular(kind: str, waves: np.ndarray, block: int) -> Rows:
            pick = {"frequency": self.grid.size + frequency[waves], "wave": waves}
            data = {"omega": omega[frequency[waves]], "height": height[waves]}
            pick[kind] = np.arange(waves.size)
            return Rows(waves.size, block, pick, data | {"locked": waves >= first_storm})

        self.rows = {
            "wave": regular("wave", np.arange(self.sizes["wave"]), _WAVE_BLOCK),
            "storm": regular("storm", first_storm + np.arange(storms), _STORM_BLOCK),
            "state": regular("state", np.arange(first_storm), _WAVE_BLOCK),
        }
        self.shared = {
            "probability": self._zero_padded(seas.probability, "state"),
            "storm_counts": self._zero_padded(np.ones(storms), "storm"),  # 0 for the repeats
            "inflation": np.array(case.economics.inflation),
            "year": np.array(float(case.economics.dollar_year)),
        }
        if self.spectral:
            shares = spectra.energy_shares(self.grid, seas.te, case.waves.peak_enhancement)
            self.heights = seas.hs[:, None] * np.sqrt(shares)  # significant, of each component
            data = {"height": self._zero_padded(self.heights, "frequency")}
            data["locked"] = np.zeros(states, bool)
            self.rows["state"] = Rows(states, _SEA_BLOCK, {"state": np.arange(states)}, data)
            self.shared["omega"] = self.grid[self.span("frequency")]
        self.settings: dict[str, Any] = {
            "trial": trial,
            "spectral": self.spectral,
            "control_type": case.control.type,
            "power_limit": case.control.power_limit,
            "fixed_spar": case.control.fixed_spar,
            "coupling": case.hydro.coupling,
            "steps": case.hydro.steps,
            "node_step": case.hydro.frequency_step,
            "nonlinear": self.nonlinear,
            "time_steps": case.storm.steps,
        }

    def span(self, kind: str) -> np.ndarray:
        """The entries of a whole array of a kind, with the last repeated to fill a fixed size."""
        count = self.spans[kind]
        size = _LEAST_SPAN[kind] * -(-count // _LEAST_SPAN[kind])
        return np.minimum(np.arange(size), count - 1)

    def _zero_padded(self, weights: np.ndarray, kind: str) -> np.ndarray:
        padded = np.zeros((*weights.shape[:-1], self.span(kind).size))
        padded[..., : weights.shape[-1]] = weights
        return padded

    def at(self, omega: np.ndarray) -> "Plan":
        """A plan for the hydrodynamics alone, at other frequencies."""
        other = copy(self)
        other.omega, other.grid, other.sizes = omega, np.empty(0), {"frequency": omega.size}
        return other
