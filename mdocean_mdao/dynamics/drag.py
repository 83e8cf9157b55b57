"""Quadratic drag over each body's plan area, as an equivalent linear force. SI units.

The strip method is that of the paper's appendix "Drag Model", with the wave's phase kept.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ..core.compilation import helper, once
from ..hydrodynamics.waves import vertical_decay
from .plant import Drag, Wave

# A Gauss-Chebyshev rule across a unit disc, in strips parallel to the crests. The rule is
# symmetric, so only the strips on one side are listed.
_STRIPS = 24
_ANGLES = np.pi * np.arange(1, _STRIPS // 2 + 1) / (_STRIPS + 1)
_POSITIONS, _AREAS = np.cos(_ANGLES), 2 * np.pi / (_STRIPS + 1) * np.sin(_ANGLES) ** 2


class Faces(NamedTuple):
    """The faces that drag acts on, and the water."""

    float_diameter: Array
    float_inner_diameter: Array
    float_draft: Array
    plate_diameter: Array
    spar_draft: Array
    float_drag_coefficient: Array
    plate_drag_coefficient: Array
    water_density: Array
    depth: Array

    @property
    def coefficients(self) -> Array:
        """Half the density times the drag coefficient, for (float, spar)."""
        pair = jnp.stack([self.float_drag_coefficient, self.plate_drag_coefficient])
        return self.water_density / 2 * pair


class Disc(NamedTuple):
    """One body's strips on one side of the axis. Each has a mirror image of opposite phase."""

    area: Array
    water: Array  # the water's vertical velocity on the axis
    position: Array


def discs(wave: Wave, faces: Faces) -> tuple[Disc, Disc]:
    """The float's face, which is a disc less a hole, and the plate's."""

    def of(diameters: list[Array], draft: Array) -> Disc:
        radius = jnp.stack(diameters)[:, None] / 2
        area = np.array([1, -1])[: len(diameters), None] * radius**2 * _AREAS
        decay = vertical_decay(wave.wavenumber, draft, faces.depth)
        water = 1j * wave.omega * wave.amplitude * decay
        return once(Disc(area.ravel(), water, (radius * _POSITIONS).ravel()))

    return (
        of([faces.float_diameter, faces.float_inner_diameter], faces.float_draft),
        of([faces.plate_diameter], faces.spar_draft),
    )


def phases(wavenumber: Array, position: Array) -> tuple[Array, Array]:
    """The cosine and the sine of the wave's phase at each position."""
    phase = wavenumber[..., None] * position
    return once((jnp.cos(phase), jnp.sin(phase)))


class Strips(NamedTuple):
    """A `Disc`, with the `phases` at its strips."""

    area: Any
    water: Any
    cos: Any
    sin: Any


def strips(wave: Wave, faces: Faces) -> list[Strips]:
    """The strips of the float and of the plate."""
    return [
        Strips(disc.area, disc.water, *phases(wave.wavenumber, disc.position))
        for disc in discs(wave, faces)
    ]


@jax.custom_jvp
def _mean_cosine(phase: Array) -> Array:
    """The mean of cos(phase x) over a unit disc."""
    return once(jnp.cos(phase[..., None] * _POSITIONS) @ (_AREAS / _AREAS.sum()))


@_mean_cosine.defjvp
def _mean_cosine_jvp(primals: tuple, tangents: tuple) -> tuple[Array, Array]:
    """The strips are summed first, so that no derivative has to pass through them."""
    slope = once(
        jnp.sin(primals[0][..., None] * _POSITIONS) @ (-_POSITIONS * _AREAS / _AREAS.sum())
    )
    return _mean_cosine(*primals), slope * tangents[0]


def mean_flows(wave: Wave, faces: Faces) -> Array:
    """The water's vertical velocity, averaged over the float's face and over the plate's."""
    k, outer, hole = wave.wavenumber, faces.float_diameter, faces.float_inner_diameter
    ring = (outer**2 * _mean_cosine(k * outer / 2) - hole**2 * _mean_cosine(k * hole / 2)) / (
        outer**2 - hole**2
    )
    means = jnp.stack([ring, _mean_cosine(k * faces.plate_diameter / 2)], axis=-1)
    decays = vertical_decay(
        k[..., None], jnp.stack([faces.float_draft, faces.spar_draft]), faces.depth
    )
    speeds = (wave.omega * wave.amplitude)[..., None] * once(means * decays)
    return jax.lax.complex(0 * speeds, speeds)


@helper
def relative_speed_terms(velocity: Any, water: Any) -> tuple[Any, Any, Any]:
    """|v - w exp(-ip)|^2, for a phase p: its constant, and its factors on cos p and sin p."""
    product = velocity * water.conjugate()
    return velocity.real**2 + velocity.imag**2 + water.imag**2, -2 * product.real, 2 * product.imag


@helper
def strip_pair_speeds(even: Any, odd: Any) -> tuple[Any, Any]:
    """The relative speed at a strip and its mirror image, from the two parts of its square."""
    # The floor keeps the derivative finite in still water.
    return once(((abs(even + odd) + 1e-30) ** 0.5, (abs(even - odd) + 1e-30) ** 0.5))


@helper
def strip_drag(area: Any, water: Any, cos: Any, sin: Any, velocity: Any) -> tuple[Any, Any, Any]:
    """The damping of a pair of strips, and their force's two parts over the water's velocity."""
    constant, along, across = relative_speed_terms(velocity, water)
    ahead, behind = strip_pair_speeds(constant + along * cos, across * sin)
    even, odd = area * (ahead + behind), area * (ahead - behind)
    return even, even * cos, -odd * sin


def drag_strips(wave: Wave, faces: Faces) -> list[Strips]:
    """The strips, with their areas times 8 / (3 pi), the describing function of |v| v."""
    factors = 8 / (3 * np.pi) * faces.coefficients
    pairs = zip(strips(wave, faces), factors, strict=True)
    return [body._replace(area=factor * body.area) for body, factor in pairs]


def drag(wave: Wave, faces: Faces, velocity: Array) -> Drag:
    """The describing function: the fundamental of the drag in a regular wave."""
    damping, force = [], []
    for body, speed in zip(drag_strips(wave, faces), velocity, strict=True):
        own, real, imaginary = map(jnp.sum, strip_drag(*body, speed))
        damping.append(own)
        force.append(body.water * jax.lax.complex(real, imaginary))
    return Drag(jnp.stack(damping), jnp.stack(force))
