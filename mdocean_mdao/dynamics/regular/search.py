"""Find the optimal force in one regular wave, by an active-set enumeration.

Power falls with the distance from one point of the plane. The optimum is therefore that point, the
nearest point of one constraint's boundary, or an intersection of two (the paper, "Analytical
Quadratic Program for Constrained Power Maximization"). A constraint joins the working set once a
candidate violates it. If no point is feasible, bisection finds the least scale s on the motion
limits for which one is.
"""

import numpy as np

from ...core.compilation import helper
from .quadratics import (
    APPARENT,
    MECHANICAL,
    MOTIONS,
    NONE,
    OFFSET,
    POWER,
    RADIUS,
    REACTIVE,
    C,
    centre,
    circle,
    cross,
    dot,
    excess,
    first_edge,
    first_sector,
    nearest,
    normal,
    oval,
    sectors,
    two_circles,
)

# The kinds of optimum. The last three are at the least feasible s: a circle that has shrunk to a
# point, two constraints that are tangent, or three that meet.
UNCONSTRAINED, ONE_ACTIVE, TWO_ACTIVE, SINGLE_POINT, TANGENT, THREE_ACTIVE = range(6)
KIND, FIRST, SECOND, THIRD = range(4)  # entries of `active`: that kind, and up to three rows
SIZE = 0  # the entry of the working set that holds its length
Row = np.int64  # Numba would compile a helper again for each literal constant
_SLACK = 1e-12
_TIE = 1e-10  # of two equally good controllers, this prefers the one with less force


@helper
def _violation(rows: np.ndarray, on: np.ndarray, i: int, z: complex, s: float) -> float:
    if not on[i]:
        return -1.0
    value = excess(rows, on, i, z, s)
    return abs(value) if i == REACTIVE else value


@helper
def _add_to_working_set(work: np.ndarray, i: Row | int) -> None:
    """Add a row to `work`, which holds its size, then NONE, then the rows."""
    for at in range(1, work[SIZE] + 1):
        if work[at] == i:
            return
    work[SIZE] += 1
    work[work[SIZE]] = i


@helper
def _optimum(
    rows: np.ndarray, on: np.ndarray, s: float, work: np.ndarray, points: np.ndarray
) -> tuple[bool, complex, Row, Row]:
    """Whether any force is feasible; the optimal one; and its active constraints."""
    while True:
        best, z, first, second = np.inf, 0j, np.int64(NONE), np.int64(NONE)
        for a in range(1, work[SIZE] + 1):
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
                    for at in range(2, work[SIZE] + 1):
                        if good and work[at] != i and work[at] != j:
                            good = _violation(rows, on, work[at], points[k], s) <= _SLACK
                    if good:
                        best, z, first, second = score, points[k], i, j
        if best == np.inf:
            return False, z, first, second
        worst, amount = np.int64(NONE), _SLACK
        for i in range(len(on)):
            value = _violation(rows, on, i, z, s)
            if value > amount and i != first and i != second:
                worst, amount = np.int64(i), value
        if worst == NONE:
            return True, z, first, second
        _add_to_working_set(work, worst)
        if worst == APPARENT:  # its best points may be those without reactive power
            _add_to_working_set(work, np.int64(REACTIVE))
        elif worst >= first_sector(rows, on):  # a sector ends on the circles of its edges
            for side in range(2):
                _add_to_working_set(work, first_edge(rows, on, worst) + side)


@helper
def _relaxation_rate(rows: np.ndarray, i: int, s: float) -> float:
    """Minus the derivative of a constraint by s."""
    return 2 * abs(s * rows[i, RADIUS] - rows[i, OFFSET]) * rows[i, RADIUS]


@helper
def _tangent(rows: np.ndarray, on: np.ndarray, i: int, j: int) -> bool:
    """Whether i is a sector and j one of its edges, which join without a corner."""
    return i >= first_sector(rows, on) and 0 <= j - first_edge(rows, on, i) < 2


@helper
def _identify_active(
    rows: np.ndarray, on: np.ndarray, z: complex, s: float, near: np.ndarray, active: np.ndarray
) -> None:
    """Find the constraints that are active at z, where the feasible set is nearly a point."""
    count = 0
    for i in range(len(on)):
        if _violation(rows, on, i, z, s) > -1e-5:
            near[count] = i
            count += 1
    bound, angle = -1e-9 * s, np.inf
    for a in range(count):
        for b in range(a):
            i, j = near[a], near[b]  # i > j, and the motion limits come last
            if i < MOTIONS:
                continue
            p, q = normal(rows, i, z), normal(rows, j, z)
            opposed = dot(p, q) < 0 or j == REACTIVE
            if (
                active[KIND] != THREE_ACTIVE
                and opposed
                and abs(cross(p, q)) < angle * abs(p) * abs(q)
            ):
                angle = abs(cross(p, q)) / (abs(p) * abs(q))
                active[KIND], active[FIRST], active[SECOND] = TANGENT, i, j
            for c in range(b):
                k = near[c]
                if _tangent(rows, on, i, j) or _tangent(rows, on, i, k) or _tangent(rows, on, j, k):
                    continue
                r = normal(rows, k, z)
                # Multipliers that balance three normals give a lower bound on s.
                u, v, w = cross(q, r), cross(r, p), cross(p, q)
                if (u * v > 0 or j == REACTIVE) and (u * w > 0 or k == REACTIVE):
                    gap = u * excess(rows, on, i, z, s) + v * excess(rows, on, j, z, s)
                    gap += w * excess(rows, on, k, z, s)
                    rate = u * _relaxation_rate(rows, i, s) + v * _relaxation_rate(rows, j, s)
                    rate += w * _relaxation_rate(rows, k, s)
                    if abs(rate) > 1e-9 * _relaxation_rate(rows, i, s) and gap / rate > bound:
                        bound = gap / rate
                        active[KIND] = THREE_ACTIVE
                        active[FIRST] = i
                        active[SECOND] = j
                        active[THIRD] = k


@helper
def _refine(
    rows: np.ndarray, on: np.ndarray, active: np.ndarray, z: complex, s: float
) -> tuple[complex, float]:
    """Newton's method on those constraints, since bisection leaves z with half its digits."""
    i, j, k = active[FIRST], active[SECOND], active[THIRD]
    for _ in range(2):
        p, q = normal(rows, i, z), normal(rows, j, z)
        a, b, c = _relaxation_rate(rows, i, s), _relaxation_rate(rows, j, s), 0.0
        if active[KIND] == THREE_ACTIVE:
            r, h, c = normal(rows, k, z), excess(rows, on, k, z, s), _relaxation_rate(rows, k, s)
        else:
            r, h = 0j, cross(p, q)
            for side in range(4):  # central differences are exact for circles
                shift = complex((side == 0) - (side == 1), (side == 2) - (side == 3))
                moved = z + 1e-5 * shift
                r += shift * (cross(normal(rows, i, moved), normal(rows, j, moved)) / 4e-5)
        f, g = excess(rows, on, i, z, s), excess(rows, on, j, z, s)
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
    """The optimal z, and the least feasible s >= `least`. It also fills in `active`."""
    work[SIZE], work[1] = 1, NONE
    if on[REACTIVE]:
        _add_to_working_set(work, np.int64(REACTIVE))
    found, z, first, second = _optimum(rows, on, least, work, points)
    if found:
        active[KIND] = int(first != NONE) + int(second != NONE)
        active[FIRST] = first
        active[SECOND] = second
        return z, least
    low = high = least
    for i in range(MOTIONS, len(on)):  # no force keeps the hard limits, and needs this much room
        high = max(high, 1.01 * (np.sqrt(abs(rows[i, C])) + rows[i, OFFSET]) / rows[i, RADIUS])
    for i in range(first_sector(rows, on), len(on)):
        s = rows[i, OFFSET] / rows[i, RADIUS]
        # A body that spans half a wave does best by standing still, if it can.
        if rows[i + sectors(rows, on), RADIUS] <= 0 and s > least:
            z, still = centre(rows, i), True
            for j in range(len(on)):
                allowed = 1e-10 if j < first_sector(rows, on) else 0.0
                still = still and (j == i or _violation(rows, on, j, z, s) <= allowed)
            if still:
                active[KIND], active[FIRST] = SINGLE_POINT, i
                return z, s
    z = 0j
    while high - low > _SLACK * high:
        middle = (low + high) / 2
        found, point, _, _ = _optimum(rows, on, middle, work, points)
        if found:
            high, z = middle, point
        else:
            low = middle
    active[KIND] = UNCONSTRAINED
    _identify_active(rows, on, z, high, work, active)
    return _refine(rows, on, active, z, high) if active[KIND] != UNCONSTRAINED else (z, high)
