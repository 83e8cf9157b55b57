"""The rules for the buoy's steel. Its heave load is the tether's tension. SI units."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from ...case.dimensions import CUTS
from ...core.extremes import largest
from ...core.margins import column_minima, log_margin
from ...geometry.framing import BULKHEADS
from ...structures.fatigue import years
from ...structures.rules import checks, column, panels
from ...structures.rules.checks import COMBINED, Factored, Loads, Structure
from ...structures.rules.fatigue import SIZES, Bending, hull_stresses
from ...structures.rules.plate import BUCKLING_FACTOR, SHEAR_SHARE
from .motion import Tension

_SHEAR_BUCKLING = 5.34  # the coefficient of a long, simply supported panel (Timoshenko and Gere)


class Reserves(NamedTuple):
    """Reserve factors, as in `checks.Reserves`."""

    float_skin: Array
    float_stiffener: Array
    wall: Array
    ring: Array
    stem: Array  # at each cut: the extreme fibre, and then the neutral axis
    joint: Array  # the bulkheads, and the deck


def _stem(structure: Structure, loads: Factored) -> Array:
    """The stem's reserve factors against yield while the tether pulls.

    The demand is von Mises's stress, sqrt(a^2 + a h + h^2 + 3 tau^2), for a tension a along the
    stem, a hoop compression h and a shear stress tau.

    Returns:
        The reserve factor at the extreme fibre of each cut, then at the neutral axis of each cut.
    """
    shell = structure.shell(np.array(CUTS))
    hull = structure.framing.hull
    axial, bending, _ = column.c202_stresses(shell, loads.force, loads.moments, 0.0)
    hoop = column.c202_stresses(shell, 0.0, 0.0, loads.column_pressures).hoop

    # The shear force is the gradient of the moment. The last cut repeats the value above it.
    length = hull.spar_draft - hull.float_bottom_draft
    shear_forces = jnp.diff(loads.moments) / (np.diff(CUTS) * length)
    shear_forces = jnp.append(shear_forces, shear_forces[-1])
    peak_shear = shear_forces / (np.pi * shell.radius * shell.thickness)

    along = jnp.stack([axial + bending, axial])
    shear = jnp.stack([0 * peak_shear, peak_shear])
    von_mises = jnp.sqrt(along**2 + along * hoop + hoop**2 + 3 * shear**2)
    return structure.design_strength / von_mises.ravel()


def _joint(structure: Structure, loads: Factored) -> Array:
    """The reserve factors in shear of the bulkheads and of the deck, where they meet the stem.

    The bulkheads take the tether's pull. The deck and the bottom take the moment as a couple. The
    strength tau combines yield and elastic buckling: 1 / tau^2 = 1 / yield^2 + 1 / buckling^2.
    """
    hull = structure.framing.hull
    panel = structure.framing.float_panel
    section = panel.thickness * hull.float_height
    bulkhead_force = loads.force / BULKHEADS
    deck_force = loads.moments[0] / (np.pi * hull.column_diameter / 2)

    plate_modulus = np.pi**2 * structure.youngs_modulus / (12 * (1 - structure.poisson_ratio**2))
    thickness_ratio = panel.thickness / panel.spacing
    buckling_strength = _SHEAR_BUCKLING * plate_modulus * thickness_ratio**2 / BUCKLING_FACTOR
    shear_yield = SHEAR_SHARE * structure.design_strength
    strength = (shear_yield**-2 + buckling_strength**-2) ** -0.5
    return strength * section / jnp.stack((bulkhead_force, deck_force))


def reserves(structure: Structure, loads: Factored) -> Reserves:
    """The reserve factor of each check of the buoy's steel under one set of loads.

    The stem is checked for buckling with a slack tether, and for yield with the tether's pull.
    """
    slack_loads = loads._replace(force=0 * loads.force)
    wall, ring = checks.column_reserves(structure, slack_loads)
    float_skin, float_stiffener = checks.float_reserves(structure, loads.float_pressure)
    return Reserves(
        float_skin=float_skin,
        float_stiffener=float_stiffener,
        wall=wall,
        ring=ring,
        stem=_stem(structure, loads),
        joint=_joint(structure, loads),
    )


class InStorm(NamedTuple):
    """One storm's margins."""

    storm_stem_margins: Array


def in_storm(structure: Structure, loads: Loads, combination_factor: Array) -> InStorm:
    """The margins of the buoy's steel in one storm: the logarithm of each reserve factor.

    The combination factor reduces the reserves of the checks that combine two loads.
    """
    factors = reserves(structure, checks.factored(structure, loads))._asdict()
    for name in factors.keys() & COMBINED:
        factors[name] = factors[name] / combination_factor
    return InStorm(storm_stem_margins=jnp.log(jnp.hstack(list(factors.values()))))


class Damage(NamedTuple):
    """One sea state's damage per second."""

    hull_damage: Array


def damage(bending: Bending, tension: Tension) -> Damage:
    """The rate of fatigue damage at each cut of the stem and in the float, in 1/s.

    The stem carries the tether's tension. The float carries the larger of the tension and the
    water's force, with the corner between the two rounded by a norm of order 8.
    """
    water_force = largest(tension.cycles.amplitude(SIZES[:, None]), 1)
    damage_by_mode = []
    for time_share, pull, rate in tension.modes():
        stem_loads = [pull] * len(CUTS)
        float_load = (pull**8 + water_force**8) ** (1 / 8)
        amplitudes = jnp.column_stack([*stem_loads, float_load])
        damage_by_mode.append(time_share * bending.damage(amplitudes, rate, hull_stresses))
    return Damage(hull_damage=jnp.stack(damage_by_mode).sum(axis=0))


class Lives(NamedTuple):
    """Years until the damage sums to one, with no design factor, and the margins with it."""

    float_life: Array
    spar_life: Array
    hull_fatigue_margins: Array


def lives(
    hull_damage: Array, probability: Array, required_life: Array, fatigue_design_factor: Array
) -> Lives:
    """The fatigue lives of the float and the stem in years, by Miner's rule, and their margins.

    Args:
        hull_damage: Each sea state's damage at each cut of the stem and then in the float, 1/s.
        probability: The probability of each sea state.
        required_life: The service life, years.
        fatigue_design_factor: The multiple of the service life that each part must last.
    """
    part_lives = years(hull_damage, probability)
    design_life = fatigue_design_factor * required_life
    return Lives(
        float_life=part_lives[-1],
        spar_life=-largest(-part_lives[:-1]),  # the shortest life of any cut
        hull_fatigue_margins=jnp.log(part_lives / design_life),
    )


class Holding(NamedTuple):
    """The smallest margin of each check of the buoy's steel."""

    float_skin_margin: Array
    float_stiffener_margin: Array
    wall_margin: Array
    ring_margin: Array
    stem_margin: Array
    joint_margin: Array
    spar_fatigue_margin: Array
    float_fatigue_margin: Array
    float_thickness_margin: Array


def holding(
    structure: Structure, storm_stem_margins: Array, hull_fatigue_margins: Array
) -> Holding:
    """Take each check's smallest margin, and check the least thickness of the float's plating.

    Every storm pulls with the PTO's whole force, so operation needs no check of its own.
    """
    thinnest = panels.c101_minimum_thickness(structure.design_strength)
    return Holding(
        **column_minima("storm_stem_margins", storm_stem_margins),
        **column_minima("hull_fatigue_margins", hull_fatigue_margins),
        float_thickness_margin=log_margin(structure.framing.float_plate_thickness / thinnest),
    )
