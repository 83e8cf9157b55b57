"""Keys of the costs."""

from typing import Literal

from .fields import Section, Whole, number, setting

# Annual averages of the US Bureau of Labor Statistics' CPI-U, series CUUR0000SA0.
_FROM_2010 = (
    218.056,
    224.939,
    229.594,
    232.957,
    236.736,
    237.017,
    240.007,
    245.120,
    251.107,
    255.657,
)
_FROM_2020 = 258.811, 270.970, 292.655, 304.702, 313.689, 321.943
CONSUMER_PRICES = dict(enumerate(_FROM_2010 + _FROM_2020, 2010))
LAST_YEAR, RM3_YEAR, SAM_YEAR = max(CONSUMER_PRICES), 2012, 2023
SHORTEST_LIFE, LONGEST_LIFE = 1, 200  # of a project, in years


class Economics(Section):
    """Prices in US dollars. Each is C_large + (C_single - C_large) devices^-exponent."""

    devices: Whole = number(100, None, "Devices in the farm", ge=1)
    fixed_charge_rate: float = number(0.113, "1/yr", "Share of the capital charged each year", ge=0)
    array_efficiency: float = number(
        0.95 * 0.98,
        None,
        "Availability times transmission efficiency; with SAM's cables, 0.95 for availability",
        le=1,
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
    dollar_year: Whole = setting(
        2012,
        "Year of the results' dollars; the prices are restated by the US CPI-U",
        ge=min(CONSUMER_PRICES),
        le=2100,
    )
    peak_price_single: float = number(
        0.39, "USD/W", "Price of peak_power beyond max_power, for one device", ge=0
    )
    peak_price_large: float = number(0.138, "USD/W", "The same in a large farm", ge=0)
    other_devices: Whole = number(
        0, None, "Devices of the same fleet at other sites, with which prices also fall", ge=0
    )

    model: Literal["rm3", "sam"] = setting(
        "rm3", "The fixed and operating costs: RM3's curves above, or SAM's for the [farm]"
    )
    price_year: Whole = setting(
        RM3_YEAR,
        "Year of the dollars of the prices that you give; the defaults are restated to it",
        ge=min(CONSUMER_PRICES),
        le=2100,
    )
    inflation_factor: float | None = setting(
        None,
        f"For a year after {LAST_YEAR}: prices in the later of those two years over {LAST_YEAR}'s",
        ge=0.1,
        le=100,
    )
    discount_rate: float | None = number(
        None,
        "1/yr",
        "Real discount rate, which with life takes the place of fixed_charge_rate",
        ge=0,
        le=1,
    )
    life: float | None = number(
        None,
        "yr",
        "The project's life; fatigue.life if absent",
        "project_life",
        ge=SHORTEST_LIFE,
        le=LONGEST_LIFE,
    )
    mooring_in_fixed_cost: float = number(
        472e3,
        "USD",
        "Moorings within fixed_cost_large, which sized moorings replace; 0 if it holds none",
        ge=0,
    )

    def price_index(self, year: int) -> float:
        """The CPI-U, which past its end is assumed to grow steadily to `inflation_factor`."""
        if year <= LAST_YEAR:
            return CONSUMER_PRICES[year]
        share = (year - LAST_YEAR) / (max(self.dollar_year, self.price_year) - LAST_YEAR)
        return CONSUMER_PRICES[LAST_YEAR] * (self.inflation_factor or 1) ** share

    def inflation_since(self, year: int) -> float:
        """What a dollar of a year is in those of `dollar_year`."""
        return self.price_index(self.dollar_year) / self.price_index(year)

    @property
    def inflation(self) -> float:
        """What a dollar of the prices is in those of `dollar_year`."""
        return self.inflation_since(self.price_year)


class Farm(Section):
    """The farm's layout and cables. The keys act with economics.model = "sam"."""

    distance_to_shore: float = number(
        5000.0, "m", "From the farm to its substation on shore", ge=0, le=1e6
    )
    spacing: float = number(1000.0, "m", "Between devices, and between rows", "device_spacing")
    rows: Whole | None = number(None, None, "Rows of devices; the farm is square if absent", ge=1)
    cable_overbuild: float = number(
        0.1, None, "Cable that is bought beyond the route's length", ge=0
    )
    array_voltage: float = number(
        33e3, "V", "Of the risers and the array's cables; assumed", ge=400
    )
    export_voltage: float = number(66e3, "V", "Of the export cable; assumed", ge=400)
    financial_share: float = number(
        0.12, None, "SAM's contingency (8%), reserves (3%) and insurance (1%), on all capital", ge=0
    )
    capital_factor: float = number(1.0, None, "Factor on SAM's capital costs", ge=0)
    operating_factor: float = number(1.0, None, "Factor on its operating costs", ge=0)
