"""Orthonormal vertical eigenfunctions of a layer of water, and their integrals.

Arrays broadcast as [complex step, frequency or cell, load, mode].
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..core.analytic import cos_sin, joined, number, real


class Modes(NamedTuple):
    """Mode n is `norm[n] cos(rate[n] (z - bottom) - phase[n])`.

    Under a free surface mode 0 is the propagating wave, cosh k(z - bed) scaled to 1 at the surface.
    """

    bottom: Any
    top: Any
    rate: np.ndarray
    norm: np.ndarray
    phase: Any = 0.0
    bed: Any = None  # None between two rigid faces

    @property
    def eigenvalues(self) -> np.ndarray:
        """Minus the curvature of each mode over its value; negative for a propagating wave."""
        squares = self.rate**2
        if self.bed is not None:
            squares[..., 0] *= -1
        return squares


def wavenumber(omega: Any, depth: Any, gravity: Any) -> np.ndarray:
    """The real root k of omega^2 = g k tanh(k h), in rad/m."""
    nu = np.asarray(omega) ** 2 * depth / gravity
    y = np.real(nu) / np.sqrt(np.tanh(np.real(nu)))
    for target in (*[np.real(nu)] * 4, nu):  # Newton's steps; the last carries any complex step
        tanh = np.tanh(y)
        y = y - (y * tanh - target) / (tanh + y * (1 - tanh**2))
    return y / depth


def group_speed(omega: Any, k: Any, depth: Any) -> np.ndarray:
    """The speed at which wave energy travels."""
    return omega / (2 * k) * (1 - 4 * k * depth * np.exp(-2 * k * depth) / np.expm1(-4 * k * depth))


def closed_modes(bottom: Any, top: Any, count: int) -> Modes:
    """Modes between two rigid faces."""
    n, height = np.arange(count), top - bottom
    return Modes(bottom, top, n * np.pi / height, np.sqrt(np.where(n == 0, 1, 2)) / np.sqrt(height))


def _newton(y: np.ndarray, nu: np.ndarray, leak: np.ndarray) -> np.ndarray:
    """A step towards the roots of y = n pi - atan(nu / y) + atan(leak / y)."""
    a, b = real(nu), real(leak)
    above, below = 1 / (y**2 + a**2), 1 / (y**2 + b**2)
    miss = y - np.pi * np.arange(1, y.shape[-1] + 1) + np.arctan(a / y)
    if b.any():
        miss -= np.arctan(b / y)
    if np.iscomplexobj(nu):
        miss = miss + 1j * y * (above * nu.imag - below * leak.imag)
    return y - miss / (1 - a * above + b * below)


@lru_cache(maxsize=16)
def _roots(nu: bytes, leak: bytes, count: int) -> np.ndarray:
    """The open sea's stay the same from one hull to the next."""
    y = np.pi * np.arange(1, count + 1)
    for _ in range(4):
        y = _newton(y, *(np.frombuffer(part).reshape(1, -1, 1, 1) for part in (nu, leak)))
    return y


def surface_modes(floor: Any, depth: Any, omega: Any, gravity: Any, count: int) -> Modes:
    """Modes under the free surface, down to `floor`, in water of a `depth` that may be greater.

    A floor above the bed lets through just the flow that the propagating wave has there, so that
    the wave is that of the whole depth.
    """
    k, nu = wavenumber(omega, depth, gravity), omega**2 / gravity
    leak = k * np.tanh(k * (depth - floor))
    ends = nu * floor + 0 * leak, leak * floor
    y = _roots(*(real(end).tobytes() for end in ends), count - 1)
    rate = (_newton(y, *ends) if np.iscomplexobj(ends[0]) else y) / floor
    at_floor = (np.exp(-k * floor) + np.exp(k * (floor - 2 * depth))) / (1 + np.exp(-2 * k * depth))
    wave = floor * (1 - np.tanh(k * depth) ** 2) + (nu - leak * at_floor**2) / k**2
    others, phase = floor - nu / (rate**2 + nu**2), np.zeros(1)
    if number(depth) > number(floor):
        others, phase = others + leak / (rate**2 + leak**2), joined([0, np.arctan(leak / rate)], 3)
    norm = np.sqrt(2 / joined([wave, others], 3))
    return Modes(-floor, 0.0, joined([k, rate], 3), norm, phase, -depth)


def shapes(modes: Modes, z: Any) -> tuple[np.ndarray, np.ndarray]:
    """Value and vertical slope of every mode at height z."""
    value, sine = cos_sin(modes.rate * (z - modes.bottom) - modes.phase)
    if modes.bed is not None:
        k = modes.rate[..., :1]
        rising = np.exp(k * z) / (1 + np.exp(2 * k * modes.bed))
        reflected = np.expm1(-2 * k * (z - modes.bed))
        value[..., :1], sine[..., :1] = rising * (2 + reflected), rising * reflected
    return modes.norm * value, -modes.norm * modes.rate * sine


def wall_integrals(modes: Modes, low: Any, high: Any, sway: Any, tilt: Any) -> np.ndarray:
    """The integral of (sway + tilt z) times each mode, from one height to another."""
    eigenvalues, flat = modes.eigenvalues, modes.bed is None
    eigenvalues[..., :1] += flat

    def primitive(z: Any) -> np.ndarray:
        value, slope = shapes(modes, z)
        found = (tilt * value - (sway + tilt * z) * slope) / eigenvalues
        if flat:
            found[..., :1] = modes.norm[..., :1] * z * (sway + tilt * z / 2)
        return found

    return primitive(high) - primitive(low)


def _sinc(x: np.ndarray) -> np.ndarray:
    small = np.abs(real(x)) < 1e-2
    safe = np.where(small, 1.0, x)
    return np.where(small, 1 - x * x / 6 * (1 - x * x / 20), cos_sin(safe)[1] / safe)


def _mean_decay(x: np.ndarray) -> np.ndarray:
    """(1 - exp(-x)) / x."""
    small = np.abs(real(x)) < 1e-4
    safe = np.where(small, 1.0, x)
    return np.where(small, 1 - x / 2 * (1 - x / 3), -np.expm1(-safe) / safe)


def _wave_overlap(tall: Modes, short: Modes) -> np.ndarray:
    """Overlap of two propagating waves, whose wavenumbers coincide in deep water."""
    k, q, h, d = tall.rate[..., :1], short.rate[..., :1], -tall.bed, -short.bed
    same = _mean_decay((k + q) * d) * (1 + np.exp(-2 * k * h + (k - q) * d))
    opposed = _mean_decay((q - k) * d) * (np.exp(-(k + q) * d) + np.exp(-2 * k * h))
    scale = (1 + np.exp(-2 * k * h)) * (1 + np.exp(-2 * q * d))
    return tall.norm[..., :1] * short.norm[..., :1] * d * (same + opposed) / scale


class Overlap:
    """The integral of each tall mode (row) times each short mode (column) over the short layer.

    Green's identity makes it a sum over the short layer's rigid faces, divided by the gap between
    the two eigenvalues. That is 0/0 where they coincide, which can happen at one column of each
    row; there the integral is taken directly.
    """

    def __init__(self, tall: Modes, short: Modes) -> None:
        surface, size = short.bed is not None, short.rate.shape[-1]
        slopes = [shapes(tall, z)[1] for z in (short.bottom, short.top)[: 2 - surface]]
        values = [shapes(short, short.bottom)[0] if surface else short.norm]
        if not surface:
            values.append(-short.norm * (-1) ** np.arange(size))
        self.slopes, self.values = joined(slopes, 2), joined(values, 2)
        self.eigenvalues = tall.eigenvalues, short.eigenvalues

        half, k = (short.top - short.bottom) / 2, tall.rate
        nearest = np.floor(real(k) * (2 / np.pi * real(half)) + 0.75).astype(int)
        nearest = np.clip(nearest, surface, size - 1)
        index = np.arange(short.rate.shape[1])[:, None, None], 0, nearest[0]
        q, norm = short.rate[:, *index], short.norm[:, *index]
        middle, turn = k * (short.bottom + half - tall.bottom) - tall.phase, q * half
        self.direct = (half * tall.norm * norm) * (
            cos_sin(middle + turn)[0] * _sinc(k * half + turn)
            + cos_sin(middle - turn)[0] * _sinc(k * half - turn)
        )
        if tall.bed is not None:
            nearest[..., 0] = 0
            faces = (self.slopes[..., :1] * self.values[..., :1]).sum(axis=2, keepdims=True)
            self.direct[..., :1] = (
                _wave_overlap(tall, short) if surface else -faces / k[..., :1] ** 2
            )
        self.close = (*np.ogrid[: nearest.shape[1], : k.shape[-1]], nearest[0, :, 0])
        gaps = real(self.eigenvalues[0]).mT - real(self.eigenvalues[1])
        gaps[:, *self.close] = np.inf
        self.inverse = np.reciprocal(gaps, out=gaps)
        self.matrix = real(self.slopes).mT @ real(self.values)
        self.matrix *= self.inverse
        self.matrix[:, *self.close] = real(self.direct)[:, :, 0]

    def stepped(self) -> np.ndarray:
        """The matrix with its complex steps."""
        if not np.iscomplexobj(self.direct):
            return self.matrix
        slopes, values, (tall, short) = self.slopes, self.values, self.eigenvalues
        faces = slopes.imag.mT @ real(values) + real(slopes).mT @ values.imag
        change = (faces - self.matrix * (tall.imag.mT - short.imag)) * self.inverse
        change[:, *self.close] = self.direct.imag[:, :, 0]
        return self.matrix + 1j * change

    def project(self, trace: np.ndarray) -> np.ndarray:
        """`trace @ self.stepped()`, which need not form a matrix for each step."""
        plain, (tall, short) = real(trace), self.eigenvalues
        change = trace.imag @ self.matrix
        if np.iscomplexobj(self.direct):
            pinned = np.zeros_like(self.matrix)
            pinned[:, *self.close] = 1
            over = self.matrix * self.inverse
            change = change + (plain * self.direct.imag) @ pinned + (plain @ over) * short.imag
            if np.iscomplexobj(tall):
                change -= (plain * tall.imag) @ over
            for face in range(self.slopes.shape[2]):
                slope, value = (part[:, :, face, None] for part in (self.slopes, self.values))
                change += ((plain * slope.imag) @ self.inverse) * real(value)
                change += ((plain * real(slope)) @ self.inverse) * value.imag
        return plain @ self.matrix + 1j * change
