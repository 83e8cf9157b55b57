"""How much of each check's allowance a design uses."""

import math
from typing import NamedTuple

from ..case.limits import limits_of
from ..core.variables import VARIABLES, requirement
from .constraints import constraints_of
from .result import Result


class Check(NamedTuple):
    """One constraint. `utilisation` is demand over capacity, or None if it is no such ratio."""

    name: str
    part: str  # or "" for the whole device
    requirement: str
    margin: float
    utilisation: float | None
    met: bool
    site: str  # that governs it, if the sites differ


def _utilisation(result: Result, name: str, margin: float) -> float | None:
    for limit in limits_of(result.case.optimize.limits):
        if limit.margin == name:
            pair = limit.reached(margin), limit.bound
            demand, capacity = pair if limit.side == "max" else pair[::-1]
            return demand / capacity if min(pair) > 0 else None
    if name not in VARIABLES or name in ("upright_margin", "power_margin"):
        return None
    return 1 - margin if "_ballast_" in name else math.exp(min(-margin, 50))


def checks(result: Result) -> list[Check]:
    """List every constraint, the tightest first."""
    parts = {
        f"{check}_margin": part
        for part, names in constraints_of(result.case).by_part.items()
        for check in names
    }
    return [
        Check(
            name=name,
            part=parts.get(name, ""),
            requirement=requirement(name),
            margin=margin,
            utilisation=_utilisation(result, name, margin),
            met=name not in result.violated,
            site=result.governing_site(name),
        )
        for name, margin in sorted(result.constraints.items(), key=lambda item: item[1])
    ]


def by_part(result: Result) -> dict[str, Check]:
    """Find the check of strength or fatigue that each part comes nearest to failing."""
    siting = {f"{check}_margin" for check in constraints_of(result.case).siting}
    tightest_last = reversed(checks(result))
    return {check.part: check for check in tightest_last if check.part and check.name not in siting}
