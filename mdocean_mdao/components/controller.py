"""A user's controller, which gives the damping and the stiffness for each sea state."""

from collections.abc import Collection
from typing import Any

import numpy as np
import openmdao.api as om

from ..core import private
from ..core.plan import Plan
from ..core.variables import VARIABLES
from ..errors import InputError
from .scope import check_system, variables_of

_GAINS = "damping", "stiffness"
_SEA_STATE = "state_hs", "state_te"


class _Commands(om.ExplicitComponent):
    """Checks that the controller's gains have one value, or one for each sea state."""

    def __init__(self, states: int) -> None:
        super().__init__()
        self.states = states

    def setup(self) -> None:
        for gain in _GAINS:
            variable = VARIABLES[f"commanded_{gain}"]
            self.add_input(f"controller_{gain}", shape_by_conn=True, units=variable.units)
            self.add_output(
                f"commanded_{gain}",
                shape=self.states,
                units=variable.units,
                desc=variable.description,
            )

    def setup_partials(self) -> None:
        for name, meta in self.get_io_metadata("input", ["size"]).items():
            gain = name.removeprefix("controller_")
            if meta["size"] not in (1, self.states):
                raise InputError(
                    f"The controller gives {meta['size']} values of the {gain}, but the site has "
                    f'{self.states} sea states. Declare it with copy_shape="state_hs".'
                )
            rows = np.arange(self.states)
            columns = rows % meta["size"]
            self.declare_partials(f"commanded_{gain}", name, rows=rows, cols=columns, val=1.0)

    def compute(self, inputs: Any, outputs: Any) -> None:
        for gain in _GAINS:
            outputs[f"commanded_{gain}"] = inputs[f"controller_{gain}"].ravel()


def controller_group(plan: Plan, controller: Any, computed_later: Collection[str]) -> om.Group:
    """The sea states, the user's controller, and its gains as the dynamics reads them.

    Args:
        plan: The case and its site.
        controller: A system with the outputs `control_damping` and `control_stiffness`, or
            `damping` and `stiffness`.
        computed_later: The variables that depend on the gains, which it must not read.

    Raises:
        InputError: It lacks one of those outputs, or reads one of those variables.
    """
    check_system("controller", controller)
    for name in ("max_mechanical_power", "max_apparent_power"):
        if plan.inputs[name] is not None:
            raise InputError(f"Your controller's gains cannot keep control.{name}. Remove it.")
    inputs = variables_of(controller, "input", plan)
    outputs = variables_of(controller, "output", plan)
    for name in inputs.keys() & set(computed_later):
        raise InputError(
            f"The controller reads {name}, which depends on its own gains. It may read the keys, "
            "state_hs, state_te, stiffness_limit, and the outputs of geometry and hydrodynamics."
        )
    sea_states = om.IndepVarComp()
    for name, values in zip(_SEA_STATE, (plan.site.climate.hs, plan.site.climate.te), strict=True):
        variable = VARIABLES[name]
        sea_states.add_output(name, values, units=variable.units, desc=variable.description)
    gains = {gain: _output_of(gain, outputs) for gain in _GAINS}
    private.difference_undeclared_partials(controller)

    group = om.Group()
    group.add_subsystem("sea_states", sea_states, promotes=["*"])
    renamed = [(name, f"controller_{gain}") for gain, name in gains.items()]
    group.add_subsystem("law", controller, promotes=[*renamed, "*"])
    group.add_subsystem("commands", _Commands(plan.site.sizes["state"]), promotes=["*"])
    return group


def _output_of(gain: str, outputs: Collection[str]) -> str:
    """The name under which a controller gives one of the gains."""
    for name in (f"control_{gain}", gain):
        if name in outputs:
            return name
    raise InputError(
        f"The controller has no output control_{gain}; it has {', '.join(outputs) or 'none'}. Give "
        "it control_damping in N*s/m and control_stiffness in N/m, for each sea state."
    )
