"""The plate's girders and hub. Each girder carries its twelfth alone: a thin skin buckles."""

from typing import Any, NamedTuple

import numpy as np
from jax import Array

from ...geometry.framing import GIRDER_FLANGE, GIRDER_FLANGE_WIDTH, GIRDER_WEB, GIRDERS

SHEAR_SHARE = 0.4  # of the design strength, for the mean shear in a girder's web
BUCKLING_FACTOR = 1.45  # the least elastic one; DNV-RP-C202's largest material factor
_SIDEWAYS = 140  # a lower bound to shell elements, for lengths of 5 to 35 depths


class Loading(NamedTuple):
    """The plate, with the heave load and the moment that it puts into the column."""

    column: Any  # radius
    rim: Any
    force: Any
    moment: Any

    def terms(self) -> tuple[Array, Array]:
        """The even pressure, and the slope of that which the moment adds."""
        r, a = self.column, self.rim
        return self.force / (np.pi * (a**2 - r**2)), 4 * self.moment / (np.pi * (a**4 - r**4))

    def pressure(self, radius: Array) -> Array:
        """On the side where the two add."""
        even, slope = self.terms()
        return even + slope * radius

    def on_girder(self, power: int, radius: Any) -> Any:
        """The pressure on a girder's sector outside a radius, times a power of the radius."""
        terms = enumerate(self.terms(), power + 2)
        return 2 * np.pi / GIRDERS * sum(q * (self.rim**n - radius**n) / n for n, q in terms)

    def girder_moment(self, radius: Any) -> Any:
        """A girder's bending moment at a radius."""
        return self.on_girder(1, radius) - radius * self.on_girder(0, radius)


def girder_bending_stress(loading: Loading, height: Array) -> Array:
    """At the root."""
    modulus = height**3 * (GIRDER_WEB / 6 + GIRDER_FLANGE_WIDTH * GIRDER_FLANGE)
    return loading.girder_moment(loading.column) / modulus


def girder_buckling_strength(
    loading: Loading, height: Array, modulus: Array, strength: Array
) -> Array:
    """The root's stress at which the free flange yields or buckles sideways, with its factor."""
    elastic = modulus * height / (_SIDEWAYS * (loading.rim - loading.column))
    return (strength**-2 + (elastic / BUCKLING_FACTOR) ** -2) ** -0.5


def girder_shear_stress(loading: Loading, height: Array) -> Array:
    """The mean in the web at the root."""
    return loading.on_girder(0, loading.column) / (GIRDER_WEB * height**2)


def hub_shear_stress(loading: Loading, height: Array, wall: Array) -> Array:
    """The plate's moment enters the column's wall over the girders' height."""
    return loading.moment / (height * np.pi * loading.column * wall)
