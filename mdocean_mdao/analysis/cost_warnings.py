"""What a user should know before trusting a result's costs."""

from collections.abc import Mapping

from ..case import Case
from .figures import quantity, rounded

_RM3_RATING, _RM3_MASS = 286e3, 680e3  # W, and kg of steel, from the RM3 report
_SIZE_RANGE = 5  # the factor on either within which RM3's cost curves are assumed to serve
_FIXED_COSTS = "economics.fixed_cost_single", "economics.fixed_cost_large"
_MOST_LOSS, _RM3_STEEL = 0.1, 2.4  # the second in t/kW: 680 t for 286 kW


def far_from_rm3(case: Case, results: Mapping[str, float]) -> list[str]:
    """A warning if RM3's fixed or operating costs are charged to a device of a very different size.

    Args:
        case: A case of one site.
        results: Its results, by name.
    """
    if case.economics.model != "rm3" or "fixed_cost" not in results:
        return []
    inherited_keys = [
        key for key in (*_FIXED_COSTS, "economics.opex_single") if not case.states(key)
    ]
    if case.economics.devices + case.economics.other_devices == 1:  # a farm's cost has no weight
        inherited_keys = [key for key in inherited_keys if key != "economics.fixed_cost_large"]
    rating, mass = case.design.max_power, results.get("structural_mass", _RM3_MASS)
    ratios = rating / _RM3_RATING, mass / _RM3_MASS
    if not inherited_keys or all(1 / _SIZE_RANGE <= ratio <= _SIZE_RANGE for ratio in ratios):
        return []
    return [
        f"RM3's cost curves are for 286 kW and 680 t of steel, but this device has "
        f"{quantity(rating, 'W')} and {quantity(mass, 'kg')}. It is charged "
        f"{rounded(results['fixed_cost'] / 1e6)} M$ of fixed costs, and RM3's upkeep, whatever its "
        f"size, so its LCOE may be far off. Give your own {' and '.join(inherited_keys)}."
    ]


def mooring_deduction(case: Case, results: Mapping[str, float]) -> list[str]:
    """A warning if sized moorings take a sum off a fixed cost that may not include it.

    Args:
        case: A case of one site.
        results: Its results, by name.
    """
    costs, key = case.economics, "economics.mooring_in_fixed_cost"
    is_deducted = costs.model == "rm3" and case.mooring.model == "sized" and "fixed_cost" in results
    if not (is_deducted and costs.mooring_in_fixed_cost):
        return []
    amount = f"{costs.mooring_in_fixed_cost:,.0f} $"
    stated_costs = [name for name in _FIXED_COSTS if case.states(name)]
    if stated_costs and not case.states(key):
        return [
            f"The case gives {' and '.join(stated_costs)}, but not {key}. RM3's {amount} of "
            "moorings are therefore taken off your fixed cost, since the moorings are priced "
            "separately. Set that key to 0 if your figure includes no moorings."
        ]
    if results["fixed_cost"] == 0:
        return [f"{key} ({amount}) takes up the whole fixed cost, so none is left. Lower it."]
    return []


def cheap_life(case: Case, results: Mapping[str, float]) -> list[str]:
    """A warning if the optimiser chooses the project's life, whose cost the model hardly counts."""
    is_chosen = "economics.life" in case.optimize.free or (
        case.life_follows_fatigue and "fatigue.life" in case.optimize.free
    )
    if not (is_chosen and "lcoe" in results):
        return []
    return [
        "The project's life is free, but a longer one costs at most some steel against fatigue. "
        "Corrosion, upkeep and the replacement of the PTO do not grow with it here, so the "
        "optimiser favours too long a life."
    ]


def farm_warnings(case: Case, results: Mapping[str, float]) -> list[str]:
    """Those of a farm that is too tight, far out or lightly rated, or that outlives its steel."""
    found, costs, r = [], case.economics, results
    if costs.discount_rate is not None and (costs.life or 0) > case.fatigue.life:
        found.append(
            f"economics.life is {costs.life:g} years, but the steel is designed for "
            f"{case.fatigue.life:g}. Raise fatigue.life."
        )
    if "cable_loss" not in r:
        return found
    width, offset = r.get("width", 0), r.get("mooring_offset", 0)
    needs = {  # the anchors of three legs span sqrt(3) radii
        "the hulls need": width,
        "the moorings need, to lie clear of their neighbours'": 3**0.5 * r.get("anchor_radius", 0),
        "a device with a broken leg needs, to drift clear of its neighbour": (
            r.get("broken_leg_drift", offset) + offset + width
        ),
    }
    found += [
        f"farm.spacing is {case.farm.spacing:g} m, under the {need:.0f} m that {words}. Raise it."
        for words, need in needs.items()
        if costs.devices > 1 and case.farm.spacing < need
    ]
    if r["cable_loss"] > _MOST_LOSS:
        found.append(
            f"The cables lose {r['cable_loss']:.0%} of the energy. A real farm would raise "
            "farm.export_voltage, which costs nothing here."
        )
    if (steel := r.get("structural_mass", 0) / case.design.max_power) > 2 * _RM3_STEEL:
        found.append(
            f"SAM's costs follow the rating alone, and this device has {steel:.1f} t of steel for "
            f"each kW, against RM3's {_RM3_STEEL:g}. Its installation and upkeep are probably "
            "priced too low; see farm.capital_factor and farm.operating_factor."
        )
    return found
