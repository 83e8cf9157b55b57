"""How an optimum moves with each parameter and constraint, from its Lagrange multipliers."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from ..analysis.custom import CustomDisciplines
from ..analysis.result import Result
from ..case import CaseLike, as_case
from ..case.checks import fixed_by_file, free_to_optimize
from ..case.schema import dotted
from ..core.variables import VARIABLES, requirement
from ..files import write_rows
from ..formulation import Formulation, with_limits
from ..saving import Output
from .runner import Runner, how_to_run
from .starts import failure, optimum_result, optimum_task

_ACTIVE = 3e-4
_KINK = 0.02  # imbalance of the optimality conditions past which multipliers mislead


class Sensitivity(NamedTuple):
    """The optimum, and rows in falling order of effect.

    An `elasticity` is the percent by which the best objective moves for one percent of a parameter.
    A constraint's `cost` is the percent by which it worsens for a margin of 0.01, which for most is
    one percent of what is required. `imbalance` is near zero where the multipliers can be trusted.
    """

    optimum: Result
    parameters: list[dict[str, Any]]
    constraints: list[dict[str, Any]]
    imbalance: float
    warnings: list[str]


def _multipliers(optimum: Result, custom: CustomDisciplines) -> Sensitivity:
    from scipy.optimize import nnls

    from ..analysis.evaluation import solved

    case, objective = (
        custom.stating(optimum.case, custom.parameters),
        optimum.case.optimize.objective,
    )
    limited = CustomDisciplines(with_limits(custom.keywords(), Formulation().limits(case)))
    problem, values, keys = solved(case, custom=limited), case.inputs(), case.input_keys()
    used = problem.model.parameters - fixed_by_file(case)
    bounds = {str(case.variables()[n].variable): case.bounds(n) for n in free_to_optimize(case)}
    free = [name for name in bounds if name in used]
    sizes = np.array([values[n] if bounds[n][0] > 0 else np.ptp(bounds[n]) for n in free])
    names = free + [name for name in keys if name in used and name not in free]
    margins = {n: problem[n].copy() for n in problem.model.margins(smooth=True)}
    margins = {name: margin for name, margin in margins.items() if margin.min() < _ACTIVE}
    outputs = list(dict.fromkeys([objective, *margins]))
    totals = problem.compute_totals(outputs, names)
    jacobian = {of: np.hstack([totals[of, name] for name in names]) for of in outputs}

    limits: list[tuple[str, str, np.ndarray]] = []
    for name, margin in margins.items():
        for i in np.flatnonzero(margin < _ACTIVE).tolist():
            site, colon, least = name.rpartition(":")
            columns = VARIABLES[least].minima if least in VARIABLES else ()
            least = columns[i % len(columns)] if columns else least
            limits.append((site + colon + least, requirement(least), jacobian[name][i]))
    for i, name in enumerate(free):
        for side, bound, sign in zip(("lower", "upper"), bounds[name], (1, -1), strict=True):
            if abs(values[name] - bound) < _ACTIVE * sizes[i]:
                words = f"{name} keeps its {side} bound of {bound:g}"
                limits.append(
                    (f"{name}_{side}_bound", words, sign / sizes[i] * np.eye(len(names))[i])
                )

    value, sense = abs(optimum.flat_results()[objective]), case.optimize.sense
    objective_gradient = (
        sense * problem.model.unit_factor(objective) * jacobian[objective][0] / value
    )
    normals = np.array([gradient for *_, gradient in limits]).reshape(-1, len(names))
    multipliers = (
        nnls((normals[:, : len(free)] * sizes).T, objective_gradient[: len(free)] * sizes)[0]
        if limits
        else np.empty(0)
    )
    lagrangian = sense * (objective_gradient - multipliers @ normals)
    imbalance = float(np.abs(lagrangian[: len(free)] * sizes).max())
    parameters = [
        {
            "key": dotted(name) if name in case.values() else keys[name].name,
            "value": values[name],
            "derivative": float(gradient * value),
            "elasticity": float(gradient * values[name]),
        }
        for name, gradient in list(zip(names, lagrangian, strict=True))[len(free) :]
    ]
    costs: dict[tuple[str, str], float] = defaultdict(float)
    for (name, words, _), multiplier in zip(limits, multipliers.tolist(), strict=True):
        costs[name, words] += multiplier
    constraints: list[dict[str, Any]] = [
        {"constraint": name, "cost": cost, "multiplier": cost * value, "requirement": words}
        for (name, words), cost in costs.items()
    ]
    kink = (
        f"The optimum lies on a kink (imbalance {imbalance:.2g}), "
        "so these sensitivities are rough. "
        "Check those that matter by optimising again."
    )
    return Sensitivity(
        optimum,
        sorted(parameters, key=lambda row: -abs(row["elasticity"])),
        sorted(constraints, key=lambda row: -row["cost"]),
        imbalance,
        optimum.warnings + [kink] * (imbalance > _KINK),
    )


def sensitivity(case: CaseLike | None = None, **run: Any) -> Sensitivity:
    """Optimise a case, and differentiate its optimum by the Lagrange multipliers.

    Args:
        case: The problem; by default RM3 at Humboldt Bay.
        **run: As for `sweep`.

    Returns:
        The `optimum`; `parameters`, with the percent by which the objective moves for one percent
            of each; and `constraints`, with the percent by which it worsens for a margin of 0.01.

    Raises:
        InputError: Nothing is free, or the device is impossible.
        ConvergenceError: The optimisation did not converge.
    """
    case, how = as_case(case, run), how_to_run(run)
    with Runner(case, ["sensitivity"], 1, how) as runner:
        runner.map(optimum_task, [(0, {})])
        if (record := runner.journal[0])["status"] != "ok":
            raise failure(record, "The optimisation")
    result = _multipliers(optimum_result(record, how.custom), how.custom)
    if how.out:
        with Output(how.out, "sensitivity", result.optimum.case, of_design=True) as stage:
            write_rows(stage / "parameters.csv", list(result.parameters[0]), result.parameters)
            names = ["constraint", "cost", "multiplier", "requirement"]
            write_rows(stage / "constraints.csv", names, result.constraints)
    return result
