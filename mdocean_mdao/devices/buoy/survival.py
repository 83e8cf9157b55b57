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
    """The buoy weighs less than it displaces by `lift`, in kg. Its stem is dry."""
    afloat, stem, *_ = hydrostatics.bodies(hull, water_density, 0 * water_density)
    water = hydrostatics.spare(afloat + stem, lift + steel.float_mass + steel.column_mass)
    return hydrostatics.ballasted(hull, steel, water_density, water, column_ballast=None)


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
        """How many terms it adds to the equations, and how many parameters those have."""
        return TERMS, PARAMETERS

    def weights(self, device: Any) -> hydrostatics.Weights:
        """Where the steel and the ballast lie."""
        _, density, gravity = device.water
        return buoy_weights(device.hull, device.steel, density, self.tether_pretension / gravity)

    def hole(self, device: Any) -> Array:
        """The deck covers the stem, which so gives no lift of its own once that is under water."""
        return jnp.zeros(())

    def line(self, device: Any) -> Array:
        """A storm comes at high tide, and finds the buoy where the current and the wind hold it."""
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
        length, steady = depth - hull.spar_draft, exposed.drag(self.current_speed, self.wind_speed)
        offset = length * steady / self.tether_pretension
        return jnp.stack([*self[:4], length, -hull.spar_draft, offset, self.tide / 2])

    def forces(self, device: Any, heights: Array) -> Array:
        """As [force, term]. The tension is the heave load: all of it passes to the float."""
        levers = -device.hull.spar_draft - jnp.append(0, heights)
        rows = jnp.eye(FLOAT + 1 + heights.size, TERMS)
        return rows.at[np.array([PITCH, *range(FLOAT + 1, len(rows))]), 2].set(levers)

    def stiffness(self, device: Any, heights: Array) -> Array:
        """A pendulum's, which acts at the keel; as [force, motion]."""
        keel, pull = -device.hull.spar_draft, self.tether_pretension
        swing = pull / (device.water.depth + keel) * jnp.stack([1, 0, keel])
        forces = self.forces(device, heights)
        return jnp.outer(forces[:, 0], swing) + jnp.outer(forces[:, 2], swing.at[2].add(-pull))
