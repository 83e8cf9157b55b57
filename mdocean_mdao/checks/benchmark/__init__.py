"""Time the model beside its peers."""

import os
import platform
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from . import commands, evaluations, versus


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


def measure(progress: Callable[[int, int], None] | None = None) -> list[dict[str, Any]]:
    """Every timing. It takes some minutes, and needs a machine that is otherwise idle."""
    parts, rows = (*versus.PARTS, *evaluations.PARTS, *commands.PARTS), list[dict[str, Any]]()
    for done, part in enumerate(parts, 1):
        rows += part()
        if progress:
            progress(done, len(parts))
    return rows
