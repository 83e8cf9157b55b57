"""The parts of the geometry that every hull of revolution has, in OpenMDAO."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from jax import Array

from ..case import KEYS
from ..case.built import built_values, impossibility
from ..core.forward import Parametrisation
from ..core.kernel import BadInputs, Kernel
from ..core.plan import Plan


def _refuse_sizes_below_zero(values: Mapping[str, float]) -> None:
    for name, value in values.items():
        if not value > 0 and f"design.{name}" in KEYS:
            raise BadInputs(f"Impossible geometry: design.{name} must be positive; got {value:g}.")


class Dimensions(Parametrisation):
    """The dimensions, from the design variables and the proportions."""

    def check(self, inputs: Mapping) -> None:
        _refuse_sizes_below_zero({name: inputs[name][0] for name in self.input_names})


class Masses(Kernel):
    """Steel, ballast and hydrostatics. Raises `AnalysisError` for an impossible device.

    Args:
        plan: The case and its site.
        function: Works the masses out from the dimensions.
        checked_inputs: The keys that decide whether the device is possible, but not its masses.
    """

    def __init__(self, plan: Plan, function: Callable, checked_inputs: tuple[str, ...]) -> None:
        self.checked_inputs = checked_inputs
        self.values_of_case = built_values(plan.case)
        super().__init__(plan, function)

    def check(self, inputs: Mapping) -> None:
        values = {name: inputs[name][0] for name in self.input_names}
        _refuse_sizes_below_zero(values)
        is_trial = self.plan.settings["trial"]
        reason = impossibility(self.plan.case, self.values_of_case | values, is_trial)
        if reason:
            raise BadInputs(reason)


class MainDimensions(NamedTuple):
    """The four dimensions that are also design variables."""

    float_outer_diameter: Array
    float_bottom_draft: Array
    column_diameter: Array
    column_height: Array


def as_designed(
    float_diameter: Array, float_draft: Array, spar_diameter: Array, spar_height: Array
) -> MainDimensions:
    """The main dimensions for a user's geometry that does not give them: those of the design."""
    return MainDimensions(
        float_outer_diameter=float_diameter,
        float_bottom_draft=float_draft,
        column_diameter=spar_diameter,
        column_height=spar_height,
    )
