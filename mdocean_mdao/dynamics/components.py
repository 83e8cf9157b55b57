"""The parts of the dynamics in OpenMDAO."""

from collections.abc import Mapping

import numpy as np

from ..binding import Binding
from ..kernel import BadInputs, Kernel, Pairs
from . import circles, control, drag, limits, performance
from .search import search


class Limits(Kernel):
    """The limits that hold in every sea state."""

    function = staticmethod(limits.limits)


class Drag(Kernel):
    """Drag's describing function."""

    function, per = staticmethod(drag.drag), "wave"


class FixedController(Kernel):
    """The user's gains, with the force clipped."""

    function, per = staticmethod(control.fixed_control), "wave"

    def check(self, inputs: Mapping) -> None:
        if (stiffness := inputs["fixed_stiffness"][0]) < -(limit := inputs["stiffness_limit"][0]):
            raise BadInputs(
                f"control.stiffness = {stiffness:g} N/m cancels the device's buoyancy, so it has "
                f"no position of rest. Raise it above {-limit:.4g} N/m."
            )


class Controller(Kernel):
    """The force that gives the most electrical power within the limits."""

    dense = True

    def bind(self) -> Binding:
        settings = self.plan.case.control
        self.on = control.enabled_rows(
            settings.type,
            settings.fixed_spar,
            settings.max_mechanical_power is not None,
            settings.max_apparent_power is not None,
        )
        self.rows = Binding(control.limit_rows, self.plan, "wave")
        return Binding(control.best_control, self.plan, "wave", given=("found", "active"))

    def solve(self, x: np.ndarray, margin: bool = True) -> tuple[np.ndarray, dict]:
        """The outputs, and the search's answers. Without `margin`, the need is not measured."""
        rows, blocking = self.rows.raw(x)
        locked = self.rows.rows.data["locked"]
        found, active = np.zeros((2, locked.size, 3)), np.zeros((2, locked.size, 4), np.int64)
        scratch = np.empty(circles.LIMITS + 2, np.int64), np.empty(4, complex)
        search(rows, self.on, 1.0, locked, found[0], active[0], *scratch)
        if margin:
            search(rows, self.on, control.LEAST_NEED, locked, found[1], active[1], *scratch)
            active[1, found[1, :, 2] == control.LEAST_NEED] = 0
        force = np.where(locked, blocking, (found[0, :, 0] + 1j * found[0, :, 1]) * abs(blocking))
        answers = {"found": found.swapaxes(0, 1), "active": active.swapaxes(0, 1)}
        return np.append(force.view(float), found[1, :, 2]), answers

    def value(self, x: np.ndarray) -> np.ndarray:
        return self.solve(x)[0]

    def estimate(self, x: np.ndarray) -> np.ndarray:
        return self.solve(x, margin=False)[0]

    def jacobian(self, x: np.ndarray, pairs: Pairs) -> np.ndarray:
        return self.binding.jacobian(x, pairs, **self.solve(x)[1])


class Response(Kernel):
    """The equations of motion."""

    function, per = staticmethod(control.motion), "wave"


class Performance(Kernel):
    """Power and load in each sea state."""

    function, per = staticmethod(performance.performance), "state"


class Storms(Kernel):
    """Loads in each storm."""

    function, per = staticmethod(performance.storm), "storm"


class Totals(Kernel):
    """Mean power and the largest loads."""

    function = staticmethod(performance.totals)
