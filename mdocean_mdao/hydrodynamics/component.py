"""The hydrodynamics discipline in OpenMDAO."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..binding import Binding
from ..case import Case, override
from ..case.checks import check_may_vary, fixed_by_file
from ..compilation import remembered
from ..errors import ConvergenceError, InputError
from ..hull_files import mismatches, read_hull
from ..kernel import BadInputs, Kernel, Pairs
from ..plan import Plan
from . import device, paper
from .meem import Coefficients, Water


def modes_of(case: Case, spar_diameter: float | None = None) -> int:
    """The truncation that a case asks for, or else the one that it needs."""
    needed = device.needed_modes(case.site.depth, spar_diameter or case.design.spar_diameter)
    return case.hydro.modes or min(needed, device.MOST_MODES)


def accuracy_warnings(case: Case) -> list[str]:
    """What to tell a user whose truncation does not resolve the device."""
    if case.hydro.method == "file":
        return mismatches(case)
    hull, modes, found = wetted_and_water(case.inputs())[0].hull(), modes_of(case), []
    needed = device.needed_modes(case.site.depth, case.design.spar_diameter)
    if modes < 0.9 * needed:
        found.append(
            f"{modes} modes do not resolve this device in {case.site.depth:g} "
            f"m of water, which needs {needed}. "
            "Raise hydro.modes, or lower site.depth: past 500 m, depth hardly changes the waves."
        )
    width = (hull.float_diameter - hull.spar_diameter) / 2
    slope = (hull.float_draft - hull.float_rim_draft) / width
    fine = math.ceil(6 * case.site.depth / width)
    if (
        case.hydro.method == "meem"
        and slope > device.STEEPEST
        and (case.hydro.steps < 10 or modes < fine)
    ):
        found.append(
            f"The float's cone has a slope of {slope:.2g}; "
            f"past {device.STEEPEST:g} its added mass may be off by "
            f"2 to 12%. Set hydro.steps = 10 and hydro.modes = {min(max(fine, modes), 1600)}, "
            "or check with `mdocean hydro --convergence`."
        )
    return found


def wetted_and_water(values: Mapping[str, Any]) -> tuple[device.Wetted, Water]:
    """The hull and the sea, from model inputs by name."""
    wetted = device.Wetted(*(values[name] for name in device.Wetted._fields))
    return wetted, Water(*(values[name] for name in Water._fields))


class Hydrodynamics(Kernel):
    """Coefficients at each of the plan's frequencies."""

    dense = True

    def alone(self) -> Coefficients:
        """Those of the plan's own case, without a model around the component."""
        flat = self.value(self.binding.pack(self.plan.inputs))
        if not np.isfinite(flat).all():
            raise ConvergenceError(
                "The hydrodynamics has no finite answer. Check the periods and the hull."
            )
        found: dict[str, Any] = self.binding.unpack(flat)
        return Coefficients(**found | {"excitation": found["excitation"] @ [1, 1j]})


class WholeDevice(Hydrodynamics):
    """Eigenfunction expansion of cone, column and plate."""

    def bind(self) -> Binding:
        self.modes = modes_of(self.plan.case)
        self._layouts: dict[int | None, Binding] = {}
        return self._layout(None)

    def _layout(self, shelf_modes: int | None) -> Binding:
        if shelf_modes not in self._layouts:
            self._layouts[shelf_modes] = Binding(
                device.device_coefficients,
                self.plan,
                given=("correction",),
                wide_plate=shelf_modes is not None,
                modes=self.modes,
                shelf_modes=shelf_modes,
            )
        return self._layouts[shelf_modes]

    def _terms(self, x: np.ndarray) -> Iterator[tuple[Binding, np.ndarray]]:
        values = dict(zip(self.binding.inputs, x, strict=True))
        hull = wetted_and_water(values)[0].hull()
        width = hull.plate_diameter / hull.float_diameter
        if width <= 1:
            yield self.binding, np.zeros(())
            return
        wide = self._layout(device.shelf_size(float(hull.spar_draft), values["depth"], self.modes))
        yield wide, np.zeros(())
        if width < 1 + device.BLEND:
            yield self.binding, np.ones(())
            yield wide, -np.ones(())

    def value(self, x: np.ndarray) -> np.ndarray:
        return np.sum([term.value(x, correction=sign) for term, sign in self._terms(x)], axis=0)

    def jacobian(self, x: np.ndarray, pairs: Pairs) -> np.ndarray:
        terms = [term.jacobian(x, pairs, correction=sign) for term, sign in self._terms(x)]
        return np.sum(terms, axis=0)


class Tabulated(Hydrodynamics):
    """A method that needs tables, which stay fixed while the inputs change."""

    tables: dict[str, np.ndarray]

    def value(self, x: np.ndarray) -> np.ndarray:
        return self.binding.value(x, **self.tables)

    def jacobian(self, x: np.ndarray, pairs: Pairs) -> np.ndarray:
        return self.binding.jacobian(x, pairs, **self.tables)


def _nominal_tables() -> dict[str, np.ndarray]:
    """RM3 at the default depth, by the whole-device solver."""
    case = override(Case(), {"hydro.modes": 96})
    wetted, water = wetted_and_water(case.inputs())
    k = np.exp(paper.KNOTS) / wetted.hull().plate_diameter
    omega = np.sqrt(water.gravity * k * np.tanh(k * water.depth))
    table = paper.spar_table(WholeDevice(Plan(case).at(omega)).alone(), wetted, water, omega)
    return {"table": table, "nominal_draft": np.array(wetted.hull().spar_draft)}


class Paper(Tabulated):
    """The paper's approximation."""

    def bind(self) -> Binding:
        self.tables = remembered(_nominal_tables, (), _nominal_tables)
        modes = modes_of(self.plan.case)
        return Binding(paper.paper_coefficients, self.plan, given=tuple(self.tables), modes=modes)


class FromFile(Tabulated):
    """The user's coefficients, for one hull."""

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.held = sorted(fixed_by_file(plan.case))
        self.input_names += [name for name in self.held if name not in self.input_names]

    def bind(self) -> Binding:
        case = self.plan.case
        self.tables = read_hull(case).at(self.plan.omega, str(case.hydro.file))
        return Binding(paper.given_coefficients, self.plan, given=tuple(self.tables))

    def check(self, inputs: Mapping) -> None:
        moved = [
            n for n in self.held if not np.isclose(inputs[n][0], self.plan.inputs[n], 1e-12, 0)
        ]
        try:
            check_may_vary(self.plan.case, moved, "Keep them as the case has them")
        except InputError as error:
            raise BadInputs(str(error)) from None


def hydrodynamics(plan: Plan) -> Hydrodynamics:
    """The component for a case's `hydro.method`."""
    return {"meem": WholeDevice, "paper": Paper, "file": FromFile}[plan.case.hydro.method](plan)
