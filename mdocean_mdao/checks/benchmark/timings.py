"""The rows of `mdocean benchmark`. Every timed evaluation is of a new hull."""

import os
import platform
import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from ...analysis.evaluation import evaluate, solved
from ...analysis.states import sea_states
from ...case import DESIGN_VARIABLES, load_case, override
from ...core.cache import scratch_folder
from ...core.plan import Plan
from ...errors import ConvergenceError
from ...files import write_csv
from ...hydrodynamics import queries
from ...hydrodynamics.component import hydrodynamics
from ...hydrodynamics.device import wetted_and_water
from ...hydrodynamics.meem import Water
from ...hydrodynamics.modes import wavenumber
from ...hydrodynamics.paper import solve_cylinders
from ...model import build_problem
from . import peers

Rows = Iterator[dict[str, Any]]
_PAPER_EVALUATION, _PAPER_OPTIMISATION = 0.149, 1541.0  # s, on the paper's 3.3 GHz i9
_rng = np.random.default_rng(0)


def machine() -> str:
    """The hardware and the Python that the times belong to."""
    name = platform.processor() or platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        name = (
            next(line for line in lines if line.startswith("model name")).partition(":")[2].strip()
        )
    return (
        f"{name}, {os.cpu_count()} cores, Python {platform.python_version()}. "
        "The paper's times are from another machine."
    )


def _seconds(work: Callable[[], Any], repeats: int = 1) -> float:
    """The median time; after one untimed call, if there are several."""
    times = []
    for _ in range(repeats + (repeats > 1)):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return float(np.median(times[-repeats:]))


def _new_hull() -> dict[str, float]:
    hull = {"spar_diameter": 6.0, "float_diameter": 20.0, "float_draft": 3.2}
    return {f"design.{name}": size * _rng.uniform(1, 1.05) for name, size in hull.items()}


def _rounded(value: float) -> str:
    return f"{value:.3g}" if value < 999 else f"{value:,.0f}"


def _shown(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 0.5 else (1e3, "ms") if seconds >= 5e-4 else (1e6, "µs")
    return f"{_rounded(seconds * scale)} {unit}"


def _row(
    work: str,
    ours: float,
    target: str,
    met: bool | None,
    beside: str = "",
    theirs: float | None = None,
    note: str = "",
) -> dict:
    ratio = (
        ""
        if theirs is None
        else f"{_rounded(theirs / ours)}× faster"
        if theirs > ours
        else f"{ours / theirs:.2g}× the time"
    )
    return {
        "work": work,
        "time": _shown(ours),
        "beside": beside if theirs is None else f"{beside}: {_shown(theirs)}",
        "ratio": ratio,
        "target": target,
        "verdict": {True: "met", False: "missed", None: "not measured"}[met],
        "note": note,
        "seconds": ours,
        "beside_seconds": theirs,
    }


def _against(
    work: str, ours: float, peer: str, factor: int, run: Callable[[], tuple[float, str]]
) -> dict:
    if not find_spec(peer.lower()):
        return _row(
            work, ours, f"{factor}× faster", None, peer, note="install the [benchmark] extra"
        )
    with warnings.catch_warnings(action="ignore"), redirect_stdout(sys.stderr):
        theirs, note = run()
    return _row(work, ours, f"{factor}× faster", theirs >= factor * ours, peer, theirs, note)


def _cylinders() -> Rows:
    omega, water, drafts = (
        2 * np.pi / np.linspace(4.5, 18.5, 15),
        Water(*np.array([85, 1000, 9.81])),
        np.array([35, 3.2]),
    )
    k = np.asarray(wavenumber(omega, water.depth, water.gravity))

    def radii() -> np.ndarray:
        return np.array([3, 10]) * _rng.uniform(1, 1.05, 2)

    def peer() -> tuple[float, str]:
        ours = solve_cylinders(same := radii(), drafts, water, omega, 30, False).coefficients
        theirs = peers.openflash(same, drafts, 85.0, k, 30)
        gap = np.abs(
            np.column_stack([ours.added_mass[:, 0], ours.radiation_damping[:, 0]]) / theirs - 1
        ).max()
        return _seconds(
            lambda: peers.openflash(radii(), drafts, 85.0, k, 30), 10
        ), f"answers differ by {gap:.0e}"

    ours = _seconds(lambda: solve_cylinders(radii(), drafts, water, omega, 30, False), 100)
    yield _against("Two cylinders, 15 frequencies, 30 modes", ours, "OpenFLASH", 10, peer)


def _device() -> Rows:
    case = load_case()
    component = hydrodynamics(plan := Plan(case))

    def solve() -> None:
        hull = {key.removeprefix("design."): value for key, value in _new_hull().items()}
        component.value(component.binding.pack(plan.inputs | hull))

    def peer() -> tuple[float, str]:
        body = peers.capytaine_body(wetted_and_water(plan.inputs)[0].hull())
        seconds = _seconds(lambda: peers.capytaine(body, _rng.uniform(0.6, 1, 2), 85.0), 3) / 2
        return seconds, f"{body.mesh.nb_faces} panels, with symmetry"

    yield _against(
        "Whole device, each frequency",
        _seconds(solve, 100) / plan.omega.size,
        "Capytaine",
        2000,
        peer,
    )


def _control() -> Rows:
    rating = 3e5
    changes = {"control.fixed_spar": True, "design.max_force": rating}
    case = load_case(None, changes | {"drag.float_coefficient": 0.0, "drag.plate_coefficient": 0.0})
    table, problem = sea_states(case), solved(case)
    state = int(np.flatnonzero((table["hs"] == 2.25) & (table["te"] == 8.5))[0])
    controller = problem.model.dynamics.loop.controller
    x, mass, stiffness = (
        controller.binding.pack(problem),
        problem["float_displacement"][0],
        problem["float_stiffness"][0],
    )

    def peer() -> tuple[float, str]:
        omega = 2 * np.pi / 8.5 * np.arange(1, 11)
        found = queries.solve(case, omega)
        impedance = found.radiation_damping[:, 0] + 1j * (
            omega * (mass + found.added_mass[:, 0]) - stiffness / omega
        )
        solve = peers.wecopttool(
            omega,
            np.asarray(impedance),
            np.asarray(found.excitation[:, 0]),
            stiffness,
            2.25 / 8**0.5,
            rating,
        )
        powers = (
            f"{table['mechanical_power'][state] / 1e3:.1f} kW here, "
            f"{solve() / 1e3:.1f} kW there with 10 harmonics"
        )
        return _seconds(solve, 3), powers

    ours = _seconds(lambda: controller.solve(x), 100) / table["hs"].size
    yield _against("Force-limited control, each sea state", ours, "WecOptTool", 1000, peer)


def _evaluations(scratch: Path) -> Rows:
    def evaluation(changes: dict, repeats: int) -> float:
        case = load_case(None, changes)
        return _seconds(lambda: evaluate(override(case, _new_hull())), repeats)

    one = evaluation({}, 200)
    yield _row("One evaluation", one, "15 ms", one <= 0.015, "the paper", _PAPER_EVALUATION)
    problem, times = build_problem(), []
    for _ in range(31):
        for key, value in _new_hull().items():
            problem[key.removeprefix("design.")] = value
        problem.run_model()
        times.append(_seconds(problem.compute_totals))
    totals = float(np.median(times[1:]))
    yield _row(
        f"Totals of LCOE and all constraints, {len(DESIGN_VARIABLES)} variables",
        totals,
        "3× the time",
        totals <= 3 * one,
        "one evaluation",
        one,
    )
    spectral = evaluation({"waves.model": "spectral", "calibration.power": 1.0}, 20)
    yield _row(
        "One spectral evaluation",
        spectral,
        "150 ms",
        spectral <= 0.15,
        "the paper, regular waves",
        _PAPER_EVALUATION,
    )
    climate = problem.model.plan.seas.climate
    heights = np.add.outer(climate.hs, np.linspace(-0.225, 0.225, 10)).ravel()
    write_csv(
        scratch / "seas.csv",
        {"Hs": heights, "Te": climate.te.repeat(10), "weight": climate.probability.repeat(10)},
    )
    many = evaluation({"site.resource": scratch / "seas.csv"}, 20)
    memory = _process("gradients", "--set", f"site.resource={scratch / 'seas.csv'}")[1]
    note = f"{memory / 1e9:.2f} GB at most, with derivatives" if memory else ""
    yield _row(
        "Ten times the sea states",
        many,
        "10× the time, 1.5 GB",
        many <= 10 * one and memory < 1.5e9,
        "one evaluation",
        one,
        note,
    )


def _process(*arguments: str, **environment: str) -> tuple[float, int]:
    """Seconds and peak bytes of a whole command. Only Linux tells the bytes; elsewhere 0."""
    script = (
        "import sys, pathlib, contextlib\nfrom mdocean_mdao.cli import main\n"
        "try:\n    sys.exit(main())\nfinally:\n    with contextlib.suppress(OSError):\n"
        "        print(pathlib.Path('/proc/self/status').read_text())"
    )
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments],
        capture_output=True,
        text=True,
        env=os.environ | environment,
    )
    seconds = time.perf_counter() - start
    if done.returncode != 2 * ("nonsense=1" in arguments):
        raise ConvergenceError(f"`mdocean {' '.join(arguments)}` failed: {done.stderr[-500:]}")
    peak = done.stdout.partition("VmHWM:")[2].split()
    return seconds, 1024 * int(peak[0]) if peak else 0


def _commands(scratch: Path) -> Rows:
    _process("optimize")
    seconds, memory = _process("optimize")
    note = f"{memory / 1e9:.2f} GB at most" if memory else ""
    yield _row(
        "mdocean optimize, cached",
        seconds,
        "15 s",
        seconds <= 15,
        "the paper",
        _PAPER_OPTIMISATION,
        note,
    )
    commands: list[tuple[str, float, list[str], dict[str, str]]] = [
        ("mdocean run, cached", 5, ["run"], {}),
        ("mdocean run, the first time", 25, ["run"], {"MDOCEAN_CACHE": str(scratch / "cache")}),
        ("mdocean --help", 0.5, ["--help"], {}),
        ("A bad case", 0.5, ["run", "--set", "nonsense=1"], {}),
    ]
    for work, limit, arguments, environment in commands:
        seconds = float(
            np.median(
                [_process(*arguments, **environment)[0] for _ in range(1 if environment else 3)]
            )
        )
        yield _row(work, seconds, f"{limit:g} s", seconds <= limit)


def _workers() -> Rows:
    sweep = [
        "sweep",
        "--vary",
        "float_diameter=18:22",
        "--vary",
        "float_draft=3:4",
        "--samples",
        "4000",
        "--jobs",
    ]
    one, two = (_process(*sweep, jobs)[0] for jobs in "12")
    yield _row(
        "A sweep of 4000 points on two workers",
        two,
        "1.7× faster",
        one >= 1.7 * two,
        "one worker",
        one,
        "whole process",
    )


def measure(progress: Callable[[int, int], None] | None = None) -> list[dict[str, Any]]:
    """Every timing. It takes some minutes, and needs a machine that is otherwise idle."""
    rows: list[dict[str, Any]] = []
    with scratch_folder() as scratch:
        parts = [
            _cylinders(),
            _device(),
            _control(),
            _evaluations(Path(scratch)),
            _commands(Path(scratch)),
            _workers(),
        ]
        for done, part in enumerate(parts, 1):
            rows += part
            if progress:
                progress(done, len(parts))
    if flash := rows[0]["beside_seconds"]:
        rows[3]["note"] = f"{rows[3]['seconds'] / flash:.2f} of OpenFLASH's time above"
    return rows
