"""Read times as hours, whatever way a file writes them. One that cannot be read is NaN."""

import re
import warnings

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

CALENDAR = ("year", "month", "day", "hour", "minute")
_DIGITS = {8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
_HOUR = np.timedelta64(1, "h")


def hours(stamps: object) -> np.ndarray:
    """Since 1970, of what pandas takes for dates."""
    dates = pd.DatetimeIndex(pd.to_datetime(stamps, errors="coerce", utc=True))
    return np.asarray((dates - pd.Timestamp(0, tz="UTC")) / _HOUR)


def from_calendar(parts: dict[str, np.ndarray]) -> np.ndarray:
    """From columns of the year, month and day, and perhaps the hour and minute."""
    year, month, day = (parts[name] for name in CALENDAR[:3])
    year = np.where(year < 100, year + np.where(year < 50, 2000, 1900), year)
    sound = (abs(year - 2000) < 1000) & (abs(month - 6.5) < 6) & (abs(day - 16) < 16)
    months = np.where(sound, 12 * (year - 1970) + month - 1, 0).astype("datetime64[M]")
    whole = months.astype("datetime64[h]").astype(float) + 24 * (day - 1)
    return np.where(sound, whole + parts.get("hour", 0) + parts.get("minute", 0) / 60, np.nan)


def from_text(cells: np.ndarray) -> tuple[np.ndarray, bool]:
    """The times, and whether they are dates and not mere numbers.

    Where the day might be the month, the reading that runs most evenly is taken.
    """
    text = pd.Series(cells, dtype=object)
    first = next((cell.strip() for cell in cells if cell.strip()), "")
    if not first or first != cells[0]:
        text = text.str.strip()
    if re.fullmatch(r"(19|20)\d{6}\.\d{6}", first):
        formats = ["%Y%m%d.%H%M%S"]
    elif re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d+", first) and len(first) in _DIGITS:
        formats = [_DIGITS[len(first)]]
    elif re.fullmatch(r"-?[\d.]+(e\+?\d+)?", first) and first.count(".") < 2:
        numbers = pd.to_numeric(text, errors="coerce").to_numpy(float)
        epoch = bool(np.nanmax(abs(numbers)) > 1e8)
        return numbers / (3.6e6 if np.nanmax(numbers) > 1e11 else 3600) if epoch else numbers, epoch
    elif re.match(r"\d{4}-\d\d-\d\d", first):
        formats = ["ISO8601"]
    else:
        with warnings.catch_warnings(action="ignore"):
            guesses = (guess_datetime_format(first, dayfirst) for dayfirst in (True, False))
            formats = list(dict.fromkeys(filter(None, guesses)))

    def read(text: pd.Series, form: str) -> np.ndarray:
        return hours(pd.to_datetime(text, format=form, errors="coerce", utc=True))

    def roughness(form: str) -> tuple:
        found = read(text[:: max(len(text) // 5000, 1)], form)
        return np.isnan(found).sum(), np.nansum(abs(np.diff(found)))

    return read(text, min(formats, key=roughness)) if formats else np.full(len(text), np.nan), True
