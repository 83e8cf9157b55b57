"""A regular wave's objective and constraints as the table of `quadratics`, for one PTO.

Every velocity is affine in the generator's complex force, so the power and each limit are
quadratics in it. `quadratic_constraints` builds their table in JAX for the derivatives, and
`tabulate` builds it in Numba for the search.
"""

import math
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.lax import stop_gradient

from ...core.compilation import helper, once
from ...core.extremes import maximum, minimum
from ..algebra import FORCE, Affine
from ..equations import Drag, LinearSystem, equations_of_motion, respond
from ..limits import Ratings, surface_at
from ..mechanism import Mechanism
from .quadratics import APPARENT, MOTIONS, OFFSET, POWER, RADIUS, A, C, X, Y

_ONE = Affine(1 + 0j, 0j)


class Circle(NamedTuple):
    """The quadratic a |f|^2 + 2 (x Re f + y Im f) + c in the force f. Its zeros are a circle."""

    a: Any
    x: Any
    y: Any
    c: Any

    def at(self, force: Array) -> Array:
        """The quadratic's value for a force."""
        re, im = force.real, force.imag
        return self.a * (re**2 + im**2) + 2 * (self.x * re + self.y * im) + self.c


@helper
def product(p: Affine, q: Affine, limit: Any) -> Circle:
    """The real part of p times the conjugate of q, less a limit."""
    free, gain = q.free.conjugate(), q.gain.conjugate()
    b = (p.gain.conjugate() * q.free + p.free * gain) * 0.5
    return Circle((p.gain * gain).real, b.real, b.imag, (p.free * free).real - limit)


@helper
def negative_power(speed: Affine, winding: Any) -> Circle:
    """Minus the mean electrical power in W, which the controller minimises."""
    terminal_speed = speed - FORCE * winding
    a, x, y, c = product(terminal_speed * -0.5, FORCE, 0.0)
    # Without drag, in waves that it hardly feels, a body has no damping to rounding error.
    return Circle(maximum(a, 1e-9 * abs(terminal_speed.gain)), x, y, c)


def motion_rows(mechanism: Mechanism) -> list[tuple[int, int]]:
    """The limit and the side of each row from `MOTIONS` on, without the auxiliary rows."""
    return mechanism.checked_motions + [(limit, 0) for limit in mechanism.limits_of("immersion")]


class ControlProblem(NamedTuple):
    """All that one wave's objective and constraints depend on, over the free degrees of freedom.

    For Numba, each field has a first axis of waves.
    """

    equations: Any  # [row, (impedance, then the wave's force, then the PTO's kinematics)]
    drag_kinematics: Any
    motion_kinematics: Any  # of each of the `motion_rows`
    surfaces: Any  # the water's height, from which each of those is measured
    radii: Any  # of each row of the table
    offsets: Any
    winding: Any
    locked: Any
    omega: Any
    ratings: Any  # the force's fundamental, the stiffness, and the mechanical and apparent power


def control_problem(system: LinearSystem, drag: Drag, ratings: Ratings) -> ControlProblem:
    """One wave's problem."""
    device, wave = system.device, system.wave
    impedance, force = equations_of_motion(system, drag)
    pto = device.free(device.pto_kinematics[0])
    rows = motion_rows(device.mechanism)
    limits = np.array([limit for limit, _ in rows])
    immersions = np.array(device.mechanism.limits_of("immersion"), int)
    half_spans = jnp.array([wave.wavenumber * ratings.limit_spans[i] / 2 for i in immersions])
    surfaces = [surface_at(wave, ratings, limit, side) if side else 0j for limit, side in rows]
    radii = jnp.zeros(MOTIONS), ratings.limit_bounds[limits], jnp.cos(minimum(half_spans, np.pi))
    first_sector = MOTIONS + len(rows) - immersions.size
    is_sector = np.repeat([0, 1, 0], [first_sector, immersions.size, immersions.size])
    powers = ratings.max_mechanical_power, ratings.max_apparent_power
    return ControlProblem(
        equations=jnp.column_stack([jnp.array(impedance), jnp.array(force), pto]),
        drag_kinematics=device.free(device.drag_kinematics),
        motion_kinematics=device.free(ratings.limit_kinematics[limits]),
        surfaces=jnp.array(surfaces),
        radii=jnp.concatenate(radii),
        offsets=is_sector * wave.amplitude,
        winding=system.pto.winding(wave.omega),
        locked=wave.locked,
        omega=wave.omega,
        ratings=jnp.array(
            [
                4 / np.pi * ratings.max_force,  # the fundamental of a square wave
                ratings.stiffness_limit,
                *(0.0 if power is None else power for power in powers),
            ]
        ),
    )


@helper
def _hard_rows(speed: Affine, winding: Any, omega: Any, ratings: Any) -> tuple:
    """The objective, and the constraints that are never relaxed."""
    force, stiffness, mechanical, apparent = ratings[0], ratings[1], ratings[2], ratings[3]
    return (
        negative_power(speed, winding),
        product((speed - FORCE * winding) * 0.5, FORCE * 1j, 0.0),
        product(FORCE, FORCE, force**2),
        product(FORCE * (-1j * omega) - speed * stiffness, speed, 0.0),
        product(speed * 0.5, FORCE, mechanical),
        Circle(0.0, 0.0, 0.0, apparent),
    )


@helper
def displacement(velocity: Affine, omega: Any, surface: Any) -> Affine:
    """The displacement that goes with a velocity, measured from the water's surface."""
    return velocity * (-1j * (1 / omega)) - Affine(surface, 0j)


def quadratic_constraints(
    system: LinearSystem, drag: Drag, ratings: Ratings
) -> tuple[Array, Array]:
    """The rows, each in its own units, and the blocking force, whose size is the unit of z."""
    problem = control_problem(system, drag, ratings)
    response = respond(system, drag)
    velocities = response.along(problem.motion_kinematics.T)
    motions = once(displacement(velocities, problem.omega, problem.surfaces))
    first_sector = len(system.device.mechanism.checked_motions)
    in_sectors = Affine(motions.free[first_sector:], motions.gain[first_sector:])
    hard = _hard_rows(response.speed, problem.winding, problem.omega, problem.ratings)
    soft = product(motions, motions, 0.0), product(in_sectors, _ONE, 0.0)
    table = jnp.vstack([jnp.array(hard), *(jnp.stack(circles, 1) for circles in soft)])
    blocking_force = response.blocking_force
    unit = stop_gradient(jnp.abs(blocking_force))
    table = once(table) * once(jnp.stack([unit**2, unit, unit, 1]))
    return jnp.column_stack([table, problem.radii, problem.offsets]), blocking_force


@helper
def velocity_along(row: np.ndarray, solved: np.ndarray) -> Affine:
    """`Response.along` for Numba, from a problem's `equations` after `eliminate`."""
    free = gain = 0j
    size = len(row)
    for i in range(size):
        free += row[i] * solved[i, size, 0]
        gain -= row[i] * solved[i, size + 1, 0]
    return Affine(free, gain)


@helper
def _put(rows: np.ndarray, i: int, circle: Circle, unit: float, size: float) -> None:
    scale = 1 / size
    rows[i, A], rows[i, C] = circle.a * unit**2 * scale, circle.c * scale
    rows[i, X], rows[i, Y] = circle.x * unit * scale, circle.y * unit * scale


@helper
def tabulate(
    problems: ControlProblem, n: int, solved: np.ndarray, speed: Affine, unit: Any, rows: np.ndarray
) -> None:
    """Fill in the same table for the search, with each row scaled to a gradient of about one.

    Args:
        problems: Those of all the waves.
        n: The index of this wave.
        solved: Its `equations`, with the drag, after `eliminate`.
        speed: The PTO's speed.
        unit: The unit of the scaled force z, in N.
        rows: Receives the table.
    """
    omega, radii, offsets = problems.omega[n], problems.radii[n], problems.offsets[n]
    hard = _hard_rows(speed, problems.winding[n], omega, problems.ratings[n])
    for i, circle in enumerate(hard):
        a, x, y, c = hard[POWER if i == APPARENT else i]
        _put(rows, i, circle, unit, unit * math.sqrt(x * x + y * y + abs(a * c)) or 1.0)
    constraints = MOTIONS + problems.surfaces.shape[1]
    sectors = len(rows) - constraints
    for i in range(MOTIONS, constraints):
        velocity = velocity_along(problems.motion_kinematics[n, i - MOTIONS], solved)
        motion = displacement(velocity, omega, problems.surfaces[n, i - MOTIONS])
        circle = product(motion, motion, 0.0)
        root = math.sqrt(unit * math.sqrt(circle.a) * radii[i]) or 1.0
        _put(rows, i, circle, unit, root**2)
        rows[i, RADIUS], rows[i, OFFSET] = radii[i] / root, offsets[i] / root
        if i >= constraints - sectors:
            _put(rows, i + sectors, product(motion, _ONE, 0.0), unit, root)
            rows[i + sectors, RADIUS] = radii[i + sectors]
