"""The number of modes that a case needs, and warnings for a case that has too few."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..case import Case
from ..case.built import built_values, hull_form
from ..core.site import Site
from ..geometry.framing import bottom_outline
from ..readers.hulls import mismatches
from . import device
from .layouts import floor_of


def needed_modes(values: Mapping[str, Any]) -> int:
    """The number of modes that resolves a device, given its dimensions and the depth by name."""
    size = values["column_diameter"]
    if values["plate_diameter"] in (None, size):  # a bare column moves little water
        size = values["float_outer_diameter"] / 2
    if values["float_profile"] is not None:  # its rings may be steep
        size /= 2
    return device.needed_modes(values["depth"], size, values["spar_draft"])


def modes_of(case: Case, **changes: float) -> int:
    """The number of modes that a case states, or else the number needed, up to `MOST_MODES`.

    Args:
        case: The case.
        **changes: Inputs that replace the case's values in working out the number needed.
    """
    if case.hydro.modes:
        return case.hydro.modes
    values = built_values(case, changes=changes)
    return min(needed_modes(values), device.MOST_MODES)


def unresolved(modes: int, values: Mapping[str, Any]) -> str | None:
    """A sentence that says why `modes` is too few, or None if it is at least 90% of the need."""
    needed = needed_modes(values)
    if modes >= 0.9 * needed:
        return None
    return (
        f"{modes} modes do not resolve a spar of {values['column_diameter']:g} m in "
        f"{values['depth']:g} m of water, which needs {needed}."
    )


def _float_volume(case: Case) -> float:
    """The volume that the float displaces in m^3, with the column if the two move together."""
    hull = hull_form(built_values(case))
    radii, drafts = bottom_outline(hull)
    fine_radii = np.linspace(radii[0], radii[-1], 500)
    fine_drafts = np.interp(fine_radii, radii, drafts)
    volume = np.trapezoid(2 * np.pi * fine_radii * fine_drafts, fine_radii)
    if case.device_keys.column_moves_with_float:
        volume += np.pi / 4 * hull.column_diameter**2 * hull.spar_draft
    return float(volume)


def accuracy_warnings(case: Case) -> list[str]:
    """Warnings that the case's hydrodynamic coefficients may be inaccurate.

    Coefficients from a file are compared with the case. Otherwise the warnings say where the
    modes do not resolve the device, or the float's cone is too steep for the resolution.
    """
    if case.hydro.method == "file":
        return mismatches(case, Site(case).omega, _float_volume(case))
    values = built_values(case)
    modes = modes_of(case)
    wetted, _ = device.wetted_and_water(values)
    hull = wetted.hull()

    messages = []
    reason = unresolved(modes, values)
    if reason:
        messages.append(f"{reason} Raise hydro.modes.")

    float_width = (hull.float_diameter - hull.spar_diameter) / 2
    slope = (hull.float_draft - hull.float_rim_draft) / float_width
    cone_modes = math.ceil(6 * floor_of(case.site.depth, hull.spar_draft) / float_width)
    solves_cone = case.hydro.method == "meem" and not case.hull.profile
    too_coarse = case.hydro.steps < 10 or modes < cone_modes
    if solves_cone and slope > device.STEEPEST and too_coarse:
        advised_modes = min(max(cone_modes, modes), 1600)
        messages.append(
            f"The float's cone has a slope of {slope:.2g}; "
            f"past {device.STEEPEST:g} its added mass may be off by "
            f"2 to 12%. Set hydro.steps = 10 and hydro.modes = {advised_modes}, "
            "or check with `mdocean hydro --convergence`."
        )
    return messages
