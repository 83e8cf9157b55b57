"""One irregular sea under a linear controller. SI units.

The sea is a sum of regular waves, so the plant, the drag strips and the limits are those of the
regular model, summed over frequency. Drag and clipping become the gains that fit Gaussian motion
best, and the controller is a damping and a stiffness.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ...core.compilation import once
from ..drag import Faces, Strips, mean_flows, slip_speeds, strips
from ..plant import Balance, Drag, Plant, System, balance, plant, reciprocal


class Ratios(NamedTuple):
    """Speeds at each frequency, as ratios in the controller's impedance Z.

    Each has the divisor `divisor + Z shared`. Over it stand `float_ + Z both` for the float,
    `spar + Z both` for the spar, and their difference for the two's relative speed.
    The methods serve NumPy's arrays as well as JAX's.
    """

    divisor: Array
    shared: Array
    float_: Array
    spar: Array
    both: Array

    @classmethod
    def of(cls, balance: Balance, shaft: Any, fixed_spar: bool) -> "Ratios":
        """Solve the equations of motion."""
        z_f, z_c, z_s, on_float, on_spar = balance
        if fixed_spar:
            return cls(z_f + shaft, 1 + 0 * z_f, on_float, 0 * z_f, 0 * z_f)
        shared, both = z_f + 2 * z_c + z_s, on_float + on_spar
        pushes = z_s * on_float - z_c * on_spar, z_f * on_spar - z_c * on_float
        return cls(
            z_f * z_s - z_c * z_c + shaft * shared,
            shared,
            pushes[0] + shaft * both,
            pushes[1] + shaft * both,
            both,
        )

    def speeds(self, impedance: Any) -> tuple[Array, Array, Array]:
        """The float's, the spar's and the relative one."""
        inverse = reciprocal(self.divisor + impedance * self.shared)
        spar, relative = (
            (self.spar + impedance * self.both) * inverse,
            (self.float_ - self.spar) * inverse,
        )
        return once((spar + relative, spar, relative))

    def terms(self, omega: Any, unit: Any) -> list:
        """The first fields of `terms.Component`, for an impedance in a unit of damping."""
        heaves = [
            speed * (-1j / omega)
            for speed in (self.float_ - self.spar, self.spar, unit * self.both)
        ]
        return [
            part for z in (self.divisor, unit * self.shared, *heaves) for part in (z.real, z.imag)
        ]

    def ideal_power(self) -> Any:
        """A scale of the power: the most that there would be, were all impedance resistance."""
        return (
            total(
                square(self.float_ - self.spar)
                / (square(self.divisor) * square(self.shared)) ** 0.5
            )
            / 8
        )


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

    def ratios(self) -> Ratios:
        """The same to the controller's impedance, which costs far less to differentiate."""
        system, shaft = self.system, self.system.pto.shaft(self.system.wave.omega)
        return once(Ratios.of(once(balance(system, self.drag())), shaft, system.fixed_spar))


class Gains(NamedTuple):
    """The controller as it acts after clipping."""

    control_damping: Array
    control_stiffness: Array

    def impedance(self, omega: Array) -> Array:
        """The generator's force for each unit of speed."""
        return jax.lax.complex(self.control_damping + 0 * omega, -self.control_stiffness / omega)


def square(amplitude: Array) -> Array:
    """The square of a complex amplitude's size."""
    return amplitude.real**2 + amplitude.imag**2


def total(values: Any) -> Array:
    """The sum over the frequencies. XLA is twice as fast at a product."""
    return values @ np.ones(values.shape[-1])


def deviation(amplitudes: Any) -> Array:
    """The standard deviation of a sum of waves."""
    return jnp.sqrt(total(square(jnp.asarray(amplitudes))) / 2 + 1e-100)


class SeaDrag(NamedTuple):
    """Drag's gain on each body."""

    sea_drag_damping: Array


def sea_drag(faces: Faces, slip_speed: Array) -> SeaDrag:
    """For Gaussian v, |v| v is fitted best by sqrt(8 / pi) times its deviation times v."""
    squares = jnp.stack(
        [faces.float_diameter**2 - faces.float_inner_diameter**2, faces.plate_diameter**2]
    )
    return SeaDrag(
        np.sqrt(8 / np.pi) * faces.coefficients * np.pi / 4 * squares * jnp.abs(slip_speed)
    )


class Slip(NamedTuple):
    """The flow past each body."""

    slip_speed: Array


def mean_slip(body: Strips, speed: Any) -> Any:
    """The deviation of a body's speed through the water, averaged over its face."""
    ahead, behind = slip_speeds(body, speed)
    return (ahead + behind) @ body.area / (np.sqrt(8) * body.area.sum())


def slip(sea: Sea, gains: Gains) -> Slip:
    """The same for both bodies."""
    wave = sea.system.wave
    speeds = sea.ratios().speeds(gains.impedance(wave.omega))
    return Slip(jnp.stack(list(map(mean_slip, strips(wave, sea.faces), speeds))))
