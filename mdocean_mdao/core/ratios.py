"""How a constraint becomes a dimensionless margin, which is met at zero or above."""

import jax.numpy as jnp
from jax import Array
from jax.lax import stop_gradient


def log_margin(ratio: Array) -> Array:
    """The logarithm of what is available over what is needed, continued as a line below 0.01.

    Near zero that is a fraction, and in the logarithms of the design variables it is nearly
    linear. Rounding error does not break a tie.
    """
    floor = jnp.maximum(ratio, 0.01)
    value = jnp.log(floor) + (ratio - floor) / 0.01
    return value - stop_gradient(jnp.where(jnp.abs(value) < 1e-12, value, 0))
