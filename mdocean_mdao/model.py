"""The multidisciplinary model, and an OpenMDAO problem around it."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cache, cached_property
from itertools import takewhile
from typing import Any

import openmdao.api as om
from openmdao.utils.mpi import MPI

from .case import INPUTS, Case, load_case
from .case.checks import free_variables
from .case.reading import unknown
from .constraints.group import constraints
from .core import private
from .core.kernel import Part
from .core.plan import Plan
from .core.variables import VARIABLES, is_constraint
from .dynamics.group import dynamics
from .economics.component import Economics
from .errors import InputError
from .geometry.component import Geometry
from .hydrodynamics.component import hydrodynamics
from .mooring.component import mooring
from .storms.component import storms
from .structures.component import structures

DISCIPLINES = {
    "geometry": Geometry,
    "hydrodynamics": hydrodynamics,
    "dynamics": dynamics,
    "storms": storms,
    "structures": structures,
    "mooring": mooring,
    "economics": Economics,
    "constraints": constraints,
}


class _Keys(om.ExplicitComponent):
    """Holds the keys that no discipline reads, for components outside the group.

    Once the whole problem is connected, it refuses any `awaited` variable that nothing has fed.
    """

    awaited: Mapping[str, list[str]] = {}
    source_of: Callable[[str], str]

    def setup_partials(self) -> None:
        sources = {name: self.source_of(paths[0]) for name, paths in self.awaited.items()}
        _refuse({n: self.awaited[n] for n, at in sources.items() if at.startswith("_auto_ivc.")})


def _refuse(missing: Mapping[str, list[str]]) -> None:
    named = [
        f"{name}, read by {', '.join(path.rpartition('.')[0] for path in paths)}"
        for name, paths in missing.items()
    ]
    if named:
        raise InputError(
            f"No discipline gives {'; '.join(named)}. One that replaces another must give every "
            "output that the others read, and one that is added can read only what the model has."
        )


class MDF(om.Group):
    """The disciplines and their constraints, with every variable promoted.

    A keyword that names a discipline replaces it with your own component or group, and `add` maps
    names to further ones. With `trial`, a spar too short for its stroke is analysed as if the
    stroke were free, so that an optimiser may pass through such designs.
    """

    def __init__(
        self,
        case: Case | None = None,
        *,
        trial: bool = False,
        add: Mapping[str, Any] | None = None,
        **disciplines: Any,
    ) -> None:
        super().__init__()
        for name in disciplines.keys() - DISCIPLINES.keys():
            problem = unknown("discipline", name, DISCIPLINES)
            raise InputError(f"{problem} To add one, write add={{{name!r}: ...}}.")
        self.plan = Plan(case or load_case(), trial)
        systems = {
            name: system
            for name, build in DISCIPLINES.items()
            if (system := disciplines[name] if name in disciplines else build(self.plan))
        }
        systems["case"] = _Keys()
        for name in (add or {}).keys() & systems.keys():
            raise InputError(f"The model has a part called {name}. Add yours under another name.")
        for name, system in (systems | dict(add or {})).items():
            if not isinstance(system, om.Group | om.ExplicitComponent | om.ImplicitComponent):
                raise InputError(f"{name} must be an OpenMDAO component or group; got {system!r}.")
            self.add_subsystem(name, system, promotes=["*"])
        self.options["auto_order"] = True

    def configure(self) -> None:
        """Give every key its value, and refuse to run on a variable that nothing gives."""
        private.refresh(self)
        self.__dict__.pop("_scalar_views", None)  # a new setup makes new vectors
        readers, values = defaultdict(list), self.plan.inputs
        for path, meta in self.get_io_metadata("input", [], return_rel_names=False).items():
            readers[meta["prom_name"]].append(path)
        outputs = self.get_io_metadata("output", metadata_keys=[]).values()
        given = {meta["prom_name"] for meta in outputs}
        keys = [name for name in INPUTS if values[name] is not None and name not in given]
        self.parameters = {name for name in keys if name in readers}  # the keys that have an effect
        alone = cache(lambda group: len(list(group.system_iter(True, typ=MDF))) == 1)
        for name in keys:
            default = float(values[name]), VARIABLES[name].units
            if name not in readers:
                self.case.add_input(name, default[0], units=default[1])
            for group in takewhile(alone, private.groups_without_default(self, name)):
                group.set_input_defaults(name, *default)
        known = {*given, *keys}
        missing = {n: paths for n, paths in readers.items() if n in VARIABLES and n not in known}
        if not self.pathname:  # nothing outside can give them
            _refuse({n: missing[n] for n in missing if n not in private.connected_inputs(self)})
        self.case.awaited, self.case.source_of = missing, self.get_source
        self.prepare()

    def prepare(self, derivatives: bool = False) -> None:
        """Start to load or compile the code for the values, or for the derivatives."""
        for part in self.system_iter(typ=Part):
            part.prepare(derivatives)

    @cached_property
    def output_sizes(self) -> dict[str, int]:
        """Everything that a discipline computes."""
        return {
            meta["prom_name"]: meta["size"]
            for path, meta in self.get_io_metadata("output", metadata_keys=["size"]).items()
            if not (meta["discrete"] or path.startswith("_auto_ivc."))
        }

    @cached_property
    def scalar_names(self) -> list[str]:
        """Every result and margin that is one number: ours, and then the user's."""
        sizes = self.output_sizes
        ours = [n for n in sizes if (v := VARIABLES.get(n)) and not (v.per or v.shape)]
        return ours + [n for n, size in sizes.items() if size == 1 and n not in VARIABLES]

    @cached_property
    def _scalar_views(self) -> dict[str, Any]:
        outputs = self.get_nonlinear_vectors()[1]
        return {name: outputs[name] for name in self.scalar_names}

    def scalars(self) -> dict[str, float]:
        """Their values."""
        return {name: view.item() for name, view in self._scalar_views.items()}

    def margins(self, smooth: bool = False) -> list[str]:
        """The constraints. With `smooth`, arrays stand in for those that are their least."""
        sizes = self.output_sizes
        arrays = [
            name
            for name, item in VARIABLES.items()
            if smooth and item.least and {name, *item.least} <= sizes.keys()
        ]
        kinked = {name for array in arrays for name in VARIABLES[array].least}
        return [name for name in sizes if is_constraint(name) and name not in kinked] + arrays


def new_problem(model: om.Group, **options: Any) -> om.Problem:
    """A problem that writes no files and shares nothing with other MPI ranks."""
    if MPI:
        options.setdefault("comm", MPI.COMM_SELF)
    return om.Problem(model, reports=False, group_by_pre_opt_post=False, **options)


class _Posed(MDF):
    def configure(self) -> None:
        super().configure()
        for name in self.margins():
            self.add_constraint(name, lower=0.0)


def build_problem(case: Case | None = None, **disciplines: Any) -> om.Problem:
    """A problem that is set up, with the case's design variables, objective and constraints."""
    case = (model := _Posed(case, **disciplines)).plan.case
    for name in free_variables(case):
        key, (lower, upper) = case.variables()[name], case.bounds(name)
        size = abs(case[key.name] or upper - lower)
        model.add_design_var(str(key.variable), lower=lower, upper=upper, ref=size)
    scaler = {"lcoe": 1.0, "design_cost": 1e-6, "average_power": -1e-5}[case.optimize.objective]
    model.add_objective(case.optimize.objective, scaler=scaler)
    if case.optimize.min_power:
        model.add_constraint("average_power", lower=case.optimize.min_power, ref=1e5, alias="power")
    return new_problem(model).setup()
