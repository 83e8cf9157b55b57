"""Names that users' programs and saved results have for the buoy, though its model reads none.

They describe the buoy in the two-body device's terms, so that one program can read the results of
both.
"""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from ...dynamics.views import MotionLimits

ZERO_COLUMNS = (
    "spar_heave",
    "spar_travel_usage",
    "spar_slamming_usage",
    "spar_travel_price",
    "spar_slamming_price",
)


class AsTwoBodies(NamedTuple):
    """The stem as a spar that has no plate, and no mass or buoyancy of its own."""

    spar_draft_ratio: Array
    spar_height: Array
    plate_diameter: Array
    plate_height: Array
    travel_up: Array
    travel_down: Array
    spar_displacement: Array
    spar_stiffness: Array
    plate_mass: Array


def as_two_bodies(
    column_diameter: Array, column_height: Array, spar_draft: Array, float_bottom_draft: Array
) -> AsTwoBodies:
    """The geometry's outputs that only the two-body device needs."""
    zero = jnp.zeros(())
    return AsTwoBodies(
        spar_draft_ratio=spar_draft / column_diameter,
        spar_height=column_height,
        plate_diameter=column_diameter,
        plate_height=zero,
        travel_up=zero,
        travel_down=spar_draft - float_bottom_draft,
        spar_displacement=zero,
        spar_stiffness=zero,
        plate_mass=zero,
    )


def motion_limits(limit_bounds: Any, spar_draft: Any) -> MotionLimits:
    """The buoy's three limits, with the stem's travel and draft in the places of a spar's."""
    stroke, travel, immersion = limit_bounds
    return MotionLimits(np.array([stroke, travel, travel, immersion, spar_draft]))
