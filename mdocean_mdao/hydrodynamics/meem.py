"""Matched eigenfunction expansion for two heaving bodies of revolution.

Going outwards each cell opens into a taller one, so the cells form a tree rooted in the open sea.
It is condensed from the leaves; cells without a free surface once for all frequencies.

The solve is real. It has three loads: the float heaving, the spar heaving, and a unit source on
the open sea's propagating mode, through which the complex radiation condition is applied last.
The coefficients are stationary values of the cells' total form, so their exact derivatives come
from that form with the amplitudes held fixed, and need no further solve.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array
from jax.lax import stop_gradient
from jax.typing import ArrayLike

from . import bessel, cells
from .cells import Neighbour, Region
from .modes import Modes, closed_modes, overlap, surface_modes

FLOAT, SPAR, FIXED = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 0.0)
TAPER = 3.0  # number of modes over which a cell's weights fall from 1 to 0
_BATCH_ENTRIES = 2**18  # matrix entries solved at once; bounds the memory in deep water


class Coefficients(NamedTuple):
    """Heave coefficients. Matrices are (ff, fs, ss); excitation is (f, s) for a unit wave."""

    wavenumber: Array
    added_mass: Array
    radiation_damping: Array
    excitation: Array


class Water(NamedTuple):
    """The sea."""

    depth: Array
    water_density: Array
    gravity: Array


class Layout(NamedTuple):
    """The cells around a device."""

    chain: Region  # closed cells from the axis outwards, stacked along the first axis
    under: Region | None = None  # the closed cell under the plate
    shelf: Region | None = None  # free surface over the plate; `under` then meets the open sea
    junction: Array | None = None  # or else the index of the chain's cell that `under` meets


class Solution(NamedTuple):
    """Coefficients, with the modal amplitudes behind them (per frequency, for the three loads)."""

    coefficients: Coefficients
    closed: Array  # homogeneous amplitudes on the (inner, outer) sides of the closed cells
    shelf: Array | None
    sea: Array
    source: Array  # strength of the third load that makes each body's wave outgoing


def _fade(count: Array | float, size: int) -> Array:
    """Weights of a fractional number of modes: the last ones fade, so that nothing jumps."""
    n = jnp.arange(size)
    x = jnp.clip((count - n) / TAPER + 0.5, 0, 1)
    return jnp.where(n == 0, 1.0, x**3 * (10 - 15 * x + 6 * x**2))


def mode_spacing(depth: ArrayLike, modes: int) -> Any:
    """Height of water that gets one mode, in m. Equal spacing in every cell converges best."""
    return depth / (modes - TAPER / 2)


def _pick(tree: Any, index: int | slice | Array) -> Any:
    return jax.tree.map(lambda leaf: leaf[index], tree)


def solve(
    layout: Layout,
    water: Water,
    omega: Array,
    modes: int,
    proportional: bool = True,
    shelf_modes: int | None = None,
) -> Solution:
    """Solve both radiation problems at each frequency in `omega` (rad/s).

    The open sea has `modes` modes. Others have as many, or a share by height if `proportional`.
    `shelf_modes` saves work: any size that holds the shelf's share gives the same answer.
    """
    chain, under, shelf, junction = layout
    links, depth = chain.inner.size, water.depth
    regions = chain
    if under is not None:
        regions = jax.tree.map(lambda a, b: jnp.concatenate([a, b[None]]), chain, under)

    spacing = mode_spacing(depth, modes)

    def weights(height: Array, size: int, extra: Array | float = 0.0) -> Array:
        return _fade(height / spacing + extra, size) if proportional else jnp.ones(size)

    def closed_cell(region: Region) -> tuple[Modes, cells.Cell]:
        basis = closed_modes(region.bottom, region.top, modes)
        # A sliver gets extra modes, so that it passes on all that its neighbours resolve and
        # leaves no step in the results when it vanishes.
        extra = 20 * jnp.exp(-8 * (region.outer - region.inner) / spacing)
        weight = weights(region.top - region.bottom, modes, extra)
        return basis, cells.make_cell(region, basis, weight, None)

    bases, closed = jax.vmap(closed_cell)(regions)
    count = regions.inner.size
    # A cell that opens into a free-surface cell stands as its own parent; that overlap is unused.
    parent = jnp.minimum(jnp.arange(count) + 1, links - 1)
    if junction is not None:
        parent = parent.at[links].set(junction)
    overlaps = jax.vmap(lambda tall, short: overlap(tall, False, short, False))(
        _pick(bases, parent), bases
    )
    frozen, frozen_overlaps = stop_gradient((closed, overlaps))

    nothing = Neighbour(jnp.zeros((modes, modes)), jnp.zeros((modes, 3)))
    plate, under_elimination = nothing, None
    if under is not None:
        plate, under_elimination = cells.condense(_pick(frozen, links), nothing)
    merging = nothing if junction is None else plate.project(frozen_overlaps[links])

    def outwards(inside: Neighbour, item: tuple) -> tuple[Neighbour, tuple]:
        index, cell, matrix = item
        if junction is not None:
            inside = inside.join(jax.tree.map(lambda a: (index == junction) * a, merging))
        outside, elimination = cells.condense(cell, inside)
        return outside.project(matrix), (outside, elimination)

    items = (jnp.arange(links), *_pick((frozen, frozen_overlaps), slice(links)))
    _, (sides, eliminations) = jax.lax.scan(outwards, nothing, items)
    rim, rim_basis = _pick(sides, -1), _pick(bases, links - 1)
    radius = chain.outer[-1] if shelf is None else shelf.outer
    sea_weight = weights(depth, modes)[:, None]

    def at_frequency(omega: Array) -> tuple:
        sea = surface_modes(depth, omega, water.gravity, modes)
        x = sea.rate * radius
        _, _, k0, k1 = bessel.modified(x)
        stiffness = x * k1 / k0  # the first entry is a real stand-in for the outgoing wave's
        if shelf is None:
            opening = overlap(sea, True, rim_basis, False)
            inside = rim.project(stop_gradient(opening))
        else:
            size = shelf_modes or modes
            basis = surface_modes(-shelf.bottom, omega, water.gravity, size)
            weight = weights(-shelf.bottom, size)
            cell = cells.make_cell(shelf, basis, weight, water.gravity / omega**2)
            opening = overlap(basis, True, rim_basis, False)
            upper = overlap(sea, True, basis, True)
            lower = overlap(sea, True, _pick(bases, links), False)
            side, elimination = cells.condense(
                stop_gradient(cell), rim.project(stop_gradient(opening))
            )
            inside = side.project(stop_gradient(upper)).join(plate.project(stop_gradient(lower)))
        amplitude = jnp.linalg.solve(
            stop_gradient(sea_weight * inside.admittance * sea_weight.T + jnp.diag(stiffness)),
            stop_gradient((-sea_weight * inside.flow).at[0, 2].add(1.0)),
        )
        trace = sea_weight * amplitude
        work = jnp.outer(amplitude[0], jnp.array([0.0, 0.0, 1.0]))
        form = amplitude.T @ (stiffness[:, None] * amplitude) - work - work.T
        if shelf is None:
            traces, shelf_sides = (opening.T @ trace)[None], None
        else:
            outer = cells.outer_amplitudes(cell, upper.T @ trace)
            inner = stop_gradient(elimination.offset - elimination.gain @ outer)
            form += cells.energy(cell, inner, outer)
            at_rim = opening.T @ cells.inner_trace(cell, inner)
            traces, shelf_sides = jnp.stack([at_rim, lower.T @ trace]), jnp.stack([inner, outer])
        return form, traces, shelf_sides, amplitude, sea.rate[0], sea.norm[0], stiffness[0]

    if omega.size * modes**2 <= _BATCH_ENTRIES:
        solved = jax.vmap(at_frequency)(omega)
    else:
        solved = jax.lax.map(at_frequency, omega)
    form, traces, shelf_sides, amplitude, k, norm, stand_in = solved

    def closed_sides(traces: Array) -> tuple[Array, Array]:
        def inwards(trace: Array, item: tuple) -> tuple[Array, Array]:
            cell, elimination, matrix = item
            inner = elimination.offset - elimination.gain @ cells.outer_amplitudes(cell, trace)
            return matrix.T @ cells.inner_trace(cell, inner), inner

        items = (_pick(frozen, slice(links)), eliminations, jnp.roll(frozen_overlaps[:links], 1, 0))
        _, inner = jax.lax.scan(inwards, stop_gradient(traces[0]), items, reverse=True)
        shown = jax.vmap(cells.inner_trace)(_pick(closed, slice(links)), inner)
        seen = jnp.einsum("cmn,cml->cnl", overlaps, shown[parent]).at[links - 1].set(traces[0])
        if shelf is not None:
            seen = seen.at[links].set(traces[1])
        outer = jax.vmap(cells.outer_amplitudes)(closed, seen)
        if under_elimination is not None:
            last = under_elimination.offset - under_elimination.gain @ stop_gradient(outer[links])
            inner = jnp.concatenate([inner, last[None]])
        return jax.vmap(cells.energy)(closed, inner, outer).sum(0), jnp.stack([inner, outer], 1)

    closed_form, closed_amplitudes = jax.vmap(closed_sides)(traces)
    response = -(form + closed_form)

    h0, h1 = bessel.hankel(k * radius)
    correction = (k * radius * h1 / h0 - stand_in)[:, None]
    wave = response[:, :2, 2] / (1 + correction * response[:, 2:, 2])
    source = -correction * wave
    row, column = jnp.array([0, 0, 1]), jnp.array([0, 1, 1])
    mass = response[:, row, column] + response[:, row, 2] * source[:, column]
    mass *= 2 * jnp.pi * water.water_density
    # Haskind's relation: a body's excitation follows from the wave that it radiates.
    excitation = 4j * water.water_density * water.gravity * wave / (norm * h0)[:, None]
    coefficients = Coefficients(k, mass.real, -omega[:, None] * mass.imag, excitation)
    return Solution(coefficients, closed_amplitudes, shelf_sides, amplitude, source)
