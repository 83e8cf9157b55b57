"""Solve many small fixed-point problems, each by Broyden's method."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..core.compilation import helper, native

LAPS, TOLERANCE = 90, 1e-11
_DAMPING = 0.7  # drag that dominates makes the plain iteration swing back and forth


class Broyden(NamedTuple):
    """What a search remembers, as [problem, unknown]. It starts from zeros."""

    residual: np.ndarray
    move: np.ndarray
    inverse: np.ndarray  # of the slope, with one more axis of unknowns
    predicted: np.ndarray
    image: np.ndarray  # the caller fills this in before each move


def begin(x: np.ndarray) -> Broyden:
    """The memory of searches from rows x."""
    residual, move, *rest = np.zeros((4, *x.shape))
    return Broyden(residual, move, np.zeros((*x.shape, x.shape[1])), *rest)


@helper
def advance(memory: Broyden, n: int, x: np.ndarray, lap: int, tolerance: float) -> float:
    """Move row n of x, unless it is there. Returns its miss over the tolerance."""
    (residual, move, inverse, predicted, image), size = memory, x.shape[1]
    # A row that is still moving after many laps has met a kink, which short plain steps can cross.
    plain = lap >= 30 and lap % 30 < 20
    share = 15 / lap if plain else 1.0
    overlap = moved = miss = length = 0.0
    for i in range(size):
        predicted[n, i] = 0.0
        for j in range(size):
            predicted[n, i] += inverse[n, i, j] * (residual[n, j] - share * (image[n, j] - x[n, j]))
        overlap, moved = overlap + move[n, i] * predicted[n, i], moved + move[n, i] ** 2
        miss, length = miss + (image[n, i] - x[n, i]) ** 2, length + x[n, i] ** 2
    sound, there = overlap > 0.05 * moved and not plain, miss <= tolerance**2 * length
    for j in range(size):
        residual[n, j], weight = share * (image[n, j] - x[n, j]), 0.0
        for i in range(size):
            weight += move[n, i] * inverse[n, i, j]
        for i in range(size):
            update = (move[n, i] - predicted[n, i]) * weight / overlap
            inverse[n, i, j] = inverse[n, i, j] + update if sound else _DAMPING * (i == j)
    for i in range(size):
        move[n, i] = 0.0
        for j in range(0 if there else size):
            move[n, i] += inverse[n, i, j] * residual[n, j]
        x[n, i] += move[n, i]
    return 0.0 if there else np.sqrt(miss / length) / tolerance


@native
def _advance_all(memory: Broyden, x: np.ndarray, lap: int, misses: np.ndarray) -> None:
    for n in range(len(x)):
        misses[n] = advance(memory, n, x, lap, TOLERANCE)


def cycling(misses: np.ndarray) -> np.ndarray:
    """Which rows are further off than rounding in their steps explains."""
    return ~(misses <= 100)


def fixed_point(
    step: Callable[[np.ndarray], np.ndarray], x: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Rows x with step(x) = x, and which are not there."""
    x, memory, misses = x.copy(), begin(x), np.zeros(len(x))
    for lap in range(LAPS):
        memory.image[:] = step(x.copy())
        _advance_all(memory, x, lap, misses)
        if not misses.any():
            break
    return x, cycling(misses)
