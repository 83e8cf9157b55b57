"""The equations of the locked device in one storm, in the form that `stepping` takes. SI units.

A steady solution is no use: in long waves there are two, and a search jumps between them. A history
from rest is continuous in the design.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ..case.dimensions import CUTS
from ..core.compilation import once
from ..core.extremes import minimum
from ..geometry.hydrostatics import mean_draft
from ..hydrodynamics.device import Bending
from ..hydrodynamics.matrices import Matrices
from .body import FLOAT, MOTIONS, Device, Rule, Slack, drag_strips, float_plan, linear
from .stepping import LEVEL, TERMS

BREAKING = 0.142  # steepest wave, as height over length in deep water (Miche)
_DISC, _HOLE, _COLUMN = 16, 4, 16  # strips
_RULES = Rule.of(_DISC), Rule.of(_HOLE)
DRAGGING = 2 * _DISC + _HOLE + _COLUMN + 1
LOADS = 1 + len(CUTS)


class Factors(NamedTuple):
    """What turns a regular storm's peaks into those of irregular waves, in their order."""

    heave_load_factor: Array
    moment_factor_1: Array
    moment_factor_2: Array
    moment_factor_3: Array
    moment_factor_4: Array
    moment_factor_5: Array
    rise_factor: Array
    entry_factor: Array
    pitch_factor: Array
    dip_factor: Array
    surge_factor: Array
    heave_factor: Array


FACTORS = (*Factors._fields, "combination_factor")  # all that irregular storms set


class Storm(NamedTuple):
    """The device, and one storm's wave with the coefficients at its frequency."""

    device: Device
    heave: Matrices
    bending: Bending
    omega: Array
    height: Array  # significant
    storm_height_factor: Array
    time_steps: int
    factors: Factors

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
    line: Any

    @staticmethod
    def shapes(restraint: type[Slack]) -> list[tuple[int, ...]]:
        """Those of the fields."""
        terms, parameters = restraint.sizes()
        strips = LEVEL + 3 + LOADS, DRAGGING + 2 * (_DISC + _HOLE)
        return [strips, (3 + LOADS, TERMS + terms), (parameters,)]


class Strips(NamedTuple):
    """The nonlinear forces: `DRAGGING` strips with drag, then those that limit the float's lift.

    A strip's level is its relative velocity, or its immersion over the limit.
    """

    by_wave: Array  # [..., strip]: the complex level in a wave of unit amplitude
    by_motion: Array  # [motion, strip]: the level for a unit velocity, or a unit position
    forces: Array  # [force, strip]: for a unit of `stepping.strip_force`


def strips(device: Device, omega: Array, k: Array) -> Strips:
    """True quadratic drag, and a float that cannot lift more than its hull."""
    hull, shape = device.hull, device.shape()
    groups = drag_strips(shape, device.cuts(), _RULES, _COLUMN, omega, k)
    strength, levers, water = (jnp.concatenate(part, -1) for part in zip(*groups, strict=True))
    parts = [(water, -levers[MOTIONS], strength * levers)]
    (x, area), plan = float_plan(shape, _RULES), groups[0].levers
    phase = k[..., None] * x
    elevation = once(jax.lax.complex(jnp.cos(phase), -jnp.sin(phase)))
    lift = device.water.water_density * device.water.gravity * area * plan
    for limit in (hull.freeboard, -mean_draft(hull)):
        parts.append((elevation * (1 / limit), -plan[MOTIONS] / limit, -limit * lift))
    return Strips(*(jnp.concatenate(part, -1) for part in zip(*parts, strict=True)))


def signals(inertia: Any, forces: Any, xp: Any = jnp) -> Any:
    """The three accelerations and then the loads, for each column of forces.

    A load is the sum of the forces on the float, or on what lies under a cut, less its inertia.
    `xp` is NumPy or JAX's.
    """
    accelerations = xp.linalg.solve(inertia[MOTIONS], forces[MOTIONS])
    return xp.vstack([accelerations, forces[FLOAT:] - inertia[FLOAT:] @ accelerations])


def load_rows(held: Any) -> np.ndarray:
    """The forces to keep. A restraint that has terms gives the heave load in place of the float."""
    rows = np.eye(len(held))
    rows[FLOAT, FLOAT] = not held.shape[1]
    return rows


def equations(storm: Storm) -> Equations:
    """A linear wave, with the coefficients of its frequency and the nonlinear `strips`."""
    system = linear(storm.device, storm.heave, storm.bending)
    by_wave, by_motion, forces = strips(storm.device, storm.omega, storm.heave.wavenumber)
    level, wave = storm.amplitude * by_wave, storm.amplitude * system.excitation[:, None]
    forces = jnp.hstack([forces, wave.real, -wave.imag, -system.stiffness, -system.damping])
    device, count = storm.device, by_motion.shape[1]
    held = device.restraint.forces(device, device.cuts())
    rows = load_rows(held)
    found = signals(rows @ system.inertia, jnp.hstack([rows @ forces, held]))
    levels = jnp.vstack([level.real, -level.imag, by_motion, found[:, :count]])
    return Equations(levels, found[:, count:], device.restraint.line(device))
