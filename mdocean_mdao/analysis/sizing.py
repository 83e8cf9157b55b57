"""The cheapest scantlings and moorings for a hull that stays as it is."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import openmdao.api as om

from ..case import Case, CaseLike, as_case
from ..case.checks import check_spar, kept_factors, sizable
from ..case.dimensions import FloatKeys
from ..case.limits import limits_of
from ..core.kernel import FunctionComponent
from ..formulation import Formulation, starting_case
from ..geometry.hydrostatics import Steel
from ..model import formulated
from .constraints import constraints_of
from .custom import NO_CUSTOM, CustomDisciplines
from .driver import Optimizer
from .evaluation import plain_errors
from .optimization import UNSETTLED, causes, concluded, result_of, solve
from .result import Result

# The constraints of every device that no steel can change.
_OF_THE_HULL = ("state_motion_margins", "motion_margin", "float_width_margin", "sea_bed_margin")
_ITERATIONS, _TOLERANCE = 8, 1e-4


def _beyond_sizing(case: Case) -> list[str]:
    """List the constraints and limits that no steel can change. The verdict still shows them."""
    device = constraints_of(case)
    dimensions = case.device_keys.dimensions(case.inputs())
    shape = {*dimensions, *FloatKeys._fields, *device.shape, "width", "stroke"}
    return [
        *_OF_THE_HULL,
        *(f"{name}_margin" for name in device.of_the_hull),
        *(limit.margin for limit in limits_of(case.optimize.limits) if limit.result in shape),
    ]


def _converge(problem: om.Problem) -> bool:
    """Optimise on linearised storm loads, and linearise again, until the optimum stands.

    The steel changes the loads only by its weight, so they are nearly linear in the parts' masses.
    """
    problem.final_setup()
    problem.model.prepare(derivatives=True)
    problem.run_model(reset_iter_counts=False)
    jacobians: dict[FunctionComponent, dict] = {
        part: {}
        for site in problem.model.sites.values()
        for part in site.group.storms.system_iter(typ=FunctionComponent)
        if "float_mass" in part.input_names
    }
    success, converged, cost = False, False, 0.0
    for iteration in range(_ITERATIONS):
        for part in jacobians:
            x = part.binding.pack(part.get_nonlinear_vectors()[0])
            if iteration < 2:  # later steps are too small to change the derivatives
                masses = [name for name in Steel._fields if name in part.input_names]
                derivatives = np.hstack(part.derivatives(x, masses))
                jacobians[part] = dict(zip(masses, derivatives, strict=True))
            part.linearise_at(x, jacobians[part])
        problem.run_model(reset_iter_counts=False)
        margins = problem.driver.get_constraint_values().values()
        feasible = sum(max(0, -margin.min()) for margin in margins) < _TOLERANCE / 10
        if success and feasible and abs(problem["design_cost"].item() / cost - 1) < _TOLERANCE:
            converged = True
            break
        success = problem.run_driver(reset_iter_counts=False).success
        cost = problem["design_cost"].item()
    for part in jacobians:
        part.prescribe(None)
    problem.run_model(reset_iter_counts=False)
    return converged


def size(
    case: CaseLike | None = None,
    *,
    progress: Callable[[dict], None] | None = None,
    **disciplines: Any,
) -> Result:
    """Find the cheapest scantlings and moorings that pass every check, for a given hull and PTO.

    It meets the irregular storms as `optimize` does.

    Args:
        case: A case of the full model; by default RM3 at Humboldt Bay.
        progress: Called at each iteration; see `Optimizer`.
        **disciplines: The keywords of `MDF` that replace or add systems.

    Returns:
        The sized design. It has `converged` only if it passes every check that steel and moorings
            can change.

    Raises:
        InputError: The steel is not by rule, every scantling is fixed, or the device is impossible.
        ConvergenceError: A solver did not converge.
    """
    return sized(as_case(case, disciplines, model="full"), CustomDisciplines(disciplines), progress)


def sized(
    case: Case,
    custom: CustomDisciplines = NO_CUSTOM,
    progress: Callable[[dict], None] | None = None,
    study: bool = False,
) -> Result:
    """`size`, for disciplines that many calls share. A `study` keeps the storms' factors."""
    free = sizable(case)
    case, notes = starting_case(case, free)
    check_spar(case)
    ignored = _beyond_sizing(case)
    formulation = Formulation("design_cost", variables=free, ignored=ignored)
    problem = formulated(
        case, formulation, Optimizer(confirm=False, progress=progress), custom.keywords()
    )
    with plain_errors(), warnings.catch_warnings(action="ignore"):
        converged, settled = solve(problem, lambda: _converge(problem), custom, study)
    result = result_of(problem, formulation, custom)
    unmet = [name for name in result.violated if name not in ignored]
    if unmet:
        message = (
            f"No scantlings and moorings within their bounds meet {causes(result, unmet, custom)} "
        )
        return concluded(result, False, message + "Or change the hull, or optimize.bounds.", notes)
    if not settled:
        return concluded(result, False, UNSETTLED, notes)
    notes += kept_factors(case) if study else []
    stalled = "The sizing stalled. Start from other scantlings."
    return concluded(result, converged, "The sizing converged." if converged else stalled, notes)
