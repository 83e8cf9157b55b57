"""The disciplines of one site, and a user's own in their place."""

from collections.abc import Mapping
from typing import Any

from .case.reading import unknown
from .completions import completions
from .components import Dynamics
from .core.kernel import group
from .core.plan import Plan
from .errors import InputError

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
    if dynamics.users_controller not in (None, controller):
        raise InputError("Your dynamics has a controller already. Give only one of the two.")
    dynamics.users_controller = controller
