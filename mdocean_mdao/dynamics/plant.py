"""The two bodies and the PTO at one frequency, for a given linearised drag. SI units.

The equations are those of the paper's "Dynamics and Control", as corrected in docs/theory.md. Every
quantity is affine in the generator's force f, which is its torque over the gear radius and acts as
-f on the float and +f on the spar. Functions work element-wise, so they serve one regular wave and
the components of a spectrum alike.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from ..core.compilation import arithmetic, helper, once, overload
from ..geometry.hydrostatics import Bodies


@helper
def _inverse(z: Array) -> Array:
    return z.conjugate() * (1 / (z.real**2 + z.imag**2))


@jax.custom_jvp
def _stored_inverse(z: Array) -> Array:
    return once(_inverse(z))


@_stored_inverse.defjvp
def _stored_inverse_jvp(primals: tuple, tangents: tuple) -> tuple[Array, Array]:
    inverse = _stored_inverse(*primals)
    return inverse, once(-inverse * inverse) * tangents[0]


def reciprocal(z: Array) -> Array:
    """1 / z, stored, and without the guards against overflow that make complex division slow."""
    return _stored_inverse(z) if isinstance(z, jax.Array) else _inverse(z)


overload(reciprocal)(lambda z: lambda z: _inverse(z))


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


class System(NamedTuple):
    """The linear part of the problem."""

    wave: Wave
    added_mass: Array
    radiation_damping: Array
    excitation: Array
    bodies: Bodies
    pto: Pto
    fixed_spar: bool


class Drag(NamedTuple):
    """Drag on (float, spar) is `drag_excitation - drag_damping * velocity`."""

    drag_damping: Array
    drag_excitation: Array


@arithmetic
class Affine(NamedTuple):
    """A complex amplitude `free + gain * f`."""

    free: Any
    gain: Any

    def __call__(self, force: Any) -> Array:
        return self.free + self.gain * force

    def __sub__(self, other: "Affine") -> "Affine":
        return Affine(self.free - other.free, self.gain - other.gain)

    def __mul__(self, factor: Any) -> "Affine":  # type: ignore[override]
        return Affine(self.free * factor, self.gain * factor)


FORCE = Affine(0j, 1 + 0j)


@helper
def force_to_stop(motion: Affine) -> Array:
    """The force at which a motion is zero."""
    return -motion.free * reciprocal(motion.gain)


class Plant(NamedTuple):
    """The device's response to the generator's force."""

    float_velocity: Affine
    spar_velocity: Affine
    relative_velocity: Affine
    pto_force: Affine  # between the bodies: the generator's force and the shaft's
    terminal_velocity: Affine  # the terminal voltage, times gear radius over torque constant

    @property
    def blocking_force(self) -> Array:
        """The force that stops the relative motion: Thevenin's source."""
        return force_to_stop(self.relative_velocity)

    def force_of(self, impedance: Array) -> Array:
        """The force of a linear controller f = impedance * relative velocity."""
        speed = self.relative_velocity
        return impedance * speed.free * _inverse(1 - impedance * speed.gain)

    def electrical_power(self, force: Array) -> Array:
        """Complex power at the generator's terminals."""
        return self.terminal_velocity(force) * jnp.conj(force) / 2


class EquationsOfMotion(NamedTuple):
    """The impedance matrix [[z_f, z_c], [z_c, z_s]], and the excitation of each body."""

    z_f: Array
    z_c: Any
    z_s: Array
    on_float: Array
    on_spar: Array


def equations_of_motion(system: System, drag: Drag) -> EquationsOfMotion:
    """Z = B + B_d + i omega (M + A) + K / (i omega), without the PTO."""
    omega, bodies, (mass, damping) = system.wave.omega, system.bodies, system[1:3]

    def impedance(pair: int, own_mass: Any = 0.0, drag: Any = 0.0, stiffness: Any = 0.0) -> Array:
        reactance = omega * (mass[..., pair] + own_mass) - stiffness / omega
        return jax.lax.complex(damping[..., pair] + drag, reactance)

    push = system.wave.amplitude[..., None] * system.excitation + drag.drag_excitation
    return EquationsOfMotion(
        impedance(0, bodies.float_displacement, drag.drag_damping[0], bodies.float_stiffness),
        impedance(1),
        impedance(2, bodies.spar_displacement, drag.drag_damping[1], bodies.spar_stiffness),
        push[..., 0],
        push[..., 1],
    )


def plant(system: System, drag: Drag) -> Plant:
    """Solve the equations of motion for any generator force."""
    shaft, winding = system.pto.shaft(system.wave.omega), system.pto.winding(system.wave.omega)
    return respond(equations_of_motion(system, drag), shaft, winding, system.fixed_spar)


@helper
def respond(b: EquationsOfMotion, shaft: Array, winding: Array, fixed_spar: bool) -> Plant:
    """Solve the equations of motion, given the shaft's and the winding's impedances."""
    on_float, on_spar = Affine(b.on_float, -1 + 0j), Affine(b.on_spar, 1 + 0j)
    if fixed_spar:
        float_, spar = on_float * reciprocal(b.z_f), on_spar * (0 * b.z_f)
    else:
        inverse = reciprocal(b.z_f * b.z_s - b.z_c * b.z_c)
        float_ = (on_float * b.z_s - on_spar * b.z_c) * inverse
        spar = (on_spar * b.z_f - on_float * b.z_c) * inverse
    # So far these are affine in the force u between the bodies, and u = f + shaft * velocity.
    speed = float_ - spar
    u = Affine(shaft * speed.free, 1 + 0j) * reciprocal(1 - shaft * speed.gain)
    float_, spar, speed = _through(float_, u), _through(spar, u), _through(speed, u)
    return once(Plant(float_, spar, speed, u, speed - FORCE * winding))


@helper
def _through(outer: Affine, inner: Affine) -> Affine:
    return Affine(outer.free + outer.gain * inner.free, outer.gain * inner.gain)


def body_loads(system: System, response: Plant, force: Array) -> tuple[Array, Array]:
    """The water's dynamic force on the float and on the spar."""
    u, rate = response.pto_force(force), 1j * system.wave.omega
    return (
        rate * system.bodies.float_displacement * response.float_velocity(force) + u,
        rate * system.bodies.spar_displacement * response.spar_velocity(force) - u,
    )
