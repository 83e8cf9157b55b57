"""What a model needs beyond its disciplines: values for its keys, checks, and named results."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cache, cached_property
from itertools import takewhile
from typing import Any

import numpy as np
import openmdao.api as om

from . import multipoint
from .case import INPUTS, Case
from .components.scope import Scope, check_system
from .core import private
from .core.kernel import FunctionComponent
from .core.plan import Plan
from .core.variables import VARIABLES, Variable, is_constraint
from .errors import InputError
from .geometry.component import MainDimensions
from .wiring import refuse_missing, unfed_inputs


class _Keys(om.ExplicitComponent):
    """Holds the keys that no discipline reads, for components outside the group.

    A group has no public hook that runs after its connections are made, so this component calls
    two functions of the model for it: one in the final setup, and one at each run.
    """

    after_connecting: Callable[[], None]
    at_each_run: Callable[[], object]

    def setup_partials(self) -> None:
        self.after_connecting()

    def compute(self, inputs: Any, outputs: Any) -> None:
        self.at_each_run()


class ModelBase(Scope):
    """The bookkeeping of `MDF`, which adds the disciplines.

    Attributes:
        plan: That of the whole case.
        sites: Each site's part of the model, by name. One site has no name.
        parameters: After setup, the keys that have an effect.
        declare: Called with the model once its variables are known, to declare a problem on it.
    """

    def __init__(self, case: Case, trial: bool, users_systems: Mapping[str, Any]) -> None:
        super().__init__(None)
        self.sites = multipoint.sites_of(self, case, trial)
        self.site_plan = self.sites[case.shallowest].plan
        self.plan = Plan(case, trial, self.site_plan.site) if case.sites else self.site_plan
        self.declare: Callable[[Any], None] | None = None
        self.options["auto_order"] = True
        self._has_users_geometry = "geometry" in users_systems
        self._connected: set[str] = set()  # the inputs that `connect` feeds
        for name, system in users_systems.items():
            check_system(name, system)
            private.difference_undeclared_partials(system)

    def add_users_systems(self, systems: Mapping[str, Any], shared: set[str]) -> None:
        """Add the user's further systems. `shared` are the variables that all the sites share."""
        self.add_systems({"case": _Keys()})
        for name in systems:
            if hasattr(self, name):
                raise InputError(
                    f"The model has a part called {name}. Add yours under another name."
                )
        multipoint.add_systems(self, systems, shared)

    def connect(self, src_name: str, tgt_name: Any, *arguments: Any, **keywords: Any) -> None:
        """Connect an output to one input or to several, as any group does."""
        super().connect(src_name, tgt_name, *arguments, **keywords)
        self._connected.update([tgt_name] if isinstance(tgt_name, str) else tgt_name)

    def configure(self) -> None:
        """Give every key its value, and refuse to run on a variable that nothing gives."""
        self._forget_outputs()
        multipoint.promote(self)
        private.refresh(self)
        readers, values = defaultdict(list), self.plan.inputs
        for path, meta in self.get_io_metadata("input", [], return_rel_names=False).items():
            readers[meta["prom_name"]].append(path)
        outputs = self.get_io_metadata("output", metadata_keys=[]).values()
        given = {meta["prom_name"] for meta in outputs}
        every = self.plan.case.input_keys()
        keys = [name for name in every if values[name] is not None and name not in given]
        self.parameters = {name for name in keys if name in readers}  # the keys that have an effect
        alone = cache(lambda group: len(list(group.system_iter(True, typ=ModelBase))) == 1)
        for name in keys:
            default = float(values[name]), every[name].extra["units"]
            if name not in readers:
                if name not in INPUTS:
                    continue
                self.case.add_input(name, default[0], units=default[1])
            for each in takewhile(alone, private.groups_without_default(self, name)):
                each.set_input_defaults(name, *default)
        known = {*given, *keys}
        self._missing = {n: at for n, at in readers.items() if self.variable(n) and n not in known}
        if not self.pathname:  # nothing outside can give them
            refuse_missing({n: at for n, at in self._missing.items() if n not in self._connected})
        if self.declare:
            self.declare(self)
        self._connections_checked = False
        self._unfed: list[str] | None = None
        self.case.after_connecting = self._refuse_unconnected_variables
        self.case.at_each_run = self.unfed_inputs
        private.FailureGuard(private.root(self))
        self.prepare()

    def _forget_outputs(self) -> None:
        """Drop what is cached about the outputs, which a setup may change."""
        for name in ("output_sizes", "scalar_names", "foreign_units"):
            self.__dict__.pop(name, None)

    def _refuse_unconnected_variables(self) -> None:
        """Refuse a variable of the model that is read, but that nothing in the problem gives."""
        self._forget_outputs()  # connections have now set the shapes and units that were open
        unconnected = {
            name: paths
            for name, paths in self._missing.items()
            if self.get_source(paths[0]).startswith(private.AUTO_IVC)
        }
        refuse_missing(unconnected)
        self._connections_checked = True

    def unfed_inputs(self) -> list[str]:
        """The warnings of inputs that nothing feeds. They are issued once, at the first run."""
        if not self._connections_checked:  # a setup without derivatives has no `setup_partials`
            self._refuse_unconnected_variables()
        if self._unfed is None:
            known, given = [*self.scalar_names, *INPUTS], self.plan.case.parameters
            self._unfed = unfed_inputs(private.root(self), self.pathname, known, given)
            for warning in self._unfed:
                om.issue_warning(warning)
        return self._unfed

    def prepare(self, derivatives: bool = False, wrt: Iterable[str] = ()) -> None:
        """Start to load or compile the code for the values, or for the `derivatives`.

        `wrt` names the inputs that those will be by, if any is not a usual design variable.
        """
        names = {name.rpartition(".")[2].rpartition(":")[2] for name in wrt}
        for part in self.system_iter(typ=FunctionComponent):
            if not derivatives:
                part.prepare()
            elif private.differentiated(part):
                part.prepare_derivatives(names)

    @cached_property
    def output_sizes(self) -> dict[str, int]:
        """The number of entries in each output of a discipline."""
        return {
            meta["prom_name"]: meta["size"]
            for path, meta in self.get_io_metadata("output", metadata_keys=["size"]).items()
            if not (meta["discrete"] or path.startswith(private.AUTO_IVC))
        }

    @cached_property
    def geometry_outputs(self) -> list[str]:
        """What is built, and so the same at every site."""
        parts = [getattr(self, name, None) for name in ("geometry", "geometry_dimensions")]
        outputs = [part.get_io_metadata("output", []) for part in parts if part]
        return [meta["prom_name"] for table in outputs for meta in table.values()]

    @property
    def _gives_own_dimensions(self) -> bool:
        return self._has_users_geometry and not hasattr(self, "geometry_dimensions")

    @cached_property
    def scalar_names(self) -> list[str]:
        """Every result and margin that is one number, with the user's last.

        The main dimensions are left out where they only repeat the design variables, and so are
        the outputs that are set aside.
        """
        hidden = set() if self._gives_own_dimensions else set(MainDimensions._fields)
        for system in self.system_iter():
            hidden.update(getattr(system, "outputs_set_aside", {}).values())
        sizes = {
            name: size
            for name, size in self.output_sizes.items()
            if name.rpartition(":")[2] not in hidden
        }
        ours = [n for n in sizes if (v := self.variable(n)) and not (v.per or v.shape)]
        return ours + [n for n, size in sizes.items() if size == 1 and not self.variable(n)]

    def variable(self, name: str) -> Variable | None:
        """What one of the model's own variables is, also if it is a site's."""
        return VARIABLES.get(name.rpartition(":")[2] if self.plan.case.sites else name)

    def paths(self, name: str) -> list[str]:
        """The variable of this name; or, where the fleet has none, that of each site."""
        each = [name] if name in self.output_sizes else [s.path(name) for s in self.sites.values()]
        return [n for n in dict.fromkeys(each) if n in self.output_sizes or n in self.parameters]

    @cached_property
    def foreign_units(self) -> dict[str, tuple[str, str]]:
        """The model's variables that a user's system gives in other units than the model's own.

        Each name maps to the units of that system and to the units of the model.
        """
        foreign = {}
        for meta in self.get_io_metadata("output", metadata_keys=["units"]).values():
            name, given = meta["prom_name"], meta.get("units")
            variable = self.variable(name)
            if variable and variable.units and given and given != variable.units:
                with suppress(TypeError):  # units of another dimension cannot be converted
                    om.unit_conversion(given, variable.units)
                    foreign[name] = given, variable.units
        return foreign

    def units_to_request(self, name: str) -> str | None:
        """The model's own units of a variable, or None if the variable already has them."""
        return self.foreign_units[name][1] if name in self.foreign_units else None

    def unit_factor(self, name: str) -> float:
        """The factor that brings a derivative of an output to the model's own units."""
        if name not in self.foreign_units:
            return 1.0
        return om.unit_conversion(*self.foreign_units[name])[0]

    def value_of(self, name: str) -> np.ndarray:
        """The value of a variable in the model's own units, whichever system gives it."""
        return self.get_val(name, units=self.units_to_request(name))

    def scalars(self) -> dict[str, float]:
        """The value of each of the `scalar_names`, in the model's own units where it has any."""
        outputs = self.get_nonlinear_vectors()[1]
        values = {name: outputs[name].item() for name in self.scalar_names}
        for name in self.foreign_units.keys() & values.keys():
            values[name] = om.convert_units(values[name], *self.foreign_units[name])
        return values

    def margins(self, smooth: bool = False) -> list[str]:
        """The names of the constraints, each of which is met at zero or above.

        Args:
            smooth: Give one constraint for each storm or sea state in place of their minimum,
                which has kinks.
        """
        sizes = self.output_sizes
        arrays = {
            site.path(name): set(map(site.path, item.minima))
            for site in self.sites.values()
            for name, item in VARIABLES.items()
            if smooth and item.minima and set(map(site.path, (name, *item.minima))) <= sizes.keys()
        }
        kinked = set().union(*arrays.values())
        return [name for name in sizes if is_constraint(name) and name not in kinked] + [*arrays]
