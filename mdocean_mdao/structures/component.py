"""The structures discipline in OpenMDAO."""

import openmdao.api as om

from ..kernel import Kernel
from ..plan import Plan
from . import fatigue, strength


class Strength(Kernel):
    """Safety factors and slenderness."""

    function = staticmethod(strength.structures)


class Fatigue(Kernel):
    """Fatigue lives in irregular seas."""

    function = staticmethod(fatigue.lives)


class Structures(om.Group):
    """Strength, and fatigue life where the seas are spectra."""

    def __init__(self, plan: Plan) -> None:
        super().__init__()
        self.add_subsystem("strength", Strength(plan), promotes=["*"])
        if plan.spectral:
            self.add_subsystem("fatigue", Fatigue(plan), promotes=["*"])
