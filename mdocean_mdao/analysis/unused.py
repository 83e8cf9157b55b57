"""The keys that a case gives, but that do nothing in its model."""

from collections.abc import Collection, Iterator
from pathlib import Path

from ..case import Case
from ..case.paths import names_files
from ..case.schema import PRICES, known_key
from ..multipoint import SiteModel
from ..readers.waves import Seas

_COLUMNS = "height_column period_column time_column station good_flags"


def idle_factors(outputs: Collection[str]) -> tuple[str, ...]:
    """The factors for irregular storms that no check reads, in a model with these outputs.

    The factors on the fairleads' travel act only on mooring legs.
    """
    return () if "storm_spans" in outputs else ("surge_factor", "heave_factor")


def _conditions(case: Case, seas: Seas, outputs: set[str]) -> Iterator[tuple[str, str, bool]]:
    """Yield a section, some of its keys, and whether those keys act in this case.

    A numeric key that is not listed here acts if a discipline reads it.
    """
    site = case.site
    hydro = case.hydro
    nonlinear = case.storm.model == "nonlinear"
    spectral = case.waves.model == "spectral"
    table = seas.climate.kind == "table"
    file = hydro.method == "file"
    suffix = Path(hydro.file or "").suffix
    converts_periods = bool(seas.climate.converted_periods or seas.converted_storm_periods)
    yield "site", "period", bool(site.resource) or names_files("site.storms", site.storms)
    yield "site", "rows bins", bool(site.resource) and table
    yield "site", _COLUMNS, not table
    yield "site", "latitude longitude", seas.climate.located
    yield "site", "return_period", site.storms == "record"
    yield "site", "storm_period", nonlinear and not isinstance(site.storms, str)
    yield "waves", "peak_enhancement", spectral or converts_periods
    yield "waves", "frequency_step", spectral
    yield "storm", "period_step steps irregular runs seed standard_errors time_step", nonlinear
    yield "storm", " ".join(idle_factors(outputs)), False
    yield "hydro", "float_dof spar_dof time_factor", file
    yield "hydro", "wamit_length wamit_first_column", suffix in (".1", ".2", ".3")
    yield "hydro", "modes", not file or nonlinear
    yield "hydro", "steps frequency_step", hydro.method == "meem" or nonlinear
    yield "control", "parked_fraction", not case.control.cut_out_hs
    yield "mooring", "soil headings broken_leg", case.mooring.model == "sized"
    yield "economics", "price_year", any(case.states(key.name) for key in PRICES)


def unused_keys(case: Case, model: SiteModel, seas: Seas) -> list[str]:
    """Warn of the keys that a case states but that do nothing.

    A key that is left at its default is not named.

    Args:
        case: The case of one site.
        model: That site's part of the model, which knows the keys that its disciplines read.
        seas: The site's waves, which know the keys that their readers used.
    """
    stated = case.model_dump(exclude_unset=True)
    keys = [
        known_key(f"{section}.{name}")
        for section, table in stated.items()
        if isinstance(table, dict) and section != "uncertainty"
        for name in table
    ]
    if not keys:
        return []
    used = {*model.parameters, *model.output_sizes}
    inert = {key.name for key in keys if key.variable and key.variable not in used}
    for section, names, acts in _conditions(case, seas, used):
        if not acts:
            inert.update(f"{section}.{name}" for name in names.split())
    inert.update(case.device_keys.idle_keys(case))
    foreign_keys = [key.name for key in keys if key.name in case.foreign_keys]
    idle_keys = [
        key.name
        for key in keys
        if key.name in inert
        and key.name not in foreign_keys
        and case[key.name] != key.field.default
    ]
    borrowed_keys = case.device_keys.borrowed_keys(case)
    other_device_keys = [name for name in foreign_keys if name not in borrowed_keys]

    messages = []
    if other_device_keys:
        messages.append(f'device = "{case.device}" does not use {", ".join(other_device_keys)}.')
    if idle_keys:
        messages.append(f"This model does not use {', '.join(idle_keys)}.")
    return messages
