"""Solve many small fixed-point problems at once, each by Broyden's method."""

from collections.abc import Callable
from typing import Any

import numpy as np

_TOLERANCE = 1e-11
_DAMPING = 0.7  # drag that dominates makes the plain iteration swing back and forth


def begin(x: np.ndarray) -> np.ndarray:
    """The state of a search from rows x: [x, last residual, last move, inverse slope]."""
    state = np.zeros((len(x), 3 + x.shape[1], x.shape[1]))
    state[:, 0] = x
    return state


def advance(state: Any, image: Any, tolerance: float = _TOLERANCE) -> Any:
    """The next state, given the image of x. A row that has converged no longer moves.

    It serves NumPy and JAX arrays, of one row or many.
    """
    xp = state.__array_namespace__()
    x, previous, move = (state[..., i : i + 1, :] for i in range(3))
    inverse, residual = state[..., 3:, :], image[..., None, :] - x

    def dot(a: Any, b: Any) -> Any:
        return (a * b).sum(axis=-1, keepdims=True)

    predicted = dot(inverse, previous - residual).mT
    overlap = dot(move, predicted)
    sound = overlap > 0.05 * dot(move, move)
    weight = (move.mT * inverse).sum(axis=-2, keepdims=True) / xp.where(sound, overlap, 1)
    inverse = xp.where(
        sound, inverse + (move - predicted).mT * weight, _DAMPING * xp.eye(x.shape[-1])
    )
    move = dot(inverse, residual).mT * (dot(residual, residual) > tolerance**2 * dot(x, x))
    return xp.concatenate([x + move, residual, move, inverse], axis=-2)


def nearly_there(state: np.ndarray) -> bool:
    """Whether every row was so close that its last move has brought it to the tolerance."""
    squares = np.einsum("nij,nij->ni", state[:, :2], state[:, :2])
    return bool((squares[:, 1] <= (100 * _TOLERANCE) ** 2 * squares[:, 0]).all())


def fixed_point(
    step: Callable[[np.ndarray], np.ndarray], x: np.ndarray, tolerance: float = _TOLERANCE
) -> tuple[np.ndarray, np.ndarray]:
    """Rows x with step(x) = x, and which are not there."""
    state = begin(x)
    for iteration in range(90):
        if iteration >= 30 and iteration % 30 < 20:
            # A row that is still moving has met a kink, which short plain steps can cross.
            state[:, 2] = 0
            state = advance(state, state[:, 0] + 15 / iteration * (step(state[:, 0]) - state[:, 0]))
            continue
        state = advance(state, step(state[:, 0]), tolerance)
        if not state[:, 2].any():
            break
    sizes = np.linalg.norm(state[:, :2], axis=-1)
    return state[:, 0], sizes[:, 1] > 100 * tolerance * sizes[:, 0]
