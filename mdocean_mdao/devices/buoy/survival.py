"""How the buoy is held in a storm. SI units; see docs/buoy.md."""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from ...case.dimensions import HullForm
from ...geometry import hydrostatics
from ...geometry.hydrostatics import Steel
from ...mooring.system import Exposed
from ...storms.body import FLOAT, PITCH
from ...storms.tether import PARAMETERS, TERMS


def buoy_weights(
    hull: HullForm, steel: Steel, water_density: Array, lift: Array
) -> hydrostatics.Weights:
    """Where the buoy's steel and ballast lie. All the ballast is in the float; the stem is dry.

    Args:
        hull: The outside shape.
        steel: The steel in each part, kg.
        water_density: kg/m^3.
        lift: How much less the buoy weighs than it displaces, kg.
    """
    displaced = hydrostatics.bodies(hull, water_density, 0 * water_density)
    displacement = displaced.float_displacement + displaced.spar_displacement
    ballast = hydrostatics.spare(displacement, lift + steel.float_mass + steel.column_mass)
    return hydrostatics.ballasted(hull, steel, water_density, ballast, column_ballast=None)


class Tether(NamedTuple):
    """The restraint of a buoy, with the methods of `body.Slack`."""

    tether_pretension: Array
    max_force: Array
    stroke: Array
    stop_stiffness: Array
    tide: Array
    current_speed: Array
    wind_speed: Array

    @staticmethod
    def sizes() -> tuple[int, int]:
        """The number of terms that the tether adds to the equations, and of their parameters."""
        return TERMS, PARAMETERS

    def weights(self, device: Any) -> hydrostatics.Weights:
        """Where the steel and the ballast lie."""
        _, density, gravity = device.water
        lift = self.tether_pretension / gravity
        return buoy_weights(device.hull, device.steel, density, lift)

    def hole(self, device: Any) -> Array:
        """The diameter of the float's hole, which is zero.

        The deck covers the stem, so the stem adds no lift once the deck is under water.
        """
        return jnp.zeros(())

    def line(self, device: Any) -> Array:
        """The tether's parameters, in the order in which `storms.tether.pull` reads them.

        A storm comes at high tide, and finds the buoy where the current and the wind hold it. That
        offset is a pendulum's: the tether's length times the steady force over the pretension.
        """
        hull = device.hull
        depth, density, gravity = device.water
        exposed = Exposed(
            float_outer_diameter=hull.float_outer_diameter,
            float_bottom_draft=hull.float_bottom_draft,
            float_rim_draft=hull.float_rim_draft,
            float_height=hull.float_height,
            column_diameter=hull.column_diameter,
            spar_draft=hull.spar_draft,
            travel_up=hull.column_above_deck,
            side_drag_coefficient=device.side_drag_coefficient,
            water_density=density,
            gravity=gravity,
        )
        length = depth - hull.spar_draft
        steady_force = exposed.drag(self.current_speed, self.wind_speed)
        offset = length * steady_force / self.tether_pretension
        keel = -hull.spar_draft
        high_tide = self.tide / 2
        return jnp.stack(
            [
                self.tether_pretension,
                self.max_force,
                self.stroke,
                self.stop_stiffness,
                length,
                keel,
                offset,
                high_tide,
            ]
        )

    def forces(self, device: Any, heights: Array) -> Array:
        """The matrix that turns the terms of `storms.tether.pull` into forces on the buoy.

        The first two terms are the forces in surge and heave. The third acts across the stem at the
        keel, and gives the moments. The fourth is the tension, which is the heave load because all
        of the tension passes to the float.

        Args:
            device: The buoy and its water.
            heights: The height of each cut over still water, m.

        Returns:
            The matrix, as [force, term].
        """
        levers = -device.hull.spar_draft - jnp.append(0, heights)
        matrix = jnp.eye(FLOAT + 1 + heights.size, TERMS)
        moment_rows = np.array([PITCH, *range(FLOAT + 1, len(matrix))])
        return matrix.at[moment_rows, 2].set(levers)

    def stiffness(self, device: Any, heights: Array) -> Array:
        """The tether's stiffness in small motions, as [force, motion], for cuts at `heights` in m.

        The tether acts as a pendulum: it resists the keel's sideways travel with a stiffness of its
        pretension over its length.
        """
        keel = -device.hull.spar_draft
        pretension = self.tether_pretension
        length = device.water.depth + keel
        horizontal = pretension / length * jnp.stack([1, 0, keel])
        # Pitch also turns a part of the pretension across the stem.
        across_stem = horizontal.at[2].add(-pretension)
        forces = self.forces(device, heights)
        return jnp.outer(forces[:, 0], horizontal) + jnp.outer(forces[:, 2], across_stem)
