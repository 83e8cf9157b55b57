"""The power take-off in OpenMDAO. It follows the storms, whose moment loads its bearings."""

from ..case.checks import parks
from ..core.kernel import Assembly, Kernel
from ..core.plan import Plan
from ..dynamics import parking, totals
from . import drive


def power_take_off(plan: Plan) -> Assembly:
    """The delivered power of a rated PTO. The dynamics gives that of an ideal one."""
    if plan.case.pto.model == "ideal":
        return Assembly({})
    parts = {
        "drive": Kernel(plan, drive.delivered, "state"),
        "year": Kernel(plan, totals.yearly_power),
    }
    if parks(plan.case):
        parts["parking"] = Kernel(plan, parking.lost)
    return Assembly(parts, {"rating": Kernel(plan, drive.rating)})
