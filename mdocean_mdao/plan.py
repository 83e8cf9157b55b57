"""What a case fixes before the model is built: its waves, array sizes and settings."""

from copy import copy
from typing import Any, NamedTuple

import numpy as np

from .case import Case
from .sites import Seas, load_seas


class Rows(NamedTuple):
    """Independent problems that one function solves, a row each."""

    size: int
    pick: dict[str, np.ndarray | slice]  # each row's entry in arrays of a kind; a slice is shared
    data: dict[str, np.ndarray]  # constants with an entry for each row


class Plan:
    """The layout of the model's arrays.

    The regular waves are the sea states (unless those are spectra) followed by the storms. The
    frequencies are the spectral grid, if any, followed by those of the regular waves.
    """

    def __init__(self, case: Case, trial: bool = False) -> None:
        self.case, self.trial, self.inputs = case, trial, case.inputs()
        self.seas: Seas = load_seas(case)
        self.spectral = case.waves.model == "spectral"
        seas, gales = self.seas.climate, self.seas.storms
        states, storms = seas.hs.size, len(gales)
        first_storm = 0 if self.spectral else states
        height = np.append(seas.hs[:first_storm], gales[:, 0])
        period = np.append(seas.te[:first_storm], gales[:, 1])
        omega, frequency = np.unique(2 * np.pi / period, return_inverse=True)
        self.grid = np.empty(0)
        if self.spectral:
            from .dynamics import spectra

            self.grid = spectra.frequency_grid(seas.te, case.waves.frequency_step)
        self.omega = np.append(self.grid, omega)
        self.sizes = {
            "frequency": self.omega.size,
            "wave": height.size,
            "state": states,
            "storm": storms,
        }

        def regular(kind: str, waves: np.ndarray) -> Rows:
            pick = {"frequency": self.grid.size + frequency[waves], "wave": waves}
            data = {"omega": omega[frequency[waves]], "height": height[waves]}
            pick[kind] = np.arange(waves.size)
            return Rows(waves.size, {**pick}, {**data, "locked": waves >= first_storm})

        self.rows = {
            "wave": regular("wave", np.arange(height.size)),
            "storm": regular("storm", first_storm + np.arange(storms)),
            "state": regular("state", np.arange(first_storm)),
        }
        self.shared = {"omega": self.omega, "probability": seas.probability}
        if self.spectral:
            shares = spectra.energy_shares(self.grid, seas.te, case.waves.peak_enhancement)
            self.rows["state"] = Rows(
                states,
                {"frequency": slice(self.grid.size), "state": np.arange(states)},
                {"height": seas.hs[:, None] * np.sqrt(shares), "locked": np.zeros(states, bool)},
            )
        self.settings: dict[str, Any] = {
            "trial": trial,
            "spectral": self.spectral,
            "control_type": case.control.type,
            "power_limit": case.control.power_limit,
            "fixed_spar": case.control.fixed_spar,
            "coupling": case.hydro.coupling,
            "steps": case.hydro.steps,
        }

    def at(self, omega: np.ndarray) -> "Plan":
        """A plan for the hydrodynamics alone, at other frequencies."""
        other = copy(self)
        other.omega, other.grid = omega, np.empty(0)
        other.sizes, other.shared = {"frequency": omega.size}, {"omega": omega}
        return other
