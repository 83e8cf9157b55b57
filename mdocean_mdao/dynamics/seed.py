"""Solve many small fixed-point problems at once, each by Broyden's method."""

from collections.abc import Callable

import numpy as np

_TOLERANCE = 1e-11


def fixed_point(
    step: Callable[[np.ndarray], np.ndarray], start: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Rows x with step(x) = x, and which are not there. `step` was last called with x."""
    x, (count, size) = start, start.shape
    # Drag that dominates makes the plain iteration swing back and forth, so start by damping it.
    damped = 0.7 * np.eye(size)
    inverse = np.tile(damped, (count, 1, 1))
    residual = step(x) - x
    for iteration in range(90):
        error = np.linalg.norm(residual, axis=1)
        moving = error > _TOLERANCE * np.linalg.norm(x, axis=1)
        if not moving.any():
            break
        if iteration >= 30 and iteration % 30 < 20:
            # A row that is still moving has met a kink, which short plain steps can cross.
            inverse[moving] = damped * 15 / iteration
        move = np.einsum("nij,nj->ni", inverse, residual) * moving[:, None]
        x = x + move
        previous, residual = residual, step(x) - x
        predicted = np.einsum("nij,nj->ni", inverse, previous - residual)
        weight = np.einsum("ni,nij->nj", move, inverse)
        overlap = np.einsum("ni,ni->n", move, predicted)
        sound = (overlap > 0.05 * np.einsum("ni,ni->n", move, move)) & moving
        weight /= np.where(sound, overlap, np.inf)[:, None]
        inverse += (move - predicted)[:, :, None] * weight[:, None, :]
        inverse[~sound] = damped
    return x, np.linalg.norm(residual, axis=1) > 100 * _TOLERANCE * np.linalg.norm(x, axis=1)
