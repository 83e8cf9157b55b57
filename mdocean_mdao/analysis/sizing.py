"""The cheapest scantlings and moorings for a hull that stays as it is."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import openmdao.api as om

from ..case import Case, load_case
from ..case.checks import sizable
from ..core.kernel import Part
from ..geometry.hydrostatics import Steel
from .evaluation import plain_errors, ready
from .goal import Goal
from .optimization import best_of, causes, concluded, starting_case
from .own import STOCK, Own
from .result import Result
from .search import Search

# No steel can change these. The verdict still shows them.
_OF_THE_HULL = (
    "state_motion_margins",
    "motion_margin",
    "float_width_margin",
    "room_above_margin",
    "sea_bed_margin",
    "fairlead_margin",
)
_ROUNDS, _SETTLED = 8, 1e-4


@contextmanager
def _on_tangents(problem: om.Problem) -> Iterator[Callable[[bool], None]]:
    """The steel moves the loads only by its weight, so the costly parts can answer from a tangent.

    This lends a function that renews the tangents where the problem stands, slopes and all or not.
    """
    storms = problem.model.storms.system_iter(typ=Part)
    slopes: dict[Part, dict] = {part: {} for part in storms if "float_mass" in part.input_names}

    def renew(with_slopes: bool) -> None:
        for part in slopes:
            x = part.binding.pack(part.get_nonlinear_vectors()[0])
            if with_slopes:
                found = np.hstack(part.slopes(x, list(Steel._fields)))
                slopes[part] = dict(zip(Steel._fields, found, strict=True))
            part.hold(x, slopes[part])

    try:
        yield renew
    finally:
        for part in slopes:
            part.hold(None)


def size(
    case: Case | None = None, *, progress: Callable[[dict], None] | None = None, **disciplines: Any
) -> Result:
    """The case's hull and PTO with the cheapest steel and moorings that pass every check.

    By default that is RM3's, in the full model. It has `converged` only if some will do.
    """
    return sized(case or load_case(None, {"model": "full"}), Own(disciplines), progress)


def sized(case: Case, own: Own = STOCK, progress: Callable[[dict], None] | None = None) -> Result:
    """The same, for disciplines that many calls share."""
    case, notes = starting_case(case, free := sizable(case))
    problem, goal = ready(case, own=own), Goal("design_cost")
    search, converged = Search(problem, case, free, goal, progress, _OF_THE_HULL), False
    problem.model.prepare(derivatives=True)
    try:
        with _on_tangents(problem) as renew, plain_errors():
            search.forget()
            for round_ in range(_ROUNDS):
                before = search.best
                renew(round_ < 2)
                search.forget()
                # The loads have been brought up to date, and the last answer still stands.
                if (
                    converged := converged
                    and search.best.violation < _SETTLED / 10
                    and abs(search.best.objective / before.objective - 1) < _SETTLED
                ):
                    break
                converged = search.descend()
                if round_ == 0 and search.swap_moorings():
                    converged = search.descend()
                search.values(search.best.x)
            else:
                converged = False
    finally:
        for name in search.inputs:  # the problem is lent
            problem[name] = case.inputs()[name]
    result = best_of(search, goal, own)
    if unmet := [name for name in result.violated if name not in _OF_THE_HULL]:
        message = f"No scantlings and moorings within their bounds meet {causes(result, unmet)} "
        message += "Or change the hull, or optimize.bounds."
    else:
        message = (
            "The sizing converged."
            if converged
            else "The sizing stalled. Start from other scantlings."
        )
    result = concluded(result, search, converged and not unmet, message)
    return replace(result, warnings=result.warnings + notes)
