"""The mooring discipline in OpenMDAO."""

from ..core.kernel import Assembly, Kernel
from ..core.plan import Plan
from . import margins, spread, system


def mooring(plan: Plan) -> Assembly:
    """The legs at rest, in storms and in ordinary seas, where they are sized."""
    if plan.case.mooring.model == "fixed":
        return Assembly({})
    in_storm = system.intact_and_broken if plan.case.mooring.broken_leg else system.in_storm
    parts = {"rest": Kernel(plan, spread.rest), "storms": Kernel(plan, in_storm, "storm")}
    parts["seas"] = Kernel(plan, system.in_sea, "state")
    parts["totals"] = Kernel(plan, system.totals)
    checks = {"moored": Kernel(plan, margins.moored)}
    if plan.case.mooring.broken_leg:
        parts["worst_broken"] = Kernel(plan, system.worst_broken)
        checks["broken_leg"] = Kernel(plan, margins.broken_leg)
    return Assembly(parts, checks)
