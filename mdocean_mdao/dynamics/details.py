"""Results of a sea state that the optimiser does not need: ports, gains, multipliers and losses."""

from typing import Any

import jax.numpy as jnp
import numpy as np
from jax import Array

from ..core.extremes import hypot, maximum, minimum
from ..hydrodynamics.meem import Water
from ..hydrodynamics.waves import group_velocity
from .equations import (
    Drag,
    LinearSystem,
    Motion,
    Pto,
    Response,
    all_velocities,
    electrical_power,
    no_drag,
    pto_forces,
    respond,
)
from .limits import Ratings
from .mechanism import Mechanism

IDEAL_PTO = Pto._make(np.array([1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0]))


def matched_power(response: Response, omega: Array, stiffness_limit: Array | float) -> Array:
    """The most power of one PTO in a regular wave, in W: |F|^2 / 8R by impedance matching.

    It is less where that would cancel more stiffness than `stiffness_limit`. See the paper's
    "Optimal Control".
    """
    impedance = -1 / response.speed.gain
    unmatched = minimum(impedance.imag + stiffness_limit / omega, 0)
    # Rounding decides the damping of a body that hardly feels the wave; the addition outweighs it.
    resistance = maximum(impedance.real, 0) + 1e-10 * jnp.abs(impedance)
    return jnp.abs(response.blocking_force) ** 2 / (4 * (resistance + hypot(resistance, unmatched)))


def radiation_limit(system: Any, water: Water) -> tuple[Array, Array]:
    """The energy flux J of a system's wave in W/m, and J / k in W, the limit for heave."""
    wave = system.wave
    speed = group_velocity(wave.omega, wave.wavenumber, water.depth)
    flux = water.water_density * water.gravity * wave.amplitude**2 / 2 * speed
    return flux, flux / wave.wavenumber


def _mean_power(effort: Any, flow: Any) -> Array:
    """The mean of the product of two complex amplitudes, summed over all their entries."""
    return jnp.sum(jnp.asarray(effort) * jnp.conj(jnp.asarray(flow))).real / 2


def power_flow(
    system: LinearSystem,
    drag: Drag,
    water: Water,
    motion: Motion,
    stiffness_limit: Array,
    state_power: Array,
) -> dict[str, Array]:
    """The power balance in W, and the factors of the paper's "Power Matrix Decomposition".

    A spectrum's components are summed. The factors that need impedance matching are left out for
    several PTOs.
    """
    mechanism, omega = system.device.mechanism, system.wave.omega
    velocity = jnp.stack(all_velocities(mechanism, motion), axis=-1)
    excitation = system.wave.amplitude[..., None] * system.excitation_vector
    radiation = (system.radiation_damping_matrix * velocity[..., None, :]).sum(axis=-1)
    element_velocity = velocity @ system.device.drag_kinematics.T
    element_force = drag.element_damping * element_velocity - drag.element_excitation
    mechanical = _mean_power(pto_forces(system, motion), motion.speeds)
    flux, limit = (part.sum() for part in radiation_limit(system, water))
    columns = {
        "excitation_power": _mean_power(excitation, velocity),
        "radiated_power": _mean_power(radiation, velocity),
        "drag_power": _mean_power(element_force, element_velocity),
        "mechanical_power": mechanical,
        "shaft_power": _mean_power(motion.forces, motion.speeds),
        "electrical_power": electrical_power(system, motion).real.sum(),
        "wave_power": flux,
        "capture_width_limit": limit / flux,
        "electrical_efficiency": jnp.where(mechanical == 0, 1, state_power / mechanical),
    }
    if mechanism.ptos > 1:
        return columns
    bare = system._replace(pto=IDEAL_PTO)
    inviscid = matched_power(respond(bare, no_drag(mechanism)), omega, stiffness_limit).sum()
    ideal = matched_power(respond(bare, drag), omega, jnp.inf).sum()
    inviscid, ideal = inviscid + 1e-100, ideal + 1e-100
    return columns | {
        "radiation_efficiency": inviscid / limit,
        "drag_efficiency": ideal / inviscid,
        "limit_efficiency": mechanical / ideal,
    }


def ports(system: LinearSystem, motion: Motion) -> dict[str, Array]:
    """The amplitude of each degree of freedom, and effort and flow along the first PTO."""
    mechanism, pto, omega = system.device.mechanism, system.pto, system.wave.omega
    speed, force = motion.speeds[0], motion.forces[0]
    amperes_per_newton = pto.gear_radius / pto.torque_constant
    velocities = zip(mechanism.dofs, all_velocities(mechanism, motion), strict=True)
    return {name: velocity / (1j * omega) for name, velocity in velocities} | {
        "relative_heave": speed / (1j * omega),
        "pto_force": pto_forces(system, motion)[0],
        "pto_velocity": speed,
        "generator_torque": pto.gear_radius * force,
        "shaft_speed": speed / pto.gear_radius,
        "voltage": (speed - pto.winding(omega) * force) / amperes_per_newton,
        "current": amperes_per_newton * force,
    }


def drive_gains(pto: Pto, damping: Array, stiffness: Array, share: Array) -> dict[str, Array]:
    """The gains to command, so that after saturation they act like the given ones."""
    amperes = pto.gear_radius**2 / pto.torque_constant
    return {
        "effective_damping": damping,
        "effective_stiffness": stiffness,
        "unclipped_share": share,
        "drive_damping": damping / share,
        "drive_stiffness": stiffness / share,
        "current_per_speed": amperes * damping / share,
        "current_per_angle": amperes * stiffness / share,
    }


def named_usages(mechanism: Mechanism, utilisations: Array) -> dict[str, Array]:
    """Each motion limit's utilisation under its column name."""
    pairs = zip(mechanism.limits, utilisations, strict=True)
    return {f"{name}_usage": utilisation for name, utilisation in pairs}


def named_multipliers(mechanism: Mechanism, derivatives: Ratings) -> dict[str, Array]:
    """The Lagrange multipliers under their column names, from the power's derivatives."""
    multipliers = dict(zip(mechanism.limits, derivatives.limit_bounds, strict=True)) | {
        "force": derivatives.max_force,
        "stability": derivatives.stiffness_limit,
        "mechanical_power": derivatives.max_mechanical_power,
        "apparent_power": derivatives.max_apparent_power,
    }
    return {f"{name}_price": value for name, value in multipliers.items() if value is not None}
