"""The disciplines of one site, and a user's own in their place."""

from collections.abc import Mapping
from typing import Any

from .case.reading import unknown
from .components import Dynamics
from .components.base import DisciplineGroup
from .components.scope import variables_of
from .core.kernel import Kernel, group
from .core.plan import Plan
from .core.views import View
from .devices import type_of
from .errors import InputError
from .geometry.component import Dimensions, MainDimensions, as_designed
from .hydrodynamics import matrices

_MARGIN_ORDER = "geometry", "structures", "dynamics", "storms", "mooring", "power_take_off"


def systems_of(
    plan: Plan, stock: Mapping[str, type], replaced: Mapping[str, Any]
) -> dict[str, Any]:
    """Each system that a site has, by name, in the order in which they run.

    Args:
        plan: The case and its site.
        stock: The class of each discipline.
        replaced: The user's systems in place of some, or None to leave one out. They may include
            `constraints`, which is the group of all the margins, and a `controller`.

    Raises:
        InputError: A name is unknown.
    """
    names = [*stock, "constraints", "controller"]
    for name in replaced.keys() - set(names):
        problem = unknown("discipline", name, names)
        raise InputError(f"{problem} To add one, write add={{{name!r}: ...}}.")
    own = {name: kind() for name, kind in stock.items()}
    if replaced.get("controller") is not None:
        _give_controller(replaced.get("dynamics", own["dynamics"]), replaced["controller"])

    systems: dict[str, Any] = {}
    margins = {}
    for name, discipline in own.items():
        assembly = discipline.use_plan(plan)
        margins[name] = assembly.margins if assembly else {}
        if name in replaced:
            systems |= {name: replaced[name]} | completions(plan, name, replaced[name])
        elif assembly is None or assembly.parts:
            systems[name] = discipline
    checks = {name: part for owner in _MARGIN_ORDER for name, part in margins[owner].items()}
    systems["constraints"] = replaced.get("constraints", group(checks))
    return {name: system for name, system in systems.items() if system}


def _give_controller(dynamics: Any, controller: Any) -> None:
    if not isinstance(dynamics, Dynamics):
        raise InputError(
            "controller goes into the stock dynamics, but you replace that too. Remove one of "
            "them, or derive yours from mdocean_mdao.components.Dynamics."
        )
    dynamics.users_controller = controller


def outputs_of(plan: Plan, system: Any) -> dict[str, dict]:
    """The metadata of the outputs of a user's system; or none, if it cannot be tried alone."""
    try:
        return variables_of(system, "output", plan) if system else {}
    except Exception:  # it may hold what cannot be copied; a real fault shows in the real setup
        return {}


def completions(plan: Plan, name: str, system: Any) -> dict[str, Any]:
    """Components that work out what a user's geometry or hydrodynamics leaves out.

    A geometry may give only the dimensions and the masses, and not the general matrices. A
    hydrodynamics may give its coefficients as matrices or in their packed form.
    """
    if name not in ("geometry", "hydrodynamics"):
        return {}
    if isinstance(system, DisciplineGroup) and type(system).parts is DisciplineGroup.parts:
        return {}
    given = outputs_of(plan, system)
    added: dict[str, Any] = {}
    if name == "geometry" and "mass_matrix" not in given:
        if given.keys().isdisjoint(MainDimensions._fields):
            added["geometry_dimensions"] = Dimensions(plan, as_designed)
        added["geometry_mechanics"] = stock_mechanics(plan)
    elif name == "hydrodynamics" and "added_mass_matrix" not in given:
        added["hydrodynamics_matrices"] = View(plan, matrices.unpacked)
    elif name == "hydrodynamics" and "added_mass" not in given:
        stock_size = plan.site.sizes["frequency"] * plan.sizes["dof"] ** 2
        if given["added_mass_matrix"]["size"] == stock_size:
            added["hydrodynamics_packed"] = View(plan, matrices.packed)
    return added


def stock_mechanics(plan: Plan) -> Kernel:
    """The part of the device's geometry that gives the dynamics its matrices and limits."""
    return type_of(plan.case).disciplines["geometry"](plan).parts["mechanics"]
