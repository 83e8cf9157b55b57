"""Find the best damping and stiffness of each irregular sea, by sequential quadratic programming.

The unknowns are b and k, with damping exp(b) and stiffness sinh(k), and t, the logarithm of the
factor on the motion limits. The goal is minus the power plus `PENALTY` t, so that the limits widen
only where they must. `_measure` gives the goal and the limits at a point, and differences of it
give their quadratic models. The answer's derivatives come from `gains`, and not from those.
"""

import math
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from ...core.compilation import helper, vectorised
from .terms import Component, force_usage, squares, stiffness_share

PENALTY = 300.0
RANGE = 7.0  # of b and k, each way
# The rows of a measure. Limits are met at zero or below; the seven motions follow the first six.
FLOOR, FORCE, STABILITY, SOFTEST, FIRMEST, STIFFEST, MOTIONS, GOAL = 0, 1, 2, 3, 4, 5, 6, 13
NONE = -1
_B, _K, _T, _PRICES = range(4)  # a point, followed by the multipliers of its three binding limits
_BB, _BK, _KK = range(3)  # second derivatives
SETTLED = 1e-7  # the length of a last step
_NOISE = 1e-5  # steps this short that no longer shrink are rounding error, on a flat optimum
_DIFFERENCE, _NEAR, _TIGHT, _BROKEN, _STEPS = 1e-4, 1e-3, 0.8, 0.05, 200
_SETS = np.array(  # the limits that may bind together
    [
        (*chosen, NONE, NONE)[:3]
        for size in (1, 2, 3)
        for chosen in combinations(range(GOAL), size)
        if chosen[0] == FLOOR or chosen[-1] >= MOTIONS  # something must hold t
    ]
)


class Scales(NamedTuple):
    """What turns one sea's sums of squares into its goal and its limits."""

    power: Any  # for each unit of damping
    loss: Any  # in the winding
    force: Any
    firmness: Any  # the unit of damping over the float's own
    stiffness_limit: Any


class _Sea(NamedTuple):
    waves: np.ndarray  # [field of `Component`, frequency]
    frequencies: int
    scales: Scales
    motions: np.ndarray  # one over the square of each limit, or zero
    reactive: bool
    floor: float  # the least t
    settled: float


class _Model(NamedTuple):
    """Each row near a point, with room to work."""

    value: np.ndarray
    slope: np.ndarray  # by (b, k, t)
    bend: np.ndarray  # by (bb, bk, kk)
    samples: np.ndarray
    hessian: np.ndarray  # of the Lagrangian, by (b, k, t)
    system: np.ndarray  # the conditions on a step and its multipliers; the last column solves them
    fines: np.ndarray  # for breaking each limit


def start(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Two sets of rows for `tune` to start from: a unit of damping, and no stiffness."""
    found, active = np.zeros((2, count, 6)), np.full((2, count, 3), NONE)
    found[..., 3], active[..., 0] = PENALTY, FLOOR
    return found, active


def other_starts(stiffness_limit: Any) -> list[np.ndarray]:
    """Rows of (b, k) beyond the ridges that can hide a way to keep the motion smaller.

    They are a weak controller that cancels all the stiffness it may, and two stiff ones.
    """
    ones = np.ones_like(stiffness_limit)
    soft = np.column_stack([-5 * ones, np.arcsinh(-0.95 * stiffness_limit)])
    return [soft, np.outer(ones, [-1, 2.5]), np.outer(ones, [-3, 0.3])]


@helper
def _measure(sea: _Sea, b: float, k: float, t: float, out: np.ndarray) -> None:
    damping, stiffness, w, scale = math.exp(b), math.sinh(k), sea.waves, sea.scales
    speed = force = m0 = m1 = m2 = m3 = m4 = m5 = m6 = 0.0
    for j in range(sea.frequencies):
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


@helper
def _fit(sea: _Sea, x: np.ndarray, m: _Model) -> None:
    """Fill in the slopes and the bends about the point whose values the model holds."""
    h, wide = _DIFFERENCE, _DIFFERENCE if sea.reactive else 0.0
    for i, (b, k) in enumerate(((h, 0.0), (-h, 0.0), (0.0, wide), (0.0, -wide), (h, wide))):
        _measure(sea, x[_B] + b, x[_K] + k, x[_T], m.samples[i])
    for row in range(GOAL + 1):
        here, firmer, softer = m.value[row], m.samples[0, row], m.samples[1, row]
        stiffer, slacker, both = m.samples[2, row], m.samples[3, row], m.samples[4, row]
        m.slope[row, _B], m.slope[row, _K] = (
            (firmer - softer) / (2 * h),
            (stiffer - slacker) / (2 * h),
        )
        m.slope[row, _T] = -1.0 if row == FLOOR or row >= MOTIONS else 0.0
        m.bend[row, _BB] = (firmer - 2 * here + softer) / h**2
        m.bend[row, _BK] = (both - firmer - stiffer + here) / h**2
        m.bend[row, _KK] = (stiffer - 2 * here + slacker) / h**2 + (not sea.reactive)
    m.slope[GOAL, _T] = PENALTY


@helper
def _convex_hessian(m: _Model, x: np.ndarray, active: np.ndarray) -> None:
    """The Lagrangian's, made positive definite but left as it is along the binding limits."""
    bb, bk, kk = m.bend[GOAL, _BB], m.bend[GOAL, _BK], m.bend[GOAL, _KK]
    for n, row in enumerate(active):
        if row != NONE:
            price = x[_PRICES + n]
            bb, bk, kk = (
                bb + price * m.bend[row, _BB],
                bk + price * m.bend[row, _BK],
                kk + price * m.bend[row, _KK],
            )
    size = abs(bb) + abs(bk) + abs(kk) + 1e-12
    holder = FLOOR if active[0] == FLOOR else max(active[0], active[1], active[2])  # it fixes t
    for attempt in range(4):
        for row in active:
            if row != NONE and row != holder and not (bb > 0 and bb * kk > bk**2):
                p = m.slope[row, _B] + m.slope[row, _T] * m.slope[holder, _B]
                q = m.slope[row, _K] + m.slope[row, _T] * m.slope[holder, _K]
                weight = size * 6.0**attempt / (p * p + q * q + 1e-30)
                bb, bk, kk = bb + weight * p * p, bk + weight * p * q, kk + weight * q * q
    shift = max(2 * math.hypot((bb - kk) / 2, bk) - (bb + kk), 0) + 1e-14 * size
    m.hessian[_B, _B], m.hessian[_K, _K] = bb + shift, kk + shift
    m.hessian[_B, _K], m.hessian[_K, _B] = bk, bk


@helper
def _eliminate(system: np.ndarray) -> bool:
    """Gauss and Jordan's method, which leaves the solution in the last column."""
    size = len(system)
    for i in range(size):
        pivot = i
        for row in range(i + 1, size):
            if abs(system[row, i]) > abs(system[pivot, i]):
                pivot = row
        if system[pivot, i] == 0:
            return False
        scale = 1 / system[pivot, i]
        for j in range(i, size + 1):
            system[pivot, j], system[i, j] = system[i, j], system[pivot, j] * scale
        for row in range(size):
            factor = system[row, i] * (row != i)
            for j in range(i, size + 1):
                system[row, j] -= factor * system[i, j]
    return True


@helper
def _binds(m: _Model, active: np.ndarray) -> bool:
    """Whether the step that keeps these limits tight breaks no other, and needs them all."""
    s = m.system
    for i, row in enumerate(active):
        for j in range(3):
            s[i, j], s[_PRICES + i, _PRICES + j] = m.hessian[i, j], row == NONE and i == j
            s[_PRICES + i, j] = s[j, _PRICES + i] = 0.0 if row == NONE else m.slope[row, j]
        s[i, -1], s[_PRICES + i, -1] = -m.slope[GOAL, i], 0.0 if row == NONE else -m.value[row]
    if not _eliminate(s):
        return False
    for row in range(GOAL):
        change = (
            m.slope[row, _B] * s[_B, -1]
            + m.slope[row, _K] * s[_K, -1]
            + m.slope[row, _T] * s[_T, -1]
        )
        if not m.value[row] + change <= 1e-9:
            return False
    return min(s[_PRICES, -1], s[_PRICES + 1, -1], s[_PRICES + 2, -1]) >= -1e-12


@helper
def _choose(m: _Model, active: np.ndarray, slack: float) -> bool:
    """Find the limits that bind in the step, among those with no more than some slack."""
    for choice in range(len(_SETS)):
        near = True
        for n in range(3):
            active[n] = row = _SETS[choice, n]
            near = near and (row == NONE or m.value[row] > -slack)
        if near and _binds(m, active):
            return True
    return False


@helper
def _merit(m: _Model) -> float:
    """The goal, plus a fine for each broken limit."""
    total = m.value[GOAL]
    for row in range(GOAL):
        total += m.fines[row] * max(m.value[row], 0.0)
    return total


@helper
def _unbind(x: np.ndarray, active: np.ndarray) -> None:
    for n in range(3):
        x[_PRICES + n], active[n] = (PENALTY, FLOOR) if n == 0 else (0.0, NONE)


@helper
def _breach(values: np.ndarray) -> float:
    """How far the limits that cannot widen are broken."""
    return max(values[FORCE], values[STABILITY])


@helper
def _retreat(sea: _Sea, x: np.ndarray, allowed: float, values: np.ndarray) -> None:
    """Measure a point, after weakening its gains until those limits hold. At zero gains they do."""
    for _ in range(_STEPS):
        _measure(sea, x[_B], x[_K], x[_T], values)
        if _breach(values) <= allowed:
            return
        x[_B], x[_K] = max(x[_B] - 0.2, -RANGE), math.asinh(math.sinh(x[_K]) * math.exp(-0.2))


@helper
def _descend(sea: _Sea, x: np.ndarray, active: np.ndarray, m: _Model) -> bool:
    """Newton's steps, each cut back until the merit falls. Says whether they settled."""
    m.fines[:], last = 0, np.inf
    _retreat(sea, x, _BROKEN, m.value)
    for _ in range(_STEPS):
        _fit(sea, x, m)
        _convex_hessian(m, x, active)
        if not (_binds(m, active) or _choose(m, active, _TIGHT) or _choose(m, active, np.inf)):
            _unbind(x, active)
            _retreat(sea, x, -_BROKEN, m.value)
            continue
        for row in range(GOAL):
            m.fines[row] /= 2
        for n, row in enumerate(active):
            x[_PRICES + n] = m.system[_PRICES + n, -1]
            if row != NONE:
                m.fines[row] = max(m.fines[row], 1.5 * x[_PRICES + n])
        b, k, t = m.system[_B, -1], m.system[_K, -1], m.system[_T, -1]
        length, before = math.hypot(b, k), _merit(m)
        share = 1 / max(length, 1.0)
        while length > sea.settled:
            _measure(sea, x[_B] + share * b, x[_K] + share * k, x[_T] + share * t, m.value)
            near = length < _NEAR or share * length < 1e-9
            if near or (_merit(m) < before and _breach(m.value) <= _BROKEN):
                break
            share /= 2
        x[_B], x[_K], x[_T] = x[_B] + share * b, x[_K] + share * k, x[_T] + share * t
        if length <= sea.settled or last <= length < _NOISE:
            return True
        last = length
    return False


@vectorised
def tune(
    waves: np.ndarray,
    scales: np.ndarray,
    motions: np.ndarray,
    count: int,
    reactive: bool,
    floor: float,
    settled: np.ndarray,
    found: np.ndarray,
    active: np.ndarray,
) -> np.ndarray:
    """Improve each row of (b, k, t, 3 multipliers) and its 3 limits.

    Returns each row's goal, which is infinite where the search failed.
    """
    rows = GOAL + 1
    model = _Model(
        np.empty(rows), np.empty((rows, 3)), np.empty((rows, 3)), np.empty((5, rows)),
        np.zeros((3, 3)), np.empty((6, 7)), np.empty(rows),
    )  # fmt: skip
    goals = np.full(len(found), np.inf)
    for n in range(len(found)):
        own = Scales(scales[n, 0], scales[n, 1], scales[n, 2], scales[n, 3], scales[n, 4])
        sea = _Sea(waves[n], count, own, motions[n], reactive, floor, settled[n])
        if _descend(sea, found[n], active[n], model):
            goals[n] = model.value[GOAL]
    return goals
