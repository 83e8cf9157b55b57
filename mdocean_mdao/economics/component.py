"""The economics discipline in OpenMDAO."""

from collections.abc import Callable, Mapping
from typing import Any

import openmdao.api as om

from ..core.binding import Binding
from ..core.kernel import BadInputs, Kernel
from . import costs, farm

_LEAST_YEAR = 1000  # an output that has not been computed yet holds 1


class Costs(Kernel):
    """The costs, with the moorings' own price where they are sized, and a rated PTO's."""

    def bind(self) -> Binding:
        case = self.plan.case
        unread = ["project_life" if case.economics.discount_rate is None else "fixed_charge_rate"]
        if not case.life_follows_fatigue:
            unread.append("required_life")
        if case.mooring.model == "fixed":
            unread.append("mooring_price")
        if case.pto.model == "ideal":
            unread += costs.Machinery._fields
        functions: dict[str, Callable] = {"rm3": costs.rm3_economics, "sam": farm.sam_economics}
        return Binding(functions[case.economics.model], self.plan.having(dict.fromkeys(unread)))

    def compute(self, inputs: Any, outputs: Any) -> None:
        year, given = self.plan.case.economics.dollar_year, outputs["dollar_year"].item()
        if given != year and given > _LEAST_YEAR:
            om.issue_warning(
                f"dollar_year is an output, so setting it to {given:g} does nothing: the costs are "
                f"in dollars of {year}. Build the problem from a case with economics.dollar_year."
            )
        super().compute(inputs, outputs)

    def check(self, inputs: Mapping) -> None:
        if (power := inputs["average_power"][0]) <= 0:
            raise BadInputs(
                f"The device delivers no power ({power:.3g} W on average), so it has no LCOE. "
                "Lower the losses in [pto], or change the gains in [control] or the stroke."
            )
