"""Corrosion, the welds' class, and steel of another grade."""

import numpy as np
import pytest
from helpers import FULL, assert_totals, case_with

from mdocean_mdao import evaluate
from mdocean_mdao.checks.elements.verification import decks_of

STRONG = {"material.yield_strength": 355e6}


@pytest.mark.slow
def test_corrosion_adds_steel_to_the_meshed_shell_and_no_strength():
    net, gross = (evaluate(case_with(FULL, {"structure.corrosion": c})) for c in (0.0, 0.002))
    mesh = decks_of(net.case)[0][0].mesh
    shell = np.isin(mesh.elements.part, ["bottom", "deck", "outer wall", "inner wall"])
    areas = (
        np.linalg.norm(mesh.normals[shell], axis=1).sum() / mesh.share,
        np.pi * 6 * (44 - 35 + 3.2),
    )
    added = [gross.results[name] - net.results[name] for name in ("float_mass", "column_mass")]
    assert added == pytest.approx(1.12 * 7850 * 0.002 * np.array(areas), rel=0.005)
    for name in ("float_skin_margin", "wall_margin"):  # the weight alone moves the loads
        assert gross.constraints[name] == pytest.approx(net.constraints[name], abs=0.01)


def test_class_f_shortens_a_life_by_between_the_two_slopes():
    d, f = (evaluate(case_with(FULL, keys)) for keys in ({"fatigue.stress_concentration": 1.0}, {}))
    assert 1.27**3 < d.results["spar_life"] / f.results["spar_life"] <= 1.27**5 * 1.001


@pytest.mark.parametrize("keys, web, ring", [({}, 38, 11), (STRONG, 32.04, 9.494)])
def test_webs_and_rings_suit_the_grade(keys, web, ring):
    case = case_with(FULL, keys)
    parts = decks_of(case)[0][1].mesh.elements
    assert case.design.ring_height / parts.thickness[parts.part == "ring"][0] == pytest.approx(
        ring, 1e-3
    )
    thickest = parts.thickness[parts.part == "plate stiffener web"].max()
    assert case.design.plate_stiffener_height / thickest == pytest.approx(web, 1e-3)
    assert evaluate(case).results["ring_mass"] == pytest.approx(
        1.12 * 7850 * 44 * np.pi * (6 - 0.225) * 0.225**2 / ring, 1e-3
    )


@pytest.mark.slow
def test_derivatives_where_the_grade_sets_the_webs():
    names = [
        "yield_strength",
        "hull_corrosion",
        "ring_height",
        "heave_load_factor",
        "moment_factor_5",
    ]
    assert assert_totals(case_with(FULL, STRONG), names, step=1e-4) > 0.95


def test_concrete_gets_a_warning():
    keys = {"density": 2400.0, "youngs_modulus": 35e9, "yield_strength": 40e6}
    result = evaluate(case_with(FULL, {f"material.{name}": value for name, value in keys.items()}))
    assert any("for steel" in text and "material.density" in text for text in result.warnings)
    assert not any("for steel" in text for text in evaluate(case_with(FULL, STRONG)).warnings)
