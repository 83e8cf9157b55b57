import numpy as np
import pytest
import xarray as xr
from helpers import case_with, only_free

from mdocean_mdao import InputError, evaluate, gradients, optimize, sweep
from mdocean_mdao.hydrodynamics import queries
from mdocean_mdao.readers.hulls import mismatches

PERIODS = np.array([4.5, 6, 8, 10, 13, 18])


def from_file(path, *changes):
    return case_with({"hydro.method": "file", "hydro.file": path}, *changes)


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
    listing = [
        f" Gravity: 9.8   Length scale: {length}",
        " Water depth: 20.0",
        " C(3,3),C(3,4),C(3,5): 25 0 0",
    ]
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
    said = " ".join(mismatches(case))
    assert ("depth of 20 m" in said and "waterplane of 100 m²" in said) == (suffix == ".out")


@pytest.mark.parametrize("name", ["hull.nc", "hull.1", "hull.out"])
def test_damaged_file_is_named(mdocean, tmp_path, name):
    (tmp_path / name).write_text("8.0 3 3 1.0 1.0\n9.0 3 3 oops\n")
    done = mdocean("run", "--set", "hydro.method=file", "--set", f"hydro.file={name}")
    assert done.status == 2 and name in done.err


def wamit(folder, first, damping=1.0):
    """RM3's float alone, with its rows started by a function of the period."""
    found, rows = (
        queries.solve(case_with(), 2 * np.pi / (periods := np.geomspace(4, 35, 12))),
        {".1": [], ".3": []},
    )
    for period, a, b, x in zip(periods, *(part[:, 0] for part in found[1:]), strict=True):
        b *= period / (2e3 * np.pi) * (damping if 7 < period < 8 else 1)
        rows[".1"].append(f"{first(period)} 3 3 {a / 1e3} {b}")
        rows[".3"].append(f"{first(period)} 0 3 {abs(x) / 9800} {np.angle(x, deg=True)} 0 0")
    for suffix, lines in rows.items():
        (folder / f"h{suffix}").write_text("\n".join(lines))
    return {"hydro.method": "file", "hydro.file": folder / "h.1", "control.fixed_spar": True}


def test_frequencies_are_not_taken_for_periods(tmp_path):
    keys = wamit(tmp_path, lambda period: 2 * np.pi / period)
    with pytest.raises(InputError, match="hydro.wamit_first_column"):
        queries.coefficients(case_with(keys), [8.0])
    read = queries.coefficients(case_with(keys, {"hydro.wamit_first_column": "frequency"}), [8.0])
    assert read["B_ff"] == pytest.approx(queries.coefficients(case_with(), [8.0])["B_ff"], rel=0.01)


def test_negative_damping_is_warned_of(tmp_path):
    assert not mismatches(case_with(wamit(tmp_path, float)))
    assert "negative damping at 7.227 s" in mismatches(case_with(wamit(tmp_path, float, -1)))[0]


def test_gaps_and_the_other_time_sign(mdocean, tmp_path):
    mdocean("hydro", "--out", "h", "--periods", "5,6,8,10,14,20,30,300")
    data, ours = xr.load_dataset("h/hydro.nc"), queries.coefficients(case_with(), [8.0])
    data["added_mass"][-1] = np.nan
    data["excitation_force"][1] *= -1
    data.to_netcdf("other.nc")
    assert "hydro.time_factor" in mismatches(from_file("other.nc"))[0]
    case = from_file("other.nc", {"hydro.time_factor": "exp(+iwt)"})
    assert queries.coefficients(case, [8.0])["X_f_im"] == pytest.approx(ours["X_f_im"])
    with pytest.raises(InputError, match="no value at 300 s"):
        queries.coefficients(case, [40.0])
