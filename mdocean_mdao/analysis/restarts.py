"""Where the optimiser starts again, because the problem is known to have another optimum there."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..case import KEYS, Case
from ..case.checks import shortened_spar
from ..case.reading import validate
from ..case.schema.devices import DEVICES
from ..case.schema.sites import LEGS
from ..formulation import FIRST_FORCE
from ..model import MDF
from .restoration import NEAR
from .result import BINDING
from .scaled_problem import ScaledProblem

_FORCE_SCAN, _FORCE_GAIN = (0.7, 0.5, 0.35, 0.2, 0.1), 1e-3  # shares to try, and the gain to follow
_FAR = 1.7  # from RM3, in the logarithm of any variable
_DEEP = 250.0  # m; found by scanning the chain's length at Humboldt Bay's optimum


class Restarts:
    """Yields each x to start from, which follows from the best point when it is asked for."""

    def __init__(self, scaled: ScaledProblem, case: Case, groups: Sequence[MDF]) -> None:
        self.scaled, self.case, self.groups = scaled, case, groups
        places = {name.rpartition(".")[2]: at.start for name, at in scaled.places.items()}
        keys = case.input_keys() if groups else {}
        self.entries = {name: at for name, at in places.items() if name in keys}  # in x, by name

    def __iter__(self) -> Iterator[np.ndarray]:
        if self.groups:
            yield from self._towards_reference()
            yield from self._other_legs()
            yield from self._long_stroke()
            yield from self._wide_column()
            yield from self._less_force()

    def _point(self, design: np.ndarray) -> np.ndarray:
        return np.clip(self.scaled.point(design), *self.scaled.bounds)

    def _best_design(self) -> np.ndarray:
        return self.scaled.design(self.scaled.best.x)

    def reference(self) -> np.ndarray:
        """The x of RM3, with a draft and moorings for the site, as near as the bounds allow."""
        case, scaled = self.case, self.scaled
        models = {name: {"model": case[f"{name}.model"]} for name in ("structure", "mooring")}
        sites = {
            name: {"depth": case.by_site[name].site.depth, "devices": 1} for name in case.sites
        }
        site = {"depth": case.site.depth}
        usual = validate(
            {"model": case.model, "device": case.device, "site": site, "sites": sites, **models}
        )
        rm3 = usual.inputs({str(KEYS[key].variable): x for key, x in shortened_spar(usual).items()})
        if case.pto.model == "rated":
            rm3["max_force"] = min(rm3["max_force"], FIRST_FORCE)
        design = scaled.design(np.zeros(scaled.best.x.size))
        for name, at in self.entries.items():
            design[at] = rm3.get(name) or design[at]
        return self._point(design)

    def _towards_reference(self) -> Iterator[np.ndarray]:
        """After a start far from RM3, half way to it; or all the way, if nothing was feasible.

        The storms' peaks ripple the full model, so a long descent can end in a shallow dip.
        """
        best, x = self.scaled.best, self.reference()
        if abs(x).max() < _FAR:
            return
        if best.violation > NEAR:
            yield x
        elif self.case.structure.model == "rules":
            yield (x + best.x) / 2

    def _other_legs(self) -> Iterator[np.ndarray]:
        """The kind of legs that is usually the cheapest, if the optimum's are not that.

        A short chain with a long rope and the reverse are separate local optima. The first is the
        cheaper except in deep water, where half of each is, by a slope so slight that a run may
        stop on the way.
        """
        design, entries, moved = self._best_design(), self.entries, False
        for site in self.groups[0].sites.values():
            legs = {name: entries[site.path(name)] for name in LEGS if site.path(name) in entries}
            if not {"chain_length", "rope_length"} <= legs.keys():
                continue
            lengths, every = [legs["chain_length"], legs["rope_length"]], list(legs.values())
            (chain, rope), deep = design[lengths], site.plan.case.site.depth > _DEEP
            if deep and chain < rope / 2:
                moved, design[lengths] = True, (chain + rope) / 2
                if "chain_diameter" in legs:  # the chain keeps its weight
                    design[legs["chain_diameter"]] *= np.sqrt(2 * chain / (chain + rope))
            elif not deep and chain > rope:
                moved, design[every] = True, self.scaled.design(self.reference())[every]
        if moved:
            yield self._point(design)

    def _long_stroke(self) -> Iterator[np.ndarray]:
        """The upper bounds of some variables, where a device has another optimum."""
        names = DEVICES[self.case.device].restart_high
        if not names or any(name not in self.entries for name in names):
            return
        places = [self.entries[name] for name in names]
        x, upper = self.scaled.best.x.copy(), self.scaled.bounds[1]
        if upper[places[0]] - x[places[0]] >= 0.1:
            x[places] = upper[places]
            yield x

    def _wide_column(self) -> Iterator[np.ndarray]:
        """A short, wide column, if the legs are too stiff for the device's mass.

        In shallow water a wide plate and a wide column are separate ways to a long surge period.
        The proportions are those of the second at Humboldt Bay, in 55 m.
        """
        diameter = min(self.case.by_site[self.case.shallowest].site.depth / 5, 12)
        hull = {"spar_diameter": diameter, "float_diameter": 3 * diameter}
        hull |= {"spar_draft_ratio": 3, "plate_diameter_ratio": 3, "spar_height": 3 * diameter + 8}
        if not hull.keys() <= self.entries.keys():
            return
        self.scaled.values(self.scaled.best.x)
        margins = self.groups[0].scalars().items()
        if any(x < BINDING for name, x in margins if name.endswith("surge_period_margin")):
            design = self._best_design()
            design[[self.entries[name] for name in hull]] = list(hull.values())
            yield self._point(design)

    def _less_force(self) -> Iterator[np.ndarray]:
        """A lower force rating, if a scan finds one with a better objective.

        With a rated PTO the objective is flat in a rating that no sea reaches, which stops a
        gradient method.
        """
        scaled, best, at = self.scaled, self.scaled.best, self.entries.get("max_force")
        if at is None or self.case.pto.model != "rated" or best.violation > NEAR:
            return
        tried = []
        for share in _FORCE_SCAN:
            design = scaled.design(best.x)
            design[at] *= share
            scaled.values(self._point(design))
            tried.append(scaled.last or best)
        lowest = min(tried, key=lambda point: point.objective)
        if lowest.objective < best.objective - _FORCE_GAIN:
            yield lowest.x
