"""An irregular sea's results that the optimiser does not need."""

import jax
import jax.numpy as jnp
from jax import Array

from ...core.extremes import maximum
from ...hydrodynamics.meem import Water
from .. import details
from ..equations import electrical_power
from ..limits import Ratings, by_limit
from .distortion import distortion
from .gains import Statistics, best_gains, problem
from .performance import unclipped_share
from .sea import Gains, Sea, standard_deviation


def sea_details(
    sea: Sea,
    gains: Gains,
    water: Water,
    ratings: Ratings,
    statistics: Statistics,
    state_power: Array,
) -> dict[str, Array]:
    """The counterpart of `wave_details`, with standard deviations for amplitudes."""
    system, drag = sea.system, sea.drag()
    mechanism = system.device.mechanism
    motion = sea.response().under(gains.impedance(system.wave.omega))
    force_usage, stability_usage, motions = problem(sea, ratings, statistics).utilisations(gains)
    share = unclipped_share(standard_deviation(motion.forces).max(), ratings.max_force)
    amplitudes = details.ports(system, motion)
    if mechanism.ptos == 1:
        command = motion.forces[0] / share
        residual = details.ports(*distortion(system, drag, gains, command, ratings.max_force))
        amplitudes = {name: jnp.append(amplitudes[name], residual[name]) for name in amplitudes}
    deviations = {name: standard_deviation(values) for name, values in amplitudes.items()}
    # The limit on the stroke also counts what clipping adds to it.
    limited = motions[0] * ratings.limit_bounds[mechanism.limits_of("stroke")[0]]
    stroke = limited / jnp.sqrt(-2 * jnp.log(statistics.exceedance))
    return {
        **deviations,
        "relative_heave": maximum(deviations["relative_heave"], stroke),
        **details.power_flow(system, drag, water, motion, ratings.stiffness_limit, state_power),
        **details.drive_gains(system.pto, *gains, share),
        **details.named_usages(mechanism, by_limit(mechanism, motions)),
        "force_usage": force_usage,
        "stability_usage": stability_usage,
    }


def sea_multipliers(
    sea: Sea,
    ratings: Ratings,
    statistics: Statistics,
    control_type: str,
    found: Array,
    active: Array,
) -> dict[str, Array]:
    """The counterpart of the regular wave's `multipliers`."""

    def power(ratings: Ratings) -> Array:
        gains = best_gains(sea, ratings, statistics, control_type, found, active)[0]
        motion = sea.response().under(gains.impedance(sea.system.wave.omega))
        return electrical_power(sea.system, motion).real.sum()

    return details.named_multipliers(sea.system.device.mechanism, jax.grad(power)(ratings))
