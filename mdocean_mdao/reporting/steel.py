"""The structure in words: its steel by part, and what the checks leave out."""

from typing import Any

from ..analysis.result import BINDING, Result
from ..case.sites import site_by_site
from ..core.variables import requirement
from .device import SteelPart, report_of


def _governing_check(result: Result, part: SteelPart) -> dict[str, Any]:
    """Give a part's least margin, and say what sets the part's size."""
    names = [f"{check}_margin" for check in part.checks]
    margins = {name: result.constraints[name] for name in names if name in result.constraints}
    if not margins:
        return {"margin": None, "governed by": "structure.cap_thickness"}
    tightest = min(margins, key=margins.__getitem__)
    cause = requirement(tightest)
    if margins[tightest] > BINDING and result.on_bound(part.variable) == "lower bound":
        cause = f"The lower bound of {part.variable}"
    return {"margin": round(margins[tightest], 3) + 0.0, "governed by": cause}  # never -0.0


def parts(result: Result) -> list[dict]:
    """Give a row for each part of a framed device, with the check that it is nearest to failing."""
    rows = []
    for label, part in report_of(result).steel_parts.items():
        if part.mass in result.results:
            tonnes = round(result.results[part.mass] / 1e3, 1)
            rows.append({"part": label, "steel (t)": tonnes, **_governing_check(result, part)})
    return rows


def unchecked(result: Result) -> list[str]:
    """Say what the design is not checked for."""
    if result.sites:
        return site_by_site({name: unchecked(site) for name, site in result.sites.items()})
    return report_of(result).unchecked(result)
