"""The paper's storms: linear regular waves on the device with its brake on. SI units.

The loads are those of the paper's "Dynamic Limits and Design Load Cases".
"""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from ...core.extremes import largest, maximum
from ...dynamics.equations import Drag, LinearSystem, loads, respond
from ...dynamics.totals import Duty, YearlyDuty, YearlyPower, year
from ...geometry.hydrostatics import disc


class Cylinders(NamedTuple):
    """The float and the column, as the two cylinders on which surge acts."""

    float_outer_diameter: Array
    column_diameter: Array
    float_bottom_draft: Array
    spar_draft: Array
    water_density: Array


class Storm(NamedTuple):
    """The loads in one storm, in N."""

    storm_load: Array
    storm_surge: Array


def storm(system: LinearSystem, drag: Drag, cylinders: Cylinders, generator_force: Array) -> Storm:
    """The largest heave load, and the inertia force in surge on each slender cylinder."""
    wave, k = system.wave, system.wave.wavenumber
    _, *on_bodies = loads(system, respond(system, drag).with_forces([generator_force]))
    heave_loads = [generator_force, *on_bodies]
    at_bottom = jnp.exp(-k * cylinders.float_bottom_draft)
    at_keel = jnp.exp(-k * cylinders.spar_draft)
    float_volume = disc(cylinders.float_outer_diameter) * (1 - at_bottom) / k
    column_volume = disc(cylinders.column_diameter) * (at_bottom - at_keel) / k
    acceleration = wave.amplitude * wave.omega**2
    surge = 2 * cylinders.water_density * acceleration * jnp.stack([float_volume, column_volume])
    return Storm(storm_load=largest(jnp.abs(jnp.stack(heave_loads))), storm_surge=surge)


class Extremes(NamedTuple):
    """The largest loads over the storms, in N."""

    storm_force: Array
    peak_force: Array
    float_surge_force: Array
    spar_surge_force: Array


def totals(
    state_power: Array,
    duty: Duty,
    storms: Storm,
    probability: Array,
    storm_force_calibration: Array,
) -> tuple[YearlyPower, YearlyDuty, Extremes]:
    """The year's power and duty, and the largest loads in its storms."""
    power, yearly_duty = year(state_power, duty, probability)
    storm_force = storm_force_calibration * storms.storm_load.max()
    on_float, on_spar = storms.storm_surge.max(axis=0)
    extremes = Extremes(
        storm_force=storm_force,
        peak_force=maximum(yearly_duty.operational_force, storm_force),
        float_surge_force=on_float,
        spar_surge_force=on_spar,
    )
    return power, yearly_duty, extremes
