"""The economics discipline in OpenMDAO."""

from collections.abc import Mapping

from ..core.kernel import BadInputs, Kernel
from .costs import economics


class Economics(Kernel):
    """Costs and LCOE."""

    function = staticmethod(economics)

    def check(self, inputs: Mapping) -> None:
        if (power := inputs["average_power"][0]) <= 0:
            raise BadInputs(
                f"The device delivers no power ({power:.3g} W on average), so it has no LCOE. "
                "Lower the losses in [pto], or change the gains in [control] or the stroke."
            )
