"""The economics discipline in OpenMDAO."""

from collections.abc import Mapping

from ..core.kernel import BadInputs, Kernel
from ..core.plan import Plan
from .costs import economics, moored_economics


class Economics(Kernel):
    """Costs and LCOE."""

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan, moored_economics if plan.moored else economics)

    def check(self, inputs: Mapping) -> None:
        if (power := inputs["average_power"][0]) <= 0:
            raise BadInputs(
                f"The device delivers no power ({power:.3g} W on average), so it has no LCOE. "
                "Lower the losses in [pto], or change the gains in [control] or the stroke."
            )
