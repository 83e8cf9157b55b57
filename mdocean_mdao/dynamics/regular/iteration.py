"""The drag iteration of every regular wave with its optimal controller, compiled by Numba.

It gives `Loop` its initial guess, in a fraction of the time that the components would take. The
sizes of the mechanism are those of the arrays, so one compilation serves every device.
"""

from typing import NamedTuple

import numpy as np

from ...core.compilation import helper, native_in_place, vectorised_helper
from ..algebra import eliminate, force_to_stop
from ..broyden import MAX_ITERATIONS, TOLERANCE, Broyden, advance, begin
from ..drag import DESCRIBING_GAIN, Strips, strip_drag
from .constraints import ControlProblem, tabulate, velocity_along
from .search import search


class Answers(NamedTuple):
    """The search's answer in each wave."""

    force: np.ndarray
    found: np.ndarray  # (Re z, Im z, s)
    active: np.ndarray  # (kind, three rows)


class _Work(NamedTuple):
    equations: np.ndarray  # of one wave, as `eliminate` takes them
    pto: np.ndarray  # its kinematics
    rows: np.ndarray
    working_set: np.ndarray
    points: np.ndarray


@vectorised_helper
def element_drag(
    strips: Strips, starts: np.ndarray, n: int, element: int, velocity: complex
) -> tuple[float, complex]:
    """`drag.drag` for one element in wave n: its damping, and its force when it is held still."""
    damping = real = imaginary = 0.0
    water = strips.water[n, element]
    first, end = starts[element], starts[element + 1]
    shares = strips.shares[n][first:end]
    cos, sin = strips.cos[n][first:end], strips.sin[n][first:end]
    for j in range(len(shares)):
        terms = strip_drag(shares[j], water, cos[j], sin[j], velocity)
        damping += terms[0]
        real += terms[1]
        imaginary += terms[2]
    gain = DESCRIBING_GAIN * strips.strengths[n, element]
    return gain * damping, gain * water * complex(real, imaginary)


@helper
def _load_equations(
    problems: ControlProblem, strips: Strips, starts: np.ndarray, n: int, x: np.ndarray, work: _Work
) -> None:
    """Put the equations of wave n into the work space, with the drag of the velocities x."""
    size = len(work.pto)
    for i in range(size):
        work.pto[i] = problems.equations[n, i, size + 1].real
        for j in range(size + 2):
            work.equations[i, j, 0] = problems.equations[n, i, j]
    for element in range(len(starts) - 1):
        row = problems.drag_kinematics[n, element]
        velocity = 0j
        for i in range(size):
            velocity += row[i] * complex(x[2 * i], x[2 * i + 1])
        damping, force = element_drag(strips, starts, n, element, velocity)
        for i in range(size):
            work.equations[i, size, 0] += row[i] * force
            for j in range(size):
                work.equations[i, j, 0] += row[i] * damping * row[j]


@native_in_place
def _solve(
    problems: ControlProblem,
    strips: Strips,
    starts: np.ndarray,
    on: np.ndarray,
    least: float,
    out: Answers,
    loop: Broyden,
    work: _Work,
) -> None:
    size = len(work.pto)
    iterations = MAX_ITERATIONS if len(starts) else 0
    for n in range(len(out.force)):
        for count in range(-1, iterations):
            _load_equations(problems, strips, starts, n, loop.x[n], work)
            eliminate(work.equations)
            speed = velocity_along(work.pto, work.equations)

            force, z, scale = force_to_stop(speed), 0j, least
            if not problems.locked[n]:
                tabulate(problems, n, work.equations, speed, abs(force), work.rows)
                active = out.active[n]
                z, scale = search(work.rows, on, least, work.working_set, work.points, active)
                force = z * abs(force)
            out.force[n] = force
            out.found[n, 0], out.found[n, 1], out.found[n, 2] = z.real, z.imag, scale

            # The first pass only leaves the state of rest.
            image = loop.image if count >= 0 else loop.x
            for i in range(size):
                velocity = work.equations[i, size, 0] - work.equations[i, size + 1, 0] * force
                image[n, 2 * i], image[n, 2 * i + 1] = velocity.real, velocity.imag
            if count >= 0 and advance(loop, n, count, TOLERANCE):
                break


_NO_STRIPS = Strips(*(np.empty((0, 0), kind) for kind in (float, float, float, complex, float)))
_NO_STARTS = np.empty(0, np.int64)


def solve(
    problems: ControlProblem,
    on: np.ndarray,
    least: float,
    strips: Strips = _NO_STRIPS,
    starts: np.ndarray = _NO_STARTS,
) -> tuple[Answers, Broyden]:
    """The optimal forces, and the iteration whose `x` is the velocities' two parts.

    Args:
        problems: Those of all the waves.
        on: Which rows are constraints.
        least: The least scale on the motion limits.
        strips: If given, their drag is iterated and added to that in the problems.
        starts: Their `strip_starts`.
    """
    waves, size, columns = problems.equations.shape
    rows = problems.radii.shape[1]
    answers = Answers(
        force=np.zeros(waves, complex),
        found=np.zeros((waves, 3)),
        active=np.zeros((waves, 4), np.int64),
    )
    work = _Work(
        equations=np.empty((size, columns, 1), complex),
        pto=np.empty(size),
        rows=np.zeros((rows, 6)),
        working_set=np.empty(rows + 2, np.int64),
        points=np.empty(4, complex),
    )
    loop = begin(np.zeros((waves, 2 * size)))
    _solve(problems, strips, starts, on, least, answers, loop, work)
    return answers, loop
