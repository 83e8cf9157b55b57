"""What a discipline is built from: a case, and one site."""

import math
from collections.abc import Mapping
from copy import copy
from typing import Any

import numpy as np

from ..case import Case
from ..case.schema.costs import RM3_YEAR, SAM_YEAR
from .site import Site
from .variables import VARIABLES


class Plan:
    """A case and a site, with the names by which physics functions ask for their parts.

    `inputs` are the numeric keys, `constants` arrays that have no derivatives, and `settings`
    values that are fixed at compilation. `sizes` gives the named sizes of variables their numbers.
    `upstream` holds the values at which the other variables start. For `trial`, see `MDF`.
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
        device = case.device_keys
        self.sizes = {"dof": len(device.heave_modes)}
        self.upstream: Mapping[str, Any] = {}
        self.settings: dict[str, Any] = {
            "trial": trial,
            "control_type": case.control.type,
            "power_limit": case.control.power_limit,
            "coupling": case.hydro.coupling,
            "steps": case.hydro.steps,
            "node_step": case.hydro.frequency_step,
            "storm_model": case.storm.model,
            "time_steps": case.storm.steps,
            "headings": case.mooring.headings,
            "soil": case.mooring.soil,
            "anchor": case.tether.anchor,
            "float_profile": self.inputs["float_profile"],
            "heave_modes": device.heave_modes,
            **device.constants,
            **dict.fromkeys(device.absent),
        }

    def having(self, settings: Mapping[str, Any], **sizes: int) -> "Plan":
        """Return a copy of this plan with more settings and sizes.

        Args:
            settings: Values by name. Components do not read a variable whose setting is None.
            sizes: The lengths of axes by name, such as the number of degrees of freedom.
        """
        other = copy(self)
        other.settings = {**self.settings, **settings}
        other.sizes = self.sizes | sizes
        return other

    def entry_shape(self, name: str) -> tuple[int, ...]:
        """The shape of a variable for one frequency, sea state or storm, as OpenMDAO holds it."""
        variable = VARIABLES[name]
        shape = tuple(self.sizes.get(size, size) for size in variable.shape)
        return (*shape, 2) if variable.complex else shape

    def starting_value(self, name: str) -> Any:
        """The value that an input has until it is set or connected."""
        if name in self.inputs:
            return self.inputs[name]
        return self.upstream.get(name, 0.0 if VARIABLES[name].steady else 1.0)
