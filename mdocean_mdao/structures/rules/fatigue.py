"""Fatigue of the framed device in ordinary seas, under the heave load and the bending moment."""

from collections.abc import Callable
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from ...case.dimensions import CUTS
from ...core.compilation import once
from ...core.extremes import largest
from ...core.margins import column_minima
from ...dynamics.parking import CutOut
from ...dynamics.spectral.performance import Cycles
from ...geometry.framing import FLANGE, GIRDER_FLANGE, TUBE_WALL
from ...geometry.hydrostatics import float_plan_area
from ..fatigue import Curve, rayleigh, years
from . import column, panels, plate
from .checks import Structure

SIZES, SHARES = rayleigh(24)
_REFERENCE_THICKNESS, _THICKNESS_POWER = 0.025, 0.2  # of DNV-RP-C203's curve D


def c203_thickness_factor(thickness: Array) -> Array:
    """Thickness correction, (t / 25 mm)^0.2 (DNV-RP-C203). The corner is rounded over 2%."""
    return jnp.exp(
        _THICKNESS_POWER / 50 * jnp.logaddexp(0, 50 * jnp.log(thickness / _REFERENCE_THICKNESS))
    )


def hull_stresses(s: Structure) -> tuple[Array, Array]:
    """Each cut's and the float's, for a unit heave load and for a unit moment."""
    shell, panel = s.shell(np.array(CUTS)), s.framing.float_panel
    wall = column.c202_stresses(shell, 1.0, 1.0, 0.0)
    afloat = panels.stiffener_stress(panel, panel.rim_span, 1 / float_plan_area(s.framing.hull))
    factor = c203_thickness_factor(jnp.append(shell.thickness, FLANGE * panel.height))
    return factor * jnp.append(wall.axial, afloat), factor * jnp.append(wall.bending, 0)


def _unit_stresses(s: Structure) -> tuple[Array, Array]:
    """The same for the cuts, the girders, the tubes and the float."""
    f, (heave, bending) = s.framing, hull_stresses(s)
    girder = [plate.girder_bending_stress(s.loading(*pair), f.girder_height) for pair in np.eye(2)]
    thickness = jnp.stack([GIRDER_FLANGE * f.girder_height, TUBE_WALL * f.pto_tube_diameter])
    others = c203_thickness_factor(thickness) * jnp.array(
        [[girder[0], s.tube_stress(1.0)], [girder[1], 0]]
    )
    return jnp.insert(heave, len(CUTS), others[0]), jnp.insert(bending, len(CUTS), others[1])


class Damage(NamedTuple):
    """One sea state's damage per second."""

    part_damage: Array


class Bending(NamedTuple):
    """The structure, its S-N curve, and the moments in one sea state."""

    structure: Structure
    curve: Curve
    moment_deviation: Array
    moment_rate: Array

    def damage(
        self, amplitudes: Array, frequency: Array, stresses: Callable = _unit_stresses
    ) -> Array:
        """With a heave load of these amplitudes in each size of wave. The two add in quadrature."""
        by_force, by_moment = once(stresses(self.structure))
        cut = np.minimum(np.arange(by_force.size), len(CUTS) - 1)
        heave = by_force * amplitudes.reshape(SIZES.size, -1)
        bending = by_moment * self.moment_deviation[cut] * SIZES[:, None]
        squares = heave**2 + bending**2
        rates = jnp.sqrt(
            ((heave * frequency) ** 2 + (bending * self.moment_rate[cut]) ** 2) / squares
        )
        return SHARES @ (rates * self.curve.damage(2 * jnp.sqrt(squares)))


def damage(bending: Bending, cycles: Cycles) -> Damage:
    """While the device runs. The heave load is the largest of the three, in each wave."""
    amplitudes = largest(cycles.amplitude(SIZES[:, None]), 1)
    return Damage(bending.damage(amplitudes, cycles.load_rate.max()))


def damage_with_parking(
    bending: Bending, cycles: Cycles, cut_out: CutOut, brake_deviation: Array, brake_rate: Array
) -> Damage:
    """Above the cut-out, the heave load is the locked device's."""
    (running,), parked = (
        damage(bending, cycles),
        bending.damage(brake_deviation * SIZES, brake_rate),
    )
    return Damage(cut_out.running * running + (1 - cut_out.running) * parked)


class Lives(NamedTuple):
    """Years until the damage sums to one, with no design factor, and the margins with it."""

    float_life: Array
    spar_life: Array
    plate_life: Array
    tube_life: Array
    fatigue_margins: Array


def lives(
    part_damage: Array, probability: Array, required_life: Array, fatigue_design_factor: Array
) -> Lives:
    """Each part's life."""
    *cuts, girder, tube, afloat = found = years(part_damage, probability)
    margins = jnp.log(found / (fatigue_design_factor * required_life))
    return Lives(afloat, -largest(-jnp.stack(cuts)), girder, tube, margins)


class Lasting(NamedTuple):
    """The least margin of each part."""

    spar_fatigue_margin: Array
    plate_fatigue_margin: Array
    tube_fatigue_margin: Array
    float_fatigue_margin: Array


def lasting(fatigue_margins: Array) -> Lasting:
    """Each part lasts as long as it must."""
    return Lasting(**column_minima("fatigue_margins", fatigue_margins))
