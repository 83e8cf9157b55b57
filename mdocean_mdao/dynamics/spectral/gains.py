"""An irregular sea's controller in JAX: the problem that `sqp` solves, and its derivatives."""

from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.lax import stop_gradient

from ...core.compilation import helper, once
from ...core.extremes import largest, maximum, minimum
from ...core.implicit import implicit
from ..algebra import Vector, combination, square, total
from ..controllers import FixedGains
from ..equations import LinearSystem, Response
from ..limits import MIN_MOTION_SCALE, Ratings, surface_at
from ..mechanism import Mechanism
from ..saturation import clipped_gain, gaussian_gain
from . import terms
from .objective import (
    NONE,
    OBJECTIVE,
    PENALTY,
    Scales,
    per_unit_power,
    saturation_rows,
    stroke_factor,
)
from .sea import Gains, Sea, standard_deviation

_WEAKEST = 0.03  # m/s at which a unit of damping may reach the force rating


class MotionScale(NamedTuple):
    """The least factor on the motion limits that can be kept."""

    sea_motion_need: Array


class Statistics(NamedTuple):
    """How a random motion is held to a limit."""

    exceedance: Array
    clipping_stroke: Array


class Measures(NamedTuple):
    """The part of the controller's problem that does not depend on the drag."""

    scales: Scales
    units: Array  # of damping and stiffness: the working body's, or less for a very small generator
    kinematics: Array  # of each of the mechanism's `checked_motions`
    surfaces: Vector  # the water's height, from which each of those is measured
    weights: Array  # see `objective.ControlProblem`


def measures(system: LinearSystem, ratings: Ratings, statistics: Statistics) -> Measures:
    """The scales of the gains, the power, the force and the motions."""
    device, wave = system.device, system.wave
    working = device.mechanism.dofs.index(device.mechanism.working_dof)
    levers = device.pto_kinematics**2
    lever_squared = jnp.where(levers[:, working].any(), levers[:, working].sum(), largest(levers))
    own_stiffness = device.stiffness_matrix[working, working] / lever_squared
    own_damping = jnp.sqrt(own_stiffness * device.mass_matrix[working, working] / lever_squared)
    share = minimum(ratings.max_force / (_WEAKEST * own_damping), 1)
    damping_ratio = stop_gradient(2 ** jnp.floor(jnp.log2(share)))
    damping, stiffness = damping_ratio * own_damping, damping_ratio * own_stiffness
    scales = Scales(
        power=damping / 2,
        loss=system.pto.winding(0.0).real * damping**2 / 2,
        force=damping**2 / (2 * (terms.LARGEST_DEVIATION * ratings.max_force) ** 2),
        damping_ratio=damping_ratio,
        stiffness_limit=ratings.stiffness_limit / stiffness,
        clipping_stroke=statistics.clipping_stroke,
    )
    motions = device.mechanism.checked_motions
    limits = np.array([limit for limit, _ in motions])
    return Measures(
        scales=scales,
        units=jnp.stack([damping, stiffness]),
        kinematics=device.free(ratings.limit_kinematics[limits]),
        surfaces=[
            surface_at(wave, ratings, limit, side) if side else 0j for limit, side in motions
        ],
        # A Rayleigh amplitude passes sqrt(-2 ln p) standard deviations with probability p.
        weights=-jnp.log(statistics.exceedance) / ratings.limit_bounds[limits] ** 2,
    )


@helper
def ideal_power(speed: Any, admittance: Any) -> Any:
    """A scale of a PTO's power in one wave: the most there would be, were its impedance real."""
    return square(speed) / (8 * square(admittance) ** 0.5)


class Problem(NamedTuple):
    """The controller's optimisation problem in one sea, scaled; see `objective`."""

    mechanism: Mechanism
    omega: Array
    response: Response
    measures: Measures

    def sums(self, damping: Array, stiffness: Array) -> Array:
        """Sums over the frequencies of squared amplitudes, for scaled gains.

        The first is of all the PTOs' speeds. Each PTO's force follows, over the unit of damping,
        and then each of the mechanism's `checked_motions`.
        """
        units, kinematics = self.measures.units, self.measures.kinematics
        gains = Gains(damping * units[0], stiffness * units[1])
        motion = self.response.under(gains.impedance(self.omega))
        speeds = [square(speed) for speed in motion.speeds]
        force_per_speed = damping**2 + (stiffness * units[1] / (units[0] * self.omega)) ** 2
        squares = [sum(speeds), *(force_per_speed * speed for speed in speeds)]
        velocities: dict[int, Array] = {}
        for index, (limit, _) in enumerate(self.mechanism.checked_motions):
            if limit not in velocities:
                velocities[limit] = combination(kinematics[index], motion.velocities)
            velocity, surface = velocities[limit], self.measures.surfaces[index]
            # A displacement is its velocity over i omega.
            re = velocity.imag * (1 / self.omega) - surface.real
            im = velocity.real * (1 / self.omega) + surface.imag
            squares.append(re * re + im * im)
        return jnp.stack([total(values) for values in squares])

    def parts(self, sums: Array, damping: Array, stiffness: Array) -> tuple[Array, Array, Array]:
        """From the `sums`: that of the speeds, each force's, and each utilisation squared."""
        ptos = self.mechanism.ptos
        speeds, forces, strokes, others = jnp.split(sums, [1, 1 + ptos, 1 + 2 * ptos])
        strokes *= stroke_factor(self.measures.scales, forces, damping, stiffness)
        return speeds[0], forces, self.measures.weights * jnp.append(strokes, others) + 1e-100

    def utilisations(self, gains: Gains) -> tuple[Array, Array, Array]:
        """The largest force, the negative stiffness and each checked motion, over its limit."""
        damping, stiffness = jnp.stack(gains) / self.measures.units
        scales = self.measures.scales
        _, forces, motions = self.parts(self.sums(damping, stiffness), damping, stiffness)
        force = scales.force * largest(forces)
        stability = -stiffness / (scales.stiffness_limit * terms.stiffness_share(force))
        saturation = terms.force_utilisation(force, scales.damping_ratio * damping) ** (1 / 6)
        return saturation, stability, jnp.sqrt(motions)


def problem(sea: Sea, ratings: Ratings, statistics: Statistics) -> Problem:
    """Power, force and motions, each over its scale."""
    scaling = measures(sea.system, ratings, statistics)
    response = sea.response()
    power = sum(
        total(ideal_power(speed, response.admittances[pto][pto]))
        for pto, speed in enumerate(response.speeds)
    )
    scaling = scaling._replace(scales=per_unit_power(scaling.scales, power))
    return Problem(sea.system.device.mechanism, sea.system.wave.omega, response, once(scaling))


def _evaluate(problem: Problem, sums: Array, point: Array) -> Array:
    """The constraints and the objective of `objective.evaluate`, apart from constants."""
    (b, k, t), scales = point, problem.measures.scales
    damping, stiffness = jnp.exp(b), jnp.sinh(k)
    speeds, forces, motions = problem.parts(sums, damping, stiffness)
    utilisations, stabilities = saturation_rows(scales, forces, damping, stiffness)
    saturation = jnp.column_stack([jnp.log(utilisations) / 6, stabilities]).ravel()
    objective = scales.loss * forces.sum() - scales.power * damping * speeds + PENALTY * t
    return jnp.hstack([-t, -b, b, k, saturation, jnp.log(motions) / 2 - t, objective])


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
    optimum = partial(_differentiable, frozen, reactive=control_type == "reactive")
    best, tightest = jax.vmap(optimum)(found, active)
    damping, stiffness = frozen.measures.units
    gains = Gains(damping * jnp.exp(best[0]), stiffness * jnp.sinh(best[1]))
    return gains, MotionScale(jnp.exp(tightest[2]))


def fixed_gains(
    sea: Sea, ratings: Ratings, statistics: Statistics, command: FixedGains
) -> tuple[Gains, MotionScale]:
    """The user's gains, times the equivalent gain of the force's saturation.

    Assumption: several PTOs all have the equivalent gain of the one that saturates most.
    """
    frozen = problem(sea, ratings, statistics)
    damping, stiffness = command
    asked = Gains(damping, stiffness).impedance(frozen.omega)

    def passed(share: Array) -> Array:
        forces = frozen.response.under(share * asked).forces
        deviation = largest(standard_deviation(forces))
        return gaussian_gain(share * ratings.max_force / (np.sqrt(2) * deviation))

    share = clipped_gain(passed)
    gains = Gains(share * damping, share * stiffness)
    motions = frozen.utilisations(gains)[2]
    return gains, MotionScale(maximum(largest(motions), MIN_MOTION_SCALE))
