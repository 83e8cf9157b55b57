"""Power and load cycles in one irregular sea. SI units."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ...core.extremes import largest, maximum, minimum
from ..limits import MIN_MOTION_SCALE
from ..parking import CutOut, Parked
from ..plant import reciprocal
from ..saturation import clipped_gain, gaussian_gain
from ..totals import Delivered, Duty, Output
from .sea import Gains, Sea, square, total

_PHASES = np.cos((np.arange(32) + 0.5) * np.pi / 32)


class Cycles(NamedTuple):
    """The cycles of the loads on the PTO, the float and the spar.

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
    """The power of an ideal PTO, and the loads."""
    power, _, duty, cycles = _statistics(operation)
    delivered, running = _capped_power(power, output), operation.cut_out.running
    return Delivered(running * delivered), Parked((1 - running) * delivered), duty, cycles


def port_performance(operation: Operation) -> tuple[Port, Duty, Cycles]:
    """What a rated PTO is given, and the loads."""
    return _statistics(operation)[1:]


def _spread(squares: Array) -> Array:
    """The standard deviation, from the squared amplitude at each frequency."""
    return jnp.sqrt(total(squares) / 2 + 1e-100)


def _spreads(loads: list[Array], weight: Array | float = 1.0) -> Array:
    """That of each. Stacking them before the sums would slow the derivatives."""
    return jnp.stack([_spread(weight * squares) for squares in loads])


def _statistics(operation: Operation) -> tuple[Array, Port, Duty, Cycles]:
    """The first is the complex power at the terminals."""
    sea, gains, cut_out, motion_scale, max_force, exceedance = operation
    omega, bodies, pto = sea.system.wave.omega, sea.system.bodies, sea.system.pto
    transfer, impedance, shaft = sea.transfer(), gains.impedance(omega), pto.shaft(omega)

    def spectra(impedance: Array) -> tuple[list[Array], Array]:
        """Squared amplitudes: the loads on the PTO, float and spar, and the relative speed."""
        float_, spar, relative = transfer.speeds(impedance)
        between = (impedance + shaft) * relative
        on_float = 1j * omega * bodies.float_displacement * float_ + between
        on_spar = 1j * omega * bodies.spar_displacement * spar - between
        return [square(load) for load in (between, on_float, on_spar)], square(relative)

    acting, speed = spectra(impedance)
    force, velocity = _spread(square(impedance) * speed), _spread(speed)
    share = unclipped_share(force, max_force)
    command = Gains(*(gain / share for gain in gains)).impedance(omega)
    commanded, slower = spectra(command)
    small = _spreads(commanded)
    cycles = Cycles(
        small,
        _spreads(acting, omega**2) / (2 * np.pi * _spreads(acting)),
        small * max_force / _spread(square(command) * slower),
        _spreads(spectra(jnp.zeros(omega.shape, complex))[0]) / small,
    )
    load = largest(cycles.amplitude(jnp.sqrt(-2 * jnp.log(exceedance))))
    power, loss = gains.control_damping * velocity**2, pto.winding(0.0).real * force**2
    reactive = -total(speed * (impedance.imag + pto.winding(omega).imag * square(impedance))) / 2
    loop = transfer.shared * reciprocal(transfer.divisor + impedance * transfer.shared)
    port = Port(
        power,
        loss,
        force / share,
        velocity,
        gains.control_damping * total(speed * loop.real) / (2 * velocity**2),
        jnp.arccos(power / (force * velocity) * (1 - 1e-9)),  # the arc cosine is steep at 1
    )
    runs = cut_out.running > 0  # the storms cover the loads of a parked device
    duty = Duty(runs * load, jnp.where(runs, motion_scale, MIN_MOTION_SCALE))
    return jax.lax.complex(power - loss, reactive), port, duty, cycles
