"""The rated PTO, and parking."""

import numpy as np
import pytest
from helpers import FULL, REGULAR_STORMS, ROOT, assert_totals, case_with, reference_file

from mdocean_mdao import InputError, evaluate, load_result, optimize, sea_states, simulate
from mdocean_mdao.analysis.evaluation import solved
from mdocean_mdao.case import override
from mdocean_mdao.checks.timedomain.records import Simulator
from mdocean_mdao.dynamics.spectral.performance import Port
from mdocean_mdao.power_take_off.drive import Losses, port_means

# From a separate implementation in time, for the optimum of format 1: kW by the peak rating in MW.
SEPARATE = {0.446: 105, 0.8: 127, 1.2: 137, 1.6: 140, 2.2: 139}


def rated(**keys):
    old = load_result(ROOT / "tests/data/release_2/optimum.json").case
    return override(old, {"pto.model": "rated"} | keys)


@pytest.mark.slow
@pytest.mark.parametrize("peak, expected", SEPARATE.items())
def test_power_is_a_separate_implementations(peak, expected):
    table = simulate(rated(**{"design.peak_power": 1e6 * peak}))
    model, in_time = (
        table["probability"] @ table[name] / 1e3 for name in ("power", "simulated_power")
    )
    assert model == pytest.approx(expected, rel=0.07) and in_time == pytest.approx(
        expected, rel=0.03
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        {"design.max_force": 1.5e6, "pto.coulomb_friction": 4e4, "control.type": "damping"},
        {
            "design.float_diameter": 26.0,
            "design.float_draft": 5.0,
            "design.spar_height": 47.0,
            "design.max_force": 3e6,
            "pto.no_load_loss": 0.01007,
            "pto.proportional_loss": 0.02,
            "pto.square_loss": 0.06899,
        },
    ],
    ids=["seals and a small damper", "a wide float and a direct drive"],
)
def test_time_integration_gives_the_power_and_no_longer_a_stroke(keys):
    table = simulate(case_with(FULL, keys))
    model, in_time = (table["probability"] @ table[name] for name in ("power", "simulated_power"))
    assert model == pytest.approx(in_time, rel=0.05)
    assert (table["relative_heave"] >= 0.9 * table["simulated_relative_heave"]).all()


@pytest.mark.parametrize("seed", range(5))
def test_the_closed_forms_are_a_brute_force_mean(seed):
    from scipy.special import erf

    command, speed, elasticity, phase, cap = np.random.default_rng(seed).uniform(
        [0.3, 0.3, 0.1, 0, 0.2], [2, 1, 0.8, 1.4, 2]
    )
    size, theta = np.meshgrid((np.arange(1400) + 0.5) / 200, (np.arange(720) + 0.5) * np.pi / 720)
    slower = 1 / (1 + elasticity * (1 / erf(1 / (2**0.5 * command)) - 1))
    asked = slower * command * np.cos(theta - phase)
    unclipped = np.minimum(size, 1 / abs(asked))
    p = (
        asked
        * unclipped
        * speed
        * np.cos(theta)
        * (slower * unclipped + (size - unclipped) / (1 - elasticity))
    )
    q, weights = np.minimum(abs(p), cap), size * np.exp(-(size**2) / 2) / (200 * 720)
    expected = [(weights * each).sum() for each in (p, np.maximum(p - cap, 0), q, q**2)]
    found = port_means(Port(0, 0, command, speed, elasticity, phase), 1.0, cap)
    np.testing.assert_allclose(found, expected, 3e-3, 1e-5)


@pytest.mark.slow
def test_with_no_losses_and_no_clipping_it_is_the_ideal_one():
    keys = {"design.max_force": 1e9, "pto.efficiency": 0.9}
    none = dict.fromkeys(("pto.bearing_friction", "pto.no_load_loss", "pto.proportional_loss"), 0.0)
    ideal = evaluate(case_with(FULL, keys, {"pto.model": "ideal"})).results
    lossless = evaluate(case_with(FULL, keys, none, peak_power=1e10)).results
    for name in ("average_power", "parked_energy"):
        assert lossless[name] == pytest.approx(ideal[name], rel=1e-6)


@pytest.mark.parametrize(
    "keys", [FULL, FULL | {"pto.model": "ideal"}, {}], ids=["rated", "ideal", "calibrated"]
)
def test_the_losses_account_for_all_the_power(keys):
    table, r = sea_states(case_with(keys)), evaluate(case_with(keys)).results
    left = table["electrical_power"] - sum(table[name] for name in Losses._fields)
    np.testing.assert_allclose(left, table["power"], atol=1e-6)
    assert min(table[name].min() for name in Losses._fields) >= 0
    energy = 8.766 * 0.95 * 0.98 * table["probability"] @ table["power"]
    assert r["annual_energy_per_device"] == pytest.approx(energy)
    assert r["capacity_factor"] == pytest.approx(energy / (286 * 8766))


def test_a_drive_that_is_switched_off_takes_only_what_reaches_it():
    table = sea_states(case_with(FULL, peak_power=3e6))
    is_off = (table["power"] == 0) & (table["running"] == 1)
    before_drive = sum(table[f"{stage}_loss"] for stage in ("friction", "clipping", "dump"))
    reaching_drive = (table["electrical_power"] - before_drive)[is_off]
    assert is_off.sum() >= 6 and table["drive_loss"][is_off] == pytest.approx(reaching_drive)
    assert min(table[name].min() for name in Losses._fields) >= 0


def test_the_peak_rating_and_the_brake_are_priced():
    keys = FULL | {"economics.devices": 1}
    ideal, found = (
        evaluate(case_with(keys, more)).results for more in ({"pto.model": "ideal"}, {})
    )
    extra = 0.39 * 2 * 286e3 + 0.0204 * (1.35 * found["storm_force"] - 7e6)
    assert found["pto_cost"] - ideal["pto_cost"] == pytest.approx(extra)
    assert "peak_power_margin" in evaluate(case_with(FULL, peak_power=2e5)).violated


@pytest.mark.slow
def test_the_cut_out_splits_a_bin_and_frees_the_stroke():
    usual, never, low = (
        case_with(FULL, {"control.cut_out_hs": hs}, stroke=2.5) for hs in (None, 30.0, 3.1)
    )
    table, whole = sea_states(low), sea_states(never)
    assert 1 - (t := sea_states(usual))["probability"] @ t["running"] == pytest.approx(0.002)
    assert table["running"] == pytest.approx(
        np.select([table["hs"] < 3, table["hs"] < 3.5], [1, 0.2])
    )
    assert table["power"] == pytest.approx(table["running"] * whole["power"])
    assert (table["binding"] == "parked").sum() == (table["relative_heave"] == 0).sum() > 0
    parked, running = evaluate(low), evaluate(never)
    lost = 8.766 * (running.results["average_power"] - parked.results["average_power"])
    assert parked.results["parked_energy"] == pytest.approx(lost)
    assert running.constraints["motion_margin"] < 0 < parked.constraints["motion_margin"]


@pytest.mark.slow
def test_a_parked_device_has_the_load_of_a_controller_that_is_stiff_enough_to_lock_it():
    """The dynamics and the storms linearise the drag in different ways, so it is left out."""
    keys = {f"drag.{name}_coefficient": 0.0 for name in ("float", "plate")}
    keys |= {"control.type": "fixed", "control.stiffness": 1e12, "pto.model": "ideal"}
    locked = solved(case_with(FULL, keys, max_force=1e10))
    np.testing.assert_allclose(locked["brake_deviation"], locked["load_deviation"][:, 0], 0.01)
    stiff, parked, soft = (
        evaluate(case_with(FULL, keys, {"control.cut_out_hs": hs}, max_force=force)).results[
            "tube_life"
        ]
        for hs, force in ((30.0, 1e10), (0.3, 1e6), (30.0, 1e6))
    )
    assert stiff <= parked < 1.5 * stiff < soft / 5  # running, the bodies' own loads count too


@pytest.mark.slow
def test_friction_sticks_and_the_end_stops_hold():
    state, gains = 60, (3e5, 0.0)
    seized = Simulator(case_with(FULL))
    seized.case = case_with(FULL, {"pto.coulomb_friction": 1e9})  # which delivers no power
    stuck = seized.run(state, *gains)
    assert abs(stuck.speed).max() < 1e-9 < np.ptp(stuck.heave[:, 0])
    free, stopped = (
        Simulator(case_with(FULL, stroke=stroke)).run(state, *gains) for stroke in (4, 1)
    )
    assert not free.end_stop.any() and abs(free.heave @ [1, -1]).max() > 2
    assert abs(stopped.heave @ [1, -1]).max() == pytest.approx(1 + stopped.end_stop.max() / 5e7)
    assert abs(stopped.heave @ [1, -1]).max() < 0.7 * abs(free.heave @ [1, -1]).max()
    assert (free.friction * free.speed > -1e-6).all()


@pytest.mark.slow
def test_derivatives_away_from_the_defaults():
    keys = {"pto.square_loss": 0.03, "pto.coulomb_friction": 2e4, "control.cut_out_hs": 4.2}
    case = case_with(FULL, keys, max_force=1.7e6, peak_power=6e5, float_diameter=23, stroke=2.6)
    names = ["float_diameter", "stroke", "max_force", "max_power", "peak_power", "cut_out_hs"]
    names += ["bearing_friction", "coulomb_friction", "square_loss", "clipping_stroke"]
    outputs = ["lcoe", "parked_energy", "motion_margin", "tube_life", "capacity_factor"]
    assert assert_totals(case, names, outputs, 1e-4) > 0.9


DIRECT = [[x, 1 - 0.01007 / x - 0.02 - 0.06899 * x] for x in (0.1, 0.25, 0.5, 1.0)]


@pytest.mark.parametrize(
    "curve",
    [
        DIRECT,
        DIRECT[::-1],
        [[0, 0], *DIRECT],
        [[x, 100 * e] for x, e in DIRECT],
        100 * np.array(DIRECT),
    ],
    ids=["plain", "unsorted", "from zero", "efficiency in percent", "both in percent"],
)
def test_an_efficiency_curve_is_read_as_meant(curve):
    case = case_with(FULL, {"pto.efficiency_curve": curve})
    found = case.pto.no_load_loss, case.pto.proportional_loss, case.pto.square_loss
    assert found == pytest.approx((0.01007, 0.02, 0.06899)) and not evaluate(case).warnings


@pytest.mark.parametrize(
    "keys, words",
    [
        ({"pto.efficiency_curve": [[0.2, 0.9], [0.5, 1.05], [1, 0.9]]}, "efficiency 1.05"),
        ({"pto.efficiency_curve": [[0.2, 0.9], [0.5, 93], [1, 92]]}, "efficiency 0.9"),
        ({"pto.efficiency_curve": [[-0.2, 0.9], [0.5, 0.9], [1, 0.9]]}, "load -0.2"),
        ({"pto.efficiency_curve": [[0.5, 0.9], [1, 0.9]]}, "three different loads"),
        ({"pto.efficiency_curve": DIRECT, "pto.square_loss": 0.1}, "Remove one"),
        ({"model": "calibrated", "pto.model": "rated"}, 'model = "full"'),
        ({"model": "calibrated", "control.cut_out_hs": 5.0}, 'model = "full"'),
        ({"pto.model": "ideal", "design.peak_power": 1e6}, 'pto.model = "rated"'),
    ],
)
def test_bad_machinery_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        case_with(FULL, keys)


def test_a_poor_fit_and_a_loss_that_counts_twice_get_warnings():
    keys = {
        "pto.efficiency_curve": [[0.2, 0.9], [0.4, 0.7], [0.7, 0.95], [1, 0.8]],
        "pto.shaft_friction": 1e3,
    }
    poor, twice = evaluate(case_with(FULL, keys)).warnings
    assert "miss pto.efficiency_curve" in poor and "pto.shaft_friction may count twice" in twice


@pytest.mark.slow
def test_a_short_stroke_at_pacwave_is_feasible():
    site = {
        "site.resource": reference_file("sites/PacWave-South_Oregon_Wave-Resource.csv"),
        "site.depth": 68.0,
        "site.storms": "humboldt",
    }
    fixed = {"optimize.fixed": ["stroke", "max_power"]}
    result = optimize(case_with(REGULAR_STORMS, site, fixed, stroke=2.5, max_power=250e3))
    assert result.converged and result.feasible and result.results["lcoe"] < 1.2


@pytest.mark.slow
def test_a_stroke_that_cannot_be_kept_is_blamed_with_its_seas():
    site = {
        "site.resource": ROOT / "cases/own_site.csv",
        "site.storms": "humboldt",
        "storm.period_step": 0.5,
    }
    fixed = {"optimize.fixed": ["stroke", "max_force"], "optimize.max_iterations": 40}
    result = optimize(case_with(REGULAR_STORMS, site, fixed, stroke=0.25, max_force=2e5))
    message = result.optimization["message"]
    assert not result.converged and "motion_margin (in the seas of Hs, Te " in message
    assert "control.cut_out_hs" in message and "mooring" not in message
