"""What a controller must respect: the limits on the motion, on its stiffness and on its force.

See the paper's "Dynamic Limits and Design Load Cases" and "Slamming and Submersion Amplitude".
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ..core.compilation import once
from .algebra import scaled
from .equations import Wave
from .mechanism import Mechanism

MIN_MOTION_SCALE = 0.5  # how far inside the motion limits the margin is still measured


class Stability(NamedTuple):
    """The stiffness that a controller may cancel, in N/m."""

    stiffness_limit: Array


def stability(
    mechanism: Mechanism,
    stiffness_matrix: Array,
    pto_kinematics: Array,
    stability_fraction: Array,
    shaft_stiffness: Array,
    gear_radius: Array,
) -> Stability:
    """The most negative stiffness of the PTOs with which the device keeps a position of rest.

    K - k P' P stays positive definite while k is less than one over the largest eigenvalue of the
    compliance P K^-1 P'. The controller may use `stability_fraction` of that, and may also cancel
    the shaft's spring.
    """
    free = np.array(mechanism.free)
    stiffness = stiffness_matrix[np.ix_(free, free)]
    ptos = pto_kinematics[:, free]
    compliance = ptos @ jnp.linalg.solve((stiffness + stiffness.T) / 2, ptos.T)
    largest = compliance[0, 0] if mechanism.ptos == 1 else jnp.linalg.eigvalsh(compliance)[-1]
    return Stability(stability_fraction / largest + shaft_stiffness / gear_radius**2)


class Ratings(NamedTuple):
    """All that a controller must respect. The force and the stroke are those of each PTO."""

    limit_kinematics: Array
    limit_bounds: Array
    limit_spans: Array
    stiffness_limit: Array
    max_force: Array
    max_mechanical_power: Array | None
    max_apparent_power: Array | None


def surface_at(wave: Wave, ratings: Ratings, limit: int, side: int) -> Array:
    """The complex height of the water at one edge of the body whose immersion is limited, in m.

    Args:
        wave: The wave, whose phase is zero on the axis.
        ratings: Gives the body's diameter.
        limit: The index of the limit.
        side: 1 for the up-wave edge, and -1 for the down-wave edge.
    """
    phase = wave.wavenumber * ratings.limit_spans[limit] / 2
    cos, sin = once((jnp.cos(phase), jnp.sin(phase)))
    return scaled(wave.amplitude, jax.lax.complex(cos, side * sin))


def by_limit(mechanism: Mechanism, utilisations: Array) -> Array:
    """Each limit's utilisation, from those of the mechanism's `checked_motions`."""
    owners = np.array([limit for limit, _ in mechanism.checked_motions])
    return jnp.zeros(len(mechanism.limits)).at[owners].max(utilisations)
