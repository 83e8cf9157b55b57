"""The equations of the locked device in one storm, in the form that `stepping` takes. SI units.

A steady solution is no use: in long waves there are two, and a search jumps between them. A history
from rest is continuous in the design.
"""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from ..case.dimensions import CUTS, dimensions
from ..core.compilation import once
from ..core.extremes import minimum
from ..geometry.hydrostatics import mean_draft
from ..hydrodynamics.device import Bending
from ..hydrodynamics.meem import Coefficients
from .body import FLOAT, MOTIONS, Device, Rule, drag_strips, float_plan, linear
from .stepping import LEVEL, TERMS

BREAKING = 0.142  # steepest wave, as height over length in deep water (Miche)
_DISC, _HOLE, _COLUMN = 16, 4, 16  # strips
_RULES = Rule.of(_DISC), Rule.of(_HOLE)
DRAGGING = 2 * _DISC + _HOLE + _COLUMN + 1
LOADS = 1 + len(CUTS)
SHAPES = (LEVEL + 3 + LOADS, DRAGGING + 2 * (_DISC + _HOLE)), (3 + LOADS, TERMS)  # of `Equations`


class Storm(NamedTuple):
    """The device, and one storm's wave with the coefficients at its frequency."""

    device: Device
    heave: Coefficients
    bending: Bending
    omega: Array
    height: Array  # significant
    storm_height_factor: Array
    time_steps: int

    @property
    def amplitude(self) -> Array:
        """Half the height of its largest wave, unless that would break."""
        k = self.heave.wavenumber
        steepest = BREAKING * 2 * np.pi / k * jnp.tanh(k * self.device.water.depth)
        return minimum(self.storm_height_factor * self.height, steepest) / 2

    def elevation(self, x: Array) -> Array:
        """The water's height at distances x down-wave, for the wave's cosine and for its sine."""
        phase = self.heave.wavenumber * x
        return once(self.amplitude * jnp.stack([jnp.cos(phase), jnp.sin(phase)]))


class Equations(NamedTuple):
    """See `stepping`. The loads are the brake's, and the moment at each cut."""

    strips: Any
    gain: Any


def equations(storm: Storm) -> Equations:
    """Linear waves, true quadratic drag, and a float that cannot lift more than its hull."""
    device, amplitude = storm.device, storm.amplitude
    o, shape, system = device.outline, device.shape(), linear(device, storm.heave, storm.bending)
    groups = drag_strips(shape, device.cuts(), _RULES, _COLUMN, storm.omega, storm.heave.wavenumber)
    strength, levers, water = (jnp.concatenate(part, -1) for part in zip(*groups, strict=True))
    levels = [jnp.vstack([amplitude * water.real, -amplitude * water.imag, -levers[MOTIONS]])]
    pushes = [strength * levers]

    (x, area), plan = float_plan(shape, _RULES), groups[0].levers
    immersion = jnp.vstack([storm.elevation(x), -plan[MOTIONS]])
    lift = device.water.water_density * device.water.gravity * area * plan
    for limit in (dimensions(o).float_height - o.float_draft, -mean_draft(o)):
        levels.append(immersion / limit)
        pushes.append(-limit * lift)

    wave = amplitude * system.excitation[:, None]
    forces = jnp.hstack([*pushes, wave.real, -wave.imag, -system.stiffness, -system.damping])
    accelerations = jnp.linalg.solve(system.inertia[MOTIONS], forces[MOTIONS])
    # A load is the sum of the forces on the float, or on what lies under a cut, less its inertia.
    signals = jnp.vstack([accelerations, forces[FLOAT:] - system.inertia[FLOAT:] @ accelerations])
    return Equations(jnp.vstack([jnp.hstack(levels), signals[:, :-TERMS]]), signals[:, -TERMS:])
