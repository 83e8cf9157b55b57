"""Exact derivatives beside central differences."""

from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from ...analysis.evaluation import evaluate, gradients
from ...case import INPUTS, Case, override
from ...case.schema import dotted
from .rows import Rows, bound

TOLERANCE = 1e-5
_LADDER = 8 / 2 ** np.arange(9)  # multiples of the step, where the differences have not settled


def settled_difference(
    central: Callable[[float], np.ndarray], step: float, floor: np.ndarray
) -> np.ndarray:
    """The best finite difference of each output, judged by the differences alone.

    A central difference D(h) has a truncation error that falls with the step h, and a rounding
    error that grows. Where D(h) and D(h / 2) agree, D(h) is taken. Elsewhere Richardson's
    extrapolation (4 D(h / 2) - D(h)) / 3 is formed for a ladder of longer and shorter steps, and
    the estimate that differs least from both of its neighbours is kept, as in Ridders' method.
    The exact derivative has no part in the choice.

    Args:
        central: The central differences of all outputs, as a function of the step.
        step: The usual step.
        floor: For each output, the size below which a derivative's error is taken as absolute.
    """
    usual = central(step)
    is_settled = abs(usual - central(step / 2)) <= TOLERANCE / 4 * np.maximum(abs(usual), floor)
    if is_settled.all():
        return usual
    differences = np.array([central(step * multiple) for multiple in _LADDER])
    extrapolated = (4 * differences[1:] - differences[:-1]) / 3
    gaps = abs(np.diff(extrapolated, axis=0))
    steadiest = 1 + np.maximum(gaps[:-1], gaps[1:]).argmin(axis=0)
    return np.where(is_settled, usual, extrapolated[steadiest, np.arange(usual.size)])


def derivative_errors(
    case: Case, names: Sequence[str], outputs: Sequence[str], step: float = 1e-5
) -> tuple[np.ndarray, np.ndarray]:
    """Compare exact total derivatives with finite differences.

    At a kink, where the two one-sided differences part, a derivative that misses the central
    difference must lie between the one-sided ones.

    Args:
        case: The design at which to differentiate.
        names: The inputs.
        outputs: The results and margins.
        step: The usual step, as a fraction of each input.

    Returns:
        The relative errors as [input, output], and which of those entries lie at a kink.
    """
    # The defaults of some design variables follow other keys, which a derivative holds still.
    case = override(
        case, {f"design.{name}": value for name, value in case.design.model_dump().items()}
    )

    @cache
    def values(key: str, change: float) -> np.ndarray:
        result = evaluate(override(case, {key: case[key] * (1 + change)}))
        scalars = result.results | result.constraints
        return np.array([scalars[name] for name in outputs])

    def central(key: str, step: float) -> np.ndarray:
        return (values(key, step) - values(key, -step)) / (2 * step)

    keys = [dotted(name) if case[dotted(name)] is not None else INPUTS[name].name for name in names]
    totals = gradients(case, outputs, names)
    middle = values(keys[0], 0)
    floor = 1e-3 * np.maximum(abs(middle), 1)
    errors, kinks = [], []
    for name, key in zip(names, keys, strict=True):
        exact = np.array([totals[output][name] for output in outputs]) * case[key]
        difference = settled_difference(partial(central, key), step, floor)
        size = np.maximum(abs(difference), floor)
        error = abs(exact - difference) / size

        one_sided_gap = abs(values(key, step) + values(key, -step) - 2 * middle) / step
        smooth_gap = 50 * step * (abs(difference) + floor)  # the most that curvature explains
        is_kink = (one_sided_gap >= smooth_gap) & (error > TOLERANCE)
        outside_one_sided = abs(exact - central(key, step)) - one_sided_gap / 2
        kink_error = np.maximum(outside_one_sided - smooth_gap, 0) / size
        errors.append(np.where(is_kink, kink_error, error))
        kinks.append(is_kink)
    return np.array(errors), np.array(kinks)


def derivative_rows(label: str, errors: np.ndarray, kinks: np.ndarray) -> Rows:
    """The largest error of all entries, and how many had the weaker test of a kink."""
    yield bound(f"derivatives of {label}", errors.max(), TOLERANCE, "central differences")
    counted = f"of those {kinks.size}, the share at a kink"
    yield bound(counted, kinks.mean(), 0.1, "one-sided differences")
