"""The paper's approximation: two cylinders for the float, and one scaled solution for the spar."""

from typing import Any

import jax.numpy as jnp
import numpy as np
from jax import Array
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline

from ..compilation import compiled
from . import meem
from .device import Wetted, uncoupled
from .layouts import two_cylinders
from .meem import Coefficients, Water
from .waves import group_velocity, wavenumber

KNOTS = np.linspace(np.log(0.01), np.log(40), 161)  # of k times the plate's diameter, in logarithms


def solve_cylinders(
    radii: ArrayLike,
    drafts: ArrayLike,
    water: Water,
    omega: np.ndarray,
    modes: int,
    proportional: bool = True,
) -> Coefficients:
    """Two concentric cylinders, each pair given as (inner, outer). The outer one is the float."""

    def solve(radii: Array, drafts: Array, sea: Array, omega: Array) -> tuple:
        layout = two_cylinders(radii, drafts, sea[0])
        return tuple(meem.solve(layout, Water(*sea), omega, modes, proportional).coefficients)

    arguments = [np.asarray(part, float) for part in (radii, drafts, water, omega)]
    found: Any = map(
        np.asarray, compiled(solve_cylinders, (modes, proportional), solve, *arguments)(*arguments)
    )
    return Coefficients(*found)


def spar_table(
    nominal: Coefficients, wetted: Wetted, water: Water, omega: np.ndarray
) -> np.ndarray:
    """Cubic pieces of the dimensionless A_fs, B_fs and X_s, from a solution at the `KNOTS`."""
    plate = wetted.hull().plate_diameter
    columns = [
        nominal.added_mass[:, 1] / plate,
        nominal.radiation_damping[:, 1] / (omega * plate),
        nominal.excitation[:, 1] / water.gravity,
    ]
    return CubicSpline(KNOTS, np.column_stack(columns) / (water.water_density * plate**2)).c


def repaired(matrix: Array) -> Array:
    """An (ff, fs, ss) matrix with its coupling shrunk until it is positive semi-definite."""
    own = jnp.maximum(matrix[..., ::2], 0)
    limit = jnp.sqrt(own[..., 0] * own[..., 1] + 1e-100)
    return jnp.stack([own[..., 0], jnp.clip(matrix[..., 1], -limit, limit), own[..., 1]], axis=-1)


def spar_added_mass(spar_diameter: Array, plate_diameter: Array, density: Array) -> Array:
    """The water that a plate on a column carries along, in kg (Philip and others, 2012)."""
    ratio = spar_diameter / plate_diameter
    root = jnp.sqrt(1 - ratio**2)
    shape = 1 - 3 / 4 * ratio**2 * root - (1 - root) ** 2 * (2 + root) / 4
    return density * plate_diameter**3 / 3 * shape


def paper_coefficients(
    wetted: Wetted,
    water: Water,
    omega: Array,
    table: Array,
    nominal_draft: Array,
    modes: int,
    coupling: bool,
) -> Coefficients:
    """The float is flat and feels no plate. Past the ends of the table, its end values hold."""
    hull, (depth, density, gravity) = wetted.hull(), water
    radii = jnp.stack([hull.spar_diameter, hull.float_diameter]) / 2
    layout = two_cylinders(radii, jnp.stack([hull.spar_draft, hull.float_draft]), depth)
    found = meem.solve(layout, water, omega, modes).coefficients
    k, plate = wavenumber(omega, depth, gravity), hull.plate_diameter
    x = jnp.clip(jnp.log(k * plate), KNOTS[0], KNOTS[-1])
    piece = jnp.clip(jnp.searchsorted(KNOTS, x) - 1, 0, KNOTS.size - 2)
    local = (x - jnp.asarray(KNOTS)[piece])[:, None]
    mass, damping, force = density * plate**2 * jnp.polyval(table[:, piece], local).T
    deeper = jnp.exp(-k * (hull.spar_draft - nominal_draft))
    force *= gravity * deeper
    haskind = (
        k
        * (force.real**2 + force.imag**2)
        / (4 * density * gravity * group_velocity(omega, k, depth))
    )
    own_mass = jnp.full_like(k, spar_added_mass(hull.spar_diameter, plate, density))
    masses = [found.added_mass[:, 0], plate * mass.real, own_mass]
    dampings = [found.radiation_damping[:, 0], omega * plate * deeper * damping.real, haskind]
    result = Coefficients(
        k,
        repaired(jnp.stack(masses, axis=-1)),
        repaired(jnp.stack(dampings, axis=-1)),
        jnp.stack([found.excitation[:, 0], force], axis=-1),
    )
    return result if coupling else uncoupled(result)


def given_coefficients(
    water: Water, omega: Array, masses: Array, dampings: Array, forces: Array, coupling: bool
) -> Coefficients:
    """Coefficients from a table for water of unit density, with the same repair."""
    density, k = water.water_density, wavenumber(omega, water.depth, water.gravity)
    result = Coefficients(k, density * masses, density * repaired(dampings), density * forces)
    return result if coupling else uncoupled(result)
