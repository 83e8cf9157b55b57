"""Every regular wave's best controller, and its loop with the drag, compiled by Numba.

The loop's own components would spend far longer in their calls than in their arithmetic.
"""

from typing import NamedTuple

import numpy as np

from ...core.compilation import helper, native
from ..drag import Faces, Strips, drag_strips, strip_drag
from ..plant import Balance, Plant, Wave, respond, stopping
from ..seed import LAPS, TOLERANCE, Broyden, advance, begin, cycling
from .circles import LIMITS
from .rows import Posed, tabulate
from .search import search


class Shedding(NamedTuple):
    """The strips of both bodies in one wave."""

    float_: Strips
    plate: Strips


def shedding(wave: Wave, faces: Faces) -> Shedding:
    """What the drag depends on, besides the motion."""
    return Shedding(*drag_strips(wave, faces))


class Answers(NamedTuple):
    """The search's answer in each wave."""

    force: np.ndarray
    found: np.ndarray  # (Re z, Im z, s)
    active: np.ndarray  # (kind, three rows)


class _Search(NamedTuple):
    on: np.ndarray  # which rows are limits
    least: float  # factor on the motion limits
    answers: Answers
    rows: np.ndarray  # this and the rest are room to work
    work: np.ndarray
    points: np.ndarray


def _new_search(count: int, on: np.ndarray, least: float) -> _Search:
    answers = Answers(
        np.zeros(count, complex), np.zeros((count, 3)), np.zeros((count, 4), np.int64)
    )
    room = np.zeros((LIMITS + 2, 6)), np.empty(LIMITS + 2, np.int64), np.empty(4, complex)
    return _Search(on, least, answers, *room)


@helper
def _control(p: Posed, response: Plant, s: _Search, n: int) -> None:
    force, z, widening = stopping(response.relative_velocity), 0j, s.least
    if not p.locked:
        tabulate(p, response, abs(force), s.rows)
        for i in range(4):
            s.answers.active[n, i] = 0
        z, widening = search(s.rows, s.on, s.least, s.work, s.points, s.answers.active[n])
        force = z * abs(force)
    s.answers.force[n], found = force, s.answers.found
    found[n, 0], found[n, 1], found[n, 2] = z.real, z.imag, widening


@helper
def _drag(body: Strips, velocity: complex) -> tuple[float, complex]:
    damping = real = imaginary = 0.0
    for j in range(len(body.area)):
        parts = strip_drag(body.area[j], body.water, body.cos[j], body.sin[j], velocity)
        damping, real, imaginary = damping + parts[0], real + parts[1], imaginary + parts[2]
    return damping, body.water * complex(real, imaginary)


@helper
def _dragged(b: Balance, faces: Shedding, x: np.ndarray) -> Balance:
    float_, spar = _drag(faces.float_, complex(x[0], x[1])), _drag(faces.plate, complex(x[2], x[3]))
    return Balance(
        b.z_f + float_[0], b.z_c, b.z_s + spar[0], b.on_float + float_[1], b.on_spar + spar[1]
    )


@native
def _best(posed: np.ndarray, s: _Search) -> None:
    for n, p in enumerate(posed):
        b = p.balance
        b = Balance(b.z_f, b.z_c, b.z_s, b.on_float, b.on_spar)
        _control(p, respond(b, p.shaft, p.winding, p.fixed_spar), s, n)


@native
def _settle(
    posed: np.ndarray,
    faces: np.ndarray,
    s: _Search,
    x: np.ndarray,
    memory: Broyden,
    misses: np.ndarray,
) -> None:
    for n, p in enumerate(posed):
        for lap in range(-1, LAPS):
            response = respond(
                _dragged(p.balance, faces[n], x[n]), p.shaft, p.winding, p.fixed_spar
            )
            _control(p, response, s, n)
            for i, velocity in enumerate((response.float_velocity, response.spar_velocity)):
                found = velocity.free + velocity.gain * s.answers.force[n]
                image = (
                    memory.image if lap >= 0 else x
                )  # the first lap only leaves the state of rest
                image[n, 2 * i], image[n, 2 * i + 1] = found.real, found.imag
            if lap >= 0:
                misses[n] = advance(memory, n, x, lap, TOLERANCE)
                if not misses[n]:
                    break


def best(posed: np.ndarray, on: np.ndarray, least: float) -> Answers:
    """The best forces, for motion limits that are at least `least` times as wide."""
    _best(posed, s := _new_search(len(posed), on, least))
    return s.answers


def settle(posed: np.ndarray, faces: np.ndarray, on: np.ndarray) -> np.ndarray | None:
    """The velocities in waves that were posed without drag, unless some cannot be found."""
    x, misses = np.zeros((len(posed), 4)), np.zeros(len(posed))
    _settle(posed, faces, _new_search(len(posed), on, 1.0), x, begin(x), misses)
    return None if cycling(misses).any() else x
