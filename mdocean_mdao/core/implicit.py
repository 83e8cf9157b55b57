"""Exact derivatives of a root that was found by iteration."""

from collections.abc import Callable

import jax
import jax.numpy as jnp
from jax import Array
from jax.lax import stop_gradient

_TOLERANCE, _LAPS = 1e-9, 200
_DAMPING = 0.8  # drag that dominates makes whole steps swing back and forth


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
            count, x, _ = state
            ratio = jnp.log1p(residual(x) / x)
            return count + 1, x * jnp.exp(_DAMPING * ratio), jnp.abs(ratio).max()

        def unsettled(state: tuple) -> Array:
            return (state[0] < _LAPS) & (state[2] > _TOLERANCE)

        _, x, miss = jax.lax.while_loop(unsettled, onward, (0, start, 1.0))
        return jnp.where(miss > _TOLERANCE, jnp.nan, x)

    def solve(slope: Callable, change: Array) -> Array:
        return jnp.linalg.inv(jax.vmap(slope, 1, 1)(jnp.eye(change.size))) @ change

    return jax.lax.custom_root(lambda x: lap(x) - x, start, settle, solve)
