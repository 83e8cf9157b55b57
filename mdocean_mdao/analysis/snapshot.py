"""A copy of a solved model's values, from which a result's tables are worked out later.

Problems are kept and run again for other cases, so a result cannot refer to its problem. Taking a
snapshot copies the model's one vector of outputs, which also holds the source of every input.
Where each variable lies in that vector is looked up once for each model.
"""

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import openmdao.api as om

from ..case import INPUTS
from ..core.binding import Binding
from ..core.kernel import FunctionComponent, Kernel
from ..core.plan import Plan
from ..core.variables import VARIABLES
from ..dynamics.controllers import Control, Optimal
from ..model import MDF
from ..multipoint import SiteModel
from ..readers.waves import Climate, Seas
from ..storms.component import Peaks
from .tables import MissingTable


def apply_to_values(
    values: Any, plan: Plan, function: Callable, per: str | None = None, **given: Any
) -> Any:
    """Call a physics function on a model's values.

    Args:
        values: Anything that holds the model's variables by name.
        plan: The settings and the site for which the function is compiled.
        function: The physics function.
        per: The kind of row that the function is mapped over, such as "state" or "storm".
        **given: Arguments that are not variables of the model, with a first axis over the rows.
    """
    first_rows = {name: rows[0] for name, rows in given.items()}
    binding = Binding(function, plan, per, first_rows)
    return binding.raw(binding.pack(values), **given)


class _Place(NamedTuple):
    """Where a variable lies in the vector of outputs."""

    source: str  # the path of the output that gives it
    entries: slice
    shape: tuple[int, ...]
    conversion: tuple[str, str] | None  # from its source's units to the model's, if they differ


class SolvedController(NamedTuple):
    """What the built-in dynamics' controller found, beyond its outputs."""

    plan: Plan
    multipliers: Callable | None  # gives the Lagrange multipliers; None if the gains are fixed
    answers: dict[str, np.ndarray]  # each wave's optimum and active constraints


class SolvedStorms(NamedTuple):
    """What the built-in nonlinear storms found, beyond their outputs."""

    plan: Plan
    record: np.ndarray  # the motions and loads, as [storm, time step, signal]


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The values of one site's variables after a run, by name and in the model's own units.

    Attributes:
        plan: The model's settings and site. Its numeric keys may be those of an earlier run.
        climate: The site's sea states.
        outputs: A copy of the model's vector of outputs.
        places: Where each variable lies in `outputs`.
        built_in: The variables that one of the package's own components computes.
        controller: None if the model lacks the built-in dynamics.
        storms: None if the model lacks the built-in nonlinear storms.
    """

    plan: Plan
    climate: Climate
    outputs: np.ndarray
    places: Mapping[str, _Place]
    built_in: frozenset[str]
    controller: SolvedController | None
    storms: SolvedStorms | None

    def __getitem__(self, name: str) -> np.ndarray:
        """Return a copy of a variable's value.

        Raises:
            MissingTable: The model has no such variable, or a user's has another number of rows.
        """
        if name not in self.places:
            raise MissingTable(f"The model that gave this result has no {name}.")
        place = self.places[name]
        per = VARIABLES[name].per if name in VARIABLES else None
        if per and place.shape[:1] != (self.plan.site.sizes[per],):
            raise MissingTable(f"This result's {name} does not have a row for each {per}.")
        value = self.outputs[place.entries].reshape(place.shape).copy()
        if place.conversion:
            return om.convert_units(value, *place.conversion)
        return value

    def apply(
        self, function: Callable, per: str | None = None, plan: Plan | None = None, **given: Any
    ) -> Any:
        """Call a physics function on these values. The arguments are those of `apply_to_values`."""
        return apply_to_values(self, plan or self.plan, function, per, **given)


class _Part(NamedTuple):
    """A built-in component. Its path stands for it, so that the model can be freed."""

    path: str
    plan: Plan


class _SiteLayout(NamedTuple):
    """What stays the same from one snapshot of a site to the next."""

    plan: Plan
    places: dict[str, _Place]
    built_in: frozenset[str]
    controller: _Part | None
    peaks: _Part | None


_layouts: WeakKeyDictionary[MDF, dict[str, _SiteLayout]] = WeakKeyDictionary()


def take_snapshots(model: MDF, seas: Mapping[str, Seas]) -> dict[str, Snapshot]:
    """Copy the values of a model that has been run.

    Args:
        model: The model at the top of its problem.
        seas: Each site's waves, by the site's name.

    Returns:
        A snapshot for each site, by name.
    """
    outputs = model.get_nonlinear_vectors()[1].asarray().copy()
    return {
        name: Snapshot(
            plan=layout.plan,
            climate=seas[name].climate._replace(record=None),
            outputs=outputs,
            places=layout.places,
            built_in=layout.built_in,
            controller=_solved_controller(model, layout.controller),
            storms=_solved_storms(model, layout.peaks),
        )
        for name, layout in _layouts_of(model).items()
    }


def built_in_peaks(site: SiteModel) -> Peaks | None:
    """Return the built-in component that integrates a site's storms, if the model has it."""
    part = _layouts_of(site.model)[site.name].peaks
    return attrgetter(part.path)(site.model) if part else None


def _solved_controller(model: MDF, part: _Part | None) -> SolvedController | None:
    if part is None:
        return None
    controller = attrgetter(part.path)(model)
    if not isinstance(controller, Optimal):
        return SolvedController(plan=part.plan, multipliers=None, answers={})
    answers = {name: value.copy() for name, value in controller.answers.items()}
    return SolvedController(plan=part.plan, multipliers=controller.multipliers, answers=answers)


def _solved_storms(model: MDF, part: _Part | None) -> SolvedStorms | None:
    if part is None:
        return None
    return SolvedStorms(plan=part.plan, record=attrgetter(part.path)(model).record.copy())


def _layouts_of(model: MDF) -> dict[str, _SiteLayout]:
    if model not in _layouts:
        metadata = model.get_io_metadata(metadata_keys=["units"], return_rel_names=False)
        places = _places(model, metadata)
        _layouts[model] = {
            name: _site_layout(site, places, metadata) for name, site in model.sites.items()
        }
    return _layouts[model]


def _places(model: MDF, metadata: Mapping[str, dict]) -> dict[str, _Place]:
    """Find every continuous variable in the vector of outputs, by its promoted name."""
    vector = model.get_nonlinear_vectors()[1]
    entries = {path: slice(start, stop) for path, start, stop in vector.ranges()}
    shapes = {path: np.shape(value) for path, value in vector.items()}
    names = dict.fromkeys(meta["prom_name"] for meta in metadata.values() if not meta["discrete"])
    places = {}
    for name in names:
        source = model.get_source(name)
        variable = model.variable(name)
        conversion = None
        if variable and source in metadata:
            conversion = _conversion(metadata[source]["units"], variable.units)
        places[name] = _Place(
            source=source, entries=entries[source], shape=shapes[source], conversion=conversion
        )
    return places


def _conversion(given: str | None, wanted: str | None) -> tuple[str, str] | None:
    """Return a pair of units if they differ and one can be converted to the other."""
    if not given or not wanted or given == wanted:
        return None
    try:
        om.unit_conversion(given, wanted)
    except TypeError:
        return None
    return given, wanted


def _site_layout(
    site: SiteModel, model_places: Mapping[str, _Place], metadata: Mapping[str, dict]
) -> _SiteLayout:
    """Give a site's variables their plain names, and look for the built-in components."""
    places = {name: place for name, place in model_places.items() if ":" not in name}
    for name in site.own:
        if site.path(name) in model_places:
            places[name] = model_places[site.path(name)]

    parts = {part.pathname: part for part in site.group.system_iter(typ=FunctionComponent)}
    built_in = [name for name, place in places.items() if place.source.rpartition(".")[0] in parts]

    def find(kind: type[Kernel], per: str) -> _Part | None:
        for path, part in parts.items():
            is_wanted = isinstance(part, kind) and part.binding.per == per
            if is_wanted and _keeps_its_names(part, site, metadata):
                return _Part(path=path, plan=_without_record(part.plan))
        return None

    is_spectral = site.plan.case.waves.model == "spectral"
    return _SiteLayout(
        plan=_without_record(site.plan),
        places=places,
        built_in=frozenset(built_in),
        controller=find(Control, "state" if is_spectral else "wave"),
        peaks=find(Peaks, "storm"),
    )


def _keeps_its_names(part: Any, site: SiteModel, metadata: Mapping[str, dict]) -> bool:
    """Check that a component reads and gives the site's variables under their usual names.

    A user's group may rename them, to feed the component other values. The physics functions
    would then find other values in the snapshot than the component had.
    """
    names = {*part.input_names, *part.binding.outputs} - INPUTS.keys()
    return all(
        metadata[f"{part.pathname}.{name}"]["prom_name"] == site.path(name) for name in names
    )


def _without_record(plan: Plan) -> Plan:
    """Copy a plan without its site's time series, which would make a pickled result large."""
    light = copy(plan)
    light.site = copy(plan.site)
    light.site.climate = plan.site.climate._replace(record=None)
    return light
