"""Stiffened plates and the buckling of their panels. SI units."""

from collections.abc import Sequence
from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from ..core.extremes import largest, maximum

PROPORTIONAL_LIMIT = 0.6  # share of the yield strength up to which steel buckles elastically (ABS)


class Steel(NamedTuple):
    """The material."""

    youngs_modulus: Array
    poisson_ratio: Array
    yield_strength: Array
    endurance_limit: Array


class Section(NamedTuple):
    """A stiffened plate. Stresses are for a unit moment per unit width."""

    equivalent_thickness: Array
    fibre_stress: Array
    skin_stress: Array


def stiffened_section(width: Array, thickness: Array, bars: Sequence[tuple]) -> Section:
    """A skin and rectangular bars, each (gap above the skin, height, width)."""
    parts = [(thickness / 2, thickness, width)]
    parts += [(thickness + gap + height / 2, height, breadth) for gap, height, breadth in bars]
    neutral = sum(z * h * b for z, h, b in parts) / sum(h * b for _, h, b in parts)
    inertia = sum(h * b * (h**2 / 12 + (z - neutral) ** 2) for z, h, b in parts) / width
    top = parts[-1][0] + parts[-1][1] / 2  # the last bar is the tallest
    return Section(
        (12 * inertia) ** (1 / 3), maximum(top - neutral, neutral) / inertia, neutral / inertia
    )


def critical_stress(elastic: Array, strength: Array) -> Array:
    """An elastic buckling stress, corrected for plasticity."""
    p = PROPORTIONAL_LIMIT
    return jnp.where(
        elastic <= p * strength, elastic, strength * (1 - p * (1 - p) * strength / elastic)
    )


def panel_checks(
    width: Array, thickness: Array, stress: Array, steel: Steel
) -> tuple[Array, Array]:
    """The largest slenderness (AISI) and the least ultimate-strength factor of panels of skin."""
    stress = jnp.abs(stress) + 1e-9  # a free edge has none, and the root's slope must stay finite
    slenderness = 1.052 / 2 * width / thickness * jnp.sqrt(stress / steel.youngs_modulus)
    elastic = (
        jnp.pi**2
        * steel.youngs_modulus
        * (thickness / width) ** 2
        / (3 * (1 - steel.poisson_ratio**2))
    )
    ultimate = jnp.sqrt(steel.yield_strength * critical_stress(elastic, steel.yield_strength))
    return largest(slenderness), 1 / largest(stress / ultimate)
