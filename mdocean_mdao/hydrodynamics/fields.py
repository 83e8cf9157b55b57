"""The flow around the device, from the amplitudes of the eigenfunction expansion."""

from typing import NamedTuple

import jax
import numpy as np
from scipy import special

from .cells import Region
from .meem import Layout, Solution, Water
from .modes import Modes, closed_modes, shapes, surface_modes


class Fields(NamedTuple):
    """Complex amplitudes for a unit heave velocity; masked where there is no water."""

    r: np.ndarray
    z: np.ndarray
    potential: np.ma.MaskedArray
    radial_velocity: np.ma.MaskedArray
    vertical_velocity: np.ma.MaskedArray


def _radial(modes: Modes, surface: bool, r: np.ndarray, inner: float, outer: float) -> np.ndarray:
    """Two solutions for each mode, as [value or slope, growing or decaying, point, mode]."""
    r, rate = r[:, None], np.asarray(modes.rate[1:])
    up, down = np.exp(rate * (r - outer)), np.exp(rate * (inner - r))
    x, k = rate * r, float(modes.rate[0])
    values = [special.i0e(x) * up, special.k0e(x) * down]
    slopes = [rate * special.i1e(x) * up, -rate * special.k1e(x) * down]
    first = [[np.ones_like(r), np.log(r)], [np.zeros_like(r), 1 / r]]
    if surface:
        waves = special.hankel1, special.hankel2
        first = [[wave(0, k * r) for wave in waves], [-k * wave(1, k * r) for wave in waves]]
    return np.concatenate([first, [values, slopes]], axis=-1)


def _series(modes: Modes, surface: bool, radial: np.ndarray, z: np.ndarray) -> np.ndarray:
    value, slope = jax.vmap(lambda height: shapes(modes, surface, height))(z)
    return np.sum([radial[0] * value, radial[1] * value, radial[0] * slope], axis=-1)


def fields(
    layout: Layout,
    solution: Solution,
    water: Water,
    omega: float,
    body: int,
    r: np.ndarray,
    z: np.ndarray,
) -> Fields:
    """The fields at points (r, z), for a solution at one frequency. Body 0 is the float."""
    r, z = np.broadcast_arrays(np.asarray(r, float), np.asarray(z, float))
    flow, wet = np.zeros((3, *r.shape), complex), np.zeros(r.shape, bool)
    loads = np.array([body == 0, body == 1, solution.source[0, body]])
    count = solution.sea.shape[1]

    def fill(region: Region, modes: Modes, surface: bool, sides: np.ndarray) -> None:
        inner, outer, bottom, top = map(float, region[:4])
        start = 0 if inner < 1e-5 * outer else inner * (1 - 1e-5)  # a cell on the axis reaches it
        inside = (start <= r) & (r <= outer) & (bottom <= z) & (z <= top) & ~wet
        here, u, height = np.maximum(r[inside], inner), z[inside] - bottom, top - bottom
        ends = _radial(modes, surface, np.array([inner, outer]), inner, outer)[0].T
        weights = np.linalg.solve(ends, (sides @ loads).T[..., None])[..., 0].T
        radial = (_radial(modes, surface, here, inner, outer) * weights[:, None]).sum(axis=1)
        below, above = (float(speed[body]) for speed in region[4:])
        if surface:
            particular = [below * (z[inside] + water.gravity / omega**2), 0 * u, below + 0 * u]
        else:
            squeeze = (above - below) / height
            mean = below * height / 2 + squeeze * height**2 / 6
            value = below * u + squeeze * (u**2 - here**2 / 2) / 2 - mean
            particular = [value, -squeeze * here / 2, below + squeeze * u]
        flow[:, inside] = _series(modes, surface, radial, z[inside]) + np.array(particular)
        wet[inside] = True

    regions = [Region(*parts) for parts in zip(*layout.chain, strict=True)]
    for region, sides in zip([*regions, layout.under], solution.closed[0], strict=False):
        assert region is not None
        fill(region, closed_modes(region.bottom, region.top, count), False, np.asarray(sides))
    edge = float((layout.shelf or regions[-1]).outer)
    if layout.shelf and solution.shelf is not None:
        modes = surface_modes(-layout.shelf.bottom, omega, water.gravity, solution.shelf.shape[2])
        fill(layout.shelf, modes, True, np.asarray(solution.shelf[0]))
    sea = (r >= edge) & (-water.depth <= z) & (z <= 0) & ~wet
    modes = surface_modes(water.depth, omega, water.gravity, count)
    outgoing = _radial(modes, True, np.append(edge, r[sea]), edge, np.inf)[:, 1]
    radial = outgoing[:, 1:] / outgoing[0, 0] * (np.asarray(solution.sea[0]) @ loads)
    flow[:, sea] = _series(modes, True, radial, z[sea])
    return Fields(r, z, *(np.ma.masked_array(part, ~(wet | sea)) for part in flow))
