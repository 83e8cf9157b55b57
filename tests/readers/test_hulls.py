import numpy as np
import pytest
from helpers import case_with, only_free

from mdocean_mdao import InputError, evaluate, gradients, optimize, sweep
from mdocean_mdao.hydrodynamics import queries
from mdocean_mdao.hydrodynamics.device import wetted_and_water
from mdocean_mdao.readers.hulls import mismatches

PERIODS = np.array([4.5, 6, 8, 10, 13, 18])


def from_file(path, *changes):
    return case_with({"hydro.method": "file", "hydro.file": path}, *changes)


def test_file_that_capytaine_wrote(tmp_path):
    capytaine = pytest.importorskip("capytaine")
    from mdocean_mdao.checks.benchmark import peers

    thick = {"proportions.plate_height_ratio": 0.5}  # panel methods overestimate a thin plate
    body = peers.capytaine_body(wetted_and_water(case_with(thick).inputs())[0].hull(), 32, 60)
    periods = PERIODS[1:4]
    capytaine.export_dataset(tmp_path / "hull.nc", peers.capytaine(body, 2 * np.pi / periods, 85.0))
    read = queries.coefficients(from_file(tmp_path / "hull.nc", thick), periods)
    errors = queries.peak_errors(read, queries.coefficients(case_with(thick), periods))
    assert max(errors.values()) < 0.1  # the other time sign would miss X_f by over 0.5
    assert "depth of 85 m" in mismatches(from_file(tmp_path / "hull.nc", {"site.depth": 60}))[0]


def test_exported_file_gives_the_same_answer_and_holds_the_hull(mdocean):
    assert mdocean("hydro", "--out", "h").status == 0
    case = from_file("h/hydro.nc")
    assert evaluate(case).results == pytest.approx(evaluate().results, rel=1e-7)
    with pytest.raises(InputError, match="Extrapolating"):
        queries.coefficients(case, [3.0])
    for refused in (
        optimize,
        lambda c: sweep(c, {"float_draft": [3]}),
        lambda c: gradients(c, wrt=["depth"]),
    ):
        with pytest.raises(InputError, match="one hull"):
            refused(case)
    best, same = (
        optimize(from_file("h/hydro.nc", only_free("max_power"))),
        optimize(case_with(only_free("max_power"))),
    )
    assert best.converged and best.design == pytest.approx(same.design, rel=1e-3)


@pytest.mark.parametrize("suffix", [".1", ".out"])
def test_wamit_files(tmp_path, suffix):
    ours = queries.coefficients(case_with(), PERIODS)
    found, length = queries.solve(case_with(), 2 * np.pi / PERIODS), 2.0
    radiation, forces = ["WAMIT Numeric Output", " -1.0E+00 3 3 5.0E+02"], []
    listing = [f" Gravity: 9.8   Length scale: {length}"]
    for period, a, b, x in zip(PERIODS, *found[1:], strict=True):
        a, b, x = (
            a / (1e3 * length**3),
            b * period / (2e3 * np.pi * length**3),
            x / (9800 * length**2),
        )
        pairs = [
            f" {3 + 6 * i} {3 + 6 * j} {a[i + j]:E} {b[i + j]:E}" for i in (0, 1) for j in (0, 1)
        ]
        polar = [f" {3 + 6 * i} {abs(x[i]):E} {np.angle(x[i], deg=True):E}" for i in (0, 1)]
        radiation += [f"{period:E}{row}" for row in pairs]
        forces += [
            f"{period:E} 0.0{row} {z.real:E} {z.imag:E}" for row, z in zip(polar, x, strict=True)
        ]
        listing += [
            f" Wave period (sec) = {period:E}",
            " ADDED-MASS AND DAMPING COEFFICIENTS",
            *pairs,
        ]
        listing += [" DIFFRACTION EXCITING FORCES AND MOMENTS", " Wave Heading (deg) : 0", *polar]
    for ending, lines in {".1": radiation, ".3": forces, ".out": listing}.items():
        (tmp_path / f"hull{ending}").write_text("\r\n".join(lines))
    case = from_file(
        tmp_path / f"hull{suffix}", {"hydro.wamit_length": length if suffix == ".1" else 1}
    )
    assert max(queries.peak_errors(queries.coefficients(case, PERIODS), ours).values()) < 1e-5


@pytest.mark.parametrize("name", ["hull.nc", "hull.1", "hull.out"])
def test_damaged_file_is_named(mdocean, tmp_path, name):
    (tmp_path / name).write_text("8.0 3 3 1.0 1.0\n9.0 3 3 oops\n")
    done = mdocean("run", "--set", "hydro.method=file", "--set", f"hydro.file={name}")
    assert done.status == 2 and name in done.err
