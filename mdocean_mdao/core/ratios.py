"""How a constraint becomes a dimensionless margin, which is met at zero or above."""

import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.lax import stop_gradient

from .extremes import maximum
from .variables import VARIABLES


def log_margin(ratio: Array) -> Array:
    """The logarithm of what is available over what is needed, continued as a line below 0.01.

    Near zero that is a fraction, and in the logarithms of the design variables it is nearly
    linear. Rounding error does not break a tie.
    """
    floor = maximum(ratio, 0.01)
    value = jnp.log(floor) + (ratio - floor) / 0.01
    return value - stop_gradient(jnp.where(jnp.abs(value) < 1e-12, value, 0))


def least_columns(name: str, margins: Array) -> dict[str, Array]:
    """The constraints that an array of margins stands for, each the least of its columns."""
    columns = np.array(VARIABLES[name].least)
    lowest = margins.reshape(-1, columns.size).min(axis=0)
    return {str(each): lowest[np.flatnonzero(columns == each)].min() for each in np.unique(columns)}
