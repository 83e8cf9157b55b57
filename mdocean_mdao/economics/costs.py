"""The device's costs and the cost of energy, after RM3's cost breakdown as MDOcean fits it."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from ..case.schema.costs import LONGEST_LIFE, SHORTEST_LIFE
from ..core.extremes import clip, maximum, minimum

HOURS_PER_YEAR = 8766
# In 2012 US dollars: its hardware within the fixed cost, for one device and from ten up.
RM3_MOORING = 525e3, 472e3


class Fleet(NamedTuple):
    """The devices with which prices fall, and the dollars in which costs are given."""

    devices: Array
    other_devices: Array
    inflation: Array
    rm3_inflation: Array
    year: Array

    def price(self, single: Array, large: Array, exponent: Array) -> Array:
        """Between its value for one device and that in a large farm."""
        falling = (single - large) * (self.devices + self.other_devices) ** -exponent
        return self.inflation * (large + falling)

    def mooring_discount(self) -> Array:
        """RM3's, on the price of one device's moorings."""
        single, large = RM3_MOORING
        return 1 + (large / single - 1) * minimum(jnp.log10(self.devices + self.other_devices), 1)


class Prices(NamedTuple):
    """Each price for a single device and in a large farm, and how fast it falls between them."""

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


class Machinery(NamedTuple):
    """What a rated PTO adds to the price. Each is None for an ideal one."""

    peak_power: Array
    peak_price_single: Array
    peak_price_large: Array
    storm_force: Array
    brake_load: Array
    load_factor: Array


class Device(NamedTuple):
    """What is bought, and what it gives. `mooring_price` is None for RM3's moorings."""

    fleet: Fleet
    prices: Prices
    machinery: Machinery
    structural_mass: Array
    max_power: Array
    max_force: Array
    mooring_price: Array | None
    average_power: Array
    array_efficiency: Array

    def structure_cost(self) -> Array:
        """The steel's."""
        p = self.prices
        price = self.fleet.price(p.steel_price_single, p.steel_price_large, p.steel_price_exponent)
        return self.structural_mass * price

    def pto_cost(self) -> Array:
        """Assumption: the brake's force beyond the generator's is priced as that is."""
        p, m, force = self.prices, self.machinery, self.max_force
        single = p.pto_cost_single + p.power_price_single * self.max_power
        large = p.pto_cost_large + p.power_price_large * self.max_power
        if m.peak_power is not None:
            peak = maximum(m.peak_power - self.max_power, 0)
            single, large = single + m.peak_price_single * peak, large + m.peak_price_large * peak
            force = maximum(m.load_factor * maximum(m.storm_force, m.brake_load), force)
        single, large = single + p.force_price_single * force, large + p.force_price_large * force
        return self.fleet.price(single, large, p.pto_exponent)

    def rm3_mooring_cost(self) -> Array:
        """That of RM3's own moorings."""
        return self.fleet.rm3_inflation * RM3_MOORING[0] * self.fleet.mooring_discount()

    def mooring_cost(self) -> Array:
        """That of the device's moorings."""
        if self.mooring_price is None:
            return self.rm3_mooring_cost()
        return self.mooring_price * self.fleet.mooring_discount()


class Finance(NamedTuple):
    """A fixed charge rate in 1/yr; or else a discount rate in 1/yr and a life in years.

    `required_life`, the fatigue life, is None unless the project's life follows it.
    `untouched_life` is the value that `project_life` then has until a user sets it.
    """

    fixed_charge_rate: Array
    discount_rate: Array | None
    project_life: Array
    required_life: Array | None
    untouched_life: Array

    def life(self) -> Array:
        """The years over which the capital is recovered."""
        if self.required_life is None:
            return self.project_life
        # The offset is zero where it is used, and carries the derivative by `project_life`.
        offset = self.project_life - self.untouched_life
        following = clip(self.required_life, SHORTEST_LIFE, LONGEST_LIFE) + offset
        return jnp.where(offset == 0, following, self.project_life)

    def charge_rate(self) -> Array:
        """The capital recovery factor r / (1 - (1 + r)^-n), with no tax (Short et al. 1995)."""
        rate = self.discount_rate
        if rate is None:
            return self.fixed_charge_rate
        life = self.life()
        nonzero_rate = maximum(rate, 1e-9)
        exact = -nonzero_rate / jnp.expm1(-life * jnp.log1p(nonzero_rate))
        series_about_zero = 1 / life + rate * (life + 1) / (2 * life)
        return jnp.where(rate > 1e-8, exact, series_about_zero)


class Costs(NamedTuple):
    """The first five are for one device; the rest are for the farm."""

    structure_cost: Array
    pto_cost: Array
    mooring_cost: Array
    fixed_cost: Array
    design_cost: Array
    capex: Array
    opex: Array
    annual_energy: Array
    annual_energy_per_device: Array
    capacity_factor: Array
    lcoe: Array
    lcoe_structure: Array
    lcoe_pto: Array
    lcoe_mooring: Array
    lcoe_other: Array
    lcoe_operation: Array
    dollar_year: Array


def levelised(
    device: Device, finance: Finance, mooring: Array, other: Array, opex: Array, power: Array
) -> Costs:
    """The cost of energy, from a device's moorings, other capital, upkeep and power on shore."""
    structure, pto, devices = device.structure_cost(), device.pto_cost(), device.fleet.devices
    fixed, design = other + mooring, structure + pto
    if device.mooring_price is not None:
        fixed, design = other, design + mooring
    energy, rate = power * HOURS_PER_YEAR / 1000, finance.charge_rate()
    parts = [rate * cost / energy for cost in (structure, pto, mooring, other)] + [opex / energy]
    farm = devices * (design + fixed), devices * opex, devices * energy
    lcoe = (rate * (design + fixed) + opex) / energy
    costs = structure, pto, mooring, fixed, design
    return Costs._make(
        [*costs, *farm, energy, power / device.max_power, lcoe, *parts, device.fleet.year]
    )


class Curves(NamedTuple):
    """RM3's fixed and operating costs for each device."""

    fixed_cost_single: Array
    fixed_cost_large: Array
    fixed_cost_exponent: Array
    opex_single: Array
    opex_large: Array
    opex_exponent: Array
    mooring_in_fixed_cost: Array


def rm3_economics(device: Device, finance: Finance, c: Curves) -> Costs:
    """The costs by RM3's curves, whose fixed cost includes moorings.

    Moorings that are sized take the place of the included ones. The included moorings are stated
    for a large farm, and cost more in a small one by the same ratio as RM3's do.
    """
    fleet = device.fleet
    fixed = fleet.price(c.fixed_cost_single, c.fixed_cost_large, c.fixed_cost_exponent)
    opex = fleet.price(c.opex_single, c.opex_large, c.opex_exponent)
    rm3_single, rm3_large = RM3_MOORING
    included_single = fleet.inflation * c.mooring_in_fixed_cost / rm3_large * rm3_single
    included = minimum(included_single * fleet.mooring_discount(), fixed)
    mooring = included if device.mooring_price is None else device.mooring_cost()
    power = device.average_power * device.array_efficiency
    return levelised(device, finance, mooring, fixed - included, opex, power)
