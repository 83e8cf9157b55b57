"""The structures discipline in OpenMDAO."""

from collections.abc import Callable

from ..case.checks import parks
from ..core.kernel import Assembly, Kernel
from ..core.plan import Plan
from . import fatigue, margins, strength
from .rules import checks
from .rules import fatigue as wear


def structures(plan: Plan) -> Assembly:
    """Strength, and fatigue life where the seas are spectra."""
    if plan.case.structure.model == "rules":
        damage: Callable = wear.damage_with_parking if parks(plan.case) else wear.damage
        parts = {"strength": Kernel(plan, checks.in_storm, "storm")}
        parts |= {"damage": Kernel(plan, damage, "state"), "fatigue": Kernel(plan, wear.lives)}
        least = {"safety": Kernel(plan, checks.holding), "fatigue": Kernel(plan, wear.lasting)}
        return Assembly(parts, least)
    parts = {"strength": Kernel(plan, strength.structures)}
    least = {"safety": Kernel(plan, margins.safety)}
    least["storm_safety"] = Kernel(plan, margins.storm_safety, "storm")
    if plan.case.waves.model == "regular":
        return Assembly(parts, least | {"fatigue": Kernel(plan, margins.endurance)})
    parts["damage"] = Kernel(plan, fatigue.damage, "state")
    parts["fatigue"] = Kernel(plan, fatigue.lives)
    return Assembly(parts, least | {"fatigue": Kernel(plan, margins.life)})
