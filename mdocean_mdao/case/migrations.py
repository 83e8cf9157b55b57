"""What the files of earlier releases held, so that they still open."""

from typing import Any

from .schema import Case

# How many keys each section had in format 1. New keys go at the end of a section.
_FORMAT_1 = {
    "design": 12,
    "proportions": 7,
    "site": 9,
    "waves": 4,
    "hydro": 8,
    "drag": 2,
    "control": 9,
    "pto": 8,
    "material": 5,
    "structure": 10,
    "fatigue": 4,
    "economics": 19,
    "calibration": 3,
    "solver": 2,
    "optimize": 7,
}


def as_format_1(case: Case) -> dict[str, Any] | None:
    """Every key of a case as the first release listed them, unless the case uses a later key."""
    data = case.model_dump()
    old = {name: dict(list(data[name].items())[:count]) for name, count in _FORMAT_1.items()}
    kept = {f"{section}.{name}" for section, table in old.items() for name in table}
    return None if case.changes().keys() - kept else {"format": 1, **old}
