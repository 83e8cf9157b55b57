"""Find the best damping and stiffness of an irregular sea, by sequential quadratic programming.

Each turn fits models of the goal and the limits, takes the best step by them, and cuts that back
until it does good. A sea has a row of `found`, (b, k, t, three multipliers), and one of `active`,
the three limits that bind.
"""

import math

import numpy as np

from ...core.compilation import helper
from .measure import FLOOR, FORCE, GOAL, NONE, PENALTY, RANGE, STABILITY, Posed, measure
from .quadratic import PRICES, B, K, Model, T, best_step, fit, release

SETTLED = 1e-7  # the length of a last step
_NOISE = 1e-5  # steps this short that no longer shrink are rounding error, on a flat optimum
_NEAR = 1e-3  # a step this short is taken whole
_BROKEN = 0.05  # how far a step may pass a limit that cannot widen
_STEPS = 200
_SHARP = -4.0  # the b below which a resonance may fall between two frequencies


def start(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Two sets of rows for `descend` to start from: a unit of damping, and no stiffness."""
    found, active = np.zeros((2, count, 6)), np.full((2, count, 3), NONE)
    found[..., PRICES], active[..., 0] = PENALTY, FLOOR
    return found, active


def doubtful(found: np.ndarray) -> np.ndarray:
    """Where a ridge may hide a better answer: the limits had to widen, or a resonance is sharp."""
    return (found[:, T] > 1e-9) | (found[:, B] < _SHARP)


def other_starts(found: np.ndarray, stiffness_limit: float) -> np.ndarray:
    """Points beyond such ridges, as [start, sea, (b, k)].

    Some are fixed: a weak controller that cancels all the stiffness it may, two stiff ones and a
    firm one. The others lie about the answer, as a sharp resonance ripples over the frequencies.
    """
    b, k = found[:, B], found[:, K]
    fixed = [(-5, math.asinh(-0.95 * stiffness_limit)), (-1, 2.5), (-3, 0.3), (2, 0)]
    near = [(b + 0.7, 0), (b + 1.5, k), (b, k - 0.3), (b, k + 0.3)]
    starts = [np.broadcast_arrays(*pair, b)[:2] for pair in fixed + near]
    return np.clip(starts, -RANGE, RANGE).mT


@helper
def _merit(m: Model) -> float:
    """The goal, plus a fine for each broken limit."""
    total = m.value[GOAL]
    for row in range(GOAL):
        total += m.fines[row] * max(m.value[row], 0.0)
    return total


@helper
def _breach(values: np.ndarray) -> float:
    """How far the limits that cannot widen are broken."""
    return max(values[FORCE], values[STABILITY])


@helper
def _retreat(sea: Posed, x: np.ndarray, allowed: float, values: np.ndarray) -> None:
    """Measure a point, after weakening its gains until those limits hold. At zero gains they do."""
    for _ in range(_STEPS):
        measure(sea, x[B], x[K], x[T], values)
        if _breach(values) <= allowed:
            return
        x[B], x[K] = max(x[B] - 0.2, -RANGE), math.asinh(math.sinh(x[K]) * math.exp(-0.2))


@helper
def descend(sea: Posed, x: np.ndarray, active: np.ndarray, settled: float, m: Model) -> float:
    """Improve x until a step is as short as `settled`. Returns the goal; infinity on failure."""
    for row in range(GOAL):
        m.fines[row] = 0.0
    last = np.inf
    _retreat(sea, x, _BROKEN, m.value)
    for _ in range(_STEPS):
        fit(sea, x, m)
        if not best_step(m, x, active):
            release(active)
            x[PRICES], x[PRICES + 1], x[PRICES + 2] = PENALTY, 0.0, 0.0
            _retreat(sea, x, -_BROKEN, m.value)
            continue
        for row in range(GOAL):
            m.fines[row] /= 2
        for n, row in enumerate(active):
            x[PRICES + n] = m.system[PRICES + n, -1]
            if row != NONE:
                m.fines[row] = max(m.fines[row], 1.5 * x[PRICES + n])
        b, k, t = m.system[B, -1], m.system[K, -1], m.system[T, -1]
        length, before = max(math.hypot(b, k), min(abs(t), 1.0)), _merit(m)
        share = 1 / max(length, 1.0)
        while length > settled:
            measure(sea, x[B] + share * b, x[K] + share * k, x[T] + share * t, m.value)
            near = length < _NEAR or share * length < 1e-9
            if near or (_merit(m) < before and _breach(m.value) <= _BROKEN):
                break
            share /= 2
        x[B], x[K], x[T] = x[B] + share * b, x[K] + share * k, x[T] + share * t
        if length <= settled or last <= length < _NOISE:
            unmeasured = t if length <= settled else 0.0
            return m.value[GOAL] + PENALTY * unmeasured
        last = length
    return np.inf
