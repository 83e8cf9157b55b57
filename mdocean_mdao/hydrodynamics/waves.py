"""Linear waves in water of finite depth, for the disciplines that use JAX. SI units."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike


def group_velocity(omega: ArrayLike, k: ArrayLike, depth: ArrayLike) -> Array:
    """Speed at which wave energy travels, in m/s."""
    kh = jnp.asarray(k) * depth
    return (
        jnp.asarray(omega)
        / (2 * jnp.asarray(k))
        * (1 - 4 * kh * jnp.exp(-2 * kh) / jnp.expm1(-4 * kh))
    )
