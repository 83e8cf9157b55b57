"""The equations of motion of two bodies in heave, for scripts that sweep hulls without a model.

This is a short way into `equations`, which takes any degrees of freedom.
"""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from ..geometry.hydrostatics import Bodies
from .equations import Drag, LinearSystem, Moving, Pto, Response, Wave, respond
from .mechanism import Mechanism

__all__ = ["Drag", "Pto", "System", "Wave", "plant"]


class System(NamedTuple):
    """A float (f) and a spar (s) with a PTO between them. The matrices are (ff, fs, ss)."""

    wave: Wave
    added_mass: Array
    radiation_damping: Array
    excitation: Array
    bodies: Bodies
    pto: Pto
    fixed_spar: bool


def plant(system: System, drag: Drag) -> Response:
    """Solve the equations of motion for any generator force, with one drag element on each body."""
    bodies, entries = system.bodies, np.array([[0, 1], [1, 2]])
    held = ["spar"] if system.fixed_spar else []
    device = Moving(
        mechanism=Mechanism(dofs=["float", "spar"], drag=["point", "point"], held=held),
        mass_matrix=jnp.diag(jnp.array([bodies.float_displacement, bodies.spar_displacement])),
        stiffness_matrix=jnp.diag(jnp.array([bodies.float_stiffness, bodies.spar_stiffness])),
        pto_kinematics=jnp.array([[1.0, -1.0]]),
        drag_kinematics=jnp.eye(2),
    )
    general = LinearSystem(
        wave=system.wave,
        added_mass_matrix=system.added_mass[..., entries],
        radiation_damping_matrix=system.radiation_damping[..., entries],
        excitation_vector=system.excitation,
        device=device,
        pto=system.pto,
    )
    return respond(general, drag)
