import numpy as np
import pandas as pd
import pytest
from helpers import case_with, reference_file
from scipy import special

from mdocean_mdao.checks.validation.comparisons import two_cylinder_curves
from mdocean_mdao.checks.validation.figures import WEC_SIM_HULL
from mdocean_mdao.hydrodynamics import bessel, layouts, modes, queries
from mdocean_mdao.hydrodynamics.accuracy import accuracy_warnings, modes_of
from mdocean_mdao.hydrodynamics.paper import spar_added_mass

PERIODS = [4.5, 6, 8, 10, 13, 18]
OMEGA = 2 * np.pi / np.array(PERIODS)


def columns(frame):
    return {name: frame[name].to_numpy() for name in frame}


@pytest.mark.parametrize("order", [0, 1])
def test_bessel_functions_carry_their_slopes(order):
    x = np.geomspace(1e-3, 50, 100)
    j, y, *_ = bessel.standing(order, x[None] + 1e-30j)
    np.testing.assert_allclose(j.imag[0] * 1e30, special.jvp(order, x), 1e-8, 1e-12)
    np.testing.assert_allclose(y.imag[0] * 1e30, special.yvp(order, x), 1e-8)
    i, di, k, dk = bessel.modified(order, x[None] + 1e-30j)
    np.testing.assert_allclose((1e30 * i.imag + i.real)[0], special.ivp(order, x) / np.exp(x))
    np.testing.assert_allclose((1e30 * k.imag - k.real)[0], special.kvp(order, x) * np.exp(x))
    np.testing.assert_allclose((di * k + i * dk).real[0], 1 / x)


def test_dispersion_relation_holds():
    omega = np.geomspace(0.01, 20, 100)
    k = np.asarray(modes.wavenumber(omega, 85.0, 9.8))
    np.testing.assert_allclose(9.8 * k * np.tanh(85 * k), omega**2, 1e-13)


def test_converged_table():
    table = pd.read_csv(reference_file("reference/hydro_converged.csv"))
    for (depth, spar, outer, draft), rows in table.groupby(list(queries.HULL_COLUMNS)):
        case = case_with(
            {"site.depth": depth}, spar_diameter=spar, float_diameter=outer, float_draft=draft
        )
        errors = queries.peak_errors(queries.coefficients(case, rows["period"]), columns(rows))
        assert errors.pop("B_ss") < 0.05 and max(errors.values()) < 0.04, errors


def test_wamit_table():
    table = pd.read_csv(reference_file("reference/hydro_wamit.csv")).query("0.4 <= omega <= 1.4")
    ours = queries.coefficients(case_with(WEC_SIM_HULL), 2 * np.pi / table["omega"])
    for name, error in queries.peak_errors(ours, columns(table)).items():
        assert error < {"A_ff": 0.03, "B_ff": 0.03, "X_f": 0.03, "B_ss": 0.1}.get(name, 0.05), name


def test_chau_and_yeung_curves():
    table = pd.read_csv(reference_file("reference/chau_yeung_2012.csv"))
    curves = two_cylinder_curves(table["k"].to_numpy())
    ours = [curves[name.replace("_", " ")][i] for i, name in enumerate(table["quantity"])]
    np.testing.assert_allclose(ours, table["value"], atol=0.01)


@pytest.mark.parametrize("diameter", [20, 36])
def test_cells_that_stop_short_of_a_deep_bed_lose_no_accuracy(diameter, monkeypatch):
    """Even in waves of 32 s, which reach far below the cells."""
    case, periods = case_with({"site.depth": 1000}, float_diameter=diameter), [*PERIODS, 24, 32]
    short = queries.coefficients(case, periods)
    assert not accuracy_warnings(case) and modes_of(case) == modes_of(
        case_with({"site.depth": 300})
    )
    monkeypatch.setattr(layouts, "DEEPEST", 1000.0)
    assert modes_of(case) > 600
    assert max(queries.peak_errors(short, queries.coefficients(case, periods)).values()) < 0.007


def test_poor_truncation_is_warned_of():
    assert "hydro.modes" in accuracy_warnings(case_with({"hydro.modes": 30}))[0]
    assert (
        "hydro.steps"
        in accuracy_warnings(case_with(float_diameter=10, float_draft=8, spar_height=50))[0]
    )


def test_smooth_where_float_and_plate_are_equally_wide():
    sides = [
        queries.coefficients(case_with(float_diameter=30 + gap), PERIODS) for gap in (-1e-3, 1e-3)
    ]
    assert max(queries.peak_errors(*sides).values()) < 0.002


@pytest.mark.parametrize("diameter", [20, 36])
def test_long_waves_give_the_hydrostatic_force(diameter):
    found = queries.solve(case_with(float_diameter=diameter), OMEGA / 500)
    areas = np.pi / 4 * np.array([diameter**2 - 36, 36])
    np.testing.assert_allclose(found.excitation[-1], 9800 * areas, 1e-3)


@pytest.mark.parametrize("method", ["meem", "paper"])
def test_haskind_and_positive_definiteness(method):
    found = queries.solve(
        case_with({"hydro.method": method}, spar_diameter=7, spar_height=50), OMEGA
    )
    k = found.wavenumber
    speed = OMEGA / (2 * k) * (1 + 2 * k * 85 / np.sinh(2 * k * 85))
    expected = (k / (4 * 9800 * speed))[:, None] * abs(found.excitation) ** 2
    np.testing.assert_allclose(found.radiation_damping[:, ::2], expected, 1e-8)
    for ff, fs, ss in (found.added_mass.T, found.radiation_damping.T):
        assert (ff > 0).all() and (ff * ss >= fs**2 * (1 - 1e-9)).all()


def test_paper_method_is_low_on_damping_and_exact_at_its_table():
    paper, whole = (queries.solve(case_with({"hydro.method": m}), OMEGA) for m in ("paper", "meem"))
    assert paper.radiation_damping[2, 0] / whole.radiation_damping[2, 0] == pytest.approx(
        0.88, abs=0.02
    )
    np.testing.assert_allclose(paper.excitation[:, 1], whole.excitation[:, 1], 0.02)
    assert spar_added_mass(0.0, 2.0, 3.0) == pytest.approx(8)  # a disc: rho D^3 / 3


@pytest.mark.parametrize("diameter", [20, 36])
def test_fields_meet_the_boundaries_and_give_symmetric_coefficients(diameter):
    """The pressure on each body from the other's heave is found separately, and must agree."""
    case = case_with({"proportions.float_rim_draft_ratio": 1.0}, float_diameter=diameter)
    omega, rim, share = OMEGA[2], diameter / 2, (np.arange(200) + 0.5) / 200
    faces = [(3, rim, -3.2001), (0, 15, -35.0001), (3, 15, -34.9745), (rim, 40, 0), (3, 40, -85)]
    r = np.array([a + (b - a) * share for a, b, _ in faces])
    z = np.array([height for *_, height in faces])[:, None]
    area = 2 * np.pi * r * np.array([[(b - a) / 200] for a, b, _ in faces])
    found = queries.solve(case, OMEGA)
    expected = found.added_mass[2] - 1j * found.radiation_damping[2] / omega
    for body, name in enumerate(("float", "spar")):
        flow = queries.flow_fields(case, 8, r, z, name)
        on = 1000 * (flow.potential * area).sum(axis=1)
        np.testing.assert_allclose([on[0], on[1] - on[2]], expected[body : body + 2], 2e-3)
        speed = flow.vertical_velocity.filled(np.nan)
        assert abs(speed[:3, 20:-20] - np.array([[1 - body], [body], [body]])).max() < 1e-2
        np.testing.assert_allclose(speed[3], omega**2 / 9.8 * flow.potential[3], atol=1e-8)
        assert abs(speed[4]).max() < 1e-8
    assert queries.flow_fields(case, 8, r * 0 + 1, z * 0 - 10, "spar").potential.mask.all()


def test_convergence_table_falls(mdocean):
    table = mdocean(
        "hydro", "--convergence", "--periods", ",".join(map(str, PERIODS)), "--json"
    ).json
    assert table["modes"] == [28, 56, 112, 224]
    assert 0 < table["B_ff"][2] < table["B_ff"][1] < min(table["B_ff"][0], 2)
