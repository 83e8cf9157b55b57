"""Describing functions of a clipped force, and the loop that they close."""

from collections.abc import Callable

import jax
import jax.numpy as jnp
from jax import Array


def sine_gain(ratio: Array) -> Array:
    """Fundamental of a clipped sine over the sine; `ratio` is the clip over the amplitude."""
    r = jnp.where(ratio < 1, ratio, 0.5)
    return jnp.where(ratio < 1, 2 / jnp.pi * (jnp.arcsin(r) + r * jnp.sqrt(1 - r**2)), 1.0)


def gaussian_gain(ratio: Array) -> Array:
    """The same for Gaussian noise; `ratio` is the clip over sqrt(2) times its deviation."""
    return jax.scipy.special.erf(ratio)


def clipped_gain(gain_of: Callable[[Array], Array]) -> Array:
    """The share N in (0, 1] of a command that gets through, where N = gain_of(N)."""

    def bisect(residual: Callable, start: Array) -> Array:
        def halve(step: Array, n: Array) -> Array:
            lower = n * jnp.exp(-16 * 0.5**step)
            return jnp.where(residual(lower) >= 0, lower, n)

        return jax.lax.fori_loop(0, 56, halve, start)

    return jax.lax.custom_root(
        lambda n: n - gain_of(n), jnp.ones(()), bisect, lambda slope, y: y / slope(1.0)
    )
