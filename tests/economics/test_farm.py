"""SAM's costs, the cables, and the dollars' years."""

import numpy as np
import pytest
from helpers import FULL, assert_totals, case_with, peer

from mdocean_mdao import InputError, evaluate, gradients, optimize, sea_states
from mdocean_mdao.core.variables import VARIABLES
from mdocean_mdao.economics.variables import FARM_COSTS

SAM = {"economics.model": "sam"}
THEIRS = (
    "array_cable_system_cost_modeled export_cable_system_cost_modeled "
    "onshore_substation_cost_modeled offshore_substation_cost_modeled "
    "other_elec_infra_cost_modeled development_cost_modeled eng_and_mgmt_cost_modeled "
    "assembly_and_install_cost_modeled plant_commissioning_cost_modeled "
    "site_access_port_staging_cost_modeled financial operations_cost maintenance_cost"
)


@pytest.mark.slow
@pytest.mark.parametrize(
    "devices, rows, power, shore", [(1, 1, 286e3, 2e3), (24, 3, 120e3, 12e3), (300, 12, 9e5, 60e3)]
)
def test_each_line_is_pysams(devices, rows, power, shore):
    farm = {"farm.rows": rows, "farm.spacing": 700.0, "farm.distance_to_shore": shore}
    keys = {"economics.devices": devices, "economics.dollar_year": 2023}
    r = evaluate(case_with(SAM, farm, keys, max_power=power)).results
    model, in_row = peer("PySAM.MhkCosts").new(), devices // rows
    names = [name for name in dir(model.MHKCosts) if name.endswith(("_method", "_input"))]
    model.MHKCosts.assign({name: 2 * name.endswith("_method") for name in names})
    own = {
        "structural_assembly": "structure",
        "power_takeoff_system": "pto",
        "mooring_found_substruc": "mooring",
    }
    for theirs, ours in own.items():  # given in dollars
        model.value(f"{theirs}_cost_method", 1)
        model.value(f"{theirs}_cost_input", devices * r[f"{ours}_cost"])
    model.MHKCosts.assign(
        {
            "marine_energy_tech": 0,
            "library_or_input_wec": 1,
            "lib_wave_device": "RM3",
            "device_rated_power": power / 1e3,
            "system_capacity": devices * power / 1e3,
            "devices_per_row": in_row,
            "inter_array_cable_length": 1.1 * 700 * ((in_row - 1) * rows + rows - 1),
            "riser_cable_length": 1.1 * 1.5 * 85 * devices,
            "export_cable_length": 1.1 * (shore + 85),
        }
    )
    model.execute()
    out = model.Outputs.export()
    out["financial"] = sum(
        out[name]
        for name in ("project_contingency", "insurance_during_construction", "reserve_accounts")
    )
    expected = [out[name] for name in THEIRS.split()]
    assert [r[name] for name in FARM_COSTS] == pytest.approx(expected, rel=1e-4)
    hardware = devices * sum(r[f"{name}_cost"] for name in own.values())
    assert [r["capex"], r["opex"]] == pytest.approx(
        [hardware + sum(expected[:-2]), sum(expected[-2:])], rel=1e-4
    )


def test_cable_loss_is_ohms_law_over_the_sea_states():
    case = case_with(SAM, {"economics.devices": 1, "farm.distance_to_shore": 30e3})
    seas, r = sea_states(case), evaluate(case).results
    lost = 0
    for length, voltage in ((r["riser_cable_length"], 33e3), (r["export_cable_length"], 66e3)):
        current = np.append(seas["power"], 286e3) / (3**0.5 * voltage * 0.95)
        resistance = 2.2e-8 * length / (current[-1] / 2e6)
        lost += seas["probability"] @ (3 * current[:-1] ** 2 * resistance)
    assert r["cable_loss"] == pytest.approx(lost / r["average_power"], rel=0.03)
    delivered = 0.95 * 8.766 * r["average_power"] * (1 - r["cable_loss"])
    assert r["annual_energy"] == pytest.approx(delivered)


@pytest.mark.slow
def test_derivatives_and_the_optimum():
    case = case_with(SAM, {"economics.discount_rate": 0.07}, float_diameter=23, max_power=2.2e5)
    keys = "float_diameter", "max_power", "distance_to_shore", "device_spacing", "discount_rate"
    assert_totals(case, keys, ["lcoe", "capex", "opex", "cable_loss"])
    best, usual = optimize(case_with(SAM)), optimize()
    assert best.converged and best.design["max_power"] < usual.design["max_power"]


def test_a_tight_or_distant_farm_warns():
    def warnings(keys):
        return " ".join(evaluate(case_with(FULL, SAM, keys)).warnings)

    assert not warnings({})
    assert "moorings need" in (tight := warnings({"farm.spacing": 800.0})) and "broken" not in tight
    assert "broken leg" in warnings({"farm.spacing": 300.0})
    assert "The cables lose" in warnings({"farm.distance_to_shore": 3e5})
    assert "does not use farm.spacing" in evaluate(case_with({"farm.spacing": 300.0})).warnings[0]


@pytest.mark.parametrize("rate", [0.0, 0.08])
def test_a_discount_rate_gives_the_discounted_cost_over_the_discounted_energy(rate):
    case = case_with({"economics.discount_rate": rate, "economics.life": 25.0})
    result, worth = evaluate(case), sum((1 + rate) ** -year for year in range(1, 26))
    r = result.results
    assert r["lcoe"] == pytest.approx(
        (r["capex"] + worth * r["opex"]) / (worth * r["annual_energy"])
    )
    assert "Raise fatigue.life" in result.warnings[0]
    assert gradients(case, ["lcoe"], ["discount_rate"])["lcoe"]["discount_rate"] > 0


@pytest.mark.parametrize("model", [{}, SAM])
def test_every_sum_of_money_follows_the_dollar_year(model):
    old = evaluate(case_with(FULL, model)).results
    late = {"economics.dollar_year": 2028, "economics.inflation_factor": 1.1}
    for keys in (late, late | {"economics.price_year": 2020}):
        new = evaluate(case_with(FULL, model, keys)).results
        for name in old.keys() - {"dollar_year"}:
            factor = 1.1 * 321.943 / 229.594 if "USD" in (VARIABLES[name].units or "") else 1
            assert new[name] == pytest.approx(factor * old[name]), name


def test_a_quote_stays_in_its_own_year():
    keys = {f"economics.steel_price_{size}": 4.0 for size in ("single", "large")}
    r = evaluate(
        case_with(keys, {"economics.price_year": 2025, "economics.dollar_year": 2025})
    ).results
    assert r["structure_cost"] == pytest.approx(4 * r["structural_mass"])


@pytest.mark.parametrize(
    "keys, words",
    [
        ({"economics.dollar_year": 2027}, "Give economics.inflation_factor"),
        ({"economics.inflation_factor": 1.1}, "acts only for"),
        ({"economics.discount_rate": 0.1, "economics.fixed_charge_rate": 0.1}, "Remove one"),
        ({"economics.discount_rate": 8}, "less than or equal to 1"),
        (SAM | {"farm.rows": 101}, "more than the 100 devices"),
    ],
)
def test_bad_keys(keys, words):
    with pytest.raises(InputError, match=words):
        case_with(keys)


def test_each_site_has_its_own_farm():
    far = {"devices": 20, "farm": {"distance_to_shore": 40e3}}
    result = evaluate(case_with(SAM, {"sites.near.devices": 30, "sites.far": far}))
    near, far = (site.results for site in result.sites.values())
    assert far["export_cable_cost"] > 5 * near["export_cable_cost"]
    assert (
        result.results["export_cable_cost"] == near["export_cable_cost"] + far["export_cable_cost"]
    )
