"""Irregular storms, and `mdocean loads`."""

import csv

import numpy as np
import pytest
from helpers import FULL, ROOT, case_with

from mdocean_mdao import load_result, loads, size
from mdocean_mdao.analysis.design_loads import irregular_storms
from mdocean_mdao.analysis.evaluation import solved
from mdocean_mdao.case import override
from mdocean_mdao.case.writing import to_toml
from mdocean_mdao.core.plan import Plan
from mdocean_mdao.storms import irregular

ONE = {"site.storms": [[8.0, 12.0]], "storm.runs": 2}
# From a separate implementation, for the optimum of format 1. By (Hs, Tp): gamma, the heave load in
# MN, the largest moment and that at the keel in MN m, rise in m, entry in m/s and pitch in degrees.
SEPARATE = {
    (5, 5.57): (5, 5.3, 29.5, 12.7, 5.9, 7.3, 3.4),
    (7, 8.76): (5, 12.3, 43.8, 18.4, 9.8, 7.7, 8.9),
    (9, 12.18): (2.95, 16.1, 48.7, 18.3, 13.5, 7.8, 12.0),
    (11.22, 17.26): (1, 16.5, 52.7, 20.9, 15.9, 7.7, 20.6),
    (9, 21.09): (1, 13.1, 46.3, 16.0, 11.5, 5.3, 19.9),
}


@pytest.mark.slow
def test_the_optimum_of_format_1_has_a_separate_implementations_loads_and_fails(mdocean, tmp_path):
    old = load_result(ROOT / "tests/data/release_2/optimum.json")
    (tmp_path / "old.toml").write_text(to_toml(old.case))
    done = mdocean("loads", "old.toml", "--json", "--out", "o")
    assert done.status == 1 and "wall_margin" in done.json["failed"] and "60/60" in done.err
    storms = {(round(row["hs"], 2), round(row["tp"], 2)): row for row in done.json["storms"]}
    units = {"gamma": 1, "heave_load": 1e6, "moment": 1e6, "moment_5": 1e6, "rise": 1, "entry": 1}
    for key, expected in SEPARATE.items():
        found = [storms[key][name] / unit for name, unit in units.items()]
        assert [*found, np.degrees(storms[key]["pitch"])] == pytest.approx(expected, rel=0.1), key
    brake = next(csv.DictReader((tmp_path / "o/loads.csv").read_text().splitlines()))
    assert float(brake["design"]) == pytest.approx(1.35 * done.json["characteristic"]["heave_load"])
    history = np.genfromtxt(tmp_path / "o/worst_rise.csv", delimiter=",", names=True)
    assert 1 < history["rise"].max() / done.json["characteristic"]["rise"] < 1.3
    assert (tmp_path / "o/loads.png").stat().st_size > 20_000


def test_the_sea_has_its_height_and_period_and_does_not_repeat():
    storms = irregular_storms(
        solved(case_with(FULL, ONE, {"site.storm_period": "energy"})).model.sites[""]
    )
    first, again, other = (storms.history(storms.storms[0], run)["elevation"] for run in (0, 0, 1))
    energy = abs(np.fft.rfft(first)) ** 2
    assert 4 * first.std() == pytest.approx(8, rel=1e-3) and first.size == 108_000
    assert energy[1:] @ (1 / np.fft.rfftfreq(first.size, 0.1)[1:]) / energy.sum() == pytest.approx(
        12, rel=5e-3
    )
    correlation = np.fft.irfft(energy)
    assert abs(correlation[3000:-3000]).max() < 0.05 * correlation[0]
    assert (first == again).all() and abs(np.corrcoef(first, other)[0, 1]) < 0.15


def test_shear_sums_to_the_moment_and_the_bearings_balance_both():
    """Between two cuts the moment changes by the shear's integral; Simpson's rule has three."""
    problem = solved(case_with(FULL, ONE, {"proportions.spar_draft_ratio": 5.0}))
    storms = irregular_storms(problem.model.sites[""])
    h, length = storms.history(storms.storms[0], 0), (30 - 3.2) / 2
    integral = length * (h["shear_2"] + 4 * h["shear_3"] + h["shear_4"]) / 6
    assert (h["moment_4"] - h["moment_2"] - integral).std() < 0.03 * integral.std()
    np.testing.assert_allclose(h["upper_bearing"] + h["lower_bearing"], -h["shear_1"], atol=1e-3)
    np.testing.assert_allclose(5.2 * h["upper_bearing"], -h["moment_1"], atol=1e-3)


@pytest.mark.slow
def test_half_the_time_step_changes_no_peak():
    usual, fine = (
        irregular_storms(
            solved(case_with(FULL, ONE, {"storm.time_step": step})).model.sites[""]
        ).maxima()
        for step in (0.1, 0.05)
    )
    np.testing.assert_allclose(usual, fine, 0.01)


def test_a_dense_contour_is_thinned_and_a_sparse_one_is_filled():
    periods = np.geomspace(6, 24, 40)
    for given in (periods, periods[[0, 25, -1]]):
        heights = 10 - 8 * np.log(given / periods[25]) ** 2
        case = case_with(FULL, {"site.storms": np.column_stack([heights, given])})
        chosen = irregular.chosen_storms(Plan(case))
        gaps = np.diff(np.log([storm.tp for storm in chosen]))
        assert max(storm.hs for storm in chosen) == 10 and gaps.sum() == pytest.approx(np.log(4))
        assert gaps.min() > 0.1 and gaps.max() < 0.3


def test_a_storm_that_diverges_is_an_error_and_leaves_no_verdict(mdocean, tmp_path):
    """A float this heavy capsizes, but too slowly for the four periods of a regular storm."""
    (tmp_path / "o").mkdir()
    (tmp_path / "o/loads.json").write_text("{}")
    keys = (
        "design.float_plate_thickness=0.045",
        "design.spar_wall_thickness=0.07",
        "design.spar_height=90",
    )
    done = mdocean(
        "loads",
        *(f"--set={key}" for key in keys),
        "--set=site.storms=[[3,6]]",
        "--json",
        "--out",
        "o",
    )
    assert (
        done.status == 1
        and not done.out
        and "diverges in the irregular storm of Hs 3 m" in done.err
    )
    assert not (tmp_path / "o/loads.json").exists()


def test_the_calibrated_model_is_told_the_remedy(mdocean):
    done = mdocean("loads", "--set", "model=calibrated")
    assert done.status == 2 and 'model = "full"' in done.err


@pytest.mark.slow
def test_sizing_sets_factors_that_start_far_off():
    low = {f"storm.{name}_factor": 1.0 for name in ("heave_load", "entry")}
    case = case_with(
        FULL, low, {"site.storms": [[7.0, 9.0], [11.0, 17.0]], "storm.period_step": 0.3}
    )
    sized = size(case)
    found = loads(sized.case)
    assert sized.converged and sized.case.storm.heave_load_factor > 1.15 and found.passed
    assert found.factors == pytest.approx({key: sized.case[key] for key in found.factors}, rel=0.02)
    assert not loads(size(override(case, {"storm.irregular": False})).case).passed
