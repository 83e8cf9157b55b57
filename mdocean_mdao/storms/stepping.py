"""Step a body with three motions in time from rest.

An instant has eight terms: the wave's cosine and sine times its growth, three positions and three
speeds. Its signals are three accelerations followed by any loads. They are `gain` times the terms,
plus a force from each strip. A strip is a column of `strips`: five entries turn the wave and the
motion into its level, and the rest turn its force into each signal. The first `dragging` strips
have a relative velocity for a level, and quadratic drag. The others have an immersion, and a force
where that passes 1.

A tether adds four more terms, which `tether.pull` gives from the motion and the `line`.
"""

from typing import NamedTuple

import numpy as np

from ..core.compilation import helper, vectorised
from .tether import pull

GROWING, HELD = 2, 2  # wave periods
TERMS, LEVEL = 8, 5
POSITIONS, SPEEDS = 2, 5  # where they start among the terms
_ROUNDING = 0.15  # of the level, each side of 1
STAGES = np.array([0, 0.5, 0.5, 1, 0])  # of the classical Runge-Kutta rule, in steps
WEIGHTS = np.array([1, 2, 2, 1]) / 6


def waves(steps: int) -> np.ndarray:
    """The wave's two terms at each stage of each step, for so many steps in a period."""
    time = (np.arange((GROWING + HELD) * steps)[:, None] + STAGES[:4]) / steps
    growth = np.sin(np.pi / 2 * np.minimum(time / GROWING, 1)) ** 2
    return growth[..., None] * np.stack([np.cos(2 * np.pi * time), np.sin(2 * np.pi * time)], -1)


def work_arrays() -> tuple:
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
            terms[n, POSITIONS + i] = state[i] + STAGES[stage] * step * rate[i]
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
            change[i] += WEIGHTS[stage] * step * rate[i]
            if stage == 3:
                state[i], change[i] = state[i] + change[i], 0.0


class _Set(NamedTuple):
    """The strips of one law at some instants."""

    columns: slice
    terms: np.ndarray  # of their levels, as [term, instant]
    force: np.ndarray  # [strip, instant]
    derivative: np.ndarray


class Instants:
    """Some of the signals at some instants."""

    def __init__(self, run: "Run", terms: np.ndarray, rows: slice) -> None:
        self.terms, self.levels = terms, run.strips[:LEVEL]
        self.gain, self.influences = run.gain[rows], run.strips[LEVEL:][rows]
        self.sets = []
        for columns, start in (
            (slice(run.dragging), SPEEDS),
            (slice(run.dragging, None), POSITIONS),
        ):
            used = np.ascontiguousarray(terms.T[[0, 1, *range(start, start + 3)]])
            force = self.levels[:, columns].T @ used
            _apply_law(force.ravel(), start == SPEEDS, (derivative := np.empty_like(force)).ravel())
            self.sets.append(_Set(columns, used, force, derivative))

    def signals(self) -> np.ndarray:
        """As [instant, signal]."""
        return self.terms @ self.gain.T + sum(
            s.force.T @ self.influences[:, s.columns].T for s in self.sets
        )


class Run:
    """One history. `record` has the state and the loads at each step while the wave is held."""

    def __init__(self, equations: tuple, dragging: int, wave: np.ndarray, step: float) -> None:
        self.strips, self.gain, self.line = map(np.array, equations)
        self.dragging = dragging
        self.step = step
        self.terms = np.empty((4 * len(wave), self.gain.shape[1]))
        self.terms[:, :POSITIONS] = wave.reshape(-1, 2)
        _integrate(self.strips, self.gain, self.line, dragging, step, self.terms, work_arrays())
        self.recorded = slice(len(self.terms) * GROWING // (GROWING + HELD), None, 4)
        held = self.terms[self.recorded]
        self.loads = Instants(self, held, slice(3, None))
        self.record = np.hstack([held[:, POSITIONS:TERMS], self.loads.signals()])
