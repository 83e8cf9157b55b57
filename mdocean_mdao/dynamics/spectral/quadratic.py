"""Quadratic models of the goal and the limits near a point, and the best step by those models.

With three unknowns at most three limits bind. A limit that the step breaks joins them, until none
is broken. The models come from differences. The answer's derivatives come from `gains`, and not
from these.
"""

import math
from typing import NamedTuple

import numpy as np

from ...core.compilation import helper
from .measure import FLOOR, GOAL, MOTIONS, NONE, PENALTY, Posed, measure

B, K, T, PRICES = range(4)  # a point, followed by the multipliers of its three binding limits
_BB, _BK, _KK = range(3)  # second derivatives
_DIFFERENCE, _SLACK = 1e-4, 1e-9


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
    binding = active[0], active[1], active[2]
    holder = FLOOR if FLOOR in binding else max(binding)  # it fixes t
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
    """Find the best step that keeps these limits tight. Says whether it needs them all."""
    s = m.system
    for i, row in enumerate(active):
        for j in range(3):
            s[i, j], s[PRICES + i, PRICES + j] = m.hessian[i, j], row == NONE and i == j
            s[PRICES + i, j] = s[j, PRICES + i] = 0.0 if row == NONE else m.slope[row, j]
        s[i, -1], s[PRICES + i, -1] = -m.slope[GOAL, i], 0.0 if row == NONE else -m.value[row]
    return _eliminate(s) and min(s[PRICES, -1], s[PRICES + 1, -1], s[PRICES + 2, -1]) >= -1e-12


@helper
def _excess(m: Model, row: int) -> float:
    """How far that step passes a limit."""
    value = m.value[row]
    for unknown in (B, K, T):
        value += m.slope[row, unknown] * m.system[unknown, -1]
    return value


@helper
def _admit(m: Model, active: np.ndarray, broken: int) -> bool:
    """Make a broken limit bind, with those of the others that are still needed."""
    old = active[0], active[1], active[2]
    for first, second in ((0, 1), (0, 2), (1, 2), (0, NONE), (1, NONE), (2, NONE), (NONE, NONE)):
        active[0], good = broken, True
        for n, place in ((1, first), (2, second)):
            active[n] = NONE if place == NONE else old[place]
            good = good and (place == NONE or old[place] != NONE)  # or a later turn tries this set
        good = good and _binds(m, active)
        for row in old:
            good = good and (row == NONE or _excess(m, row) <= _SLACK)
        if good:
            return True
    return False


@helper
def release(active: np.ndarray) -> None:
    """Let only the floor on t bind."""
    active[0], active[1], active[2] = FLOOR, NONE, NONE


@helper
def best_step(m: Model, x: np.ndarray, active: np.ndarray) -> bool:
    """Whether a step keeps every limit. If so, `m.system` holds it and `active` those that bind."""
    _convex_hessian(m, x, active)
    if not _binds(m, active):
        release(active)
        if not _binds(m, active):
            return False
    for _ in range(2 * GOAL):
        broken, worst = NONE, _SLACK
        for row in range(GOAL):
            excess = _excess(m, row)
            if not excess <= worst:
                broken, worst = row, excess
        if broken == NONE:
            return True
        if not _admit(m, active, broken):
            break
    return False
