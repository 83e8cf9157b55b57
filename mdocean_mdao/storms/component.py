"""The storms discipline in OpenMDAO."""

from collections.abc import Callable, Collection
from math import prod
from typing import Any

import numpy as np
import openmdao.api as om

from ..core.binding import Binding
from ..core.kernel import ComplexStepped, Discipline, ForwardMode, Kernel, group
from ..core.plan import Plan
from ..core.signature import Signature
from ..core.variables import VARIABLES
from ..hydrodynamics.accuracy import modes_of
from . import adjoint, loads, margins, seas, stepping
from .body import Slack
from .coefficients import in_seas, in_storms
from .equations import DRAGGING, LOADS, Equations, equations


class Coefficients(ComplexStepped):
    """Coefficients that come from the whole-device solver, whatever `hydro.method` is."""

    def __init__(self, plan: Plan, function: Callable) -> None:
        self.function = function
        super().__init__(plan)

    def bind(self) -> Signature:
        omega, storms = self.plan.site.omega, self.plan.site.batches["storm"].indices["frequency"]
        if not self.plan.site.grid.size:  # without spectra, only the storms need surge and pitch
            omega, storms = omega[storms], np.arange(storms.size)
        constants = {"omega": omega, "storms": storms, "modes": modes_of(self.plan.case)}
        return Signature(self.function, self.plan, **constants)


class SurgeAndPitch(ForwardMode):
    """Surge and pitch in each ordinary sea.

    Every output depends on thousands of coefficients, but those follow from a few dimensions. So
    they stay inside the component, whose partials are for the dimensions.
    """

    def bind(self) -> Signature:
        self.coefficients = Coefficients(self.plan, in_seas)
        self.no_guess = np.zeros((self.plan.site.sizes["state"], seas.GAINS))
        self.sea = Binding(seas.surge_and_pitch, self.plan, "state", {"guess": self.no_guess[0]})
        return Signature(
            seas.surge_and_pitch,
            self.plan,
            omega=0,
            height=0,
            guess=0,
            **dict.fromkeys(self.coefficients.binding.outputs),
        )

    def prepare(self) -> None:
        self.sea.prepare("value")

    def prepare_derivatives(self, wrt: Collection[str]) -> None:
        self.sea.prepare("along")

    def _packed(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Those of the coefficients, and those of the sea."""
        values, solver = dict(zip(self.binding.inputs, x, strict=True)), self.coefficients
        hull = solver.binding.pack(values)
        return hull, self.sea.pack(values | solver.binding.unpack(solver.cached_value(hull)))

    def value(self, x: np.ndarray) -> np.ndarray:
        return self.sea.value(self._packed(x)[1], guess=self.no_guess)

    def top_moments(self, values: Any) -> np.ndarray:
        """The complex moment at the first cut for a unit wave, as [sea state, frequency]."""
        point = self._packed(self.binding.pack(values))[1]
        binding = Binding(seas.transfer_functions, self.plan, "state", {"guess": self.no_guess[0]})
        loads = binding.raw(point, guess=self.no_guess)[1]
        return loads[:, 1, : self.plan.site.grid.size]

    def derivatives(self, x: np.ndarray, names: list[str]) -> list[np.ndarray]:
        (hull, point), solver = self._packed(x), self.coefficients
        directions = np.zeros((len(names), point.size))
        for row, name in enumerate(names):
            directions[row, self.sea.inputs[name]] = 1
        if shaping := [name for name in solver.binding.inputs if name in names]:
            for output, derivatives in zip(
                solver.binding.outputs, solver.derivatives(hull, shaping), strict=True
            ):
                directions[list(map(names.index, shaping)), self.sea.inputs[output]] = derivatives
        solution = self.binding.unpack(self.cached_value(x))["strip_deviation"]
        found = self.sea.along(point, directions, guess=solution)
        return [found[:, at] for at in self.binding.outputs.values()]


class Peaks(Kernel):
    """Each storm's loads and motions."""

    dense = True

    def bind(self) -> Binding:
        plan, steps = self.plan, self.plan.case.storm.steps
        self.wave, self.step = stepping.waves(steps), plan.site.storms[:, 1] / steps
        record = {"record": np.zeros((stepping.HELD * steps, 6 + LOADS))}
        self.equations = Binding(equations, plan, "storm")
        self.peaks = Binding(loads.peaks, plan, "storm", record)
        self.details = Binding(loads.details, plan, "storm", record)
        self.peak_gradients = Binding(loads.peak_gradients, plan, "storm", record)
        count = sum(prod(VARIABLES[name].shape) for name in loads.Peaks._fields)
        shapes = Equations.shapes(plan.settings.get("restraint", Slack))
        derivatives = Equations(*(np.zeros((count, *shape)) for shape in shapes))
        return Binding(loads.linearised, plan, "storm", record | {"gradients": derivatives})

    def prepare(self) -> None:
        self.equations.prepare("raw")
        self.peaks.prepare("value")
        self.details.prepare("raw")

    def prepare_derivatives(self, wrt: Collection[str]) -> None:
        self.peak_gradients.prepare("raw")
        super().prepare_derivatives(wrt)

    def value(self, x: np.ndarray) -> np.ndarray:
        rows = zip(*self.equations.raw(x), self.step, strict=True)
        with np.errstate(all="ignore"):
            self.runs = [stepping.Run(row[:-1], DRAGGING, self.wave, row[-1]) for row in rows]
        self.record = np.stack([run.record for run in self.runs])
        if not (sound := (abs(self.record[..., :3]) < 1e6).all(axis=(1, 2))).all():
            hs, period = self.plan.site.storms[sound.argmin()]
            raise om.AnalysisError(
                f"The motion grows without bound in the storm of Hs {hs:.3g} m and {period:.3g} s. "
                "The device may capsize; if not, raise storm.steps."
            )
        return self.peaks.value(x, record=self.record)

    def table(self, values: Any) -> dict[str, np.ndarray]:
        """Columns with a row for each storm, for the inputs by name."""
        found = self.binding.unpack(self.cached_value(x := self.binding.pack(values)))
        names = {
            "heave_load": "load",
            "rise": "rises",
            "entry": "entries",
            "pitch": "pitches",
            "dip": "dips",
        }
        table = dict(zip(("hs", "period"), self.plan.site.storms.T, strict=True))
        table |= {column: found[f"storm_{name}"] for column, name in names.items()}
        return (
            table
            | {"moment": found["storm_moments"].max(axis=1)}
            | self.details.raw(x, record=self.record)
        )

    def history(self, values: Any) -> loads.History:
        """Each storm's, for the inputs by name."""
        self.cached_value(x := self.binding.pack(values))
        binding = Binding(loads.history, self.plan, "storm", {"record": self.record[0]})
        return binding.raw(x, record=self.record)

    def given(self, x: np.ndarray) -> dict:
        self.cached_value(x)
        pulled = map(adjoint.reverse, self.runs, self.peak_gradients.raw(x, record=self.record))
        derivatives = Equations(*map(np.stack, zip(*pulled, strict=True)))
        return {"record": self.record, "gradients": derivatives}


def storms(plan: Plan) -> Discipline:
    """The nonlinear storms, and surge and pitch in ordinary seas where those are spectra."""
    if plan.case.storm.model == "linear":
        return Discipline(None)
    parts = {"coefficients": Coefficients(plan, in_storms), "peaks": Peaks(plan)}
    parts["worst"] = Kernel(plan, loads.worst)
    if plan.case.waves.model == "spectral":
        parts |= {"seas": SurgeAndPitch(plan), "year": Kernel(plan, seas.year)}
    worst, each = Kernel(plan, margins.afloat), Kernel(plan, margins.in_storm, "storm")
    return Discipline(group(parts), {"afloat": worst, "in_storm": each})
