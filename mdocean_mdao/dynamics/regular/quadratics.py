"""The controller's quadratic constraints in the plane of the force, compiled by Numba.

The formulation is that of the paper's appendix "Analytical Quadratic Program for Constrained Power
Maximization". A row of the table is the function A |z|^2 + 2 (X Re z + Y Im z) + C - r |r| of the
scaled force z, where r = s RADIUS - OFFSET and s scales the motion limits. A constraint holds where
its row is at most zero. Its boundary is a circle or a straight line.
"""

import math
from typing import Any

import numpy as np

from ...core.compilation import helper

# The table begins with the objective and the limits that are never relaxed. From `MOTIONS` on it
# has a row for each of the mechanism's `checked_motions`, which end with the edges of each
# immersion. Then each immersion has a sector. Its circle bounds the body's heave where a wave
# trough can lie under the body while that is at its highest. Those are all the constraints, and the
# array `on` says which of them are kept. Last, each sector has an auxiliary row, which holds the
# real part of that heave and cos(k R), to test for such a trough.
POWER, REACTIVE, FORCE_LIMIT, STABILITY, MECHANICAL, APPARENT, MOTIONS = range(7)
A, X, Y, C, RADIUS, OFFSET = range(6)  # the columns
NONE = -1


@helper
def sectors(rows: np.ndarray, on: np.ndarray) -> int:
    """The number of sectors, which is also the step from a sector's row to its auxiliary one."""
    return len(rows) - len(on)


@helper
def first_sector(rows: np.ndarray, on: np.ndarray) -> int:
    """The row of the first sector."""
    return len(on) - sectors(rows, on)


@helper
def first_edge(rows: np.ndarray, on: np.ndarray, sector: Any) -> int:
    """The first of the two rows of the edges on which a sector ends."""
    return first_sector(rows, on) - 2 * (len(on) - sector)


@helper
def cross(p: complex, q: complex) -> float:
    """The cross product of two plane vectors."""
    return p.real * q.imag - p.imag * q.real


@helper
def dot(p: complex, q: complex) -> float:
    """The dot product of two plane vectors."""
    return p.real * q.real + p.imag * q.imag


@helper
def _normal(rows: np.ndarray, i: int, z: complex) -> complex:
    return complex(rows[i, A] * z.real + rows[i, X], rows[i, A] * z.imag + rows[i, Y])


@helper
def circle(rows: np.ndarray, i: int, z: complex, s: float) -> float:
    """The value of a row."""
    r = s * rows[i, RADIUS] - rows[i, OFFSET]
    linear = rows[i, X] * z.real + rows[i, Y] * z.imag
    return rows[i, A] * dot(z, z) + 2 * linear + rows[i, C] - r * abs(r)


@helper
def excess(rows: np.ndarray, on: np.ndarray, i: int, z: complex, s: float) -> float:
    """The value of a constraint, which is positive where it is violated."""
    if i == APPARENT:
        return math.hypot(circle(rows, POWER, z, s), circle(rows, REACTIVE, z, s)) - rows[i, C]
    auxiliary = i + sectors(rows, on)
    # A body as long as the wave always spans a trough, and then its cosine is -1.
    if i >= first_sector(rows, on) and rows[auxiliary, RADIUS] > -1:
        size = math.sqrt(abs(circle(rows, i, z, 0.0) - rows[i, OFFSET] ** 2))
        if circle(rows, auxiliary, z, 0.0) > -rows[auxiliary, RADIUS] * size:
            return -1.0
    return circle(rows, i, z, s)


@helper
def normal(rows: np.ndarray, i: int, z: complex) -> complex:
    """Half the gradient of a constraint."""
    if i != APPARENT:
        return _normal(rows, i, z)
    p, q = circle(rows, POWER, z, 0.0), circle(rows, REACTIVE, z, 0.0)
    return (p * _normal(rows, POWER, z) + q * _normal(rows, REACTIVE, z)) * (1 / math.hypot(p, q))


@helper
def centre(rows: np.ndarray, i: int) -> complex:
    """The centre of a circle."""
    return complex(-rows[i, X] / rows[i, A], -rows[i, Y] / rows[i, A])


@helper
def nearest(rows: np.ndarray, i: int, target: complex, s: float) -> complex:
    """The point of a circle that is nearest to a target; NaN if the circle is not real."""
    a, b = rows[i, A], _normal(rows, i, 0j)
    size = np.sqrt(dot(b, b) - a * circle(rows, i, 0j, s))
    n = _normal(rows, i, target)
    if abs(a) * abs(target) > size:
        return (n * (size / abs(n)) - b) * (1 / a)
    if abs(n) == 0:
        return target + size / a
    return target - n * (circle(rows, i, target, s) / (abs(n) * (abs(n) + size)))


@helper
def two_circles(rows: np.ndarray, i: int, j: int, s: float, points: np.ndarray) -> int:
    """Put the crossings of two circles in `points`, and return their number."""
    if abs(rows[j, A]) > abs(rows[i, A]):
        i, j = j, i
    # They lie on the line where a multiple of one row equals the other.
    ratio = rows[j, A] / rows[i, A] if rows[i, A] != 0 else 0.0
    n = _normal(rows, j, 0j) - ratio * _normal(rows, i, 0j)
    foot = n * (-0.5 * (circle(rows, j, 0j, s) - ratio * circle(rows, i, 0j, s)) / dot(n, n))
    along = 1j * n * (1 / abs(n))
    half, value = dot(_normal(rows, i, foot), along), circle(rows, i, foot, s)
    square = half**2 - rows[i, A] * value
    if not square >= 0:
        return 0
    q = -half - math.copysign(math.sqrt(square), half)
    points[0], points[1] = foot + along * (value / q), foot + along * (q / rows[i, A])
    return 2


@helper
def oval(rows: np.ndarray, j: int, s: float, points: np.ndarray) -> int:
    """The same for the Cassini oval of apparent power and a circle, or its axis if j is NONE."""
    if j == NONE:
        # On a circle of equal power, reactive power is least on the line through both centres.
        start = centre(rows, POWER)
        along, curvature = _normal(rows, REACTIVE, start), 0.0
    else:
        start = nearest(rows, j, 0j, s)
        along = 1j * _normal(rows, j, start)
        curvature = -0.5 * rows[j, A] / abs(along)
    along *= 1 / abs(along)
    # Along z = start + along t / (1 + i bend t), P^2 + Q^2 - S^2 is a quartic in t over a square.
    top = rows[APPARENT, C] ** 2
    c0, c1, c2, c3, c4 = -top, 0.0, -2 * top * curvature**2, 0.0, -top * curvature**4
    for i in range(2):
        n, u = _normal(rows, i, start), circle(rows, i, start, s)
        v, w = 2 * dot(n, along), rows[i, A] + 2 * curvature * cross(n, along) + u * curvature**2
        c0, c1, c2 = c0 + u * u, c1 + 2 * u * v, c2 + v * v + 2 * u * w
        c3, c4 = c3 + 2 * v * w, c4 + w * w
    for k in range(4):
        points[k] = complex(math.cos(0.4 + 1.5 * k), math.sin(0.4 + 1.5 * k))
    for _ in range(100):  # Durand and Kerner's iteration
        change = 0.0
        for k in range(4):
            t, slope = points[k], complex(c4, 0)
            for other in range(4):
                if other != k:
                    slope *= t - points[other]
            step = ((((c4 * t + c3) * t + c2) * t + c1) * t + c0) * slope.conjugate()
            step *= 1 / dot(slope, slope)
            points[k] -= step
            change = max(change, abs(step) / abs(t))
        if change < 1e-14:
            break
    count = 0
    for k in range(4):
        root = points[k].real
        if abs(points[k].imag) < 1e-9 * (1 + abs(root)):
            turn = complex(1, -curvature * root) * (root / (1 + (curvature * root) ** 2))
            points[count] = start + along * turn
            count += 1
    return count
