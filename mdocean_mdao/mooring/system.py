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
from .spread import HEADINGS, LEGS, ONE_HOLDS, TWO_HOLD, Heading, Legs, Spread, stacked

_AIR = 1.225  # kg/m^3
_CHAIN_CYCLES = 6e10  # at a stress range of 1 MPa, on a slope of 3 (DNV-OS-E301, studless)
# What a drag anchor of a tonne holds in N, and the power of its mass by which that grows (MoorPy).
HOLDING = {"soft clay": (509.96e3, 0.93), "medium clay": (701.49e3, 0.93), "sand": (904.21e3, 0.92)}
_NORM = 200  # the anchors' pull is this norm of the storms', so the cost has no kink


class Exposed(NamedTuple):
    """The dimensions on which the current, the wind and the waves push, and the water."""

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
        """The steady drag of the current and the wind, Cd rho A U^2 / 2 for each.

        A is the area seen from the side, under the water for the current and over it for the wind.

        Args:
            current: The current's speed, m/s.
            wind: The wind's speed, m/s.

        Returns:
            The sum of the two forces, N.
        """
        wet_float = self.float_outer_diameter * (self.float_bottom_draft + self.float_rim_draft) / 2
        wet_column = self.column_diameter * (self.spar_draft - self.float_bottom_draft)
        dry_float = self.float_outer_diameter * (self.float_height - self.float_bottom_draft)
        dry_column = self.column_diameter * self.travel_up
        from_current = self.water_density * (wet_float + wet_column) * current**2
        from_wind = _AIR * (dry_float + dry_column) * wind**2
        return self.side_drag_coefficient / 2 * (from_current + from_wind)

    def drift(self, height: Array, wavenumber: Array) -> Array:
        """An estimate of the mean wave drift force on the float.

        A wall that reflects all of a sea takes rho g Hs^2 / 16 for each metre. Round the up-wave
        half of a cylinder that averages to 2/3 (the short-wave limit; derived in docs/survival.md).
        The float is assumed to reflect the share 1 - exp(-2 k T) of the energy flux, which lies
        above its draft T.

        Args:
            height: Significant wave height Hs, m.
            wavenumber: Wavenumber k, rad/m.

        Returns:
            Force, N.
        """
        reflected_share = -jnp.expm1(-2 * wavenumber * self.float_bottom_draft)
        twice_wall_force = self.water_density * self.gravity * height**2 / 8  # N/m
        return twice_wall_force * self.float_outer_diameter / 3 * reflected_share


class Limits(NamedTuple):
    """The limits that the moorings must meet in a storm, and the chain's corrosion."""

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
        """The device's design position in the storm from one heading, and the loads there.

        The current, the wind and twice the mean wave drift set a steady offset. Doubling the drift
        allows for slow drift. The waves' amplitudes in surge and heave add to that offset.
        """
        spread = self.spread
        weather = self.weather
        radius = self.anchor_radius
        drag = self.exposed.drag(weather.current_speed, weather.wind_speed)
        drift = self.exposed.drift(weather.height, weather.wavenumber)
        steady_offset = spread.offset(radius, drag + 2 * drift, heading)
        surge, heave = weather.storm_travels

        # In the waves, each rope has its dynamic stiffness about its steady tension.
        steady_tensions = spread.legs(radius, heading.sign * steady_offset).each.tension
        in_waves = (self.nylon, steady_tensions)

        def legs_lifted_by(rise: Array) -> Legs:
            return spread.legs(radius, heading.sign * (steady_offset + surge), rise, in_waves)

        # The loads are taken at the top of the heave, and the stiffness at the still-water level.
        lifted_and_level = jax.vmap(legs_lifted_by)(jnp.stack([heave, 0.0]))
        lifted = jax.tree.map(itemgetter(0), lifted_and_level)
        level = jax.tree.map(itemgetter(1), lifted_and_level)
        up_wave = jnp.where(heading.sign > 0, 0, 1)  # the index of the legs that point up-wave
        leg, span = jax.tree.map(itemgetter(up_wave), (lifted.each, lifted.spans))
        pull, lift = leg.force
        _, stiffness = level.restoring(heading)
        return Position(
            offset=steady_offset + surge,
            stiffness=stiffness,
            tension=leg.tension,
            pull=pull,
            lift=lift,
            span=span,
        )

    def reserves(self, tension: Array, corrosion: Array) -> list[Array]:
        """The breaking loads of the corroded chain and of the rope, each over a tension.

        Args:
            tension: The leg's tension with its safety factor, N.
            corrosion: The loss of the chain's diameter, m.
        """
        leg = self.spread.leg
        chain_strength = lines.chain_breaking_load(leg.chain_diameter - corrosion)
        rope_strength = lines.rope_breaking_load(leg.rope_diameter)
        return [chain_strength / tension, rope_strength / tension]


def in_storm(moored: Moored, limits: Limits, headings: str) -> InStorm:
    """The moorings' loads and margins in one storm, at the worst heading, with every leg whole."""
    positions = jax.vmap(moored.position)(stacked(HEADINGS[headings]))
    return _intact(moored, limits, positions)


def _intact(moored: Moored, limits: Limits, positions: Position) -> InStorm:
    """Check the intact moorings, with each quantity at its largest over the headings.

    The natural period in surge is 2 pi sqrt(m / K), for the mass m with its added mass and the
    legs' stiffness K.
    """
    spread = moored.spread
    weather = moored.weather
    worst = Position(*map(largest, positions))
    mass = weather.float_displacement + weather.spar_displacement + weather.bending_mass[0, 0]
    surge_period = 2 * np.pi * jnp.sqrt(mass / worst.stiffness)
    if limits.max_offset is None:
        allowed_offset = maximum(40, 0.35 * spread.depth)
    else:
        allowed_offset = limits.max_offset
    design_tension = limits.line_safety_factor * worst.tension
    chain_weight = spread.leg.weight * spread.leg.chain_length
    reserves = [
        *moored.reserves(design_tension, limits.chain_corrosion),
        chain_weight / worst.lift,  # some chain must stay on the sea bed
        allowed_offset / worst.offset,
        surge_period / limits.min_surge_period,
    ]
    return InStorm(
        storm_tensions=worst.tension,
        storm_pulls=worst.pull,
        storm_offsets=worst.offset,
        storm_surge_periods=surge_period,
        storm_spans=worst.span,
        storm_mooring_margins=jnp.log(jnp.stack(reserves)),
    )


class Broken(NamedTuple):
    """The moorings in one storm, with a leg broken."""

    storm_broken_tensions: Array
    storm_drifts: Array
    storm_broken_margins: Array


def intact_and_broken(
    moored: Moored, limits: Limits, headings: str, broken_leg_safety_factor: Array
) -> tuple[InStorm, Broken]:
    """The moorings' loads and margins in one storm, with every leg whole and with one leg broken.

    With a leg broken, the weather comes along one of the other legs, or along the broken leg. In
    the second case the device drifts between the two anchors, to the mirror image of the place
    where they would hold it against the opposite weather.
    """
    # The first two positions have a broken leg, and the rest are intact.
    positions = jax.vmap(moored.position)(stacked([ONE_HOLDS, TWO_HOLD, *HEADINGS[headings]]))
    tension = largest(positions.tension[:2])
    reserves = moored.reserves(broken_leg_safety_factor * tension, limits.chain_corrosion)
    intact_positions = Position(*(values[2:] for values in positions))
    intact = _intact(moored, limits, intact_positions)
    broken = Broken(
        storm_broken_tensions=tension,
        storm_drifts=moored.anchor_radius + positions.offset[1],
        storm_broken_margins=jnp.log(jnp.stack(reserves)),
    )
    return intact, broken


class WorstBroken(NamedTuple):
    """The largest tension in N and the largest drift in m, with one leg broken."""

    broken_leg_tension: Array
    broken_leg_drift: Array


def worst_broken(storm_broken_tensions: Array, storm_drifts: Array) -> WorstBroken:
    """Take the largest tension and drift with a broken leg over all the storms, for a summary."""
    return WorstBroken(
        broken_leg_tension=storm_broken_tensions.max(), broken_leg_drift=storm_drifts.max()
    )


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
    """The chain's fatigue in one ordinary sea, and how near a rope comes to the sea bed.

    The up-wave leg takes the mean drift, and its tension is linear in the motion about that state.
    Its stress ranges S follow Rayleigh's distribution, so for a standard deviation sigma

        mean(S^3) = (sqrt(8) sigma)^3 Gamma(5/2),    Gamma(5/2) = 0.75 sqrt(pi).

    The damage is the zero-upcrossing frequency times mean(S^3), over DNV-OS-E301's constant.

    Args:
        spread: The legs in place.
        exposed: The dimensions on which the waves push.
        height: Significant wave height, m.
        wavenumber: The sea's wavenumber, rad/m.
        travel_deviation: Standard deviation of the fairlead's travel (horizontal, vertical), m.
        travel_rate: Zero-upcrossing frequency of each travel, 1/s.
        nylon: The rope's dynamic stiffness.
        chain_corrosion: The loss of the chain's diameter over its life, m. Half of it is applied.
        anchor_radius: The horizontal distance from the fairlead to an anchor at rest, m.
        exceedance: The probability that a wave exceeds the amplitude that is checked.

    Returns:
        The damage in 1/s, and the utilisation of the travel that would lay a rope on the sea bed.
    """
    leg = spread.leg
    mean_pull = spread.pretension + exposed.drift(height, wavenumber).sum()
    mean_force = leg.pulled(mean_pull, spread.height)

    # The horizontal and the vertical travel each add a variance to the tension.
    direction = mean_force / hypot(*mean_force)
    stiffness = leg.in_waves(nylon, hypot(*mean_force)).stiffness(mean_force)
    variances = (direction @ stiffness * travel_deviation) ** 2
    link_area = np.pi / 2 * (leg.chain_diameter - chain_corrosion / 2) ** 2  # of two bars
    range_scale = np.sqrt(8) * jnp.sqrt(variances.sum()) / (1e6 * link_area)  # MPa
    mean_cubed_range = range_scale**3 * 0.75 * np.sqrt(np.pi)
    upcrossing_rate = jnp.sqrt(variances @ travel_rate**2 / variances.sum())
    damage = upcrossing_rate * mean_cubed_range / _CHAIN_CYCLES

    # A rope reaches the bed once the fairlead is within its length of the end of the laid chain.
    # The drift brings a down-wave leg half its offset nearer, and a wave its whole amplitude.
    to_fairlead = jnp.stack([maximum(anchor_radius - leg.chain_length, 0), spread.height])
    distance = hypot(*to_fairlead)
    offset = leg.reach(mean_force)[0] - anchor_radius
    # Each of these three is a travel along that line, times the distance.
    by_waves = jnp.sqrt(-2 * jnp.log(exceedance) * jnp.sum((to_fairlead * travel_deviation) ** 2))
    by_drift = to_fairlead[0] * offset / 2
    available = distance * (distance - leg.rope_length)
    return InSea(chain_damage=damage, slack_usage=(by_waves + by_drift) / available)


class Prices(NamedTuple):
    """The prices of the moorings' parts for one device, in the dollars of 2012."""

    chain_price: Array
    rope_price: Array
    anchor_price: Array
    fittings_cost: Array


class Totals(NamedTuple):
    """The moorings' extremes over the storms, their fatigue life and their price."""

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
    """A smooth maximum of the storms' pulls, which lies above the largest where several tie.

    Args:
        pulls: The pull on an anchor in each storm, N.
        counts: One for each storm, and zero for each row that only pads the array.

    Returns:
        The weighted norm (sum of count pull^n)^(1/n) of the high order n = `_NORM`, N.
    """
    scale = stop_gradient(pulls.max())  # keeps the powers from overflowing
    return scale * (counts @ (pulls / scale) ** _NORM) ** (1 / _NORM)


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
    """Size the drag anchors for the storms, sum the chain's fatigue, and price the moorings.

    An anchor is just heavy enough to hold its factored pull, by MoorPy's curve for the soil.

    Args:
        leg: The chain and the rope of one leg.
        storms: Every storm's design position.
        prices: The prices of the parts.
        anchor_safety_factor: An anchor's holding capacity over its design pull.
        soil: A key of `HOLDING`.
        chain_damage: The chain's damage in each sea state, 1/s.
        probability: The probability of each sea state.
        inflation: The factor on the prices of 2012.

    Returns:
        The tension in N, the offset in m, the period in s, each anchor's mass in kg, the life in
        years and the price in USD.
    """
    pull = design_pull(storms.storm_pulls, storms.storm_counts)
    one_tonne_capacity, exponent = HOLDING[soil]
    anchor_mass = 1000 * (anchor_safety_factor * pull / one_tonne_capacity) ** (1 / exponent)
    chain_cost = prices.chain_price * lines.chain_mass(leg.chain_diameter) * leg.chain_length
    rope_cost = prices.rope_price * lines.rope_breaking_load(leg.rope_diameter) * leg.rope_length
    leg_cost = chain_cost + rope_cost + prices.anchor_price * anchor_mass
    return Totals(
        mooring_tension=storms.storm_tensions.max(),
        mooring_offset=storms.storm_offsets.max(),
        surge_period=storms.storm_surge_periods.min(),
        anchor_mass=anchor_mass,
        chain_life=years(chain_damage, probability),
        mooring_price=inflation * (LEGS * leg_cost + prices.fittings_cost),
    )
