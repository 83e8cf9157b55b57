"""The flow around the heaving device, from the amplitudes of the eigenfunction expansion."""

from typing import NamedTuple

import numpy as np
from scipy import special

from . import cells, meem
from .cells import Region
from .layouts import Layout, scalars
from .meem import Water
from .modes import Modes, shapes


class Fields(NamedTuple):
    """Complex amplitudes for a unit heave velocity; masked where there is no water."""

    r: np.ndarray
    z: np.ndarray
    potential: np.ma.MaskedArray
    radial_velocity: np.ma.MaskedArray
    vertical_velocity: np.ma.MaskedArray


def _radial(modes: Modes, r: np.ndarray, inner: float, outer: float) -> np.ndarray:
    """Two solutions for each mode, as [value or slope, growing or decaying, point, mode]."""
    r, rate = r[:, None], modes.rate.ravel()[1:]
    up, down = np.exp(rate * (r - outer)), np.exp(rate * (inner - r))
    x, k = rate * r, modes.rate.flat[0]
    values = [special.i0e(x) * up, special.k0e(x) * down]
    slopes = [rate * special.i1e(x) * up, -rate * special.k1e(x) * down]
    first = [[np.ones_like(r), np.log(r)], [np.zeros_like(r), 1 / r]]
    if modes.bed is not None:
        waves = special.hankel1, special.hankel2
        first = [[wave(0, k * r) for wave in waves], [-k * wave(1, k * r) for wave in waves]]
    return np.concatenate([first, [values, slopes]], axis=-1)


def _series(modes: Modes, radial: np.ndarray, z: np.ndarray) -> np.ndarray:
    value, slope = (part[0, 0] for part in shapes(modes, z[:, None]))
    return np.sum([radial[0] * value, radial[1] * value, radial[0] * slope], axis=-1)


def _amplitudes(layout: Layout, closed: list[meem.Closed], solved: meem.OpenWater) -> list[tuple]:
    """Each cell's region, modes and homogeneous amplitudes on its two sides."""
    found: list[tuple] = []
    traces = {solved.sea.index: solved.weight * solved.amplitude @ solved.sea.overlap.matrix}
    if solved.shelf:
        inner, outer = solved.shelf_amplitudes()
        found.append((layout.shelf, solved.shelf.modes, inner, outer))
        shown = cells.inner_trace(solved.cell, inner)
        traces[solved.shelf.index] = shown @ solved.shelf.overlap.matrix
    for index, (modes, cell, elimination, *_) in reversed(list(enumerate(closed))):
        inner = elimination.inner(outer := cells.outer_amplitudes(cell, traces[index]))
        found.append((Region(*(part[:, index] for part in layout.closed)), modes, inner, outer))
        for child in np.flatnonzero(np.equal(layout.opens, index)).tolist():
            traces[child] = cells.inner_trace(cell, inner) @ closed[child].overlap
    return found


def fields(
    layout: Layout, water: Water, omega: float, modes: int, body: int, r: np.ndarray, z: np.ndarray
) -> Fields:
    """The fields at points (r, z), when a body heaves. Body 0 is the float."""
    truncation = meem.Truncation(modes, layout.floor)
    closed = meem.condense_closed(layout, truncation)
    solved = meem.OpenWater(layout, Water(*scalars(water)), scalars([omega])[0], truncation, closed)
    spring, loss = (part.item() for part in solved.radiation()[2:])
    response, outgoing = solved.response[0, 0], spring + 1j * loss
    source = -outgoing * response[body, -1] / (1 + outgoing * response[-1, -1])
    loads = np.array([body == 0, body == 1, source])
    r, z = np.broadcast_arrays(np.asarray(r, float), np.asarray(z, float))
    flow, wet = np.zeros((3, *r.shape), complex), np.zeros(r.shape, bool)

    for region, basis, *sides in reversed(_amplitudes(layout, closed, solved)):
        inner, outer, bottom, top = (np.asarray(part).item() for part in region[:4])
        start = 0 if inner < 1e-5 * outer else inner * (1 - 1e-5)  # a cell on the axis reaches it
        inside = (start <= r) & (r <= outer) & (bottom <= z) & (z <= top) & ~wet
        here, u, height = np.maximum(r[inside], inner), z[inside] - bottom, top - bottom
        ends = _radial(basis, np.array([inner, outer]), inner, outer)[0].T
        weights = np.linalg.solve(ends, (loads @ np.array(sides)[:, 0, 0]).T[..., None])[..., 0].T
        radial = (_radial(basis, here, inner, outer) * weights[:, None]).sum(axis=1)
        below, above = (speed.ravel()[body] for speed in region[4:])
        if basis.bed is not None:
            particular = [below * (z[inside] + water.gravity / omega**2), 0 * u, below + 0 * u]
        else:
            squeeze = (above - below) / height
            mean = below * height / 2 + squeeze * height**2 / 6
            value = below * u + squeeze * (u**2 - here**2 / 2) / 2 - mean
            particular = [value, -squeeze * here / 2, below + squeeze * u]
        flow[:, inside] = _series(basis, radial, z[inside]) + np.array(particular)
        wet[inside] = True

    edge = layout.radius.item()
    sea = (r >= edge) & (-layout.floor.item() <= z) & (z <= 0) & ~wet
    radial = _radial(solved.sea.modes, np.append(edge, r[sea]), edge, np.inf)[:, 1]
    radial = radial[:, 1:] / radial[0, 0] * (loads @ solved.amplitude[0, 0])
    flow[:, sea] = _series(solved.sea.modes, radial, z[sea])
    return Fields(r, z, *(np.ma.masked_array(part, ~(wet | sea)) for part in flow))
