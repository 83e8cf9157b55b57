"""Keys of the costs."""

from .fields import Section, Whole, number


class Economics(Section):
    """Costs in 2012 US dollars. Each is C_large + (C_single - C_large) devices^-exponent."""

    devices: Whole = number(100, None, "Devices in the farm", ge=1)
    fixed_charge_rate: float = number(0.113, "1/yr", "Share of the capital charged each year", ge=0)
    array_efficiency: float = number(
        0.95 * 0.98, None, "Availability times transmission efficiency", le=1
    )
    fixed_cost_single: float = number(
        13.92e6, "USD", "Capital cost that no design changes, for one device", ge=0
    )
    fixed_cost_large: float = number(
        1.24e6, "USD", "The same, for each device of a large farm", ge=0
    )
    fixed_cost_exponent: float = number(0.741, None, "Exponent of the fixed cost", ge=0)
    steel_price_single: float = number(4.294, "USD/kg", "Price of structure, for one device")
    steel_price_large: float = number(2.387, "USD/kg", "Price of structure in a large farm")
    steel_price_exponent: float = number(0.481, None, "Exponent of the price of structure", ge=0)
    pto_cost_single: float = number(
        93.64e3, "USD", "PTO cost that no rating changes, for one device", ge=0
    )
    pto_cost_large: float = number(
        92.59e3, "USD", "The same, for each device of a large farm", ge=0
    )
    power_price_single: float = number(
        1.355, "USD/W", "Price of power rating, for one device", ge=0
    )
    power_price_large: float = number(
        0.4454, "USD/W", "Price of power rating in a large farm", ge=0
    )
    force_price_single: float = number(
        0.0204, "USD/N", "Price of force rating, for one device", ge=0
    )
    force_price_large: float = number(
        0.0086, "USD/N", "Price of force rating in a large farm", ge=0
    )
    pto_exponent: float = number(0.206, None, "Exponent of the three PTO terms", ge=0)
    opex_single: float = number(1.193e6, "USD/yr", "Operating cost, for one device", ge=0)
    opex_large: float = number(0.0, "USD/yr", "The same, for each device of a large farm", ge=0)
    opex_exponent: float = number(0.557, None, "Exponent of the operating cost", ge=0)
