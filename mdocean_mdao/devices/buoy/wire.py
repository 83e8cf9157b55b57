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

# Wire, after MoorPy (BSD-3-Clause): kg/m, breaking load and EA, each over the diameter squared.
MASS, BREAKING, STIFFNESS = 5293.0, 1022e6, 97.1e9
_CYCLES, _SLOPE = 1.7e17, 4.8  # spiral strand, for a stress range in MPa (DNV-OS-E301)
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
        """Of the upper stop under a tension, and of the lower one when the tether goes slack."""
        return (
            jnp.stack([tension - self.tether_pretension, self.tether_pretension])
            / self.stop_stiffness
        )


class InStorm(NamedTuple):
    """One storm."""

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
    """The anchor's pull is taken as all vertical."""
    tension = storm_force_calibration * storm_load
    strength = BREAKING * tether_diameter**2 / (line_safety_factor * tension)
    housing = column_height / (2 * stops.stroke + stops.travels(tension).sum() + _FIXED_ROOM)
    return InStorm(tension, tension, log_margin(jnp.stack([strength, housing])))


class InSea(NamedTuple):
    """One sea state."""

    tether_damage: Array


def in_sea(tension: Tension, tether_diameter: Array) -> InSea:
    """Miner's rule, with the stress on the wire's nominal area."""
    unit = 2 / (np.pi / 4 * tether_diameter**2) / 1e6
    rates = [
        share * rate * SHARES @ (unit * pull) ** _SLOPE for share, pull, rate in tension.modes()
    ]
    return InSea(jnp.stack(rates).sum() / _CYCLES)


class Anchor(NamedTuple):
    """Its kind, its soil and its prices."""

    anchor: str
    soil: str
    anchor_safety_factor: Array
    concrete_price: Array
    pile_price: Array
    water_density: Array
    gravity: Array

    def sized(self, pull: Array) -> Array:
        """Its mass and its price. Of a block, only the weight in water holds."""
        capacity = self.anchor_safety_factor * pull
        block = capacity / (self.gravity * (1 - self.water_density / _CONCRETE))
        block = jnp.stack([block, block * self.concrete_price])
        if self.anchor == "block" or self.soil not in _PILES:
            return block
        mass, power = _PILES[self.soil]
        pile = mass * (capacity / 2e6) ** power * jnp.stack([1, self.pile_price])
        return pile if self.anchor == "pile" else jnp.where(pile[1] < block[1], pile, block)


class Prices(NamedTuple):
    """The others."""

    wire_price: Array
    vessel_price: Array
    gas_volume_ratio: Array
    fittings_cost: Array
    inflation: Array


class Totals(NamedTuple):
    """The moorings over their life."""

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
    p: Prices,
    storm_tensions: Array,
    storm_counts: Array,
    tether_damage: Array,
    probability: Array,
    tether_diameter: Array,
    depth: Array,
    spar_draft: Array,
) -> Totals:
    """The springs are priced as pressure vessels, by the work that they do over their travel."""
    pull = design_pull(storm_tensions, storm_counts)
    (mass, anchor), travels = foundation.sized(pull), stops.travels(pull)
    work = stops.tether_pretension * (2 * stops.stroke + travels.sum())
    work += stops.stop_stiffness * travels @ travels / 2
    springs = p.inflation * p.vessel_price * 2 * _VESSEL * p.gas_volume_ratio * work
    wire = p.inflation * p.wire_price * BREAKING * tether_diameter**2 * (depth - spar_draft)
    return Totals(
        largest := storm_tensions.max(),
        stops.travels(largest)[0],
        mass,
        years(tether_damage, probability),
        wire,
        springs,
        wire + springs + p.inflation * (anchor + p.fittings_cost),
    )


class Tethered(NamedTuple):
    """The least of each margin."""

    tether_strength_margin: Array
    housing_margin: Array
    tether_fatigue_margin: Array


def tethered(
    storm_tether_margins: Array,
    tether_life: Array,
    required_life: Array,
    chain_fatigue_factor: Array,
) -> Tethered:
    """One leg has no spare, which the default factors allow for."""
    return Tethered(
        **column_minima("storm_tether_margins", storm_tether_margins),
        tether_fatigue_margin=jnp.log(tether_life / (chain_fatigue_factor * required_life)),
    )
