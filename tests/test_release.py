"""Files and programs from the first release still work."""

import json
import runpy
import shutil
import sqlite3
import sys
from contextlib import closing

import pytest
from helpers import ROOT

from mdocean_mdao import InputError, evaluate, load_case, load_result, sweep
from mdocean_mdao.case import override

DATA = ROOT / "tests" / "data" / "release_1"
VARY = {"float_diameter": (18, 28, 6)}


@pytest.mark.parametrize("name", ["regular.json", "spectral.json"])
def test_results_open_whole_and_evaluate_to_the_same(name):
    old = load_result(DATA / name)
    assert old.to_dict() == json.loads((DATA / name).read_text())
    new = evaluate(old.case)
    assert {name: new.results[name] for name in old.results} == pytest.approx(old.results, 1e-9)
    assert new.constraints == pytest.approx(old.constraints, abs=1e-9)


def test_half_finished_sweep_resumes(tmp_path):
    out, case, seen = (
        shutil.copytree(DATA / "sweep", tmp_path / "s"),
        load_case(DATA / "case.toml"),
        [],
    )
    with pytest.raises(InputError, match="different case"):
        sweep(override(case, {"site.depth": 81}), VARY, out=out)
    table = sweep(case, VARY, out=out, progress=lambda done, total: seen.append(done))
    assert seen == [3, 4, 5, 6]
    assert table["lcoe"].tolist() == pytest.approx(sweep(case, VARY)["lcoe"].tolist(), 1e-9)
    with closing(sqlite3.connect(out / "study.sqlite")) as journal:
        assert journal.execute("SELECT format FROM study").fetchall() == [(2,)]
    sweep(case, VARY, out=out, progress=lambda done, total: seen.append(done))
    assert seen[4:] == [6]


@pytest.mark.parametrize("path", sorted((DATA / "run_scripts").glob("*.py")), ids=lambda p: p.name)
def test_scripts_run_unchanged(path, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [path.name, "2"])
    runpy.run_path(str(path), run_name="__main__")
    out = capsys.readouterr().out
    assert out and (path.stem != "hull_sweep" or "\n0 are NaN, and 0 pass" in out)


def test_documented_modules_import():
    from mdocean_mdao.diagrams import write_diagrams
    from mdocean_mdao.report import write_report

    from mdocean_mdao.hydrodynamics.queries import coefficients, convergence, flow_fields

    assert all(
        map(callable, (write_diagrams, coefficients, convergence, flow_fields, write_report))
    )
