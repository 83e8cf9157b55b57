"""Power and load cycles in one irregular sea. SI units."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from ...core.extremes import largest, maximum, minimum
from ..algebra import square, total
from ..equations import Equations, Motion, electrical_power, loads
from ..limits import MIN_MOTION_SCALE
from ..parking import CutOut, Parked
from ..saturation import clipped_gain, gaussian_gain
from ..totals import Delivered, Duty, Output
from .sea import Gains, Sea

_PHASES = np.cos((np.arange(32) + 0.5) * np.pi / 32)


class Cycles(NamedTuple):
    """The cycles of each of the mechanism's loads.

    Amplitudes follow Rayleigh's distribution for the standard deviation `load_deviation`, at the
    zero-upcrossing frequency `load_rate`. Past `load_ceiling` the generator saturates, and the load
    grows by the fraction `load_slope` of the excess.
    """

    load_deviation: Array
    load_rate: Array
    load_ceiling: Array
    load_slope: Array

    def amplitude(self, deviations: Array | np.ndarray) -> Array:
        """The loads in a wave whose amplitude is so many standard deviations."""
        linear = deviations * self.load_deviation
        return linear - (1 - self.load_slope) * maximum(linear - self.load_ceiling, 0)


def _capped_power(power: Array, output: Output) -> Array:
    """Mean delivered power. In a narrow band, a wave's power is exponentially distributed."""
    power *= output.pto_efficiency * output.power_calibration
    if output.power_limit == "average":
        return minimum(power.real, output.max_power)
    level = maximum(power.real + jnp.abs(power) * _PHASES, 1e-3 * output.max_power)
    return power.real - jnp.mean(level * jnp.exp(-output.max_power / level))


def unclipped_share(force: Array, max_force: Array) -> Array:
    """The equivalent gain of the saturation, from the linear force's standard deviation."""
    return clipped_gain(lambda n: gaussian_gain(n * max_force / (np.sqrt(2) * force)))


class Port(NamedTuple):
    """The generator's port in one sea state, before bearing friction."""

    port_power: Array  # the mean of its force times the relative velocity
    winding_loss: Array
    command_deviation: Array  # of the force before it saturates
    speed_deviation: Array
    speed_elasticity: Array  # minus d ln(speed) / d ln(damping)
    command_phase: Array  # the angle whose cosine is the correlation of those two


class Operation(NamedTuple):
    """One sea state under its controller."""

    sea: Sea
    gains: Gains
    cut_out: CutOut
    sea_motion_need: Array
    max_force: Array
    exceedance: Array


def sea_performance(operation: Operation, output: Output) -> tuple[Delivered, Parked, Duty, Cycles]:
    """The power of ideal PTOs, and the loads."""
    state = _State.of(operation)
    power = total(electrical_power(operation.sea.system, state.motion))
    delivered, running = _capped_power(power, output), operation.cut_out.running
    return Delivered(running * delivered), Parked((1 - running) * delivered), *_loads(state)


def port_performance(operation: Operation) -> tuple[Port, Duty, Cycles]:
    """What a rated PTO is given, and the loads."""
    state = _State.of(operation)
    damping, speed_squares = operation.gains.control_damping, square(state.motion.speeds[0])
    speed = _spread(speed_squares)
    power = damping * speed**2
    closed_loop = state.equations.admittance(state.impedance)
    port = Port(
        port_power=power,
        winding_loss=operation.sea.system.pto.winding(0.0).real * state.force**2,
        command_deviation=state.force / state.share,
        speed_deviation=speed,
        speed_elasticity=damping * total(speed_squares * closed_loop.real) / (2 * speed**2),
        # The arc cosine is steep at 1.
        command_phase=jnp.arccos(power / (state.force * speed) * (1 - 1e-9)),
    )
    return port, *_loads(state)


def _spread(squares: Array) -> Array:
    """The standard deviation, from the squared amplitude at each frequency."""
    return jnp.sqrt(total(squares) / 2 + 1e-100)


def _spreads(squares: list[Array], weight: Array | float = 1.0) -> Array:
    """Several standard deviations. Stacking them before the sums would slow the derivatives."""
    return jnp.stack([_spread(weight * values) for values in squares])


def _largest_force(motion: Motion) -> Array:
    """The standard deviation of the force of the generator that works hardest."""
    deviations = _spreads([square(force) for force in motion.forces])
    return deviations[0] if len(deviations) == 1 else largest(deviations)


class _State(NamedTuple):
    """The linearised motion in one sea state."""

    operation: Operation
    equations: Equations
    impedance: Array
    motion: Motion
    force: Array  # the largest standard deviation of a generator's force
    share: Array  # the equivalent gain of its saturation

    @classmethod
    def of(cls, operation: Operation) -> "_State":
        equations = operation.sea.equations()
        impedance = operation.gains.impedance(operation.sea.system.wave.omega)
        motion = equations.under(impedance)
        force = _largest_force(motion)
        share = unclipped_share(force, operation.max_force)
        return cls(operation, equations, impedance, motion, force, share)


def _loads(state: _State) -> tuple[Duty, Cycles]:
    """The cycles of each load, and the largest load and motion in operation.

    A small wave meets the commanded gains, and a very large one a generator that adds no more.
    """
    operation, equations = state.operation, state.equations
    system, omega = operation.sea.system, operation.sea.system.wave.omega

    def load_squares(motion: Motion) -> list[Array]:
        return [square(load) for load in loads(system, motion)]

    acting = load_squares(state.motion)
    command = Gains(*(gain / state.share for gain in operation.gains))
    unsaturated = equations.under(command.impedance(omega))
    free = equations.under(None)
    in_small_waves = _spreads(load_squares(unsaturated))
    cycles = Cycles(
        load_deviation=in_small_waves,
        load_rate=_spreads(acting, omega**2) / (2 * np.pi * _spreads(acting)),
        load_ceiling=in_small_waves * operation.max_force / _largest_force(unsaturated),
        load_slope=_spreads(load_squares(free)) / in_small_waves,
    )
    load = largest(cycles.amplitude(jnp.sqrt(-2 * jnp.log(operation.exceedance))))
    runs = operation.cut_out.running > 0  # the storms cover the loads of a parked device
    motion_scale = jnp.where(runs, operation.sea_motion_need, MIN_MOTION_SCALE)
    return Duty(state_load=runs * load, state_motion=motion_scale), cycles
