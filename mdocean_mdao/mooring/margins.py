"""The constraints on the moorings."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from ..core.extremes import maximum
from ..core.margins import column_minima, log_margin
from .spread import Rest


class Moored(NamedTuple):
    """The least of each over the storms, and those that no storm enters."""

    chain_strength_margin: Array
    rope_strength_margin: Array
    anchor_uplift_margin: Array
    offset_margin: Array
    surge_period_margin: Array
    anchor_radius_margin: Array
    rope_clearance_margin: Array
    rope_slack_margin: Array
    fairlead_margin: Array
    chain_fatigue_margin: Array


def moored(
    rest: Rest,
    storm_mooring_margins: Array,
    chain_life: Array,
    slack_usage: Array,
    float_bottom_draft: Array,
    stroke: Array,
    fairlead_depth: Array,
    depth: Array,
    max_radius: Array | None,
    min_rope_clearance: Array,
    required_life: Array,
    chain_fatigue_factor: Array,
) -> Moored:
    """Without the radius and the fatigue, an optimiser would lay a thread of chain far out."""
    radius = maximum(500, 3.5 * depth) if max_radius is None else max_radius
    return Moored(
        **column_minima("storm_mooring_margins", storm_mooring_margins),
        anchor_radius_margin=log_margin(radius / rest.anchor_radius),
        rope_clearance_margin=log_margin(rest.rope_clearance / min_rope_clearance),
        rope_slack_margin=-jnp.log(slack_usage.max()),
        fairlead_margin=log_margin(fairlead_depth / (float_bottom_draft + stroke)),
        chain_fatigue_margin=jnp.log(chain_life / (chain_fatigue_factor * required_life)),
    )


class BrokenLeg(NamedTuple):
    """The least margin of chain and rope, over the storms."""

    broken_leg_margin: Array


def broken_leg(storm_broken_margins: Array) -> BrokenLeg:
    """The other two legs hold."""
    return BrokenLeg(storm_broken_margins.min())
