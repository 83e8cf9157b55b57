"""Differentiate the steps of `stepping` in reverse mode, by the discrete adjoint of its rule.

It is written out, because JAX's reverse mode through the steps is several times slower.
"""

from itertools import product

import numpy as np

from ..core.compilation import native_in_place, vectorised
from . import tether
from .stepping import LEVEL, POSITIONS, STAGES, TERMS, WEIGHTS, Instants, Run, work_arrays

_CHUNK = 288  # instants, whose terms stay in the processor's first cache


@native_in_place
def _adjoint(
    by_state: np.ndarray, gradients: np.ndarray, step: float, adjoints: np.ndarray, room: tuple
) -> None:
    """The discrete adjoint: from gradients by the recorded states to those by each acceleration.

    `by_state` is [stage, acceleration, state], `gradients` is [output, step, state], and `adjoints`
    is [output, acceleration, stage].
    """
    count = len(by_state)
    here, after, before = room  # derivatives by the state, at a step's ends too
    for output in range(len(gradients)):
        for i in range(6):
            after[i], before[i], here[i] = 0.0, 0.0, 0.0
        for n in range(count - 1, -1, -1):
            stage, recorded = n % 4, gradients.shape[1] - (count - n) // 4
            weight, onward = step * WEIGHTS[stage], step * STAGES[stage + 1]
            # `here` is the derivatives by the next stage's state, and then by this one's.
            for i in range(3):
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


def _by_state(at: Instants, jacobians: np.ndarray) -> np.ndarray:
    """The signals' derivatives as [instant, signal, state], given those of the tether's terms."""
    pairs = (at.influences[:, None] * at.levels[POSITIONS:]).reshape(-1, at.levels.shape[1])
    speeds, positions = (
        (pairs[:, s.columns] @ s.derivative).reshape(-1, 3, len(at.terms)) for s in at.sets
    )
    found = np.hstack([positions, speeds]) + at.gain[:, POSITIONS:TERMS, None]
    found = np.ascontiguousarray(found.transpose(2, 0, 1))
    return found + at.gain[:, TERMS:] @ jacobians[..., :6] if jacobians.size else found


def _by_equations(at: Instants, adjoints: np.ndarray, jacobians: np.ndarray) -> list[np.ndarray]:
    """From derivatives by [output, signal, instant] to those by levels, influences, gain, line."""
    by_levels = np.zeros((len(adjoints), *at.levels.shape))
    for first, s in product(range(0, len(at.gain), 3), at.sets):
        rows = slice(first, first + 3)
        used = adjoints[:, rows].any(axis=(1, 2))  # a load enters only its own peak
        found = np.zeros((used.sum(), LEVEL, len(s.force)))
        arrays = adjoints[used, rows], s.terms, s.derivative, at.influences[rows, s.columns]
        _level_gradients(*map(np.ascontiguousarray, arrays), found)
        by_levels[used, :, s.columns] += found
    flat, shape = adjoints.reshape(-1, len(at.terms)), (*adjoints.shape[:2], -1)
    return [
        by_levels,
        np.hstack([flat @ s.force.T for s in at.sets]).reshape(shape),
        (flat @ at.terms).reshape(shape),
        np.tensordot(adjoints.mT @ at.gain[:, TERMS:], jacobians[..., 6:]),
    ]


def reverse(run: Run, gradients: np.ndarray) -> tuple[np.ndarray, ...]:
    """From outputs' gradients by a run's record, to those by its `strips`, `gain` and `line`."""
    motion, by_loads = Instants(run, run.terms, slice(3)), gradients[..., 6:]
    jacobians = np.empty((len(run.terms), 0, 6))
    if run.line.size:
        jacobians = tether.jacobians(run.line, run.terms[:, POSITIONS:TERMS])
    recorded = jacobians[run.recorded]
    through_loads = by_loads.swapaxes(0, 1) @ _by_state(run.loads, recorded)
    by_state = np.ascontiguousarray(gradients[..., :6] + through_loads.swapaxes(0, 1))
    adjoints = np.empty((len(gradients), 3, len(run.terms)))
    _adjoint(_by_state(motion, jacobians), by_state, run.step, adjoints, work_arrays())
    levels, influences, gain, line = zip(
        _by_equations(motion, adjoints, jacobians),
        _by_equations(run.loads, by_loads.mT, recorded),
        strict=True,
    )
    return np.hstack([np.add(*levels), *influences]), np.hstack(gain), np.add(*line)
