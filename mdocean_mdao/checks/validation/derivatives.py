"""Exact derivatives beside central differences."""

from collections.abc import Sequence

import numpy as np

from ...analysis.evaluation import evaluate, gradients
from ...case import INPUTS, Case, override
from ...case.schema import dotted


def slope_errors(
    case: Case, names: Sequence[str], outputs: Sequence[str], step: float = 1e-5
) -> np.ndarray:
    """Relative errors as [input, output], for a relative change of each input.

    They are NaN where the one-sided differences show a kink. A longer step, for slopes that are
    small beside the rounding noise, is extrapolated.
    """

    def values(key: str, change: float) -> np.ndarray:
        result = evaluate(override(case, {key: case[key] * (1 + change)}))
        found = result.results | result.constraints
        return np.array([found[name] for name in outputs])

    keys = [dotted(name) if case[dotted(name)] is not None else INPUTS[name].name for name in names]
    exact, middle, errors = gradients(case, outputs, names), values(keys[0], 0), []
    floor = 1e-3 * np.maximum(abs(middle), 1)
    for name, key in zip(names, keys, strict=True):
        up, down = values(key, step), values(key, -step)
        central, bend = (up - down) / (2 * step), abs(up + down - 2 * middle) / step
        if step > 1e-5:
            central = (4 * (values(key, step / 2) - values(key, -step / 2)) / step - central) / 3
        slopes = np.array([exact[output][name] for output in outputs]) * case[key]
        error = abs(slopes - central) / np.maximum(abs(central), floor)
        errors.append(np.where(bend < 50 * step * (abs(central) + floor), error, np.nan))
    return np.array(errors)
