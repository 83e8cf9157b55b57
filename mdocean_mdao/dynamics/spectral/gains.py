"""An irregular sea's controller in JAX: the problem that `sqp` solves, and its derivatives."""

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
from ..limits import LIMIT_OF_MOTION, MIN_MOTION_SCALE, SPAR_SLAMMING, SPAR_TRAVEL, Ratings, edges
from ..plant import System
from ..saturation import clipped_gain, gaussian_gain
from . import terms
from .objective import NONE, OBJECTIVE, PENALTY, Scales, per_unit_power, stroke_factor
from .sea import Gains, Sea, ideal_power, moving_terms, standard_deviation, total
from .terms import Component

_WEAKEST = 0.03  # m/s at which a unit of damping may reach the force rating


class MotionScale(NamedTuple):
    """The least factor on the motion limits that can be kept."""

    sea_motion_need: Array


class Statistics(NamedTuple):
    """How a random motion is held to a limit."""

    exceedance: Array
    clipping_stroke: Array


class Problem(NamedTuple):
    """The controller's optimisation problem in one sea, scaled; see `objective`."""

    waves: Any  # each field of `Component`, over the frequencies
    scales: Scales
    motions: Any
    units: Array  # of damping and stiffness: the float's own, or less for a very small generator

    def sums(self, damping: Array, stiffness: Array) -> Array:
        """Those of `terms.squares`."""
        return jnp.stack(
            list(map(total, terms.squares(Component(*self.waves), damping, stiffness)))
        )

    def utilisations(self, gains: Gains) -> tuple[Array, Array, Array]:
        """The force, the negative stiffness and each motion, over its limit."""
        damping, stiffness = jnp.stack(gains) / self.units
        sums, scale = self.sums(damping, stiffness), self.scales
        force = scale.force * sums[1]
        stability = -stiffness / (scale.stiffness_limit * terms.stiffness_share(force))
        stroke = sums[2] * stroke_factor(scale, sums[1], damping, stiffness)
        motions = jnp.sqrt(self.motions * jnp.append(stroke, sums[3:]) + 1e-100)
        return (
            terms.force_utilisation(force, scale.damping_ratio * damping) ** (1 / 6),
            stability,
            motions,
        )


def problem_scales(system: System, ratings: Ratings, statistics: Statistics) -> Problem:
    """The part of the problem that does not depend on the drag."""
    wave, bodies = system.wave, system.bodies
    own = jnp.sqrt(bodies.float_stiffness * bodies.float_displacement)
    damping_ratio = stop_gradient(
        2 ** jnp.floor(jnp.log2(minimum(ratings.max_force / (_WEAKEST * own), 1)))
    )
    damping, stiffness = damping_ratio * own, damping_ratio * bodies.float_stiffness
    rows = [part for edge in edges(wave, ratings) for part in (edge.real, edge.imag)]
    rows += [-stiffness / (damping * wave.omega), wave.omega]
    scales = Scales(
        power=damping / 2,
        loss=system.pto.winding(0.0).real * damping**2 / 2,
        force=damping**2 / (2 * (terms.LARGEST_DEVIATION * ratings.max_force) ** 2),
        damping_ratio=damping_ratio,
        stiffness_limit=ratings.limits.stiffness_limit / stiffness,
        clipping_stroke=statistics.clipping_stroke,
    )
    # A Rayleigh amplitude passes sqrt(-2 ln p) standard deviations with probability p.
    limits = np.array(LIMIT_OF_MOTION)
    moving = ~np.isin(limits, (SPAR_TRAVEL, SPAR_SLAMMING) if system.fixed_spar else ())
    motions = moving * -jnp.log(statistics.exceedance) / ratings.limits.motion_limits[limits] ** 2
    return Problem(rows, scales, motions, jnp.stack([damping, stiffness]))


def problem(sea: Sea, ratings: Ratings, statistics: Statistics) -> Problem:
    """Power, force and motions, each over its scale."""
    last, scales, motions, units = problem_scales(sea.system, ratings, statistics)
    r = sea.transfer()
    first = moving_terms(r, sea.system.wave.omega, units[0])
    waves = [part for term in first for part in (term.real, term.imag)] + last
    return once(Problem(waves, per_unit_power(scales, total(ideal_power(r))), motions, units))


def _evaluate(problem: Problem, sums: Array, point: Array) -> Array:
    """The constraints and the objective of `objective.evaluate`, apart from constants."""
    (b, k, t), scale = point, problem.scales
    damping, stiffness = jnp.exp(b), jnp.sinh(k)
    speed, force, stroke, *others = sums
    motions = [stroke * stroke_factor(scale, force, damping, stiffness), *others]
    utilisation = terms.force_utilisation(scale.force * force, scale.damping_ratio * damping)
    stability = -terms.stiffness_share(scale.force * force) - stiffness / scale.stiffness_limit
    moved = jnp.log(problem.motions * jnp.stack(motions) + 1e-100) / 2 - t
    objective = scale.loss * force - scale.power * damping * speed + PENALTY * t
    return jnp.hstack([-t, jnp.log(utilisation) / 6, stability, -b, b, k, moved, objective])


def _differentiable(problem: Problem, found: Array, active: Array, reactive: bool) -> Array:
    """An optimum, with the derivatives that its Karush-Kuhn-Tucker conditions give."""

    def sums(point: Array) -> Array:
        return problem.sums(jnp.exp(point[0]), jnp.sinh(point[1]))

    # The sums over the frequencies are the costly part, so a quadratic stands in for them.
    value, gradient = sums(found[:2]), jax.jacfwd(sums)(found[:2])
    curvature = stop_gradient(jax.jacfwd(jax.jacfwd(sums))(found[:2]))

    def conditions(unknown: Array) -> Array:
        def lagrangian(point: Array, multipliers: Array) -> Array:
            step = point[:2] - found[:2]
            rows = _evaluate(problem, value + (gradient + curvature @ step / 2) @ step, point)
            return rows[OBJECTIVE] + multipliers @ jnp.where(
                active == NONE, multipliers, rows[active]
            )

        flat, limits = jax.grad(lagrangian, (0, 1))(unknown[:3], unknown[3:])
        return jnp.append(flat if reactive else flat.at[1].set(unknown[1]), limits)

    return implicit(conditions, found)


def best_gains(
    sea: Sea,
    ratings: Ratings,
    statistics: Statistics,
    control_type: str,
    found: Array,
    active: Array,
) -> tuple[Gains, MotionScale]:
    """The two optima of `sqp`, for the given limits and the tightest, with derivatives."""
    frozen = problem(sea, ratings, statistics)
    best, tightest = jax.vmap(
        partial(_differentiable, frozen, reactive=control_type == "reactive")
    )(found, active)
    return Gains(*(frozen.units * jnp.stack([jnp.exp(best[0]), jnp.sinh(best[1])]))), MotionScale(
        jnp.exp(tightest[2])
    )


def fixed_gains(
    sea: Sea, ratings: Ratings, statistics: Statistics, fixed_damping: Array, fixed_stiffness: Array
) -> tuple[Gains, MotionScale]:
    """The user's gains, times the equivalent gain of the force's saturation."""
    transfer = sea.transfer()
    asked = Gains(fixed_damping, fixed_stiffness).impedance(sea.system.wave.omega)

    def passed(share: Array) -> Array:
        force = share * asked * transfer.speeds(share * asked)[2]
        return gaussian_gain(share * ratings.max_force / (np.sqrt(2) * standard_deviation(force)))

    share = clipped_gain(passed)
    gains = Gains(share * fixed_damping, share * fixed_stiffness)
    motions = problem(sea, ratings, statistics).utilisations(gains)[2]
    return gains, MotionScale(maximum(largest(motions), MIN_MOTION_SCALE))
