"""The keys that a case gives, but that do nothing in its model."""

from collections.abc import Collection, Iterator
from pathlib import Path

from ..case import Case
from ..case.paths import names_files
from ..case.schema import FOREIGN, PRICES, known_key
from ..multipoint import SiteModel
from ..readers.waves import Seas

_COLUMNS = "height_column period_column time_column station good_flags"


def idle_factors(outputs: Collection[str]) -> tuple[str, ...]:
    """The factors for irregular storms that no check reads, in a model with these outputs.

    The factors on the fairleads' travel act only on mooring legs.
    """
    return () if "storm_spans" in outputs else ("surge_factor", "heave_factor")


def _conditions(case: Case, seas: Seas, outputs: set[str]) -> Iterator[tuple[str, str, bool]]:
    """A section, some of its keys, and whether they act. Other numbers act if they are read."""
    site, hydro, notes = case.site, case.hydro, " ".join(seas.notes)
    nonlinear, spectral = case.storm.model == "nonlinear", case.waves.model == "spectral"
    table, file = seas.climate.kind == "table", hydro.method == "file"
    suffix = Path(hydro.file or "").suffix
    yield "site", "period", bool(site.resource) or names_files("site.storms", site.storms)
    yield "site", "rows bins", bool(site.resource) and table
    yield "site", _COLUMNS, not table
    yield "site", "latitude longitude", "The nearest point" in notes
    yield "site", "return_period", site.storms == "record"
    yield "site", "storm_period", nonlinear and not isinstance(site.storms, str)
    yield "waves", "peak_enhancement", spectral or "became energy periods" in notes
    yield "waves", "frequency_step", spectral
    yield "storm", "period_step steps irregular runs seed standard_errors time_step", nonlinear
    yield "storm", " ".join(idle_factors(outputs)), False
    yield "hydro", "float_dof time_factor", file
    yield "hydro", "spar_dof", file and not case.control.fixed_spar
    yield "hydro", "wamit_length wamit_first_column", suffix in (".1", ".2", ".3")
    yield "hydro", "modes", not file or nonlinear
    yield "hydro", "steps frequency_step", hydro.method == "meem" or nonlinear
    yield "control", "parked_fraction", not case.control.cut_out_hs
    yield "mooring", "soil headings broken_leg", case.mooring.model == "sized"
    yield "economics", "price_year", any(case.states(key.name) for key in PRICES)


def unused_keys(case: Case, model: SiteModel, seas: Seas) -> list[str]:
    """Warnings that name them. A key that is left at its default is not named."""
    stated = case.model_dump(exclude_unset=True)
    keys = [
        known_key(f"{section}.{name}")
        for section, table in stated.items()
        if isinstance(table, dict) and section != "uncertainty"
        for name in table
    ]
    used = {*model.parameters, *model.output_sizes}
    inert = {key.name for key in keys if key.variable and key.variable not in used}
    for section, names, acts in _conditions(case, seas, used) if keys else ():
        inert.update(() if acts else (f"{section}.{name}" for name in names.split()))
    foreign = [key.name for key in keys if key.name in FOREIGN[case.device]]
    idle = [k.name for k in keys if k.name in inert and case[k.name] != k.field.default]
    idle = [name for name in idle if name not in foreign]
    if not case.states("design.spar_draft"):  # the ratio then gives its default
        foreign = [name for name in foreign if name != "proportions.spar_draft_ratio"]
    found = [f'device = "{case.device}" does not use {", ".join(foreign)}.'] * bool(foreign)
    return found + [f"This model does not use {', '.join(idle)}."] * bool(idle)
