"""One leg at rest: a catenary of studless chain, then a straight weightless nylon rope. SI units.

Line properties are after MoorPy (BSD-3-Clause). A leg's `force` is the horizontal and the vertical
tension in its rope, and its `reach` is from the anchor to the fairlead.
"""

from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.lax import stop_gradient

from ..core.extremes import hypot, maximum, minimum

_FLATTEST, _STEEPEST = np.log(1e-5), np.log(1 - 1e-6)
CHAIN_DENSITY = 7850.0  # kg/m^3, whatever the hull is made of


def chain_mass(diameter: Array) -> Array:
    """Per metre."""
    return 20e3 * diameter**2


def chain_breaking_load(diameter: Array) -> Array:
    """That of a new chain."""
    return 1.21e9 * diameter**2 - 2.19e9 * diameter**3


def chain_stiffness(diameter: Array) -> Array:
    """Its EA."""
    return 85.6e9 * diameter**2


def rope_mass(diameter: Array) -> Array:
    """Per metre."""
    return 585 * diameter**2


def rope_breaking_load(diameter: Array) -> Array:
    """That of a new rope."""
    return 207e6 * diameter**2 + 230e6 * diameter**3


class Equilibrium(NamedTuple):
    """A leg in static equilibrium."""

    force: Array
    stiffness: Array  # the force's derivatives by the reach

    @property
    def tension(self) -> Array:
        """In the rope, and at the top of the chain."""
        return jnp.sqrt(jnp.sum(self.force**2, axis=-1) + 1e-12)


def _inverse(matrix: Array) -> Array:
    (a, b), (c, d) = matrix
    return jnp.array([[d, -b], [-c, a]]) / (a * d - b * c)


class Nylon(NamedTuple):
    """In waves, EA = rope_dynamic_stiffness x breaking load + rope_stiffening x mean tension."""

    rope_dynamic_stiffness: Array
    rope_stiffening: Array


class Leg(NamedTuple):
    """The lines, and the water."""

    chain_diameter: Array
    chain_length: Array
    rope_diameter: Array
    rope_length: Array
    rope_static_stiffness: Array  # EA over the breaking load
    water_density: Array
    gravity: Array

    @property
    def weight(self) -> Array:
        """Of a metre of chain in water."""
        buoyancy = self.water_density / CHAIN_DENSITY
        return chain_mass(self.chain_diameter) * self.gravity * (1 - buoyancy)

    @property
    def rope_stiffness(self) -> Array:
        """The rope's EA."""
        return self.rope_static_stiffness * rope_breaking_load(self.rope_diameter)

    def in_waves(self, nylon: Nylon, tension: Array) -> "Leg":
        """The leg for motions about a mean tension, at which the rope keeps its stretched length.

        A lightly loaded rope is assumed to be no softer in waves than under a steady load.
        """
        load, static = tension / rope_breaking_load(self.rope_diameter), self.rope_static_stiffness
        dynamic = maximum(nylon.rope_dynamic_stiffness + nylon.rope_stiffening * load, static)
        length = self.rope_length * (1 + load / static) / (1 + load / dynamic)
        return self._replace(rope_length=length, rope_static_stiffness=dynamic)

    def chain_reach(self, force: Array) -> Array:
        """From the anchor to the top of the chain."""
        (pull, lift), w, length = force, self.weight, self.chain_length
        uplift = maximum(lift - w * length, 0)
        top, foot, hanging = hypot(pull, lift), hypot(pull, uplift), (lift - uplift) / w
        give = 1 / chain_stiffness(self.chain_diameter)
        across = length - hanging + pull / w * jnp.log((lift + top) / (uplift + foot))
        up = hanging * (lift + uplift) * (1 / (top + foot) + give / 2)
        return jnp.stack([across + give * length * pull, up])

    @jax.jit  # so that it is traced once, however often it is called
    def reach(self, force: Array) -> Array:
        """From the anchor to the fairlead."""
        give = 1 / hypot(*force) + 1 / self.rope_stiffness
        return self.chain_reach(force) + self.rope_length * give * force

    def _at_slope(self, slope: Array, height: Array) -> Array:
        """The force that reaches a height, for the logarithm of tan(half the rope's angle)."""
        half = jnp.exp(slope)
        direction = jnp.stack([1 - half**2, 2 * half]) / (1 + half**2)
        sin, short = direction[1], height - self.rope_length * direction[1]
        # With chain on the bed the height is quadratic in the tension. Otherwise that is too low.
        linear = sin * (half / self.weight + self.rope_length / self.rope_stiffness)
        square = sin**2 / (self.weight * chain_stiffness(self.chain_diameter))
        start = maximum(2 * short / (linear + jnp.sqrt(linear**2 + 2 * square * short)), 1e-6)

        def newton(state: tuple) -> tuple:
            up, rate = jax.jvp(lambda t: self.reach(t * direction)[1], state[:1], (1.0,))
            step = (height - up) / rate
            return state[0] + step, step > 1e-7 * state[0]

        lifted = start * sin > self.weight * self.chain_length
        return jax.lax.while_loop(lambda state: state[1], newton, (start, lifted))[0] * direction

    def bisect(self, too_taut: Callable[[Array], Array], height: Array) -> Array:
        """A leg's span and its pull both fall as its rope steepens, until it is slack."""
        sin = minimum(height / self.rope_length, 1)
        slackest = minimum(jnp.log(sin / (1 + jnp.sqrt(1 - sin**2))), _STEEPEST)

        def halve(step: Array, state: tuple) -> tuple:
            trial = state[0] + (slackest - _FLATTEST) * 0.5 ** (step + 1)
            force = self._at_slope(trial, height)
            return jnp.where(too_taut(force), trial, state[0]), force

        return jax.lax.fori_loop(0, 36, halve, (_FLATTEST + 0 * slackest, jnp.ones(2)))[1]

    def pulled(self, pull: Array, height: Array) -> Array:
        """The force with a given horizontal part. A step of Newton's carries the derivatives."""
        leg, at, up = stop_gradient((self, pull, height))
        lift = leg.bisect(lambda force: force[0] > at, up)[1]
        rate = jax.grad(lambda lift: leg.reach(jnp.stack([at, lift]))[1])(lift)
        return jnp.stack([pull, lift + (height - self.reach(jnp.stack([pull, lift]))[1]) / rate])

    @jax.jit
    def equilibrium(self, reach: Array) -> Equilibrium:
        """With the fairlead in a place. A slack leg pulls nothing, but its chain may hang."""
        leg, (span, height) = stop_gradient((self, reach))
        force = leg.bisect(lambda force: leg.reach(force)[0] > span, height)
        taut = leg.reach(force)[0] - span < 1e-3
        force = jnp.where(taut, force, leg.weight * leg.chain_length / 2)
        force += leg.stiffness(force) @ (reach - self.reach(force))
        hanging = self.weight * maximum(reach[1] - self.rope_length, 0)
        return Equilibrium(
            jnp.where(taut, force, hanging * np.array([0, 1])), taut * self.stiffness(force)
        )

    @jax.jit
    def stiffness(self, force: Array) -> Array:
        """The force's derivatives by the reach."""
        return _inverse(jax.jacfwd(self.reach)(force))
