"""Find the best damping and stiffness of each irregular sea, by sequential quadratic programming.

The unknowns are b and k, with damping exp(b) and stiffness sinh(k) in units of the float's own, and
t, the logarithm of the factor on the motion limits. The controller's impedance at each frequency is
Z = exp(b) + i `reactance` sinh(k), and its force is `source` Z / (Z + `impedance`). Nine sums of
`circles` in that force give minus the power, and the squares of the force and of seven motions
over their limits. The goal is minus the power plus `PENALTY` t, so that the limits widen only where
they must.
"""

import math
from itertools import combinations

import numpy as np

from ...core.compilation import helper, native

PENALTY = 300.0
# The controller keeps to gains that a linearisation can describe. With r the force's deviation over
# its largest, r^6 (1 + STICKING damping) <= 1, as a firm controller that clips sticks and slips;
# and only 1 / (1 + DRIFT r^6) of the stiffness limit is used, as clipping makes a soft one drift.
STICKING, DRIFT = 2.0, 120.0
RANGE = 7.0  # of b and k, each way
NONE = -1
# The limits, each met at zero or below. The motions follow these, so that limit 4 + i has sum i.
FLOOR, FORCE, STABILITY, SOFTEST, FIRMEST, STIFFEST, LIMITS = 0, 1, 2, 3, 4, 5, 13
_SPAR = 8, 11, 12  # the limits on the spar's motion
_SCAN, _SECTIONS = 29, 25
_SETS = np.array(
    [
        (*chosen, NONE, NONE)[:3]
        for size in (1, 2, 3)
        for chosen in combinations(range(LIMITS), size)
        if chosen[0] == FLOOR or chosen[-1] > STIFFEST  # something must hold t
    ]
)


def start(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Two sets of rows for `tune` to start from: the float's own damping, and no stiffness."""
    found, active = np.zeros((2, count, 6)), np.full((2, count, 3), NONE)
    found[..., 3], active[..., 0] = PENALTY, FLOOR
    return found, active


@helper
def _sums(
    circles: np.ndarray,
    source: np.ndarray,
    impedance: np.ndarray,
    reactance: np.ndarray,
    x: np.ndarray,
    out: np.ndarray,
) -> None:
    """Each sum's value and its derivatives by (b, k, bb, bk, kk)."""
    damping, sinh, cosh = math.exp(x[0]), math.sinh(x[1]), math.cosh(x[1])
    out[:] = 0
    for j in range(source.size):
        z, z_k = complex(damping, reactance[j] * sinh), complex(0, reactance[j] * cosh)
        total = z + impedance[j]
        inverse = total.conjugate() * (1 / (total.real**2 + total.imag**2))
        f, slope = source[j] * z * inverse, source[j] * impedance[j] * inverse * inverse
        bend = -2 * slope * inverse
        f_b, f_k, f_bk = slope * damping, slope * z_k, bend * z_k * damping
        f_bb, f_kk = bend * damping**2 + f_b, bend * z_k * z_k + slope * complex(0, z.imag)
        bb, kk = f_b.real**2 + f_b.imag**2, f_k.real**2 + f_k.imag**2
        bk, size = f_b.real * f_k.real + f_b.imag * f_k.imag, f.real**2 + f.imag**2
        for i in range(9):
            a, p, q = circles[i, 0, j], circles[i, 1, j], circles[i, 2, j]
            u, v = a * f.real + p, a * f.imag + q
            out[i, 0] += a * size + 2 * (p * f.real + q * f.imag) + circles[i, 3, j]
            out[i, 1] += 2 * (u * f_b.real + v * f_b.imag)
            out[i, 2] += 2 * (u * f_k.real + v * f_k.imag)
            out[i, 3] += 2 * (u * f_bb.real + v * f_bb.imag + a * bb)
            out[i, 4] += 2 * (u * f_bk.real + v * f_bk.imag + a * bk)
            out[i, 5] += 2 * (u * f_kk.real + v * f_kk.imag + a * kk)


@helper
def _limits(sums: np.ndarray, x: np.ndarray, floor: float, stiffness: float, c: np.ndarray) -> None:
    """Each limit's value and its derivatives by (b, k, t, bb, bk, kk). The last row is the goal."""
    c[:] = 0
    for i in range(1, 9):
        row, (s, b, k) = FORCE if i == 1 else 4 + i, (sums[i, 0] + 1e-100, sums[i, 1], sums[i, 2])
        b, k = b / s, k / s
        c[row, 0], c[row, 1], c[row, 2] = math.log(abs(s)) / 2, b / 2, k / 2
        c[row, 4], c[row, 5] = (sums[i, 3] / s - b * b) / 2, (sums[i, 4] / s - b * k) / 2
        c[row, 6] = (sums[i, 5] / s - k * k) / 2
        if i > 1:
            c[row, 0], c[row, 3] = c[row, 0] - x[2], -1
    q, b, k, row = DRIFT * sums[1, 0] ** 3, c[FORCE, 1], c[FORCE, 2], STABILITY
    slope, bend = 6 * q / (1 + q) ** 2, 36 * q * (1 - q) / (1 + q) ** 3
    c[row, 0], c[row, 1] = -1 / (1 + q) - math.sinh(x[1]) / stiffness, slope * b
    c[row, 2], c[row, 4] = (
        slope * k - math.cosh(x[1]) / stiffness,
        slope * c[FORCE, 4] + bend * b * b,
    )
    c[row, 5] = slope * c[FORCE, 5] + bend * b * k
    c[row, 6] = slope * c[FORCE, 6] + bend * k * k - math.sinh(x[1]) / stiffness
    q = STICKING * math.exp(x[0])
    c[FORCE, 0] += math.log1p(q) / 6
    c[FORCE, 1] += q / (1 + q) / 6
    c[FORCE, 4] += q / (1 + q) ** 2 / 6
    c[FLOOR, 0], c[FLOOR, 3] = floor - x[2], -1
    c[SOFTEST, 0], c[SOFTEST, 1] = -RANGE - x[0], -1
    c[FIRMEST, 0], c[FIRMEST, 1] = x[0] - RANGE, 1
    c[STIFFEST, 0], c[STIFFEST, 2] = x[1] - RANGE, 1
    c[LIMITS, 1], c[LIMITS, 2], c[LIMITS, 3] = sums[0, 1], sums[0, 2], PENALTY
    c[LIMITS, 4], c[LIMITS, 5], c[LIMITS, 6] = sums[0, 3], sums[0, 4], sums[0, 5]


@helper
def _curvature(c: np.ndarray, x: np.ndarray, active: np.ndarray, h: np.ndarray) -> None:
    """The Lagrangian's Hessian, made positive definite but kept along the active limits."""
    bb, bk, kk = c[LIMITS, 4], c[LIMITS, 5], c[LIMITS, 6]
    for n in range(3):
        if active[n] != NONE:
            weight, row = x[3 + n], active[n]
            bb, bk, kk = bb + weight * c[row, 4], bk + weight * c[row, 5], kk + weight * c[row, 6]
    size = abs(bb) + abs(bk) + abs(kk) + 1e-12
    holder = FLOOR if active[0] == FLOOR else active.max()  # a limit that fixes t
    for attempt in range(4):
        if bb > 0 and bb * kk > bk**2:
            break
        for row in active:
            if row != NONE and row != holder:
                p, q = c[row, 1] + c[row, 3] * c[holder, 1], c[row, 2] + c[row, 3] * c[holder, 2]
                weight = size * 6.0**attempt / (p * p + q * q + 1e-30)
                bb, bk, kk = bb + weight * p * p, bk + weight * p * q, kk + weight * q * q
    least = (bb + kk) / 2 - math.hypot((bb - kk) / 2, bk)
    shift = max(-2 * least, 0) + 1e-14 * size
    h[:] = 0
    h[0, 0], h[0, 1], h[1, 0], h[1, 1] = bb + shift, bk, bk, kk + shift


@helper
def _step(c: np.ndarray, h: np.ndarray, active: np.ndarray, m: np.ndarray) -> bool:
    """Whether these active limits solve the quadratic programme; its answer is then in m[:, 6]."""
    m[:] = 0
    for i in range(3):
        m[i, 6] = -c[LIMITS, 1 + i]
        m[3 + i, 3 + i], m[3 + i, 6] = (1, 0.0) if active[i] == NONE else (0, -c[active[i], 0])
        for j in range(3):
            m[i, j] = h[i, j]
            m[3 + i, j] = m[j, 3 + i] = 0.0 if active[i] == NONE else c[active[i], 1 + j]
    for i in range(6):  # Gauss and Jordan's elimination
        pivot = i
        for row in range(i + 1, 6):
            if abs(m[row, i]) > abs(m[pivot, i]):
                pivot = row
        if m[pivot, i] == 0:
            return False
        scale = 1 / m[pivot, i]
        for j in range(i, 7):
            m[pivot, j], m[i, j] = m[i, j], m[pivot, j] * scale
        for row in range(6):
            if row != i and m[row, i] != 0:
                factor = m[row, i]
                for j in range(i, 7):
                    m[row, j] -= factor * m[i, j]
    for row in range(LIMITS):
        if not c[row, 0] + c[row, 1] * m[0, 6] + c[row, 2] * m[1, 6] + c[row, 3] * m[2, 6] <= 1e-9:
            return False
    return min(m[3, 6], m[4, 6], m[5, 6]) >= -1e-12


@helper
def _measure(sea: tuple, x: np.ndarray, sums: np.ndarray, c: np.ndarray) -> float:
    """Fill `c` at x, with the least t. Returns the goal plus a fine for broken limits."""
    circles, source, impedance, reactance, stiffness_limit, reactive, fixed_spar, floor = sea
    x[2] = 0
    _sums(circles, source, impedance, reactance, x, sums)
    _limits(sums, x, floor, stiffness_limit, c)
    fine, t = 0.0, floor
    for row in range(LIMITS + 1):
        if not reactive:
            c[row, 2], c[row, 5], c[row, 6] = 0, 0, 1e-3 * (row == LIMITS)
        if (fixed_spar and row in _SPAR) or (not reactive and row == STABILITY):
            c[row] = 0
            c[row, 0] = -1
        if c[row, 3] < 0:
            t = max(t, c[row, 0])
        elif c[row, 0] > 0:
            fine += c[row, 0]
    for row in range(LIMITS):
        c[row, 0] += c[row, 3] * t
    x[2] = t
    return sums[0, 0] + PENALTY * (t + 1e4 * fine)


@helper
def _newton(sea: tuple, x: np.ndarray, pins: np.ndarray, radius: float, work: tuple) -> bool:
    """Steps of at most `radius`. Fast, but from afar it may not converge."""
    sums, c, h, m = work
    last_b, last_k, longest = 0.0, 0.0, radius
    for _ in range(30):
        _measure(sea, x, sums, c)
        _curvature(c, x, pins, h)
        solved = _step(c, h, pins, m)
        for choice in range(0 if solved else len(_SETS)):
            solved = _step(c, h, _SETS[choice], m)
            if solved:
                pins[0], pins[1], pins[2] = _SETS[choice, 0], _SETS[choice, 1], _SETS[choice, 2]
                break
        if not solved:
            return False
        b, k = m[0, 6], m[1, 6]
        radius = radius / 2 if b * last_b + k * last_k < 0 else min(longest, 1.3 * radius)
        length, last_b, last_k = math.hypot(b, k), b, k
        for i in range(3):
            x[i], x[3 + i] = x[i] + min(1.0, radius / length) * m[i, 6], m[3 + i, 6]
        if length < 1e-8:
            return True
    return False


@helper
def _bracket(stage: int, value: float, state: np.ndarray) -> float:
    """One step of a search along a line: a scan, and then golden sections about its best point.

    `state` holds (the last point, the best, its value, lower end, upper end). Returns the next.
    """
    tried, best = state[0], state[1]
    if stage == 1 or value < state[2]:
        state[1], state[2] = tried, value
    if stage < _SCAN:
        state[0] = RANGE * (2 * stage / (_SCAN - 1) - 1)
        return state[0]
    if stage == _SCAN:
        state[3], state[4] = state[1] - 2 * RANGE / (_SCAN - 1), state[1] + 2 * RANGE / (_SCAN - 1)
    else:
        worse = best if state[1] == tried else tried
        state[3 if worse < state[1] else 4] = worse
    far = state[3] if state[1] - state[3] > state[4] - state[1] else state[4]
    state[0] = state[1] + 0.381966 * (far - state[1])
    return state[0]


@helper
def _search(sea: tuple, x: np.ndarray, work: tuple) -> None:
    """Slow but sure: for each stiffness tried, a search for the best damping."""
    outer, inner = np.zeros(5), np.zeros(5)
    stages = _SCAN + _SECTIONS
    for stage in range(stages + 1 if sea[5] else 1):
        x[1] = _bracket(stage, inner[2], outer) if sea[5] else 0.0
        if stage == stages:
            x[1] = outer[1]
        value = 0.0
        for step in range(stages + 15):
            x[0] = _bracket(step, value, inner)
            value = _measure(sea, x, work[0], work[1])
    x[0] = inner[1]


@native
def tune(
    circles: np.ndarray,
    source: np.ndarray,
    impedance: np.ndarray,
    reactance: np.ndarray,
    stiffness_limit: np.ndarray,
    reactive: bool,
    fixed_spar: bool,
    floor: float,
    found: np.ndarray,
    active: np.ndarray,
) -> np.ndarray:
    """Improve each row of (b, k, t, 3 multipliers) and its 3 limits; say which converged."""
    work = np.empty((9, 6)), np.empty((LIMITS + 1, 7)), np.empty((3, 3)), np.empty((6, 7))
    converged = np.zeros(len(found), np.bool_)
    for n in range(len(found)):
        sea = (
            circles[n],
            source[n],
            impedance[n],
            reactance[n],
            stiffness_limit[n],
            reactive,
            fixed_spar,
            floor,
        )
        x, pins = found[n], active[n]
        converged[n] = _newton(sea, x, pins, 1.0, work)
        if not converged[n]:
            _search(sea, x, work)
            x[3], x[4], x[5], pins[0], pins[1], pins[2] = PENALTY, 0, 0, FLOOR, NONE, NONE
            converged[n] = _newton(sea, x, pins, 0.01, work)
    return converged
