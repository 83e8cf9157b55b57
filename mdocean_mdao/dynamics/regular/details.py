"""A regular wave's results that the optimiser does not need."""

import jax
import jax.numpy as jnp
from jax import Array

from ...core.extremes import maximum
from ...hydrodynamics.meem import Water
from ..details import drive_gains, named_multipliers, named_usages, ports, power_flow
from ..equations import Drag, LinearSystem, electrical_power, respond
from ..limits import Ratings
from ..saturation import clipped_gain, sine_gain
from .constraints import negative_power
from .control import best_control, motion_utilisation

LEAST_SHARE = 0.02  # a square wave needs endless gain; this much gives its fundamental to 0.01%


def wave_details(
    system: LinearSystem,
    drag: Drag,
    water: Water,
    ratings: Ratings,
    generator_force: Array,
    state_power: Array,
) -> dict[str, Array]:
    """One regular wave. Complex amplitudes are given as size and phase in degrees."""
    response, force = respond(system, drag), generator_force
    motion = response.with_forces([force])
    columns: dict[str, Array] = {}
    for name, value in ports(system, motion).items():
        columns |= {name: jnp.abs(value), f"{name}_phase": jnp.degrees(jnp.angle(value))}
    share = clipped_gain(lambda n: sine_gain(n * ratings.max_force / jnp.abs(force)))
    # A controller that holds the bodies together has no finite gains; these are stiff enough.
    least = 1e-6 * response.speeds[0]
    speed = motion.speeds[0]
    gains = force / jnp.where(
        jnp.abs(speed) > jnp.abs(least), speed, jnp.abs(least) * jnp.sign(force)
    )
    stiffness = -system.wave.omega * gains.imag
    utilisation = motion_utilisation(system, response, ratings, force)
    return {
        **columns,
        "apparent_power": jnp.abs(electrical_power(system, motion)),
        **power_flow(system, drag, water, motion, ratings.stiffness_limit, state_power),
        **drive_gains(system.pto, gains.real, stiffness, maximum(share, LEAST_SHARE)),
        **named_usages(system.device.mechanism, utilisation),
        "force_usage": jnp.abs(force) / (4 / jnp.pi * ratings.max_force),
        "stability_usage": -stiffness / ratings.stiffness_limit,
    }


def multipliers(
    system: LinearSystem, drag: Drag, ratings: Ratings, found: Array, active: Array
) -> dict[str, Array]:
    """The Lagrange multipliers: watts at the terminals per unit of a limit, with drag frozen."""

    def power(ratings: Ratings) -> Array:
        force = best_control(system, drag, ratings, found, active).generator_force
        winding = system.pto.winding(system.wave.omega)
        return -negative_power(respond(system, drag).speed, winding).at(force)

    return named_multipliers(system.device.mechanism, jax.grad(power)(ratings))
