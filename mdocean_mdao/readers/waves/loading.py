"""Find out what kind of wave file each path holds, and read it."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...case import Case
from ...case.paths import matching, names_files
from ...case.schema import KEYS
from ...case.schema.sea import READING
from ...errors import InputError
from . import columns, coverage, labels, ndbc, series, spectra, table, years
from .climate import (
    MAX_HEIGHT,
    MAX_PERIOD,
    MAX_SEA_STATES,
    STEEPEST,
    Climate,
    Options,
    Records,
    climate,
    steepness,
)
from .containers import unpacked
from .roles import Entries
from .sheet import Sheet, sheets_of

_HUMBOLDT = Path(__file__).with_name("humboldt_bay.csv")
_NETCDF = b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"


def _recognised(sheet: Sheet, options: Options) -> Entries | Records | None:
    if header := ndbc.spectra_header(sheet):
        return ndbc.read_spectra(sheet, header)
    if header := columns.list_header(sheet, options):
        return columns.read_list(sheet, header, options)
    if found := table.find_table(sheet):
        return table.read_table(sheet, found, options)
    return None


def _name(sheet: Sheet) -> str | None:
    """The name that SAM's two lines of metadata give."""
    for (_, keys), (_, values) in zip(sheet.head[:3], sheet.head[1:], strict=False):
        if labels.words(keys[0]) in (["name"], ["source"]) and "latitude" in labels.words(
            " ".join(keys)
        ):
            return values[0].strip()
    return None


def _unrecognised(path: Path, sheets: list[Sheet]) -> InputError:
    rows = [
        cells
        for sheet in sheets
        for _, cells in sheet.head
        if not any(map(sheet.numbers.holds, cells))
    ]
    names = max(rows, key=len, default=[])
    return InputError(
        f"{path} holds no wave data that can be recognised. "
        + f"Its columns are {labels.listed(names)}. " * (len(names) > 1)
        + "Set site.height_column and site.period_column; or give a table "
        "with Hs/Te in its corner, "
        "or an NDBC file."
    )


def _contents(path: Path, options: Options) -> Iterator[tuple[Entries | Records, str | None]]:
    """What a file holds, with any name that it gives. An archive's other files are passed over."""
    members, seen, skipped, count = unpacked(path), list[Sheet](), list[str](), 0
    last: Entries | Records
    for name, data in members.items():
        if data.startswith(_NETCDF):
            from .netcdf import read_netcdf

            count += 1
            yield (last := read_netcdf(name, data, options)), None
            continue
        other = len(members) > 1 and name.suffix.lower() in (
            ".pdf",
            ".png",
            ".jpg",
            ".docx",
            ".xml",
            ".html",
        )
        for sheet in (sheets := [] if other else sheets_of(name, data)):
            if found := _recognised(sheet, options):
                if len(sheets) > 1:
                    found.notes.append(
                        f"The workbook's first sheet with wave data was read: '{sheet.name}'."
                    )
                count, last = count + 1, found
                yield found, _name(sheet)
                break
        else:
            seen += sheets
            skipped.append(name.name)
    if not count:
        raise _unrecognised(path, seen)
    if skipped:
        last.notes.append(f"No wave data was recognised in {labels.listed(skipped)}.")


@lru_cache(maxsize=8)
def _read(paths: tuple[Path, ...], stamps: object, options: Options, storms: bool) -> Climate:
    parts, names = zip(*(item for path in paths for item in _contents(path, options)), strict=True)
    if len(parts) > 1 and (
        others := {part.kind for part in parts} - {"time series", "NDBC spectra"}
    ):
        raise InputError(
            f"{paths[0]}: only time series can be joined, but here is a "
            f"{min(others)}. Give one file."
        )
    found = parts[0] if isinstance(parts[0], Records) else series.joined(list(parts), options)
    if len(parts) > 1:
        found.notes.append(f"{len(parts)} files were joined.")
    if storms:
        found = found._replace(kind="storm contour", weight=None)
    weight = found.hs if found.weight is None else found.weight * found.hs
    if not (weight > 0).any() or (storms and found.hs.max() < 0.1):
        gaps = f" ({found.dropped} rows hold fill values or flags)" if found.dropped else ""
        raise InputError(
            f"{paths[0]}: it has no usable waves{gaps}. Check that it is the right file and place."
        )
    result = climate(names[0] or Path(paths[0].name.removesuffix(".gz")).stem, found)
    if result.hs.size > MAX_SEA_STATES:
        problem = f"it has {result.hs.size} sea states, over the limit of {MAX_SEA_STATES}"
        raise InputError(f"{paths[0]}: {problem}. Use coarser bins.")
    warnings = [] if result.kind == "storm contour" else coverage.doubts(result)
    if found.incomplete and not result.record:
        more = f", and {len(found.incomplete) - 1} more" * (len(found.incomplete) > 1)
        warnings.append(
            f"{paths[0]}, row {found.incomplete[0]}{more}: a height or a period is missing, so "
            f"that {'storm' if storms else 'sea'} is left out. Fill it in, or delete the row."
        )
    return result._replace(warnings=tuple(warnings))


def _stamped(path: Any) -> tuple[tuple[Path, ...], tuple]:
    paths = tuple(matching(path))
    return paths, tuple((s.st_mtime_ns, s.st_size) for s in (p.stat() for p in paths if p.exists()))


def read_climate(
    path: str | Path | Sequence[str | Path],
    period: str | None = None,
    rows: str | None = None,
    storms: bool = False,
    **options: Any,
) -> Climate:
    """The sea states of wave files. Keywords are the case's keys of those names."""
    return _read(*_stamped(path), Options(period, rows, **options), storms)


def _source(case: Case) -> tuple:
    """What `_read` takes for a case's site."""
    keys = {name: case[f"site.{name}"] for name in READING}
    keys["good_flags"] = keys["good_flags"] and tuple(keys["good_flags"])
    if case.site.resource is None:
        return *_stamped(_HUMBOLDT), Options(), False
    return (
        *_stamped(case.site.resource),
        Options(**keys, peak_enhancement=case.waves.peak_enhancement),
        False,
    )


@lru_cache(maxsize=8)
def _year(source: tuple, year: int) -> Climate:
    found = years.one_year(_read(*source), year)
    return found._replace(warnings=tuple(coverage.doubts(found)))


def site_climate(case: Case) -> Climate:
    """Read the wave climate of site.resource, for site.year alone if the case gives one."""
    source, year = _source(case), case.site.year
    climate = _read(*source) if year is None else _year(source, year)
    if case.site.resource is None:
        climate = climate._replace(name="Humboldt Bay", notes=(), converted_periods=())
    return climate._replace(name=case.site.name or climate.name)


@lru_cache(maxsize=8)
def _contour(source: tuple, return_period: float) -> Any:
    from .contour import contour

    return contour(_read(*source), return_period)


def site_contour(case: Case) -> Any:
    """The `Contour` of the site's own record."""
    return _contour(_source(case), case.site.return_period)


class Seas(NamedTuple):
    """A case's climate, and its storms as rows of (Hs, period)."""

    climate: Climate
    storms: np.ndarray
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    converted_storm_periods: tuple[str, ...] = ()  # as `Climate.converted_periods`, of a contour


def load_seas(case: Case) -> Seas:
    """Read what a case's [site] names."""
    site, found = case.site, site_climate(case)
    if found.kind == "storm contour":
        raise InputError(
            f"site.resource: {site.resource} is a storm contour. Give it as site.storms."
        )
    if site.storms == "record":
        own = site_contour(case)
        return Seas(found, own.storms, (*found.notes, own.note), (*found.warnings, *own.warnings))
    notes, warnings, gamma = found.notes, found.warnings, case.waves.peak_enhancement
    converted: tuple[str, ...] = ()
    if names_files("site.storms", site.storms):
        try:
            contour = read_climate(str(site.storms), storms=True, peak_enhancement=gamma)
        except InputError:  # site.period is for the resource, unless the contour needs it too
            contour = read_climate(
                str(site.storms), site.period, storms=True, peak_enhancement=gamma
            )
        storms = np.column_stack([contour.hs, contour.te])
        warnings += contour.warnings
        converted = contour.converted_periods
        conversions = "".join(f" {spectra.conversion_note(kind, gamma)}" for kind in converted)
        notes += (
            f"{len(storms)} storms span the top of the contour's "
            f"{contour.rows_used} points.{conversions}",
        )
    else:
        storms = np.array(
            KEYS["site.storms"].field.default if site.storms == "humboldt" else site.storms, float
        )
    if (storms > (MAX_HEIGHT, MAX_PERIOD)).any():
        raise InputError(
            "site.storms must be [Hs, period] pairs of at most "
            f"{MAX_HEIGHT:g} m and {MAX_PERIOD:g} s."
        )
    if (steep := steepness(*storms.T)).max() > STEEPEST:
        hs, period = storms[steep.argmax()]
        warnings += (
            f"site.storms: a sea of Hs {hs:g} m at {period:g} s is too steep to exist. Check that "
            "each pair is [Hs, period] and not swapped, in m and s.",
        )
    return Seas(
        climate=found,
        storms=storms,
        notes=notes,
        warnings=warnings,
        converted_storm_periods=converted,
    )
