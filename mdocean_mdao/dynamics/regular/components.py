"""The parts of the dynamics in regular waves, in OpenMDAO."""

from collections.abc import Mapping

import numpy as np

from ...core.binding import Binding
from ...core.kernel import Kernel
from ...core.plan import Plan
from .. import drag
from ..controllers import Fixed, Optimal, has_given_gains
from ..equations import Drag
from ..limits import MIN_MOTION_SCALE
from ..loop import Loop
from . import constraints, control, details, iteration
from .constraints import ControlProblem


class FixedController(Fixed):
    """The user's gains, with the force clipped."""

    function, per = staticmethod(control.fixed_control), "wave"


class Controller(Optimal):
    """The force that gives the most electrical power within the limits."""

    multipliers = staticmethod(details.multipliers)

    def bind(self) -> Binding:
        self.mechanism = self.plan.settings["mechanism"]
        self.on = control.enabled_rows(self.mechanism, self.plan.case.control)
        self.strip_starts = drag.strip_starts(self.mechanism)
        self.problems = Binding(constraints.control_problem, self.plan, "wave")
        self.strips = Binding(drag.all_strips, self.plan, "wave")
        answers = {"found": np.zeros((2, 3)), "active": np.zeros((2, 4), np.int64)}
        return Binding(control.best_control, self.plan, "wave", answers)

    def prepare(self) -> None:
        """The values come from the search, which needs only these."""
        self.problems.prepare("records")
        self.strips.prepare("records")

    def initial_guess(self, values: Mapping) -> np.ndarray | None:
        without_drag = {**values, **{name: np.zeros_like(values[name]) for name in Drag._fields}}
        problems = ControlProblem(**self.problems.arrays(self.problems.pack(without_drag)))
        strips = drag.Strips(**self.strips.arrays(self.strips.pack(values)))
        _, loop = iteration.solve(problems, self.on, 1.0, strips, self.strip_starts)
        if loop.unconverged.any():
            return None
        velocities = np.zeros((len(loop.x), len(self.mechanism.dofs), 2))
        velocities[:, self.mechanism.free] = loop.x.reshape(len(loop.x), -1, 2)
        return velocities.reshape(len(loop.x), -1)

    def solve(self, x: np.ndarray, margin: bool = True) -> tuple[np.ndarray, dict]:
        problems = ControlProblem(**self.problems.arrays(x))
        if self.ceiling is not None:
            problems.ratings[:, 0] = np.minimum(problems.ratings[:, 0], self.ceiling)
        best = iteration.solve(problems, self.on, 1.0)[0]
        tightest = iteration.solve(problems, self.on, MIN_MOTION_SCALE)[0] if margin else best
        motion_scale = tightest.found[:, 2]
        tightest.active[motion_scale == MIN_MOTION_SCALE] = 0
        answers = {
            "found": np.hstack([best.found, tightest.found]).reshape(-1, 2, 3),
            "active": np.hstack([best.active, tightest.active]).reshape(-1, 2, 4),
        }
        return np.append(best.force.view(float), motion_scale), answers


def loop(plan: Plan) -> Loop:
    """The loop of every regular wave."""
    controller = FixedController(plan) if has_given_gains(plan) else Controller(plan)
    response = Kernel(plan, control.velocities, "wave")
    return Loop(plan, Kernel(plan, drag.drag, "wave"), controller, response)
