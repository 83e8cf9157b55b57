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
    """One sea state."""

    extension_deviation: Array


def travel(sea: Sea, gains: Gains) -> Travel:
    """The standard deviation of the PTO's travel under its controller, in m."""
    omega = sea.system.wave.omega
    (speed,) = sea.response().under(gains.impedance(omega)).speeds
    return Travel(standard_deviation(speed / omega))


class Tension(NamedTuple):
    """What loads the tether in one sea state."""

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
        """With an end stop's force, which is in series with the buoyancy. No tether pushes."""
        beyond = _ROUNDING * jnp.logaddexp(0, (heave * SIZES - self.limit_bounds[0]) / _ROUNDING)
        force += beyond / (1 / self.stop_stiffness + 1 / self.float_stiffness)
        slackening = minimum(force, _SLACK * self.tether_pretension)
        return (force + slackening) / 2

    def modes(self) -> list[tuple[Array, Array, Array]]:
        """Running and parked: the share of the time, amplitudes by size of wave, and their rate.

        A parked buoy brakes with all its force, and is assumed to heave as if it were free.
        """
        running, force = self.cut_out.running, self.cycles.amplitude(SIZES[:, None])[:, 0]
        return [
            (running, self._amplitudes(force, self.extension_deviation), self.cycles.load_rate[0]),
            (
                1 - running,
                self._amplitudes(self.max_force, self.travel_deviation[1]),
                self.travel_rate[1],
            ),
        ]
