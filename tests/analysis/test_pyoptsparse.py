import signal
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import pytest
from helpers import FULL, case_with, only_free

from mdocean_mdao import optimize
from mdocean_mdao.analysis.search import Search
from mdocean_mdao.case import override

pytest.importorskip("pyoptsparse", reason="pyOptSparse is on conda-forge, not PyPI")
pytestmark = pytest.mark.parametrize("optimizer", ["pyoptsparse-slsqp", "ipopt"])


def test_calibrated_optimum(optimizer):
    result = optimize(case_with({"optimize.optimizer": optimizer}))
    assert result.converged and result.results["lcoe"] == pytest.approx(0.46681, rel=1e-3)


@cache
def full_optimum():
    return optimize(case_with(FULL))


def test_full_optimum(optimizer):
    """With part of the design free, since IPOPT takes minutes for all of it."""
    best, starts = full_optimum(), {"max_power": 3e5, "girder_height": 3.0, "ring_height": 0.15}
    keys = {f"design.{name}": value for name, value in starts.items()}
    keys |= {"optimize.fixed": list(best.design.keys() - starts), "optimize.optimizer": optimizer}
    result = optimize(override(best.case, keys))
    assert result.converged and result.results["lcoe"] == pytest.approx(
        best.results["lcoe"], rel=1e-3
    )


def test_impossible_power_is_a_clean_message(optimizer, mdocean):
    keys = "optimize.min_power=5e6", f"optimize.optimizer={optimizer}", "optimize.max_iterations=60"
    done = mdocean("optimize", *(f"--set={key}" for key in keys))
    assert done.status == 1 and "power" in done.err.splitlines()[-1] and "Traceback" not in done.err


@pytest.mark.parametrize("starts", [1, 2])
def test_ctrl_c_stops_at_once(optimizer, mdocean, monkeypatch, starts):
    calls, slopes = [], Search.slopes

    def interrupted(search, x):
        calls.append(x)
        if len(calls) == 3:
            signal.raise_signal(signal.SIGINT)
        return slopes(search, x)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    monkeypatch.setattr(Search, "slopes", interrupted)
    done = mdocean("optimize", f"--set=optimize.optimizer={optimizer}", "--starts", starts)
    assert (done.status, len(calls)) == (130, 3) and "Traceback" not in done.err


def test_in_a_thread(optimizer):
    case = case_with(only_free("max_power", "max_force"), {"optimize.optimizer": optimizer})
    with ThreadPoolExecutor() as pool:
        assert pool.submit(optimize, case).result().converged
