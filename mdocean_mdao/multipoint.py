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
from .completions import completions, stock_mechanics
from .components import Geometry
from .components.scope import Scope, plan_for, promotions, variables_of
from .core import private
from .core.plan import Plan
from .core.variables import VARIABLES
from .disciplines import systems_of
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
    """The part of a model that belongs to each site of a case, by name."""
    plans = each_site(case, lambda site_case: plan_for(site_case, trial))
    sites = {name: SiteModel(model, plan, name) for name, plan in plans.items()}
    for name in case.sites:
        site = sites[name]
        site.own = {str(key.variable).removeprefix(site.prefix) for key in case.own_keys(name)}
    return sites


class _SharedGeometry(Geometry):
    """What is built, without the limits and the drag, which depend on each site's water."""

    def parts(self, stock: dict[str, Any]) -> dict[str, Any]:
        return {name: part for name, part in stock.items() if name != "mechanics"}


def _add_geometry(model: Any, replaced: Mapping[str, Any]) -> tuple[set[str], bool]:
    """Add the geometry that the sites share.

    Returns:
        The stock geometry's outputs, and whether the user's geometry gives the limits too.
    """
    shallowest = model.sites[model.plan.case.shallowest]
    stock = _SharedGeometry()
    parts = stock.use_plan(shallowest.plan).parts
    geometry = replaced.get("geometry", stock)
    checked, gives_limits, missing = parts["masses"].checked_inputs, False, {}
    if geometry is not stock:
        missing = completions(shallowest.plan, "geometry", geometry)
        gives_limits = not missing.pop("geometry_mechanics", None)  # each site has its own
        inputs = variables_of(geometry, "input", shallowest.plan)
        checked = [name for name in checked if name in inputs and inputs[name]["stock"]]
    # The geometry refuses a device that does not fit the shallowest site.
    renamed = [(name, shallowest.path(name)) for name in checked]
    model.add_subsystem("geometry", geometry, promotes=[*renamed, *promotions(geometry)])
    model.add_systems(missing)
    return {name for part in parts.values() for name in part.binding.outputs}, gives_limits


def assemble(model: Any, stock: Mapping[str, type], replaced: Mapping[str, Any]) -> set[str]:
    """Add the disciplines of several sites. Returns the names that the fleet has one value of."""
    sites: list[SiteModel] = list(model.sites.values())
    groups = [site.prefix[:-1] for site in sites]
    systems = {site.name: systems_of(site.plan, stock, deepcopy(replaced)) for site in sites}
    built, gives_limits = _add_geometry(model, replaced)

    costs = om.Group()
    for site in sites:
        parts = systems[site.name]
        if not (site.own & _WATER or gives_limits):
            for name in ("geometry", "geometry_dimensions", "geometry_mechanics"):
                parts.pop(name, None)
            parts = {"geometry_mechanics": stock_mechanics(site.plan)} | parts
        own_costs = parts.pop("economics", None)
        if own_costs and "economics" not in replaced:
            site.join(costs, own_costs)
        site.group = Scope(site.plan, parts)
        site.group.options["auto_order"] = True
        site.join(model, site.group)

    reads = ["devices", "average_power", *["storm_force"] * (model.plan.case.pto.model == "rated")]
    size = fleet.AcrossSites(fleet.fleet, reads, groups)
    for site in sites:
        site.own |= {name.partition(":")[2] for name in size.output_names if ":" in name}
    model.add_subsystem("fleet", size, promotes=["*"])
    if "economics" in replaced:
        costs = own_costs
        given = list(variables_of(own_costs, "output", model.site_plan)) if own_costs else []
    else:
        total = fleet.AcrossSites(fleet.totals, ["devices", *own_costs.binding.outputs], groups)
        costs.add_subsystem("fleet", total, promotes=["*"])
        given = total.output_names
    if costs:
        model.add_subsystem("economics", costs, promotes=["*"])
    return {*built, *size.output_names, *given}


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
