"""Each constraint as a dimensionless margin, which is met at zero or above.

Most are the logarithm of what is available over what is needed: near zero that is a fraction, and
in the logarithms of the design variables it is nearly linear.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array
from jax.lax import stop_gradient

from ..geometry.dimensions import Dimensions
from ..structures.fatigue import Lives
from ..structures.strength import Endurance, Strength

MOTION_ALLOWANCE = 1.001
DEEPEST_DRAFT = 0.9


def _log(ratio: Array) -> Array:
    """The logarithm, continued as a line below 0.01. Rounding error does not break a tie."""
    floor = jnp.maximum(ratio, 0.01)
    value = jnp.log(floor) + (ratio - floor) / 0.01
    return value - stop_gradient(jnp.where(jnp.abs(value) < 1e-12, value, 0))


class Fit(NamedTuple):
    """Margins of the geometry."""

    float_ballast_min_margin: Array
    float_ballast_max_margin: Array
    spar_ballast_min_margin: Array
    spar_ballast_max_margin: Array
    upright_margin: Array
    float_width_margin: Array
    room_above_margin: Array
    room_below_margin: Array
    plate_fit_margin: Array
    stiffener_fit_margin: Array
    sea_bed_margin: Array


def fit(
    d: Dimensions,
    float_ballast_fraction: Array,
    spar_ballast_fraction: Array,
    metacentric_height: Array,
    float_diameter: Array,
    float_draft: Array,
    spar_height: Array,
    stroke: Array,
    damping_plate_thickness: Array,
    float_stiffener_height: Array,
    depth: Array,
) -> Fit:
    """The device floats upright, and its parts fit."""
    return Fit(
        float_ballast_fraction,
        1 - float_ballast_fraction,
        spar_ballast_fraction,
        1 - spar_ballast_fraction,
        jnp.arcsinh(metacentric_height / d.spar_draft),
        _log(float_diameter / (1.01 * d.float_inner_diameter)),
        _log(spar_height / (spar_height - d.travel_up + stroke)),
        _log((d.travel_down + float_draft) / (float_draft + stroke)),
        _log(d.plate_height / damping_plate_thickness),
        _log(d.float_height / (2 * float_stiffener_height)),
        _log(DEEPEST_DRAFT * depth / d.spar_draft),
    )


class Safety(NamedTuple):
    """Margins under the peak load, and of the motion."""

    float_yield_margin: Array
    spar_yield_margin: Array
    spar_wall_margin: Array
    plate_yield_margin: Array
    float_ultimate_margin: Array
    plate_ultimate_margin: Array
    float_slenderness_margin: Array
    plate_slenderness_margin: Array
    motion_margin: Array
    state_motion_margins: Array
    storm_margins: Array


class Loads(NamedTuple):
    """The heave loads, and what gives the water's pressure on the column."""

    peak_force: Array
    operational_force: Array
    storm_load: Array
    storm_force_calibration: Array
    spar_draft: Array
    water_density: Array
    gravity: Array


def safety(
    strength: Strength,
    loads: Loads,
    min_safety_factor: Array,
    max_slenderness: Array,
    state_motion: Array,
) -> Safety:
    """The structure holds, and the motion can be kept in its limits.

    An optimum tends to lie where two storms load it equally, at a kink of the peak load. So the
    margins are also given for each storm, and for each sea state, and those are smooth.
    """
    pressure, peak = loads.water_density * loads.gravity * loads.spar_draft, loads.peak_force

    def relieved(plate: Array | float, column: Array | float) -> list[Array]:
        reliefs = plate, column, column, plate, plate, plate
        ratios = [f * r / min_safety_factor for f, r in zip(strength[:6], reliefs, strict=True)]
        ratios += [max_slenderness * plate**0.5 / value for value in strength[6:8]]
        return [_log(ratio) for ratio in ratios]

    def under(load: Array) -> Array:
        unit = strength.unit_stress[1]
        return jnp.stack(relieved(peak / load, (peak * unit + pressure) / (load * unit + pressure)))

    storms = jnp.maximum(loads.storm_force_calibration * loads.storm_load, loads.operational_force)
    motion = _log(MOTION_ALLOWANCE / state_motion)
    return Safety._make([*relieved(1.0, 1.0), motion.min(), motion, jax.vmap(under)(storms)])


class Durability(NamedTuple):
    """Margins against fatigue."""

    float_fatigue_margin: Array
    spar_fatigue_margin: Array
    plate_fatigue_margin: Array


def endurance(factors: Endurance, min_safety_factor: Array) -> Durability:
    """The largest operational load stays under the endurance limit."""
    return Durability(*(_log(factor / min_safety_factor) for factor in factors))


def life(lives: Lives, required_life: Array) -> Durability:
    """Each part lasts as long as it must."""
    return Durability(*(jnp.log(years / required_life) for years in lives))
