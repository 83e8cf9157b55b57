"""Several sites, in OpenMDAO's multipoint pattern: one geometry, a group for each, one fleet.

A site's own variables are named `site:variable`, whichever group computes them. The rest are
shared.
"""

from collections import defaultdict
from collections.abc import Mapping
from copy import deepcopy
from functools import cached_property
from typing import Any

import numpy as np
import openmdao.api as om

from .case import INPUTS, Case
from .case.schema.sites import group_name
from .case.sites import each_site
from .core import private
from .core.kernel import group
from .core.plan import Plan
from .core.variables import VARIABLES
from .devices import type_of
from .disciplines import systems_of, variables_of
from .economics import fleet
from .errors import InputError

_WATER = {"water_density", "gravity"}  # a site with other water has other ballast
_TAKEN = "fleet", "economics", "case"  # subsystems that follow the sites'


class SiteModel:
    """One site's part of a model, whose variables it gives by their plain names.

    With one site that is the whole model. `group` holds the site's disciplines.
    """

    def __init__(self, model: Any, plan: Plan, name: str = "") -> None:
        self.model, self.group, self.plan, self.name = model, model, plan, name
        self.prefix = f"{group_name(name)}:" if name else ""
        self.own: set[str] = set()  # the variables that the site does not share
        self.systems: list[
            tuple[om.Group, Any]
        ] = []  # that are the site's alone, with their parents
        self.promoted: dict[str, set[str]] = defaultdict(set)  # their names, by the parent's path

    def path(self, name: str) -> str:
        """A variable's name in the model."""
        return self.prefix + name if name in self.own else name

    def __getitem__(self, name: str) -> np.ndarray:
        return self.model.value_of(self.path(name))

    def __setitem__(self, name: str, value: Any) -> None:
        self.model.set_val(self.path(name), value)

    def select(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Of values by their names in the model, the geometry's and the site's own."""
        if not self.name:
            return dict(values)
        return {name: values[path] for name, path in self._outputs.items() if path in values}

    @cached_property
    def _outputs(self) -> dict[str, str]:
        shape = self.model.geometry_outputs
        own = [n for n in self.model.output_sizes if n.startswith(self.prefix)]
        return {n: n for n in shape} | {name.removeprefix(self.prefix): name for name in own}

    @property
    def output_sizes(self) -> dict[str, int]:
        """The number of entries in each output."""
        return self.select(self.model.output_sizes)

    @property
    def parameters(self) -> set[str]:
        """The keys that have an effect."""
        if not self.name:
            return self.model.parameters
        return {name for name in self.plan.inputs if self.path(name) in self.model.parameters}

    def join(self, parent: om.Group, system: Any) -> None:
        """Add a system of this site's to a group."""
        if hasattr(parent, name := self.prefix[:-1]) or name in _TAKEN:
            raise InputError(
                f"sites.{self.name}: the model has a part of that name. Rename the site."
            )
        self.systems.append((parent, parent.add_subsystem(name, system)))


def promote(model: Any) -> None:
    """Give each site's variables their names in the model, within the model's `configure`."""

    def names(system: Any, kind: str) -> set[str]:
        return {meta["prom_name"] for meta in system.get_io_metadata(kind, []).values()}

    for site in model.sites.values():
        site.own.update(*(names(system, "output") for _, system in site.systems))
        for parent, system in site.systems:
            # A promotion outlasts a new setup, and OpenMDAO refuses to make it twice.
            promoted = site.promoted[parent.pathname]
            new = sorted((names(system, "input") | names(system, "output")) - promoted)
            parent.promotes(system.name, any=[(name, site.path(name)) for name in new])
            promoted.update(new)
    for parent in {parent for site in model.sites.values() for parent, _ in site.systems} - {model}:
        private.refresh(parent)


def sites_of(model: Any, case: Case, trial: bool) -> dict[str, SiteModel]:
    """Those of a case, by name."""
    plans = each_site(case, lambda each: Plan(each, trial).having(type_of(each).settings))
    found = {name: SiteModel(model, plan, name) for name, plan in plans.items()}
    for name in case.sites:
        site = found[name]
        site.own = {str(key.variable).removeprefix(site.prefix) for key in case.own_keys(name)}
    return found


def assemble(model: Any, replaced: Mapping[str, Any]) -> set[str]:
    """Add the disciplines of several sites. Returns the names that the fleet has one value of."""
    sites: list[SiteModel] = list(model.sites.values())
    groups, systems = [site.prefix[:-1] for site in sites], {}
    for site in sites:
        systems[site.name] = systems_of(site.plan, deepcopy(replaced))
    # The geometry refuses a device that does not fit the shallowest site.
    shallowest = model.sites[model.plan.case.shallowest]
    stock = type_of(model.plan.case).disciplines["geometry"](shallowest.plan).system
    hull = getattr(stock, "hull", stock)  # that part of it, if it is a group
    checked = [(name, shallowest.path(name)) for name in hull.checked_inputs]
    shape = replaced.get("geometry", stock)
    model.add_subsystem("geometry", shape, promotes=[*checked * (shape is stock), "*"])

    costs = om.Group()
    for site in sites:
        parts = systems[site.name]
        if not site.own & _WATER:
            del parts["geometry"]
        if (own_costs := parts.pop("economics", None)) and "economics" not in replaced:
            site.join(costs, own_costs)
        site.group = group(parts)
        site.group.options["auto_order"] = True
        site.join(model, site.group)

    reads = ["devices", "average_power", *["storm_force"] * (model.plan.case.pto.model == "rated")]
    size = fleet.AcrossSites(fleet.fleet, reads, groups)
    for site in sites:
        site.own |= {name.partition(":")[2] for name in size.output_names if ":" in name}
    model.add_subsystem("fleet", size, promotes=["*"])
    if "economics" in replaced:
        costs, given = own_costs, list(variables_of(own_costs, "output")) if own_costs else []
    else:
        total = fleet.AcrossSites(fleet.totals, ["devices", *own_costs.binding.outputs], groups)
        costs.add_subsystem("fleet", total, promotes=["*"])
        given = total.output_names
    if costs:
        model.add_subsystem("economics", costs, promotes=["*"])
    return {*hull.binding.outputs, *size.output_names, *given}


def add_systems(model: Any, systems: Mapping[str, Any], shared: set[str]) -> None:
    """Add each system once; or once for each site, if it reads what the fleet has not."""
    sites: list[SiteModel] = list(model.sites.values())
    local = set(VARIABLES.keys() - INPUTS.keys()).union(*(site.own for site in sites)) - shared
    for name, system in systems.items():
        if model.plan.case.sites and not local.isdisjoint(variables_of(system, "input")):
            local.update(variables_of(system, "output"))
            copies = om.Group()
            for site in sites:
                site.join(copies, deepcopy(system))
            system = copies
        model.add_subsystem(name, system, promotes=["*"])
