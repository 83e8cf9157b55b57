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
from ..plant import Drag
from . import control, details, laps, rows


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
        self.posed, self.faces = (
            Binding(part, self.plan, "wave") for part in (rows.pose, laps.shedding)
        )
        answers = {"found": np.zeros((2, 3)), "active": np.zeros((2, 4), np.int64)}
        return Binding(control.best_control, self.plan, "wave", answers)

    def prepare(self, derivatives: bool) -> None:
        self.posed.prepare("records")
        self.faces.prepare("records")
        super().prepare(derivatives)

    def head_start(self, values: Mapping) -> np.ndarray | None:
        still = {**values, **{name: np.zeros_like(values[name]) for name in Drag._fields}}
        posed, faces = (part.records(part.pack(still)) for part in (self.posed, self.faces))
        loop = laps.solve(posed, faces, self.on, 1.0)[1]
        return None if loop.cycling.any() else loop.x

    def solve(self, x: np.ndarray, margin: bool = True) -> tuple[np.ndarray, dict]:
        posed, faces = self.posed.records(x), np.empty(0, self.faces.record)
        if self.ceiling is not None:
            posed["force"] = np.minimum(posed["force"], self.ceiling)
        best = laps.solve(posed, faces, self.on, 1.0)[0]
        tightest = laps.solve(posed, faces, self.on, LEAST_NEED)[0] if margin else best
        need = tightest.found[:, 2]
        tightest.active[need == LEAST_NEED] = 0
        answers = {
            "found": np.hstack([best.found, tightest.found]).reshape(-1, 2, 3),
            "active": np.hstack([best.active, tightest.active]).reshape(-1, 2, 4),
        }
        return np.append(best.force.view(float), need), answers


def loop(plan: Plan) -> Loop:
    """The loop of every regular wave."""
    controller = FixedController(plan) if plan.case.control.type == "fixed" else Controller(plan)
    return Loop(
        plan, Kernel(plan, drag.drag, "wave"), controller, Kernel(plan, control.motion, "wave")
    )
