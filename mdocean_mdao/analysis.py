"""Evaluate a case, and differentiate it."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np
import openmdao.api as om

from .case import DESIGN_VARIABLES, INPUTS, KEYS, Case, load_case
from .case.checks import check_may_vary, check_spar, fixed_by_file, inherited
from .case.reading import unknown
from .errors import ConvergenceError, InputError
from .hydrodynamics.component import accuracy_warnings, modes_of
from .kernel import BadInputs
from .model import MDF, new_problem
from .result import Result, versions
from .sites import Seas, load_seas
from .variables import CONSTRAINTS

_SETTINGS = [
    name for name, key in KEYS.items() if not (key.variable or name.startswith("optimize."))
]
_KEPT = 4
_local = threading.local()
_versions = cache(versions)


@contextmanager
def plain_errors() -> Iterator[None]:
    """Turn OpenMDAO's errors into ours."""
    try:
        yield
    except BadInputs as error:
        raise InputError(str(error).rpartition("(), ")[2]) from None
    except om.AnalysisError as error:
        raise ConvergenceError(
            f"{str(error).rpartition('(), ')[2]} Check the case for extreme "
            "values, or try the other solver.nonlinear."
        ) from None


def solved(case: Case, seas: Seas | None = None) -> om.Problem:
    """A problem that has been run for a case. It is reused, and so valid until the next call."""
    check_spar(case)
    inputs, seas = case.inputs(), seas or load_seas(case)
    waves = seas.climate.hs, seas.climate.te, seas.climate.probability, seas.storms
    absent = [name for name, value in inputs.items() if value is None]
    key = repr(([case[name] for name in _SETTINGS], absent, modes_of(case)))
    problems = vars(_local).setdefault("problems", {})
    entry = key, b"".join(array.tobytes() for array in waves)
    problem, given = problems.pop(entry, (None, inputs))
    if problem is None or case.hydro.method == "file":
        problem, given = new_problem(MDF(case)), inputs
        problem.setup()
        problem.final_setup()
    for name, value in inputs.items():
        if value != given[name] and name in problem.model.parameters:
            problem[name] = value
    problems[entry] = problem, inputs
    if len(problems) > _KEPT:
        del problems[next(iter(problems))]
    with plain_errors():
        problem.run_model()
    return problem


def warnings_of(case: Case) -> list[str]:
    """What a user should know before trusting a case's numbers."""
    found = inherited(case) + accuracy_warnings(case)
    if case.waves.model == "spectral" and "power" not in case.calibration.model_fields_set:
        found.append(
            f"calibration.power = {case.calibration.power:g} stands in "
            "for irregular seas, which the spectral "
            "model already has. Set it to 1."
        )
    return found


def _sticking(model: MDF) -> list[str]:
    """A warning where a firm controller clips, which a linearisation describes poorly."""
    if not model.plan.spectral:
        return []
    value = model.get_val
    clips = value("load_deviation")[:, 0] > 0.4 * value("load_ceiling")[:, 0]
    firm = value("control_damping") ** 2 > value("float_stiffness") * value("float_displacement")
    energy = model.plan.seas.climate.probability * value("state_power")
    if (share := energy[clips & firm].sum() / energy.sum()) < 0.1:
        return []
    return [
        f"A firm controller clips in sea states that give {share:.0%} "
        "of the energy; there the model may "
        "overstate power by 5% or more, and understate the stroke. Check with `mdocean simulate`."
    ]


def evaluate(case: Case | None = None) -> Result:
    """Analyse a design; by default RM3 at Humboldt Bay."""
    case = case or load_case()
    seas = load_seas(case)
    model = solved(case, seas).model
    values = {name: float(value[0]) for name, value in model.scalars().items()}
    constraints = {name: values.pop(name) for name in CONSTRAINTS}
    need, climate = model.get_val("state_motion"), seas.climate
    site = climate.facts(case.site.water_density, case.site.gravity)
    return Result(
        case,
        values,
        constraints,
        site | {"notes": list(seas.notes)},
        np.column_stack([climate.hs, climate.te, need])[need > 1].tolist(),
        warnings_of(case) + _sticking(model),
        versions=_versions(),
    )


def input_name(name: str) -> str:
    """The model's name for a design variable or a parameter, which may be given by its case key."""
    if name in INPUTS:
        return name
    if name not in KEYS:
        raise InputError(unknown("key", name, KEYS))
    if variable := KEYS[name].variable:
        return variable
    raise InputError(f"{name} is a setting, which has no derivative. Choose a numeric parameter.")


def gradients(
    case: Case | None = None, of: Iterable[str] | None = None, wrt: Iterable[str] | None = None
) -> dict[str, dict[str, float]]:
    """Exact total derivatives, unscaled, as {output: {input: derivative}}.

    By default they are of every result and constraint, for the twelve design variables.
    """
    case = case or load_case()
    wrt = wrt or [name for name in DESIGN_VARIABLES if name not in fixed_by_file(case)]
    inputs = {name: input_name(name) for name in wrt}
    check_may_vary(case, inputs.values(), "Leave them out")
    problem = solved(case)
    known = list(problem.model.scalars())
    for name in (outputs := list(dict.fromkeys(of or known))):
        if name not in known:
            raise InputError(unknown("result", name, known))
    used = list(dict.fromkeys(n for n in inputs.values() if n in problem.model.parameters))
    with plain_errors():
        totals = problem.compute_totals(outputs, used, return_format="array") if used else {}
    return {
        output: {
            label: float(totals[row, used.index(name)]) + 0.0 if name in used else 0.0
            for label, name in inputs.items()
        }
        for row, output in enumerate(outputs)
    }
