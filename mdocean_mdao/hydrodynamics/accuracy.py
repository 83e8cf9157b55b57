"""The truncation that a case needs, and warnings where it has less."""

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
    """The modes that resolve a device, from its dimensions and the depth by name."""
    size = values["column_diameter"]
    if values["plate_diameter"] in (None, size):  # a bare column moves little water
        size = values["float_outer_diameter"] / 2
    if values["float_profile"] is not None:  # its rings may be steep
        size /= 2
    return device.needed_modes(values["depth"], size, values["spar_draft"])


def modes_of(case: Case, **changes: float) -> int:
    """The truncation that a case asks for, or else the one that it needs with some other inputs."""
    if case.hydro.modes:
        return case.hydro.modes
    return min(needed_modes(built_values(case, changes=changes)), device.MOST_MODES)


def unresolved(modes: int, values: Mapping[str, Any]) -> str | None:
    """Why so many modes are too few, if they are."""
    needed = needed_modes(values)
    if modes >= 0.9 * needed:
        return None
    return (
        f"{modes} modes do not resolve a spar of {values['column_diameter']:g} m in "
        f"{values['depth']:g} m of water, which needs {needed}."
    )


def _float_volume(case: Case) -> float:
    """What the float displaces in m^3, with the column if that moves with it."""
    hull = hull_form(built_values(case))
    radii, drafts = bottom_outline(hull)
    fine = np.linspace(radii[0], radii[-1], 500)
    volume = np.trapezoid(2 * np.pi * fine * np.interp(fine, radii, drafts), fine)
    if case.device_keys.column_moves_with_float:
        volume += np.pi / 4 * hull.column_diameter**2 * hull.spar_draft
    return float(volume)


def accuracy_warnings(case: Case) -> list[str]:
    """What to tell a user whose truncation does not resolve the device."""
    if case.hydro.method == "file":
        return mismatches(case, Site(case).omega, _float_volume(case))
    values, modes, found = built_values(case), modes_of(case), []
    hull = device.wetted_and_water(values)[0].hull()
    if reason := unresolved(modes, values):
        found.append(f"{reason} Raise hydro.modes.")
    width = (hull.float_diameter - hull.spar_diameter) / 2
    slope = (hull.float_draft - hull.float_rim_draft) / width
    fine = math.ceil(6 * floor_of(case.site.depth, hull.spar_draft) / width)
    if (
        case.hydro.method == "meem"
        and not case.hull.profile
        and slope > device.STEEPEST
        and (case.hydro.steps < 10 or modes < fine)
    ):
        found.append(
            f"The float's cone has a slope of {slope:.2g}; "
            f"past {device.STEEPEST:g} its added mass may be off by "
            f"2 to 12%. Set hydro.steps = 10 and hydro.modes = {min(max(fine, modes), 1600)}, "
            "or check with `mdocean hydro --convergence`."
        )
    return found
