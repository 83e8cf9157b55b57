"""Work in a process that has loaded the model. Every timed evaluation is of a new hull."""

from pathlib import Path

import numpy as np

from ...analysis.evaluation import evaluate
from ...analysis.sizing import size
from ...case import load_case, override
from ...core.cache import scratch_folder
from ...core.plan import Plan
from ...files import write_csv
from ...model import build_problem
from .rows import FULL, Rows, new_hull, row, timed, within

_PAPER = 0.149  # s, on the paper's 3.3 GHz i9


def _evaluation(changes: dict, repeats: int = 20) -> float:
    case = load_case(None, changes)
    return timed(lambda: evaluate(override(case, new_hull())), repeats)


def _totals(changes: dict) -> float:
    problem, times = build_problem(load_case(None, changes)), []
    for _ in range(16):
        for key, value in new_hull().items():
            problem[key.removeprefix("design.")] = value
        problem.run_model()
        times.append(timed(problem.compute_totals))
    return float(np.median(times[1:]))


def _calibrated() -> Rows:
    one = _evaluation({}, 200)
    yield row("Calibrated evaluation", one, "15 ms", one <= 0.015, "the paper", _PAPER)
    yield within("Its totals, 12 variables", _totals({}), 3, "an evaluation", one)
    spectral = _evaluation({"waves.model": "spectral", "calibration.power": 1.0})
    yield row("Spectral evaluation", spectral, "150 ms", spectral <= 0.15, "the paper", _PAPER)
    storms = _evaluation({"storm.model": "nonlinear"}, 100) - one
    yield within("27 storms, with their coefficients", storms, 2, "an evaluation", one)
    climate = Plan(load_case()).seas.climate
    heights = np.add.outer(climate.hs, np.linspace(-0.225, 0.225, 10)).ravel()
    with scratch_folder() as scratch:
        table = {
            "Hs": heights,
            "Te": climate.te.repeat(10),
            "weight": climate.probability.repeat(10),
        }
        write_csv(path := Path(scratch) / "seas.csv", table)
        many = _evaluation({"site.resource": path})
    yield within("Ten times the sea states", many, 10, "an evaluation", one)
    shelf = _evaluation({"site.depth": 300.0})
    for depth in (1000.0, 3000.0):
        deep = _evaluation({"site.depth": depth})
        yield within(
            f"A depth of {depth:g} m", deep, 1.1, "300 m", shelf, "the same work, within noise"
        )


def _full() -> Rows:
    one = _evaluation(FULL, 40)
    yield row("Full evaluation", one, "75 ms", one <= 0.075, "the paper", _PAPER)
    yield within("Its totals, 26 variables", _totals(FULL), 4, "a full evaluation", one)
    many = _evaluation(FULL | {"storm.period_step": 0.0065})
    yield within("Ten times the storms", many, 10, "a full evaluation", one)
    sizing = timed(lambda: size(load_case(None, FULL | new_hull())), 5)
    yield row("Sizing a hull", sizing, "3 s", sizing <= 3)


PARTS = _calibrated, _full
