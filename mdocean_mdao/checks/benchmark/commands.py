"""Whole commands, each in a new process."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from ...case import load_case
from ...core.disk_cache import scratch_folder
from ...errors import ConvergenceError
from ...files import write_csv
from ...readers.waves import load_seas
from .rows import RNG, Rows, row, within

_PAPER = 1541.0  # s for its optimisation, on a 3.3 GHz i9
_COLD = {"calibrated": 5, "full": 3}  # the target for a first run, over a later one


def _process(*arguments: str, **environment: str) -> tuple[float, int]:
    """Seconds and peak bytes of a whole command. Only Linux tells the bytes; elsewhere 0."""
    script = (
        "import sys, pathlib, contextlib\nfrom mdocean_mdao.cli import main\n"
        "try:\n    sys.exit(main())\nfinally:\n    with contextlib.suppress(OSError):\n"
        "        print(pathlib.Path('/proc/self/status').read_text())"
    )
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-P", "-c", script, *arguments],
        capture_output=True,
        text=True,
        env=os.environ | environment,
    )
    seconds = time.perf_counter() - start
    if done.returncode != 2 * ("nonsense=1" in arguments):
        raise ConvergenceError(f"`mdocean {' '.join(arguments)}` failed: {done.stderr[-500:]}")
    peak = done.stdout.partition("VmHWM:")[2].split()
    return seconds, 1024 * int(peak[0]) if peak else 0


def _memory(peak: int) -> str:
    return f"{peak / 1e9:.2f} GB at most" if peak else ""


def _other_site(folder: Path) -> list[str]:
    """Keys for another depth, and other counts of sea states, frequencies and storms."""
    climate, storms, *_ = load_seas(load_case())
    kept = climate.probability > 3e-4
    table = {
        "Hs": climate.hs[kept],
        "Te": 0.93 * climate.te[kept],
        "weight": climate.probability[kept],
    }
    write_csv(folder / "seas.csv", table)
    keys = {"resource": folder / "seas.csv", "depth": 97, "storms": (0.9 * storms[:-1]).tolist()}
    return [f"--set=site.{key}={value}" for key, value in keys.items()]


def _optimisations() -> Rows:
    warm = {}
    for model in ("calibrated", "full"):
        with scratch_folder() as scratch:
            command, cache = ["optimize", f"--set=model={model}"], {"MDOCEAN_CACHE": scratch}
            cold, (warm[model], peak) = _process(*command, **cache)[0], _process(*command, **cache)
            site = _other_site(Path(scratch))
            first, again = (_process(*command, *site, **cache)[0] for _ in range(2))
        work, seconds = f"mdocean optimize, {model}", warm[model]
        if model == "full":
            met = seconds <= 12 * warm["calibrated"] and peak <= 2e9
            yield row(
                work,
                seconds,
                "12× the time, 2 GB",
                met,
                "calibrated",
                warm["calibrated"],
                _memory(peak),
            )
        else:
            yield row(work, seconds, "15 s", seconds <= 15, "the paper", _PAPER, _memory(peak))
        yield within("The same from an empty cache", cold, _COLD[model], "cached", seconds)
        yield within("The same at a new site", first, 1.5, "run again", again)


def _buoy() -> Rows:
    with scratch_folder() as scratch:
        two, buoy = (
            [_process("optimize", f"--set={key}", MDOCEAN_CACHE=scratch)[0] for _ in range(2)][-1]
            for key in ("model=full", "device=buoy")
        )
    yield within("mdocean optimize, the buoy", buoy, 1, "two bodies", two)


def _sites() -> Rows:
    """The sites differ, so that no work can be shared. Their storms' factors stay as given."""
    with scratch_folder() as scratch:
        command = ["optimize", "--set=model=full", "--set=storm.irregular=false"]
        cache, own = Path(scratch) / "cache", _other_site(Path(scratch))
        sites = [key.replace("site.", "sites.d.", 1) for key in own]
        for name, depth in zip("abc", (85, 75, 110), strict=True):
            sites += [f"--set=sites.{name}.depth={depth}"]
        sites += [f"--set=sites.{name}.devices=25" for name in "abcd"]
        one = [_process(*command, MDOCEAN_CACHE=str(cache))[0] for _ in range(2)][-1]
        before = set(cache.rglob("*"))
        four, peak = _process(*command, *sites, MDOCEAN_CACHE=str(cache))
        new = len(set(cache.rglob("*")) - before)
    work, met = "mdocean optimize, four sites, for given factors", four <= 4.5 * one and not new
    note = f"{new} new files of compiled code; {_memory(peak)}"
    yield row(work, four, "4.5× the time", met, "one site", one, note)


def _others() -> Rows:
    with scratch_folder() as scratch:
        count, path = 10**6, Path(scratch) / "record.csv"
        times = np.datetime64("1980-01-01T00:00") + 20 * np.arange(count)
        hs, te = RNG.lognormal((0.7, 2.2), (0.4, 0.2), (count, 2)).round(2).T
        write_csv(path, {"time": times.astype(str), "Hs": hs, "Te": te})
        for work, limit, arguments in (
            ("mdocean run", 5, ["run"]),
            ("mdocean --help", 0.5, ["--help"]),
            ("A bad case", 0.5, ["run", "--set", "nonsense=1"]),
            ("mdocean site, a million rows and their storms", 5, ["site", str(path)]),
        ):
            seconds, peak = sorted(_process(*arguments) for _ in range(3))[1]
            yield row(work, seconds, f"{limit:g} s", seconds <= limit, note=_memory(peak))


def _uncertainty() -> Rows:
    full, count = "--set=model=full", "--samples=1000"
    prices = [
        f"--set=uncertainty.{key}.uniform={ends}"
        for key, ends in (
            ("steel_price_large", [1.8, 4]),
            ("chain_price", [2, 3]),
            ("opex_single", [8e5, 2e6]),
        )
    ]
    one, drawn = (
        min(_process(*command)[0] for _ in range(3))
        for command in (["run", full], ["uncertainty", full, count, *prices])
    )
    work = "mdocean uncertainty, 1000 draws of prices"
    yield row(work, drawn, "3 s more", drawn <= one + 3, "one full run", one)
    drag = "--set=uncertainty.drag.plate_coefficient.uniform=[1, 4.5]"
    drawn = _process("uncertainty", full, count, drag)[0]
    swept = _process("sweep", full, count, "--vary=drag.plate_coefficient=1:4.5")[0]
    yield within("1000 draws of the plate's drag", drawn, 1, "a sweep", swept)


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
    yield row(
        "A sweep of 4000 points on two workers",
        two,
        "1.7× faster",
        one >= 1.7 * two,
        "one worker",
        one,
        "whole process",
    )


PARTS = _optimisations, _buoy, _sites, _others, _uncertainty, _workers
