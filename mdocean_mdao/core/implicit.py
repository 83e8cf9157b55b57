"""Exact derivatives of a root that was found by iteration."""

from collections.abc import Callable

import jax
import jax.numpy as jnp
from jax import Array
from jax.lax import stop_gradient

_TOLERANCE, _LAPS = 1e-9, 200
# Drag that dominates makes whole steps swing back and forth. These are Polyak's best for a
# logarithmic slope from 0 to -0.6, and are stable down to -1.6.
_DAMPING, _MOMENTUM = 0.78, 0.014


def implicit(conditions: Callable[[Array], Array], root: Array) -> Array:
    """A known root, with the derivatives that the implicit function theorem gives."""
    slope = stop_gradient(jax.jacfwd(conditions)(root))
    residual = conditions(root)
    size = jnp.abs(slope).max(axis=1)  # the conditions may be in any units
    inverse = jnp.linalg.inv(slope / size[:, None]) / size
    return root - inverse @ (residual - stop_gradient(residual))


def fixed_point(lap: Callable[[Array], Array], start: Array) -> Array:
    """Positive x with lap(x) = x, or NaN, where a larger x does not raise lap(x) as much."""

    def settle(residual: Callable, start: Array) -> Array:
        def onward(state: tuple) -> tuple:
            count, x, _, step = state
            ratio = jnp.log1p(residual(x) / x)
            step = _DAMPING * ratio + _MOMENTUM * step
            return count + 1, x * jnp.exp(step), jnp.abs(ratio).max(), step

        def unsettled(state: tuple) -> Array:
            return (state[0] < _LAPS) & (state[2] > _TOLERANCE)

        _, x, miss, _ = jax.lax.while_loop(unsettled, onward, (0, start, 1.0, 0 * start))
        return jnp.where(miss > _TOLERANCE, jnp.nan, x)

    def solve(slope: Callable, change: Array) -> Array:
        return jnp.linalg.inv(jax.vmap(slope, 1, 1)(jnp.eye(change.size))) @ change

    return jax.lax.custom_root(lambda x: lap(x) - x, start, settle, solve)
