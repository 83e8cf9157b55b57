"""The storms discipline in OpenMDAO."""

from collections.abc import Callable, Collection
from math import prod
from typing import Any

import numpy as np
import openmdao.api as om

from ..core.binding import Binding
from ..core.forward import ComplexStepped, ForwardMode
from ..core.kernel import Assembly, Kernel
from ..core.plan import Plan
from ..core.signature import Signature
from ..core.variables import VARIABLES
from ..hydrodynamics.accuracy import modes_of
from ..hydrodynamics.matrices import SEPARATE_BODIES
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
        plan = self.plan.having({}, dof=len(SEPARATE_BODIES))
        self.coefficients = Coefficients(plan, in_seas)
        self.no_guess = np.zeros((self.plan.site.sizes["state"], seas.GAINS))
        self.sea = Binding(seas.surge_and_pitch, plan, "state", {"guess": self.no_guess[0]})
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
        guess = {"guess": self.no_guess[0]}
        binding = Binding(seas.transfer_functions, self.sea.plan, "state", guess)
        loads = binding.raw(point, guess=self.no_guess)[1]
        return loads[:, 1, : self.plan.site.grid.size]

    def along(self, x: np.ndarray, directions: np.ndarray) -> list[np.ndarray]:
        hull, point = self._packed(x)
        solver = self.coefficients
        changes = dict(zip(self.binding.inputs, directions.T, strict=True))
        sea_directions = np.zeros((len(directions), point.size))
        for name, change in changes.items():
            sea_directions[:, self.sea.inputs[name].start] = change
        hull_directions = np.column_stack([changes[name] for name in solver.binding.inputs])
        reshaping = hull_directions.any(axis=1)
        if reshaping.any():
            derivatives = solver.along(hull, hull_directions[reshaping])
            for name, derivative in zip(solver.binding.outputs, derivatives, strict=True):
                sea_directions[reshaping, self.sea.inputs[name]] = derivative
        solution = self.binding.unpack(self.cached_value(x))["strip_deviation"]
        table = self.sea.along(point, sea_directions, guess=solution)
        return [table[:, place] for place in self.binding.outputs.values()]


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


def storms(plan: Plan) -> Assembly:
    """The nonlinear storms, and surge and pitch in ordinary seas where those are spectra."""
    if plan.case.storm.model == "linear":
        return Assembly({})
    parts = {"coefficients": Coefficients(plan, in_storms), "peaks": Peaks(plan)}
    parts["worst"] = Kernel(plan, loads.worst)
    if plan.case.waves.model == "spectral":
        parts |= {"seas": SurgeAndPitch(plan), "year": Kernel(plan, seas.year)}
    worst, each = Kernel(plan, margins.afloat), Kernel(plan, margins.in_storm, "storm")
    return Assembly(parts, {"afloat": worst, "in_storm": each})
