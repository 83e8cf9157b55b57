"""What the public disciplines share: how each finds its case, and its inputs' first values."""

from collections.abc import Iterator, Mapping
from copy import copy
from importlib.resources import files
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar

import openmdao.api as om

from ..case import Case, as_case, load_case
from ..case.checks import check_spar
from ..case.sites import check_one_site
from ..core import private
from ..core.kernel import Assembly, FunctionComponent
from ..core.plan import Plan
from ..core.variables import VARIABLES
from ..devices import type_of
from ..errors import InputError
from .scope import Scope, check_system, plan_for

ORDER = (
    "geometry",
    "hydrodynamics",
    "dynamics",
    "storms",
    "power_take_off",
    "structures",
    "mooring",
    "economics",
)


def case_of(option: Any) -> Case:
    """The case that the option `case` stands for."""
    if isinstance(option, str | PathLike):
        return load_case(Path(option))
    return as_case(getattr(option, "case", option))


class Discipline:
    """One of the eight disciplines. It comes before an OpenMDAO class among a class's bases."""

    discipline: ClassVar[str]  # its place in `ORDER`
    needs_full_model: ClassVar[bool] = False  # the calibrated model does not have it
    options: Any
    pathname: str

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        table = files(__package__) / "variables" / f"{vars(cls).get('discipline')}.md"
        if cls.__doc__ and table.is_file():  # so that `help` lists the inputs and outputs
            lines = table.read_text(encoding="utf-8").splitlines()
            cls.__doc__ += "".join(f"\n    {line}".rstrip(" ") for line in lines)

    def initialize(self) -> None:
        """Declare the option `case`."""
        self.options.declare(
            "case",
            default=None,
            desc="The device and its site: a file's path, a Case or a Result. By default that of "
            "the MDF or of the other disciplines around this one, or else RM3 at Humboldt Bay.",
        )

    def find_plan(self, upstream: bool = True) -> Plan:
        """The plan of this discipline's case. Call it during setup.

        Args:
            upstream: Outside `MDF`, run the disciplines before this one once, so that its inputs
                start at the values that they have in the whole model.
        """
        if "case" not in self.options:
            raise InputError(f"{type(self).__name__}.initialize must call super().initialize().")
        scope = self._scope()
        around = scope.site_plan if scope else None
        if around and self.options["case"] is None:
            return around
        case = self._case()
        check_one_site(case, type(self).__name__)
        if around and case != around.case:
            om.issue_warning(
                f"{type(self).__name__} has another case than the model around it. Its numeric "
                "keys are the model's in any case. Leave out its own, or give both the same."
            )
        plan = plan_for(case, trial=bool(around and around.settings["trial"]))
        if upstream and not scope:
            check_spar(case)
            plan = copy(plan)
            plan.upstream = _starting_values(self.discipline, plan)
        return plan

    def _scope(self) -> Scope | None:
        """The nearest model of the package's that holds this discipline, if any."""
        return next((group for group in self._ancestors() if isinstance(group, Scope)), None)

    def _ancestors(self) -> Iterator[om.Group]:
        """The groups that hold this discipline, the nearest first."""
        path = self.pathname
        while path:
            path = path.rpartition(".")[0]
            yield private.system_at(self, path)

    def _case(self) -> Case:
        """This discipline's own case; or else that of the nearest one in the groups around it."""
        around = [
            system for group in self._ancestors() for system in group.system_iter(recurse=False)
        ]
        disciplines = [self, *(system for system in around if isinstance(system, Discipline))]
        for discipline in disciplines:
            if "case" in discipline.options and discipline.options["case"] is not None:
                return case_of(discipline.options["case"])
        is_full = any(discipline.needs_full_model for discipline in disciplines)
        return as_case(None, model="full" if is_full else "calibrated")


def _starting_values(discipline: str, plan: Plan) -> dict[str, Any]:
    """The outputs of the stock disciplines that run before one, for the plan's own case.

    The first two are quick, and so include themselves. A solver around them then starts from a
    device that is possible.
    """
    place = ORDER.index(discipline)
    earlier = ORDER[: place + 1] if place < 2 else ORDER[:place]
    builders = type_of(plan.case).disciplines
    model = Scope(plan, {name: Scope(plan, builders[name](plan).parts) for name in earlier})
    problem = om.Problem(model, reports=False, **private.SERIAL).setup()
    problem.run_model()
    outputs = model.get_io_metadata("output", ["val"]).values()
    return {meta["prom_name"]: problem[meta["prom_name"]].copy() for meta in outputs}


class DisciplineGroup(Discipline, om.Group):
    """A discipline of several named components, whose variables are all promoted.

    A subclass may override `parts`, or may add subsystems after calling this class's `setup`.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.options["auto_order"] = True
        self.plan_in_use: Plan | None = None
        self._has_parts = False
        if hasattr(self, "compute"):
            raise InputError(
                f"{type(self).__name__} is a group, so OpenMDAO would never call its compute. Put "
                "that in a component, and add the component in setup() or in parts()."
            )

    def assemble(self, plan: Plan) -> Assembly:
        """The stock components of the case's device, and those of their margins."""
        return type_of(plan.case).disciplines[self.discipline](plan)

    def parts(self, stock: dict[str, Any]) -> dict[str, Any]:
        """The components to use, by name, in the order in which they run.

        Args:
            stock: The discipline's own components for its case.
        """
        return stock

    def use_plan(self, plan: Plan) -> Assembly:
        """Add the parts now, and not during setup."""
        self._has_parts = True
        return self._add_parts(plan)

    def setup(self) -> None:
        """Add the parts for the discipline's case."""
        if not self._has_parts and not self._add_parts(self.find_plan()).parts:
            om.issue_warning(
                f"This case has no {self.discipline} discipline, so {type(self).__name__} is "
                'empty. Give it a case with model = "full".'
            )

    def configure(self) -> None:
        """Outside `MDF`, start the inputs of a subclass's own parts as those of the stock parts."""
        plan = self.plan_in_use
        if not plan or self._scope():
            return
        private.refresh(self)
        stock = {part.pathname for part in self.system_iter(typ=FunctionComponent)}
        inputs = self.get_io_metadata("input", [], return_rel_names=False)
        read = {
            meta["prom_name"]
            for path, meta in inputs.items()
            if path.rpartition(".")[0] not in stock
        }
        given = {meta["prom_name"] for meta in self.get_io_metadata("output", []).values()}
        values = plan.inputs | dict(plan.upstream)
        for name in (read & VARIABLES.keys()) - given:
            has_no_default = next(private.groups_without_default(self, name), None)
            if values.get(name) is not None and has_no_default:
                self.set_input_defaults(name, values[name], VARIABLES[name].units)

    def _add_parts(self, plan: Plan) -> Assembly:
        self.plan_in_use = plan
        stock = self.assemble(plan)
        parts = self.parts(dict(stock.parts))
        if not isinstance(parts, Mapping):
            raise InputError(f"{type(self).__name__}.parts must return its components by name.")
        for name, part in parts.items():
            check_system(f"The part {name} of {type(self).__name__}", part)
            if name not in stock.parts or part is not stock.parts[name]:
                private.difference_undeclared_partials(part)
            self.add_subsystem(name, part, promotes=["*"])
        return Assembly(parts, stock.margins)
