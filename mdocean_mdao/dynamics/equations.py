"""The linear equations of motion of a device with n degrees of freedom and p PTOs. SI units.

At each frequency, the complex velocities v obey (Falnes 2002, chapter 5; docs/theory.md)

    Z v = X a + D' e - P' f,    Z = B + D' b D + i omega (M + A) + K / (i omega) + Z_shaft P' P.

A prime is a transpose. M, K, the PTO kinematics P and the drag kinematics D come from the geometry.
A, B and the excitation X come from the hydrodynamics, and a is the wave's amplitude. Each drag
element has the linearised damping b and the force e when it is held still. f is each generator's
force, which is its torque over the gear radius. Functions work element-wise, so they serve one
regular wave and the components of a spectrum alike.
"""

from functools import reduce
from operator import add
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ..core.compilation import once
from .algebra import Affine, Vector, combination, force_to_stop, reciprocal, scaled, solve
from .mechanism import Mechanism


class Wave(NamedTuple):
    """A regular wave. In a storm the PTO is `locked`."""

    omega: Array
    height: Array  # the significant height that the wave stands for
    locked: Array
    storm_height_factor: Array
    wavenumber: Array

    @property
    def amplitude(self) -> Array:
        """Hs / (2 sqrt 2) in operation, for equal energy; in a storm, half the design wave's
        height.
        """
        return self.height / 2 * jnp.where(self.locked, self.storm_height_factor, 0.5**0.5)


class Pto(NamedTuple):
    """The drivetrain and the generator."""

    gear_radius: Array
    shaft_inertia: Array
    shaft_friction: Array
    shaft_stiffness: Array
    torque_constant: Array
    winding_resistance: Array
    winding_inductance: Array

    def shaft(self, omega: Array) -> Array:
        """The shaft's impedance as the bodies feel it, in N s/m."""
        reactance = omega * self.shaft_inertia - self.shaft_stiffness / omega
        return (self.shaft_friction + 1j * reactance) * (1 / self.gear_radius**2)

    def winding(self, omega: Array | float) -> Array:
        """The winding's impedance as a loss of speed for each unit of force, in m/(N s)."""
        impedance = self.winding_resistance + 1j * omega * self.winding_inductance
        return impedance * (self.gear_radius / self.torque_constant) ** 2


class Moving(NamedTuple):
    """The device's own matrices, and the kinematics of its PTOs and its drag elements."""

    mechanism: Mechanism
    mass_matrix: Array
    stiffness_matrix: Array
    pto_kinematics: Array
    drag_kinematics: Array

    def free(self, rows: Any) -> Any:
        """The columns of some rows of kinematics that belong to the free degrees of freedom."""
        return rows[..., np.array(self.mechanism.free)] if self.mechanism.held else rows


class LinearSystem(NamedTuple):
    """The linear part of the problem."""

    wave: Wave
    added_mass_matrix: Array
    radiation_damping_matrix: Array
    excitation_vector: Array
    device: Moving
    pto: Pto


class Drag(NamedTuple):
    """Each element's drag is `element_excitation` less `element_damping` times its velocity."""

    element_damping: Array
    element_excitation: Array


def no_drag(mechanism: Mechanism) -> Drag:
    """Drag of zero on each element."""
    count = len(mechanism.drag)
    return Drag(element_damping=jnp.zeros(count), element_excitation=jnp.zeros(count, complex))


def equations_of_motion(system: LinearSystem, drag: Drag) -> tuple[list[Vector], Vector]:
    """The impedance Z and the force X a + D' e, for the free degrees of freedom."""
    device, pto, omega = system.device, system.pto, system.wave.omega
    elements = device.drag_kinematics
    through_shaft = device.pto_kinematics.T @ device.pto_kinematics / pto.gear_radius**2
    mass, damping, stiffness = once(
        (
            device.mass_matrix + pto.shaft_inertia * through_shaft,
            elements.T * drag.element_damping @ elements + pto.shaft_friction * through_shaft,
            device.stiffness_matrix + pto.shaft_stiffness * through_shaft,
        )
    )

    def impedance(i: int, j: int) -> Array:
        resistance = system.radiation_damping_matrix[..., i, j] + damping[i, j]
        inertia = system.added_mass_matrix[..., i, j] + mass[i, j]
        return jax.lax.complex(resistance, omega * inertia - stiffness[i, j] / omega)

    on_elements = [drag.element_excitation[..., index] + 0j for index in range(len(elements))]

    def force(i: int) -> Array:
        of_wave = scaled(system.wave.amplitude, system.excitation_vector[..., i] + 0j)
        return of_wave + combination(elements[:, i], on_elements)

    free = device.mechanism.free
    return [[impedance(i, j) for j in free] for i in free], [force(i) for i in free]


class Motion(NamedTuple):
    """The complex amplitudes that follow from a controller's choice."""

    velocities: Vector  # of the free degrees of freedom
    speeds: Vector  # of each PTO
    forces: Vector  # of each generator


class Response(NamedTuple):
    """The solution of the equations of motion, for any forces of the generators."""

    velocities: Vector  # of the free degrees of freedom, with no such force
    mobilities: list[Vector]  # [PTO][degree of freedom]: their fall for a unit force
    speeds: Vector  # of each PTO, with no such force
    admittances: list[Vector]  # [PTO that pushes][PTO that moves]: their fall for a unit force

    def with_forces(self, forces: Vector) -> Motion:
        """The motion under given forces."""
        speeds = _less(self.speeds, self.admittances, forces)
        return Motion(_less(self.velocities, self.mobilities, forces), speeds, forces)

    def under(self, impedance: Array) -> Motion:
        """The motion when each generator's force is the same impedance times its speed."""
        ptos = range(len(self.speeds))
        loop = [[(i == j) + impedance * self.admittances[j][i] for j in ptos] for i in ptos]
        (speeds,) = solve(loop, [self.speeds])
        forces = [impedance * speed for speed in speeds]
        return once(Motion(_less(self.velocities, self.mobilities, forces), speeds, forces))

    # The rest is for one PTO, in whose force every response is affine.

    def along(self, row: Array) -> Affine:
        """The velocity that a row of kinematics measures."""
        return Affine(combination(row, self.velocities), -combination(row, self.mobilities[0]))

    @property
    def speed(self) -> Affine:
        """The PTO's speed."""
        return Affine(self.speeds[0], -self.admittances[0][0])

    @property
    def blocking_force(self) -> Array:
        """The force that stops the PTO: Thevenin's source."""
        return force_to_stop(self.speed)

    def force_of(self, impedance: Array) -> Array:
        """The force of a linear controller, which is an impedance times the speed."""
        return impedance * self.speeds[0] * reciprocal(1 + impedance * self.admittances[0][0])


def _less(values: Vector, falls: list[Vector], forces: Vector) -> Vector:
    """Some values, less each force times their fall for a unit of it."""
    for fall, force in zip(falls, forces, strict=True):
        values = [value - unit * force for value, unit in zip(values, fall, strict=True)]
    return values


class Equations(NamedTuple):
    """The equations of motion over the free degrees of freedom, before they are solved."""

    impedance: list[Vector]
    force: Vector
    ptos: Array  # their kinematics

    @classmethod
    def of(cls, system: LinearSystem, drag: Drag) -> "Equations":
        """Set them up for a system with a given drag."""
        impedance, force = once(equations_of_motion(system, drag))
        return cls(impedance, force, system.device.free(system.device.pto_kinematics))

    def _closed(self, controller: Array) -> list[Vector]:
        """The impedance with that of the controller, which acts through every PTO."""
        through_ptos = self.ptos.T @ self.ptos
        return [
            [entry + scaled(through_ptos[i, j], controller) for j, entry in enumerate(row)]
            for i, row in enumerate(self.impedance)
        ]

    def under(self, controller: Array | None) -> Motion:
        """`Response.under` for one controller's impedance, or for none, and cheaper for one."""
        impedance = self.impedance if controller is None else self._closed(controller)
        (velocities,) = solve(impedance, [self.force])
        speeds = [combination(row, velocities) for row in self.ptos]
        forces = [0.0 if controller is None else controller * speed for speed in speeds]
        return Motion(velocities, speeds, forces)

    def admittance(self, controller: Array) -> Array:
        """The first PTO's speed for a further unit of force, while the controller acts."""
        (mobility,) = solve(self._closed(controller), [list(self.ptos[0])])
        return combination(self.ptos[0], mobility)


def respond(system: LinearSystem, drag: Drag) -> Response:
    """Solve the equations of motion for any forces of the generators."""
    impedance, force, ptos = Equations.of(system, drag)
    velocities, *mobilities = once(solve(impedance, [force, *map(list, ptos)]))
    speeds = [combination(row, velocities) for row in ptos]
    admittances = [[combination(row, mobility) for row in ptos] for mobility in mobilities]
    return Response(velocities, mobilities, *once((speeds, admittances)))


def all_velocities(mechanism: Mechanism, motion: Motion) -> Vector:
    """The velocity of every degree of freedom, with zero for those that are held."""
    moving = dict(zip(mechanism.free, motion.velocities, strict=True))
    still = jnp.zeros_like(motion.velocities[0])
    return [moving.get(index, still) for index in range(len(mechanism.dofs))]


def pto_forces(system: LinearSystem, motion: Motion) -> Vector:
    """The force that each PTO puts on the device: its generator's and its shaft's."""
    shaft = system.pto.shaft(system.wave.omega)
    pairs = zip(motion.forces, motion.speeds, strict=True)
    return [force + shaft * speed for force, speed in pairs]


def electrical_power(system: LinearSystem, motion: Motion) -> Array:
    """The complex power at the terminals of all the generators, in W."""
    winding = system.pto.winding(system.wave.omega)
    pairs = zip(motion.forces, motion.speeds, strict=True)
    return reduce(add, ((speed - winding * force) * jnp.conj(force) / 2 for force, speed in pairs))


def loads(system: LinearSystem, motion: Motion) -> Vector:
    """Each of the mechanism's loads: a PTO's force, or the water's dynamic force on a body.

    The water's force is what accelerates the body against the PTOs: i omega M v + P' f.
    """
    device, omega = system.device, system.wave.omega
    through_ptos = pto_forces(system, motion)

    def load(where: int | str) -> Array:
        if isinstance(where, int):
            return through_ptos[where]
        index = device.mechanism.dofs.index(where)
        momentum = combination(device.free(device.mass_matrix[index]), motion.velocities)
        inertia = jax.lax.complex(-omega * momentum.imag, omega * momentum.real)
        return inertia + combination(device.pto_kinematics[:, index], through_ptos)

    return [load(where) for where in device.mechanism.loads]
