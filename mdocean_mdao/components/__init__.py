"""The eight disciplines, as OpenMDAO systems that can be used alone, combined and subclassed.

Each takes the option `case`. Promote their variables with "*", and they connect by name.
"""

from typing import Any

import numpy as np

from ..case.schema import INPUTS
from ..core.kernel import Assembly
from ..core.plan import Plan
from ..core.site import Site
from ..core.variables import VARIABLES
from ..devices import type_of
from ..dynamics.controllers import CommandedGains
from ..dynamics.mechanism import Mechanism
from ..dynamics.users_device import users_device
from ..economics.component import Costs
from .base import Discipline, DisciplineGroup, case_of
from .controller import controller_group
from .scope import with_mechanism

__all__ = [
    "Dynamics",
    "Economics",
    "Geometry",
    "Hydrodynamics",
    "Mechanism",
    "Mooring",
    "PowerTakeOff",
    "Storms",
    "Structures",
]


class Geometry(DisciplineGroup):
    """The device's dimensions, masses and hydrostatics, and its matrices for the dynamics.

    The part `dimensions` applies the proportions to the design variables, and is the only source
    of the dimensions and the wetted shape. The part `masses` weighs the steel and the ballast, and
    raises `om.AnalysisError` for an impossible device. The part `mechanics` gives the mass and
    stiffness matrices, the PTO's kinematics, the drag elements and the limits on the motion.
    """

    discipline = "geometry"


class Hydrodynamics(DisciplineGroup):
    """Added mass, radiation damping and wave excitation in heave, at the site's frequencies.

    The part `solver` works them out for the geometry's dimensions, by the case's `hydro.method`.
    The part `packed` shows the same numbers as those of a float and a spar.
    """

    discipline = "hydrodynamics"


class Dynamics(DisciplineGroup):
    """The controller's gains, the motions, the loads and the power in each sea state.

    Drag depends on the motion, which depends on the controller, so the part `loop` (regular waves)
    or `sea_loop` (spectra) converges the three together. Besides `case`, it takes two keywords.
    `mechanism` is a `Mechanism`, for a device of your own with any degrees of freedom.
    `controller` is a component that gives `control_damping` and `control_stiffness` for each sea
    state, in place of the optimal controller.
    """

    discipline = "dynamics"

    def __init__(self, *, controller: Any = None, **options: Any) -> None:
        super().__init__(**options)
        # The controller is no option, because recorders would store it.
        self.users_controller = controller() if isinstance(controller, type) else controller

    def initialize(self) -> None:
        """Declare the options `case` and `mechanism`."""
        super().initialize()
        self.options.declare(
            "mechanism",
            default=None,
            types=Mechanism,
            allow_none=True,
            desc="The degrees of freedom, PTOs, drag and limits; by default the case's device's.",
        )

    def frequencies(self) -> np.ndarray:
        """The frequencies in rad/s at which it needs hydrodynamic coefficients.

        Before setup, they are those of its own option `case`.
        """
        site = self.plan_in_use.site if self.plan_in_use else Site(case_of(self.options["case"]))
        return site.omega.copy()

    def find_plan(self, upstream: bool = True) -> Plan:
        """The plan of the case. The stock geometry cannot feed a mechanism of the user's."""
        has_own = "mechanism" in self.options and self.options["mechanism"] is not None
        return super().find_plan(upstream and not has_own)

    def assemble(self, plan: Plan) -> Assembly:
        """The stock components for the mechanism, with the user's controller before the loops."""
        mechanism, controller = self.options["mechanism"], self.users_controller
        commanded = plan if controller is None else plan.having({"command": CommandedGains})
        if mechanism is None:
            stock = super().assemble(commanded)
        else:
            stock = users_device(with_mechanism(commanded, mechanism))
        if controller is None:
            return stock
        first = {
            "limits": stock.parts["limits"],
            "controller": controller_group(plan, controller, _downstream_of_gains(plan)),
        }
        return Assembly(first | dict(stock.parts), stock.margins)


def _downstream_of_gains(plan: Plan) -> set[str]:
    """The model's variables that are not known before the gains are."""
    known = {*INPUTS, "state_hs", "state_te", "stiffness_limit"}
    for name in ("geometry", "hydrodynamics"):
        for part in type_of(plan.case).disciplines[name](plan).parts.values():
            known.update(part.binding.outputs)
    return VARIABLES.keys() - known


class Storms(DisciplineGroup):
    """The device's loads and motions in each storm, and its surge and pitch in ordinary seas.

    The part `peaks` integrates the locked device in time, with true quadratic drag. The part `seas`
    linearises the same equations in each sea state, for fatigue. Only a case with
    `storm.model = "nonlinear"` has this discipline, so the default case is the full model's.
    """

    discipline = "storms"
    needs_full_model = True


class PowerTakeOff(DisciplineGroup):
    """The power that a rated PTO delivers, after friction, clipping and the drive's losses.

    Only a case with `pto.model = "rated"` has this discipline, so the default case is the full
    model's. With an ideal PTO, the dynamics gives the power.
    """

    discipline = "power_take_off"
    needs_full_model = True


class Structures(DisciplineGroup):
    """The strength of the steel under the largest loads, and its fatigue life.

    The case's `structure.model` chooses the paper's safety factors or the class rules.
    """

    discipline = "structures"


class Mooring(DisciplineGroup):
    """The tensions, offsets, fatigue life and price of the mooring legs or of the tether.

    Only a case with `mooring.model = "sized"` has this discipline, so the default case is the full
    model's.
    """

    discipline = "mooring"
    needs_full_model = True


class Economics(Discipline, Costs):
    """The costs of a device and of its farm, and the levelised cost of energy.

    It is one explicit component. A subclass may add outputs in `setup`, and give them in `compute`
    and `compute_partials`, after calling this class's methods of those names.
    """

    discipline = "economics"

    def __init__(self, **options: Any) -> None:
        super().__init__(None, **options)
        self._has_plan = False

    def use_plan(self, plan: Plan) -> None:
        """Take a plan now, and not during setup."""
        super().use_plan(plan)
        self._has_plan = True

    def setup(self) -> None:
        """Declare the variables of the case's cost model, and their partials."""
        if not self._has_plan:
            super().use_plan(self.find_plan())
        super().setup()
        super().setup_partials()

    def setup_partials(self) -> None:
        """The partials are declared in `setup`, which leaves this method free for a subclass."""
