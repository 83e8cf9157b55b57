"""Complex arithmetic and small linear systems, at many frequencies at once.

In JAX a vector is a list with an array over the frequencies for each entry, and a matrix is a list
of such rows. XLA makes far quicker code of those than of arrays with a short last axis.
"""

from collections.abc import Sequence
from functools import reduce
from operator import add
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ..core.compilation import arithmetic, helper, once, overload

Vector = list[Any]


@helper
def _inverse(z: Array) -> Array:
    return z.conjugate() * (1 / (z.real**2 + z.imag**2))


@jax.custom_jvp
def _stored_inverse(z: Array) -> Array:
    return once(_inverse(z))


@_stored_inverse.defjvp
def _stored_inverse_jvp(primals: tuple, tangents: tuple) -> tuple[Array, Array]:
    inverse = _stored_inverse(*primals)
    return inverse, once(-inverse * inverse) * tangents[0]


def reciprocal(z: Array) -> Array:
    """1 / z, stored, and without the guards against overflow that make complex division slow."""
    return _stored_inverse(z) if isinstance(z, jax.Array) else _inverse(z)


overload(reciprocal)(lambda z: lambda z: _inverse(z))


@helper
def square(amplitude: Any) -> Any:
    """The square of a complex amplitude's size."""
    return amplitude.real**2 + amplitude.imag**2


def total(values: Any) -> Array:
    """The sum over the frequencies. XLA is twice as fast at a product as at a sum."""
    return values @ np.ones(values.shape[-1])


def scaled(factor: Any, amplitude: Array) -> Array:
    """A real factor times a complex amplitude, in half the arithmetic of a complex product."""
    return jax.lax.complex(factor * amplitude.real, factor * amplitude.imag)


def combination(row: Any, vector: Vector) -> Array:
    """The sum of a vector's complex entries, each times the real entry of a row."""
    return reduce(add, (scaled(row[index], entry) for index, entry in enumerate(vector)))


def _dot(row: Vector, vector: Vector) -> Array:
    """The sum of the products of a row's complex entries and a vector's, which may be real."""
    products = (
        entry * value if jnp.iscomplexobj(value) else scaled(value, entry)
        for entry, value in zip(row, vector, strict=True)
    )
    return reduce(add, products)


def _inverted(matrix: Sequence[Vector]) -> list[Vector]:
    """The inverse: by Cramer's rule for one or two unknowns, and by LAPACK for more."""
    if len(matrix) == 1:
        return [[reciprocal(matrix[0][0])]]
    if len(matrix) == 2:
        (a, b), (c, d) = matrix
        scale = reciprocal(a * d - b * c)
        return once([[d * scale, -b * scale], [-c * scale, a * scale]])
    inverse = jnp.linalg.inv(jnp.stack([jnp.stack(row, -1) for row in matrix], -2))
    indices = range(len(matrix))
    return [[inverse[..., row, column] for column in indices] for row in indices]


@jax.custom_jvp
def solve(matrix: Sequence[Vector], right_sides: Sequence[Vector]) -> list[Vector]:
    """The x with `matrix` x = b, for each b of `right_sides`. Entries of b may be real."""
    inverse = _inverted(matrix)
    return [[_dot(row, side) for row in inverse] for side in right_sides]


@solve.defjvp
def _solve_jvp(primals: tuple, tangents: tuple) -> tuple[list[Vector], list[Vector]]:
    """dx = A^-1 (db - dA x), which is far less arithmetic than the derivative of the inverse."""
    (matrix, right_sides), (matrix_change, side_changes) = primals, tangents
    inverse = _inverted(matrix)
    solutions = once([[_dot(row, side) for row in inverse] for side in right_sides])
    changes = []
    for solution, side_change in zip(solutions, side_changes, strict=True):
        pairs = zip(side_change, matrix_change, strict=True)
        imbalance = once([change - _dot(row, solution) for change, row in pairs])
        changes.append([_dot(row, imbalance) for row in inverse])
    return solutions, changes


@helper
def eliminate(system: np.ndarray) -> None:
    """`solve` for Numba, in place, by Gauss-Jordan elimination with partial pivoting.

    Args:
        system: As [row, column, frequency]. The square matrix comes first. The columns after it
            hold the right sides, and receive the solutions.
    """
    size, columns, count = system.shape
    for pivot in range(size):
        # Each step runs from the last column to the pivot's, whose entries it needs throughout.
        for row in range(pivot + 1, size):
            for column in range(columns - 1, pivot - 1, -1):
                for j in range(count):
                    swap = square(system[row, pivot, j]) > square(system[pivot, pivot, j])
                    upper, lower = system[pivot, column, j], system[row, column, j]
                    system[pivot, column, j] = lower if swap else upper
                    system[row, column, j] = upper if swap else lower
        for j in range(count):
            system[pivot, pivot, j] = _inverse(system[pivot, pivot, j])
        for column in range(pivot + 1, columns):
            for j in range(count):
                system[pivot, column, j] *= system[pivot, pivot, j]
            for row in range(size):
                if row != pivot:
                    for j in range(count):
                        system[row, column, j] -= system[row, pivot, j] * system[pivot, column, j]


@arithmetic
class Affine(NamedTuple):
    """A complex amplitude `free + gain * f`."""

    free: Any
    gain: Any

    def __call__(self, force: Any) -> Array:
        return self.free + self.gain * force

    def __sub__(self, other: "Affine") -> "Affine":
        return Affine(self.free - other.free, self.gain - other.gain)

    def __mul__(self, factor: Any) -> "Affine":  # type: ignore[override]
        return Affine(self.free * factor, self.gain * factor)


FORCE = Affine(0j, 1 + 0j)


@helper
def force_to_stop(motion: Affine) -> Array:
    """The force at which a motion is zero."""
    return -motion.free * reciprocal(motion.gain)
