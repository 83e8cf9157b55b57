"""The paper's approximation: two cylinders for the float, and one scaled solution for the spar."""

from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from ..core.complex_step import clip, joined, real, with_step
from . import meem
from .device import Wetted
from .layouts import two_cylinders
from .matrices import Matrices, in_modes
from .meem import Coefficients, Solution, Water
from .modes import group_speed, wavenumber

KNOTS = np.linspace(np.log(0.01), np.log(40), 161)  # of k times the plate's diameter, in logarithms


def solve_cylinders(
    radii: Any, drafts: Any, water: Water, omega: np.ndarray, modes: int, proportional: bool = True
) -> Solution:
    """Two concentric cylinders, each pair given as (inner, outer). The outer one is the float."""
    return meem.solve(two_cylinders(radii, drafts, water.depth), water, omega, modes, proportional)


def spar_table(
    nominal: Coefficients, wetted: Wetted, water: Water, omega: np.ndarray
) -> CubicSpline:
    """The dimensionless A_fs, B_fs and two parts of X_s, from a solution at the `KNOTS`."""
    plate, force = wetted.hull().plate_diameter, nominal.excitation[:, 1] / water.gravity
    mass, damping = nominal.added_mass[:, 1], nominal.radiation_damping[:, 1] / omega
    columns = np.column_stack([mass / plate, damping / plate, force.real, force.imag])
    return CubicSpline(KNOTS, columns / (water.water_density * plate**2))


def repaired(matrix: np.ndarray) -> np.ndarray:
    """An (ff, fs, ss) matrix with its coupling shrunk until it is positive semi-definite."""
    ff, ss = (clip(matrix[..., i], 0, np.inf) for i in (0, 2))
    limit = np.sqrt(ff * ss + 1e-100)
    return np.stack([ff, clip(matrix[..., 1], -limit, limit), ss], axis=-1)


def spar_added_mass(spar_diameter: Any, plate_diameter: Any, density: Any) -> Any:
    """The water that a plate on a column carries along, in kg (Philip and others, 2012)."""
    ratio = spar_diameter / plate_diameter
    root = np.sqrt(1 - ratio**2)
    shape = 1 - 3 / 4 * ratio**2 * root - (1 - root) ** 2 * (2 + root) / 4
    return density * plate_diameter**3 / 3 * shape


def paper_coefficients(
    wetted: Wetted,
    water: Water,
    omega: np.ndarray,
    table: CubicSpline,
    nominal_draft: float,
    modes: int,
    coupling: bool,
    heave_modes: Any,
) -> Matrices:
    """The float is flat and feels no plate. Past the ends of the table, its end values hold."""
    hull, (depth, density, gravity) = wetted.hull(), water
    radii, plate = (hull.spar_diameter / 2, hull.float_diameter / 2), hull.plate_diameter
    found = solve_cylinders(radii, (hull.spar_draft, hull.float_draft), water, omega, modes)
    k, omega = found.wavenumber, omega[:, None, None]
    x = clip(np.log(k * plate), KNOTS[0], KNOTS[-1])
    (terms,) = with_step(x, [table(real(x)[..., 0])], lambda: [table(real(x)[..., 0], 1)])
    mass, damping, force = np.split(density * plate**2 * terms, [1, 2], axis=-1)
    deeper = np.exp(-k * (hull.spar_draft - nominal_draft))
    force = force * gravity * deeper
    speed = group_speed(omega, k, depth)
    haskind = k * (force**2).sum(axis=-1, keepdims=True) / (4 * density * gravity * speed)
    own_mass = spar_added_mass(hull.spar_diameter, plate, density)
    masses = [found.mass[..., :1, :1], plate * mass, own_mass]
    dampings = [found.damping[..., :1, :1], omega * plate * deeper * damping, haskind]
    result = Coefficients(
        k[..., 0, 0],
        repaired(joined(masses, 3)[:, :, 0]),
        repaired(joined(dampings, 3)[:, :, 0]),
        joined([found.force[:, :, :1], force], 2),
    )
    return in_modes(result, heave_modes, coupling)


def given_coefficients(
    water: Water,
    omega: np.ndarray,
    masses: np.ndarray,
    dampings: np.ndarray,
    forces: np.ndarray,
    coupling: bool,
    heave_modes: Any,
) -> Matrices:
    """Coefficients from a table for water of unit density, with the same repair."""
    k = wavenumber(omega[:, None, None], water.depth, water.gravity)[..., 0, 0]
    density, parts = water.water_density, np.stack([forces.real, forces.imag], axis=-1)
    result = Coefficients(
        k, density[..., 0] * masses, density[..., 0] * repaired(dampings), density * parts
    )
    return in_modes(result, heave_modes, coupling)
