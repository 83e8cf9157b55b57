"""The drag iteration of every irregular sea with its optimal gains, compiled by Numba.

It gives `Loop` its initial guess. Seas differ only in their wave heights and their drag, so JAX
computes all else once. The sizes of the mechanism are those of the arrays, so one compilation
serves every device. The frequency is the last axis and the innermost loop, for vector instructions.
"""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from ...core.compilation import helper, vectorised
from ...hydrodynamics.matrices import Radiation
from ..algebra import eliminate
from ..broyden import MAX_ITERATIONS, Broyden, advance, begin
from ..drag import (
    Elements,
    Strips,
    all_strips,
    relative_speed_terms,
    strip_pair_speeds,
    strip_starts,
)
from ..equations import LinearSystem, Moving, Pto, Wave, equations_of_motion, no_drag
from ..limits import Ratings
from .gains import Statistics, ideal_power, measures
from .objective import (
    IMAGINARY,
    REAL,
    SATURATION,
    ControlProblem,
    Scales,
    close_loop,
    per_unit_power,
)
from .sea import GAUSSIAN_GAIN
from .sqp import STEP_TOLERANCE, minimise
from .subproblem import B, K, Model, new_model

_TOLERANCE = 1e-10  # of the iteration; the search's differences allow no less
_LOOSEST = 0.1


class Spectrum(NamedTuple):
    """Waves of a unit height at each frequency, without drag, over the free degrees of freedom."""

    equations: Any  # [row, (impedance, then the wave's force), frequency]
    pto_kinematics: Any
    drag_kinematics: Any
    motion_kinematics: Any
    flows: Any  # [element, frequency]
    strips: Strips  # with the frequency last
    starts: Any  # of each element's strips
    surfaces: Any  # [motion, frequency]
    period_over_two_pi: Any
    reactance: Any  # this and the rest are those of `objective.ControlProblem`
    scales: Scales
    weights: Any
    units: Any


def spectrum(
    omega: Array,
    wavenumber: Array,
    radiation: Radiation,
    device: Moving,
    pto: Pto,
    elements: Elements,
    ratings: Ratings,
    statistics: Statistics,
) -> Spectrum:
    """What the seas have in common."""
    one = jnp.ones_like(omega)
    wave = Wave(omega, height=one, locked=one < 0, storm_height_factor=one, wavenumber=wavenumber)
    system = LinearSystem(wave, *radiation, device, pto)
    impedance, force = equations_of_motion(system, no_drag(device.mechanism))
    strips = all_strips(wave, elements)
    scaling = measures(system, ratings, statistics)
    return Spectrum(
        equations=jnp.array([[*row, entry] for row, entry in zip(impedance, force, strict=True)]),
        pto_kinematics=device.free(device.pto_kinematics),
        drag_kinematics=device.free(device.drag_kinematics),
        motion_kinematics=scaling.kinematics,
        flows=elements.mean_flows(wave).T,
        strips=strips._replace(cos=strips.cos.T, sin=strips.sin.T, water=strips.water.T),
        starts=jnp.asarray(strip_starts(device.mechanism)),
        surfaces=jnp.stack([surface * one for surface in scaling.surfaces]),
        period_over_two_pi=1 / omega,
        reactance=-scaling.units[1] / (scaling.units[0] * omega),
        scales=scaling.scales,
        weights=scaling.weights,
        units=scaling.units,
    )


class Seas(NamedTuple):
    """The state of the optimisation in some seas, with a row for each. It is updated in place."""

    heights: np.ndarray  # [sea, frequency]
    drag: np.ndarray  # [sea, element]
    found: np.ndarray
    active: np.ndarray
    objectives: np.ndarray  # infinite where the search failed


class _Work(NamedTuple):
    sea: ControlProblem  # whose arrays each sea fills anew
    model: Model
    equations: np.ndarray  # [row, (impedance, then the wave's force, then each PTO's), frequency]
    velocity: np.ndarray  # [frequency]
    speed_terms: np.ndarray  # [part of `relative_speed_terms`, frequency]


def _new_work(common: Spectrum, count: int, reactive: bool, floor: float) -> _Work:
    """Work space for `count` frequencies."""
    ptos, size = common.pto_kinematics.shape
    motions = len(common.weights)
    sea = ControlProblem(
        speeds=np.empty((ptos, 1 + ptos, 2, count)),
        motions=np.empty((motions, 1 + ptos, 2, count)),
        reactance=common.reactance,
        scales=common.scales,
        weights=common.weights,
        reactive=reactive,
        floor=floor,
        forces=np.empty((ptos + 1, 2, count)),
        loops=np.empty((ptos, ptos + 1, count), complex),
    )
    return _Work(
        sea=sea,
        model=new_model(SATURATION + 2 * ptos + motions),
        equations=np.empty((size, size + 1 + ptos, count), complex),
        velocity=np.empty(count, complex),
        speed_terms=np.empty((3, count)),
    )


@helper
def _solve_equations(
    common: Spectrum, heights: np.ndarray, drag: np.ndarray, equations: np.ndarray
) -> None:
    """`equations.respond` for one sea. A PTO's unit of force is that of a unit of damping."""
    size, count, rows = len(equations), len(heights), common.drag_kinematics
    for row in range(size):
        for column in range(size):
            damping = 0.0
            for element in range(len(drag)):
                damping += rows[element, row] * drag[element] * rows[element, column]
            for j in range(count):
                equations[row, column, j] = common.equations[row, column, j] + damping
        for j in range(count):
            equations[row, size, j] = _times(heights[j], common.equations[row, size, j])
        for element in range(len(drag)):
            gain = rows[element, row] * drag[element]
            for j in range(count if gain else 0):
                equations[row, size, j] += _times(gain * heights[j], common.flows[element, j])
        for pto in range(len(common.pto_kinematics)):
            push = common.units[0] * common.pto_kinematics[pto, row]
            for j in range(count):
                equations[row, size + 1 + pto, j] = push
    eliminate(equations)


@helper
def _times(factor: float, amplitude: complex) -> complex:
    return complex(factor * amplitude.real, factor * amplitude.imag)


@helper
def _along(row: np.ndarray, solved: np.ndarray, terms: np.ndarray) -> None:
    """Fill in the velocity that a row measures with no force, and its fall for each PTO's force."""
    size, count = len(row), terms.shape[2]
    for column in range(len(terms)):
        for j in range(count):
            terms[column, REAL, j] = terms[column, IMAGINARY, j] = 0.0
        for i in range(size):
            weight = row[i]
            for j in range(count if weight else 0):
                terms[column, REAL, j] += weight * solved[i, size + column, j].real
                terms[column, IMAGINARY, j] += weight * solved[i, size + column, j].imag


@helper
def _control_problem(
    common: Spectrum, heights: np.ndarray, drag: np.ndarray, work: _Work
) -> ControlProblem:
    """`gains.problem` for one sea with a given drag."""
    sea, count, power = work.sea, len(heights), 0.0
    _solve_equations(common, heights, drag, work.equations)
    for pto in range(len(sea.speeds)):
        terms = sea.speeds[pto]
        _along(common.pto_kinematics[pto], work.equations, terms)
        for j in range(count):
            speed = complex(terms[0, REAL, j], terms[0, IMAGINARY, j])
            admittance = complex(terms[1 + pto, REAL, j], terms[1 + pto, IMAGINARY, j])
            power += ideal_power(speed, admittance) * common.units[0]
    for index in range(len(sea.motions)):
        terms = sea.motions[index]
        _along(common.motion_kinematics[index], work.equations, terms)
        # A size is all that counts, so this is i times the displacement from the surface.
        for column in range(len(terms)):
            for part in range(2):
                for j in range(count):
                    terms[column, part, j] *= common.period_over_two_pi[j]
        for j in range(count):
            terms[0, REAL, j] += heights[j] * common.surfaces[index, j].imag
            terms[0, IMAGINARY, j] -= heights[j] * common.surfaces[index, j].real
    return ControlProblem(
        sea.speeds,
        sea.motions,
        sea.reactance,
        per_unit_power(sea.scales, power),
        sea.weights,
        sea.reactive,
        sea.floor,
        sea.forces,
        sea.loops,
    )


@helper
def _mean_slip(common: Spectrum, element: int, speed_terms: np.ndarray) -> float:
    """The standard deviation of the flow past an element, from its `relative_speed_terms`."""
    strips, count = common.strips, speed_terms.shape[1]
    constant = mean = 0.0
    for j in range(count):
        constant += speed_terms[0, j]
    for pair in range(common.starts[element], common.starts[element + 1]):
        cos, sin = strips.cos[pair], strips.sin[pair]
        along = across = 0.0
        for j in range(count):
            along += speed_terms[1, j] * cos[j]
            across += speed_terms[2, j] * sin[j]
        ahead, behind = strip_pair_speeds(constant + along, across)
        mean += (ahead + behind) * strips.shares[pair]
    return mean / np.sqrt(2)


@helper
def _slips(
    common: Spectrum, heights: np.ndarray, point: np.ndarray, work: _Work, out: np.ndarray
) -> None:
    """`sea.slip`, for the sea of the last `_control_problem` and the gains of a point."""
    sea, solved, velocity = work.sea, work.equations, work.velocity
    size, count = len(solved), len(heights)
    close_loop(sea, np.exp(point[B]), np.sinh(point[K]))
    for i in range(size):  # the velocities under these forces take the place of the free ones
        for pto in range(len(sea.speeds)):
            for j in range(count):
                force = complex(sea.forces[pto, REAL, j], sea.forces[pto, IMAGINARY, j])
                solved[i, size, j] -= solved[i, size + 1 + pto, j] * force
    for element in range(len(out)):
        for j in range(count):
            velocity[j] = 0j
        for i in range(size):
            weight = common.drag_kinematics[element, i]
            for j in range(count if weight else 0):
                velocity[j] += _times(weight, solved[i, size, j])
        for j in range(count):
            water = _times(heights[j], common.strips.water[element, j])
            constant, along, across = relative_speed_terms(velocity[j], water)
            work.speed_terms[0, j] = constant
            work.speed_terms[1, j] = along
            work.speed_terms[2, j] = across
        out[element] = _mean_slip(common, element, work.speed_terms)


@vectorised
def _solve(common: Spectrum, seas: Seas, tolerance: float, loop: Broyden, work: _Work) -> None:
    slips, looping = loop.x, len(loop.x) > 0
    for n in range(len(seas.objectives)):
        for count in range(MAX_ITERATIONS):
            loose = tolerance
            for element in range(seas.drag.shape[1] if looping else 0):
                slip = abs(slips[n, element])
                seas.drag[n, element] = GAUSSIAN_GAIN * common.strips.strengths[element] * slip
                # Gains need be no finer than the drag that they are found for.
                loose = max(loose, min(3 * abs(loop.move[n, element]) / slip, _LOOSEST))
            loose = _LOOSEST if looping and count == 0 else loose
            frozen = _control_problem(common, seas.heights[n], seas.drag[n], work)
            seas.objectives[n] = minimise(frozen, seas.found[n], seas.active[n], loose, work.model)
            if not looping or seas.objectives[n] == np.inf:
                break
            _slips(common, seas.heights[n], seas.found[n], work, loop.image[n])
            if advance(loop, n, count, _TOLERANCE):
                break


def optimise_gains(
    common: Spectrum, seas: Seas, reactive: bool, floor: float, tolerance: float = STEP_TOLERANCE
) -> None:
    """Optimise for a given drag, with the motion limits scaled by at least `floor`."""
    work = _new_work(common, seas.heights.shape[1], reactive, np.log(floor))
    _solve(common, seas, tolerance, begin(np.empty((0, seas.drag.shape[1]))), work)


def first_slips(common: Spectrum, heights: np.ndarray) -> np.ndarray:
    """An initial guess for `converge`: half of the flow past fixed elements, and never zero."""
    water = common.strips.water[:, : heights.shape[1]]
    return np.sqrt(heights**2 @ abs(water.T) ** 2 / 8 + 1e-60)


def converge(common: Spectrum, seas: Seas, reactive: bool, slips: np.ndarray) -> Broyden:
    """Iterate the drag and the optimal gains together, from a guess of each element's slip."""
    loop = begin(slips)
    work = _new_work(common, seas.heights.shape[1], reactive, 0.0)
    _solve(common, seas, STEP_TOLERANCE, loop, work)
    return loop
