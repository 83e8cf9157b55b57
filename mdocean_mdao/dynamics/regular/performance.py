"""Power and loads of each regular wave. SI units."""

import jax.numpy as jnp
from jax import Array
from jax.lax import stop_gradient

from ...core.extremes import clip, largest, minimum
from ..equations import Drag, LinearSystem, electrical_power, loads, respond
from ..totals import Delivered, Duty, Output


def capped_power(power: Array, output: Output) -> Array:
    """Mean delivered power, from the complex power at the terminals."""
    power *= output.pto_efficiency * output.power_calibration
    if output.power_limit == "average":
        return minimum(power.real, output.max_power)
    room, swing = output.max_power - power.real, jnp.abs(power)
    # The cap holds while the phase is within this angle. The result is stationary in it.
    angle = stop_gradient(jnp.arccos(clip(room / swing, -1, 1)))
    return power.real - (swing * jnp.sin(angle) - room * angle) / jnp.pi


def performance(
    system: LinearSystem,
    drag: Drag,
    output: Output,
    generator_force: Array,
    motion_need: Array,
    max_force: Array,
) -> tuple[Delivered, Duty]:
    """Delivered power, and the largest of the PTO's peak force and the loads on the bodies."""
    motion = respond(system, drag).with_forces([generator_force])
    shaft_force = system.pto.shaft(system.wave.omega) * motion.speeds[0]
    # A saturated force peaks below its fundamental.
    pto_peak = minimum(jnp.abs(generator_force), max_force) + jnp.abs(shaft_force)
    pairs = zip(system.device.mechanism.loads, loads(system, motion), strict=True)
    peaks = [pto_peak if isinstance(where, int) else jnp.abs(load) for where, load in pairs]
    power = capped_power(electrical_power(system, motion), output)
    return Delivered(power), Duty(state_load=largest(jnp.stack(peaks)), state_motion=motion_need)
