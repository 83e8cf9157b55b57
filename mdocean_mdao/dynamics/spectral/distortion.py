"""The part of a clipped random force that no gain describes, and the motion that it causes.

It is small, but it reaches below the waves' frequencies, where the spar resonates.
"""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ...core.extremes import maximum, minimum
from ..equations import Drag, LinearSystem, Motion, respond
from .sea import Gains

_STEP, _COUNT = 0.004, 2048  # of an even grid of frequencies, in rad/s
_OMEGA = _STEP * np.arange(_COUNT + 1)


def residual_amplitudes(omega: Array, command: Array, max_force: Array) -> Array:
    """What clipping leaves besides its linear part, on the even grid; by Hermite's series."""
    energy = jnp.abs(command) ** 2 / 2
    variance = energy.sum()
    below = jnp.interp(_OMEGA + _STEP / 2, omega, jnp.cumsum(energy) - energy / 2)
    correlation = jnp.fft.irfft(jnp.diff(below, prepend=below[0]))
    correlation /= correlation[0]
    level = max_force / jnp.sqrt(variance)
    last, now = 0 * level, 2 * jax.scipy.stats.norm.pdf(level)  # times He(n) / sqrt(n!), from n = 0
    weights = []
    for n in range(1, 40):
        last, now = now, (level * now - np.sqrt(n - 1) * last) / np.sqrt(n)
        weights.append(now**2 / ((n + 1) * (n + 2)) * (n % 2))
    covariance = variance * correlation**3 * jnp.polyval(jnp.stack(weights[::-1]), correlation)
    return jnp.sqrt(2 * maximum(jnp.fft.rfft(covariance).real[1:], 0) / _COUNT)


def distortion(
    system: LinearSystem, drag: Drag, gains: Gains, command: Array, max_force: Array
) -> tuple[LinearSystem, Motion]:
    """The system in calm water on the even grid, and the motion that one PTO's residual sets up."""
    grid, omega = system.wave.omega, jnp.asarray(_OMEGA[1:])

    def spread(matrices: Array) -> Array:
        entries = matrices.reshape(grid.size, -1)
        on_grid = jax.vmap(jnp.interp, (None, None, 1), 1)(omega, grid, entries)
        return on_grid.reshape(omega.size, *matrices.shape[1:])

    fading = minimum(omega / grid[0], 1)[:, None, None]
    calm = system._replace(
        wave=system.wave._replace(omega=omega, height=0 * omega),
        added_mass_matrix=spread(system.added_mass_matrix),
        radiation_damping_matrix=spread(system.radiation_damping_matrix) * fading,
        excitation_vector=jnp.zeros(system.excitation_vector.shape[-1], complex),
    )
    response = respond(calm, Drag(drag.element_damping, 0j * drag.element_damping))
    loop = 1 + gains.impedance(omega) * response.admittances[0][0]
    return calm, response.with_forces([residual_amplitudes(grid, command, max_force) / loop])
