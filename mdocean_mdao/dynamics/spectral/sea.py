"""One irregular sea under a linear controller. SI units.

The sea is a sum of regular waves, so the plant, the drag strips and the limits are those of the
regular model, summed over frequency. Drag and saturation are replaced by statistical linearisation
(docs/irregular.md), and the controller is a damping and a stiffness.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ...core.compilation import helper, once
from ..drag import Disc, Faces, discs, mean_flows, phases, relative_speed_terms, strip_pair_speeds
from ..plant import (
    Drag,
    EquationsOfMotion,
    Plant,
    System,
    Wave,
    equations_of_motion,
    plant,
    reciprocal,
)


class TransferFunctions(NamedTuple):
    """The velocities at each frequency, as rational functions of the controller's impedance Z.

    All have the denominator `divisor + Z shared`. The numerators are `float_ + Z both` for the
    float, `spar + Z both` for the spar, and their difference for the relative velocity.
    """

    divisor: Array
    shared: Array
    float_: Array
    spar: Array
    both: Array

    @helper
    def speeds(self, impedance: Any) -> tuple[Array, Array, Array]:
        """The float's, the spar's and the relative one."""
        inverse = reciprocal(self.divisor + impedance * self.shared)
        spar = (self.spar + impedance * self.both) * inverse
        relative = (self.float_ - self.spar) * inverse
        return once((spar + relative, spar, relative))


@helper
def transfer_functions(b: EquationsOfMotion, shaft: Any, fixed_spar: bool) -> TransferFunctions:
    """Solve the equations of motion."""
    if fixed_spar:
        return TransferFunctions(b.z_f + shaft, 1 + 0 * b.z_f, b.on_float, 0 * b.z_f, 0 * b.z_f)
    shared, both = b.z_f + 2 * b.z_c + b.z_s, b.on_float + b.on_spar
    return TransferFunctions(
        b.z_f * b.z_s - b.z_c * b.z_c + shaft * shared,
        shared,
        b.z_s * b.on_float - b.z_c * b.on_spar + shaft * both,
        b.z_f * b.on_spar - b.z_c * b.on_float + shaft * both,
        both,
    )


@helper
def moving_terms(r: TransferFunctions, omega: Any, unit: Any) -> tuple:
    """The first fields of `terms.Component` as complex numbers, for a unit of damping."""
    heave = -1j * (1 / omega)
    return (
        r.divisor,
        unit * r.shared,
        (r.float_ - r.spar) * heave,
        r.spar * heave,
        unit * r.both * heave,
    )


@helper
def ideal_power(r: TransferFunctions) -> Any:
    """A scale of a wave's power: the most that there would be, were all impedance resistance."""
    return square(r.float_ - r.spar) / (8 * (square(r.divisor) * square(r.shared)) ** 0.5)


class Sea(NamedTuple):
    """The linear problem of one sea state."""

    system: System
    faces: Faces
    sea_drag_damping: Array

    def drag(self) -> Drag:
        """The gain acts on the body's speed through the mean flow over its face."""
        return Drag(
            self.sea_drag_damping, self.sea_drag_damping * mean_flows(self.system.wave, self.faces)
        )

    def plant(self) -> Plant:
        """The response at each frequency to the generator's force."""
        return plant(self.system, self.drag())

    def transfer(self) -> TransferFunctions:
        """The response to the controller's impedance, which is far cheaper to differentiate."""
        system, shaft = self.system, self.system.pto.shaft(self.system.wave.omega)
        return once(
            transfer_functions(
                once(equations_of_motion(system, self.drag())), shaft, system.fixed_spar
            )
        )


class Gains(NamedTuple):
    """The controller as it acts after clipping."""

    control_damping: Array
    control_stiffness: Array

    def impedance(self, omega: Array) -> Array:
        """The generator's force for each unit of speed."""
        return jax.lax.complex(self.control_damping + 0 * omega, -self.control_stiffness / omega)


@helper
def square(amplitude: Array) -> Array:
    """The square of a complex amplitude's size."""
    return amplitude.real**2 + amplitude.imag**2


def total(values: Any) -> Array:
    """The sum over the frequencies. XLA is twice as fast at a product."""
    return values @ np.ones(values.shape[-1])


def standard_deviation(amplitudes: Any) -> Array:
    """The standard deviation of a sum of waves."""
    return jnp.sqrt(total(square(jnp.asarray(amplitudes))) / 2 + 1e-100)


class SeaDrag(NamedTuple):
    """Drag's gain on each body."""

    sea_drag_damping: Array


def sea_drag(faces: Faces, slip_speed: Array) -> SeaDrag:
    """Statistical linearisation: for Gaussian v, |v| v becomes sqrt(8 / pi) sigma_v v."""
    squares = jnp.stack(
        [faces.float_diameter**2 - faces.float_inner_diameter**2, faces.plate_diameter**2]
    )
    return SeaDrag(
        np.sqrt(8 / np.pi) * faces.coefficients * np.pi / 4 * squares * jnp.abs(slip_speed)
    )


class RelativeVelocity(NamedTuple):
    """The standard deviation of the flow past each body."""

    slip_speed: Array


def mean_relative_velocity(wave: Wave, disc: Disc, speed: Array) -> Array:
    """The standard deviation of a body's velocity through the water, averaged over its face."""
    constant, along, across = relative_speed_terms(speed, disc.water)
    even, odd = _phase_sums(along, across, wave.wavenumber, disc.position)
    ahead, behind = strip_pair_speeds(total(constant) + even, odd)
    return (ahead + behind) @ disc.area / (np.sqrt(8) * disc.area.sum())


@jax.custom_jvp
def _phase_sums(a: Array, b: Array, k: Array, x: Array) -> tuple[Array, Array]:
    """At each x, the sums over the frequencies of a cos(k x) and of b sin(k x)."""
    cos, sin = phases(k, x)
    return a @ cos, b @ sin


@_phase_sums.defjvp
def _phase_sums_jvp(primals: tuple, tangents: tuple) -> tuple[tuple, tuple]:
    """As matrix products, so that no derivative is found for each frequency on each strip."""
    (a, b, k, x), (da, db, dk, dx) = primals, tangents
    cos, sin = phases(k, x)
    even = da @ cos - (a * dk) @ sin * x - (a * k) @ sin * dx
    odd = db @ sin + (b * dk) @ cos * x + (b * k) @ cos * dx
    return (a @ cos, b @ sin), (even, odd)


def relative_velocity(sea: Sea, gains: Gains) -> RelativeVelocity:
    """That of the float and of the plate."""
    wave = sea.system.wave
    pairs = zip(
        discs(wave, sea.faces), sea.transfer().speeds(gains.impedance(wave.omega))[:2], strict=True
    )
    return RelativeVelocity(jnp.stack([mean_relative_velocity(wave, *pair) for pair in pairs]))
