"""The moorings in storms and in ordinary seas, and their price. SI units."""

from operator import itemgetter
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.lax import stop_gradient

from ..core.extremes import hypot, largest, maximum
from ..structures.fatigue import years
from . import leg as lines
from .leg import Leg, Nylon
from .spread import HEADINGS, LEGS, ONE_HOLDS, TWO_HOLD, Heading, Spread, stacked

_AIR = 1.225  # kg/m^3
_CHAIN_CYCLES = 6e10  # at a stress range of 1 MPa, on a slope of 3 (DNV-OS-E301, studless)
# What a drag anchor of a tonne holds in N, and the power of its mass by which that grows (MoorPy).
HOLDING = {"soft clay": (509.96e3, 0.93), "medium clay": (701.49e3, 0.93), "sand": (904.21e3, 0.92)}
_NORM = 200  # the anchors' pull is this norm of the storms', so the cost has no kink


class Exposed(NamedTuple):
    """What the current, the wind and the waves push on."""

    float_outer_diameter: Array
    float_bottom_draft: Array
    float_rim_draft: Array
    float_height: Array
    column_diameter: Array
    spar_draft: Array
    travel_up: Array
    side_drag_coefficient: Array
    water_density: Array
    gravity: Array

    def drag(self, current: Array, wind: Array) -> Array:
        """The force of the current and the wind."""
        wet = self.float_outer_diameter * (self.float_bottom_draft + self.float_rim_draft) / 2
        wet += self.column_diameter * (self.spar_draft - self.float_bottom_draft)
        dry = (
            self.float_outer_diameter * (self.float_height - self.float_bottom_draft)
            + self.column_diameter * self.travel_up
        )
        return (
            self.side_drag_coefficient
            / 2
            * (self.water_density * wet * current**2 + _AIR * dry * wind**2)
        )

    def drift(self, height: Array, wavenumber: Array) -> Array:
        """The mean wave drift force in a sea of a significant height, in N. It is an estimate.

        A wall that reflects all of a sea takes rho g Hs^2 / 16 for each metre. Round the up-wave
        half of a cylinder that averages to 2/3 (the short-wave limit; derived in docs/survival.md).
        The float is assumed to reflect the share 1 - exp(-2 k T) of the energy flux, which lies
        above its draft T.
        """
        reflected = -jnp.expm1(-2 * wavenumber * self.float_bottom_draft)
        return (
            self.water_density
            * self.gravity
            * height**2
            / 8
            * self.float_outer_diameter
            / 3
            * reflected
        )


class Limits(NamedTuple):
    """What the moorings must keep to in a storm."""

    line_safety_factor: Array
    chain_corrosion: Array
    max_offset: Array | None
    min_surge_period: Array


class Weather(NamedTuple):
    """One storm, and the device's motion in it."""

    height: Array
    wavenumber: Array
    current_speed: Array
    wind_speed: Array
    storm_travels: Array
    bending_mass: Array
    float_displacement: Array
    spar_displacement: Array


class InStorm(NamedTuple):
    """The moorings at one storm's design position."""

    storm_tensions: Array
    storm_pulls: Array
    storm_offsets: Array
    storm_surge_periods: Array
    storm_spans: Array
    storm_mooring_margins: Array


class Position(NamedTuple):
    """The design position in one storm from one heading, and the most loaded leg there."""

    offset: Array
    stiffness: Array  # of all the legs
    tension: Array
    pull: Array
    lift: Array
    span: Array


class Moored(NamedTuple):
    """The moored device in one storm."""

    spread: Spread
    nylon: Nylon
    exposed: Exposed
    weather: Weather
    anchor_radius: Array

    def position(self, heading: Heading) -> Position:
        """The waves' amplitudes add to the steady offset. Twice the drift allows for slow drift."""
        spread, nylon, exposed, w, radius = self
        force = exposed.drag(w.current_speed, w.wind_speed) + 2 * exposed.drift(
            w.height, w.wavenumber
        )
        steady, (surge, heave) = spread.offset(radius, force, heading), w.storm_travels
        waves = nylon, spread.legs(radius, heading.sign * steady).each.tension
        both = jax.vmap(lambda up: spread.legs(radius, heading.sign * (steady + surge), up, waves))(
            jnp.stack([heave, 0.0])
        )
        lifted, level = (jax.tree.map(itemgetter(index), both) for index in range(2))
        loaded = jnp.where(heading.sign > 0, 0, 1)  # the legs that point up-wave
        leg, span = jax.tree.map(itemgetter(loaded), (lifted.each, lifted.spans))
        (pull, lift), stiffness = leg.force, level.restoring(heading)[1]
        return Position(steady + surge, stiffness, leg.tension, pull, lift, span)

    def reserves(self, tension: Array, corrosion: Array) -> list[Array]:
        """The breaking loads of the corroded chain and of the rope, over a tension."""
        leg = self.spread.leg
        chain = lines.chain_breaking_load(leg.chain_diameter - corrosion)
        return [chain / tension, lines.rope_breaking_load(leg.rope_diameter) / tension]


def in_storm(moored: Moored, limits: Limits, headings: str) -> InStorm:
    """The worst of the headings, with every leg whole."""
    return _intact(moored, limits, jax.vmap(moored.position)(stacked(HEADINGS[headings])))


def _intact(moored: Moored, limits: Limits, each: Position) -> InStorm:
    spread, w = moored.spread, moored.weather
    offset, stiffness, tension, pull, lift, span = map(largest, each)
    mass = w.float_displacement + w.spar_displacement + w.bending_mass[0, 0]
    period = 2 * np.pi * jnp.sqrt(mass / stiffness)
    allowed = maximum(40, 0.35 * spread.depth) if limits.max_offset is None else limits.max_offset
    reserves = [
        *moored.reserves(limits.line_safety_factor * tension, limits.chain_corrosion),
        spread.leg.weight * spread.leg.chain_length / lift,
        allowed / offset,
        period / limits.min_surge_period,
    ]
    return InStorm(tension, pull, offset, period, span, jnp.log(jnp.stack(reserves)))


class Broken(NamedTuple):
    """The moorings in one storm, with a leg broken."""

    storm_broken_tensions: Array
    storm_drifts: Array
    storm_broken_margins: Array


def intact_and_broken(
    moored: Moored, limits: Limits, headings: str, broken_leg_safety_factor: Array
) -> tuple[InStorm, Broken]:
    """`in_storm`, and a broken leg with the weather along one of the others, or along itself.

    In the second case the device drifts between the two anchors, to the mirror image of the place
    where they would hold it against the opposite weather.
    """
    each = jax.vmap(moored.position)(stacked([ONE_HOLDS, TWO_HOLD, *HEADINGS[headings]]))
    tension = largest(each.tension[:2])
    reserves = moored.reserves(broken_leg_safety_factor * tension, limits.chain_corrosion)
    return (
        _intact(moored, limits, Position(*(values[2:] for values in each))),
        Broken(tension, moored.anchor_radius + each.offset[1], jnp.log(jnp.stack(reserves))),
    )


class WorstBroken(NamedTuple):
    """The largest over the storms."""

    broken_leg_tension: Array
    broken_leg_drift: Array


def worst_broken(storm_broken_tensions: Array, storm_drifts: Array) -> WorstBroken:
    """The figures of a summary."""
    return WorstBroken(storm_broken_tensions.max(), storm_drifts.max())


class InSea(NamedTuple):
    """The moorings in one ordinary sea."""

    chain_damage: Array
    slack_usage: Array


def in_sea(
    spread: Spread,
    exposed: Exposed,
    height: Array,
    wavenumber: Array,
    travel_deviation: Array,
    travel_rate: Array,
    nylon: Nylon,
    chain_corrosion: Array,
    anchor_radius: Array,
    exceedance: Array,
) -> InSea:
    """The up-wave leg takes the mean drift, and is linear about that. Its ranges are Rayleigh's."""
    leg = spread.leg
    mean = leg.pulled(spread.pretension + exposed.drift(height, wavenumber).sum(), spread.height)
    squares = (
        mean / hypot(*mean) @ leg.in_waves(nylon, hypot(*mean)).stiffness(mean) * travel_deviation
    ) ** 2
    bars = np.pi / 2 * (leg.chain_diameter - chain_corrosion / 2) ** 2
    cubes = (np.sqrt(8) * jnp.sqrt(squares.sum()) / (1e6 * bars)) ** 3 * 0.75 * np.sqrt(np.pi)
    damage = jnp.sqrt(squares @ travel_rate**2 / squares.sum()) * cubes / _CHAIN_CYCLES
    # A rope reaches the bed once the fairlead is within its length of the end of the laid chain.
    # The drift brings a down-wave leg half its offset nearer, and a wave its whole amplitude.
    line = jnp.stack([maximum(anchor_radius - leg.chain_length, 0), spread.height])
    distance, offset = hypot(*line), leg.reach(mean)[0] - anchor_radius
    waves = jnp.sqrt(-2 * jnp.log(exceedance) * jnp.sum((line * travel_deviation) ** 2))
    return InSea(damage, (waves + line[0] * offset / 2) / (distance * (distance - leg.rope_length)))


class Prices(NamedTuple):
    """In 2012, for one device."""

    chain_price: Array
    rope_price: Array
    anchor_price: Array
    fittings_cost: Array


class Totals(NamedTuple):
    """The moorings over their life."""

    mooring_tension: Array
    mooring_offset: Array
    surge_period: Array
    anchor_mass: Array
    chain_life: Array
    mooring_price: Array


class Storms(NamedTuple):
    """Every storm's design position."""

    storm_tensions: Array
    storm_pulls: Array
    storm_offsets: Array
    storm_surge_periods: Array
    storm_counts: Array


def design_pull(pulls: Array, counts: Array) -> Array:
    """The largest of the storms' pulls, rounded upwards where several tie."""
    most = stop_gradient(pulls.max())
    return most * (counts @ (pulls / most) ** _NORM) ** (1 / _NORM)


def totals(
    leg: Leg,
    storms: Storms,
    prices: Prices,
    anchor_safety_factor: Array,
    soil: str,
    chain_damage: Array,
    probability: Array,
    inflation: Array,
) -> Totals:
    """The anchors are as heavy as they need to be."""
    pull = design_pull(storms.storm_pulls, storms.storm_counts)
    holding, power = HOLDING[soil]
    anchor = 1000 * (anchor_safety_factor * pull / holding) ** (1 / power)
    price = prices.chain_price * lines.chain_mass(leg.chain_diameter) * leg.chain_length
    price += prices.rope_price * lines.rope_breaking_load(leg.rope_diameter) * leg.rope_length
    return Totals(
        storms.storm_tensions.max(),
        storms.storm_offsets.max(),
        storms.storm_surge_periods.min(),
        anchor,
        years(chain_damage, probability),
        inflation * (LEGS * (price + prices.anchor_price * anchor) + prices.fittings_cost),
    )
