"""Components that work out what a user's geometry or hydrodynamics leaves out.

The dynamics reads general matrices. Those follow from a geometry's dimensions and masses, and from
the packed form of the coefficients. A user's system may give only the latter, or may wrap the stock
discipline and change the latter after the matrices have been worked out. Either way, the matrices
must follow what the user gave.
"""

from collections.abc import Collection, Mapping
from typing import Any

from .components.base import DisciplineGroup
from .components.scope import variables_of
from .core.kernel import Kernel
from .core.plan import Plan
from .core.views import View
from .devices import type_of
from .geometry.component import Dimensions, MainDimensions, as_designed
from .geometry.mechanics import Mechanics
from .hydrodynamics import matrices
from .hydrodynamics.matrices import Packed, Radiation

UNUSED = "unused_"  # before the name of a user's output that another of the user's overrules
_STALE = "stock_"  # before that of a stock output within a user's system, which is out of date


def _outputs_of(plan: Plan, system: Any) -> dict[str, dict]:
    """The metadata of the outputs of a user's system; or none, if it cannot be tried alone."""
    try:
        return variables_of(system, "output", plan) if system else {}
    except Exception:  # it may hold what cannot be copied; a real fault shows in the real setup
        return {}


def stock_mechanics(plan: Plan) -> Kernel:
    """The part of the device's geometry that gives the dynamics its matrices and limits."""
    return type_of(plan.case).disciplines["geometry"](plan).parts["mechanics"]


def completions(plan: Plan, name: str, system: Any) -> dict[str, Any]:
    """The components to add after a user's discipline, by name.

    Any of the system's outputs that they replace are named in its `outputs_set_aside`.

    Args:
        plan: The case and its site.
        name: The discipline that the system replaces.
        system: The user's system, or None.
    """
    complete = {"geometry": _of_geometry, "hydrodynamics": _of_hydrodynamics}.get(name)
    has_stock_parts = isinstance(system, DisciplineGroup) and (
        type(system).parts is DisciplineGroup.parts
    )
    if not complete or has_stock_parts:
        return {}
    given = _outputs_of(plan, system)
    parts = complete(plan, given)
    replaced = [output for part in parts.values() for output in part.binding.outputs]
    set_aside = {
        output: (_STALE if given[output]["stock"] else UNUSED) + output
        for output in replaced
        if output in given
    }
    if set_aside:
        system.outputs_set_aside = set_aside
    return {f"{name}_{label}": part for label, part in parts.items()}


def _users_own(given: Mapping[str, dict], names: Collection[str]) -> bool:
    """Whether any of some outputs comes from a component of the user's."""
    return any(name in given and not given[name]["stock"] for name in names)


def _of_geometry(plan: Plan, given: Mapping[str, dict]) -> dict[str, Any]:
    if _users_own(given, Mechanics._fields):
        return {}
    parts: dict[str, Any] = {}
    if given.keys().isdisjoint(MainDimensions._fields):
        parts["dimensions"] = Dimensions(plan, as_designed)
    mechanics = stock_mechanics(plan)
    if "mass_matrix" not in given or _users_own(given, mechanics.input_names):
        parts["mechanics"] = mechanics
    return parts


def _of_hydrodynamics(plan: Plan, given: Mapping[str, dict]) -> dict[str, Any]:
    if "added_mass_matrix" not in given or _users_own(given, Packed._fields):
        return {"matrices": View(plan, matrices.unpacked)}
    stock_size = plan.site.sizes["frequency"] * plan.sizes["dof"] ** 2
    can_be_packed = given["added_mass_matrix"]["size"] == stock_size
    if can_be_packed and ("added_mass" not in given or _users_own(given, Radiation._fields)):
        return {"packed": View(plan, matrices.packed)}
    return {}
