"""Every regular wave's best controller, and its loop with the drag, compiled by Numba.

The loop's own components would spend far longer in their calls than in their arithmetic.
"""

from typing import NamedTuple

import numpy as np

from ...core.compilation import helper, lean
from ..drag import Faces, Strips, drag_strips, strip_drag
from ..plant import Balance, Wave, respond, stopping
from ..seed import LAPS, TOLERANCE, Broyden, advance, begin
from .circles import LIMITS
from .rows import tabulate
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


@helper
def _drag(body: Strips, velocity: complex) -> tuple[float, complex]:
    damping = real = imaginary = 0.0
    for j in range(len(body.area)):
        parts = strip_drag(body.area[j], body.water, body.cos[j], body.sin[j], velocity)
        damping, real, imaginary = damping + parts[0], real + parts[1], imaginary + parts[2]
    return damping, body.water * complex(real, imaginary)


@lean
def _solve(
    posed: np.ndarray,
    faces: np.ndarray,
    on: np.ndarray,
    least: float,
    out: Answers,
    loop: Broyden,
    room: tuple,
) -> None:
    (rows, work, points), x = room, loop.x
    for n in range(len(posed)):
        p, b, float_, spar = posed[n], posed[n].balance, (0.0, 0j), (0.0, 0j)
        for lap in range(-1, LAPS if len(faces) else 0):
            if len(faces):
                float_ = _drag(faces[n].float_, complex(x[n, 0], x[n, 1]))
                spar = _drag(faces[n].plate, complex(x[n, 2], x[n, 3]))
            pushes = b.on_float + float_[1], b.on_spar + spar[1]
            dragged = Balance(b.z_f + float_[0], b.z_c, b.z_s + spar[0], pushes[0], pushes[1])
            response = respond(dragged, p.shaft, p.winding, p.fixed_spar)

            force, z, widening = stopping(response.relative_velocity), 0j, least
            if not p.locked:
                tabulate(p, response, abs(force), rows)
                z, widening = search(rows, on, least, work, points, out.active[n])
                force = z * abs(force)
            out.force[n] = force
            out.found[n, 0], out.found[n, 1], out.found[n, 2] = z.real, z.imag, widening

            image = loop.image if lap >= 0 else x  # the first lap only leaves the state of rest
            for i, velocity in enumerate((response.float_velocity, response.spar_velocity)):
                moved = velocity.free + velocity.gain * force
                image[n, 2 * i], image[n, 2 * i + 1] = moved.real, moved.imag
            if lap >= 0 and advance(loop, n, lap, TOLERANCE):
                break


def solve(
    posed: np.ndarray, faces: np.ndarray, on: np.ndarray, least: float
) -> tuple[Answers, Broyden]:
    """The best forces and their velocities, for motion limits at least `least` times as wide.

    The drag on `faces` is added to that which was posed. If there are none, one lap is enough.
    """
    count = len(posed)
    out = Answers(np.zeros(count, complex), np.zeros((count, 3)), np.zeros((count, 4), np.int64))
    room = np.zeros((LIMITS + 2, 6)), np.empty(LIMITS + 2, np.int64), np.empty(4, complex)
    _solve(posed, faces, on, least, out, loop := begin(np.zeros((count, 4))), room)
    return out, loop
