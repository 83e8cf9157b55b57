"""The coefficients that the storms and the ordinary seas take from the whole-device solver."""

from typing import Any, NamedTuple

import numpy as np

from ..hydrodynamics import device
from ..hydrodynamics.device import Bending, Resolution, Wetted
from ..hydrodynamics.matrices import SEPARATE_BODIES, Matrices, in_modes
from ..hydrodynamics.meem import Water


def in_storms(
    wetted: Wetted, water: Water, omega: np.ndarray, resolution: Resolution, storms: np.ndarray
) -> Bending:
    """At the frequencies of `omega` that `storms` picks."""
    return Bending(
        *(part[:, storms] for part in device.bending_coefficients(wetted, water, omega, resolution))
    )


class SeaBending(NamedTuple):
    """The same at each frequency of the plan."""

    sea_bending_mass: Any
    sea_bending_damping: Any
    sea_bending_excitation: Any


def in_seas(
    wetted: Wetted, water: Water, omega: np.ndarray, resolution: Resolution
) -> tuple[Matrices, SeaBending]:
    """Heave of the float and of the column, and surge and pitch, at each frequency."""
    heave = device.solve(wetted.hull(), water, omega, resolution).heave()
    bending = device.bending_coefficients(wetted, water, omega, resolution)
    return in_modes(heave, SEPARATE_BODIES), SeaBending(*bending)
