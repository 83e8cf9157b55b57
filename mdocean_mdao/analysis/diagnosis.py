"""Say why an optimisation ended, and what to change."""

import re

import numpy as np

from ..case.limits import limits_of
from ..core.variables import VARIABLES, requirement
from ..multipoint import SiteModel
from .custom import CustomDisciplines
from .evaluation import solved
from .result import BINDING, TOLERANCE, Result

MOTION = "motion_margin"


def verdict(result: Result, converged: bool, iterations: int, custom: CustomDisciplines) -> str:
    """How an optimisation ended, in a sentence, with the remedy if it failed."""
    if converged:
        return "The optimiser converged."
    unmet = causes(result, result.violated, custom) if result.violated else ""
    if iterations >= result.case.optimize.max_iterations:
        unmet = f" It does not meet {unmet}" * bool(unmet)
        return f"The optimiser did not converge within optimize.max_iterations; raise it.{unmet}"
    if result.feasible:
        return "The optimiser stalled before converging. Try other starts, with --starts."
    settings, found = result.case.optimize, f"The optimiser found no design that meets {unmet}"
    own = custom.token or settings.limits or settings.min_power or result.case.model != "full"
    if settings.bounds or settings.fixed or own:
        return f"{found} Widen optimize.bounds, free more variables, or try --starts."
    others = "A costly design may still exist; --starts looks for one."
    return f"This site does not suit the device within its limits. {found} {others}"


def _conditions(model: SiteModel, constraint: str) -> str:
    """The sea states or storms in which a constraint is most violated, if it has any."""
    site = model.plan.site
    kinds = {
        "state": ("the seas of Hs, Te", np.column_stack([site.climate.hs, site.climate.te])),
        "storm": ("the storms of Hs, period", site.storms),
    }
    for name in model.output_sizes:
        if (array := VARIABLES.get(name)) and array.per in kinds and constraint in array.minima:
            words, pairs = kinds[str(array.per)]
            columns = model[name].reshape(len(pairs), -1)[:, np.array(array.minima) == constraint]
            rows = np.argsort(worst := columns.min(axis=1))[: np.count_nonzero(worst < -TOLERANCE)]
            shown = "; ".join(f"{hs:.3g} m, {period:.3g} s" for hs, period in pairs[rows[:3]])
            return f" (in {words} {shown}" + f"; and {rows.size - 3} more" * (rows.size > 3) + ")"
    return ""


def causes(result: Result, unmet: list[str], custom: CustomDisciplines) -> str:
    """The constraints that stopped an optimisation, where, and the keys that would relax them."""
    worst = min(result.constraints[name] for name in unmet)
    model = solved(result.case, custom=custom).model
    names = [name for name in unmet if result.constraints[name] < worst / 100]
    limits = {each.margin: each for each in limits_of(result.case.optimize.limits)}

    def detail(name: str) -> str:
        site = result.governing_site(name)
        words = f" at {site}" * bool(site)
        if limit := limits.get(name):
            reached = limit.reached(result.constraints[name])
            return f"{words} ({limit.result} came to {reached:.4g}, against {limit.bound:g})"
        return words + _conditions(model.sites[site or result.case.shallowest], name)

    keys = re.findall(r"\b(?:storm|mooring)\.\w+", " ".join(map(requirement, names)))
    if keys and result.constraints.get("rope_clearance_margin", 1) < BINDING:
        keys.insert(0, "mooring.min_rope_clearance")  # in shallow water it makes the legs stiff
    if keys and all(key.startswith("mooring.") for key in keys):  # a longer leg eases any of them
        keys.append("mooring.max_radius")
    if MOTION in names and result.case.structure.model == "rules":
        keys = ["control.cut_out_hs", "design.stroke", *keys]
    # A limit that binds may be why something else fails.
    tight = [limit for name, limit in limits.items() if result.constraints[name] < BINDING]
    keys = [f"optimize.limits.{limit.result}" for limit in tight] + keys
    return (
        f"{', '.join(name + detail(name) for name in names)}."
        + f" The limits to change are {', '.join(dict.fromkeys(keys))}." * bool(keys)
    )
