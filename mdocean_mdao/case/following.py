"""Defaults that follow other keys, and how to hold them still.

The default of `design.peak_power` is three times `design.max_power`, and the default legs follow
the depth. That is right when a user changes a case. Inside a model, however, each key is an input
of its own, which stays as it was when the model was built. A case that is to repeat what a model
did must therefore state the keys that would otherwise follow.
"""

from collections.abc import Mapping
from typing import Any

from .reading import override
from .schema import KEYS, Case


def held_defaults(case: Case, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The present values of the numeric keys whose defaults would move with some changes.

    Two keys are left to follow, because the model makes them follow too: `economics.life`, and
    the `economics.devices` of several sites.

    Args:
        case: The case before the changes.
        changes: New values, by dotted key.

    Returns:
        The values to state beside the changes, by dotted key.
    """
    shared_keys = [name for name, key in KEYS.items() if key.variable]
    site_keys = [key.name for site in case.sites for key in case.own_keys(site)]
    following_in_the_model = ("economics.life", "economics.devices")
    candidates = [
        name
        for name in (*shared_keys, *site_keys)
        if name not in changes and name not in following_in_the_model
    ]
    held: dict[str, Any] = {}
    while True:  # a shared key that is now stated can move a site's own default in turn
        changed = override(case, {**changes, **held})
        moved = {
            name: case[name]
            for name in candidates
            if name not in held and case[name] is not None and changed[name] != case[name]
        }
        if not moved:
            return held
        held |= moved


def override_alone(case: Case, changes: Mapping[str, Any]) -> Case:
    """A copy of a case in which some dotted keys change, and no other key's default moves."""
    return override(case, {**changes, **held_defaults(case, changes)})
