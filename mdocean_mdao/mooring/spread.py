"""Three legs at 120 degrees, and the steady offset at which they balance a force. SI units."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.lax import stop_gradient

from ..core.extremes import hypot
from .leg import Equilibrium, Leg, Nylon

LEGS = 3


class Heading(NamedTuple):
    """Weather along the first leg (`sign` 1) or against it (-1), and the legs that are whole."""

    sign: Any
    whole: Any  # how many there are of the first leg, and of the pair beside it


ALONG, BETWEEN = Heading(1.0, np.array([1.0, 2.0])), Heading(-1.0, np.array([1.0, 2.0]))
ONE_HOLDS, TWO_HOLD = Heading(1.0, np.array([1.0, 0.0])), Heading(-1.0, np.array([0.0, 2.0]))
HEADINGS = {"along": [ALONG], "both": [ALONG, BETWEEN]}


def stacked(headings: list[Heading]) -> Heading:
    """Several headings as one, with a first axis over them."""
    return Heading(*map(np.array, zip(*headings, strict=True)))


class Legs(NamedTuple):
    """The first leg, and one of the pair."""

    each: Equilibrium
    spans: Array
    cos: Array  # of their angles with the first's line

    def restoring(self, heading: Heading) -> tuple[Array, Array]:
        """The force of all that are whole against the weather, and their stiffness."""
        (each, spans, cos), pulls = self, self.each.force[:, 0]
        stiffness = each.stiffness[:, 0, 0] * cos**2 + pulls / spans * (1 - cos**2)
        return heading.sign * heading.whole @ (pulls * cos), heading.whole @ stiffness


class Spread(NamedTuple):
    """The legs in place."""

    leg: Leg
    depth: Array
    fairlead_depth: Array
    pretension: Array

    @property
    def height(self) -> Array:
        """Of the fairlead over the sea bed."""
        return self.depth - self.fairlead_depth

    def legs(
        self, radius: Array, shift: Array, lift: Any = 0.0, waves: tuple[Nylon, Array] | None = None
    ) -> Legs:
        """With the fairleads shifted away from the first anchor, and lifted.

        With `waves`, the ropes have their dynamic stiffness about a mean tension in each.
        """
        along = jnp.stack([radius + shift, shift - radius / 2])
        spans = hypot(along, jnp.stack([0, radius * np.sqrt(3) / 2]))

        def one(span: Array, mean: Array) -> Equilibrium:
            leg = self.leg.in_waves(waves[0], mean) if waves else self.leg
            return leg.equilibrium(jnp.stack([span, self.height + lift]))

        return Legs(jax.vmap(one)(spans, waves[1] if waves else spans), spans, along / spans)

    def restoring(
        self, radius: Array, offset: Array, heading: Heading = ALONG
    ) -> tuple[Array, Array]:
        """The force of the legs against a steady offset down-wave, and their stiffness there."""
        return self.legs(radius, heading.sign * offset).restoring(heading)

    def offset(self, radius: Array, force: Array, heading: Heading) -> Array:
        """Where a steady force holds the device: by Newton's steps or, if they stray, bisection."""
        spread, (at, push) = stop_gradient((self, (radius, force)))

        def iterate(state: tuple) -> tuple:
            count, x, low, high, _ = state
            back, stiffness = spread.restoring(at, x, heading)
            low, high = jnp.where(back < push, x, low), jnp.where(back < push, high, x)
            x_next = x + (push - back) / stiffness
            x_next = jnp.where((low <= x_next) & (x_next <= high), x_next, (low + high) / 2)
            return count + 1, x_next, low, high, jnp.abs(x_next - x)

        start = 0, 0 * at, -at / 2, 10 * at, at
        _, x, *_, step = jax.lax.while_loop(lambda s: (s[0] < 60) & (s[4] > 1e-5), iterate, start)
        back, stiffness = self.restoring(radius, x, heading)
        return jnp.where(step > 1e-5, jnp.nan, x + (force - back) / stop_gradient(stiffness))


class Rest(NamedTuple):
    """In still water."""

    anchor_radius: Array
    rope_clearance: Array


def rest(spread: Spread) -> Rest:
    """The pretension places the anchors."""
    force = spread.leg.pulled(spread.pretension, spread.height)
    return Rest(spread.leg.reach(force)[0], spread.leg.chain_reach(force)[1])
