"""Quadratic models of the goal and the limits near a point, and the best step by those models.

With three unknowns at most three limits bind, so the step tries each set of them in turn. The
models come from differences. The answer's derivatives come from `gains`, and not from these.
"""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...core.compilation import helper
from .measure import FLOOR, GOAL, MOTIONS, NONE, PENALTY, Posed, measure

B, K, T, PRICES = range(4)  # a point, followed by the multipliers of its three binding limits
_BB, _BK, _KK = range(3)  # second derivatives
_DIFFERENCE = 1e-4
_TIGHT = 0.8  # limits with less slack than this are tried first
_SETS = np.array(  # the limits that may bind together
    [
        (*chosen, NONE, NONE)[:3]
        for size in (1, 2, 3)
        for chosen in combinations(range(GOAL), size)
        if chosen[0] == FLOOR or chosen[-1] >= MOTIONS  # something must hold t
    ]
)


class Model(NamedTuple):
    """Each row near a point, with room to work."""

    value: np.ndarray
    slope: np.ndarray  # by (b, k, t)
    bend: np.ndarray  # by (bb, bk, kk)
    samples: np.ndarray
    hessian: np.ndarray  # of the Lagrangian, by (b, k, t)
    system: np.ndarray  # the conditions on a step and its multipliers; the last column solves them
    fines: np.ndarray  # for breaking each limit


def new_model() -> Model:
    """An empty one."""
    rows = GOAL + 1
    shapes = (rows,), (rows, 3), (rows, 3), (5, rows), (3, 3), (6, 7), (rows,)
    return Model(*map(np.zeros, shapes))


@helper
def fit(sea: Posed, x: np.ndarray, m: Model) -> None:
    """Fill in the slopes and the bends about the point whose values the model holds."""
    h, wide = _DIFFERENCE, _DIFFERENCE if sea.reactive else 0.0
    for i, (b, k) in enumerate(((h, 0.0), (-h, 0.0), (0.0, wide), (0.0, -wide), (h, wide))):
        measure(sea, x[B] + b, x[K] + k, x[T], m.samples[i])
    for row in range(GOAL + 1):
        here, firmer, softer = m.value[row], m.samples[0, row], m.samples[1, row]
        stiffer, slacker, both = m.samples[2, row], m.samples[3, row], m.samples[4, row]
        m.slope[row, B], m.slope[row, K] = (
            (firmer - softer) / (2 * h),
            (stiffer - slacker) / (2 * h),
        )
        m.slope[row, T] = -1.0 if row == FLOOR or row >= MOTIONS else 0.0
        m.bend[row, _BB] = (firmer - 2 * here + softer) / h**2
        m.bend[row, _BK] = (both - firmer - stiffer + here) / h**2
        m.bend[row, _KK] = (stiffer - 2 * here + slacker) / h**2 + (not sea.reactive)
    m.slope[GOAL, T] = PENALTY


@helper
def _convex_hessian(m: Model, x: np.ndarray, active: np.ndarray) -> None:
    """The Lagrangian's, made positive definite but left as it is along the binding limits."""
    bb, bk, kk = m.bend[GOAL, _BB], m.bend[GOAL, _BK], m.bend[GOAL, _KK]
    for n, row in enumerate(active):
        if row != NONE:
            price = x[PRICES + n]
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
                p = m.slope[row, B] + m.slope[row, T] * m.slope[holder, B]
                q = m.slope[row, K] + m.slope[row, T] * m.slope[holder, K]
                weight = size * 6.0**attempt / (p * p + q * q + 1e-30)
                bb, bk, kk = bb + weight * p * p, bk + weight * p * q, kk + weight * q * q
    shift = max(2 * math.hypot((bb - kk) / 2, bk) - (bb + kk), 0) + 1e-14 * size
    m.hessian[B, B], m.hessian[K, K] = bb + shift, kk + shift
    m.hessian[B, K], m.hessian[K, B] = bk, bk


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
def _binds(m: Model, active: np.ndarray) -> bool:
    """Whether the step that keeps these limits tight breaks no other, and needs them all."""
    s = m.system
    for i, row in enumerate(active):
        for j in range(3):
            s[i, j], s[PRICES + i, PRICES + j] = m.hessian[i, j], row == NONE and i == j
            s[PRICES + i, j] = s[j, PRICES + i] = 0.0 if row == NONE else m.slope[row, j]
        s[i, -1], s[PRICES + i, -1] = -m.slope[GOAL, i], 0.0 if row == NONE else -m.value[row]
    if not _eliminate(s):
        return False
    for row in range(GOAL):
        change = (
            m.slope[row, B] * s[B, -1] + m.slope[row, K] * s[K, -1] + m.slope[row, T] * s[T, -1]
        )
        if not m.value[row] + change <= 1e-9:
            return False
    return min(s[PRICES, -1], s[PRICES + 1, -1], s[PRICES + 2, -1]) >= -1e-12


@helper
def _choose(m: Model, active: np.ndarray, slack: float) -> bool:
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
def best_step(m: Model, x: np.ndarray, active: np.ndarray) -> bool:
    """Whether a step keeps every limit. If so, `m.system` holds it and `active` those that bind."""
    _convex_hessian(m, x, active)
    return _binds(m, active) or _choose(m, active, _TIGHT) or _choose(m, active, np.inf)
