"""The geometry discipline in OpenMDAO."""

from collections.abc import Mapping

from ..case import INPUTS
from ..case.dimensions import impossibility
from ..core.kernel import BadInputs, Kernel
from ..core.plan import Plan
from . import margins
from .masses import geometry


class Geometry(Kernel):
    """Dimensions, masses and hydrostatics. Raises `AnalysisError` for an impossible device."""

    function = staticmethod(geometry)
    checked_inputs = ("depth",)

    def check(self, inputs: Mapping) -> None:
        values = {name: inputs[name][0] for name in self.input_names}
        for name, value in values.items():
            if not value > 0 and INPUTS[name].name.startswith("design."):
                raise BadInputs(
                    f"Impossible geometry: design.{name} must be positive; got {value:g}."
                )
        if reason := impossibility(values, allow_short_spar=self.plan.trial):
            raise BadInputs(reason)


def constraints(plan: Plan) -> dict[str, Kernel]:
    """The components that give this discipline's margins."""
    return {"fit": Kernel(plan, margins.fit)}
