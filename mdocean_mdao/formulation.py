"""The optimisation problem: its design variables, objective and constraints, stated once."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import openmdao.api as om

from .case import INPUTS, Case, override
from .case.checks import free_variables, shortened_spar
from .case.following import override_alone
from .case.limits import Limit, limits_of
from .case.reading import stating, unknown
from .case.schema import dotted, label
from .case.schema.sites import site_key
from .core.variables import VARIABLES, is_constraint
from .errors import InputError
from .hydrodynamics.accuracy import modes_of
from .storms.equations import FACTORS

if TYPE_CHECKING:
    from .model import MDF

SCALERS = {"lcoe": 1.0, "design_cost": 1e-6, "average_power": 1e-5}  # these bring each near one
# In N. RM3's generator never reaches its rating, and a rated PTO's brake pays for that force in any
# case. So the LCOE is flat in it there, and an optimiser would leave it.
FIRST_FORCE = 2e6


class LimitMargin(om.ExplicitComponent):
    """The margin of a limit; or one for each entry, if its result is the largest of an array."""

    def __init__(self, limit: Limit) -> None:
        super().__init__()
        self.limit, known = limit, VARIABLES.get(limit.result)
        self.reads = (limit.side == "max" and known and known.largest_of) or limit.result
        self.units = known and known.units

    def setup(self) -> None:
        self.add_input(self.reads, shape_by_conn=self.reads not in INPUTS, units=self.units)
        self.add_output(self.limit.margin, copy_shape=self.reads)

    def setup_partials(self) -> None:
        self.declare_partials("*", self.reads, diagonal=True, val=self.limit.gradient)

    def compute(self, inputs: Any, outputs: Any) -> None:
        outputs[self.limit.margin] = self.limit.of(inputs[self.reads])


def with_limits(keywords: dict, limits: Iterable[Limit]) -> dict:
    """Keywords of `MDF` that also add a component for each limit."""
    added = {f"limit_{number}": LimitMargin(limit) for number, limit in enumerate(limits)}
    return keywords | {"add": {**(keywords.get("add") or {}), **added}}


def check_limits(model: "MDF", names: Iterable[str], where: str) -> None:
    """Refuse limits on what a model does not have."""
    for name in [name for name in names if not model.paths(name)]:
        known = dict.fromkeys(each.rpartition(":")[2] for each in model.scalar_names)
        raise InputError(
            f"{where}: {unknown('result', name, known)} If it is an output of your own component, "
            "give that with --add, or add= in Python."
        )


def scaler_of(objective: str) -> float:
    """What brings an objective near one, where that is known."""
    return SCALERS.get(objective, 1.0)


class Formulation(NamedTuple):
    """What to optimise, where that differs from the case. The first three are `optimize`'s."""

    objective: str | None = None
    maximize: bool = False
    subject_to: Mapping[str, Any] | None = None
    variables: Sequence[str] | None = None  # by default, all that the case leaves free
    ignored: Collection[str] = ()  # margins to leave unconstrained

    def limits(self, case: Case) -> list[Limit]:
        """Those of `optimize.min_power`, `optimize.limits` and `subject_to`."""
        table: dict[str, dict] = {name: dict(sides) for name, sides in case.optimize.limits.items()}
        for name, bounds in (self.subject_to or {}).items():
            if isinstance(bounds, Mapping) and bounds.keys() <= {"lower", "upper"}:
                bounds = bounds.get("lower"), bounds.get("upper")
            pair = isinstance(bounds, tuple | list) and len(bounds) == 2
            if not (pair and all(isinstance(bound, Real | None) for bound in bounds)):
                raise InputError(
                    f"subject_to[{name!r}] must be (lower, upper), with None for no bound."
                )
            sides = table.setdefault(name, {})
            for side, tighter, bound in zip(("min", "max"), (max, min), bounds, strict=True):
                if bound is not None and np.isfinite(bound):
                    sides[side] = tighter(bound, sides.get(side, bound))
        least = case.optimize.min_power
        power = [Limit("average_power", "min", least, "power_margin")] if least else []
        return power + limits_of(table)

    def declare(self, model: "MDF") -> None:
        """Declare the problem, within the model's `configure`."""
        case = model.plan.case
        for name in self.variables or free_variables(case):
            key = case.variables()[name]
            if key.variable in model.parameters:
                add_design_variable(model, name)
            elif key.name in case.optimize.free:
                raise InputError(f"optimize.free: {name} has no effect in this model. Remove it.")
        if self.maximize and not self.objective:
            raise InputError("maximize goes with objective. Name the output to maximise.")
        name = self.objective or case.optimize.objective
        check_objective(model, name, constraint=bool(self.objective))
        sense = (-1 if self.maximize else 1) if self.objective else case.optimize.sense
        add_objective(model, name, sense)
        check_limits(model, case.optimize.limits, "optimize.limits")
        check_limits(model, self.subject_to or (), "subject_to")
        for margin in model.margins(smooth=True):
            if margin.rpartition(":")[2] not in self.ignored:
                model.add_constraint(margin, lower=0.0)


def check_objective(model: "MDF", name: str, constraint: bool = False) -> None:
    """Refuse an objective that is not one number; or that is a `constraint`, unless it may be."""
    if is_constraint(name) and not constraint:
        raise InputError(f"The objective: {name} is a constraint. Choose a result.")
    if model.output_sizes.get(name, 0) not in (1, None):  # None until a shape is connected
        raise InputError(f"The objective: {unknown('result', name, model.scalar_names)}")


def add_design_variable(model: "MDF", name: str) -> None:
    """Declare one of the case's variables, with its bounds, scaled by its initial value."""
    case = model.plan.case
    key, (lower, upper) = case.variables()[name], case.bounds(name)
    size = abs(case[key.name] or upper - lower)
    units = key.extra["units"]  # those of the bounds, even if a user's default has others
    model.add_design_var(str(key.variable), lower=lower, upper=upper, ref=size, units=units)


def add_objective(model: "MDF", name: str, sense: int) -> None:
    """Declare an output as the objective: minimised if `sense` is 1, and maximised if it is -1."""
    model.add_objective(name, scaler=sense * scaler_of(name), units=model.units_to_request(name))


def starting_case(case: Case, free: list[str]) -> tuple[Case, list[str]]:
    """The case inside its bounds and with one truncation for all its designs, and what changed."""
    keys, notes = case.variables(), []
    shorter = shortened_spar(case)
    changes = shorter if all(label(key) in free for key in shorter) else {}
    for name in free:
        key, (lower, upper) = keys[name], case.bounds(name)
        if (value := changes.get(key.name, case[key.name])) is None:
            changes[key.name] = upper  # a limit that the case does not set
        elif key.name == "economics.life" and lower <= value <= upper:
            changes[key.name] = value  # once it is stated, it no longer follows fatigue.life
        elif name == "max_force" and case.pto.model == "rated" and not case.states(key.name):
            changes[key.name] = min(max(min(value, FIRST_FORCE), lower), upper)
        elif not lower <= value <= upper:
            changes[key.name] = inside = min(max(value, lower), upper)
            notes.append(
                f"{key.name} = {value:g} is outside its bounds; the search began at {inside:g}."
            )
    # Each site sets its own factors for irregular storms.
    own = [site_key(site, dotted(name)) for site in case.sites for name in FACTORS]
    own = own * (case.storm.irregular and case.storm.model == "nonlinear")
    try:
        case = stating(override_alone(case, changes), [*own, *(keys[name].name for name in free)])
        return override(case, _truncations(case, free)), notes
    except InputError as error:
        raise InputError(" ".join([*notes, str(error)])) from None


def _truncations(case: Case, free: list[str]) -> dict[str, int]:
    """The most modes that each site needs within the bounds, if its need changes within them."""
    found = {}
    for site, each in case.by_site.items():
        finest, coarsest = {}, {}
        for name in {
            "spar_diameter",
            "float_diameter",
            "site.depth",
            site_key(site, "site.depth"),
        } & set(free):
            ends = case.bounds(name)[:: -1 if name.endswith("depth") else 1]
            finest[short := name.rpartition(".")[2]], coarsest[short] = ends
        if each.hydro.method != "file" and modes_of(each, **finest) != modes_of(each, **coarsest):
            found[site_key(site, "hydro.modes")] = modes_of(each, **finest)
    return found
