"""The coefficients as matrices over a device's degrees of freedom, and their packed form.

The solvers find the heave of a float (f) and of a column (s), and pack each symmetric matrix as
(ff, fs, ss). Arrays here may have any leading axes. A force has a last axis of (real, imaginary).
"""

from typing import Any, NamedTuple

import numpy as np

from .meem import Coefficients

SEPARATE_BODIES = (1, 0), (0, 1)  # the `heave_modes` of a float and a column that move apart


class Radiation(NamedTuple):
    """Added mass, radiation damping and the excitation of a wave of unit amplitude, in SI."""

    added_mass_matrix: Any
    radiation_damping_matrix: Any
    excitation_vector: Any


class Matrices(NamedTuple):
    """The wavenumber in rad/m, and the fields of `Radiation`."""

    wavenumber: Any
    added_mass_matrix: Any
    radiation_damping_matrix: Any
    excitation_vector: Any

    def plain(self) -> "Matrices":
        """The first complex step alone, with the excitation's two parts as complex numbers."""
        first = Matrices(*(part[0] for part in self))
        return first._replace(excitation_vector=first.excitation_vector @ [1, 1j])


class Packed(NamedTuple):
    """The matrices as (ff, fs, ss) and the excitation as (f, s). One body counts as the float."""

    added_mass: Any
    radiation_damping: Any
    excitation: Any


def in_modes(coefficients: Coefficients, heave_modes: Any, coupling: bool = True) -> Matrices:
    """Project the coefficients of a float and a column on the ways in which a device can heave.

    Args:
        coefficients: Those of the two bodies.
        heave_modes: For each degree of freedom, whether the float and the column move with it.
        coupling: Whether to keep the terms between different degrees of freedom.
    """
    modes = np.array(heave_modes, float)
    count = len(modes)
    pairs = np.array([[[1, 0], [0, 0]], [[0, 1], [1, 0]], [[0, 0], [0, 1]]])
    weights = modes @ pairs @ modes.T * (1 if coupling else np.eye(count))

    def unpack(packed: np.ndarray) -> np.ndarray:
        return (packed @ weights.reshape(3, -1)).reshape(*packed.shape[:-1], count, count)

    return Matrices(
        wavenumber=coefficients.wavenumber,
        added_mass_matrix=unpack(coefficients.added_mass),
        radiation_damping_matrix=unpack(coefficients.radiation_damping),
        excitation_vector=modes @ coefficients.excitation,
    )


def packed(radiation: Radiation) -> Packed:
    """Pack the matrices of one body or of two, which have a first axis of frequencies."""
    missing = (0, 2 - radiation.added_mass_matrix.shape[1])

    def pack(matrices: np.ndarray) -> np.ndarray:
        return np.pad(matrices, ((0, 0), missing, missing))[:, [0, 0, 1], [0, 1, 1]]

    return Packed(
        added_mass=pack(radiation.added_mass_matrix),
        radiation_damping=pack(radiation.radiation_damping_matrix),
        excitation=np.pad(radiation.excitation_vector, ((0, 0), missing, (0, 0))),
    )


def unpacked(coefficients: Packed, heave_modes: Any) -> Radiation:
    """The inverse of `packed`, for a user's hydrodynamics that gives the packed form alone."""
    bodies = SEPARATE_BODIES[: len(heave_modes)]
    return Radiation(*in_modes(Coefficients(None, *coefficients), bodies)[1:])
