"""The structures discipline in OpenMDAO."""

from ..kernel import Kernel
from .strength import structures


class Structures(Kernel):
    """Safety factors and slenderness."""

    function = staticmethod(structures)
