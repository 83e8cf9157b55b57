"""Costs in 2012 US dollars, after the RM3 cost breakdown as MDOcean fits it."""

from typing import NamedTuple

from jax import Array

HOURS_PER_YEAR = 8766


class Prices(NamedTuple):
    """Each price for a single device and in a large farm, and how fast it falls between them."""

    fixed_cost_single: Array
    fixed_cost_large: Array
    fixed_cost_exponent: Array
    steel_price_single: Array
    steel_price_large: Array
    steel_price_exponent: Array
    pto_cost_single: Array
    pto_cost_large: Array
    power_price_single: Array
    power_price_large: Array
    force_price_single: Array
    force_price_large: Array
    pto_exponent: Array
    opex_single: Array
    opex_large: Array
    opex_exponent: Array


class Costs(NamedTuple):
    """The first four are for one device; the rest are for the farm."""

    structure_cost: Array
    pto_cost: Array
    fixed_cost: Array
    design_cost: Array
    capex: Array
    opex: Array
    annual_energy: Array
    lcoe: Array


def economics(
    prices: Prices,
    devices: Array,
    fixed_charge_rate: Array,
    array_efficiency: Array,
    structural_mass: Array,
    max_power: Array,
    max_force: Array,
    average_power: Array,
) -> Costs:
    """Levelised cost of energy and its parts."""
    p = prices

    def price(single: Array, large: Array, exponent: Array) -> Array:
        return large + (single - large) * devices**-exponent

    structure = structural_mass * price(
        p.steel_price_single, p.steel_price_large, p.steel_price_exponent
    )
    pto = price(
        p.pto_cost_single + p.power_price_single * max_power + p.force_price_single * max_force,
        p.pto_cost_large + p.power_price_large * max_power + p.force_price_large * max_force,
        p.pto_exponent,
    )
    fixed = price(p.fixed_cost_single, p.fixed_cost_large, p.fixed_cost_exponent)
    capex = devices * (structure + pto + fixed)
    opex = devices * price(p.opex_single, p.opex_large, p.opex_exponent)
    energy = devices * average_power * array_efficiency * HOURS_PER_YEAR / 1000
    lcoe = (fixed_charge_rate * capex + opex) / energy
    return Costs(structure, pto, fixed, structure + pto, capex, opex, energy, lcoe)
