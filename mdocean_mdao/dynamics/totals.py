"""What each sea state delivers, and the totals over the year. SI units."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from ..core.extremes import maximum


class Output(NamedTuple):
    """What lies between the generator's terminals and the grid."""

    pto_efficiency: Array
    power_calibration: Array
    max_power: Array
    power_limit: str


class Delivered(NamedTuple):
    """One sea state's power."""

    state_power: Array


class Duty(NamedTuple):
    """One sea state's load and motion."""

    state_load: Array
    state_motion: Array


class YearlyPower(NamedTuple):
    """The year's power."""

    average_power: Array
    power_variation: Array


class YearlyDuty(NamedTuple):
    """The year's largest load and motion in operation."""

    operational_force: Array
    motion_scale: Array


def yearly_power(state_power: Array, probability: Array) -> YearlyPower:
    """The mean over the sea states, and the coefficient of variation."""
    mean = probability @ state_power
    deviation = jnp.sqrt(probability @ (state_power - mean) ** 2 + 1e-30)
    return YearlyPower(mean, deviation / (jnp.abs(mean) + 1e-30))


def yearly_duty(duty: Duty) -> YearlyDuty:
    """The largest over the sea states."""
    return YearlyDuty(duty.state_load.max(), maximum(duty.state_motion.max(), 1))


def year(state_power: Array, duty: Duty, probability: Array) -> tuple[YearlyPower, YearlyDuty]:
    """The year's power, and its largest load and motion."""
    return yearly_power(state_power, probability), yearly_duty(duty)
