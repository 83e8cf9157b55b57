"""The multidisciplinary model, and an OpenMDAO problem around it."""

from functools import cached_property
from typing import Any

import numpy as np
import openmdao.api as om
from openmdao.utils.mpi import MPI

from .case import INPUTS, Case, load_case
from .case.checks import free_variables
from .case.reading import unknown
from .constraints.group import Constraints
from .dynamics.group import Dynamics
from .economics.component import Economics
from .errors import InputError
from .geometry.component import Geometry
from .hydrodynamics.component import hydrodynamics
from .plan import Plan
from .structures.component import Structures
from .variables import CONSTRAINTS, VARIABLES

_DISCIPLINES = {
    "geometry": Geometry,
    "hydrodynamics": hydrodynamics,
    "dynamics": Dynamics,
    "structures": Structures,
    "economics": Economics,
    "constraints": Constraints,
}


class MDF(om.Group):
    """The five disciplines and the constraints, with every variable promoted.

    A keyword that names a discipline replaces it with your own component or group. With `trial`,
    a spar too short for its stroke is analysed as if the stroke were free, so that an optimiser
    may pass through such designs.
    """

    def __init__(
        self, case: Case | None = None, *, trial: bool = False, **disciplines: Any
    ) -> None:
        super().__init__()
        for name in disciplines.keys() - _DISCIPLINES.keys():
            raise InputError(unknown("discipline", name, _DISCIPLINES))
        self.plan = Plan(case or load_case(), trial)
        for name, build in _DISCIPLINES.items():
            system = disciplines[name] if name in disciplines else build(self.plan)
            self.add_subsystem(name, system, promotes=["*"])
        self.options["auto_order"] = True

    @cached_property
    def parameters(self) -> set[str]:
        """The numeric keys of the case that this model reads, by their names as inputs."""
        inputs = self.get_io_metadata("input", metadata_keys=[]).values()
        return {meta["prom_name"] for meta in inputs} & INPUTS.keys()

    @cached_property
    def _scalar_paths(self) -> dict[str, str]:
        outputs = self.get_io_metadata("output", metadata_keys=[], return_rel_names=False)
        paths = {meta["prom_name"]: path for path, meta in outputs.items()}
        scalars = [name for name, item in VARIABLES.items() if not (item.per or item.shape)]
        return {name: paths[name] for name in scalars if name in paths.keys() - INPUTS.keys()}

    def scalars(self) -> dict[str, np.ndarray]:
        """Every result and margin that is one number."""
        return {name: self._outputs._abs_get_val(path) for name, path in self._scalar_paths.items()}


def new_problem(model: om.Group, **options: Any) -> om.Problem:
    """A problem that writes no files and shares nothing with other MPI ranks."""
    if MPI:
        options.setdefault("comm", MPI.COMM_SELF)
    return om.Problem(model, reports=False, group_by_pre_opt_post=False, **options)


def build_problem(case: Case | None = None, **disciplines: Any) -> om.Problem:
    """A problem that is set up, with the case's design variables, objective and constraints."""
    model = MDF(case, **disciplines)
    case = model.plan.case
    for name in free_variables(case):
        lower, upper = case.bounds(name)
        model.add_design_var(name, lower=lower, upper=upper, ref=case[f"design.{name}"])
    scaler = {"lcoe": 1.0, "design_cost": 1e-6, "average_power": -1e-5}[case.optimize.objective]
    model.add_objective(case.optimize.objective, scaler=scaler)
    for name in CONSTRAINTS:
        model.add_constraint(name, lower=0.0)
    if case.optimize.min_power:
        model.add_constraint("average_power", lower=case.optimize.min_power, ref=1e5, alias="power")
    problem = new_problem(model)
    problem.setup()
    return problem
