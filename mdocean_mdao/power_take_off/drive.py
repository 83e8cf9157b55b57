"""From the generator's port to the wire, in one irregular sea. SI units; see docs/machinery.md."""

from itertools import pairwise
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.scipy.special import erfc

from ..core.extremes import clip, maximum, minimum
from ..core.margins import log_margin
from ..dynamics.parking import CutOut, Parked
from ..dynamics.saturation import gaussian_gain
from ..dynamics.spectral.performance import Port
from ..dynamics.totals import Delivered, Output

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


class Drive(NamedTuple):
    """The generator and its converter."""

    peak_power: Any
    max_force: Any
    no_load_loss: Any
    proportional_loss: Any
    square_loss: Any

    def loss(self, passing: Any, square: Any) -> Any:
        """a P + b q + c q^2 / P (WISDEM), from the power q that passes and from its square."""
        rated = self.no_load_loss * self.peak_power + self.proportional_loss * passing
        return rated + self.square_loss * square / self.peak_power


class Bearings(NamedTuple):
    """Two guides, a float's height apart, which carry the moment at the first cut."""

    bearing_friction: Array
    coulomb_friction: Array
    float_height: Array
    moment_deviation: Array

    def power(self, speed: Array) -> Array:
        """The mean of (mu 2 |M| / h + the seals' force) |v|, for a standard deviation of v.

        A Gaussian's mean size is sqrt(2 / pi) sigma. M and v are assumed to share each wave's
        amplitude but not its phase, which raises the mean of their product by 4 / pi.
        """
        reaction = 2 * np.sqrt(2 / np.pi) * self.moment_deviation[0] / self.float_height
        force = 4 / np.pi * self.bearing_friction * reaction + self.coulomb_friction
        return force * np.sqrt(2 / np.pi) * speed


class Means(NamedTuple):
    """Of the power p at the port, and of q = min(|p|, cap)."""

    power: Array
    excess: Array  # of p over the cap
    passing: Array  # q
    square: Array  # q^2


def port_means(port: Port, max_force: Array, cap: Array) -> Means:
    """The means over the waves of a sea, for a force that saturates.

    In a wave of Rayleigh amplitude R and phase theta, the linearised speed is sigma R cos(theta),
    and the command lags it by `command_phase`. The true controller has its whole gain until it
    saturates, and none beyond, so the float is slower than that at first and then faster: it sticks
    and slips. The means over R are in closed form, and those over theta are by Gauss's rule on the
    generating and on the motoring arc.
    """
    phase, elasticity = port.command_phase, port.speed_elasticity
    arcs = jnp.stack([np.pi - phase, phase])[:, None]
    theta = jnp.stack([phase - np.pi / 2, np.pi / 2])[:, None] + arcs * (_NODES + 1) / 2
    weights = arcs * _WEIGHTS / (2 * np.pi)
    slower = 1 / (1 + elasticity * (1 / _gain(port.command_deviation, max_force) - 1))
    force = slower * port.command_deviation * abs(jnp.cos(theta - phase)) + 1e-30
    speed = port.speed_deviation * abs(jnp.cos(theta)) + 1e-30
    # |p| is linear R^2 / 2 up to the knee at R = start, and then rises by `slope` for a unit of R.
    linear, start, slope = (
        2 * force * slower * speed,
        max_force / force,
        max_force * speed / (1 - elasticity),
    )
    knee = linear * start**2 / 2
    low = minimum(knee, cap)
    end = start + (cap - low) / slope

    def beyond(amplitude: Array) -> Array:
        """The integral, over |p| from there up, of the chance that it is passed."""
        return slope * np.sqrt(np.pi / 2) * erfc(amplitude / np.sqrt(2))

    whole = -linear * jnp.expm1(-knee / linear) + beyond(start)
    passing = -linear * jnp.expm1(-low / linear) + (saturated := beyond(start) - beyond(end))
    square = 2 * linear * (linear - (linear + low) * jnp.exp(-low / linear))
    square += 2 * (knee - slope * start) * saturated
    square += 2 * slope**2 * (jnp.exp(-(start**2) / 2) - jnp.exp(-(end**2) / 2))
    (generated, motored), passed = (weights * whole).sum(axis=1), (weights * passing).sum(axis=1)
    return Means(generated - motored, generated - passed[0], passed.sum(), (weights * square).sum())


def _gain(command: Array, max_force: Array) -> Array:
    return gaussian_gain(max_force / (np.sqrt(2) * command))


class Losses(NamedTuple):
    """What each stage takes from the mean power at the terminals, in the order of the stages."""

    friction_loss: Array
    clipping_loss: Array  # by which the linearised controller overstates the power
    dump_loss: Array
    drive_loss: Array
    efficiency_loss: Array
    rating_loss: Array
    parking_loss: Array


def power_flow(
    port: Port, bearings: Bearings, drive: Drive, output: Output, cut_out: CutOut
) -> tuple[Losses, Array]:
    """The losses, and the power that is left.

    Friction acts as a damper beside the generator's. It slows the port by 1 - y, where y is the
    speed's elasticity times friction's power over the port's; the exponential keeps that positive.

    In a calm sea the drive would lose more than reaches it, and is switched off. No stage takes
    more than reaches it, so the drive's loss is then all that was left.
    """
    y = port.speed_elasticity * bearings.power(port.speed_deviation) / port.port_power
    slowed = jnp.exp(-y - y**2 / 2) + 1e-9
    command, speed = slowed * port.command_deviation, slowed * port.speed_deviation
    gain = _gain(command, drive.max_force) / _gain(port.command_deviation, drive.max_force)
    linear, cap = gain * slowed**2 * port.port_power, drive.peak_power
    if output.power_limit == "instantaneous":
        cap = minimum(cap, output.max_power)
    means = port_means(
        port._replace(command_deviation=command, speed_deviation=speed), drive.max_force, cap
    )
    reaching_drive = means.power - port.winding_loss - means.excess
    leaving_drive = reaching_drive - drive.loss(means.passing, means.square)
    stored = output.pto_efficiency * output.power_calibration * leaving_drive
    within_rating = clip(stored, 0, output.max_power)
    delivered_power = cut_out.running * within_rating
    # The power that is left after each stage. Up to the drive's end it can only fall, although
    # the error of the quadrature may show a gain of a watt or two where nothing clips.
    left = [port.port_power - port.winding_loss]
    after_friction, after_clipping = linear - port.winding_loss, means.power - port.winding_loss
    for power in (after_friction, after_clipping, reaching_drive, leaving_drive):
        left.append(clip(power, 0, maximum(left[-1], 0)))
    left += [maximum(stored, 0), within_rating, delivered_power]
    return Losses(*(before - after for before, after in pairwise(left))), delivered_power


def delivered(
    port: Port, bearings: Bearings, drive: Drive, output: Output, cut_out: CutOut
) -> tuple[Delivered, Parked]:
    """What the year's totals need of that."""
    losses, power = power_flow(port, bearings, drive, output, cut_out)
    return Delivered(power), Parked(losses.parking_loss)


class Rating(NamedTuple):
    """The margin of the peak rating."""

    peak_power_margin: Array


def rating(peak_power: Array, max_power: Array) -> Rating:
    """The generator is no smaller than the grid's side, whose price includes one of its size."""
    return Rating(log_margin(peak_power / max_power))
