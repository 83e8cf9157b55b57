"""The calendar years of a record, and how much of each season it covers."""

import numpy as np

from ...errors import InputError
from .climate import Climate, climate
from .series import intervals

SEASONS = "December to February", "March to May", "June to August", "September to November"
LEAST_COVER = 0.5  # of each season, for a year to count; chosen
_SEASON = 8766 / 4  # hours


def months_of(hours: np.ndarray) -> np.ndarray:
    """Each time's month, counted from January 1970."""
    return np.floor(hours).astype("datetime64[h]").astype("datetime64[M]").astype(int)


def _calendar(hours: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each time's year, and its index in `SEASONS`."""
    months = months_of(hours)
    return 1970 + months // 12, (months + 1) % 12 // 3


def missing_seasons(found: Climate) -> dict[int, list[str]]:
    """For each year from a record's first to its last, the seasons that it mostly lacks."""
    if not found.record or found.record.hours is None or found.record.hours.size < 2:
        return {}
    year, season = _calendar(found.record.hours)
    cover = np.zeros((year[-1] - year[0] + 1, len(SEASONS)))
    np.add.at(cover, (year - year[0], season), intervals(found.record.hours) / _SEASON)
    return {
        int(number): [name for name, share in zip(SEASONS, row, strict=True) if share < LEAST_COVER]
        for number, row in enumerate(cover, year[0])
    }


def one_year(found: Climate, year: int) -> Climate:
    """The sea states of one year of a record, as a file of that year alone would give them."""
    if not (record := found.record) or record.hours is None:
        raise InputError("site.year needs a time series with dates in site.resource. Remove it.")
    years = _calendar(record.hours)[0]
    if not (kept := years == year).any():
        raise InputError(
            f"site.year: the record has nothing of {year}. It runs from {years[0]} to {years[-1]}."
        )
    of_year = record._replace(
        hs=record.hs[kept],
        te=record.te[kept],
        weight=None if record.weight is None else record.weight[kept],
        rows=int(kept.sum()),
        dropped=0,
        notes=[*record.notes, f"Only the year {year} was read."],
        hours=record.hours[kept],
        incomplete=(),
    )
    return climate(found.name, of_year)
