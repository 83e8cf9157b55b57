"""The mooring discipline in OpenMDAO."""

import openmdao.api as om

from ..core.kernel import Kernel, group
from ..core.plan import Plan
from . import margins, system


def mooring(plan: Plan) -> om.Group | None:
    """The legs at rest, in storms and in ordinary seas, where they are sized."""
    if not plan.moored:
        return None
    parts = {"rest": Kernel(plan, system.rest), "storms": Kernel(plan, system.in_storm, "storm")}
    parts["seas"] = Kernel(plan, system.in_sea, "state")
    return group(parts | {"totals": Kernel(plan, system.totals)})


def constraints(plan: Plan) -> dict[str, Kernel]:
    """The components that give this discipline's margins."""
    return {"moored": Kernel(plan, margins.moored)} if plan.moored else {}
