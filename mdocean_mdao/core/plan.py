"""What a discipline is built from: a case, and one site."""

import math
from collections.abc import Mapping
from copy import copy
from typing import Any

import numpy as np

from ..case import Case
from ..case.schema.costs import RM3_YEAR, SAM_YEAR
from ..case.schema.devices import DEVICES
from .site import Site


class Plan:
    """A case and a site, with the names by which physics functions ask for their parts.

    `inputs` are the numeric keys, `constants` arrays that have no derivatives, and `settings`
    values that are fixed at compilation. For `trial`, see `MDF`.
    """

    def __init__(self, case: Case, trial: bool = False, site: Site | None = None) -> None:
        self.case, self.site, self.inputs = case, site or Site(case), case.inputs()
        untouched_life = -1.0  # which no life equals
        if case.life_follows_fatigue:
            # The input `project_life` follows `required_life` until a user sets it. It starts one
            # rounding step away from its default, so that setting it to that very value counts too.
            untouched_life = math.nextafter(self.inputs["project_life"], math.inf)
            self.inputs["project_life"] = untouched_life
        self.constants = self.site.constants | {
            "untouched_life": np.array(untouched_life),
            "inflation": np.array(case.economics.inflation),
            "rm3_inflation": np.array(case.economics.inflation_since(RM3_YEAR)),
            "sam_inflation": np.array(case.economics.inflation_since(SAM_YEAR)),
            "year": np.array(float(case.economics.dollar_year)),
        }
        self.settings: dict[str, Any] = {
            "trial": trial,
            "device_type": case.device,
            "control_type": case.control.type,
            "power_limit": case.control.power_limit,
            "fixed_spar": case.control.fixed_spar,
            "coupling": case.hydro.coupling,
            "steps": case.hydro.steps,
            "node_step": case.hydro.frequency_step,
            "storm_model": case.storm.model,
            "time_steps": case.storm.steps,
            "headings": case.mooring.headings,
            "soil": case.mooring.soil,
            "anchor": case.tether.anchor,
            "float_profile": self.inputs["float_profile"],
            "welded": DEVICES[case.device].welded,
            **DEVICES[case.device].constants,
        }

    def having(self, settings: Mapping[str, Any]) -> "Plan":
        """The same plan with more settings. A variable that is set to None is not read."""
        other = copy(self)
        other.settings = {**self.settings, **settings}
        return other
