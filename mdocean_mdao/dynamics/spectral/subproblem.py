"""The quadratic subproblem of `sqp`, solved by a dual active-set method.

With three unknowns at most three constraints are active. A violated one joins the active set, until
none is left. Gradients and Hessians here are finite differences; the optimum's exact derivatives
come from `gains`.
"""

import math
from typing import NamedTuple

import numpy as np

from ...core.compilation import helper
from .objective import MIN_SCALE, NONE, OBJECTIVE, PENALTY, ControlProblem, evaluate, first_motion

B, K, T, MULTIPLIERS = range(
    4
)  # a point, followed by the multipliers of its three active constraints
_BB, _BK, _KK = range(3)  # second derivatives
_B_UP, _B_DOWN, _K_UP, _K_DOWN, _BOTH_UP = range(5)  # the finite-difference stencil
SOLUTION = -1  # the column of the KKT system that holds its right side, and then its solution
_DIFFERENCE, _SLACK = 1e-4, 1e-9


class Model(NamedTuple):
    """The second-order Taylor series of each constraint and of the objective, with work space."""

    value: np.ndarray
    gradient: np.ndarray  # by (b, k, t)
    curvature: np.ndarray  # by (bb, bk, kk)
    samples: np.ndarray
    hessian: np.ndarray  # of the Lagrangian, by (b, k, t)
    system: np.ndarray  # the conditions on a step and its multipliers; the last column solves them
    penalty_weights: np.ndarray  # of the merit function


def new_model(constraints: int) -> Model:
    """An empty model, for so many constraints and the objective."""
    rows = constraints + 1
    shapes = (rows,), (rows, 3), (rows, 3), (5, rows), (3, 3), (6, 7), (rows,)
    return Model(*map(np.zeros, shapes))


@helper
def fit(sea: ControlProblem, x: np.ndarray, m: Model) -> None:
    """Fill in the gradients and curvatures about the point whose values the model holds."""
    h, wide = _DIFFERENCE, _DIFFERENCE if sea.reactive else 0.0
    for i, (b, k) in enumerate(((h, 0.0), (-h, 0.0), (0.0, wide), (0.0, -wide), (h, wide))):
        evaluate(sea, x[B] + b, x[K] + k, x[T], m.samples[i])
    for row in range(len(m.value)):
        here, b_up, b_down = m.value[row], m.samples[_B_UP, row], m.samples[_B_DOWN, row]
        k_up = m.samples[_K_UP, row]
        k_down = m.samples[_K_DOWN, row]
        both = m.samples[_BOTH_UP, row]
        m.gradient[row, B] = (b_up - b_down) / (2 * h)
        m.gradient[row, K] = (k_up - k_down) / (2 * h)
        m.gradient[row, T] = -1.0 if row == MIN_SCALE or row >= first_motion(sea) else 0.0
        m.curvature[row, _BB] = (b_up - 2 * here + b_down) / h**2
        m.curvature[row, _BK] = (both - b_up - k_up + here) / h**2
        m.curvature[row, _KK] = (k_up - 2 * here + k_down) / h**2 + (not sea.reactive)
    m.gradient[OBJECTIVE, T] = PENALTY


@helper
def _convex_hessian(m: Model, x: np.ndarray, active: np.ndarray) -> None:
    """The Lagrangian's Hessian, made positive definite but unchanged along the active set."""
    bb = m.curvature[OBJECTIVE, _BB]
    bk = m.curvature[OBJECTIVE, _BK]
    kk = m.curvature[OBJECTIVE, _KK]
    for n, row in enumerate(active):
        if row != NONE:
            multiplier = x[MULTIPLIERS + n]
            bb = bb + multiplier * m.curvature[row, _BB]
            bk = bk + multiplier * m.curvature[row, _BK]
            kk = kk + multiplier * m.curvature[row, _KK]
    size = abs(bb) + abs(bk) + abs(kk) + 1e-12
    binding = active[0], active[1], active[2]
    holder = MIN_SCALE if MIN_SCALE in binding else max(binding)  # it fixes t
    for attempt in range(4):
        for row in active:
            if row != NONE and row != holder and not (bb > 0 and bb * kk > bk**2):
                p = m.gradient[row, B] + m.gradient[row, T] * m.gradient[holder, B]
                q = m.gradient[row, K] + m.gradient[row, T] * m.gradient[holder, K]
                weight = size * 6.0**attempt / (p * p + q * q + 1e-30)
                bb, bk, kk = bb + weight * p * p, bk + weight * p * q, kk + weight * q * q
    shift = max(2 * math.hypot((bb - kk) / 2, bk) - (bb + kk), 0) + 1e-14 * size
    m.hessian[B, B], m.hessian[K, K] = bb + shift, kk + shift
    m.hessian[B, K], m.hessian[K, B] = bk, bk


@helper
def _eliminate(system: np.ndarray) -> bool:
    """Gauss-Jordan elimination, which leaves the solution in the last column."""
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
def _solve_kkt(m: Model, active: np.ndarray) -> bool:
    """Solve for the step with these constraints active. Says if no multiplier is negative."""
    s = m.system
    for i, row in enumerate(active):
        for j in range(3):
            s[i, j], s[MULTIPLIERS + i, MULTIPLIERS + j] = m.hessian[i, j], row == NONE and i == j
            s[MULTIPLIERS + i, j] = s[j, MULTIPLIERS + i] = (
                0.0 if row == NONE else m.gradient[row, j]
            )
        s[i, SOLUTION] = -m.gradient[OBJECTIVE, i]
        s[MULTIPLIERS + i, SOLUTION] = 0.0 if row == NONE else -m.value[row]
    return (
        _eliminate(s)
        and min(
            s[MULTIPLIERS, SOLUTION], s[MULTIPLIERS + 1, SOLUTION], s[MULTIPLIERS + 2, SOLUTION]
        )
        >= -1e-12
    )


@helper
def _excess(m: Model, row: int) -> float:
    """A linearised constraint's value after that step."""
    value = m.value[row]
    for unknown in (B, K, T):
        value += m.gradient[row, unknown] * m.system[unknown, SOLUTION]
    return value


@helper
def _add_constraint(m: Model, active: np.ndarray, violated: int) -> bool:
    """Make a violated constraint active, with those of the others that must stay so."""
    old = active[0], active[1], active[2]
    for first, second in ((0, 1), (0, 2), (1, 2), (0, NONE), (1, NONE), (2, NONE), (NONE, NONE)):
        active[0], good = violated, True
        for n, place in ((1, first), (2, second)):
            active[n] = NONE if place == NONE else old[place]
            good = good and (place == NONE or old[place] != NONE)  # or a later turn tries this set
        good = good and _solve_kkt(m, active)
        for row in old:
            good = good and (row == NONE or _excess(m, row) <= _SLACK)
        if good:
            return True
    return False


@helper
def reset_active_set(active: np.ndarray) -> None:
    """Leave only the lower bound on t active."""
    active[0], active[1], active[2] = MIN_SCALE, NONE, NONE


@helper
def best_step(m: Model, x: np.ndarray, active: np.ndarray) -> bool:
    """Whether the subproblem is feasible. If so, `m.system` holds its step."""
    _convex_hessian(m, x, active)
    if not _solve_kkt(m, active):
        reset_active_set(active)
        if not _solve_kkt(m, active):
            return False
    constraints = len(m.value) - 1
    for _ in range(2 * constraints):
        violated, worst = NONE, _SLACK
        for row in range(constraints):
            excess = _excess(m, row)
            if not excess <= worst:
                violated, worst = row, excess
        if violated == NONE:
            return True
        if not _add_constraint(m, active, violated):
            break
    return False
