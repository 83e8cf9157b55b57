"""Evaluate a case, and differentiate it."""

import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from operator import attrgetter
from typing import Any

import openmdao.api as om

from ..case import KEYS, Case, CaseLike, as_case
from ..case.checks import check_may_vary, check_spar, check_storms, fixed_by_file
from ..case.reading import checked_key, stating, unknown
from ..case.schema import dotted
from ..case.sites import each_site
from ..core import private
from ..core.cache import Cache
from ..core.kernel import BadInputs
from ..errors import ConvergenceError, InputError
from ..hydrodynamics.accuracy import modes_of
from ..readers.hulls import stamps
from ..readers.waves import Seas, load_seas
from ..wiring import downstream
from .custom import NO_CUSTOM, CustomDisciplines
from .extraction import result_of_model
from .result import Result
from .snapshot import Snapshot, take_snapshots
from .tables import Tables

_settings = attrgetter(
    *(name for name, key in KEYS.items() if not (key.variable or name.startswith("optimize.")))
)
_PROBLEMS = 4  # that each thread keeps set up
_local = threading.local()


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


class _Kept:
    """A problem that is set up, its keys' values, and which have changed since its last run."""

    def __init__(self, case: Case, custom: CustomDisciplines) -> None:
        self.problem, self.given = custom.problem(case), case.inputs()
        self.problem.final_setup()
        self.changed: set[str] | None = None  # None unless that run succeeded

    def take(self, inputs: dict[str, Any]) -> None:
        """Set the keys that differ."""
        for name, value in inputs.items():
            if value != self.given[name] and name in self.problem.model.parameters:
                self.problem[name] = value
                if self.changed is not None:
                    self.changed.add(name)
        self.given = inputs

    def run(self, in_part: bool) -> None:
        """Run the model; or `in_part`, only the components that the changes reach."""
        model, changed, self.changed = self.problem.model, self.changed, None
        parts = downstream(model, frozenset(changed)) if in_part and changed is not None else None
        with plain_errors():
            if parts is None:
                model.run_solve_nonlinear()  # `run_model` would only add the recorders' upkeep
            else:
                private.run_components(model, parts)
        self.changed = set()


def solved(
    case: Case,
    seas: Mapping[str, Seas] | None = None,
    custom: CustomDisciplines = NO_CUSTOM,
    in_part: bool = False,
) -> om.Problem:
    """A problem that has been run for a case. It is reused, and so valid until the next call.

    `seas` are by site. With `in_part`, a change of prices runs no physics.
    """
    kept = _kept(case, seas, custom)
    kept.run(in_part)
    return kept.problem


def _structure(case: Case, seas: Seas) -> tuple:
    """All that a site's part of a model is built from, other than its inputs' values."""
    inputs, climate = case.inputs(), seas.climate
    settings: tuple = _settings(case), [n for n, v in inputs.items() if v is None], modes_of(case)
    if case.hydro.method == "file":
        settings += ([inputs[name] for name in sorted(fixed_by_file(case))], stamps(case))
    waves = climate.hs, climate.te, climate.probability, climate.hs_bin, climate.kind, seas.storms
    return repr(settings), waves


def _kept(case: Case, seas: Mapping[str, Seas] | None, custom: CustomDisciplines) -> _Kept:
    """A problem with a case's values, not yet run."""
    check_spar(case)
    each_site(case, check_storms)
    inputs, seas = case.inputs(), seas or each_site(case, load_seas)
    sites = tuple((name, _structure(each, seas[name])) for name, each in case.by_site.items())
    life = None
    if case.life_follows_fatigue:
        # The economics follows fatigue.life by itself. A user's system may read `project_life`,
        # which is set when the model is built, and so needs a new model for each life.
        life = inputs.pop("project_life")
    key = sites, case.shallowest, " ".join(inputs), custom.token, custom.token and life
    kept = (
        vars(_local).setdefault("problems", Cache(_PROBLEMS)).get(key, lambda: _Kept(case, custom))
    )
    kept.take(inputs)
    return kept


def evaluate(case: CaseLike | None = None, **disciplines: Any) -> Result:
    """Analyse a design.

    Args:
        case: The device and its site; by default RM3 at Humboldt Bay.
        **disciplines: The keywords of `MDF` that replace or add systems.

    Returns:
        The results in SI units and US dollars, and the margins. An infeasible design is a result.

    Raises:
        InputError: The device is impossible, or a file that the case names is bad.
        ConvergenceError: A solver did not converge, or a result is not finite.
    """
    return evaluated(as_case(case, disciplines), CustomDisciplines(disciplines))


def evaluated(case: Case, custom: CustomDisciplines = NO_CUSTOM) -> Result:
    """`evaluate`, for custom disciplines that many calls share."""
    seas = each_site(case, load_seas)
    return result_of_model(solved(case, seas, custom).model, case, seas, custom)


def solved_snapshots(case: Case, custom: CustomDisciplines = NO_CUSTOM) -> dict[str, Snapshot]:
    """Solve a case, and return a snapshot of each site's values by the site's name."""
    seas = each_site(case, load_seas)
    return take_snapshots(solved(case, seas, custom).model, seas)


def with_tables(result: Result, custom: CustomDisciplines) -> Result:
    """Give a result from a study's journal its tables, by solving its case once.

    Args:
        result: A result that was stored without its tables.
        custom: The disciplines that the result was made with.
    """
    snapshots = solved_snapshots(result.case, custom)
    sites = {
        name: replace(site, tables=Tables(site.case, snapshots[name]))
        for name, site in result.by_site.items()
    }
    return replace(result, sites=sites) if result.sites else sites[""]


def input_name(case: Case, name: str) -> str:
    """The model's name for a design variable or a parameter, which may be given by its case key."""
    if name in case.input_keys():
        return name
    if variable := checked_key(case, dotted(name)).variable:
        return variable
    raise InputError(f"{name} is a setting, which has no derivative. Choose a numeric parameter.")


def gradients(
    case: CaseLike | None = None,
    of: Iterable[str] | None = None,
    wrt: Iterable[str] | None = None,
    **disciplines: Any,
) -> dict[str, dict[str, float]]:
    """Exact total derivatives through the coupled model.

    Args:
        case: The design at which to differentiate; by default RM3 at Humboldt Bay.
        of: Results and margins; by default all.
        wrt: Numeric keys, or their names in the model; by default the design variables.
        **disciplines: The keywords of `MDF` that replace or add systems.

    Returns:
        For each output, its derivative by each input, in the output's unit over the input's.

    Raises:
        InputError: A name is unknown or is a setting, or the device is impossible.
        ConvergenceError: A solver did not converge.
    """
    case = as_case(case, disciplines)
    wrt = wrt or [
        n for n, key in case.variables().items() if key.variable not in fixed_by_file(case)
    ]
    wrt, custom = list(wrt), CustomDisciplines(disciplines)
    case = custom.stating(case, wrt)
    inputs = {name: input_name(case, name) for name in wrt}
    case = stating(case, wrt)
    check_may_vary(case, inputs.values(), "Leave them out")
    problem = _kept(case, None, custom).problem
    for label, name in inputs.items():
        if name not in problem.model.parameters:
            for own in [each for each in problem.model.parameters if each.endswith(f":{name}")]:
                key = case.input_keys()[own].name
                raise InputError(f"Each site has its own {label}. Name one, such as {key}.")
    known = problem.model.scalar_names
    for name in (outputs := list(dict.fromkeys(of or known))):
        if name not in known:
            raise InputError(unknown("result", name, known))
    used = list(dict.fromkeys(n for n in inputs.values() if n in problem.model.parameters))
    problem.model.prepare(derivatives=True, wrt=used)
    with plain_errors():
        problem.run_model()
        totals = problem.compute_totals(outputs, used, return_format="array") if used else {}

    def derivative(row: int, name: str) -> float:
        if name not in used:
            return 0.0
        factor = problem.model.unit_factor(outputs[row])
        return float(factor * totals[row, used.index(name)]) + 0.0  # the sum turns -0.0 into 0.0

    return {
        output: {label: derivative(row, name) for label, name in inputs.items()}
        for row, output in enumerate(outputs)
    }
