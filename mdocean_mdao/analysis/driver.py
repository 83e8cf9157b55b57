"""The OpenMDAO driver that `optimize`, `size` and the studies run."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
import openmdao.api as om

from ..case import KEYS, Case
from ..case.checks import shortened_spar
from ..case.reading import validate
from ..case.schema.devices import DEVICES
from ..case.schema.sites import LEGS
from ..core import private
from ..core.cache import Cache
from ..formulation import FIRST_FORCE
from ..model import MDF
from . import optimizers, restoration
from .evaluation import plain_errors
from .result import BINDING
from .scaled_problem import ScaledProblem

SHOWN = ("lcoe", "average_power", "design_cost")
_RUNS = 8  # of the optimiser, at most
_FORCE_SCAN, _FORCE_GAIN = (0.7, 0.5, 0.35, 0.2, 0.1), 1e-3  # shares to try, and the gain to follow
_FAR = 1.7  # from RM3, in the logarithm of any variable
_DEEP = 250.0  # m; found by scanning the chain's length at Humboldt Bay's optimum
_PATIENCE = 30  # iterations in which an infeasible run must cut its violation by 1%


class Optimizer(private.Driver):
    """A gradient-based driver that needs no scaling and survives designs that cannot be analysed.

    It works in the logarithms of the variables whose bounds are positive. A failed analysis gets a
    penalty, so that the line search backtracks. A kink can stop a run early, so success means that
    the design is feasible and that a restart from it gains nothing. The model is left at the best
    design. It takes one objective, and inequality constraints.

    Args:
        optimizer: "slsqp", "pyoptsparse-slsqp" or "ipopt".
        tolerance: The relative change of the objective at which to stop.
        max_iterations: The limit over all restarts. These three default to the keys in
            `[optimize]` of the case of the `MDF` in the problem.
        confirm: Whether to restart. Without it, success is the optimiser's own claim.
        progress: Called at each iteration with its number and its entry of `history`.

    Attributes:
        history: For each iteration, the LCOE ($/kWh), average power (W), design cost ($), the
            objective and the sum of the violations.
        moved: How far towards RM3, from 0 to 1, a start that could not be analysed was moved.

    Raises:
        InputError: From `run_driver`, if the problem is not of that form or no start is possible.
    """

    def __init__(
        self,
        optimizer: str | None = None,
        tolerance: float | None = None,
        max_iterations: int | None = None,
        confirm: bool = True,
        progress: Callable[[dict], None] | None = None,
    ) -> None:
        super().__init__()
        for feature in ("optimization", "gradients", "inequality_constraints"):
            self.supports[feature] = True
        self.supports["two_sided_constraints"], self.supports["integer_design_vars"] = True, False
        self.options.declare("optimizer", optimizer, optimizers.NAMES, allow_none=True)
        self.options.declare("tolerance", tolerance, types=float, allow_none=True)
        self.options.declare("max_iterations", max_iterations, types=int, allow_none=True)
        self.options.declare("confirm", confirm, types=bool)
        self.progress, self.history, self.moved = progress, list[dict[str, float]](), 0.0

    def run(self) -> bool:
        """Optimise. Returns True on failure, as OpenMDAO's drivers do."""
        if first := self.iter_count == 0:  # `reset_iter_counts=False` continues an optimisation
            self.result.reset()
            self.history, self.moved = [], 0.0
        self._groups = list(self.model.system_iter(include_self=True, typ=MDF))
        self._case = self._groups[0].plan.case if self._groups else Case()
        names = "optimizer", "tolerance", "max_iterations"
        given = {name: self.options[name] for name in names if self.options[name] is not None}
        validate({"optimize": given})
        self._settings = self._case.optimize.model_copy(update=given)
        self._methods = optimizers.sequence(self._settings)
        self._scaled = scaled = ScaledProblem(self, optimizers.backoff(self._settings))
        self._jacobians = Cache(1)
        for group in self._groups:
            group.prepare(derivatives=True, wrt=scaled.places)
        self._find_start()
        success, best = self._converge(), scaled.best
        moves = [
            self._start_from_reference,
            self._start_from_other_legs,
            self._start_from_long_stroke,
            self._start_from_wide_column,
            self._start_from_less_force,
        ]
        for move in moves * first:
            if len(self.history) < self._settings.max_iterations and move():
                other = self._converge(), scaled.best
                success, best = min((success, best), other, key=lambda pair: pair[1].rank())
                scaled.best = best
        scaled.values(best.x)
        return not success

    def _entries(self) -> dict[str, int]:
        """Where the variables that are keys of a case lie in x, by their names in the model."""
        places = {name.rpartition(".")[2]: at.start for name, at in self._scaled.places.items()}
        keys = self._case.input_keys() if self._groups else {}
        return {name: at for name, at in places.items() if name in keys}

    def _reference(self) -> np.ndarray:
        """The x of RM3, with a draft and moorings for the site, as near as the bounds allow."""
        case, scaled = self._case, self._scaled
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
        for name, at in self._entries().items():
            design[at] = rm3.get(name) or design[at]
        return np.clip(scaled.point(design), *scaled.bounds)

    def _find_start(self) -> None:
        """If the start cannot be analysed, as when the device capsizes, move it towards RM3."""
        scaled = self._scaled
        for share in (0, 0.25, 0.5, 0.75):
            with suppress(om.AnalysisError):
                scaled.values(share * self._reference() if share else scaled.best.x)
                self.moved = share or self.moved
                return
        with plain_errors():
            scaled.values(scaled.best.x)

    def _move(self, x: np.ndarray) -> bool:
        """Start again from x, if it can be analysed."""
        scaled = self._scaled
        scaled.values(x)
        scaled.best = scaled.last or scaled.best
        return scaled.last is not None

    def _start_from_reference(self) -> bool:
        """After a start far from RM3, move half way to it; or all the way, if nothing was feasible.

        The storms' peaks ripple the full model, so a long descent can end in a shallow dip.
        """
        best, x = self._scaled.best, self._reference()
        if not self._groups or abs(x).max() < _FAR:
            return False
        if best.violation > restoration.NEAR:
            return self._move(x)
        return self._case.structure.model == "rules" and self._move((x + best.x) / 2)

    def _start_from_long_stroke(self) -> bool:
        """Move to the upper bounds of some variables, where a device has another optimum."""
        scaled, entries = self._scaled, self._entries()
        names = DEVICES[self._case.device].restart_high
        if not names or any(name not in entries for name in names):
            return False
        places = [entries[name] for name in names]
        x, upper = scaled.best.x.copy(), scaled.bounds[1]
        if upper[places[0]] - x[places[0]] < 0.1:
            return False
        x[places] = upper[places]
        return self._move(x)

    def _start_from_other_legs(self) -> bool:
        """Move to the kind of legs that is usually the cheapest, if the optimum's are not that.

        A short chain with a long rope and the reverse are separate local optima. The first is the
        cheaper except in deep water, where half of each is, by a slope so slight that a run may
        stop on the way.
        """
        scaled, entries = self._scaled, self._entries()
        design, moved = scaled.design(scaled.best.x), False
        for site in self._groups[0].sites.values() if self._groups else ():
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
                moved, design[every] = True, scaled.design(self._reference())[every]
        return moved and self._move(np.clip(scaled.point(design), *scaled.bounds))

    def _start_from_wide_column(self) -> bool:
        """Move to a short, wide column, if the legs are too stiff for the device's mass.

        In shallow water a wide plate and a wide column are separate ways to a long surge period.
        The proportions are those of the second at Humboldt Bay, in 55 m.
        """
        scaled, entries, case = self._scaled, self._entries(), self._case
        diameter = min(case.by_site[case.shallowest].site.depth / 5, 12)
        hull = {"spar_diameter": diameter, "float_diameter": 3 * diameter}
        hull |= {"spar_draft_ratio": 3, "plate_diameter_ratio": 3, "spar_height": 3 * diameter + 8}
        if not hull.keys() <= entries.keys():
            return False
        scaled.values(scaled.best.x)
        margins = self._groups[0].scalars().items()
        if not any(x < BINDING for name, x in margins if name.endswith("surge_period_margin")):
            return False
        design = scaled.design(scaled.best.x)
        design[[entries[name] for name in hull]] = list(hull.values())
        return self._move(np.clip(scaled.point(design), *scaled.bounds))

    def _start_from_less_force(self) -> bool:
        """Move to a lower force rating, if a scan finds one with a better objective.

        With a rated PTO the objective is flat in a rating that no sea reaches, which stops a
        gradient method.
        """
        scaled, at = self._scaled, self._entries().get("max_force")
        if (
            at is None
            or self._case.pto.model != "rated"
            or scaled.best.violation > restoration.NEAR
        ):
            return False
        best, tried = scaled.best, []
        for share in _FORCE_SCAN:
            design = scaled.design(best.x)
            design[at] *= share
            scaled.values(np.clip(scaled.point(design), *scaled.bounds))
            tried.append(scaled.last or best)
        lowest = min(tried, key=lambda point: point.objective)
        if found := lowest.objective < best.objective - _FORCE_GAIN:
            scaled.best = scaled.last = lowest
        return bool(found)

    def _converge(self) -> bool:
        """Run the optimiser until a restart gains nothing. Says whether that is an optimum."""
        scaled, settings = self._scaled, self._settings
        if not self.options["confirm"]:
            return self._minimise()
        gain, claimed = 10 * settings.tolerance + min(10 * scaled.backoff, 1e-5), np.inf
        for attempt in range(_RUNS):
            if not self._restore(surely=attempt > 0):
                return False
            before, success = scaled.best, self._minimise()
            best, last = scaled.best, scaled.last
            if success and last and last.violation < scaled.backoff:
                claimed = min(claimed, last.objective)
            stalled = best.violation >= 0.99 * before.violation and (
                best.violation > 0 or best.objective > before.objective - gain
            )
            done = stalled and best.violation == 0 and claimed <= best.objective + gain
            if len(self.history) >= settings.max_iterations or done or (stalled and attempt > 0):
                break
            if attempt % 2 and not success:  # the next run starts from the best point
                scaled.last = None
        return bool(done)

    def _restore(self, surely: bool) -> bool:
        """Come near to a feasible design, if the optimiser needs help. Says if it may go on."""
        scaled, self._violations = self._scaled, list[float]()
        start = scaled.best if surely or not scaled.last else scaled.last
        with suppress(om.AnalysisError):
            if start.violation < restoration.NEAR or (
                not surely and restoration.consistent(scaled, start, self._jacobian)
            ):
                return True
            scaled.values((found := restoration.restore(scaled, start, self._jacobian)).x)
            if scaled.best.violation >= restoration.HOPELESS:
                scaled.best = found  # a monster that is a little nearer would explain less
        return scaled.best.violation < restoration.HOPELESS

    def _jacobian(self, x: np.ndarray) -> np.ndarray:
        return self._jacobians.get(x, lambda: self._iterate(x)).copy()

    def _minimise(self) -> bool:
        """One run of the optimiser from where the last ended. Says whether it claims success."""
        scaled, self._violations = self._scaled, list[float]()
        with suppress(om.AnalysisError):
            start = (scaled.last or scaled.best).x
            return next(self._methods)(scaled.values, self._jacobian, start, scaled.bounds)
        return False

    def _iterate(self, x: np.ndarray) -> np.ndarray:
        """The Jacobian at x. Each point at which it is asked for counts as an iteration."""
        scaled, least = self._scaled, self._violations
        scaled.values(x)
        if scaled.last is None:
            raise om.AnalysisError("The optimiser accepted a design that cannot be analysed.")
        if len(self.history) >= self._settings.max_iterations:
            raise om.AnalysisError("The optimiser is out of iterations.")
        least.append(scaled.best.violation)
        if len(least) > _PATIENCE and least[-1] > 0.99 * least[-_PATIENCE]:
            raise om.AnalysisError("The optimiser gets no nearer to a feasible design.")
        results = self._groups[0].scalars() if self._groups else {}
        objective = self.get_objective_values(driver_scaling=False)
        shown = {name: results[name] for name in SHOWN if name in results}
        shown |= {name: value.item() for name, value in objective.items()}
        self.history.append(shown | {"violation": float(scaled.last.violation)})
        if self.progress:
            self.progress({"iteration": len(self.history), **self.history[-1]})
        return scaled.jacobian(x)
