"""The structures discipline in OpenMDAO."""

import openmdao.api as om

from ..core.kernel import Kernel, group
from ..core.plan import Plan
from . import fatigue, margins, strength
from .rules import checks
from .rules import fatigue as wear


def structures(plan: Plan) -> om.Group:
    """Strength, and fatigue life where the seas are spectra."""
    if plan.rules:
        parts = {"strength": Kernel(plan, checks.in_storm, "storm")}
        parts["damage"] = Kernel(plan, wear.damage, "state")
        return group(parts | {"fatigue": Kernel(plan, wear.lives)})
    parts = {"strength": Kernel(plan, strength.structures)}
    if plan.spectral:
        parts["damage"] = Kernel(plan, fatigue.damage, "state")
        parts["fatigue"] = Kernel(plan, fatigue.lives)
    return group(parts)


def constraints(plan: Plan) -> dict[str, Kernel]:
    """The components that give this discipline's margins."""
    if plan.rules:
        return {"safety": Kernel(plan, checks.holding), "fatigue": Kernel(plan, wear.lasting)}
    return {
        "safety": Kernel(plan, margins.safety),
        "storm_safety": Kernel(plan, margins.storm_safety, "storm"),
        "fatigue": Kernel(plan, margins.life if plan.spectral else margins.endurance),
    }
