"""The dynamics discipline in OpenMDAO."""

import openmdao.api as om

from ..core.kernel import Kernel, group
from ..core.plan import Plan
from . import limits, margins, totals
from .regular import components as regular
from .regular.performance import performance, storm
from .spectral import components as spectral
from .spectral.performance import sea_performance


def dynamics(plan: Plan) -> om.Group:
    """Motion, power and loads in every sea state, and in the storms if those are linear."""
    parts: dict = {"limits": Kernel(plan, limits.limits)}
    if plan.sizes["wave"]:
        parts["loop"] = regular.loop(plan)
    if plan.spectral:
        parts["sea_loop"] = spectral.loop(plan)
    parts["performance"] = Kernel(plan, sea_performance if plan.spectral else performance, "state")
    if not plan.nonlinear:
        parts["storms"] = Kernel(plan, storm, "storm")
    return group(parts | {"totals": Kernel(plan, totals.year if plan.nonlinear else totals.totals)})


def constraints(plan: Plan) -> dict[str, Kernel]:
    """The components that give this discipline's margins."""
    return {
        "motion": Kernel(plan, margins.motion),
        "state_motion": Kernel(plan, margins.state_motions, "state"),
    }
