"""Where the optimiser starts again, because the problem is known to have another optimum there.

The restarts here suit every device. Each device adds its own, in its folder's `restarts` module.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..case import KEYS, Case
from ..case.checks import shortened_spar
from ..case.reading import validate
from ..devices import part_of
from ..formulation import FIRST_FORCE
from ..model import MDF
from .restoration import NEAR
from .scaled_problem import ScaledProblem

_FORCE_SHARES = (0.7, 0.5, 0.35, 0.2, 0.1)  # of the best point's force rating, to scan
_LEAST_GAIN = 1e-3  # in the scaled objective, for which a lower rating is worth a restart
_FAR = 1.7  # from the default design, in the logarithm of any variable


class Restarts:
    """Yields each point to start from, which follows from the best point when it is asked for.

    A point holds the optimiser's scaled variables. A design holds the same variables in SI units.

    Attributes:
        scaled: The problem as the optimiser sees it, with its best point so far.
        case: The case that is being optimised.
        groups: The `MDF` groups in the model. There are no restarts without one.
        entries: The index of each of the case's free variables in a point or a design, by name.
    """

    def __init__(self, scaled: ScaledProblem, case: Case, groups: Sequence[MDF]) -> None:
        self.scaled = scaled
        self.case = case
        self.groups = groups
        indices = {path.rpartition(".")[2]: place.start for path, place in scaled.places.items()}
        keys = case.input_keys() if groups else {}
        self.entries = {name: index for name, index in indices.items() if name in keys}

    def __iter__(self) -> Iterator[np.ndarray]:
        if not self.groups:
            return
        device_points: DevicePoints = part_of(self.case, "restarts").points
        yield from self._towards_reference()
        yield from device_points(self)
        yield from self._less_force()

    def point(self, design: np.ndarray) -> np.ndarray:
        """Scale a design to a point, and move the point within the bounds."""
        return np.clip(self.scaled.point(design), *self.scaled.bounds)

    def best_design(self) -> np.ndarray:
        """Return a copy of the best design so far."""
        return self.scaled.design(self.scaled.best.x)

    def reference(self) -> np.ndarray:
        """Return the point of the device's default design, as near as the bounds allow.

        The default design is given a draft and moorings that suit the case's sites.
        """
        case = self.case
        models = {name: {"model": case[f"{name}.model"]} for name in ("structure", "mooring")}
        sites = {
            name: {"depth": case.by_site[name].site.depth, "devices": 1} for name in case.sites
        }
        site = {"depth": case.site.depth}
        default_case = validate(
            {"model": case.model, "device": case.device, "site": site, "sites": sites, **models}
        )
        shortened = {
            str(KEYS[key].variable): value for key, value in shortened_spar(default_case).items()
        }
        defaults = default_case.inputs(shortened)
        if case.pto.model == "rated":
            defaults["max_force"] = min(defaults["max_force"], FIRST_FORCE)
        design = self.scaled.design(np.zeros(self.scaled.best.x.size))
        for name, index in self.entries.items():
            design[index] = defaults.get(name) or design[index]
        return self.point(design)

    def _towards_reference(self) -> Iterator[np.ndarray]:
        """After a start far from the default design, yield the point half way to that design.

        The storms' peaks ripple the full model, so a long descent can end in a shallow dip. If no
        point was feasible, the restart is at the default design itself.
        """
        best = self.scaled.best
        reference = self.reference()
        if abs(reference).max() < _FAR:
            return
        if best.violation > NEAR:
            yield reference
        elif self.case.structure.model == "rules":
            yield (reference + best.x) / 2

    def _less_force(self) -> Iterator[np.ndarray]:
        """Yield a lower force rating, if a scan finds a rating with a better objective.

        With a rated PTO the objective is flat in a rating that no sea reaches, which stops a
        gradient method.
        """
        best = self.scaled.best
        index = self.entries.get("max_force")
        if index is None or self.case.pto.model != "rated" or best.violation > NEAR:
            return
        trials = []
        for share in _FORCE_SHARES:
            design = self.scaled.design(best.x)
            design[index] *= share
            self.scaled.values(self.point(design))
            trials.append(self.scaled.last or best)
        lowest = min(trials, key=lambda trial: trial.objective)
        if lowest.objective < best.objective - _LEAST_GAIN:
            yield lowest.x


# The type of `points` in a device's `restarts` module. The optimiser runs from each point before
# it asks for the next, so a later point can follow from a better optimum.
DevicePoints = Callable[[Restarts], Iterator[np.ndarray]]
