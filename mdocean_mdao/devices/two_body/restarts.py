"""Where the two-body device is known to have another optimum."""

from collections.abc import Iterator

import numpy as np

from ...analysis.restarts import Restarts
from ...analysis.result import BINDING
from ...case.schema.sites import LEGS

_DEEP = 250.0  # m; found by scanning the chain's length at Humboldt Bay's optimum


def points(restarts: Restarts) -> Iterator[np.ndarray]:
    """Yield a point with the other kind of legs, and then a point with a wide column."""
    yield from _other_legs(restarts)
    yield from _wide_column(restarts)


def _other_legs(restarts: Restarts) -> Iterator[np.ndarray]:
    """Yield the kind of legs that is usually the cheapest, if the optimum has another kind.

    A short chain with a long rope and a long chain with a short rope are separate local optima.
    The short chain is the cheaper, except in deep water. There, equal lengths are the cheapest, by
    a slope so slight that a run may stop on the way.
    """
    design = restarts.best_design()
    entries = restarts.entries
    has_moved = False
    for site in restarts.groups[0].sites.values():
        legs = {name: entries[site.path(name)] for name in LEGS if site.path(name) in entries}
        if not {"chain_length", "rope_length"} <= legs.keys():
            continue
        lengths = [legs["chain_length"], legs["rope_length"]]
        chain, rope = design[lengths]
        is_deep = site.plan.case.site.depth > _DEEP
        if is_deep and chain < rope / 2:
            design[lengths] = (chain + rope) / 2
            if "chain_diameter" in legs:  # the chain keeps its weight
                design[legs["chain_diameter"]] *= np.sqrt(2 * chain / (chain + rope))
            has_moved = True
        elif not is_deep and chain > rope:
            indices = list(legs.values())
            design[indices] = restarts.scaled.design(restarts.reference())[indices]
            has_moved = True
    if has_moved:
        yield restarts.point(design)


def _wide_column(restarts: Restarts) -> Iterator[np.ndarray]:
    """Yield a short, wide column, if the legs are too stiff for the device's mass.

    In shallow water a wide plate and a wide column are separate ways to a long surge period. The
    proportions here are those of the optimum with a wide column at Humboldt Bay, in 55 m.
    """
    case = restarts.case
    diameter = min(case.by_site[case.shallowest].site.depth / 5, 12)
    hull = {
        "spar_diameter": diameter,
        "float_diameter": 3 * diameter,
        "spar_draft_ratio": 3,
        "plate_diameter_ratio": 3,
        "spar_height": 3 * diameter + 8,
    }
    if not hull.keys() <= restarts.entries.keys():
        return
    restarts.scaled.values(restarts.scaled.best.x)  # which runs the model at the best point
    scalars = restarts.groups[0].scalars()
    margins = [value for name, value in scalars.items() if name.endswith("surge_period_margin")]
    if any(margin < BINDING for margin in margins):
        design = restarts.best_design()
        for name, value in hull.items():
            design[restarts.entries[name]] = value
        yield restarts.point(design)
