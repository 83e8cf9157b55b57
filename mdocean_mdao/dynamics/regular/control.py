"""The controller of one regular wave. SI units.

`search` finds the best force and the limits that pin it. The conditions that hold there give its
exact derivatives.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.lax import stop_gradient

from ...core.extremes import largest, maximum
from ...core.implicit import implicit
from ..limits import (
    LEAST_NEED,
    Ratings,
    edges,
    motions,
)
from ..plant import Drag, Plant, System, plant
from ..saturation import clipped_gain, sine_gain
from . import circles as row
from . import search
from .rows import limit_rows


class Control(NamedTuple):
    """The controller's choice."""

    generator_force: Array
    motion_need: Array


def enabled_rows(
    control_type: str, fixed_spar: bool, mechanical: bool, apparent: bool
) -> np.ndarray:
    """Which rows are limits. That of reactive power must be zero, if it is one."""
    on = np.ones(row.LIMITS, bool)
    on[[row.REACTIVE, row.MECHANICAL, row.APPARENT]] = (
        control_type == "damping",
        mechanical,
        apparent,
    )
    on[row.STABILITY] = control_type != "damping"  # damping cancels no stiffness
    on[[row.STROKE + 2, row.SPAR_EDGE, row.SPAR_EDGE + 1, row.SPAR_SECTOR]] = not fixed_spar
    return on


def _conditions(point: Array, rows: Array, active: Array) -> Array:
    """Three equations that fix (Re z, Im z, s), apart from constants."""
    z, s = point[:2], point[2]
    picked = jnp.concatenate([rows[:2], rows[active[1:]]])
    radius = s * picked[:, 4] - picked[:, 5]
    values = picked[:, 0] * (z @ z) + 2 * picked[:, 1:3] @ z + picked[:, 3] - radius**2
    normals = picked[:, :1] * z + picked[:, 1:3]
    is_oval = active[1:] == row.APPARENT
    g = jnp.where(is_oval, values[:2] @ values[:2] - picked[2:, 3] ** 2, values[2:])
    n = jnp.where(is_oval[:, None], values[:2] @ normals[:2], normals[2:])
    downhill = jnp.where(active[1] == row.MECHANICAL, z, normals[0])
    by_kind = {
        search.FREE: [*normals[0], s],
        search.TOUCH: [g[0], n[0, 0] * downhill[1] - n[0, 1] * downhill[0], s],
        search.CROSS: [g[0], g[1], s],
        search.POINT: [*n[0], radius[2]],
        search.KISS: [g[0], g[1], n[0, 0] * n[1, 1] - n[0, 1] * n[1, 0]],
        search.TRIPLE: [*g],
    }
    return jnp.array([by_kind[kind] for kind in range(len(by_kind))])[active[0]]


def best_control(
    system: System, drag: Drag, ratings: Ratings, found: Array, active: Array
) -> Control:
    """The search's two answers, with the limits as they are and at their tightest, as functions."""
    rows, blocking = limit_rows(system, drag, ratings)

    def follow(point: Array, pins: Array) -> Array:
        return implicit(lambda point: _conditions(point, rows, pins), point)

    (x, y, _), (_, _, need) = jax.vmap(follow)(found, active)
    force = (x + 1j * y) * stop_gradient(jnp.abs(blocking))
    return Control(jnp.where(system.wave.locked, blocking, force), need)


def motion_usage(system: System, response: Plant, ratings: Ratings, force: Array) -> Array:
    """Each amplitude over its limit, in the order of `MOTIONS`."""
    wave = system.wave
    heaves = [heave(force) for heave in motions(response, wave.omega, *edges(wave, ratings))]
    sizes = [jnp.abs(heave) for heave in heaves[:3]]
    for body, diameter in enumerate((ratings.float_diameter, ratings.plate_diameter)):
        heave, gaps = heaves[1 + body], jnp.stack(heaves[3 + 2 * body : 5 + 2 * body])
        trough = jnp.abs(jnp.angle(stop_gradient(heave))) + wave.wavenumber * diameter / 2 >= np.pi
        sizes.append(jnp.where(trough, jnp.abs(heave) + wave.amplitude, largest(jnp.abs(gaps))))
    moving = np.array([1, 1, not system.fixed_spar, 1, not system.fixed_spar])
    return moving * jnp.stack(sizes) / ratings.limits.motion_limits


def fixed_control(
    system: System, drag: Drag, ratings: Ratings, fixed_damping: Array, fixed_stiffness: Array
) -> Control:
    """The user's gains, weakened by the clipping of the force."""
    response = plant(system, drag)
    gains = fixed_damping - 1j * fixed_stiffness / system.wave.omega
    share = clipped_gain(
        lambda n: sine_gain(n * ratings.max_force / jnp.abs(response.force_of(n * gains)))
    )
    force = response.force_of(share * gains)
    need = maximum(largest(motion_usage(system, response, ratings, force)), LEAST_NEED)
    return Control(jnp.where(system.wave.locked, response.blocking_force, force), need)


class Motion(NamedTuple):
    """The bodies' answer to the force."""

    velocity: Array


def motion(system: System, drag: Drag, generator_force: Array) -> Motion:
    """The heave velocities of float and spar."""
    response = plant(system, drag)
    pair = response.float_velocity, response.spar_velocity
    return Motion(jnp.stack([velocity(generator_force) for velocity in pair]))
