"""Surge, heave and pitch in one ordinary sea, with each strip's drag linearised. SI units.

Waves are long-crested and always from one side, which is cautious. The float never leaves the
water here. A strip and its mirror image across the axis share one gain, so drag leaves heave
uncoupled.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ..core.compilation import once
from ..core.implicit import fixed_point
from ..dynamics.algebra import reciprocal
from ..hydrodynamics.device import Bending
from ..hydrodynamics.matrices import Matrices
from .body import FLOAT, HEAVE, MOTIONS, PITCH, SURGE, Device, Rule, drag_strips, linear
from .coefficients import SeaBending

_DISC, _HOLE, _COLUMN = 8, 2, 8  # strips
_RULES = Rule.of(_DISC), Rule.of(_HOLE)


def _shared_gains() -> np.ndarray:
    """Which gain each strip has, as [gain, strip]."""
    gains: list[int] = []
    for count, paired in ((_DISC, True), (_HOLE, True), (_DISC, True), (_COLUMN + 1, False)):
        index = np.arange(count)
        gains += list(
            max(gains, default=-1) + 1 + (np.minimum(index, index[::-1]) if paired else index)
        )
    return np.eye(max(gains) + 1)[:, gains]


_SHARED_GAINS = _shared_gains()
GAINS = len(_SHARED_GAINS)


class SurgeAndPitch(NamedTuple):
    """Standard deviations, and zero-upcrossing frequencies in Hz."""

    moment_deviation: Array
    moment_rate: Array
    pitch_deviation: Array
    pitch_rate: Array
    travel_deviation: Array
    travel_rate: Array
    brake_deviation: Array
    brake_rate: Array
    strip_deviation: Array


def _times(matrix: Array, values: Array) -> Array:
    """A real matrix times a complex one."""
    return jax.lax.complex(matrix @ values.real, matrix @ values.imag)


class Sea(NamedTuple):
    """The device, and a spectrum with the coefficients at its frequencies."""

    device: Device
    heave: Matrices
    bending: SeaBending
    omega: Array
    height: Array  # the significant height of each component
    guess: Array  # of `strip_deviation`, or zeros


def transfer_functions(sea: Sea) -> tuple[Array, Array, Array]:
    """The motions, and the brake's load and each moment, for unit waves in this sea's drag.

    Last are the standard deviations of the relative velocities, which set that drag.
    """
    device, heave, bending, omega, height, guess = sea
    system = jax.vmap(linear, (None, 0, 0), -1)(device, heave, Bending(*bending))
    stiffness = system.stiffness + device.restraint.stiffness(device, device.cuts())[..., None]
    impedance = once(system.damping + 1j * (omega * system.inertia - stiffness / omega))
    groups = drag_strips(device.shape(), device.cuts(), _RULES, _COLUMN, omega, heave.wavenumber)
    strength, levers, water = (jnp.concatenate(part, -1) for part in zip(*groups, strict=True))
    variance, own = height**2 / 16, levers[MOTIONS]

    def forces(relative_velocities: Array, rows: slice) -> tuple[Array, Array]:
        """Statistical linearisation: for Gaussian v, |v| v becomes sqrt(8 / pi) sigma_v v."""
        gains = levers[rows] * (
            np.sqrt(8 / np.pi) * strength * (relative_velocities @ _SHARED_GAINS)
        )
        return impedance[rows] + (gains @ own.T)[..., None], system.excitation[rows] + _times(
            gains, water.T
        )

    def speeds(relative_velocities: Array) -> Array:
        z, push = forces(relative_velocities, MOTIONS)
        a, b, d = z[SURGE, SURGE], z[SURGE, PITCH], z[PITCH, PITCH]
        inverse, rising = reciprocal(a * d - b * b), push[HEAVE] * reciprocal(z[HEAVE, HEAVE])
        pair = (
            (d * push[SURGE] - b * push[PITCH]) * inverse,
            (a * push[PITCH] - b * push[SURGE]) * inverse,
        )
        return jnp.stack(once([pair[0], rising, pair[1]]))

    def update(relative_velocities: Array) -> Array:
        """The relative velocities' standard deviations, under the drag that these cause."""
        v = speeds(relative_velocities)
        re, im = variance * v.real, variance * v.imag
        together, body = re @ water.real + im @ water.imag, re @ v.real.T + im @ v.imag.T
        squares = variance @ (water.real**2 + water.imag**2) + (
            own * (body @ own - 2 * together)
        ).sum(axis=0)
        return jnp.sqrt(jnp.abs(_SHARED_GAINS @ squares) / _SHARED_GAINS.sum(axis=1) + 1e-30)

    start = jnp.where(guess > 0, guess, 0.3 * jnp.sqrt(variance @ omega**2))
    relative_velocities = fixed_point(update, start)
    v, (z, push) = speeds(relative_velocities), forces(relative_velocities, slice(FLOAT, None))
    return v * (-1j / omega), push - (z * v).sum(axis=1), relative_velocities


def surge_and_pitch(sea: Sea) -> SurgeAndPitch:
    """The statistics of the locked device's loads and motions."""
    position, loads, relative_velocities = transfer_functions(sea)
    variance, omega = sea.height**2 / 16, sea.omega
    fairlead = position[SURGE] - sea.device.fairlead_depth * position[PITCH], position[HEAVE]

    def statistics(signal: Array) -> tuple[Array, Array]:
        spectrum = variance * (signal.real**2 + signal.imag**2)
        square = spectrum.sum(axis=-1) + 1e-100
        return jnp.sqrt(square), jnp.sqrt(spectrum @ omega**2 / square) / (2 * np.pi)

    return SurgeAndPitch(
        *statistics(loads[1:]),
        *statistics(position[PITCH]),
        *statistics(jnp.stack(fairlead)),
        *statistics(loads[0]),
        relative_velocities,
    )


class Year(NamedTuple):
    """The year's bending."""

    sea_moment: Array


def year(moment_deviation: Array, probability: Array) -> Year:
    """The root mean square at the top cut."""
    return Year(jnp.sqrt(probability @ moment_deviation[:, 0] ** 2))
