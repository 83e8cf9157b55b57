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


def _stem(s: Structure, loads: Factored) -> Array:
    """Von Mises's stress under the pull. The shear force is the gradient of the moment."""
    shell, hull = s.shell(np.array(CUTS)), s.framing.hull
    axial, bending, _ = column.c202_stresses(shell, loads.force, loads.moments, 0.0)
    hoop = column.c202_stresses(shell, 0.0, 0.0, loads.column_pressures).hoop
    length = hull.spar_draft - hull.float_bottom_draft
    forces = jnp.diff(loads.moments) / (np.diff(CUTS) * length)
    shear = jnp.append(forces, forces[-1]) / (np.pi * shell.radius * shell.thickness)
    along, shear = jnp.stack([axial + bending, axial]), jnp.stack([0 * shear, shear])
    return s.design_strength / jnp.sqrt(along**2 + along * hoop + hoop**2 + 3 * shear**2).ravel()


def _joint(s: Structure, loads: Factored) -> Array:
    """The bulkheads take the pull, and the deck and the bottom take the moment as a couple."""
    hull, panel = s.framing.hull, s.framing.float_panel
    section = panel.thickness * hull.float_height
    stresses = loads.force / BULKHEADS, loads.moments[0] / (np.pi * hull.column_diameter / 2)
    plate = np.pi**2 * s.youngs_modulus / (12 * (1 - s.poisson_ratio**2))
    elastic = _SHEAR_BUCKLING * plate * (panel.thickness / panel.spacing) ** 2 / BUCKLING_FACTOR
    strength = ((SHEAR_SHARE * s.design_strength) ** -2 + elastic**-2) ** -0.5
    return strength * section / jnp.stack(stresses)


def reserves(s: Structure, loads: Factored) -> Reserves:
    """The stem may buckle when the tether is slack, and yield when it pulls."""
    slack = checks.column_reserves(s, loads._replace(force=0 * loads.force))
    return Reserves(
        *checks.float_reserves(s, loads.float_pressure), *slack, _stem(s, loads), _joint(s, loads)
    )


class InStorm(NamedTuple):
    """One storm's margins."""

    storm_stem_margins: Array


def in_storm(structure: Structure, loads: Loads, combination_factor: Array) -> InStorm:
    """The logarithm of each reserve factor."""
    found = reserves(structure, checks.factored(structure, loads))._asdict()
    found |= {name: found[name] / combination_factor for name in found.keys() & COMBINED}
    return InStorm(jnp.log(jnp.hstack(list(found.values()))))


class Damage(NamedTuple):
    """One sea state's damage per second."""

    hull_damage: Array


def damage(bending: Bending, tension: Tension) -> Damage:
    """The stem carries the tension, and the float that or the water's force, if it is more."""
    water, found = largest(tension.cycles.amplitude(SIZES[:, None]), 1), []
    for share, pull, rate in tension.modes():
        amplitudes = jnp.column_stack([*[pull] * len(CUTS), (pull**8 + water**8) ** (1 / 8)])
        found.append(share * bending.damage(amplitudes, rate, hull_stresses))
    return Damage(jnp.stack(found).sum(axis=0))


class Lives(NamedTuple):
    """Years until the damage sums to one, with no design factor, and the margins with it."""

    float_life: Array
    spar_life: Array
    hull_fatigue_margins: Array


def lives(
    hull_damage: Array, probability: Array, required_life: Array, fatigue_design_factor: Array
) -> Lives:
    """Each part's life."""
    found = years(hull_damage, probability)
    return Lives(
        found[-1], -largest(-found[:-1]), jnp.log(found / (fatigue_design_factor * required_life))
    )


class Holding(NamedTuple):
    """The least of each margin."""

    float_skin_margin: Array
    float_stiffener_margin: Array
    wall_margin: Array
    ring_margin: Array
    stem_margin: Array
    joint_margin: Array
    spar_fatigue_margin: Array
    float_fatigue_margin: Array
    float_thickness_margin: Array


def holding(s: Structure, storm_stem_margins: Array, hull_fatigue_margins: Array) -> Holding:
    """Every storm pulls with the PTO's whole force, so operation needs no check of its own."""
    thinnest = panels.c101_minimum_thickness(s.design_strength)
    return Holding(
        **column_minima("storm_stem_margins", storm_stem_margins),
        **column_minima("hull_fatigue_margins", hull_fatigue_margins),
        float_thickness_margin=log_margin(s.framing.float_plate_thickness / thinnest),
    )
