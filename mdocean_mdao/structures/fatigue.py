"""Fatigue life in irregular seas, by Miner's rule over the sea states."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from ..core.extremes import largest
from ..dynamics.spectral.performance import Cycles
from ..economics.costs import HOURS_PER_YEAR


def rayleigh(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Wave amplitudes in deviations, and the share of the waves of each, by the midpoint rule."""
    sizes = (np.arange(count) + 0.5) * (step := 6.4 / count)
    return sizes, sizes * np.exp(-(sizes**2) / 2) * step


_SIZES, _SHARES = rayleigh(64)


class Curve(NamedTuple):
    """An S-N curve with slopes 3 and 5, for stress ranges in MPa."""

    log_intercept_3: Array
    log_intercept_5: Array
    stress_concentration: Array

    def damage(self, stress_range: Array) -> Array:
        """The share of the life that one cycle of a range in Pa uses."""
        size = jnp.log(self.stress_concentration * stress_range / 1e6)
        steep = np.log(10) * self.log_intercept_3 - 3 * size
        flat = np.log(10) * self.log_intercept_5 - 5 * size
        # The knee is rounded over 1% of the range, so that the life has no kinks.
        return jnp.exp(-jnp.logaddexp(50 * steep, 50 * flat) / 50)


class Lives(NamedTuple):
    """Years until the damage sums to one."""

    float_life: Array
    spar_life: Array
    plate_life: Array


def damage_rates(cycles: Cycles, curve: Curve, unit_stress: Array) -> Array:
    """Damage per second in one sea state, as [part, load].

    Each upcrossing counts as a whole cycle, which for a broad band errs on the safe side.
    """
    ranges = 2 * unit_stress[:, None, None] * cycles.amplitude(_SIZES[:, None])
    return cycles.load_rate * jnp.einsum("a,pal->pl", _SHARES, curve.damage(ranges))


class Damage(NamedTuple):
    """One sea state's damage per second to each part."""

    state_damage: Array


def damage(cycles: Cycles, curve: Curve, unit_stress: Array) -> Damage:
    """Every part carries the load that damages it most."""
    return Damage(largest(damage_rates(cycles, curve, unit_stress), -1))


def years(rates: Array, probability: Array) -> Array:
    """The life that each sea state's damage per second leaves."""
    return 1 / (3600 * HOURS_PER_YEAR * (probability @ rates) + 1e-30)


def lives(state_damage: Array, probability: Array) -> Lives:
    """Each part's life."""
    return Lives(*years(state_damage, probability))
