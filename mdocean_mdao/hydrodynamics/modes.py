"""Orthonormal vertical eigenfunctions of a layer of water, and their overlap integrals."""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from ..compilation import once
from .waves import evanescent_wavenumbers, wavenumber


class Modes(NamedTuple):
    """Mode n is `norm[n] cos(rate[n] (z - bottom))`.

    Under a free surface mode 0 is the propagating wave, with cosh scaled to 1 at the surface.
    """

    bottom: Array
    top: Array
    rate: Array
    norm: Array


def closed_modes(bottom: Array, top: Array, count: int) -> Modes:
    """Modes between two rigid faces."""
    n, height = jnp.arange(count), top - bottom
    return Modes(bottom, top, n * jnp.pi / height, jnp.sqrt(jnp.where(n == 0, 1, 2) / height))


def surface_modes(depth: Array, omega: Any, gravity: Array, count: int) -> Modes:
    """Modes between a rigid face and the free surface."""
    k = wavenumber(omega, depth, gravity)
    rate = evanescent_wavenumbers(omega, depth, gravity, count - 1)
    nu = omega**2 / gravity
    squares = jnp.append(
        (depth * (1 - jnp.tanh(k * depth) ** 2) + nu / k**2) / 2,
        (depth - nu / (rate**2 + nu**2)) / 2,
    )
    return Modes(-depth, jnp.zeros_like(depth), *once((jnp.append(k, rate), 1 / jnp.sqrt(squares))))


def eigenvalues(modes: Modes, surface: bool) -> Array:
    """Minus the curvature of each mode over its value; negative for a propagating wave."""
    return once(jnp.where(surface & (jnp.arange(modes.rate.size) == 0), -1, 1) * modes.rate**2)


def shapes(modes: Modes, surface: bool, z: Array) -> tuple[Array, Array]:
    """Value and vertical slope of every mode at height z."""
    angle = modes.rate * (z - modes.bottom)
    value, slope = jnp.cos(angle), -modes.rate * jnp.sin(angle)
    if surface:
        k, first = modes.rate[0], jnp.arange(modes.rate.size) == 0
        rising = jnp.exp(k * z) / (1 + jnp.exp(2 * k * modes.bottom))
        reflected = jnp.expm1(-2 * angle[0])
        value = jnp.where(first, rising * (2 + reflected), value)
        slope = jnp.where(first, -k * rising * reflected, slope)
    return once((modes.norm * value, modes.norm * slope))


def _sinc(x: Array) -> Array:
    small = jnp.abs(x) < 1e-2
    safe = jnp.where(small, 1.0, x)
    return jnp.where(small, 1 - x**2 / 6 * (1 - x**2 / 20), jnp.sin(safe) / safe)


def _mean_decay(x: Array) -> Array:
    """(1 - exp(-x)) / x."""
    small = jnp.abs(x) < 1e-4
    safe = jnp.where(small, 1.0, x)
    return jnp.where(small, 1 - x / 2 * (1 - x / 3), -jnp.expm1(-safe) / safe)


def _wave_overlap(tall: Modes, short: Modes) -> Array:
    """Overlap of two propagating waves, whose wavenumbers coincide in deep water."""
    k, q, h, d = tall.rate[0], short.rate[0], -tall.bottom, -short.bottom
    same = _mean_decay((k + q) * d) * (1 + jnp.exp(-2 * k * h + (k - q) * d))
    opposed = _mean_decay((q - k) * d) * (jnp.exp(-(k + q) * d) + jnp.exp(-2 * k * h))
    scale = (1 + jnp.exp(-2 * k * h)) * (1 + jnp.exp(-2 * q * d))
    return tall.norm[0] * short.norm[0] * d * (same + opposed) / scale


def overlap(tall: Modes, tall_surface: bool, short: Modes, short_surface: bool) -> Array:
    """Integral of each tall mode (row) times each short mode (column) over the short layer."""
    # Green's identity reduces the integral to values on the faces...
    faces = jnp.outer(
        shapes(tall, tall_surface, short.bottom)[1], shapes(short, short_surface, short.bottom)[0]
    )
    column = np.arange(short.rate.size)
    if not short_surface:
        faces -= jnp.outer(
            shapes(tall, tall_surface, short.top)[1], once(short.norm * (-1) ** column)
        )
    gap = eigenvalues(tall, tall_surface)[:, None] - eigenvalues(short, short_surface)

    # ...but gives 0/0 where two rates coincide, which can happen at one column of each row.
    half = (short.top - short.bottom) / 2
    nearest = jnp.floor(tall.rate * 2 * half / jnp.pi + 0.75).astype(int)
    nearest = jnp.clip(nearest, int(short_surface), short.rate.size - 1)
    k, q = tall.rate, short.rate[nearest]
    middle = k * (short.bottom + half - tall.bottom)
    direct = (half * tall.norm * short.norm[nearest]) * (
        jnp.cos(middle + q * half) * _sinc((k + q) * half)
        + jnp.cos(middle - q * half) * _sinc((k - q) * half)
    )
    if tall_surface:
        wave = jnp.arange(k.size) == 0
        nearest = jnp.where(wave, 0 if short_surface else -1, nearest)
        if short_surface:
            direct = jnp.where(wave, _wave_overlap(tall, short), direct)
    nearest, direct = once((nearest.astype(float), direct))
    close = column == nearest[:, None]
    return once(jnp.where(close, direct[:, None], faces * (1 / jnp.where(close, 1.0, gap))))
