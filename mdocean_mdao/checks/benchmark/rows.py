"""How the benchmark times its work, and the form of a row."""

import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

Rows = Iterator[dict[str, Any]]
RNG = np.random.default_rng(0)
FULL = {"model": "full"}


def timed(work: Callable[[], Any], repeats: int = 1) -> float:
    """The median time; after one untimed call, if there are several."""
    times = []
    for _ in range(repeats + (repeats > 1)):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return float(np.median(times[-repeats:]))


def new_hull() -> dict[str, float]:
    """RM3's, changed a little so that no result can be reused."""
    hull = {"spar_diameter": 6.0, "float_diameter": 20.0, "float_draft": 3.2}
    return {f"design.{name}": size * RNG.uniform(1, 1.05) for name, size in hull.items()}


def _rounded(value: float) -> str:
    return f"{value:.3g}" if value < 999 else f"{value:,.0f}"


def _shown(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 0.5 else (1e3, "ms") if seconds >= 5e-4 else (1e6, "µs")
    return f"{_rounded(seconds * scale)} {unit}"


def row(
    work: str,
    ours: float,
    target: str,
    met: bool | None,
    beside: str = "",
    theirs: float | None = None,
    note: str = "",
) -> dict:
    """`ours` and `theirs` are seconds."""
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


def within(
    work: str, ours: float, factor: float, beside: str, theirs: float, note: str = ""
) -> dict:
    """A row whose target is a multiple of another time."""
    return row(work, ours, f"{factor:g}× the time", ours <= factor * theirs, beside, theirs, note)
