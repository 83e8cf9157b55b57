import sys

import openmdao.api as om
import pytest
from helpers import case_with, only_free, reference_file

from mdocean_mdao import evaluate, load_result, multistart, optimize, pareto, plots, sensitivity
from mdocean_mdao.case import override


@pytest.fixture(scope="module")
def optimum():
    return optimize()


def test_main_job(mdocean, tmp_path, optimum):
    done = mdocean("optimize", "--json", "--out", "o")
    assert done.status == 0 and "Iteration" in done.err
    assert (
        done.json["converged"] and done.json["feasible"] and done.json["results"]["lcoe"] <= 0.473
    )
    assert mdocean("run", "o/optimum.toml", "--json").json["results"] == done.json["results"]
    assert load_result("o/result.json").results == optimum.results
    assert (
        len(om.CaseReader("o/history.sql").get_cases()) >= done.json["optimization"]["iterations"]
    )
    assert [path.name for path in tmp_path.iterdir()] == ["o"]


def test_restart_stays(optimum):
    again = optimize(optimum.case)
    assert again.converged and again.design == pytest.approx(optimum.design, rel=0.02)
    assert again.results["lcoe"] == pytest.approx(optimum.results["lcoe"], rel=1e-5)


def test_random_starts_reach_the_optimum(optimum):
    found = multistart(starts=11)
    near = [row for row in found.starts[1:] if row.get("lcoe", 9) < 1.005 * optimum.results["lcoe"]]
    assert len(near) >= 8
    assert sum(row["starts"] for row in found.optima) == sum(
        row["status"] == "ok" for row in found.starts
    )
    assert len(plots.multistart(found).axes[0].lines) == len(found.optima)


def test_fixed_variables_and_bounds():
    result = optimize(
        case_with(only_free("max_power", "max_force"), {"optimize.bounds.max_power": [1e5, 2e5]})
    )
    assert result.converged and result.design["float_diameter"] == 20
    assert result.design["max_power"] == pytest.approx(2e5)
    assert "outside its bounds" in result.warnings[0]


def test_unmet_constraints_are_named(mdocean, tmp_path):
    done = mdocean("optimize", "--set", "site.depth=37", "--set", "hydro.modes=56", "--json")
    assert done.status == 1 and not done.json["converged"]
    assert "meets sea_bed_margin." in done.json["optimization"]["message"]


def test_running_out_of_iterations_is_not_convergence():
    result = optimize(case_with({"optimize.max_iterations": 3}))
    assert not result.converged and "max_iterations" in result.optimization["message"]


def test_missing_pyoptsparse_says_how_to_install(mdocean, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyoptsparse", None)
    done = mdocean("optimize", "--set", "optimize.optimizer=ipopt")
    assert done.status == 2 and "conda install" in done.err


@pytest.mark.parametrize("optimizer", ["pyoptsparse-slsqp", "ipopt"])
def test_pyoptsparse(optimum, optimizer):
    pytest.importorskip("pyoptsparse")
    result = optimize(case_with({"optimize.optimizer": optimizer}))
    assert result.converged and result.results["lcoe"] == pytest.approx(
        optimum.results["lcoe"], rel=1e-3
    )


@pytest.mark.parametrize("name, depth", [("PacWave-South_Oregon", 68), ("WETS_Hawaii", 48)])
def test_other_sites(name, depth):
    case = case_with(
        {"site.resource": reference_file(f"sites/{name}_Wave-Resource.csv"), "site.depth": depth}
    )
    result = optimize(case)
    assert result.converged and result.feasible
    assert result.results["lcoe"] < evaluate(case).results["lcoe"]


def test_pareto_front(optimum):
    front = pareto(optimum.case)
    assert len(front) == 20 and (front["status"] == "ok").all() and front["feasible"].all()
    assert (front[["average_power", "design_cost"]].diff().iloc[1:] > 0).all(axis=None)
    assert front["least_lcoe"][front["lcoe"].idxmin()]
    assert front["lcoe"].min() == pytest.approx(optimum.results["lcoe"], rel=1e-5)
    assert len(plots.pareto(front).axes[0].lines[0].get_xdata()) == 20


def test_sensitivities_match_optimising_again(optimum):
    found = sensitivity(optimum.case)
    elasticity = {row["key"]: row["elasticity"] for row in found.parameters}
    for key in (
        "economics.steel_price_large",
        "structure.max_slenderness",
        "drag.plate_coefficient",
    ):
        up, down = (
            optimize(override(optimum.case, {key: optimum.case[key] * f})).results["lcoe"]
            for f in (1.02, 0.98)
        )
        assert elasticity[key] == pytest.approx(
            (up - down) / (0.04 * optimum.results["lcoe"]), rel=0.05
        ), key
    costs = sum(row["cost"] for row in found.constraints if "slenderness" in row["constraint"])
    assert costs == pytest.approx(-elasticity["structure.max_slenderness"], rel=1e-6)
    assert len(plots.tornado(found).axes[0].patches) == 40
