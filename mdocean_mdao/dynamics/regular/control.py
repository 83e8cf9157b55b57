"""The controller of one regular wave. SI units.

`search` finds the best force and the limits that pin it. The conditions that hold there give its
exact derivatives.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.lax import stop_gradient

from ...core.compilation import largest, once
from ...core.implicit import implicit
from ..drag import Faces, strip_drag
from ..limits import LEAST_NEED, LIMIT_OF_MOTION, Circle, Ratings, lost_power, motions, product
from ..plant import FORCE, Affine, Drag, Plant, System, plant
from ..saturation import clipped_gain, sine_gain
from ..seed import advance
from . import circles as row
from . import search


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


def _rows(system: System, response: Plant, ratings: Ratings, unit: Array) -> Array:
    """The rows of `circles`, for z = force / unit, each scaled to a slope of about one."""
    wave, speed, (amplitudes, stiffness) = system.wave, response.relative_velocity, ratings.limits

    def less(circle: Circle, limit: Array | None) -> Circle:
        return circle if limit is None else circle._replace(c=circle.c - limit)

    hard = [
        lost_power(response),
        product(response.terminal_velocity * 0.5, FORCE * 1j),
        less(product(FORCE, FORCE), (4 / jnp.pi * ratings.max_force) ** 2),
        product(FORCE * (-1j * wave.omega) - speed * stiffness, speed),
        less(product(speed * 0.5, FORCE), ratings.max_mechanical_power),
        Circle(0, 0, 0, 0 if ratings.max_apparent_power is None else ratings.max_apparent_power),
    ]
    heaves = motions(wave, response, ratings)
    heave = once(jax.tree.map(lambda *parts: jnp.stack(parts), *heaves, *heaves[1:3]))
    soft, real = (
        product(heave, heave),
        product(Affine(heave.free[-2:], heave.gain[-2:]), Affine(1, 0)),
    )
    table = jnp.concatenate([jnp.array(hard), jnp.stack(soft, 1), jnp.stack(real, 1)])
    table = once(table) * once(jnp.stack([unit**2, unit, unit, 1]))
    rate = amplitudes[np.array([*LIMIT_OF_MOTION, 3, 4])]
    a, x, y, c = table.T
    size = jnp.sqrt(x**2 + y**2 + jnp.abs(a * c))[: row.STROKE]
    size = jnp.append(size.at[row.APPARENT].set(size[0]), jnp.sqrt(a[row.STROKE : -2]) * rate)
    size = once(stop_gradient(jnp.where(size > 0, size, 1)))
    root = jnp.sqrt(size[row.STROKE :])
    span = wave.wavenumber * jnp.stack([ratings.float_diameter, ratings.plate_diameter]) / 2
    rate = jnp.concatenate([jnp.zeros(row.STROKE), rate / root, jnp.cos(jnp.minimum(span, np.pi))])
    offset = jnp.zeros(row.LIMITS + 2).at[-4:-2].set(wave.amplitude / root[-2:])
    return jnp.column_stack([table / jnp.append(size, root[-2:])[:, None], rate, offset])


def limit_rows(system: System, drag: Drag, ratings: Ratings) -> tuple[Array, Array]:
    """The rows for the search, and the blocking force, whose size is their unit."""
    response = plant(system, drag)
    force = response.blocking_force
    return _rows(system, response, ratings, stop_gradient(jnp.abs(force))), force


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
    heaves = [heave(force) for heave in motions(wave, response, ratings)]
    sizes = [jnp.abs(heave) for heave in heaves[:3]]
    for body, diameter in enumerate((ratings.float_diameter, ratings.plate_diameter)):
        heave, edges = heaves[1 + body], jnp.stack(heaves[3 + 2 * body : 5 + 2 * body])
        trough = jnp.abs(jnp.angle(stop_gradient(heave))) + wave.wavenumber * diameter / 2 >= np.pi
        sizes.append(jnp.where(trough, jnp.abs(heave) + wave.amplitude, largest(jnp.abs(edges))))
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
    need = jnp.maximum(largest(motion_usage(system, response, ratings, force)), LEAST_NEED)
    return Control(jnp.where(system.wave.locked, response.blocking_force, force), need)


class Motion(NamedTuple):
    """The bodies' answer to the force."""

    velocity: Array


def motion(system: System, drag: Drag, generator_force: Array) -> Motion:
    """The heave velocities of float and spar."""
    response = plant(system, drag)
    pair = response.float_velocity, response.spar_velocity
    return Motion(jnp.stack([velocity(generator_force) for velocity in pair]))


def lap(
    system: System, faces: Faces, ratings: Ratings, strips: Any, state: Array, scaled: Array
) -> tuple[Array, Array]:
    """The whole loop but the search, in one call: from its answer to the next state and rows.

    Separate calls for the motion, the drag and the rows would cost more than their arithmetic.
    """

    def drag_at(state: Array) -> Drag:
        return once(strip_drag(strips, faces, state[0, ::2] + 1j * state[0, 1::2]))

    frozen = drag_at(state)
    blocking = plant(system, frozen).blocking_force
    force = jnp.where(
        system.wave.locked, blocking, (scaled[0] + 1j * scaled[1]) * jnp.abs(blocking)
    )
    velocity = motion(system, frozen, force).velocity
    state = once(advance(state, once(jnp.stack([velocity.real, velocity.imag], -1).ravel())))
    return state, limit_rows(system, drag_at(state), ratings)[0]
