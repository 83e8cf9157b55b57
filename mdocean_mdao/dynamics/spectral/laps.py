"""Every irregular sea's best gains, and its loop with the drag, compiled by Numba.

Seas differ only in the height of each wave and in their drag, so JAX gives all else once.
"""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from ...core.compilation import helper, vectorised
from ...geometry.hydrostatics import Bodies
from ...hydrodynamics.meem import Coefficients
from ..drag import Faces, Strips, beat, mean_flows, strips, twins
from ..limits import Ratings
from ..plant import Balance, Drag, Pto, System, Wave, balance
from ..seed import LAPS, Broyden, advance, begin
from .gains import frame
from .measure import Posed, Scales, over_power
from .quadratic import B, K, Model, new_model
from .sea import Ratios, ideal_power, moving_terms, ratios_of, sea_drag
from .terms import Component
from .tuning import SETTLED, descend

_TOLERANCE = 1e-10  # of the laps; the search's differences allow no less
_ROUGHEST = 0.1
_FIELDS = len(Component._fields)
_EDGES, _COMMON = map(Component._fields.index, ("float_edge_re", "reactance"))
_speeds = Ratios.speeds


class Spectrum(NamedTuple):
    """Waves of a unit height at each frequency, without drag."""

    omega: Any
    balance: Balance
    shaft: Any
    fixed_spar: Any
    flows: Any  # [frequency, body]
    float_: Strips  # as [strip, frequency]
    plate: Strips
    drag: Any  # on each body, for a unit slip
    waves: Any  # this and the rest are those of `gains.frame`
    scales: Scales
    motions: Any
    units: Any


def spectrum(
    omega: Array,
    water: Coefficients,
    bodies: Bodies,
    pto: Pto,
    fixed_spar: bool,
    faces: Faces,
    ratings: Ratings,
    exceedance: Array,
) -> Spectrum:
    """What the seas have in common."""
    one = jnp.ones_like(omega)
    wave = Wave(omega, one, one < 0, one, water.wavenumber)
    system = System(wave, *water[1:], bodies, pto, fixed_spar)
    float_, plate = (body._replace(cos=body.cos.T, sin=body.sin.T) for body in strips(wave, faces))
    waves, scales, motions, units = frame(system, ratings, exceedance)
    return Spectrum(
        omega,
        balance(system, Drag(jnp.zeros(2), jnp.zeros(2))),
        pto.shaft(omega),
        fixed_spar,
        mean_flows(wave, faces),
        float_,
        plate,
        sea_drag(faces, jnp.ones(2)).sea_drag_damping,
        jnp.stack(waves),
        scales,
        motions,
        units,
    )


class Seas(NamedTuple):
    """The search in some seas, with a row for each. It improves `found` and `active` in place."""

    heights: np.ndarray  # [sea, frequency]
    drag: np.ndarray  # [sea, body]
    found: np.ndarray
    active: np.ndarray
    goals: np.ndarray  # infinite where the search failed


class _Work(NamedTuple):
    reactive: bool
    floor: float
    model: Model
    waves: np.ndarray  # [field of `Component`, frequency]
    ratios: np.ndarray  # [field of `Ratios`, frequency]
    beats: np.ndarray  # [body, part of `beat`, frequency]


def _new_work(seas: Seas, reactive: bool, floor: float) -> _Work:
    count = seas.heights.shape[1]
    room = np.empty((_FIELDS, count)), np.empty((5, count), complex), np.empty((2, 3, count))
    return _Work(reactive, floor, new_model(), *room)


@helper
def _pose(s: Spectrum, heights: np.ndarray, drag: np.ndarray, work: _Work) -> Posed:
    b, waves, power = s.balance, work.waves, 0.0
    for j, height in enumerate(heights):
        on_float = height * (b.on_float[j] + drag[0] * s.flows[j, 0])
        on_spar = height * (b.on_spar[j] + drag[1] * s.flows[j, 1])
        dragged = Balance(b.z_f[j] + drag[0], b.z_c[j], b.z_s[j] + drag[1], on_float, on_spar)
        ratios = ratios_of(dragged, s.shaft[j], s.fixed_spar)
        power += ideal_power(ratios)
        for i, ratio in enumerate(ratios):
            work.ratios[i, j] = ratio
        for i, term in enumerate(moving_terms(ratios, s.omega[j], s.units[0])):
            waves[2 * i, j], waves[2 * i + 1, j] = term.real, term.imag
    for i in range(_EDGES, _FIELDS):
        for j, height in enumerate(heights):
            waves[i, j] = s.waves[i - _EDGES, j] * (height if i < _COMMON else 1.0)
    return Posed(waves, over_power(s.scales, power), s.motions, work.reactive, work.floor)


@helper
def _mean_slip(body: Strips, beats: np.ndarray) -> float:
    """`sea.mean_slip`, from each wave's `beat`."""
    constant = slip = area = 0.0
    for j in range(beats.shape[1]):
        constant += beats[0, j]
    for i in range(len(body.area)):
        along = across = 0.0
        for j in range(beats.shape[1]):
            along += beats[1, j] * body.cos[i, j]
            across += beats[2, j] * body.sin[i, j]
        ahead, behind = twins(constant + along, across)
        slip, area = slip + (ahead + behind) * body.area[i], area + body.area[i]
    return slip / (np.sqrt(8) * area)


@helper
def _slips(
    s: Spectrum, heights: np.ndarray, found: np.ndarray, work: _Work, out: np.ndarray
) -> None:
    damping, stiffness, r = (
        s.units[0] * np.exp(found[B]),
        s.units[1] * np.sinh(found[K]),
        work.ratios,
    )
    for j, height in enumerate(heights):
        ratios = Ratios(r[0, j], r[1, j], r[2, j], r[3, j], r[4, j])
        float_, spar, _ = _speeds(ratios, complex(damping, -stiffness / s.omega[j]))
        both = beat(float_, height * s.float_.water[j]), beat(spar, height * s.plate.water[j])
        for body in range(2):
            for part in range(3):
                work.beats[body, part, j] = both[body][part]
    out[0], out[1] = _mean_slip(s.float_, work.beats[0]), _mean_slip(s.plate, work.beats[1])


@vectorised
def _solve(s: Spectrum, seas: Seas, settled: float, loop: Broyden, work: _Work) -> None:
    slips, looping = loop.x, len(loop.x) > 0
    for n in range(len(seas.goals)):
        for lap in range(LAPS):
            rough = settled
            for body in range(2 if looping else 0):
                seas.drag[n, body] = s.drag[body] * abs(slips[n, body])
                # Gains need be no finer than the drag that they are found for.
                rough = max(rough, min(3 * abs(loop.move[n, body] / slips[n, body]), _ROUGHEST))
            rough = _ROUGHEST if looping and lap == 0 else rough
            posed = _pose(s, seas.heights[n], seas.drag[n], work)
            seas.goals[n] = descend(posed, seas.found[n], seas.active[n], rough, work.model)
            if not looping or seas.goals[n] == np.inf:
                break
            _slips(s, seas.heights[n], seas.found[n], work, loop.image[n])
            if advance(loop, n, lap, _TOLERANCE):
                break


def tune(s: Spectrum, seas: Seas, reactive: bool, floor: float, settled: float = SETTLED) -> None:
    """Search with the drag frozen, for motion limits that are at least `floor` times as wide."""
    _solve(s, seas, settled, begin(np.empty((0, 2))), _new_work(seas, reactive, np.log(floor)))


def first_slips(s: Spectrum, heights: np.ndarray) -> np.ndarray:
    """A start for `settle`: half of the flow past bodies that are held still."""
    waters = np.column_stack([s.float_.water, s.plate.water])
    return np.sqrt(heights**2 @ abs(waters[: heights.shape[1]]) ** 2 / 8)


def settle(s: Spectrum, seas: Seas, reactive: bool, slips: np.ndarray) -> Broyden:
    """Search with the drag that the gains cause, from some slips."""
    _solve(s, seas, SETTLED, loop := begin(slips), _new_work(seas, reactive, 0.0))
    return loop
