"""Quadratic drag on each element of a device, as an equivalent linear force. SI units.

An element is a point, as in Morison's equation, or a horizontal face. A face is cut into strips
parallel to the crests, as in the paper's appendix "Drag Model", with the wave's phase kept. Strips
come in pairs, at equal distances up-wave and down-wave of the element's centre.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ..core.compilation import helper, once
from .algebra import scaled, square
from .equations import Drag, Wave
from .mechanism import Mechanism

# Gauss-Chebyshev quadrature across a disc of unit radius, as positions and shares of its area. The
# rule is symmetric, so only the strips on one side are listed.
_STRIPS = 24
_ANGLES = np.pi * np.arange(1, _STRIPS // 2 + 1) / (_STRIPS + 1)
_POSITIONS = np.cos(_ANGLES)
_SHARES = 2 / (_STRIPS + 1) * np.sin(_ANGLES) ** 2
_PAIRS = {"point": 1, "disc": _POSITIONS.size, "ring": 2 * _POSITIONS.size}


def strip_starts(mechanism: Mechanism) -> np.ndarray:
    """Where each element's pairs of strips begin once all are joined, and where the last end."""
    return np.cumsum([0, *(_PAIRS[shape] for shape in mechanism.drag)])


class Elements(NamedTuple):
    """The drag elements, as the geometry gives them, and the water."""

    mechanism: Mechanism
    drag_areas: Array
    drag_diameters: Array
    drag_depths: Array
    drag_offsets: Array
    drag_directions: Array
    water_density: Array
    depth: Array

    @property
    def strengths(self) -> Array:
        """Each element's force for a relative velocity of 1 m/s: rho C_d A / 2."""
        return self.water_density / 2 * self.drag_areas

    def circles(self, index: int) -> list[tuple[Array | float, Array]]:
        """The discs that make up a face, each as its share of the area and its radius.

        A ring is a disc less a hole, whose share is negative. A point has none.
        """
        shape = self.mechanism.drag[index]
        if shape == "point":
            return []
        outer, inner = self.drag_diameters[index]
        if shape == "disc":
            return [(1.0, outer / 2)]
        hole_share = inner**2 / (outer**2 - inner**2)
        return [(1 + hole_share, outer / 2), (-hole_share, inner / 2)]

    def strips(self, index: int) -> tuple[Array, Array]:
        """For each pair of an element's strips, one strip's share of the area and its distance."""
        circles = self.circles(index)
        if not circles:
            return jnp.array([0.5]), jnp.zeros(1)
        shares = jnp.concatenate([share * jnp.asarray(_SHARES) for share, _ in circles])
        return once((shares, jnp.concatenate([radius * _POSITIONS for _, radius in circles])))

    def water(self, index: int, wave: Wave) -> Array:
        """The water's complex velocity at an element's centre, along its direction.

        By linear wave theory, at a depth T in water of depth h it is omega a exp(-i k x) times
        cosh k(h - T) / sinh kh down-wave, and times i sinh k(h - T) / sinh kh upwards.
        """
        k, depth = wave.wavenumber, self.drag_depths[index]
        down_wave, up = self.drag_directions[index]
        decay = -jnp.exp(-k * depth) / jnp.expm1(-2 * k * self.depth)
        from_bed = jnp.expm1(-2 * k * (self.depth - depth))
        orbit = jax.lax.complex(down_wave * decay * (2 + from_bed), -up * decay * from_bed)
        phase = k * self.drag_offsets[index]
        per_unit = once(orbit * jax.lax.complex(jnp.cos(phase), -jnp.sin(phase)))
        return scaled(wave.omega * wave.amplitude, per_unit)

    def mean_flows(self, wave: Wave) -> Array:
        """The water's velocity averaged over each element, with a last axis of elements."""
        flows = []
        for index in range(len(self.mechanism.drag)):
            circles = self.circles(index)
            means = [share * _mean_cosine(wave.wavenumber * radius) for share, radius in circles]
            flows.append(scaled(once(sum(means)) if circles else 1.0, self.water(index, wave)))
        return jnp.stack(flows, axis=-1)


@jax.custom_jvp
def _mean_cosine(phase: Array) -> Array:
    """The mean of cos(phase x) over a unit disc."""
    return once(jnp.cos(phase[..., None] * _POSITIONS) @ (2 * _SHARES))


@_mean_cosine.defjvp
def _mean_cosine_jvp(primals: tuple, tangents: tuple) -> tuple[Array, Array]:
    """The strips are summed first, so that no derivative has to pass through them."""
    slope = once(jnp.sin(primals[0][..., None] * _POSITIONS) @ (-2 * _POSITIONS * _SHARES))
    return _mean_cosine(*primals), slope * tangents[0]


def phases(wavenumber: Array, distance: Array) -> tuple[Array, Array]:
    """The cosine and the sine of the wave's phase at each distance from an element's centre."""
    phase = wavenumber[..., None] * distance
    return once((jnp.cos(phase), jnp.sin(phase)))


class Strips(NamedTuple):
    """The pairs of strips of all the elements, joined as `strip_starts` says."""

    shares: Any  # of the element's area, in one strip of each pair
    cos: Any  # [..., pair]: the `phases`
    sin: Any
    water: Any  # [..., element]: the velocity at its centre
    strengths: Any  # [element]


def all_strips(wave: Wave, elements: Elements) -> Strips:
    """All that the drag depends on, besides the motion."""
    indices = range(len(elements.mechanism.drag))
    shares, distances = map(jnp.concatenate, zip(*map(elements.strips, indices), strict=True))
    cos, sin = phases(wave.wavenumber, distances)
    water = jnp.stack([elements.water(index, wave) for index in indices], axis=-1)
    return Strips(shares=shares, cos=cos, sin=sin, water=water, strengths=elements.strengths)


@helper
def relative_speed_terms(velocity: Any, water: Any) -> tuple[Any, Any, Any]:
    """|v - w exp(-ip)|^2, for a phase p: its constant, and its factors on cos p and sin p."""
    product = velocity * water.conjugate()
    return square(velocity) + square(water), -2 * product.real, 2 * product.imag


@helper
def strip_pair_speeds(even: Any, odd: Any) -> tuple[Any, Any]:
    """The relative speed at a strip and its mirror image, from the two parts of its square."""
    # The floor keeps the derivative finite in still water.
    return once(((abs(even + odd) + 1e-30) ** 0.5, (abs(even - odd) + 1e-30) ** 0.5))


DESCRIBING_GAIN = 8 / (3 * np.pi)  # the fundamental of |sin t| sin t


@helper
def strip_drag(share: Any, water: Any, cos: Any, sin: Any, velocity: Any) -> tuple[Any, Any, Any]:
    """A pair of strips' damping, and their force's two parts over the water's velocity.

    All three are for an element of unit strength, and without the `DESCRIBING_GAIN`.
    """
    constant, along, across = relative_speed_terms(velocity, water)
    ahead, behind = strip_pair_speeds(constant + along * cos, across * sin)
    even = share * (ahead + behind)
    odd = share * (ahead - behind)
    return even, even * cos, -odd * sin


def drag(wave: Wave, elements: Elements, drag_kinematics: Array, dof_velocity: Array) -> Drag:
    """The describing function: the fundamental of each element's drag in a regular wave."""
    dampings, forces = [], []
    for index, velocity in enumerate(drag_kinematics @ dof_velocity):
        shares, distances = elements.strips(index)
        water = elements.water(index, wave)
        terms = strip_drag(shares, water, *phases(wave.wavenumber, distances), velocity)
        gain = DESCRIBING_GAIN * elements.strengths[index]
        damping, real, imaginary = (gain * term.sum() for term in terms)
        dampings.append(damping)
        forces.append(water * jax.lax.complex(real, imaginary))
    return Drag(element_damping=jnp.stack(dampings), element_excitation=jnp.stack(forces))
