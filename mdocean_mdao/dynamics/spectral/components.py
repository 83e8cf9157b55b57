"""The parts of the dynamics in irregular seas, in OpenMDAO."""

from collections.abc import Mapping

import jax
import numpy as np
import openmdao.api as om

from ...core.binding import Binding
from ...core.cache import Cache
from ...core.kernel import Kernel
from ...core.plan import Plan
from ..controllers import Fixed, Optimal, has_given_gains
from ..limits import MIN_MOTION_SCALE
from ..loop import Loop
from . import details, gains, iteration, sea, sqp
from .subproblem import B, K, T

_ROUNDS = 2  # of restarts; better gains change the drag, and with it the problem


class FixedSeaController(Fixed):
    """The user's gains in an irregular sea."""

    function, per = staticmethod(gains.fixed_gains), "state"


class SeaController(Optimal):
    """The damping and stiffness that give the most electrical power within the limits.

    Within one solution of the loop each search starts from the last, so it follows one optimum
    and needs no ceiling.
    """

    multipliers = staticmethod(details.sea_multipliers)

    def bind(self) -> Binding:
        self.common = Binding(iteration.spectrum, self.plan)
        self.reactive = self.plan.case.control.type == "reactive"
        count = self.plan.site.grid.size  # vector instructions are quickest on a multiple of 16
        self.heights = (
            self.plan.site.batches["state"].data["height"][:, : count + -count % 16].copy()
        )
        self._spectrum = Cache(1)
        self.limit_effort(None)
        answers = {"found": self.found[:, 0], "active": self.active[:, 0]}
        return Binding(gains.best_gains, self.plan, "state", answers)

    def prepare(self) -> None:
        """The values come from the search, which needs only this."""
        self.common.prepare("raw")

    def limit_effort(self, ceiling: np.ndarray | None) -> None:
        super().limit_effort(ceiling)
        self.found, self.active = sqp.start(self.plan.site.sizes["state"])

    def spectrum(self, values: Mapping) -> iteration.Spectrum:
        """What the seas have in common, which stays the same around the loop."""
        x = self.common.pack(values)
        return self._spectrum.get(
            x, lambda: jax.tree.map(lambda leaf: np.array(leaf, order="C")[()], self.common.raw(x))
        )

    def _seas(self, drag: np.ndarray, which: int) -> iteration.Seas:
        parts = self.found[which], self.active[which], np.zeros(len(drag))
        return iteration.Seas(self.heights, drag, *parts)

    def _optimise(self, spectrum: iteration.Spectrum, drag: np.ndarray, floor: float) -> None:
        """Find the optimal gains, with the motion limits scaled by at least `floor`."""
        seas = self._seas(drag, int(floor < 1))
        seas.found[:], seas.active[:] = self.found[0], self.active[0]
        iteration.optimise_gains(spectrum, seas, self.reactive, floor)
        self._restart(spectrum, seas, np.isinf(seas.objectives), floor, sqp.STEP_TOLERANCE)
        if np.isinf(seas.objectives).any():
            climate, state = self.plan.site.climate, seas.objectives.argmax()
            raise om.AnalysisError(
                f"No best gains were found for Hs {climate.hs[state]:g} m, "
                f"Te {climate.te[state]:g} s."
            )

    def _restart(
        self,
        spectrum: iteration.Spectrum,
        seas: iteration.Seas,
        chosen: np.ndarray,
        floor: float,
        tolerance: float,
    ) -> bool:
        """Search some seas from other starts, and keep what is better. Says if anything was."""
        if not (rows := np.flatnonzero(chosen)).size:
            return False
        starts = sqp.other_starts(seas.found[rows], spectrum.scales.stiffness_limit)
        every = np.tile(rows, len(starts))
        found, active = (part[0] for part in sqp.start(every.size))
        found[:, [B, K]] = starts.reshape(-1, 2) * [1, self.reactive]
        trial = iteration.Seas(seas.heights[every], seas.drag[every], found, active, 0.0 * every)
        iteration.optimise_gains(spectrum, trial, self.reactive, floor, tolerance)
        best = trial.objectives.reshape(-1, rows.size).argmin(axis=0) * rows.size + np.arange(
            rows.size
        )
        better = trial.objectives[best] < seas.objectives[rows] - 1e-3
        for kept, new in zip(seas[2:], trial[2:], strict=True):
            kept[rows[better]] = new[best[better]]
        return better.any()

    def initial_guess(self, values: Mapping) -> np.ndarray | None:
        spectrum = self.spectrum(values)
        slips = iteration.first_slips(spectrum, self.heights)
        seas = self._seas(np.zeros_like(slips), 0)
        loop = iteration.converge(spectrum, seas, self.reactive, slips)
        for _ in range(_ROUNDS):
            may_be_local = np.isinf(seas.objectives) | sqp.may_be_local(seas.found)
            if not self._restart(spectrum, seas, may_be_local, 1.0, 1e-4):
                break
            loop = iteration.converge(spectrum, seas, self.reactive, loop.x)
        return None if loop.unconverged.any() else loop.x

    def solve(self, x: np.ndarray, margin: bool = True) -> tuple[np.ndarray, dict]:
        values = {name: x[at] for name, at in self.binding.inputs.items()}
        spectrum = self.spectrum(values)
        drag = values["sea_element_damping"].reshape(len(self.heights), -1)
        for floor in (1.0, MIN_MOTION_SCALE)[: 1 + margin]:
            self._optimise(spectrum, drag, floor)
        (best, tightest), (damping, stiffness) = self.found, spectrum.units
        outputs = (
            damping * np.exp(best[:, B]),
            stiffness * np.sinh(best[:, K]),
            np.exp(tightest[:, T]),
        )
        answers = {
            "found": self.found.swapaxes(0, 1).copy(),
            "active": self.active.swapaxes(0, 1).copy(),
        }
        return np.concatenate(outputs), answers


def loop(plan: Plan) -> Loop:
    """The loop of every irregular sea."""
    controller = FixedSeaController(plan) if has_given_gains(plan) else SeaController(plan)
    drag, response = (Kernel(plan, part, "state") for part in (sea.sea_drag, sea.slip))
    return Loop(plan, drag, controller, response)
