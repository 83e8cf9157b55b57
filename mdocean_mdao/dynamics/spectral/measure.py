"""The goal and the limits of an irregular sea's controller, at one point.

The unknowns are b and k, with damping exp(b) and stiffness sinh(k), and t, the logarithm of the
factor on the motion limits. The goal is minus the power plus `PENALTY` t, so that the limits widen
only where they must.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...core.compilation import helper
from .terms import Component, force_usage, squares, stiffness_share

PENALTY = 300.0
RANGE = 7.0  # of b and k, each way
# The rows of a measure. Limits are met at zero or below; the seven motions follow the first six.
FLOOR, FORCE, STABILITY, SOFTEST, FIRMEST, STIFFEST, MOTIONS, GOAL = 0, 1, 2, 3, 4, 5, 6, 13
NONE = -1


class Scales(NamedTuple):
    """What turns one sea's sums of squares into its goal and its limits."""

    power: Any  # for each unit of damping
    loss: Any  # in the winding
    force: Any
    firmness: Any  # the unit of damping over the float's own
    stiffness_limit: Any


@helper
def over_power(s: Scales, power: Any) -> Scales:
    """The scales that give the goal in a unit of power."""
    return Scales(s.power / power, s.loss / power, s.force, s.firmness, s.stiffness_limit)


class Posed(NamedTuple):
    """One sea with its drag frozen."""

    waves: np.ndarray  # [field of `Component`, frequency]
    scales: Scales
    motions: np.ndarray  # one over the square of each limit, or zero
    reactive: bool
    floor: float  # the least t


@helper
def measure(sea: Posed, b: float, k: float, t: float, out: np.ndarray) -> None:
    """Fill in every row's value."""
    damping, stiffness, w, scale = math.exp(b), math.sinh(k), sea.waves, sea.scales
    speed = force = m0 = m1 = m2 = m3 = m4 = m5 = m6 = 0.0
    for j in range(w.shape[1]):
        wave = Component(
            w[0, j], w[1, j], w[2, j], w[3, j], w[4, j], w[5, j], w[6, j], w[7, j],
            w[8, j], w[9, j], w[10, j], w[11, j], w[12, j], w[13, j], w[14, j], w[15, j],
        )  # fmt: skip
        s = squares(wave, damping, stiffness)
        speed, force, m0, m1, m2 = speed + s[0], force + s[1], m0 + s[2], m1 + s[3], m2 + s[4]
        m3, m4, m5, m6 = m3 + s[5], m4 + s[6], m5 + s[7], m6 + s[8]
    for i, motion in enumerate((m0, m1, m2, m3, m4, m5, m6)):
        out[MOTIONS + i] = math.log(sea.motions[i] * motion + 1e-100) / 2 - t
    out[GOAL] = scale.loss * force - scale.power * damping * speed + PENALTY * t
    out[FORCE] = math.log(force_usage(scale.force * force, scale.firmness * damping)) / 6
    out[STABILITY] = -stiffness_share(scale.force * force) - stiffness / scale.stiffness_limit
    out[FLOOR], out[STIFFEST] = sea.floor - t, k - RANGE
    out[SOFTEST], out[FIRMEST] = -RANGE - b, b - RANGE
    if not sea.reactive:
        out[STABILITY], out[GOAL] = -1.0, out[GOAL] + k * k
