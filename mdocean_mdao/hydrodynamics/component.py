"""The hydrodynamics discipline in OpenMDAO."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import openmdao.api as om

from ..case import Case, override
from ..case.built import built_values
from ..case.checks import check_may_vary, fixed_by_file
from ..core.forward import ComplexStepped
from ..core.kernel import Assembly, BadInputs
from ..core.plan import Plan
from ..core.signature import Signature
from ..core.site import Site
from ..core.views import View
from ..errors import ConvergenceError, InputError
from ..readers.hulls import read_hull
from . import device, matrices, paper
from .accuracy import modes_of, unresolved
from .meem import Coefficients


class Solver(ComplexStepped):
    """Coefficients at each of the plan's frequencies."""

    narrow_outputs = {"wavenumber": ("depth", "gravity")}  # noqa: RUF012

    def __init__(self, plan: Plan) -> None:
        self.values_of_case = built_values(plan.case)
        super().__init__(plan)

    def alone(self) -> Coefficients:
        """The packed coefficients of the plan's own case, without a model around the component."""
        flat = self.value(self.binding.pack(self.values_of_case))
        if not np.isfinite(flat).all():
            raise ConvergenceError(
                "The hydrodynamics has no finite answer. Check the periods and the hull."
            )
        wavenumber, *radiation = self.binding.unpack(flat).values()
        mass, damping, force = matrices.packed(matrices.Radiation(*radiation))
        return Coefficients(wavenumber, mass, damping, force @ [1, 1j])


class WholeDevice(Solver):
    """Eigenfunction expansion of cone, column and plate."""

    def bind(self) -> Signature:
        constants = {"omega": self.plan.site.omega, "modes": modes_of(self.plan.case)}
        return Signature(device.device_coefficients, self.plan, **constants)

    def check(self, inputs: Mapping) -> None:
        """The truncation stays as it was built, so that results are smooth in the inputs."""
        modes = self.binding.constants["modes"]
        values = {name: inputs[name][0] for name in self.input_names}
        reason = unresolved(modes, self.values_of_case | values)
        if reason and not unresolved(modes, self.values_of_case):
            om.issue_warning(
                f"{reason} The results are inaccurate: build the model from a case with these "
                "values, or with more hydro.modes."
            )


@cache
def _nominal_table() -> dict[str, Any]:
    """RM3 at the default depth, by the whole-device solver."""
    case = override(Case(), {"hydro.modes": 96})
    wetted, water = device.wetted_and_water(built_values(case))
    k = np.exp(paper.KNOTS) / wetted.plate_diameter
    omega = np.sqrt(water.gravity * k * np.tanh(k * water.depth))
    nominal = WholeDevice(Plan(case, site=Site(case).at(omega))).alone()
    table = paper.spar_table(nominal, wetted, water, omega)
    return {"table": table, "nominal_draft": wetted.spar_draft}


class Paper(WholeDevice):
    """The paper's approximation."""

    def bind(self) -> Signature:
        constants = {"omega": self.plan.site.omega, "modes": modes_of(self.plan.case)}
        return Signature(paper.paper_coefficients, self.plan, **constants, **_nominal_table())


class FromFile(Solver):
    """The user's coefficients, which hold for the hull and the sea of the case alone."""

    def bind(self) -> Signature:
        case, omega = self.plan.case, self.plan.site.omega
        wetted = [name for name in device.Wetted._fields if name != "float_profile"]
        dimensions = [name for name in wetted if self.values_of_case[name] is not None]
        self.checked_inputs = (*sorted(fixed_by_file(case)), *dimensions)
        tables = read_hull(case).at(omega, str(case.hydro.file))
        return Signature(paper.given_coefficients, self.plan, omega=omega, **tables)

    def check(self, inputs: Mapping) -> None:
        moved = [
            name
            for name in self.checked_inputs
            if not np.isclose(inputs[name][0], self.values_of_case[name], rtol=1e-12, atol=0)
        ]
        try:
            check_may_vary(self.plan.case, moved, "Keep them as the case has them")
        except InputError as error:
            raise BadInputs(str(error)) from None
        if moved:
            raise BadInputs(
                "hydro.file holds the coefficients of the case's hull, but the geometry gives "
                f'another {moved[0]}. Give the case that hull, or use hydro.method = "meem".'
            )


def solver(plan: Plan) -> Solver:
    """The component for a case's `hydro.method`."""
    methods = {"meem": WholeDevice, "paper": Paper, "file": FromFile}
    return methods[plan.case.hydro.method](plan)


def hydrodynamics(plan: Plan) -> Assembly:
    """The solver, and a view of its matrices in their packed form."""
    return Assembly({"solver": solver(plan), "packed": View(plan, matrices.packed)})
