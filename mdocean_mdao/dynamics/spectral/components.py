"""The parts of the dynamics in irregular seas, in OpenMDAO."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import openmdao.api as om

from ...core.binding import Binding
from ...core.kernel import Kernel
from ...core.plan import Plan
from ..controllers import Fixed, Optimal
from ..limits import LEAST_NEED
from ..loop import Loop
from ..seed import fixed_point
from . import details, gains, laps, sea, tuning

_TOLERANCE = 1e-10  # of the laps; the search's differences allow no less


class FixedSeaController(Fixed):
    """The user's gains in an irregular sea."""

    function, per = staticmethod(gains.fixed_gains), "state"


class SeaController(Optimal):
    """The damping and stiffness that give the most electrical power within the limits.

    Within one solution of the loop each search starts from the last, so it follows one optimum
    and needs no ceiling.
    """

    prices = staticmethod(details.sea_prices)

    def bind(self) -> Binding:
        self.problem = Binding(gains.problem, self.plan, "state")
        self.still, self.common = (
            Binding(laps.still, self.plan, "state"),
            Binding(laps.shared, self.plan),
        )
        self.helpers = [self.still, self.common, self.problem]
        self.restrain(None)
        answers = {"found": self.found[:, 0], "active": self.active[:, 0]}
        return Binding(gains.best_gains, self.plan, "state", answers)

    def restrain(self, ceiling: np.ndarray | None) -> None:
        super().restrain(ceiling)
        self.found, self.active = tuning.start(self.plan.sizes["state"])

    def _search(
        self, posed: gains.Problem, floor: float, rough: Any, *answer: np.ndarray
    ) -> np.ndarray:
        arrays = [np.require(part, requirements=["C", "W"]) for part in posed[:3]]
        settled = np.maximum(rough, np.full(len(posed.units), tuning.SETTLED))
        reactive = self.plan.case.control.type == "reactive"
        return tuning.tune(*arrays, self.plan.grid.size, reactive, np.log(floor), settled, *answer)

    def _tune(self, posed: gains.Problem, rough: Any = 0.0, floor: float = 1.0) -> np.ndarray:
        """The best gains for motion limits that are at least `floor` times as wide.

        A search stops after a step as short as its `rough`.
        """
        found, active = self.found[int(floor < 1)], self.active[int(floor < 1)]
        found[:], active[:] = self.found[0], self.active[0]
        self._posed, self._goals = posed, self._search(posed, floor, rough, found, active)
        if (lost := np.flatnonzero(np.isinf(self._goals))).size:
            self._restart(lost, floor, rough)
        if np.isinf(self._goals).any():
            climate, state = self.plan.seas.climate, self._goals.argmax()
            raise om.AnalysisError(
                f"No best gains were found for Hs {climate.hs[state]:g} m, "
                f"Te {climate.te[state]:g} s."
            )
        return np.multiply(posed.units.T, [np.exp(found[:, 0]), np.sinh(found[:, 1])])

    def _restart(self, rows: np.ndarray, floor: float, rough: Any) -> bool:
        """Search some seas from other starts, and keep what is better. Says if anything was."""
        posed, kept = gains.Problem(*(part[rows] for part in self._posed)), int(floor < 1)
        rough, improved = np.broadcast_to(rough, self._goals.shape)[rows], False
        for start in tuning.other_starts(tuning.Scales(*posed.scales.T).stiffness_limit):
            found, active = (part[0] for part in tuning.start(rows.size))
            found[:, :2] = start * [1, self.plan.case.control.type == "reactive"]
            goals = self._search(posed, floor, rough, found, active)
            better = goals < self._goals[rows] - 1e-3
            self.found[kept, rows[better]] = found[better]
            self.active[kept, rows[better]] = active[better]
            self._goals[rows[better]], improved = goals[better], improved or better.any()
        return improved

    def head_start(self, values: Mapping) -> np.ndarray | None:
        seas, common = (part.raw(part.pack(values)) for part in (self.still, self.common))
        lap, slips = laps.lap_of(
            seas, common, self.plan.heights, self.plan.case.control.fixed_spar, self._tune
        )
        slips, cycling = fixed_point(lap, slips, _TOLERANCE)
        widened = np.flatnonzero(self.found[0, :, 2] > 1e-9)  # a ridge may hide a better answer
        if self._restart(widened, 1.0, 1e-4):
            slips, cycling = fixed_point(lap, slips, _TOLERANCE)
        return None if cycling.any() else slips

    def solve(self, x: np.ndarray, margin: bool = True) -> tuple[np.ndarray, dict]:
        best = self._tune(posed := self.problem.raw(x))
        if margin:
            self._tune(posed, floor=LEAST_NEED)
        answers = {
            "found": self.found.swapaxes(0, 1).copy(),
            "active": self.active.swapaxes(0, 1).copy(),
        }
        return np.append(best, np.exp(self.found[1, :, 2])), answers


def loop(plan: Plan) -> Loop:
    """The loop of every irregular sea."""
    controller = (
        FixedSeaController(plan) if plan.case.control.type == "fixed" else SeaController(plan)
    )
    drag, response = (Kernel(plan, part, "state") for part in (sea.sea_drag, sea.slip))
    return Loop(plan, drag, controller, response)
