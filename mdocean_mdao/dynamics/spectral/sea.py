"""One irregular sea under a linear controller. SI units.

The sea is a sum of regular waves, so the equations, the drag strips and the limits are those of the
regular model, summed over frequency. Drag and saturation are replaced by statistical linearisation
(docs/irregular.md). The controller is a damping and a stiffness, which all the PTOs share.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ..algebra import combination, scaled, square, total
from ..drag import Elements, phases, relative_speed_terms, strip_pair_speeds
from ..equations import Drag, Equations, LinearSystem, Response, respond

GAUSSIAN_GAIN = np.sqrt(8 / np.pi)  # for Gaussian v, |v| v acts like this times sigma_v v


class Sea(NamedTuple):
    """The linear problem of one sea state."""

    system: LinearSystem
    elements: Elements
    sea_element_damping: Array

    def drag(self) -> Drag:
        """The damping acts on each element's velocity through the mean flow over it."""
        flows = self.elements.mean_flows(self.system.wave)
        return Drag(self.sea_element_damping, scaled(self.sea_element_damping, flows))

    def equations(self) -> Equations:
        """The equations of motion at each frequency."""
        return Equations.of(self.system, self.drag())

    def response(self) -> Response:
        """The solution of the equations of motion at each frequency."""
        return respond(self.system, self.drag())


class Gains(NamedTuple):
    """The controller as it acts after clipping."""

    control_damping: Array
    control_stiffness: Array

    def impedance(self, omega: Array) -> Array:
        """The generator's force for each unit of speed."""
        return jax.lax.complex(self.control_damping + 0 * omega, -self.control_stiffness / omega)


def standard_deviation(amplitudes: Any) -> Array:
    """The standard deviation of a sum of waves, from their complex amplitudes."""
    return jnp.sqrt(total(square(jnp.asarray(amplitudes))) / 2 + 1e-100)


class SeaDrag(NamedTuple):
    """Each drag element's equivalent damping."""

    sea_element_damping: Array


def sea_drag(drag_areas: Array, water_density: Array, element_slip: Array) -> SeaDrag:
    """Statistical linearisation of the drag, for the standard deviation of the relative flow."""
    return SeaDrag(GAUSSIAN_GAIN * water_density / 2 * drag_areas * jnp.abs(element_slip))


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


class Slip(NamedTuple):
    """The standard deviation of the flow past each drag element."""

    element_slip: Array


def slip(sea: Sea, gains: Gains) -> Slip:
    """The standard deviation of each element's velocity through the water, averaged over it."""
    device, wave = sea.system.device, sea.system.wave
    motion = sea.equations().under(gains.impedance(wave.omega))
    deviations = []
    for index, row in enumerate(device.free(device.drag_kinematics)):
        shares, distances = sea.elements.strips(index)
        velocity = combination(row, motion.velocities)
        constant, along, across = relative_speed_terms(velocity, sea.elements.water(index, wave))
        even, odd = _phase_sums(along, across, wave.wavenumber, distances)
        ahead, behind = strip_pair_speeds(total(constant) + even, odd)
        deviations.append((ahead + behind) @ shares / np.sqrt(2))
    return Slip(jnp.stack(deviations))
