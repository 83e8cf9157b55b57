"""The buoy's tether, anchor, gas spring and end stops: their sizes and prices. SI units."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from ...core.margins import column_minima, log_margin
from ...mooring.system import design_pull
from ...structures.fatigue import years
from ...structures.rules.fatigue import SHARES
from .motion import Tension

# Wire, after MoorPy (BSD-3-Clause). Each property is divided by the diameter squared.
MASS = 5293.0  # mass per length, kg/m^3
BREAKING = 1022e6  # minimum breaking load, N/m^2
STIFFNESS = 97.1e9  # axial stiffness EA, N/m^2
# Spiral strand lasts _CYCLES / S^_SLOPE cycles at a stress range S in MPa (DNV-OS-E301).
_CYCLES = 1.7e17
_SLOPE = 4.8
# MoorPy's suction pile: its mass for a capacity of 2 MN, and the power by which that grows.
_PILES = {"soft clay": (17661.3, 0.90178), "medium clay": (6578.25, 1.10993)}
_CONCRETE = 2400.0  # kg/m^3
_FIXED_ROOM = 2.0  # m of the stem's height that the PTO takes beyond its travel; assumed
# A thin cylinder that holds pV weighs 2 pV times this: steel's density over an assumed 165 MPa.
_VESSEL = 7850 / 165e6


class Stops(NamedTuple):
    """The gas spring and the end stops."""

    tether_pretension: Array
    stop_stiffness: Array
    stroke: Array

    def travels(self, tension: Array) -> Array:
        """The compression of each end stop, in m.

        The upper stop is under the given tension, in N. The lower stop takes the whole pretension
        when the tether goes slack.
        """
        stop_forces = jnp.stack([tension - self.tether_pretension, self.tether_pretension])
        return stop_forces / self.stop_stiffness


class InStorm(NamedTuple):
    """The tether's tension and the anchor's pull in one storm, in N, and the margins."""

    storm_tensions: Array
    storm_pulls: Array
    storm_tether_margins: Array


def in_storm(
    stops: Stops,
    storm_load: Array,
    storm_force_calibration: Array,
    tether_diameter: Array,
    line_safety_factor: Array,
    column_height: Array,
) -> InStorm:
    """Check in one storm that the wire holds, and that the stem is tall enough to house the PTO.

    The anchor's pull is taken as the whole tension, acting vertically.

    Args:
        stops: The gas spring and the end stops.
        storm_load: The storm's peak tension before calibration, N.
        storm_force_calibration: The factor on that tension.
        tether_diameter: The wire's nominal diameter, m.
        line_safety_factor: The least ratio of breaking load to tension.
        column_height: The height of the stem, m.
    """
    tension = storm_force_calibration * storm_load
    breaking_load = BREAKING * tether_diameter**2
    strength_reserve = breaking_load / (line_safety_factor * tension)
    needed_height = 2 * stops.stroke + stops.travels(tension).sum() + _FIXED_ROOM
    housing_reserve = column_height / needed_height
    return InStorm(
        storm_tensions=tension,
        storm_pulls=tension,
        storm_tether_margins=log_margin(jnp.stack([strength_reserve, housing_reserve])),
    )


class InSea(NamedTuple):
    """The wire's rate of fatigue damage in one sea state, in 1/s."""

    tether_damage: Array


def in_sea(tension: Tension, tether_diameter: Array) -> InSea:
    """The wire's rate of fatigue damage in one sea state, by Miner's rule, in 1/s.

    The stress is the tension over the area of a circle of `tether_diameter`, which is in m.
    """
    nominal_area = np.pi / 4 * tether_diameter**2
    range_per_amplitude = 2 / nominal_area / 1e6  # MPa of stress range for 1 N of amplitude
    weighted_cycles = []
    for time_share, pull, rate in tension.modes():
        cycle_rates = time_share * rate * SHARES
        stress_ranges = range_per_amplitude * pull
        weighted_cycles.append(cycle_rates @ stress_ranges**_SLOPE)
    return InSea(tether_damage=jnp.stack(weighted_cycles).sum() / _CYCLES)


class Anchor(NamedTuple):
    """The kind of anchor, the soil, and the prices of the anchor's materials."""

    anchor: str
    soil: str
    anchor_safety_factor: Array
    concrete_price: Array
    pile_price: Array
    water_density: Array
    gravity: Array

    def sized(self, pull: Array) -> Array:
        """The mass in kg and the price in USD of an anchor that holds a vertical pull in N.

        A concrete block holds by its weight in water. A suction pile follows MoorPy's fit, and
        needs clay. If the case names neither kind, the cheaper anchor is chosen.
        """
        capacity = self.anchor_safety_factor * pull
        block_mass = capacity / (self.gravity * (1 - self.water_density / _CONCRETE))
        block = jnp.stack([block_mass, block_mass * self.concrete_price])
        if self.anchor == "block" or self.soil not in _PILES:
            return block
        reference_mass, exponent = _PILES[self.soil]
        pile_mass = reference_mass * (capacity / 2e6) ** exponent
        pile = pile_mass * jnp.stack([1, self.pile_price])
        if self.anchor == "pile":
            return pile
        pile_is_cheaper = pile[1] < block[1]
        return jnp.where(pile_is_cheaper, pile, block)


class Prices(NamedTuple):
    """The inputs that price the wire, the springs and the fittings."""

    wire_price: Array
    vessel_price: Array
    gas_volume_ratio: Array
    fittings_cost: Array
    inflation: Array


class Totals(NamedTuple):
    """The largest loads on the buoy's mooring, its fatigue life and its prices."""

    mooring_tension: Array
    stop_travel: Array
    anchor_mass: Array
    tether_life: Array
    tether_price: Array
    spring_price: Array
    mooring_price: Array


def totals(
    stops: Stops,
    foundation: Anchor,
    prices: Prices,
    storm_tensions: Array,
    storm_counts: Array,
    tether_damage: Array,
    probability: Array,
    tether_diameter: Array,
    depth: Array,
    spar_draft: Array,
) -> Totals:
    """Size the anchor for the storms, sum the wire's fatigue, and price the mooring.

    The springs are priced as pressure vessels, by the work that they do over their travel.

    Args:
        stops: The gas spring and the end stops.
        foundation: The anchor's kind, soil and prices.
        prices: The prices of the other parts.
        storm_tensions: The peak tension in each storm, N.
        storm_counts: One for each storm, and zero for each row that only pads the array.
        tether_damage: The wire's damage in each sea state, 1/s.
        probability: The probability of each sea state.
        tether_diameter: The wire's nominal diameter, m.
        depth: The depth of the water, m.
        spar_draft: The depth of the keel, m.

    Returns:
        The tension in N, the travel in m, the mass in kg, the life in years and the prices in USD.
    """
    pull = design_pull(storm_tensions, storm_counts)
    anchor_mass, anchor_price = foundation.sized(pull)

    travels = stops.travels(pull)
    gas_spring_work = stops.tether_pretension * (2 * stops.stroke + travels.sum())
    end_stop_work = stops.stop_stiffness * travels @ travels / 2
    work = gas_spring_work + end_stop_work
    price_per_work = prices.inflation * prices.vessel_price * 2 * _VESSEL * prices.gas_volume_ratio
    spring_price = price_per_work * work

    price_per_length = prices.inflation * prices.wire_price * BREAKING * tether_diameter**2
    tether_price = price_per_length * (depth - spar_draft)
    anchor_and_fittings_price = prices.inflation * (anchor_price + prices.fittings_cost)

    largest_tension = storm_tensions.max()
    return Totals(
        mooring_tension=largest_tension,
        stop_travel=stops.travels(largest_tension)[0],
        anchor_mass=anchor_mass,
        tether_life=years(tether_damage, probability),
        tether_price=tether_price,
        spring_price=spring_price,
        mooring_price=tether_price + spring_price + anchor_and_fittings_price,
    )


class Tethered(NamedTuple):
    """The smallest margin of each check of the tether."""

    tether_strength_margin: Array
    housing_margin: Array
    tether_fatigue_margin: Array


def tethered(
    storm_tether_margins: Array,
    tether_life: Array,
    required_life: Array,
    chain_fatigue_factor: Array,
) -> Tethered:
    """Take each check's smallest margin over the storms, and check the wire's fatigue life.

    A single tether has no spare, which the default factors allow for. Lives are in years.
    """
    return Tethered(
        **column_minima("storm_tether_margins", storm_tether_margins),
        tether_fatigue_margin=jnp.log(tether_life / (chain_fatigue_factor * required_life)),
    )
