"""The dynamics discipline in OpenMDAO."""

import openmdao.api as om

from ..core.kernel import Kernel, group
from ..core.plan import Plan
from . import limits, margins, totals
from .regular import components as regular
from .regular.performance import performance, storm
from .spectral import components as spectral
from .spectral.irregular import sea_performance


def dynamics(plan: Plan) -> om.Group:
    """Motion, power and loads in every sea state and storm."""
    parts = {"limits": Kernel(plan, limits.limits), "loop": regular.loop(plan)}
    if plan.spectral:  # the regular loop then holds the storms alone
        parts["sea_loop"] = spectral.loop(plan)
    parts["performance"] = Kernel(plan, sea_performance if plan.spectral else performance, "state")
    parts["storms"] = Kernel(plan, storm, "storm")
    return group(parts | {"totals": Kernel(plan, totals.totals)})


def constraints(plan: Plan) -> dict[str, Kernel]:
    """The components that give this discipline's margins."""
    return {
        "motion": Kernel(plan, margins.motion),
        "state_motion": Kernel(plan, margins.state_motions, "state"),
    }
