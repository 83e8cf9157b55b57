"""The geometry discipline in OpenMDAO."""

from collections.abc import Mapping

from ..case import KEYS
from ..case.dimensions import impossibility
from ..core.kernel import BadInputs, Kernel
from ..core.plan import Plan
from . import framing, margins, masses


class Geometry(Kernel):
    """Dimensions, masses and hydrostatics. Raises `AnalysisError` for an impossible device."""

    def __init__(self, plan: Plan) -> None:
        self.checked_inputs = ("depth", *["fairlead_depth", "chain_diameter"] * plan.moored)
        super().__init__(plan, framing.geometry if plan.rules else masses.geometry)

    def check(self, inputs: Mapping) -> None:
        values = {name: inputs[name][0] for name in self.input_names}
        for name, value in values.items():
            if not value > 0 and f"design.{name}" in KEYS:
                raise BadInputs(
                    f"Impossible geometry: design.{name} must be positive; got {value:g}."
                )
        if reason := impossibility(self.plan.inputs | values, allow_short_spar=self.plan.trial):
            raise BadInputs(reason)


def constraints(plan: Plan) -> dict[str, Kernel]:
    """The components that give this discipline's margins."""
    return {"fit": Kernel(plan, margins.fit if plan.rules else margins.paper_fit)}
