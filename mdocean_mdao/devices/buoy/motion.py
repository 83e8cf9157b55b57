"""The buoy in operation: its heave, and the cycles of its tether's tension."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from ...core.extremes import minimum
from ...dynamics.parking import CutOut
from ...dynamics.spectral.performance import Cycles
from ...dynamics.spectral.sea import Gains, Sea, standard_deviation
from ...structures.rules.fatigue import SIZES

_ROUNDING = 0.1  # m, of the corner at which an end stop is met
_SLACK = 1.01  # an optimum's force equals its pretension, and this keeps that off a kink


class Travel(NamedTuple):
    """The standard deviation of the PTO's travel in one sea state, in m."""

    extension_deviation: Array


def travel(sea: Sea, gains: Gains) -> Travel:
    """The standard deviation of the PTO's travel under its controller, in m."""
    omega = sea.system.wave.omega
    (speed,) = sea.response().under(gains.impedance(omega)).speeds
    return Travel(extension_deviation=standard_deviation(speed / omega))


class Tension(NamedTuple):
    """The inputs that set the cycles of the tether's tension in one sea state."""

    cycles: Cycles
    cut_out: CutOut
    extension_deviation: Array
    travel_deviation: Array
    travel_rate: Array
    limit_bounds: Array
    max_force: Array
    tether_pretension: Array
    stop_stiffness: Array
    float_stiffness: Array

    def _amplitudes(self, force: Array, heave: Array) -> Array:
        """The amplitude of the tension for each size of wave, with the end stops' force.

        An end stop acts in series with the buoyancy. A tether cannot push, so the tension falls by
        no more than about the pretension. The amplitude is the mean of the rise and the fall.

        Args:
            force: The amplitude of the PTO's force, N.
            heave: The standard deviation of the travel, m.

        Returns:
            An amplitude for each of `SIZES`, N.
        """
        past_stop = heave * SIZES - self.limit_bounds[0]
        compression = _ROUNDING * jnp.logaddexp(0, past_stop / _ROUNDING)  # max(past_stop, 0)
        compliance = 1 / self.stop_stiffness + 1 / self.float_stiffness
        rise = force + compression / compliance
        fall = minimum(rise, _SLACK * self.tether_pretension)
        return (rise + fall) / 2

    def modes(self) -> list[tuple[Array, Array, Array]]:
        """The cycles of tension while the buoy runs, and while the buoy is parked.

        A parked buoy brakes with all its force, and is assumed to heave as if it were free.

        Returns:
            For each of the two modes: its share of the time, the tension's amplitude for each size
            of wave in N, and the frequency of the cycles in 1/s.
        """
        running_share = self.cut_out.running
        pto_force = self.cycles.amplitude(SIZES[:, None])[:, 0]
        running_amplitudes = self._amplitudes(pto_force, self.extension_deviation)
        parked_amplitudes = self._amplitudes(self.max_force, self.travel_deviation[1])
        return [
            (running_share, running_amplitudes, self.cycles.load_rate[0]),
            (1 - running_share, parked_amplitudes, self.travel_rate[1]),
        ]
