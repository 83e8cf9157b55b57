"""The objective and constraints of an irregular sea's controller.

The unknowns are b, k and t: the damping is exp(b), the stiffness sinh(k), and the motion limits are
scaled by exp(t). The objective is minus the power plus the exact penalty `PENALTY` t, so that the
limits are relaxed only where they must be.

Damping and stiffness are in the `units` of `gains.Problem`, in which the controller's impedance is
the damping plus i times `reactance` times the stiffness.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...core.compilation import helper
from ..algebra import eliminate
from .terms import added_stroke, force_utilisation, stiffness_share

PENALTY = 300.0
RANGE = 7.0  # of b and k, each way
# The entries that `evaluate` fills. A constraint is met at zero or below. From `SATURATION` on,
# each PTO has a limit on its force and then one on its negative stiffness. The mechanism's
# `checked_motions` follow, and the objective is last.
MIN_SCALE, MIN_DAMPING, MAX_DAMPING, MAX_STIFFNESS, SATURATION = range(5)
OBJECTIVE = -1
NONE = -1  # in place of a constraint, in an active set
REAL, IMAGINARY = range(2)


class Scales(NamedTuple):
    """The factors that turn one sea's sums of squares into its objective and constraints."""

    power: Any  # for each unit of damping
    loss: Any  # in the winding
    force: Any
    damping_ratio: Any  # the unit of damping over the working body's own
    stiffness_limit: Any
    clipping_stroke: Any


@helper
def per_unit_power(scales: Scales, power: Any) -> Scales:
    """The scales that give the objective as a multiple of a power."""
    return Scales(
        scales.power / power,
        scales.loss / power,
        scales.force,
        scales.damping_ratio,
        scales.stiffness_limit,
        scales.clipping_stroke,
    )


@helper
def stroke_factor(scales: Scales, force: Any, damping: Any, stiffness: Any) -> Any:
    """The stroke's variance over the linear one, from the force's sum of squares and the gains."""
    ratio = scales.damping_ratio
    added = added_stroke(scales.force * force, ratio * damping, ratio * stiffness)
    return 1 + scales.clipping_stroke * added


@helper
def saturation_rows(scales: Scales, force: Any, damping: Any, stiffness: Any) -> tuple[Any, Any]:
    """For one PTO, the sixth power of its force's utilisation, and its stability constraint."""
    utilisation = force_utilisation(scales.force * force, scales.damping_ratio * damping)
    return utilisation, -stiffness_share(scales.force * force) - stiffness / scales.stiffness_limit


class ControlProblem(NamedTuple):
    """One sea, with its linearised drag fixed.

    The last two axes of `speeds`, `motions` and `forces` are (`REAL`, `IMAGINARY`) and the
    frequency, because loops over real numbers can use vector instructions. The second axis of the
    first two holds the value with no force, and then its fall for a unit force of each PTO.
    """

    speeds: np.ndarray  # of each PTO
    motions: np.ndarray  # each of the mechanism's `checked_motions`
    reactance: np.ndarray
    scales: Scales
    weights: np.ndarray  # for each motion, what turns its sum of squares into a utilisation squared
    reactive: bool
    floor: float  # the least t
    forces: np.ndarray  # work space, for each PTO and one more
    loops: np.ndarray  # work space for `eliminate`, with several PTOs


@helper
def close_loop(sea: ControlProblem, damping: float, stiffness: float) -> float:
    """Fill in each PTO's force under the gains. Returns the sum of the squares of their speeds.

    With no force a PTO has the speed u, and its admittance is Y. Under the impedance Z, its speed
    is u / (1 + Z Y). Several PTOs need the same as a linear system.
    """
    speeds, forces, loops = sea.speeds, sea.forces, sea.loops
    ptos, count, squares = len(speeds), speeds.shape[3], 0.0
    if ptos == 1:
        for j in range(count):
            reactance = sea.reactance[j] * stiffness
            y_re, y_im = speeds[0, 1, REAL, j], speeds[0, 1, IMAGINARY, j]
            loop_re = 1 + damping * y_re - reactance * y_im
            loop_im = damping * y_im + reactance * y_re
            scale = 1 / (loop_re * loop_re + loop_im * loop_im)
            u_re, u_im = speeds[0, 0, REAL, j], speeds[0, 0, IMAGINARY, j]
            re = (u_re * loop_re + u_im * loop_im) * scale
            im = (u_im * loop_re - u_re * loop_im) * scale
            squares += re * re + im * im
            forces[0, REAL, j] = damping * re - reactance * im
            forces[0, IMAGINARY, j] = damping * im + reactance * re
        return squares
    for pto in range(ptos):
        for j in range(count):
            impedance = complex(damping, sea.reactance[j] * stiffness)
            loops[pto, ptos, j] = _entry(speeds, pto, 0, j)
            for other in range(ptos):
                loops[pto, other, j] = (pto == other) + impedance * _entry(
                    speeds, pto, 1 + other, j
                )
    eliminate(loops)
    for pto in range(ptos):
        for j in range(count):
            speed = loops[pto, ptos, j]
            force = complex(damping, sea.reactance[j] * stiffness) * speed
            squares += speed.real**2 + speed.imag**2
            forces[pto, REAL, j], forces[pto, IMAGINARY, j] = force.real, force.imag
    return squares


@helper
def _entry(terms: np.ndarray, row: int, column: int, j: int) -> complex:
    return complex(terms[row, column, REAL, j], terms[row, column, IMAGINARY, j])


@helper
def _less_force(
    values: np.ndarray, falls: np.ndarray, force: np.ndarray, j: int
) -> tuple[float, float]:
    """At frequency j, the two parts of a value less its fall for a unit force times the force."""
    re = falls[REAL, j] * force[REAL, j] - falls[IMAGINARY, j] * force[IMAGINARY, j]
    im = falls[REAL, j] * force[IMAGINARY, j] + falls[IMAGINARY, j] * force[REAL, j]
    return values[REAL, j] - re, values[IMAGINARY, j] - im


@helper
def _motion_squares(motion: np.ndarray, forces: np.ndarray) -> float:
    """The sum of a motion's squared amplitudes, under the forces of `close_loop`."""
    ptos, count = len(motion) - 1, motion.shape[2]
    values, so_far = motion[0], forces[ptos]
    for pto in range(ptos - 1):
        for j in range(count):
            re, im = _less_force(values, motion[1 + pto], forces[pto], j)
            so_far[REAL, j], so_far[IMAGINARY, j] = re, im
        values = so_far
    squares, falls, force = 0.0, motion[ptos], forces[ptos - 1]
    for j in range(count):
        re, im = _less_force(values, falls, force, j)
        squares += re * re + im * im
    return squares


@helper
def evaluate(sea: ControlProblem, b: float, k: float, t: float, out: np.ndarray) -> None:
    """Fill `out` with each constraint's value, and then the objective."""
    damping, stiffness, scales = math.exp(b), math.sinh(k), sea.scales
    ptos = len(sea.speeds)
    speed_squares = close_loop(sea, damping, stiffness)
    objective = PENALTY * t - scales.power * damping * speed_squares
    for index in range(len(sea.motions)):
        squares = _motion_squares(sea.motions[index], sea.forces)
        if index < ptos:  # a PTO's stroke
            force = 0.0
            for j in range(sea.forces.shape[2]):
                force += sea.forces[index, REAL, j] ** 2 + sea.forces[index, IMAGINARY, j] ** 2
            utilisation, stability = saturation_rows(scales, force, damping, stiffness)
            out[SATURATION + 2 * index] = math.log(utilisation) / 6
            out[SATURATION + 2 * index + 1] = stability if sea.reactive else -1.0
            squares *= stroke_factor(scales, force, damping, stiffness)
            objective += scales.loss * force
        out[SATURATION + 2 * ptos + index] = math.log(sea.weights[index] * squares + 1e-100) / 2 - t
    out[OBJECTIVE] = objective if sea.reactive else objective + k * k
    out[MIN_SCALE] = sea.floor - t
    out[MIN_DAMPING], out[MAX_DAMPING], out[MAX_STIFFNESS] = -RANGE - b, b - RANGE, k - RANGE


@helper
def first_motion(sea: ControlProblem) -> int:
    """The entry of the first motion limit. Those from `SATURATION` to it are never relaxed."""
    return SATURATION + 2 * len(sea.speeds)
