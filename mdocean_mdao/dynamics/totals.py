"""What each sea state delivers, and the totals over the year. SI units."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array


class Output(NamedTuple):
    """What lies between the generator's terminals and the grid."""

    pto_efficiency: Array
    power_calibration: Array
    max_power: Array
    power_limit: str


class Performance(NamedTuple):
    """One sea state."""

    state_power: Array
    state_load: Array
    state_motion: Array


class Storm(NamedTuple):
    """One storm."""

    storm_load: Array
    storm_surge: Array


class Totals(NamedTuple):
    """The year."""

    average_power: Array
    power_variation: Array
    operational_force: Array
    storm_force: Array
    peak_force: Array
    float_surge_force: Array
    spar_surge_force: Array
    motion_scale: Array


def totals(
    states: Performance, storms: Storm, probability: Array, storm_force_calibration: Array
) -> Totals:
    """Mean power and the largest loads."""
    mean = probability @ states.state_power
    deviation = jnp.sqrt(probability @ (states.state_power - mean) ** 2 + 1e-30)
    operational = states.state_load.max()
    in_storm = storm_force_calibration * storms.storm_load.max()
    return Totals(
        mean,
        deviation / (jnp.abs(mean) + 1e-30),
        operational,
        in_storm,
        jnp.maximum(operational, in_storm),
        storms.storm_surge[:, 0].max(),
        storms.storm_surge[:, 1].max(),
        jnp.maximum(states.state_motion.max(), 1),
    )
