"""What a user should know before trusting a case's numbers."""

from typing import Any

import numpy as np

from ..case import Case
from ..case.checks import drive_warnings, inherited, not_steel
from ..case.migrations import outdated
from ..completions import UNUSED
from ..dynamics.mechanism import Mechanism
from ..hydrodynamics.accuracy import accuracy_warnings
from ..hydrodynamics.matrices import Packed, Radiation
from ..multipoint import SiteModel
from ..readers.waves import Seas, load_seas

_FIRST_ENTRIES = {"float_displacement": "mass_matrix", "float_stiffness": "stiffness_matrix"}
_FITTED_POWER = 0.7  # a factor above this cannot be meant to stand in for irregular seas


def warnings_of(case: Case, seas: Seas | None = None) -> list[str]:
    """The warnings that need no evaluation."""
    found = [*inherited(case), *(seas or load_seas(case)).warnings, *accuracy_warnings(case)]
    found += outdated(case) + not_steel(case) + drive_warnings(case)
    return found + _misplaced_factors(case) + case.device_keys.warnings(case)


def _misplaced_factors(case: Case) -> list[str]:
    """Factors that were fitted for one model, and are in force in another; or the reverse."""
    found, (_, storm, power) = [], (factor for _, factor in case.calibration)
    full, spectral = case.model == "full", case.waves.model == "spectral"
    if spectral and power != 1 and (full or not case.states("calibration.power")):
        found.append(
            f"calibration.power = {power:g} stands in for irregular seas, which the spectral model "
            "already has. Set it to 1."
        )
    if full and not spectral and power > _FITTED_POWER:
        found.append(
            "Regular waves overstate the power of real seas, by 60% or more, and no "
            'calibration.power makes up for it. Set waves.model = "spectral".'
        )
    if storm < 1 and (full or case.structure.model == "rules" or case.mooring.model == "sized"):
        found.append(
            f"calibration.storm_force = {storm:g} was fitted for the calibrated model. Here it "
            "cuts the storms' true loads, so steel and moorings would fail. Set it to 1."
        )
    return found


def ignored_outputs(model: SiteModel) -> list[str]:
    """Warnings where a user's discipline gives one quantity in two forms that disagree."""
    outputs, messages = model.output_sizes, []
    for name, packed_name in zip(Radiation._fields, Packed._fields, strict=True):
        if UNUSED + name in outputs and not _agree(model[UNUSED + name], model[name]):
            messages.append(
                f"Your hydrodynamics gives {name} and {packed_name}, and they disagree. The model "
                f"uses {packed_name}. Give only one of the two forms."
            )
    for name, matrix in _FIRST_ENTRIES.items():
        if {name, matrix} <= outputs.keys() and not _agree(model[name], model[matrix].flat[0]):
            messages.append(
                f"Your geometry's {matrix} does not begin with its {name}. The dynamics uses "
                f"{matrix}. If that is not meant, leave the matrices out, and they will follow."
            )
    return messages


def _agree(first: Any, second: Any) -> bool:
    return bool(np.abs(np.ravel(first) - np.ravel(second)).max() <= 1e-9 * np.abs(second).max())


def clipping(model: SiteModel, mechanism: Mechanism) -> list[str]:
    """A warning where a high-gain controller saturates, which linearisation describes poorly."""
    case = model.plan.case  # a rated PTO's power allows for it, and so may the stroke
    allowed = (
        case.pto.model == "rated" and case.control.clipping_stroke and case.control.type != "fixed"
    )
    if case.waves.model == "regular" or allowed:
        return []
    value = model.__getitem__
    clips = value("load_deviation")[:, 0] > 0.4 * value("load_ceiling")[:, 0]
    working = mechanism.dofs.index(mechanism.working_dof)
    own = (value("stiffness_matrix") * value("mass_matrix"))[working, working] ** 0.5
    firm = value("control_damping") * (value("pto_kinematics")[:, working] ** 2).sum() > own
    energy = model.plan.site.climate.probability * value("state_power")
    if (share := energy[clips & firm].sum() / energy.sum()) < 0.1:
        return []
    return [
        f"A high-gain controller clips in sea states that give {share:.0%} "
        "of the energy; there the model may "
        "overstate power by 5% or more, and understate the stroke. Check with `mdocean simulate`."
    ]


def sparse_storms(model: SiteModel) -> list[str]:
    """A warning where the storms leave an optimiser room to hide a resonance."""
    (hs, period), climate = model.plan.site.storms.T, model.plan.site.climate
    top = period[np.argmax(hs)]
    if model.plan.case.storm.model == "linear" or (
        period.min() < 0.7 * top and period.max() > 1.1 * top and hs.max() >= climate.hs.max()
    ):
        return []
    return [
        f"The storms span {period.min():.3g} to {period.max():.3g} s and reach Hs "
        f"{hs.max():.3g} m; ordinary seas reach {climate.hs.max():.3g} m. The device is checked in "
        "no other storm, so give site.storms as a whole contour, from short waves to past its top."
    ]
