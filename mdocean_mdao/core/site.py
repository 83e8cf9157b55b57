"""A site's waves, discretised into the arrays that its disciplines work on."""

from copy import copy
from typing import NamedTuple

import numpy as np

from ..case import Case
from ..case.checks import check_storms
from ..case.sites import check_one_site
from ..readers.waves import load_seas, spectra
from ..readers.waves.storms import refined

# Compiled code sees arrays of these sizes whatever the site, so a new site compiles nothing.
_PADDED_SIZE = {"frequency": 112, "state": 512, "storm": 128}
_WAVE_BLOCK, _SEA_BLOCK, _STORM_BLOCK = 128, 24, 32


class Batch(NamedTuple):
    """Independent conditions, such as the sea states, that a function is vectorised over."""

    size: int
    block: int  # conditions in one call
    indices: dict[str, np.ndarray]  # each condition's index along an axis, by the axis's name
    data: dict[str, np.ndarray]  # constants with an entry for each condition


class Site:
    """The sea states, storms and frequencies of a case's site.

    Arrays run along one of four axes. `state` is the sea states and `storm` the storms. `wave` is
    the regular waves: the sea states unless those are spectra, then the storms if those are linear.
    `frequency` is the spectral grid, if any, then the frequencies of the regular waves and storms.
    """

    def __init__(self, case: Case) -> None:
        check_one_site(case, "This")
        check_storms(case)
        self.climate, self.storms = load_seas(case)[:2]
        hs, te, self.grid = self.climate.hs, self.climate.te, np.empty(0)
        states = regular_states = hs.size
        if case.waves.model == "spectral":
            self.grid, regular_states = spectra.frequency_grid(te, case.waves.frequency_step), 0
        waves = regular_states + len(self.storms)
        if case.storm.model == "nonlinear":
            self.storms, waves = refined(self.storms, case.storm.period_step), regular_states
        storms = len(self.storms)
        height = np.append(hs[:regular_states], self.storms[:, 0])
        period = np.append(te[:regular_states], self.storms[:, 1])
        omega, frequency = np.unique(2 * np.pi / period, return_inverse=True)
        self.omega = np.append(self.grid, omega)
        self.sizes = {"frequency": self.omega.size, "wave": waves, "state": states, "storm": storms}
        # How many entries a function sees of an array that it takes whole.
        self.spans = self.sizes | {"frequency": self.grid.size}

        def regular(axis: str, chosen: np.ndarray, block: int) -> Batch:
            indices = {"frequency": self.grid.size + frequency[chosen], "wave": chosen}
            data = {"omega": omega[frequency[chosen]], "height": height[chosen]}
            # A storm has no gains of its own, so it takes those of any sea state and ignores them.
            indices["state"] = np.minimum(chosen, states - 1)
            indices[axis], data["locked"] = np.arange(chosen.size), chosen >= regular_states
            return Batch(chosen.size, block, indices, data)

        self.batches = {
            "wave": regular("wave", np.arange(waves), _WAVE_BLOCK),
            "storm": regular("storm", regular_states + np.arange(storms), _STORM_BLOCK),
            "state": regular("state", np.arange(regular_states), _WAVE_BLOCK),
        }
        self.constants = {
            "probability": self._zero_padded(self.climate.probability, "state"),
            "storm_counts": self._zero_padded(np.ones(storms), "storm"),  # 0 for the padding
        }
        if self.grid.size:
            shares = spectra.energy_shares(self.grid, te, case.waves.peak_enhancement)
            self.heights = hs[:, None] * np.sqrt(shares)  # significant, of each component
            data = {"height": self._zero_padded(self.heights, "frequency")}
            data["locked"] = np.zeros(states, bool)
            data["bin_low"], data["bin_width"] = self.climate.height_ranges()
            usual = self.climate.height_passed(case.control.parked_fraction)
            self.constants["usual_cut_out"] = np.array(usual)
            self.batches["state"] = Batch(states, _SEA_BLOCK, {"state": np.arange(states)}, data)
            self.constants["omega"] = self.grid[self.padded("frequency")]

    def padded(self, axis: str) -> np.ndarray:
        """The indices along an axis, with the last repeated to fill a fixed size."""
        count = self.spans[axis]
        size = _PADDED_SIZE[axis] * -(-count // _PADDED_SIZE[axis])
        return np.minimum(np.arange(size), count - 1)

    def _zero_padded(self, weights: np.ndarray, axis: str) -> np.ndarray:
        padded = np.zeros((*weights.shape[:-1], self.padded(axis).size))
        padded[..., : weights.shape[-1]] = weights
        return padded

    def at(self, omega: np.ndarray) -> "Site":
        """The site at other frequencies in rad/s, for the hydrodynamics alone."""
        other = copy(self)
        other.omega, other.grid, other.sizes = omega, np.empty(0), {"frequency": omega.size}
        return other
