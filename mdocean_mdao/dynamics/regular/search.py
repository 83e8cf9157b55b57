"""Find the best controller of each sea state by enumerating the points where it can lie.

Power falls with the distance from one point of the plane. The optimum is therefore that point,
the nearest point of one limit, or a crossing of two. Limits join the enumeration only once a
candidate breaks them. Where none is left, bisection finds the least widening of the motion limits.
"""

import numpy as np

from ...core.compilation import helper
from .circles import (
    APPARENT,
    FLOAT_EDGE,
    FLOAT_SECTOR,
    LIMITS,
    MECHANICAL,
    NONE,
    POWER,
    REACTIVE,
    STROKE,
    centre,
    circle,
    cross,
    dot,
    excess,
    nearest,
    normal,
    oval,
    two_circles,
)

# What pins the answer. With room to move: nothing, one limit or two. At the least widening: a
# circle that has shrunk to a point, two limits that touch, or three that meet.
FREE, TOUCH, CROSS, POINT, KISS, TRIPLE = range(6)
Row = np.int64  # Numba would compile a helper again for each literal constant
_SLACK = 1e-12
_TIE = 1e-10  # of two equally good controllers, this prefers the one with less force


@helper
def _broken(rows: np.ndarray, on: np.ndarray, i: int, z: complex, s: float) -> float:
    if not on[i]:
        return -1.0
    value = excess(rows, i, z, s)
    return abs(value) if i == REACTIVE else value


@helper
def _enlist(work: np.ndarray, i: Row | int) -> None:
    """Add a row to the list `work`, which holds its length first and then NONE."""
    for at in range(1, work[0] + 1):
        if work[at] == i:
            return
    work[0] += 1
    work[work[0]] = i


@helper
def _optimum(
    rows: np.ndarray, on: np.ndarray, s: float, work: np.ndarray, points: np.ndarray
) -> tuple[bool, complex, Row, Row]:
    """Whether any controller keeps the limits; the best; and the rows that it lies on."""
    while True:
        best, z, first, second = np.inf, 0j, np.int64(NONE), np.int64(NONE)
        for a in range(1, work[0] + 1):
            for b in range(1, max(a, 2)):
                i, j, count = work[a], work[b], 1
                if on[REACTIVE] and i != REACTIVE and j != REACTIVE:
                    continue
                if i == NONE:
                    points[0] = centre(rows, POWER)
                elif i == APPARENT or j == APPARENT:
                    count = oval(rows, i + j - APPARENT, s, points)
                elif j != NONE:
                    count = two_circles(rows, i, j, s, points)
                else:
                    # At equal mechanical power, less force loses less in the winding.
                    target = 0j if i == MECHANICAL else centre(rows, POWER)
                    points[0] = nearest(rows, i, target, s)
                for k in range(count):
                    score = circle(rows, POWER, points[k], s) + _TIE * dot(points[k], points[k])
                    good = score < best
                    for at in range(2, work[0] + 1):
                        if good and work[at] != i and work[at] != j:
                            good = _broken(rows, on, work[at], points[k], s) <= _SLACK
                    if good:
                        best, z, first, second = score, points[k], i, j
        if best == np.inf:
            return False, z, first, second
        worst, amount = np.int64(NONE), _SLACK
        for i in range(LIMITS):
            value = _broken(rows, on, i, z, s)
            if value > amount and i != first and i != second:
                worst, amount = np.int64(i), value
        if worst == NONE:
            return True, z, first, second
        _enlist(work, worst)
        if worst == APPARENT:  # its best points may be those without reactive power
            _enlist(work, np.int64(REACTIVE))
        elif worst >= FLOAT_SECTOR:  # a sector ends on the circles of its edges
            for side in range(2):
                _enlist(work, FLOAT_EDGE + 2 * (worst - FLOAT_SECTOR) + side)


@helper
def _widening(rows: np.ndarray, i: int, s: float) -> float:
    """How fast a limit gives way as s grows."""
    return 2 * abs(s * rows[i, 4] - rows[i, 5]) * rows[i, 4]


@helper
def _tangent(i: int, j: int) -> bool:
    """Whether i is a sector and j one of its edges, which join without a corner."""
    return i >= FLOAT_SECTOR and (j - FLOAT_EDGE) // 2 == i - FLOAT_SECTOR


@helper
def _pinch(
    rows: np.ndarray, on: np.ndarray, z: complex, s: float, near: np.ndarray, active: np.ndarray
) -> None:
    """Name the limits that close in on z, which is within rounding of the least widening."""
    count = 0
    for i in range(LIMITS):
        if _broken(rows, on, i, z, s) > -1e-5:
            near[count] = i
            count += 1
    bound, angle = -1e-9 * s, np.inf
    for a in range(count):
        for b in range(a):
            i, j = near[a], near[b]  # i > j, and the motion limits come last
            if i < STROKE:
                continue
            p, q = normal(rows, i, z), normal(rows, j, z)
            opposed = dot(p, q) < 0 or j == REACTIVE
            if active[0] != TRIPLE and opposed and abs(cross(p, q)) < angle * abs(p) * abs(q):
                angle = abs(cross(p, q)) / (abs(p) * abs(q))
                active[0], active[1], active[2] = KISS, i, j
            for c in range(b):
                k = near[c]
                if _tangent(i, j) or _tangent(i, k) or _tangent(j, k):
                    continue
                r = normal(rows, k, z)
                # Multipliers that balance three normals give a lower bound on s.
                u, v, w = cross(q, r), cross(r, p), cross(p, q)
                if (u * v > 0 or j == REACTIVE) and (u * w > 0 or k == REACTIVE):
                    gap = u * excess(rows, i, z, s) + v * excess(rows, j, z, s)
                    gap += w * excess(rows, k, z, s)
                    rate = u * _widening(rows, i, s) + v * _widening(rows, j, s)
                    rate += w * _widening(rows, k, s)
                    if abs(rate) > 1e-9 * _widening(rows, i, s) and gap / rate > bound:
                        bound = gap / rate
                        active[0], active[1], active[2], active[3] = TRIPLE, i, j, k


@helper
def _polish(rows: np.ndarray, active: np.ndarray, z: complex, s: float) -> tuple[complex, float]:
    """Newton's method on the limits that pinch; bisection leaves z with half its digits."""
    i, j, k = active[1], active[2], active[3]
    for _ in range(2):
        p, q = normal(rows, i, z), normal(rows, j, z)
        a, b, c = _widening(rows, i, s), _widening(rows, j, s), 0.0
        if active[0] == TRIPLE:
            r, h, c = normal(rows, k, z), excess(rows, k, z, s), _widening(rows, k, s)
        else:
            r, h = 0j, cross(p, q)
            for side in range(4):  # central differences are exact for circles
                shift = complex((side == 0) - (side == 1), (side == 2) - (side == 3))
                moved = z + 1e-5 * shift
                r += shift * (cross(normal(rows, i, moved), normal(rows, j, moved)) / 4e-5)
        f, g = excess(rows, i, z, s), excess(rows, j, z, s)
        u, v, w = cross(q, r), cross(r, p), cross(p, q)
        ds = (u * f + v * g + w * h) / (u * a + v * b + w * c)
        f, g, h = a * ds - f, b * ds - g, c * ds - h
        step = u * (g * r - h * q) + v * (h * p - f * r) + w * (f * q - g * p)
        step *= -0.5j / (u * u + v * v + w * w)
        if not (abs(step) < 1e-3 and abs(ds) < 1e-6 * s):
            break
        z, s = z + step, s + ds
    return z, s


@helper
def search(
    rows: np.ndarray,
    on: np.ndarray,
    least: float,
    work: np.ndarray,
    points: np.ndarray,
    active: np.ndarray,
) -> tuple[complex, float]:
    """The best z, with the least s >= `least`. It fills in `active` with (kind, three rows)."""
    work[0], work[1] = 1, NONE
    if on[REACTIVE]:
        _enlist(work, np.int64(REACTIVE))
    found, z, first, second = _optimum(rows, on, least, work, points)
    if found:
        active[0], active[1], active[2] = int(first != NONE) + int(second != NONE), first, second
        return z, least
    low = high = least
    for i in range(STROKE, LIMITS):
        if on[i]:  # no force at all keeps the hard limits, and needs this much room
            high = max(high, 1.01 * (np.sqrt(abs(rows[i, 3])) + rows[i, 5]) / rows[i, 4])
    for i in range(FLOAT_SECTOR, LIMITS):
        s = rows[i, 5] / rows[i, 4]
        # A body that spans half a wave does best by standing still, if it can.
        if on[i] and rows[i + 2, 4] <= 0 and s > least:
            z, still = centre(rows, i), True
            for j in range(FLOAT_SECTOR):
                still = still and _broken(rows, on, j, z, s) <= 1e-10
            if still and _broken(rows, on, 2 * FLOAT_SECTOR + 1 - i, z, s) <= 0:
                active[0], active[1] = POINT, i
                return z, s
    z = 0j
    while high - low > _SLACK * high:
        middle = (low + high) / 2
        found, point, _, _ = _optimum(rows, on, middle, work, points)
        if found:
            high, z = middle, point
        else:
            low = middle
    active[0] = FREE
    _pinch(rows, on, z, high, work, active)
    return _polish(rows, active, z, high) if active[0] != FREE else (z, high)
