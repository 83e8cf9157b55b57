"""The disciplines of one site, and a user's own in their place."""

import warnings
from collections.abc import Mapping
from copy import deepcopy
from typing import Any

import openmdao.api as om

from .case.reading import unknown
from .core import private
from .core.kernel import group
from .core.plan import Plan
from .devices import type_of
from .errors import InputError

_MARGIN_ORDER = "geometry", "structures", "dynamics", "storms", "mooring", "power_take_off"


def systems_of(plan: Plan, replaced: Mapping[str, Any]) -> dict[str, Any]:
    """Each discipline's system by name, and a group of all their margins."""
    built = {name: build(plan) for name, build in type_of(plan.case).disciplines.items()}
    margins = {name: part for owner in _MARGIN_ORDER for name, part in built[owner].margins.items()}
    systems = {name: each.system for name, each in built.items()} | {"constraints": group(margins)}
    for name in replaced.keys() - systems.keys():
        problem = unknown("discipline", name, systems)
        raise InputError(f"{problem} To add one, write add={{{name!r}: ...}}.")
    return {name: system for name, system in (systems | dict(replaced)).items() if system}


def check_system(name: str, system: Any) -> None:
    """Refuse what OpenMDAO cannot take as a subsystem."""
    if not isinstance(system, om.Group | om.ExplicitComponent | om.ImplicitComponent):
        raise InputError(f"{name} must be an OpenMDAO component or group; got {system!r}.")


def variables_of(system: Any, kind: str) -> dict[str, dict]:
    """The metadata of each "input" or "output" of a system that is not yet set up, by name."""
    problem = om.Problem(group({"part": deepcopy(system)}), reports=False, **private.SERIAL).setup()
    with warnings.catch_warnings():  # a shape that a connection sets is not needed here
        warnings.filterwarnings("ignore", ".*shape isn't known yet")
        keys = ["val", "units", "size"]
        variables = problem.model.part.get_io_metadata(kind, keys, return_rel_names=False)
    return {
        meta["prom_name"]: meta
        for path, meta in variables.items()
        if not (meta["discrete"] or private.is_exponent(problem.model, path))
    }
