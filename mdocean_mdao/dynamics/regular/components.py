"""The parts of the dynamics in regular waves, in OpenMDAO."""

from collections.abc import Mapping

import numpy as np

from ...core.binding import Binding
from ...core.kernel import Kernel
from ...core.plan import Plan
from .. import drag
from ..controllers import Fixed, Optimal
from ..limits import LEAST_NEED
from ..loop import Loop
from ..seed import begin, nearly_there
from . import circles, control, details
from .search import search


class FixedController(Fixed):
    """The user's gains, with the force clipped."""

    function, per = staticmethod(control.fixed_control), "wave"


class Controller(Optimal):
    """The force that gives the most electrical power within the limits."""

    prices = staticmethod(details.prices)

    def bind(self) -> Binding:
        settings = self.plan.case.control
        self.on = control.enabled_rows(
            settings.type,
            settings.fixed_spar,
            settings.max_mechanical_power is not None,
            settings.max_apparent_power is not None,
        )
        self.rows = Binding(control.limit_rows, self.plan, "wave")
        given = {
            "strips": drag.NO_STRIPS,
            "state": begin(np.zeros((1, 4)))[0],
            "scaled": np.zeros(3),
        }
        self.lap = Binding(control.lap, self.plan, "wave", given)
        self.strips = Binding(drag.strips, self.plan, "wave")
        self.helpers = [self.strips, self.lap, self.rows]
        self.locked = self.rows.rows.data["locked"]
        answers = {"found": np.zeros((2, 3)), "active": np.zeros((2, 4), np.int64)}
        return Binding(control.best_control, self.plan, "wave", answers)

    def _search(self, rows: np.ndarray, least: float) -> tuple[np.ndarray, np.ndarray]:
        found, active = np.zeros((len(rows), 3)), np.zeros((len(rows), 4), np.int64)
        scratch = np.empty(circles.LIMITS + 2, np.int64), np.empty(4, complex)
        search(
            np.require(rows, requirements=["C", "W"]),
            self.on,
            least,
            self.locked,
            found,
            active,
            *scratch,
        )
        return found, active

    def head_start(self, values: Mapping) -> np.ndarray | None:
        x, count = self.lap.pack(values), self.locked.size
        state, scaled = begin(np.zeros((count, 4))), np.zeros((count, 3))
        strips = self.strips.raw(self.strips.pack(values))
        for number in range(25):
            state, rows = self.lap.raw(x, strips=strips, state=state, scaled=scaled)
            if (
                number == 0
            ):  # that lap had no controller, so it overshot and says nothing of the slope
                state = begin(state[:, 0] / 3)
            elif nearly_there(state):
                return state[:, 0]
            scaled = self._search(rows, 1.0)[0]
        return None

    def solve(self, x: np.ndarray, margin: bool = True) -> tuple[np.ndarray, dict]:
        rows, blocking = self.rows.raw(x)
        if self.ceiling is not None:
            rows = rows.copy()
            limit = rows[:, circles.FORCE_LIMIT]
            limit[:, 3] = np.maximum(
                limit[:, 3], -limit[:, 0] * (self.ceiling / abs(blocking)) ** 2
            )
        best = self._search(rows, 1.0)
        tightest = self._search(rows, LEAST_NEED) if margin else best
        need = tightest[0][:, 2]
        tightest[1][need == LEAST_NEED] = 0
        force = np.where(self.locked, blocking, best[0][:, :2] @ [1, 1j] * abs(blocking))
        found, active = (np.stack(pair, axis=1) for pair in zip(best, tightest, strict=True))
        return np.append(force.view(float), need), {"found": found, "active": active}


def loop(plan: Plan) -> Loop:
    """The loop of every regular wave."""
    controller = FixedController(plan) if plan.case.control.type == "fixed" else Controller(plan)
    return Loop(
        plan, Kernel(plan, drag.drag, "wave"), controller, Kernel(plan, control.motion, "wave")
    )
