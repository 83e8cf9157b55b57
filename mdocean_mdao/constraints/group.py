"""Gather the constraints that each discipline declares."""

import openmdao.api as om

from ..core.kernel import group
from ..core.plan import Plan
from ..dynamics import group as dynamics
from ..geometry import component as geometry
from ..mooring import component as mooring
from ..storms import component as storms
from ..structures import component as structures


def constraints(plan: Plan) -> om.Group:
    """Every margin."""
    owners = geometry, structures, dynamics, storms, mooring
    return group({name: part for owner in owners for name, part in owner.constraints(plan).items()})
