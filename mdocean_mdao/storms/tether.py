"""The force of a taut tether, from a body's keel to an anchor below. SI units; see docs/buoy.md.

A locked buoy would go slack and snap. So in a storm the PTO brakes with all its force, and the buoy
runs into its end stops.
"""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ..core.compilation import compiled, helper

_BRAKING = 0.3  # m/s at which the brake has most of its force; assumed
_STOP_ROUNDING, _SLACK_ROUNDING = 0.1, 0.02  # in m, and of the pretension
TERMS, PARAMETERS = 4, 8


@helper
def _positive(x: Any, rounding: Any) -> Any:
    return (x + (x * x + rounding * rounding) ** 0.5) / 2


@helper
def pull(line: Any, state: Any, cos: Any, sin: Any) -> tuple[Any, Any, Any, Any]:
    """The force on the keel along x and z and across the stem, less those at rest; and the tension.

    `line` is from the device's restraint. `state` is the three positions and the three speeds, and
    `cos` and `sin` are of the pitch. The extension is the true distance from the anchor.
    """
    rest, brake, stroke, stiffness = line[0], line[1], line[2], line[3]
    length, keel, offset, tide = line[4], line[5], line[6], line[7]
    x, z = offset + state[0] + keel * sin, length + state[1] + keel * (cos - 1)
    distance, at_rest = (x * x + z * z) ** 0.5, rest / (offset * offset + length * length) ** 0.5
    speed = (
        x * (state[3] + keel * cos * state[5]) + z * (state[4] - keel * sin * state[5])
    ) / distance
    extension = distance - length + tide
    stops = _positive(extension - stroke, _STOP_ROUNDING) - _positive(
        -extension - stroke, _STOP_ROUNDING
    )
    tanh = 1 - 2 / (1 + np.e ** (2 * speed / _BRAKING))
    tension = _positive(rest + brake * tanh + stiffness * stops, _SLACK_ROUNDING * rest)
    along, up = -tension * x / distance, -tension * z / distance
    steady = at_rest * offset
    return along + steady, up + at_rest * length, along * cos - up * sin + steady, tension


def _jacobians(line: Array, states: Array) -> Array:
    def terms(both: Array) -> Array:
        return jnp.stack(pull(both[6:], both[:6], jnp.cos(both[2]), jnp.sin(both[2])))

    return jax.vmap(lambda state: jax.jacfwd(terms)(jnp.append(state, line)))(states)


def jacobians(line: np.ndarray, states: np.ndarray) -> np.ndarray:
    """Those of `pull`, as [instant, term, the state and then the line]."""
    return np.asarray(compiled(_jacobians, (), _jacobians, line, states)()(line, states))
