"""Find out what kind of wave file a path holds, and read it."""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...case import Case
from ...errors import InputError
from . import columns, labels, table
from .climate import MAX_HEIGHT, MAX_PERIOD, MAX_SEA_STATES, Climate, Records, climate
from .sheet import Sheet, read_sheets

_HUMBOLDT = Path(__file__).with_name("humboldt_bay.csv")


def _records(sheet: Sheet, period: str | None, rows: str | None) -> Records | None:
    if header := columns.spectra_header(sheet):
        return columns.read_spectra(sheet, header)
    if header := columns.list_header(sheet):
        return columns.read_list(sheet, header, period)
    if found := table.table_header(sheet):
        return table.read_table(sheet, *found, period, rows)
    return None


def _name(sheet: Sheet) -> str:
    """The name that SAM's two lines of metadata give, or else the file's."""
    for (_, keys), (_, values) in zip(sheet.head[:3], sheet.head[1:], strict=False):
        if labels.words(keys[0]) in (["name"], ["source"]) and "latitude" in labels.words(
            " ".join(keys)
        ):
            return values[0].strip() or sheet.path.stem
    return sheet.path.stem


@lru_cache(maxsize=8)
def _read(path: Path, stamp: object, period: str | None, rows: str | None, storms: bool) -> Climate:
    sheets = read_sheets(path)
    for sheet in sheets:
        if found := _records(sheet, period, rows):
            break
    else:
        raise InputError(
            f"{path} holds no wave data that can be recognised. Give a table with Hs/Te in its "
            "corner, columns labelled Hs and Te (or Tp), or an NDBC file."
        )
    if len(sheets) > 1:
        found.notes.append(f"The workbook's first sheet with wave data was read: '{sheet.name}'.")
    if storms:
        found = found._replace(kind="storm contour", weight=None)
    weight = found.hs if found.weight is None else found.weight * found.hs
    if not (weight > 0).any() or (storms and found.hs.max() < 0.1):
        gaps = f" ({found.dropped} rows hold fill values)" if found.dropped else ""
        raise sheet.error(f"it has no usable waves{gaps}. Check that it is the right file.")
    result = climate(_name(sheet), found)
    if result.hs.size > MAX_SEA_STATES:
        problem = f"it has {result.hs.size} sea states, over the limit of {MAX_SEA_STATES}"
        raise sheet.error(f"{problem}. Use coarser bins.")
    return result


def read_climate(
    path: str | Path, period: str | None = None, rows: str | None = None, storms: bool = False
) -> Climate:
    """The sea states of a wave file. `period` and `rows` are the case keys of those names."""
    path = Path(path)
    status = path.stat() if path.exists() else None
    return _read(path, status and (status.st_mtime_ns, status.st_size), period, rows, storms)


class Seas(NamedTuple):
    """A case's climate, and its storms as rows of (Hs, period)."""

    climate: Climate
    storms: np.ndarray
    notes: tuple[str, ...]


def load_seas(case: Case) -> Seas:
    """Read what a case's [site] names."""
    site = case.site
    if site.resource is None:
        found = read_climate(_HUMBOLDT)._replace(name="Humboldt Bay", notes=())
    else:
        found = read_climate(site.resource, site.period, site.rows)
    if found.kind == "storm contour":
        raise InputError(
            f"site.resource: {site.resource} is a storm contour. Give it as site.storms."
        )
    found, notes = found._replace(name=site.name or found.name), found.notes
    if isinstance(site.storms, str):
        try:
            contour = read_climate(site.storms, storms=True)
        except InputError:  # site.period is for the resource, unless the contour needs it too
            contour = read_climate(site.storms, site.period, storms=True)
        storms = np.column_stack([contour.hs, contour.te])
        peak = "".join(f" {note}" for note in contour.notes if note.startswith("Peak"))
        notes += (
            f"{len(storms)} storms span the top of the contour's {contour.rows_used} points.{peak}",
        )
    else:
        storms = np.array(site.storms, float)
    if (storms > (MAX_HEIGHT, MAX_PERIOD)).any():
        raise InputError(
            "site.storms must be [Hs, period] pairs of at most "
            f"{MAX_HEIGHT:g} m and {MAX_PERIOD:g} s."
        )
    return Seas(found, storms, notes)
