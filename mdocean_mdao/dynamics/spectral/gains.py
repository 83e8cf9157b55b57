"""The controller of one irregular sea: the problem that `tuning` solves, and its answer."""

from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.lax import stop_gradient

from ...core.compilation import once
from ...core.extremes import largest, maximum, minimum
from ...core.implicit import implicit
from ..limits import LEAST_NEED, LIMIT_OF_MOTION, Ratings, edges
from ..plant import System
from ..saturation import clipped_gain, gaussian_gain
from . import terms
from .measure import GOAL, NONE, PENALTY, Scales, over_power
from .sea import Gains, Sea, deviation, ideal_power, moving_terms, total
from .terms import Component

_WEAKEST = 0.03  # m/s at which a unit of damping may reach the force rating


class Need(NamedTuple):
    """The least factor on the motion limits that can be kept."""

    sea_motion_need: Array


class Problem(NamedTuple):
    """What `tuning` works on: see there."""

    waves: Any  # [field of `Component`, frequency]
    scales: Scales
    motions: Any
    units: Array  # of damping and stiffness: the float's own, or less for a very small generator

    def sums(self, damping: Array, stiffness: Array) -> Array:
        """Those of `terms.squares`."""
        return jnp.stack(
            list(map(total, terms.squares(Component(*self.waves), damping, stiffness)))
        )

    def usages(self, gains: Gains) -> tuple[Array, Array, Array]:
        """The share of its limit that the force, the stiffness and each motion uses."""
        damping, stiffness = jnp.stack(gains) / self.units
        sums, scale = self.sums(damping, stiffness), self.scales
        force = scale.force * sums[1]
        stability = -stiffness / (scale.stiffness_limit * terms.stiffness_share(force))
        motions = jnp.sqrt(self.motions * sums[2:] + 1e-100)
        return terms.force_usage(force, scale.firmness * damping) ** (1 / 6), stability, motions


def frame(system: System, ratings: Ratings, exceedance: Array) -> Problem:
    """The part of the problem that the drag leaves alone: the last waves, and a unit of power."""
    wave, bodies = system.wave, system.bodies
    own = jnp.sqrt(bodies.float_stiffness * bodies.float_displacement)
    firmness = stop_gradient(
        2 ** jnp.floor(jnp.log2(minimum(ratings.max_force / (_WEAKEST * own), 1)))
    )
    damping, stiffness = firmness * own, firmness * bodies.float_stiffness
    rows = [part for edge in edges(wave, ratings) for part in (edge.real, edge.imag)]
    rows += [-stiffness / (damping * wave.omega), wave.omega]
    scales = Scales(
        power=damping / 2,
        loss=system.pto.winding(0.0).real * damping**2 / 2,
        force=damping**2 / (2 * (terms.LARGEST_DEVIATION * ratings.max_force) ** 2),
        firmness=firmness,
        stiffness_limit=ratings.limits.stiffness_limit / stiffness,
    )
    # A Rayleigh amplitude passes sqrt(-2 ln p) deviations with probability p.
    limits = np.array(LIMIT_OF_MOTION)
    moving = ~np.isin(limits, (2, 4) if system.fixed_spar else ())
    motions = moving * -jnp.log(exceedance) / ratings.limits.motion_limits[limits] ** 2
    return Problem(rows, scales, motions, jnp.stack([damping, stiffness]))


def problem(sea: Sea, ratings: Ratings, exceedance: Array) -> Problem:
    """Power, force and motions, each over its scale."""
    (last, scales, motions, units), r = frame(sea.system, ratings, exceedance), sea.ratios()
    first = moving_terms(r, sea.system.wave.omega, units[0])
    waves = jnp.stack([part for term in first for part in (term.real, term.imag)] + last)
    return once(Problem(waves, over_power(scales, total(ideal_power(r))), motions, units))


def _measure(problem: Problem, sums: Array, point: Array) -> Array:
    """The rows of `measure`, apart from constants."""
    (b, k, t), scale = point, problem.scales
    damping, stiffness = jnp.exp(b), jnp.sinh(k)
    speed, force, *motions = sums
    usage = terms.force_usage(scale.force * force, scale.firmness * damping)
    stability = -terms.stiffness_share(scale.force * force) - stiffness / scale.stiffness_limit
    moved = jnp.log(problem.motions * jnp.stack(motions) + 1e-100) / 2 - t
    goal = scale.loss * force - scale.power * damping * speed + PENALTY * t
    return jnp.hstack([-t, jnp.log(usage) / 6, stability, -b, b, k, moved, goal])


def _follow(problem: Problem, found: Array, active: Array, reactive: bool) -> Array:
    """An answer as a function, by the Karush-Kuhn-Tucker conditions that hold there."""

    def sums(point: Array) -> Array:
        return problem.sums(jnp.exp(point[0]), jnp.sinh(point[1]))

    # The sums over the frequencies are the costly part, so a quadratic stands in for them.
    level, slope = sums(found[:2]), jax.jacfwd(sums)(found[:2])
    bend = stop_gradient(jax.jacfwd(jax.jacfwd(sums))(found[:2]))

    def conditions(unknown: Array) -> Array:
        def lagrangian(point: Array, multipliers: Array) -> Array:
            step = point[:2] - found[:2]
            rows = _measure(problem, level + (slope + bend @ step / 2) @ step, point)
            return rows[GOAL] + multipliers @ jnp.where(active == NONE, multipliers, rows[active])

        flat, limits = jax.grad(lagrangian, (0, 1))(unknown[:3], unknown[3:])
        return jnp.append(flat if reactive else flat.at[1].set(unknown[1]), limits)

    return implicit(conditions, found)


def best_gains(
    sea: Sea, ratings: Ratings, exceedance: Array, control_type: str, found: Array, active: Array
) -> tuple[Gains, Need]:
    """Both answers of `tuning`, for the limits as they are and at their tightest, as functions."""
    posed = problem(sea, ratings, exceedance)
    best, tightest = jax.vmap(partial(_follow, posed, reactive=control_type == "reactive"))(
        found, active
    )
    return Gains(*(posed.units * jnp.stack([jnp.exp(best[0]), jnp.sinh(best[1])]))), Need(
        jnp.exp(tightest[2])
    )


def fixed_gains(
    sea: Sea, ratings: Ratings, exceedance: Array, fixed_damping: Array, fixed_stiffness: Array
) -> tuple[Gains, Need]:
    """The user's gains, weakened by the clipping of the force."""
    ratios, asked = (
        sea.ratios(),
        Gains(fixed_damping, fixed_stiffness).impedance(sea.system.wave.omega),
    )

    def passed(share: Array) -> Array:
        force = share * asked * ratios.speeds(share * asked)[2]
        return gaussian_gain(share * ratings.max_force / (np.sqrt(2) * deviation(force)))

    share = clipped_gain(passed)
    gains = Gains(share * fixed_damping, share * fixed_stiffness)
    motions = problem(sea, ratings, exceedance).usages(gains)[2]
    return gains, Need(maximum(largest(motions), LEAST_NEED))
