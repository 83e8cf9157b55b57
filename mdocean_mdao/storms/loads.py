"""The loads and motions in one storm, and their peaks. SI units."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.flatten_util import ravel_pytree

from ..core.compilation import once
from ..core.extremes import maximum
from ..core.preaccumulation import preaccumulated
from .body import HEAVE, PITCH, SURGE
from .equations import Storm, equations
from .stepping import GROWING, waves

_SHARPNESS = 100.0
STATIONS = np.cos(np.linspace(0, np.pi, 9)) / 2  # across the float, in diameters


class History(NamedTuple):
    """Each step of the two periods for which the wave is held."""

    elevation: Array  # on the axis
    position: Array  # [step, (surge, heave, pitch)]
    velocity: Array
    heave_load: Array  # that the brake takes from the float
    moments: Array  # [step, cut]
    immersion: Array  # [step, station across the float]
    entry: Array  # its rate


def _held(storm: Storm) -> tuple[np.ndarray, Array]:
    """The wave's two terms at each step of the record, and their rates."""
    wave = waves(storm.time_steps)[GROWING * storm.time_steps :, 0]
    return wave, storm.omega * (wave[:, ::-1] * [-1, 1])


def _stations(storm: Storm) -> tuple[Array, Array]:
    """Where they lie, and the water's height there."""
    x = STATIONS * storm.device.hull.float_outer_diameter
    return x, storm.elevation(x)


def _immersion(wave: Array | np.ndarray, stations: tuple[Array, Array], motion: Array) -> Array:
    x, elevation = stations
    return wave @ elevation - motion[:, HEAVE, None] + x * motion[:, PITCH, None]


def history(storm: Storm, record: Array) -> History:
    """What follows from the record of the time stepping."""
    position, speed, load, moments = jnp.hsplit(record, np.array([3, 6, 7]))
    (wave, rate), stations = _held(storm), _stations(storm)
    levels = _immersion(wave, stations, position), _immersion(rate, stations, speed)
    return History(storm.amplitude * wave[:, 0], position, speed, load[:, 0], moments, *levels)


def _top(samples: Array) -> Array:
    samples = once(samples)
    rate = _SHARPNESS / jnp.sqrt(2 * jnp.mean(samples**2) + 1e-60)
    below = samples - (top := jax.lax.stop_gradient(samples.max()))
    weights = once(jnp.exp(rate * below))
    mean = jnp.sum(weights * below) / (total := weights.sum())
    return top + mean + rate * jnp.sum(weights * (below - mean) ** 2) / total


def peak(samples: Array) -> Array:
    """The largest value of a sampled smooth signal, as a smooth function of the samples.

    With weights exp(b y), the top lies b variances above the mean, whatever the shape of the peak
    and however many tie. So this has no bias, and no kink where one peak overtakes another.
    """
    return preaccumulated(_top, samples)


def size(samples: Array) -> Array:
    """The peak of a signal's magnitude."""
    return peak(jnp.abs(samples))


def swing(samples: Array) -> Array:
    """Half of a signal's range."""
    samples -= samples.mean()
    return (peak(samples) + peak(-samples)) / 2


def less_drift(samples: Array) -> Array:
    """Two periods of a signal, without the straight line that it follows."""
    first, second = samples.reshape(2, -1).mean(axis=1)
    return samples - (second - first) * np.linspace(0, 2, samples.size, endpoint=False)


class Peaks(NamedTuple):
    """One storm."""

    storm_load: Array
    storm_moments: Array
    storm_rises: Array
    storm_entries: Array
    storm_pitches: Array
    storm_dips: Array
    storm_travels: Array


def peaks(storm: Storm, record: Array) -> Peaks:
    """A storm's peaks, each times its factor for irregular waves."""
    found, device = history(storm, record), storm.device
    surge, heave, pitch = (found.position[:, motion] for motion in (SURGE, HEAVE, PITCH))
    rim = device.hull.keel_diameter / 2 * pitch
    wave, rate = _held(storm)

    def highest(terms: Array | np.ndarray, motion: Array) -> Array:
        """The peak of the immersion or of its rate."""
        return preaccumulated(lambda *at: _top(_immersion(terms, *at)), _stations(storm), motion)

    regular = Peaks(
        size(found.heave_load),
        jax.vmap(size, 1)(found.moments),
        highest(wave, found.position),
        highest(rate, found.velocity),
        size(pitch),
        peak(jnp.stack([rim - heave, -rim - heave])),
        jnp.stack([swing(less_drift(surge - device.fairlead_depth * pitch)), swing(heave)]),
    )
    flat, unravel = ravel_pytree(regular)
    return unravel(flat * jnp.stack(storm.factors))


def peak_gradients(storm: Storm, record: Array) -> Array:
    """The gradients of the peaks by the record."""
    return jax.jacrev(lambda record: ravel_pytree(peaks(storm, record))[0])(record)


def linearised(storm: Storm, record: Array, gradients: tuple[Array, ...]) -> Peaks:
    """The peaks again, with the derivatives that their `gradients` by the equations give."""
    flat, unravel = ravel_pytree(peaks(storm, record))
    for gradient, part in zip(gradients, equations(storm), strict=True):
        flat += jnp.tensordot(gradient, part - jax.lax.stop_gradient(part), part.ndim)
    return unravel(flat)


def details(storm: Storm, record: Array) -> dict[str, Array]:
    """The rest of a storm's row in a result's table."""
    found = history(storm, record)
    return {
        "wave_height": 2 * storm.amplitude,
        "fall": peak(-found.immersion),
        "surge": swing(less_drift(found.position[:, SURGE])),
        "heave": swing(found.position[:, HEAVE]),
    }


class Worst(NamedTuple):
    """The largest over the storms."""

    storm_force: Array
    peak_force: Array
    storm_moment: Array
    storm_rise: Array
    storm_pitch: Array


def worst(
    storm_load: Array,
    storm_moments: Array,
    storm_rises: Array,
    storm_pitches: Array,
    operational_force: Array,
    storm_force_calibration: Array,
) -> Worst:
    """The figures of a summary."""
    force = storm_force_calibration * storm_load.max()
    others = storm_moments.max(), storm_rises.max(), storm_pitches.max()
    return Worst(force, maximum(force, operational_force), *others)
