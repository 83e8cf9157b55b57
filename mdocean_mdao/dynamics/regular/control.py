"""The controller of one regular wave. SI units.

`search` finds the optimal force and its active constraints. The implicit function theorem, applied
to the optimality conditions, gives its exact derivatives.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.lax import stop_gradient

from ...core.extremes import largest, maximum
from ...core.implicit import implicit
from ..controllers import FixedGains
from ..equations import Drag, LinearSystem, Response, all_velocities, respond
from ..limits import MIN_MOTION_SCALE, Ratings, surface_at
from ..mechanism import Mechanism
from ..saturation import clipped_gain, sine_gain
from . import quadratics as row
from . import search
from .constraints import displacement, motion_rows, quadratic_constraints


class Control(NamedTuple):
    """The controller's choice."""

    generator_force: Array
    motion_need: Array


def enabled_rows(mechanism: Mechanism, settings: Any) -> np.ndarray:
    """Which rows are constraints, for a case's [control] table."""
    on = np.ones(row.MOTIONS + len(motion_rows(mechanism)), bool)
    on[row.REACTIVE] = settings.type == "damping"  # its reactive power must be zero
    on[row.STABILITY] = settings.type != "damping"  # damping cancels no stiffness
    on[row.MECHANICAL] = settings.max_mechanical_power is not None
    on[row.APPARENT] = settings.max_apparent_power is not None
    return on


def _conditions(point: Array, rows: Array, active: Array) -> Array:
    """Three equations that fix (Re z, Im z, s), apart from constants."""
    z, s = point[:2], point[2]
    picked = jnp.concatenate([rows[:2], rows[active[search.FIRST :]]])
    radius = s * picked[:, row.RADIUS] - picked[:, row.OFFSET]
    a, b = picked[:, row.A], picked[:, row.X : row.C]
    values = a * (z @ z) + 2 * b @ z + picked[:, row.C] - radius**2
    normals = a[:, None] * z + b
    is_oval = active[search.FIRST :] == row.APPARENT
    g = jnp.where(is_oval, values[:2] @ values[:2] - picked[2:, row.C] ** 2, values[2:])
    n = jnp.where(is_oval[:, None], values[:2] @ normals[:2], normals[2:])
    downhill = jnp.where(active[search.FIRST] == row.MECHANICAL, z, normals[0])
    by_kind = {
        search.UNCONSTRAINED: [*normals[0], s],
        search.ONE_ACTIVE: [g[0], n[0, 0] * downhill[1] - n[0, 1] * downhill[0], s],
        search.TWO_ACTIVE: [g[0], g[1], s],
        search.SINGLE_POINT: [*n[0], radius[2]],
        search.TANGENT: [g[0], g[1], n[0, 0] * n[1, 1] - n[0, 1] * n[1, 0]],
        search.THREE_ACTIVE: [*g],
    }
    return jnp.array([by_kind[kind] for kind in range(len(by_kind))])[active[search.KIND]]


def best_control(
    system: LinearSystem, drag: Drag, ratings: Ratings, found: Array, active: Array
) -> Control:
    """The search's two optima, for the given limits and the tightest, with derivatives."""
    rows, blocking = quadratic_constraints(system, drag, ratings)

    def differentiable(point: Array, pins: Array) -> Array:
        return implicit(lambda point: _conditions(point, rows, pins), point)

    (x, y, _), (_, _, motion_scale) = jax.vmap(differentiable)(found, active)
    force = (x + 1j * y) * stop_gradient(jnp.abs(blocking))
    return Control(jnp.where(system.wave.locked, blocking, force), motion_scale)


def motion_utilisation(
    system: LinearSystem, response: Response, ratings: Ratings, force: Array
) -> Array:
    """Each limited amplitude over its limit, in the order of the mechanism's `limits`."""
    device, wave = system.device, system.wave
    limited = response.along(device.free(ratings.limit_kinematics).T)
    motions = displacement(limited, wave.omega, 0j)(force)
    amplitudes = []
    for limit, kind in enumerate(device.mechanism.limit_kinds):
        motion = motions[limit]
        if kind != "immersion":
            amplitudes.append(jnp.abs(motion) * (kind != "none"))
            continue
        gaps = jnp.stack([motion - surface_at(wave, ratings, limit, side) for side in (1, -1)])
        half_span = wave.wavenumber * ratings.limit_spans[limit] / 2
        spans_trough = jnp.abs(jnp.angle(stop_gradient(motion))) + half_span >= np.pi
        over_trough = jnp.abs(motion) + wave.amplitude
        amplitudes.append(jnp.where(spans_trough, over_trough, largest(jnp.abs(gaps))))
    return jnp.stack(amplitudes) / ratings.limit_bounds


def fixed_control(
    system: LinearSystem, drag: Drag, ratings: Ratings, command: FixedGains
) -> Control:
    """The user's gains, times the describing function of the force's saturation."""
    response = respond(system, drag)
    damping, stiffness = command
    gains = damping - 1j * stiffness / system.wave.omega
    share = clipped_gain(
        lambda n: sine_gain(n * ratings.max_force / jnp.abs(response.force_of(n * gains)))
    )
    force = response.force_of(share * gains)
    utilisation = largest(motion_utilisation(system, response, ratings, force))
    return Control(
        generator_force=jnp.where(system.wave.locked, response.blocking_force, force),
        motion_need=maximum(utilisation, MIN_MOTION_SCALE),
    )


class Velocities(NamedTuple):
    """The device's response to the force."""

    dof_velocity: Array


def velocities(system: LinearSystem, drag: Drag, generator_force: Array) -> Velocities:
    """The complex velocity of each degree of freedom."""
    motion = respond(system, drag).with_forces([generator_force])
    return Velocities(jnp.stack(all_velocities(system.device.mechanism, motion)))
