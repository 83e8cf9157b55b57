"""A case's device as it is built, and the test of whether such a device can exist."""

from collections.abc import Mapping
from typing import Any

from .dimensions import HullForm
from .schema import Case

# A wall's key, the diameter that it must not fill as a key and as a variable, and their section.
_WALLS = (
    ("spar_wall_thickness", "spar_diameter", "column_diameter", "design"),
    ("spar_keel_thickness", "spar_diameter", "column_diameter", "design"),
    ("ring_height", "spar_diameter", "column_diameter", "design"),
    ("pto_tube_thickness", "pto_tube_diameter", "pto_tube_diameter", "structure"),
    ("brace_thickness", "brace_diameter", "brace_diameter", "structure"),
)


def built_values(
    case: Case,
    results: Mapping[str, Any] | None = None,
    changes: Mapping[str, float] | None = None,
) -> dict[str, Any]:
    """The inputs of a case and the dimensions of its device, by their names in the model.

    Args:
        case: The device and its site.
        results: What a model computed for the case. Its dimensions take the place of those that
            follow from the keys, because the user may have replaced the geometry.
        changes: Other values for some inputs.

    Returns:
        Values in SI units, with None for what the device does not have.
    """
    device = case.device_keys
    computed = dict(results or {})
    inputs = case.inputs(changes) | computed
    return inputs | device.dimensions(inputs) | computed | dict.fromkeys(device.absent)


def hull_form(values: Mapping[str, Any]) -> HullForm:
    """The hull's outside shape, from `built_values`."""
    return HullForm(**{name: values[name] for name in HullForm._fields})


def impossibility(
    case: Case, values: Mapping[str, Any], allow_short_spar: bool = False
) -> str | None:
    """Why no device can have these values, with the remedy; or None if one can.

    Args:
        case: Names the type of device.
        values: As from `built_values`.
        allow_short_spar: Accept a spar that ends below the float's deck, as an optimiser's trial.
    """
    device, hull = case.device_keys, hull_form(values)
    reason: str | None
    if hull.float_outer_diameter <= hull.float_inner_diameter:
        reason = (
            f"the float ({hull.float_outer_diameter:g} m) is no wider than its "
            f"hole ({hull.float_inner_diameter:g} m). "
            "Raise design.float_diameter or lower design.spar_diameter"
        )
    elif hull.spar_draft >= values["depth"]:
        reason = (
            f"the spar's draft ({hull.spar_draft:g} m) reaches the sea bed "
            f"({values['depth']:g} m). Raise site.depth, or lower {' or '.join(device.draft_keys)}"
        )
    else:
        reason = device.impossibility(hull, values, allow_short_spar) or _filled_tube(values)
    return reason and f"Impossible geometry: {reason}."


def _filled_tube(values: Mapping[str, Any]) -> str | None:
    """Name a wall that is thicker than its tube's radius, which usually means millimetres."""
    for thickness_key, diameter_key, diameter_name, section in _WALLS:
        thickness, diameter = values[thickness_key], values[diameter_name]
        if diameter and thickness and 2 * thickness >= diameter:
            return (
                f"{section}.{thickness_key} ({thickness:g} m) fills "
                f"{section}.{diameter_key} ({diameter:g} m). Give it in metres"
            )
    return None
