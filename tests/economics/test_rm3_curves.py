"""What RM3's cost curves include, and the devices for which they serve."""

import pytest
from helpers import FULL, case_with

from mdocean_mdao import evaluate
from mdocean_mdao.reporting import brief

KEY = "economics.mooring_in_fixed_cost"


def own_fixed_cost(dollars, **more):
    keys = {"economics.fixed_cost_single": dollars, "economics.fixed_cost_large": dollars}
    return evaluate(case_with(FULL, keys, more))


def test_a_stated_fixed_cost_is_charged_whole_once_the_case_says_that_it_holds_no_moorings():
    for dollars in (0.0, 450e3, 2e6):
        result = own_fixed_cost(dollars, **{KEY: 0.0})
        assert result.results["fixed_cost"] == pytest.approx(dollars) and not result.warnings


def test_without_that_key_the_deduction_is_named():
    result = own_fixed_cost(2e6)
    (warning,) = result.warnings
    assert result.results["fixed_cost"] == pytest.approx(2e6 - 472e3)
    assert KEY in warning and "472,000 $" in warning


def test_a_deduction_that_leaves_nothing_is_named():
    (warning,) = own_fixed_cost(450e3, **{KEY: 472e3}).warnings
    assert "takes up the whole fixed cost" in warning


def test_fixed_moorings_are_not_deducted():
    keys = {"economics.fixed_cost_single": 450e3, "economics.fixed_cost_large": 450e3}
    result = evaluate(case_with(keys))
    assert result.results["fixed_cost"] == pytest.approx(450e3) and not result.warnings


def test_a_device_far_from_rm3s_size_is_warned_of_until_it_has_its_own_costs():
    tiny = case_with({"economics.devices": 1}, max_power=500.0)
    result = evaluate(tiny)
    (warning,) = result.warnings
    assert "500 W" in warning and "13.9 M$" in warning and brief.cost_warnings(result) == [warning]
    own = {"economics.fixed_cost_single": 5e4, "economics.opex_single": 1e4}
    assert not evaluate(case_with({"economics.devices": 1}, own, max_power=500.0)).warnings
