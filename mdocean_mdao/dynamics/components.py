"""The parts of the dynamics in OpenMDAO."""

from collections.abc import Callable, Mapping

import numpy as np
import openmdao.api as om

from ..binding import Binding
from ..kernel import BadInputs, Kernel, Pairs
from . import circles, control, details, drag, irregular, limits, performance, tuning
from .search import search
from .seed import begin, nearly_there


class Limits(Kernel):
    """The limits that hold in every sea state."""

    function = staticmethod(limits.limits)


class Drag(Kernel):
    """Drag's describing function."""

    function, per = staticmethod(drag.drag), "wave"


class Control(Kernel):
    """A controller in the loop.

    The best controller can jump between two separate choices, each of which causes the drag that
    favours the other. The loop then has no solution until the stronger choice is ruled out, by a
    `ceiling` on the controller's `effort` in that wave.
    """

    ceiling: np.ndarray | None = None

    def effort(self, outputs: Mapping) -> np.ndarray:
        """How hard the controller acts in each row."""
        first = outputs[next(iter(self.binding.outputs))]
        return np.linalg.norm(first.reshape(len(first), -1), axis=1)

    def head_start(self, values: Mapping) -> np.ndarray | None:
        """The loop's solution by a quicker way, if this controller has one and it gets there."""
        return None

    def restrain(self, ceiling: np.ndarray | None) -> None:
        """Set or lift the ceiling."""
        self.ceiling = ceiling
        self.forget()


class FixedController(Control):
    """The user's gains, with the force clipped."""

    function: Callable = staticmethod(control.fixed_control)
    per = "wave"

    def check(self, inputs: Mapping) -> None:
        if (stiffness := inputs["fixed_stiffness"][0]) < -(limit := inputs["stiffness_limit"][0]):
            raise BadInputs(
                f"control.stiffness = {stiffness:g} N/m cancels the device's buoyancy, so it has "
                f"no position of rest. Raise it above {-limit:.4g} N/m."
            )


class Optimal(Control):
    """A controller that is searched for, and whose derivatives follow from the search's answers."""

    dense = True
    prices: Callable

    def solve(self, x: np.ndarray, margin: bool = True) -> tuple[np.ndarray, dict]:
        """The outputs, and the search's answers. Without `margin`, the need is not measured."""
        raise NotImplementedError

    def value(self, x: np.ndarray) -> np.ndarray:
        flat, self.answers = self.solve(x)
        return flat

    def estimate(self, x: np.ndarray) -> np.ndarray:
        return self.solve(x, margin=False)[0]

    def jacobian(self, x: np.ndarray, pairs: Pairs) -> np.ndarray:
        self.remembered_value(x)
        return self.binding.jacobian(x, pairs, **self.answers)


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
        self.lap = Binding(control.lap, self.plan, "wave", given=("strips", "state", "scaled"))
        self.strips = Binding(drag.strips, self.plan, "wave")
        self.locked = self.rows.rows.data["locked"]
        return Binding(control.best_control, self.plan, "wave", given=("found", "active"))

    def _search(self, rows: np.ndarray, least: float) -> tuple[np.ndarray, np.ndarray]:
        found, active = np.zeros((len(rows), 3)), np.zeros((len(rows), 4), np.int64)
        scratch = np.empty(circles.LIMITS + 2, np.int64), np.empty(4, complex)
        search(rows, self.on, least, self.locked, found, active, *scratch)
        return found, active

    def head_start(self, values: Mapping) -> np.ndarray | None:
        x, count = self.lap.pack(values), self.locked.size
        state, scaled = begin(np.zeros((count, 4))), np.zeros((count, 3))
        strips = self.strips.held(self.strips.pack(values))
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
            rows.flags.writeable = False
        best = self._search(rows, 1.0)
        tightest = self._search(rows, control.LEAST_NEED) if margin else best
        need = tightest[0][:, 2]
        tightest[1][need == control.LEAST_NEED] = 0
        force = np.where(self.locked, blocking, best[0][:, :2] @ [1, 1j] * abs(blocking))
        found, active = (np.stack(pair, axis=1) for pair in zip(best, tightest, strict=True))
        return np.append(force.view(float), need), {"found": found, "active": active}


class Response(Kernel):
    """The equations of motion."""

    function, per = staticmethod(control.motion), "wave"


class SeaDrag(Kernel):
    """Drag's gain in an irregular sea."""

    function, per = staticmethod(irregular.sea_drag), "state"


class FixedSeaController(FixedController):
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
        self.restrain(None)
        return Binding(irregular.best_gains, self.plan, "state", given=("found", "active"))

    def restrain(self, ceiling: np.ndarray | None) -> None:
        super().restrain(ceiling)
        self.found, self.active = tuning.start(self.plan.sizes["state"])

    def solve(self, x: np.ndarray, margin: bool = True) -> tuple[np.ndarray, dict]:
        problem, settings = self.sums.raw(x), self.plan.case.control
        found, active = self.found, self.active
        for which, floor in enumerate([1.0, control.LEAST_NEED][: 1 + margin]):
            found[which], active[which] = found[0], active[0]
            options = settings.type == "reactive", settings.fixed_spar, np.log(floor)
            if not (
                converged := tuning.tune(*problem[:5], *options, found[which], active[which])
            ).all():
                climate, state = self.plan.seas.climate, converged.argmin()
                raise om.AnalysisError(
                    f"No best gains were found for Hs {climate.hs[state]:g} "
                    f"m, Te {climate.te[state]:g} s."
                )
        gains = problem.units.T * [np.exp(found[0, :, 0]), np.sinh(found[0, :, 1])]
        answers = {"found": found.swapaxes(0, 1).copy(), "active": active.swapaxes(0, 1).copy()}
        return np.append(gains, np.exp(found[1, :, 2])), answers


class SeaResponse(Kernel):
    """The equations of motion in an irregular sea."""

    function, per = staticmethod(irregular.slip), "state"


class SeaPerformance(Kernel):
    """Power and load cycles in each irregular sea."""

    function, per = staticmethod(irregular.sea_performance), "state"


class Performance(Kernel):
    """Power and load in each sea state."""

    function, per = staticmethod(performance.performance), "state"


class Storms(Kernel):
    """Loads in each storm."""

    function, per = staticmethod(performance.storm), "storm"


class Totals(Kernel):
    """Mean power and the largest loads."""

    function = staticmethod(performance.totals)
