"""A group that tells the disciplines inside it which case they are for."""

import warnings
from collections.abc import Mapping
from copy import deepcopy
from operator import attrgetter
from typing import Any

import openmdao.api as om

from ..case import Case
from ..core import private
from ..core.kernel import FunctionComponent
from ..core.plan import Plan
from ..devices import type_of
from ..dynamics.mechanism import Mechanism
from ..errors import InputError


def plan_for(case: Case, trial: bool = False) -> Plan:
    """The plan of a case of one site, with all that its device adds to it."""
    device = type_of(case)
    return with_mechanism(Plan(case, trial).having(device.settings), device.mechanism(case))


def with_mechanism(plan: Plan, mechanism: Mechanism) -> Plan:
    """Return a copy of the plan that has a mechanism's degrees of freedom, PTOs and drag."""
    settings = {"mechanism": mechanism} | dict.fromkeys(mechanism.unread)
    return plan.having(settings, **mechanism.sizes)


class Scope(om.Group):
    """A group whose disciplines take its `site_plan`, and are fed by the model around them.

    Args:
        site_plan: The plan; or None to leave the disciplines their default case.
        systems: Subsystems by name, whose variables are all promoted.
    """

    def __init__(self, site_plan: Plan | None, systems: Mapping[str, Any] | None = None) -> None:
        super().__init__()
        self.site_plan = site_plan
        self.add_systems(systems or {})

    def add_systems(self, systems: Mapping[str, Any]) -> None:
        """Add subsystems by name, and promote all their variables."""
        for name, system in systems.items():
            self.add_subsystem(name, system, promotes=promotions(system))


def promotions(system: Any) -> list:
    """Every variable of a system, under its own name unless the model has set that one aside."""
    return [*getattr(system, "outputs_set_aside", {}).items(), "*"]


def check_system(name: str, system: Any) -> None:
    """Refuse what OpenMDAO cannot take as a subsystem."""
    if not isinstance(system, om.Group | om.ExplicitComponent | om.ImplicitComponent):
        raise InputError(f"{name} must be an OpenMDAO component or group; got {system!r}.")


def variables_of(system: Any, kind: str, plan: Plan | None = None) -> dict[str, dict]:
    """The metadata of each "input" or "output" of a system that is not yet set up, by name.

    The entry "stock" says whether one of the package's own components has it under that name.
    """
    model = Scope(plan, {"part": deepcopy(system)})
    with warnings.catch_warnings(action="ignore"):  # the real setup gives those that matter
        om.Problem(model, reports=False, **private.SERIAL).setup()
    variables = model.part.get_io_metadata(kind, ["units", "size"], return_rel_names=False)
    # OpenMDAO gives no more values once it has met a variable whose shape is still open.
    open_shapes = [meta["prom_name"] for meta in variables.values() if meta.get("size") is None]
    values = model.part.get_io_metadata(kind, ["val"], excludes=open_shapes, return_rel_names=False)
    by_name = {}
    for path, meta in variables.items():
        if meta["discrete"] or private.is_exponent(model, path):
            continue
        owner, _, local_name = path.rpartition(".")
        is_stock = isinstance(attrgetter(owner)(model), FunctionComponent)
        name = meta["prom_name"]
        by_name[name] = meta | values.get(path, {}) | {"stock": is_stock and local_name == name}
    return by_name
