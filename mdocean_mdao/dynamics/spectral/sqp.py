"""Find the optimal damping and stiffness of an irregular sea, by sequential quadratic programming.

Each iteration solves the quadratic `subproblem`, and backtracks along its step until an l1 merit
function falls. A sea has a row of `found`, (b, k, t, three multipliers), and a row of `active`, its
three active constraints.
"""

import math

import numpy as np

from ...core.compilation import helper
from .objective import (
    MIN_SCALE,
    NONE,
    OBJECTIVE,
    PENALTY,
    RANGE,
    SATURATION,
    ControlProblem,
    evaluate,
    first_motion,
)
from .subproblem import MULTIPLIERS, SOLUTION, B, K, Model, T, best_step, fit, reset_active_set

STEP_TOLERANCE = 1e-7  # the length of a last step
_NOISE = 1e-5  # steps this short that no longer shrink are rounding error, on a flat optimum
_FULL_STEP = 1e-3  # a step this short is taken whole
_MAX_VIOLATION = 0.05  # how far a step may pass a constraint that cannot be relaxed
_STEPS = 200
_SHARP = -4.0  # the b below which a resonance may fall between two frequencies


def start(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Two sets of initial guesses for `minimise`: a unit of damping, and no stiffness."""
    found, active = np.zeros((2, count, 6)), np.full((2, count, 3), NONE)
    found[..., MULTIPLIERS], active[..., 0] = PENALTY, MIN_SCALE
    return found, active


def may_be_local(found: np.ndarray) -> np.ndarray:
    """Where the optimum may be only local: the limits were relaxed, or a resonance is sharp."""
    return (found[:, T] > 1e-9) | (found[:, B] < _SHARP)


def other_starts(found: np.ndarray, stiffness_limit: float) -> np.ndarray:
    """Initial guesses for a multi-start, as [start, sea, (b, k)].

    Four are fixed: a low damping that cancels all the stiffness it may, two high stiffnesses and a
    high damping. The others lie about the optimum, as a sharp resonance ripples over the frequency
    grid.
    """
    b, k = found[:, B], found[:, K]
    fixed = [(-5, math.asinh(-0.95 * stiffness_limit)), (-1, 2.5), (-3, 0.3), (2, 0)]
    near = [(b + 0.7, 0), (b + 1.5, k), (b, k - 0.3), (b, k + 0.3)]
    starts = [np.broadcast_arrays(*pair, b)[:2] for pair in fixed + near]
    return np.clip(starts, -RANGE, RANGE).mT


@helper
def _merit(m: Model) -> float:
    """The l1 merit function: the objective plus each violation times its penalty weight."""
    total = m.value[OBJECTIVE]
    for row in range(len(m.value) - 1):
        total += m.penalty_weights[row] * max(m.value[row], 0.0)
    return total


@helper
def _hard_violation(sea: ControlProblem, values: np.ndarray) -> float:
    """The largest violation of the constraints that cannot be relaxed."""
    violation = values[SATURATION]
    for row in range(SATURATION + 1, first_motion(sea)):
        violation = max(violation, values[row])
    return violation


@helper
def _backtrack(sea: ControlProblem, x: np.ndarray, allowed: float, values: np.ndarray) -> None:
    """Lower the gains until those constraints hold, as they do at zero, and evaluate there."""
    for _ in range(_STEPS):
        evaluate(sea, x[B], x[K], x[T], values)
        if _hard_violation(sea, values) <= allowed:
            return
        x[B], x[K] = max(x[B] - 0.2, -RANGE), math.asinh(math.sinh(x[K]) * math.exp(-0.2))


@helper
def minimise(
    sea: ControlProblem, x: np.ndarray, active: np.ndarray, tolerance: float, m: Model
) -> float:
    """Improve x until a step is as short as `tolerance`. Returns the objective, or infinity."""
    for row in range(len(m.value) - 1):
        m.penalty_weights[row] = 0.0
    last = np.inf
    _backtrack(sea, x, _MAX_VIOLATION, m.value)
    for _ in range(_STEPS):
        fit(sea, x, m)
        if not best_step(m, x, active):
            reset_active_set(active)
            x[MULTIPLIERS], x[MULTIPLIERS + 1], x[MULTIPLIERS + 2] = PENALTY, 0.0, 0.0
            _backtrack(sea, x, -_MAX_VIOLATION, m.value)
            continue
        for row in range(len(m.value) - 1):
            m.penalty_weights[row] /= 2
        for n, row in enumerate(active):
            x[MULTIPLIERS + n] = m.system[MULTIPLIERS + n, SOLUTION]
            if row != NONE:
                m.penalty_weights[row] = max(m.penalty_weights[row], 1.5 * x[MULTIPLIERS + n])
        b, k, t = m.system[B, SOLUTION], m.system[K, SOLUTION], m.system[T, SOLUTION]
        length, before = max(math.hypot(b, k), min(abs(t), 1.0)), _merit(m)
        share = 1 / max(length, 1.0)
        while length > tolerance:
            evaluate(sea, x[B] + share * b, x[K] + share * k, x[T] + share * t, m.value)
            near = length < _FULL_STEP or share * length < 1e-9
            if near or (_merit(m) < before and _hard_violation(sea, m.value) <= _MAX_VIOLATION):
                break
            share /= 2
        x[B], x[K], x[T] = x[B] + share * b, x[K] + share * k, x[T] + share * t
        if length <= tolerance or last <= length < _NOISE:
            unmeasured = t if length <= tolerance else 0.0
            return m.value[OBJECTIVE] + PENALTY * unmeasured
        last = length
    return np.inf
