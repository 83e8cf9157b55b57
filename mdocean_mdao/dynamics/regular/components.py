"""The parts of the dynamics in regular waves, in OpenMDAO."""

from collections.abc import Mapping

import numpy as np

from ...core.binding import Binding
from ...core.kernel import Kernel
from ...core.plan import Plan
from .. import drag
from ..controllers import Fixed, Optimal
from ..limits import MIN_MOTION_SCALE
from ..loop import Loop
from ..plant import Drag
from . import constraints, control, details, iteration


class FixedController(Fixed):
    """The user's gains, with the force clipped."""

    function, per = staticmethod(control.fixed_control), "wave"


class Controller(Optimal):
    """The force that gives the most electrical power within the limits."""

    multipliers = staticmethod(details.multipliers)

    def bind(self) -> Binding:
        settings = self.plan.case.control
        self.on = control.enabled_rows(
            settings.type,
            settings.fixed_spar,
            settings.max_mechanical_power is not None,
            settings.max_apparent_power is not None,
        )
        self.problems, self.faces = (
            Binding(part, self.plan, "wave")
            for part in (constraints.control_problem, iteration.body_strips)
        )
        answers = {"found": np.zeros((2, 3)), "active": np.zeros((2, 4), np.int64)}
        return Binding(control.best_control, self.plan, "wave", answers)

    def prepare(self) -> None:
        """The values come from the search, which needs only these."""
        self.problems.prepare("records")
        self.faces.prepare("records")

    def initial_guess(self, values: Mapping) -> np.ndarray | None:
        still = {**values, **{name: np.zeros_like(values[name]) for name in Drag._fields}}
        problems, faces = (part.records(part.pack(still)) for part in (self.problems, self.faces))
        loop = iteration.solve(problems, faces, self.on, 1.0)[1]
        return None if loop.unconverged.any() else loop.x

    def solve(self, x: np.ndarray, margin: bool = True) -> tuple[np.ndarray, dict]:
        problems, faces = self.problems.records(x), np.empty(0, self.faces.record)
        if self.ceiling is not None:
            problems["force"] = np.minimum(problems["force"], self.ceiling)
        best = iteration.solve(problems, faces, self.on, 1.0)[0]
        tightest = (
            iteration.solve(problems, faces, self.on, MIN_MOTION_SCALE)[0] if margin else best
        )
        motion_scale = tightest.found[:, 2]
        tightest.active[motion_scale == MIN_MOTION_SCALE] = 0
        answers = {
            "found": np.hstack([best.found, tightest.found]).reshape(-1, 2, 3),
            "active": np.hstack([best.active, tightest.active]).reshape(-1, 2, 4),
        }
        return np.append(best.force.view(float), motion_scale), answers


def loop(plan: Plan) -> Loop:
    """The loop of every regular wave."""
    controller = FixedController(plan) if plan.case.control.type == "fixed" else Controller(plan)
    return Loop(
        plan, Kernel(plan, drag.drag, "wave"), controller, Kernel(plan, control.motion, "wave")
    )
