"""One irregular sea, by stochastic linearisation. SI units.

The sea is a sum of regular waves, so the plant, the drag strips and the limits are those of the
regular model, summed over frequency. Drag and clipping become the gains that fit Gaussian motion
best, and the controller is a damping and a stiffness.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ...core.implicit import implicit
from ...hydrodynamics.meem import Water
from .. import details
from ..drag import Faces, slip_speeds, strips
from ..limits import (
    LEAST_NEED,
    LIMIT_OF_MOTION,
    MOTIONS,
    Circle,
    Ratings,
    lost_power,
    motions,
    product,
)
from ..plant import FORCE, Drag, Plant, System, body_loads, plant, reciprocal
from ..saturation import clipped_gain, gaussian_gain
from ..totals import Output, Performance
from . import tuning
from .distortion import distortion

# The largest deviation of the linear force, over the rating; the command's is then twice it.
LARGEST_DEVIATION = 0.766
_PHASES = np.cos((np.arange(32) + 0.5) * np.pi / 32)


class SeaDrag(NamedTuple):
    """Drag's gain on each body."""

    sea_drag_damping: Array


class Sea(NamedTuple):
    """The linear problem of one sea state."""

    system: System
    faces: Faces
    sea_drag_damping: Array

    def drag(self) -> Drag:
        """The gain acts on the body's speed through the mean flow over its face."""
        bodies = strips(self.system.wave, self.faces)
        flow = [body.water * (body.cos @ body.area) / body.area.sum() for body in bodies]
        return Drag(self.sea_drag_damping, self.sea_drag_damping * jnp.stack(flow, axis=-1))

    def plant(self) -> Plant:
        """The response at each frequency to the generator's force."""
        return plant(self.system, self.drag())


class Gains(NamedTuple):
    """The controller as it acts after clipping."""

    control_damping: Array
    control_stiffness: Array

    def force(self, sea: Sea, response: Plant, share: Array | float = 1.0) -> Array:
        """The generator's force at each frequency, with the gains times `share`."""
        impedance = self.control_damping - 1j * self.control_stiffness / sea.system.wave.omega
        return response.force_of(share * impedance)


class Need(NamedTuple):
    """The least factor on the motion limits that can be kept."""

    sea_motion_need: Array


class Slip(NamedTuple):
    """The flow past each body."""

    slip_speed: Array


def _deviation(amplitudes: Array) -> Array:
    return jnp.sqrt(jnp.sum(amplitudes.real**2 + amplitudes.imag**2, axis=-1) / 2 + 1e-100)


def sea_drag(faces: Faces, slip_speed: Array) -> SeaDrag:
    """For Gaussian v, |v| v is fitted best by sqrt(8 / pi) times its deviation times v."""
    squares = jnp.stack(
        [faces.float_diameter**2 - faces.float_inner_diameter**2, faces.plate_diameter**2]
    )
    return SeaDrag(
        np.sqrt(8 / np.pi) * faces.coefficients * np.pi / 4 * squares * jnp.abs(slip_speed)
    )


def slip(sea: Sea, gains: Gains) -> Slip:
    """The deviation of each body's speed through the water, averaged over its face."""
    response = sea.plant()
    force, found = gains.force(sea, response), []
    for body, velocity in zip(strips(sea.system.wave, sea.faces), response[:2], strict=True):
        found.append(
            sum(slip_speeds(body, velocity(force))) @ body.area / (np.sqrt(8) * body.area.sum())
        )
    return Slip(jnp.stack(found))


class Sums(NamedTuple):
    """What `tuning` works on: see there."""

    circles: Array
    source: Array
    impedance: Array
    reactance: Array
    stiffness_limit: Array
    units: Array  # of damping and stiffness


def _gain_units(system: System) -> Gains:
    bodies = system.bodies
    return Gains(
        jnp.sqrt(bodies.float_stiffness * bodies.float_displacement), bodies.float_stiffness
    )


def sums(sea: Sea, ratings: Ratings, exceedance: Array) -> Sums:
    """Power, force and motions, each over its scale and as a circle at each frequency."""
    wave, response, units = sea.system.wave, sea.plant(), _gain_units(sea.system)
    source, impedance = response.blocking_force, -reciprocal(response.relative_velocity.gain)
    scale = jnp.sum((source.real**2 + source.imag**2) / jnp.abs(impedance)) / 8
    circles = [lost_power(response), product(FORCE, FORCE)]
    circles += [product(heave, heave) for heave in motions(wave, response, ratings)]
    # A Rayleigh amplitude passes sqrt(-2 ln p) deviations with probability p.
    allowed = ratings.limits.motion_limits[np.array(LIMIT_OF_MOTION)] ** 2 / -jnp.log(exceedance)
    scales = jnp.append(
        jnp.stack([scale, 2 * (LARGEST_DEVIATION * ratings.max_force) ** 2]), allowed
    )
    table = jnp.array(
        [[jnp.broadcast_to(part, source.shape) for part in circle] for circle in circles]
    )
    return Sums(
        table / scales[:, None, None],
        source,
        impedance / units.control_damping,
        -units.control_stiffness / (units.control_damping * wave.omega),
        ratings.limits.stiffness_limit / units.control_stiffness,
        jnp.stack(units),
    )


def _totals(problem: Sums, point: Array) -> Array:
    load = jnp.exp(point[0]) + 1j * problem.reactance * jnp.sinh(point[1])
    force = problem.source * load * reciprocal(load + problem.impedance)
    return Circle(*problem.circles.swapaxes(0, 1)).at(force).sum(axis=-1)


def _optimality(problem: Sums, unknown: Array, active: Array, reactive: bool) -> Array:
    """The Karush-Kuhn-Tucker conditions on (b, k, t) and the multipliers of the active limits."""

    def lagrangian(point: Array, multipliers: Array) -> Array:
        (b, k, t), totals = point, _totals(problem, point)
        stability = -1 / (1 + tuning.DRIFT * totals[1] ** 3) - jnp.sinh(k) / problem.stiffness_limit
        force = jnp.log(totals[1]) / 2 + jnp.log1p(tuning.STICKING * jnp.exp(b)) / 6
        hard = jnp.stack([-t, force, stability, -b, b, k])
        limits = jnp.append(hard, jnp.log(totals[2:] + 1e-100) / 2 - t)[active]
        terms = jnp.where(active == tuning.NONE, multipliers, limits)
        return totals[0] + tuning.PENALTY * t + multipliers @ terms

    slope, limits = jax.grad(lagrangian, (0, 1))(unknown[:3], unknown[3:])
    return jnp.append(slope if reactive else slope.at[1].set(unknown[1]), limits)


def best_gains(
    sea: Sea, ratings: Ratings, exceedance: Array, control_type: str, found: Array, active: Array
) -> tuple[Gains, Need]:
    """Both answers of `tuning`, for the limits as they are and at their tightest, as functions."""
    problem, units = sums(sea, ratings, exceedance), _gain_units(sea.system)

    def follow(which: int) -> Array:
        reactive = control_type == "reactive"
        return implicit(lambda x: _optimality(problem, x, active[which], reactive), found[which])

    b, k = follow(0)[:2]
    gains = Gains(units.control_damping * jnp.exp(b), units.control_stiffness * jnp.sinh(k))
    return gains, Need(jnp.exp(follow(1)[2]))


def _motion_usage(
    sea: Sea, response: Plant, ratings: Ratings, force: Array, exceedance: Array
) -> Array:
    sizes = _deviation(
        jnp.stack([heave(force) for heave in motions(sea.system.wave, response, ratings)])
    )
    sizes = jnp.append(sizes[:3], sizes[3:].reshape(2, 2).max(axis=1))
    moving = np.array([1, 1, not sea.system.fixed_spar, 1, not sea.system.fixed_spar])
    return moving * sizes * jnp.sqrt(-2 * jnp.log(exceedance)) / ratings.limits.motion_limits


def fixed_gains(
    sea: Sea, ratings: Ratings, exceedance: Array, fixed_damping: Array, fixed_stiffness: Array
) -> tuple[Gains, Need]:
    """The user's gains, weakened by the clipping of the force."""
    response, asked = sea.plant(), Gains(fixed_damping, fixed_stiffness)
    share = clipped_gain(
        lambda n: gaussian_gain(
            n * ratings.max_force / (np.sqrt(2) * _deviation(asked.force(sea, response, n)))
        )
    )
    usage = _motion_usage(sea, response, ratings, asked.force(sea, response, share), exceedance)
    return Gains(share * fixed_damping, share * fixed_stiffness), Need(
        jnp.maximum(usage.max(), LEAST_NEED)
    )


def _unclipped_share(force: Array, max_force: Array) -> Array:
    ratio = max_force / (np.sqrt(2) * _deviation(force))
    return clipped_gain(lambda n: gaussian_gain(n * ratio))


class Cycles(NamedTuple):
    """The cycles of the loads on the PTO, the float and the spar.

    A cycle's amplitude is Rayleigh-distributed with `load_deviation`, but past `load_ceiling` the
    generator clips, and only the share `load_slope` of the excess arrives.
    """

    load_deviation: Array
    load_rate: Array
    load_ceiling: Array
    load_slope: Array

    def amplitude(self, deviations: Array | np.ndarray) -> Array:
        """The loads in a wave of so many deviations."""
        linear = deviations * self.load_deviation
        return linear - (1 - self.load_slope) * jnp.maximum(linear - self.load_ceiling, 0)


def _capped_power(power: Array, output: Output) -> Array:
    """Mean delivered power. In a narrow band, a wave's power is exponentially distributed."""
    power *= output.pto_efficiency * output.power_calibration
    if output.power_limit == "average":
        return jnp.minimum(power.real, output.max_power)
    level = jnp.maximum(power.real + jnp.abs(power) * _PHASES, 1e-3 * output.max_power)
    return power.real - jnp.mean(level * jnp.exp(-output.max_power / level))


def sea_performance(
    sea: Sea,
    gains: Gains,
    output: Output,
    sea_motion_need: Array,
    max_force: Array,
    exceedance: Array,
) -> tuple[Performance, Cycles]:
    """Delivered power, and the loads."""
    system, response = sea.system, sea.plant()
    force = gains.force(sea, response)
    command = gains.force(sea, response, 1 / _unclipped_share(force, max_force))

    def loads(force: Array) -> Array:
        return jnp.stack([response.pto_force(force), *body_loads(system, response, force)])

    small, acting = _deviation(loads(command)), loads(force)
    cycles = Cycles(
        small,
        _deviation(system.wave.omega * acting) / (2 * np.pi * _deviation(acting)),
        small * max_force / _deviation(command),
        _deviation(loads(0 * force)) / small,
    )
    load = cycles.amplitude(jnp.sqrt(-2 * jnp.log(exceedance))).max()
    power = _capped_power(response.electrical_power(force).sum(), output)
    return Performance(power, load, sea_motion_need), cycles


def sea_details(
    sea: Sea, gains: Gains, water: Water, ratings: Ratings, exceedance: Array, state_power: Array
) -> dict[str, Array]:
    """The counterpart of `details.wave_details`, with standard deviations for amplitudes."""
    system, response = sea.system, sea.plant()
    force, limit = gains.force(sea, response), ratings.limits.stiffness_limit
    usage = _motion_usage(sea, response, ratings, force, exceedance)
    force_usage = _deviation(force) / (LARGEST_DEVIATION * ratings.max_force)
    share = _unclipped_share(force, ratings.max_force)
    linear = details.ports(system, response, force)
    extra = details.ports(
        *distortion(system, sea.sea_drag_damping, *gains, force / share, ratings.max_force)
    )
    damping = gains.control_damping / _gain_units(system).control_damping
    return {
        **{name: _deviation(jnp.append(linear[name], extra[name])) for name in linear},
        **details.power_flow(system, sea.drag(), water, force, limit, state_power),
        **details.drive_gains(system.pto, *gains, share),
        **{f"{name}_usage": value for name, value in zip(MOTIONS, usage, strict=True)},
        "force_usage": force_usage * (1 + tuning.STICKING * damping) ** (1 / 6),
        "stability_usage": -gains.control_stiffness / limit * (1 + tuning.DRIFT * force_usage**6),
    }


def sea_prices(
    sea: Sea, ratings: Ratings, exceedance: Array, control_type: str, found: Array, active: Array
) -> dict[str, Array]:
    """The counterpart of `details.prices`."""

    def power(ratings: Ratings) -> Array:
        gains, response = (
            best_gains(sea, ratings, exceedance, control_type, found, active)[0],
            sea.plant(),
        )
        return response.electrical_power(gains.force(sea, response)).real.sum()

    return details.named_prices(jax.grad(power)(ratings))
