"""One annular cell of water, as a quadratic form in the potential on its two vertical sides.

In a cell the potential is a particular part, which follows the moving faces, plus a homogeneous
part: vertical modes times Bessel functions. The flow minimises its kinetic energy less
the work of the faces. Per radian, that is quadratic in each mode's homogeneous amplitudes at the
inner and the outer radius. Arrays of amplitudes have a row per mode and a column per load.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ..compilation import once
from . import bessel
from .modes import Modes, eigenvalues, shapes


class Region(NamedTuple):
    """A rectangle of the (r, z) plane, and the upward speed of its faces under each load."""

    inner: Array
    outer: Array
    bottom: Array
    top: Array
    bottom_speed: Array
    top_speed: Array


class Cell(NamedTuple):
    """A region's quadratic form. Pairs along the first axis are (inner side, outer side)."""

    weight: Array  # how fully each mode takes part in the matching, from 0 to 1
    own: Array  # diagonal terms
    mutual: Array  # terms between the two sides
    flux: Array  # linear terms: the particular part's flow out through each side
    particular: Array  # modal amplitudes of the particular part on each side
    constant: Array  # twice the particular part's own contribution, for each pair of loads


def make_cell(region: Region, modes: Modes, weight: Array, surface_length: Array | None) -> Cell:
    """The form of a region; `surface_length` is g / omega^2 under a free surface, else None."""
    surface = surface_length is not None
    radii, height = jnp.stack([region.inner, region.outer]), region.top - region.bottom
    n = np.arange(weight.size)
    first = n == 0
    x = radii[:, None] * jnp.where(first, 1.0, modes.rate)
    i0, i1, k0, k1 = bessel.modified(x)
    decay = jnp.exp(x[0] - x[1])
    cross = i0[1] * k0[0] - i0[0] * k0[1] * decay**2
    own = (x / cross) * jnp.stack(
        [i0[1] * k1[0] + k0[1] * i1[0] * decay**2, i1[1] * k0[0] + k1[1] * i0[0] * decay**2]
    )

    below, above = region.bottom_speed, region.top_speed
    source = -jnp.outer(shapes(modes, surface, region.bottom)[0], below)
    area = (region.outer**2 - region.inner**2) / 2
    if surface_length is not None:
        wave = radii * modes.rate[0]
        h0, h1 = bessel.hankel(wave)
        first_cross = jnp.pi / 2 * jnp.imag(h0[0] * h0[1].conj())
        first_own = jnp.pi / 2 * wave * jnp.imag(h1 * h0[::-1].conj())
        particular = jnp.stack([source / eigenvalues(modes, True)[:, None]] * 2)
        flux = jnp.zeros_like(particular)
        constant = area * (surface_length - height) * jnp.outer(below, below)
    else:
        first_cross, first_own = jnp.log(region.outer / region.inner), jnp.ones(2)
        source += jnp.outer(modes.norm * (-1) ** n, above)
        squeeze = radii[:, None, None] ** 2 * jnp.where(first[:, None], source, 0)
        particular = source * jnp.where(first, 0, 1 / jnp.where(first, 1, modes.rate**2))[:, None]
        particular = particular - squeeze / 4
        flux = squeeze * jnp.array([0.5, -0.5])[:, None, None]
        mean, difference = (above + below) / 2, above - below
        stretch = jnp.outer(difference, difference)
        constant = 3 / 16 * (region.outer**4 - region.inner**4) / height * stretch
        constant -= area * height * (jnp.outer(mean, mean) + stretch / 12)
    cell = Cell(
        weight,
        jnp.where(first, first_own[:, None] / first_cross, own),
        -jnp.where(first, 1 / first_cross, decay / cross),
        flux,
        particular,
        constant,
    )
    return once(cell)


class Neighbour(NamedTuple):
    """All the water inside a radius, as the form t.Y.t / 2 + q.t in the modal potential t there."""

    admittance: Array
    flow: Array

    def project(self, overlap: Array) -> "Neighbour":
        """The same form in the modes of the taller cell outside."""
        return Neighbour(overlap @ self.admittance @ overlap.T, overlap @ self.flow)

    def join(self, other: "Neighbour") -> "Neighbour":
        """Two bodies of water that open into one cell."""
        return Neighbour(self.admittance + other.admittance, self.flow + other.flow)


class Elimination(NamedTuple):
    """A cell's inner amplitudes are `offset - gain @ outer amplitudes`."""

    gain: Array
    offset: Array


def _solve(matrix: Array, loads: Array) -> Array:
    """By Cholesky. Without the first mode, which may be a wave, the form is positive definite."""
    rest = jax.scipy.linalg.solve(
        matrix[1:, 1:], jnp.hstack([matrix[1:, :1], loads[1:]]), assume_a="pos"
    )
    row = jnp.append(matrix[0, 0], loads[0]) - matrix[0, 1:] @ rest
    first = row[1:] / row[0]
    return jnp.vstack([first, rest[:, 1:] - rest[:, :1] * first])


def condense(cell: Cell, inside: Neighbour) -> tuple[Neighbour, Elimination]:
    """Eliminate a cell's inner side, and with it all the water that lies inside."""
    weight, mutual = cell.weight[:, None], cell.mutual[:, None]
    admittance = weight * inside.admittance * weight.T
    flow = weight * inside.flow + admittance @ cell.particular[0] + cell.flux[0]
    solved = _solve(admittance + jnp.diag(cell.own[0]), jnp.hstack([jnp.diag(cell.mutual), -flow]))
    gain, offset = solved[:, : weight.size], solved[:, weight.size :]
    admittance = weight * (jnp.diag(cell.own[1]) - mutual * gain) * weight.T
    flow = weight * (cell.flux[1] + mutual * offset) - admittance @ cell.particular[1]
    return Neighbour(admittance, flow), Elimination(gain, offset)


def inner_trace(cell: Cell, inner: Array) -> Array:
    """The modal potential that a cell shows to the water inside it."""
    return cell.weight[:, None] * (inner + cell.particular[0])


def outer_amplitudes(cell: Cell, trace: Array) -> Array:
    """Homogeneous amplitudes on the outer side, given the modal potential there."""
    return cell.weight[:, None] * (trace - cell.particular[1])


def energy(cell: Cell, inner: Array, outer: Array) -> Array:
    """Twice the cell's form, as a symmetric matrix over pairs of loads."""
    half = inner.T @ (
        cell.own[0][:, None] * inner / 2 + cell.mutual[:, None] * outer + cell.flux[0]
    )
    half += outer.T @ (cell.own[1][:, None] * outer / 2 + cell.flux[1])
    return half + half.T + cell.constant
