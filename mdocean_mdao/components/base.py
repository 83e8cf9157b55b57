"""What the public disciplines share: how each finds its case, and its inputs' first values."""

from collections.abc import Iterator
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
from ..core.kernel import Assembly
from ..core.plan import Plan
from ..devices import type_of
from ..errors import InputError
from .scope import Scope, plan_for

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
        scope = next((group for group in self._ancestors() if isinstance(group, Scope)), None)
        if scope and scope.site_plan and self.options["case"] is None:
            return scope.site_plan
        case = self._case()
        check_one_site(case, type(self).__name__)
        plan = plan_for(
            case, trial=bool(scope and scope.site_plan and scope.site_plan.settings["trial"])
        )
        if upstream and not scope:
            check_spar(case)
            plan = copy(plan)
            plan.upstream = _outputs_before(self.discipline, plan)
        return plan

    def _ancestors(self) -> Iterator[om.Group]:
        """The groups that hold this discipline, the nearest first."""
        path = self.pathname
        while path:
            path = path.rpartition(".")[0]
            yield private.system_at(self, path)

    def _case(self) -> Case:
        """This discipline's own case; or else the first among the disciplines in its group."""
        parent = next(self._ancestors(), None)
        beside = parent.system_iter(recurse=False) if parent else ()
        disciplines = [self, *(system for system in beside if isinstance(system, Discipline))]
        for discipline in disciplines:
            if discipline.options["case"] is not None:
                return case_of(discipline.options["case"])
        is_full = any(discipline.needs_full_model for discipline in disciplines)
        return as_case(None, model="full" if is_full else "calibrated")


def _outputs_before(discipline: str, plan: Plan) -> dict[str, Any]:
    """The outputs of the stock disciplines that run before one, for the plan's own case."""
    earlier = ORDER[: ORDER.index(discipline)]
    if not earlier:
        return {}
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

    def _add_parts(self, plan: Plan) -> Assembly:
        stock = self.assemble(plan)
        parts = self.parts(dict(stock.parts))
        for name, part in parts.items():
            if name not in stock.parts or part is not stock.parts[name]:
                private.difference_undeclared_partials(part)
            self.add_subsystem(name, part, promotes=["*"])
        return Assembly(parts, stock.margins)
