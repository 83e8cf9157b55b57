"""What an optimisation seeks: its objective, and limits besides the model's own constraints."""

from collections.abc import Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ..case import Case
from ..errors import InputError


class Measure(NamedTuple):
    """An output as the optimiser sees it: `sign (output - zero) / scale`, or with a logarithm."""

    output: str
    sign: float = 1.0
    zero: float = 0.0
    scale: float = 1.0
    logarithmic: bool = False

    def value(self, output: Any) -> Any:
        """The measure of an output's value."""
        ratio = (output - self.zero) / self.scale
        return self.sign * (np.log(ratio) if self.logarithmic else ratio)

    def slope(self, output: Any) -> Any:
        """Its derivative there."""
        return self.sign / (output if self.logarithmic else np.full_like(output, self.scale))


class Goal(NamedTuple):
    """The keywords of `optimize` that state a user's own problem."""

    objective: str | None = None
    maximize: bool = False
    subject_to: Mapping[str, Any] | None = None

    def measure(self, case: Case) -> Measure:
        """What is to be made least. The model's own objectives are positive."""
        if self.objective:
            return Measure(self.objective, -1 if self.maximize else 1)
        if self.maximize:
            raise InputError("maximize goes with objective. Name the output to maximise.")
        name = case.optimize.objective
        return Measure(name, -1 if name == "average_power" else 1, logarithmic=True)

    def limits(self, case: Case) -> dict[str, Measure]:
        """Margins by name. A user's is a fraction of its bound, unless that is zero."""
        found = {}
        if least := case.optimize.min_power:
            found["power_margin"] = Measure("average_power", scale=least, logarithmic=True)
        for name, bounds in (self.subject_to or {}).items():
            if isinstance(bounds, Mapping) and bounds.keys() <= {"lower", "upper"}:
                bounds = bounds.get("lower"), bounds.get("upper")
            pair = isinstance(bounds, tuple | list) and len(bounds) == 2
            if not (pair and all(isinstance(bound, Real | None) for bound in bounds)):
                raise InputError(
                    f"subject_to[{name!r}] must be (lower, upper), with None for no bound."
                )
            for side, sign, bound in zip(("lower", "upper"), (1, -1), bounds, strict=True):
                if bound is not None and np.isfinite(bound):
                    found[f"{name}_{side}_margin"] = Measure(name, sign, bound, abs(bound) or 1)
        return found
