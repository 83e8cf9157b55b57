"""The case of a hull as a result built it, for the jobs that run only the built-in disciplines.

A user's geometry may give other dimensions than the case's keys do. `export` and `verify` must
describe that hull, so they change the keys until the built-in geometry gives the same dimensions.
"""

import math
import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

from .built import built_values, hull_form
from .following import override_alone
from .reading import CaseLike, as_case
from .schema import Case


class Source(NamedTuple):
    """A design's `stated` case, and the case whose keys give its hull `as_built`."""

    stated: Case
    as_built: Case


def _differs(first: float, second: float) -> bool:
    return not math.isclose(first, second, rel_tol=1e-9, abs_tol=1e-9)


def _other_dimensions(case: Case, values: Mapping[str, Any]) -> list[str]:
    """Name the dimensions in `values` that are not those which the case's keys give."""
    of_keys = hull_form(built_values(case))._asdict()
    del of_keys["float_profile"]
    return [
        name for name, size in of_keys.items() if size is not None and _differs(size, values[name])
    ]


def read_source(source: CaseLike | None, model: str | None = None) -> Source:
    """Take a case or a result, and warn of the user's disciplines that will not be run.

    Args:
        source: A case or a result; by default RM3.
        model: The model of that default.
    """
    case = as_case(getattr(source, "case", source), model=model)
    disciplines = ", ".join(getattr(source, "disciplines", ()))
    if not disciplines:
        return Source(stated=case, as_built=case)

    values = built_values(case, getattr(source, "results", None))
    as_built = case
    message = f"Only the result's case is used, without your {disciplines}."
    if _other_dimensions(case, values):
        keys = case.device_keys.keys_of_hull(hull_form(values))
        changes = {key: value for key, value in keys.items() if _differs(value, case[key])}
        as_built = override_alone(case, changes)
        message = f"Only the result's case and dimensions are used, without your {disciplines}."
        lost = _other_dimensions(as_built, values)
        if lost:
            message += f" No key can give the result's {', '.join(lost)}."
    warnings.warn(message, stacklevel=3)
    return Source(stated=case, as_built=as_built)
