"""The locked device in irregular waves: Cummins's equation, stepped in time. SI units.

The forces are those of `equations`, with the radiation's memory in place of one frequency's added
mass and damping (docs/loads.md). Nothing here is differentiated.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from scipy import fft
from scipy.interpolate import CubicSpline

from ..case.dimensions import CUTS
from ..core.compilation import LIGHT, compiled, vectorised
from ..core.signature import call
from ..hydrodynamics import device as solver
from ..hydrodynamics.device import Bending, Resolution
from ..hydrodynamics.matrices import SEPARATE_BODIES, Matrices, in_modes
from .body import FLOAT, MOTIONS, Device, Linear, linear
from .equations import DRAGGING, Strips, load_rows, signals, strips
from .loads import STATIONS
from .stepping import strip_force
from .tether import pull

MEMORY, WARM_UP = 30.0, 200.0  # s
_FREQUENCIES = 256  # at which the transfer functions are found, with splines between
_SLICE = 0.002  # of the column below the float: the shear is the moment's gradient over this
_INWARDS = np.array([-1, 1, 1, 1, 1])  # which way each slice lies from its cut


class _Sliced(Device):
    """The device with a second cut beside each of the five."""

    def cuts(self) -> Array:
        z = super().cuts()
        return jnp.append(z, z + _SLICE * _INWARDS * (z[0] - z[-1]))


def _terms(
    device: Device, heave: Matrices, bending: Bending, omega: Array
) -> tuple[Linear, Strips, Array, Array]:
    sliced, restraint = _Sliced(*device), device.restraint
    system = jax.vmap(linear, (None, 0, 0))(sliced, heave, bending)
    held = restraint.forces(device, sliced.cuts()), restraint.line(device)
    return system, strips(sliced, omega, heave[0]), *held


def _cuts(device: Device) -> Array:
    return _Sliced(*device).cuts()


def retardation(omega: np.ndarray, inertia: np.ndarray, damping: np.ndarray, step: float) -> tuple:
    """The inertia at infinite frequency, and the retardation function times the step at each delay.

    K(t) = 2 / pi times the integral of B cos(omega t), and the inertia follows from Ogilvie's
    relation. Past the last frequency B is assumed to fall as omega^-3, as a wall's does.
    """
    fine, delay = np.linspace(0, 4 * omega[-1], 2000), np.arange(0, MEMORY, step)
    inside = CubicSpline(omega, damping)(np.clip(fine, omega[0], omega[-1]))
    ends = np.minimum(fine / omega[0], (omega[-1] / np.maximum(fine, omega[-1])) ** 3)
    transform = 2 / np.pi * np.cos(np.outer(delay, fine)) * ends * fine[1] * step
    kernel = np.tensordot(transform * np.minimum(1, 4 * (1 - delay / MEMORY))[:, None], inside, 1)
    kernel[0] /= 2  # by the trapezoidal rule
    at_infinity = inertia + np.tensordot(np.sin(np.outer(omega, delay)) / omega[:, None], kernel, 1)
    return np.median(at_infinity[: omega.size // 2], axis=0), kernel


class _Terms(NamedTuple):
    """What turns the state into the signals: three accelerations, and then the loads."""

    by_motion: np.ndarray  # see `Strips`
    by_strip: np.ndarray  # [signal, strip]
    by_position: np.ndarray  # [signal, motion]
    by_velocity: np.ndarray  # [signal, motion, delay], with the newest last
    coupled: np.ndarray  # [signal, motion]: whether that is not zero
    by_tether: np.ndarray  # [signal, term of `tether.pull`], if there is one
    line: np.ndarray


@vectorised
def _integrate(
    terms: _Terms,
    waves: np.ndarray,
    step: float,
    state: np.ndarray,
    record: np.ndarray,
    room: tuple,
) -> None:
    """Newmark's explicit method (velocity Verlet), with the damping at a predicted velocity.

    `waves` is periodic, as [step, each strip's level and then each signal's excitation], and grows
    over the first half of the warm-up. `state` is rows of position, velocity and acceleration, and
    `record` gets the first two and the loads.
    """
    (x, v, a), (forces, past) = (state[0], state[1], state[2]), room
    count, delays = len(forces), terms.by_velocity.shape[2]
    warm_up = past.shape[1] - delays - len(record)
    for n in range(-warm_up, len(record)):
        wave, oldest = waves[n % len(waves)], n + warm_up
        growth = 1.0 if 2 * n > -warm_up else np.sin(np.pi * oldest / warm_up) ** 2
        for i in range(3):
            x[i] += step * v[i] + step**2 / 2 * a[i]
            past[i, oldest + delays - 1] = v[i] + step * a[i]
        surge, heave, pitch = x[0], x[1], x[2]
        u, w, spin = v[0] + step * a[0], v[1] + step * a[1], v[2] + step * a[2]
        for i in range(count):
            p, q, r = (u, w, spin) if i < DRAGGING else (surge, heave, pitch)
            level = (
                terms.by_motion[0, i] * p + terms.by_motion[1, i] * q + terms.by_motion[2, i] * r
            )
            forces[i] = strip_force(level + growth * wave[i], i < DRAGGING)[0]
        held = 0.0, 0.0, 0.0, 0.0
        if terms.line.size:
            held = pull(terms.line, (surge, heave, pitch, u, w, spin), np.cos(pitch), np.sin(pitch))
        for row in range(len(terms.by_strip)):
            signal = growth * wave[count + row]
            for i in range(terms.by_tether.shape[1]):
                signal += terms.by_tether[row, i] * held[i]
            for i in range(count):
                signal += terms.by_strip[row, i] * forces[i]
            for i in range(3):
                signal += terms.by_position[row, i] * x[i]
                kernel, history = terms.by_velocity[row, i], past[i, oldest : oldest + delays]
                memory = np.float32(0)
                for delay in range(delays if terms.coupled[row, i] else 0):
                    memory += kernel[delay] * history[delay]
                signal += memory
            if row < 3:
                v[row], a[row] = v[row] + step / 2 * (a[row] + signal), signal
            elif n >= 0:
                record[n, 3 + row] = signal
        for i in range(3):
            past[i, oldest + delays - 1] = v[i]
            if n >= 0:
                record[n, i], record[n, 3 + i] = x[i], v[i]


class History(NamedTuple):
    """A run, with a row for each step. The stations lie across the float."""

    elevation: np.ndarray  # [step, station]
    elevation_rate: np.ndarray
    position: np.ndarray  # [step, (surge, heave, pitch)]
    velocity: np.ndarray
    heave_load: np.ndarray
    moments: np.ndarray  # [step, cut]
    shears: np.ndarray


class Simulator:
    """A device's equations for waves between two frequencies in rad/s, and a time `step` in s.

    `values` has the model's inputs, its settings, the dimensions and the steel's masses by name.
    """

    def __init__(
        self,
        values: Mapping[str, Any],
        resolution: Resolution,
        band: tuple[float, float],
        step: float,
    ) -> None:
        self.step, self.omega = step, np.linspace(*band, _FREQUENCIES)
        omega, device = self.omega, jax.tree.map(np.float64, call(Device, values))
        (wetted, water), key = solver.wetted_and_water(values), str(jax.tree.structure(device))
        heights = np.asarray(compiled(_cuts, key, _cuts, device, options=LIGHT)()(device))
        bodies = solver.solve(wetted.hull(), water, omega, resolution).heave()
        heave = in_modes(bodies, SEPARATE_BODIES).plain()
        mass, damping, force = solver.bending_coefficients(
            wetted, water, omega, resolution, list(heights)
        )
        arguments = device, heave, Bending(mass[0], damping[0], force[0] @ [1, 1j]), omega
        found = compiled(_terms, key, _terms, *arguments, options=LIGHT)()(*arguments)
        system, nonlinear, held, line = jax.tree.map(np.asarray, found)

        # A cut's shear is minus the gradient of the moment with its height.
        rows, top, count = np.eye(len(nonlinear.forces)), FLOAT + 1, len(CUTS)
        gaps = (heights[count:] - heights[:count])[:, None]
        rows[top + count :] = (rows[top : top + count] - rows[top + count :]) / gaps
        rows, held = rows @ load_rows(held), rows @ held
        inertia, kernel = retardation(omega, rows @ system.inertia, rows @ system.damping, step)
        by_force = signals(inertia, np.eye(len(rows)), np)
        by_velocity = -(by_force @ kernel[::-1]).transpose(1, 2, 0).astype(np.float32, order="C")
        by_position, by_strip = (
            -by_force @ rows @ system.stiffness[0],
            by_force @ rows @ nonlinear.forces,
        )
        coupled = by_velocity.any(axis=2)
        linear_terms = by_position, by_velocity, coupled
        self.terms = _Terms(
            nonlinear.by_motion.copy(), by_strip, *linear_terms, by_force @ held, line.copy()
        )
        self.stations = STATIONS * values["float_outer_diameter"]
        elevation = np.exp(-1j * np.outer(heave.wavenumber, self.stations))
        columns = nonlinear.by_wave, system.excitation @ (by_force @ rows).T, elevation
        self._transfer = CubicSpline(omega, np.hstack([*columns, 1j * omega[:, None] * elevation]))

    def frequencies(self, duration: float) -> np.ndarray:
        """Those of the band that repeat after `duration` and no sooner."""
        spacing = 2 * np.pi / duration
        return spacing * np.arange(np.ceil(self.omega[0] / spacing), self.omega[-1] / spacing)

    def run(self, duration: float, amplitudes: np.ndarray) -> History:
        """The response to waves with these complex amplitudes at the `frequencies`."""
        omega, steps = self.frequencies(duration), round(duration / self.step)
        transfer, first = self._transfer(omega), round(omega[0] * duration / (2 * np.pi))
        spectrum = np.zeros((steps // 2 + 1, transfer.shape[1]), np.complex64)
        spectrum[first : first + omega.size] = transfer * (amplitudes[:, None] / 2)
        waves = fft.irfft(spectrum, steps, axis=0, norm="forward")
        record = np.empty((steps, MOTIONS.stop + len(self.terms.by_strip)))
        length = self.terms.by_velocity.shape[2] + round(WARM_UP / self.step) + steps
        room = np.empty(self.terms.by_strip.shape[1]), np.zeros((3, length), np.float32)
        _integrate(self.terms, waves, self.step, np.zeros((3, 3)), record, room)
        position, velocity, load, moments, shears = np.hsplit(
            record, np.cumsum([3, 3, 1, len(CUTS)])
        )
        elevation, rate = np.hsplit(waves[:, -2 * self.stations.size :].copy(), 2)
        return History(elevation, rate, position, velocity, load[:, 0], moments, shears)
