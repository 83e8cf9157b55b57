"""Step a body with three motions in time from rest, and differentiate the steps in reverse mode.

An instant has eight terms: the wave's cosine and sine times its growth, three positions and three
speeds. Its signals are three accelerations followed by any loads. They are `gain` times the terms,
plus a force from each strip. A strip is a column of `strips`: five entries turn the wave and the
motion into its level, and the rest turn its force into each signal. The first `dragging` strips
have a relative velocity for a level, and quadratic drag. The others have an immersion, and a force
where that passes 1.

A tether adds four more terms, which `tether.pull` gives from the motion and the `line`.

The adjoint is written out, because JAX's reverse mode through the steps is several times slower.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from ..core.compilation import helper, native_in_place, vectorised
from . import tether
from .tether import pull

GROWING, HELD = 2, 2  # wave periods
TERMS, LEVEL = 8, 5
_POSITIONS, _SPEEDS = 2, 5  # where they start among the terms
_ROUNDING = 0.15  # of the level, each side of 1
_CHUNK = 288  # instants, whose terms stay in the processor's first cache
_STAGES = np.array([0, 0.5, 0.5, 1, 0])  # of the classical Runge-Kutta rule, in steps
_WEIGHTS = np.array([1, 2, 2, 1]) / 6


def waves(steps: int) -> np.ndarray:
    """The wave's two terms at each stage of each step, for so many steps in a period."""
    time = (np.arange((GROWING + HELD) * steps)[:, None] + _STAGES[:4]) / steps
    growth = np.sin(np.pi / 2 * np.minimum(time / GROWING, 1)) ** 2
    return growth[..., None] * np.stack([np.cos(2 * np.pi * time), np.sin(2 * np.pi * time)], -1)


def _room() -> tuple:
    """Three states at rest, for compiled code to work in."""
    return tuple(np.zeros((3, 6)))


@helper
def strip_force(level: float, drags: bool) -> tuple[float, float]:
    """A strip's force, and its derivatives by the level."""
    inside = min(max(level - (1 - _ROUNDING), 0.0), 2 * _ROUNDING)
    beyond = inside * inside * (0.25 / _ROUNDING) + max(level - (1 + _ROUNDING), 0.0)
    return (abs(level) * level, 2 * abs(level)) if drags else (beyond, inside * (0.5 / _ROUNDING))


@vectorised
def _apply_law(levels: np.ndarray, drags: bool, derivatives: np.ndarray) -> None:
    for i in range(levels.size):
        levels[i], derivatives[i] = strip_force(levels[i], drags)


@vectorised
def _integrate(
    strips: np.ndarray,
    gain: np.ndarray,
    line: np.ndarray,
    dragging: int,
    step: float,
    terms: np.ndarray,
    room: tuple,
) -> None:
    """Fill in the motion's terms at each stage of each step."""
    state, rate, change = room
    for n in range(len(terms)):
        stage = n % 4
        for i in range(6):
            terms[n, _POSITIONS + i] = state[i] + _STAGES[stage] * step * rate[i]
        cos, sin, x, z, pitch, u, w, spin = terms[n, :TERMS]
        if line.size:
            held = pull(line, (x, z, pitch, u, w, spin), np.cos(pitch), np.sin(pitch))
            for i in range(len(held)):
                terms[n, TERMS + i] = held[i]
        surge, heave, turn = 0.0, 0.0, 0.0
        for i in range(strips.shape[1]):
            a, b, c = (u, w, spin) if i < dragging else (x, z, pitch)
            level = strips[0, i] * cos + strips[1, i] * sin
            level += strips[2, i] * a + strips[3, i] * b + strips[4, i] * c
            force = strip_force(level, i < dragging)[0]
            surge += strips[LEVEL, i] * force
            heave += strips[LEVEL + 1, i] * force
            turn += strips[LEVEL + 2, i] * force
        rate[0], rate[1], rate[2], rate[3], rate[4], rate[5] = u, w, spin, surge, heave, turn
        for row in range(3):
            for i in range(terms.shape[1]):
                rate[3 + row] += gain[row, i] * terms[n, i]
        for i in range(6):
            change[i] += _WEIGHTS[stage] * step * rate[i]
            if stage == 3:
                state[i], change[i] = state[i] + change[i], 0.0


@native_in_place
def _adjoint(
    by_state: np.ndarray, gradients: np.ndarray, step: float, adjoints: np.ndarray, room: tuple
) -> None:
    """The discrete adjoint: from gradients by the recorded states to those by each acceleration.

    `by_state` is [stage, acceleration, state], `gradients` is [output, step, state], and `adjoints`
    is [output, acceleration, stage].
    """
    count, (here, after, before) = (
        len(by_state),
        room,
    )  # derivatives by the state, at a step's ends too
    for output in range(len(gradients)):
        for i in range(6):
            after[i], before[i], here[i] = 0.0, 0.0, 0.0
        for n in range(count - 1, -1, -1):
            stage, recorded = n % 4, gradients.shape[1] - (count - n) // 4
            weight, onward = step * _WEIGHTS[stage], step * _STAGES[stage + 1]
            for i in range(
                3
            ):  # `here` is the derivatives by the next stage's state, then by this one's
                adjoints[output, i, n] = weight * after[3 + i] + onward * here[3 + i]
                here[i], here[3 + i] = 0.0, weight * after[i] + onward * here[i]
            for i in range(6):
                for row in range(3):
                    here[i] += adjoints[output, row, n] * by_state[n, row, i]
                before[i] += here[i]
                if stage == 0:
                    before[i] += gradients[output, recorded, i] if recorded >= 0 else 0.0
                    after[i] = before[i]


@vectorised
def _level_gradients(
    adjoints: np.ndarray,
    terms: np.ndarray,
    derivatives: np.ndarray,
    influences: np.ndarray,
    found: np.ndarray,
) -> None:
    """From derivatives by three signals to those by the strips' levels, which add to `found`.

    The arguments are [output, signal, instant], [term, instant], [strip, instant], [signal, strip]
    and [output, term, strip].
    """
    for start in range(0, terms.shape[1], _CHUNK):
        at = slice(start, start + _CHUNK)
        cos, sin, a, b, c = terms[0, at], terms[1, at], terms[2, at], terms[3, at], terms[4, at]
        for strip in range(len(derivatives)):
            slope, (p, q, r), acting = derivatives[strip, at], influences[:, strip], 0.0
            for n in range(slope.size):
                acting += slope[n]
            for output in range(len(adjoints) if acting else 0):  # the float is often within limits
                u, v, w = adjoints[output, 0, at], adjoints[output, 1, at], adjoints[output, 2, at]
                by_cos = by_sin = by_a = by_b = by_c = 0.0
                for n in range(slope.size):
                    by_level = slope[n] * (p * u[n] + q * v[n] + r * w[n])
                    by_cos, by_sin = by_cos + by_level * cos[n], by_sin + by_level * sin[n]
                    by_a, by_b = by_a + by_level * a[n], by_b + by_level * b[n]
                    by_c += by_level * c[n]
                for term, total in enumerate((by_cos, by_sin, by_a, by_b, by_c)):
                    found[output, term, strip] += total


class _Set(NamedTuple):
    """The strips of one law at some instants."""

    columns: slice
    terms: np.ndarray  # of their levels, as [term, instant]
    force: np.ndarray  # [strip, instant]
    derivative: np.ndarray


class _Instants:
    """Some of the signals at some instants."""

    def __init__(self, run: "Run", terms: np.ndarray, rows: slice) -> None:
        self.terms, self.levels = terms, run.strips[:LEVEL]
        self.gain, self.influences = run.gain[rows], run.strips[LEVEL:][rows]
        self.sets = []
        for columns, start in (
            (slice(run.dragging), _SPEEDS),
            (slice(run.dragging, None), _POSITIONS),
        ):
            used = np.ascontiguousarray(terms.T[[0, 1, *range(start, start + 3)]])
            force = self.levels[:, columns].T @ used
            _apply_law(
                force.ravel(), start == _SPEEDS, (derivative := np.empty_like(force)).ravel()
            )
            self.sets.append(_Set(columns, used, force, derivative))

    def signals(self) -> np.ndarray:
        """As [instant, signal]."""
        return self.terms @ self.gain.T + sum(
            s.force.T @ self.influences[:, s.columns].T for s in self.sets
        )

    def by_state(self, jacobians: np.ndarray) -> np.ndarray:
        """Their derivatives as [instant, signal, state], given those of the tether's terms."""
        pairs = (self.influences[:, None] * self.levels[_POSITIONS:]).reshape(
            -1, self.levels.shape[1]
        )
        speeds, positions = (
            (pairs[:, s.columns] @ s.derivative).reshape(-1, 3, len(self.terms)) for s in self.sets
        )
        found = np.hstack([positions, speeds]) + self.gain[:, _POSITIONS:TERMS, None]
        found = np.ascontiguousarray(found.transpose(2, 0, 1))
        return found + self.gain[:, TERMS:] @ jacobians[..., :6] if jacobians.size else found

    def by_line(self, adjoints: np.ndarray, jacobians: np.ndarray) -> np.ndarray:
        """From derivatives by [output, signal, instant] to those by the tether's parameters."""
        return np.tensordot(adjoints.mT @ self.gain[:, TERMS:], jacobians[..., 6:])

    def reverse(self, adjoints: np.ndarray) -> tuple[np.ndarray, ...]:
        """From derivatives by [output, signal, instant] to those by levels, influences and gain."""
        flat = adjoints.reshape(-1, len(self.terms))
        by_levels = np.zeros((len(adjoints), *self.levels.shape))
        for first, s in product(range(0, len(self.gain), 3), self.sets):
            rows = slice(first, first + 3)
            used = adjoints[:, rows].any(axis=(1, 2))  # a load enters only its own peak
            found = np.zeros((used.sum(), LEVEL, len(s.force)))
            arrays = adjoints[used, rows], s.terms, s.derivative, self.influences[rows, s.columns]
            _level_gradients(*map(np.ascontiguousarray, arrays), found)
            by_levels[used, :, s.columns] += found
        by_influences = np.hstack([flat @ s.force.T for s in self.sets])
        return (
            by_levels,
            by_influences.reshape(*adjoints.shape[:2], -1),
            (flat @ self.terms).reshape(*adjoints.shape[:2], -1),
        )


class Run:
    """One history. `record` has the state and the loads at each step while the wave is held."""

    def __init__(self, equations: tuple, dragging: int, wave: np.ndarray, step: float) -> None:
        self.strips, self.gain, self.line = map(np.array, equations)
        self.dragging = dragging
        self.step = step
        self.terms = np.empty((4 * len(wave), self.gain.shape[1]))
        self.terms[:, :_POSITIONS] = wave.reshape(-1, 2)
        _integrate(self.strips, self.gain, self.line, dragging, step, self.terms, _room())
        self.recorded = slice(len(self.terms) * GROWING // (GROWING + HELD), None, 4)
        held = self.terms[self.recorded]
        self.loads = _Instants(self, held, slice(3, None))
        self.record = np.hstack([held[:, _POSITIONS:TERMS], self.loads.signals()])

    def reverse(self, gradients: np.ndarray) -> tuple[np.ndarray, ...]:
        """From outputs' gradients by the record, to those by `strips`, `gain` and `line`."""
        motion, by_loads = _Instants(self, self.terms, slice(3)), gradients[..., 6:]
        jacobians = np.empty((len(self.terms), 0, 6))
        if self.line.size:
            jacobians = tether.jacobians(self.line, self.terms[:, _POSITIONS:TERMS])
        recorded = jacobians[self.recorded]
        through_loads = by_loads.swapaxes(0, 1) @ self.loads.by_state(recorded)
        by_state = np.ascontiguousarray(gradients[..., :6] + through_loads.swapaxes(0, 1))
        adjoints = np.empty((len(gradients), 3, len(self.terms)))
        _adjoint(motion.by_state(jacobians), by_state, self.step, adjoints, _room())
        (levels, *ours), (more, *theirs) = motion.reverse(adjoints), self.loads.reverse(by_loads.mT)
        by_line = motion.by_line(adjoints, jacobians) + self.loads.by_line(by_loads.mT, recorded)
        return (
            np.hstack([levels + more, ours[0], theirs[0]]),
            np.hstack([ours[1], theirs[1]]),
            by_line,
        )
