"""Exact derivatives of a root that was found by other means."""

from collections.abc import Callable

import jax
import jax.numpy as jnp
from jax import Array
from jax.lax import stop_gradient


def implicit(conditions: Callable[[Array], Array], root: Array) -> Array:
    """A known root, with the derivatives that the implicit function theorem gives."""
    slope = stop_gradient(jax.jacfwd(conditions)(root))
    residual = conditions(root)
    return root - jnp.linalg.inv(slope) @ (residual - stop_gradient(residual))
