"""The constraints in OpenMDAO."""

import openmdao.api as om

from ..kernel import Kernel
from ..plan import Plan
from . import margins


class Fit(Kernel):
    """Margins of the geometry."""

    function = staticmethod(margins.fit)


class Safety(Kernel):
    """Margins under the peak load, and of the motion."""

    function = staticmethod(margins.safety)


class Endurance(Kernel):
    """Margins against fatigue in regular waves."""

    function = staticmethod(margins.endurance)


class Life(Kernel):
    """Margins against fatigue in irregular seas."""

    function = staticmethod(margins.life)


class Constraints(om.Group):
    """Every constraint's margin."""

    def __init__(self, plan: Plan) -> None:
        super().__init__()
        fatigue = Life if plan.spectral else Endurance
        for name, part in {"fit": Fit, "safety": Safety, "fatigue": fatigue}.items():
            self.add_subsystem(name, part(plan), promotes=["*"])
