"""Exponentially scaled Bessel functions of orders 0 and 1, for JAX, which lacks K, Y and H.

SciPy's values are tabulated once as piecewise polynomials in ln x, in which the scaled functions
are smooth. They hold to about 1e-13 for x from 1e-12 to 1e7.
"""

from collections.abc import Callable

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from scipy import special

from ..compilation import once

_START, _WIDTH, _PIECES, _DEGREE = -28.0, 0.25, 180, 9


def _tabulate(functions: Callable[[np.ndarray], list[np.ndarray]]) -> Callable[[Array], Array]:
    nodes = np.polynomial.chebyshev.chebpts1(_DEGREE + 1)
    x = np.exp(_START + _WIDTH * (np.arange(_PIECES)[:, None] + (nodes + 1) / 2))
    table = np.linalg.solve(np.vander(nodes), np.stack(functions(x), axis=-1))

    def interpolate(x: Array) -> Array:
        position = once((jnp.log(x) - _START) / _WIDTH)
        piece = jnp.clip(jnp.floor(position), 0, _PIECES - 1)
        local = (2 * (position - piece) - 1)[..., None]
        terms = jnp.asarray(table).at[piece.astype(int)].get(mode="promise_in_bounds")
        value = terms[..., 0, :]
        for power in range(1, _DEGREE + 1):
            value = value * local + terms[..., power, :]
        return value

    return jax.jit(lambda x: once(interpolate(x)))


_modified = _tabulate(lambda x: [special.i0e(x), special.i1e(x), special.k0e(x), special.k1e(x)])
_hankel = _tabulate(lambda x: [special.hankel2e(0, x), special.hankel2e(1, x)])


@jax.custom_jvp
def modified(x: Array) -> tuple[Array, Array, Array, Array]:
    """I0 and I1 times exp(-x), and K0 and K1 times exp(x)."""
    value = _modified(x)
    return value[..., 0], value[..., 1], value[..., 2], value[..., 3]


@modified.defjvp
def _modified_jvp(primals: tuple[Array], tangents: tuple[Array]) -> tuple:
    (x,), (dx,) = primals, tangents
    i0, i1, k0, k1 = value = modified(x)
    slopes = i1 - i0, i0 - i1 / x - i1, k0 - k1, k1 - k0 - k1 / x
    return value, tuple(slope * dx for slope in slopes)


@jax.custom_jvp
def hankel(x: Array) -> tuple[Array, Array]:
    """H0 and H1 of the second kind: outgoing waves under the time factor exp(+i omega t)."""
    value = _hankel(x) * jnp.exp(-1j * x)[..., None]
    return value[..., 0], value[..., 1]


@hankel.defjvp
def _hankel_jvp(primals: tuple[Array], tangents: tuple[Array]) -> tuple:
    (x,), (dx,) = primals, tangents
    h0, h1 = value = hankel(x)
    return value, (-h1 * dx, (h0 - h1 / x) * dx)
