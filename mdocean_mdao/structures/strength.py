"""Safety factors of the float's bottom, the column and the damping plate under heave loads."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from ..core.extremes import largest
from ..geometry import masses
from ..geometry.masses import Braces, Scantlings
from . import annulus
from .sections import (
    PROPORTIONAL_LIMIT,
    Section,
    Steel,
    critical_stress,
    panel_checks,
    stiffened_section,
)

# Edge moment of a clamped rectangle over q x_min^2, by x_max / x_min (Timoshenko).
_ASPECT = np.linspace(1, 2, 11)
_BETA = np.array([513, 581, 639, 687, 726, 757, 780, 799, 812, 822, 829]) * 1e-4
_BETA_STRIP = 0.0833
_STATIONS = np.linspace(0, 1, 41)


class Frame(NamedTuple):
    """The dimensions that carry load."""

    float_outer_diameter: Array
    float_inner_diameter: Array
    column_diameter: Array
    column_height: Array
    spar_draft: Array
    plate_diameter: Array


class Strength(NamedTuple):
    """Safety factors and slenderness, and each part's largest stress for a unit load."""

    fos_float: Array
    fos_spar: Array
    fos_spar_local: Array
    fos_plate: Array
    fos_float_ultimate: Array
    fos_plate_ultimate: Array
    slenderness_float: Array
    slenderness_plate: Array
    unit_stress: Array


class Endurance(NamedTuple):
    """Safety factors under the fatigue load."""

    fos_float_fatigue: Array
    fos_spar_fatigue: Array
    fos_plate_fatigue: Array


def float_bending(frame: Frame, scantlings: Scantlings) -> tuple[Array, Array, Section]:
    """Moment per unit width for a unit load, section width and section of the float's bottom."""
    outer, inner = frame.float_outer_diameter, frame.float_inner_diameter
    short_base, long_base = (jnp.pi * d / masses.FLOAT_SECTIONS for d in (inner, outer))
    height, slope = (outer - inner) / 2, np.pi / masses.FLOAT_SECTIONS
    slant = np.hypot(1, slope)
    tall = height**2 >= short_base * long_base
    # The trapezoid acts as a rectangle as wide as the circle inscribed at its short base.
    narrow = jnp.where(tall, short_base * (slope + slant), height)
    wide = jnp.where(tall, height, (short_base + long_base) / 2 + height * (1 - slant))
    beta = jnp.where(
        wide <= 2 * narrow,
        jnp.interp(wide / narrow, _ASPECT, _BETA),
        _BETA_STRIP - (_BETA_STRIP - _BETA[-1]) * 2 * narrow / wide,
    )
    rib = scantlings.float_stiffener_height
    bars = [(0.0, rib, rib / masses.FLOAT_STIFFENER_ASPECT)]
    section = stiffened_section(long_base, scantlings.float_plate_thickness, bars)
    return beta * narrow**2 / (masses.disc(outer) - masses.disc(inner)), long_base, section


class PlateBending(NamedTuple):
    """The damping plate along a brace's radius, for a unit load."""

    radius: Array
    pressure_moment: Array
    brace_moment: Array
    section: Section


def plate_bending(
    frame: Frame, scantlings: Scantlings, braces: Braces, steel: Steel
) -> PlateBending:
    """Share the load between plate and braces, so that both deflect alike."""
    rim, root = frame.plate_diameter / 2, frame.column_diameter / frame.plate_diameter
    radii = root + (1 - root) * _STATIONS
    unit, bars = scantlings.plate_stiffener_height, []
    for web, web_width, flange, flange_width in masses.PLATE_STIFFENERS:
        bars += [
            (0.0, web * unit, web_width * unit),
            (web * unit, flange * unit, flange_width * unit),
        ]
    width = 2 * jnp.pi * rim * radii / masses.PLATE_SECTIONS
    section = stiffened_section(width, scantlings.damping_plate_thickness, bars)
    thickness = jnp.trapezoid(section.equivalent_thickness, dx=_STATIONS[1])
    rigidity = steel.youngs_modulus * thickness**3 / (12 * (1 - steel.poisson_ratio**2))

    length = masses.brace_length(braces, frame.plate_diameter, frame.column_diameter)
    tube = braces.brace_diameter, braces.brace_thickness
    axial = masses.tube_area(*tube) * jnp.sin(braces.brace_angle) ** 2 / length
    bending = (
        6
        * masses.tube_inertia(*tube)
        / (length**2 * (frame.plate_diameter - frame.column_diameter))
    )
    give = rigidity / (rim**2 * steel.youngs_modulus * (axial + bending))

    pressure = annulus.under_pressure(root, steel.poisson_ratio, radii)
    forces = annulus.under_rim_forces(root, steel.poisson_ratio, radii)
    brace_force = pressure.deflection / (forces.deflection + give)
    return PlateBending(rim * radii, pressure.moment, -brace_force * forces.moment, section)


def _column_factor(
    frame: Frame, wall: Array, steel: Steel, strength: Array, load: Array, pressure: Array
) -> Array:
    """Yield and overall buckling under axial load and hoop stress (ABS), fixed-free.

    Negative where the hoop stress alone is over twice the strength.
    """
    area = masses.tube_area(frame.column_diameter, wall)
    inertia = masses.tube_inertia(frame.column_diameter, wall)
    euler = jnp.pi**2 * steel.youngs_modulus * inertia / (area * (2 * frame.column_height) ** 2)
    hoop, p = pressure * frame.column_diameter / (2 * wall * strength), PROPORTIONAL_LIMIT
    zeta = 1 - p * (1 - p) * strength / euler - hoop
    inelastic = strength * (zeta + jnp.sqrt(zeta**2 + hoop * (2 - hoop))) / 2
    return jnp.where(euler < p * strength * (1 - hoop), euler, inelastic) / (load / area + pressure)


def _wall_buckling_stress(diameter: Array, wall: Array, steel: Steel) -> Array:
    """Axial buckling of a thin cylinder with the knock-down factor of NASA SP-8007."""
    ratio = diameter / (2 * wall)
    knock_down = 1 + 0.901 * jnp.expm1(-jnp.sqrt(ratio) / 16)
    return critical_stress(0.605 * knock_down * steel.youngs_modulus / ratio, steel.yield_strength)


def structures(
    frame: Frame,
    scantlings: Scantlings,
    braces: Braces,
    steel: Steel,
    water_density: Array,
    gravity: Array,
    peak_force: Array,
    operational_force: Array,
) -> tuple[Strength, Endurance]:
    """Yield and buckling under the peak load, and endurance under the operational load."""
    moment, width, section = float_bending(frame, scantlings)
    float_stress = moment * section.fibre_stress
    float_slenderness, float_ultimate = panel_checks(
        width / 2,
        scantlings.float_plate_thickness,
        peak_force * moment * section.skin_stress,
        steel,
    )
    plate = plate_bending(frame, scantlings, braces, steel)
    moment = plate.pressure_moment + plate.brace_moment
    plate_stress = largest(jnp.abs(moment * plate.section.fibre_stress))
    plate_slenderness, plate_ultimate = panel_checks(
        jnp.pi * plate.radius / masses.PLATE_SECTIONS,
        scantlings.damping_plate_thickness,
        peak_force * moment * plate.section.skin_stress,
        steel,
    )
    wall, pressure = scantlings.spar_wall_thickness, water_density * gravity * frame.spar_draft
    spar_stress = 1 / masses.tube_area(frame.column_diameter, wall)

    def factors(strength: Array, load: Array) -> tuple[Array, Array, Array]:
        column = _column_factor(frame, wall, steel, strength, load, pressure)
        return strength / (load * float_stress), column, strength / (load * plate_stress)

    fos_float, fos_spar, fos_plate = factors(steel.yield_strength, peak_force)
    local = _wall_buckling_stress(frame.column_diameter, wall, steel) / (
        peak_force * spar_stress + pressure
    )
    return Strength(
        fos_float,
        fos_spar,
        local,
        fos_plate,
        float_ultimate,
        plate_ultimate,
        float_slenderness,
        plate_slenderness,
        jnp.stack([float_stress, spar_stress, plate_stress]),
    ), Endurance(*factors(steel.endurance_limit, operational_force))
