"""The parts of the dynamics in irregular seas, in OpenMDAO."""

import numpy as np
import openmdao.api as om

from ...core.binding import Binding
from ...core.kernel import Kernel
from ...core.plan import Plan
from ..controllers import Fixed, Optimal
from ..limits import LEAST_NEED
from ..loop import Loop
from . import irregular, tuning


class FixedSeaController(Fixed):
    """The user's gains in an irregular sea."""

    function, per = staticmethod(irregular.fixed_gains), "state"


class SeaController(Optimal):
    """The damping and stiffness that give the most electrical power within the limits.

    Within one solution of the loop each search starts from the last, so it follows one optimum
    and needs no ceiling.
    """

    prices = staticmethod(irregular.sea_prices)

    def bind(self) -> Binding:
        self.sums = Binding(irregular.sums, self.plan, "state")
        self.helpers = [self.sums]
        self.restrain(None)
        answers = {"found": self.found[:, 0], "active": self.active[:, 0]}
        return Binding(irregular.best_gains, self.plan, "state", answers)

    def restrain(self, ceiling: np.ndarray | None) -> None:
        super().restrain(ceiling)
        self.found, self.active = tuning.start(self.plan.sizes["state"])

    def solve(self, x: np.ndarray, margin: bool = True) -> tuple[np.ndarray, dict]:
        problem, settings = self.sums.raw(x), self.plan.case.control
        found, active = self.found, self.active
        for which, floor in enumerate([1.0, LEAST_NEED][: 1 + margin]):
            found[which], active[which] = found[0], active[0]
            options = settings.type == "reactive", settings.fixed_spar, np.log(floor)
            if not (
                converged := tuning.tune(
                    *(np.require(part, requirements=["C", "W"]) for part in problem[:5]),
                    *options,
                    found[which],
                    active[which],
                )
            ).all():
                climate, state = self.plan.seas.climate, converged.argmin()
                raise om.AnalysisError(
                    f"No best gains were found for Hs {climate.hs[state]:g} "
                    f"m, Te {climate.te[state]:g} s."
                )
        gains = problem.units.T * [np.exp(found[0, :, 0]), np.sinh(found[0, :, 1])]
        answers = {"found": found.swapaxes(0, 1).copy(), "active": active.swapaxes(0, 1).copy()}
        return np.append(gains, np.exp(found[1, :, 2])), answers


def loop(plan: Plan) -> Loop:
    """The loop of every irregular sea."""
    controller = (
        FixedSeaController(plan) if plan.case.control.type == "fixed" else SeaController(plan)
    )
    drag, response = (Kernel(plan, part, "state") for part in (irregular.sea_drag, irregular.slip))
    return Loop(plan, drag, controller, response)
