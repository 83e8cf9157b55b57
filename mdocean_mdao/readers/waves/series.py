"""Join the rows of one or more files: keep one station, drop bad rows, and weigh the rest."""

import re

import numpy as np

from ...errors import InputError
from . import labels
from .climate import MAX_HEIGHT, MAX_PERIOD, Options, Records
from .roles import Entries, Fail, holds_seas

_FILL = re.compile(r"-?9+(\.9*)?|-1|-?327\.?6[78]|655\.?35")
_FURTHEST = 100.0  # km, from the point that is asked for
_MOST_UNREAD = 0.1  # of the times, beyond which their format was misjudged
Columns = dict[str, np.ndarray]


def nearest(
    north: np.ndarray,
    east: np.ndarray,
    wet: np.ndarray,
    options: Options,
    notes: list[str],
    fail: Fail,
) -> int:
    """Which of several places is the site. Only the `wet` ones have waves."""
    span = " and ".join(
        f"{np.nanmin(x):g} to {np.nanmax(x):g} {to}" for x, to in ((north, "N"), (east, "E"))
    )
    if options.latitude is None or options.longitude is None:
        raise fail(f"it holds several places, from {span}. Set site.latitude and site.longitude.")
    across = ((east - options.longitude + 180) % 360 - 180) * np.cos(np.radians(options.latitude))
    distance = 111.2 * np.hypot(north - options.latitude, across)
    if wet.any() and not wet[dry := np.nanargmin(distance)]:
        distance = np.where(wet, distance, np.nan)
        notes.append(
            f"The point at {north[dry]:g} N, {east[dry]:g} E has no waves; it may be land."
        )
    if distance[best := int(np.nanargmin(distance))] > _FURTHEST:
        raise fail(
            f"site.latitude and site.longitude are {distance[best]:.0f} km "
            f"from it; it covers {span}."
        )
    notes.append(
        f"The nearest point with waves was read: {north[best]:g} N, {east[best]:g} E, "
        f"{distance[best]:.1f} km away."
    )
    return best


def _kept(columns: Columns, keep: np.ndarray) -> Columns:
    return {role: values[keep] for role, values in columns.items()}


def _at_site(entries: Entries, options: Options, fail: Fail) -> Entries:
    """Keep only the rows of the site's station or position."""
    columns = entries.columns
    if "station" in columns and options.station is not None:
        columns = _kept(
            columns,
            np.array([name.strip() == str(options.station) for name in columns["station"]], bool),
        )
    if {
        "hours",
        "latitude",
        "longitude",
    } <= columns.keys():  # a buoy may drift, but is in one place
        places = columns["latitude"] + 1j * columns["longitude"].clip(-360, 360)
        order = np.argsort(columns["hours"])
        if (
            (np.diff(columns["hours"][order]) == 0) & (abs(np.diff(places[order])) > 0.01)
        ).any() and len(_stations([columns])) < 2:
            wet = np.isin(places, places[holds_seas(columns["hs"])])
            site = nearest(places.real, places.imag, wet, options, entries.notes, fail)
            return entries._replace(columns=_kept(columns, places == places[site]), located=True)
    return entries._replace(columns=columns)


def _stations(files: list[Columns]) -> list[str]:
    names = (
        " ".join(name.split()) for columns in files for name in set(columns.get("station", ()))
    )
    return sorted(set(filter(None, names)))


def _sound(entries: Entries, columns: Columns) -> np.ndarray:
    """Which rows are neither flagged nor fill values. Any other that no sea has is an error."""
    hs, te, contour = columns["hs"], columns["te"], entries.kind == "storm contour"
    sound = (hs >= 0) & (hs <= MAX_HEIGHT) & (te > 0) & (te <= MAX_PERIOD) & ~(contour & (hs == 0))
    flagged = columns.get("flag", np.zeros(hs.size, bool))
    excused = sound | flagged | (columns["period"] == 0) | (contour & (hs <= 0))
    for values, wrong in (
        (columns["height"], ~((hs >= 0) & (hs <= MAX_HEIGHT))),
        (columns["period"], ~((te > 0) & (te <= MAX_PERIOD))),
    ):
        fills = [value for value in np.unique(values[wrong]) if _FILL.fullmatch(f"{value:g}")]
        excused |= np.isin(values, fills) | ~(abs(values) < 1e19)
    if not excused.all():
        row = excused.argmin()
        raise entries.error(
            f"no sea has Hs = {hs[row]:g} m with a period of {te[row]:g} s. Give heights up to "
            f"{MAX_HEIGHT:g} m and periods up to {MAX_PERIOD:g} s, or leave the cell empty.",
            int(columns["line"][row]),
        )
    sound &= ~flagged
    if (wrong := sound & ~(np.nan_to_num(columns.get("weight", 0), nan=-1, posinf=-1) >= 0)).any():
        raise entries.error(
            "the weight is missing or negative. Give zero or more.",
            int(columns["line"][wrong.argmax()]),
        )
    return sound


def _half_given(columns: Columns) -> np.ndarray:
    """Which rows have a height or a period, and no value for the other. A calm is a value."""
    hs, te = columns["hs"], columns["te"]
    return (holds_seas(hs) != holds_seas(te)) & (hs != 0)


def _in_order(columns: Columns, clock: str, notes: list[str], fail: Fail) -> Columns:
    """The rows by rising time and without repeats; or as they are, if the times cannot tell."""
    if (unread := np.isnan(columns[clock])).any():
        first = f"the first in row {columns['line'][unread.argmax()]:.0f}"
        if unread.mean() > _MOST_UNREAD or (~unread).sum() < 2:
            notes.append(
                f"Some times could not be read, {first}, so none were used (site.time_column)."
            )
            return {role: values for role, values in columns.items() if role != clock}
        notes.append(f"Rows whose time cannot be read were dropped: {unread.sum()}, {first}.")
        columns = _kept(columns, ~unread)
    ordered = _kept(columns, np.argsort(columns[clock], kind="stable"))
    repeats = np.append(False, np.diff(ordered[clock]) == 0)
    others = repeats[1:] & (abs(np.diff(ordered["hs"])) > 0.011)
    if others.mean() > 0.2 and others.sum() > 1:
        if clock == "hours" and (ordered[clock] % 24).any():
            raise fail(
                "its times repeat with other waves, as if it pooled stations. Keep one, or label "
                "their column 'station' and set site.station."
            )
        notes.append("The times repeat with other waves, so none were used (site.time_column).")
        return {role: values for role, values in columns.items() if role != clock}
    if repeats.any():
        notes.append(f"{repeats.sum()} rows repeat an earlier time, and were dropped.")
    return _kept(ordered, ~repeats)


def intervals(times: np.ndarray) -> np.ndarray:
    """The time that each row stands for: half of the interval each side of it.

    A gap counts as the usual interval there. That in which most of the record's time passes is no
    gap, even among the quick samples of a storm.
    """
    from scipy.ndimage import median_filter

    gaps = np.diff(times)
    reach = int(np.clip(times.size // 16, 2, 12))  # of the running median, to each side
    # The ends are mirrored here, since SciPy 1.16.0 gives zeros for a window longer than its array.
    usual = median_filter(np.pad(gaps, reach, "reflect"), 2 * reach + 1)[reach:-reach]
    lengths, counts = np.unique(gaps[1:][np.isclose(gaps[1:], gaps[:-1], 0.05)], return_counts=True)
    prevailing = lengths[(lengths * counts).argmax()] if lengths.size else 0
    spans = np.where(np.isclose(gaps, prevailing, 0.1), gaps, np.minimum(gaps, usual))
    return (np.append(spans[:1], spans) + np.append(spans, spans[-1:])) / 2


def joined(files: list[Entries], options: Options) -> Records:
    """The records of files of one kind."""
    where = f"{files[0].path}" + f" and {len(files) - 1} more" * (len(files) > 1)

    def fail(message: str) -> InputError:
        return InputError(f"{where}: {message}")

    stations = _stations([each.columns for each in files])
    if options.station is None and len(stations) > 1:
        raise fail(
            f"it pools the stations {labels.listed(stations)}. Choose one with site.station."
        )
    if stations and options.station is not None and str(options.station) not in stations:
        raise fail(
            f"site.station: it has no '{options.station}'. It has {labels.listed(stations)}."
        )
    at_site = [_at_site(entries, options, fail) for entries in files]
    parts = [entries.columns for entries in at_site]
    count = sum(part["hs"].size for part in parts)
    notes = [note for each in files for note in each.notes]
    flagged = sum(int(np.sum(part.get("flag", 0))) for part in parts)
    notes = list(dict.fromkeys(notes)) + [f"{flagged} rows were dropped for their flags."] * bool(
        flagged
    )
    incomplete = [
        int(line) for part in parts[:1] for line in part["line"][_half_given(part)][:1000]
    ]
    parts = [_kept(part, _sound(each, part)) for each, part in zip(files, parts, strict=True)]
    roles = [
        role
        for role in ("hs", "te", "weight", "hours", "ticks", "line")
        if all(role in part for part in parts)
    ]
    columns = {role: np.concatenate([part[role] for part in parts]) for role in roles}
    clock = "hours" if "hours" in roles else "ticks"
    if clock in roles and columns["hs"].size > 1:
        columns = _in_order(columns, clock, notes, fail)
    if (
        clock in columns
        and columns["hs"].size > 5
        and (spans := intervals(columns[clock])).max() > 1.2 * spans.min()
    ):
        columns["weight"] = spans
        notes.append(
            "The sampling interval changes, so each row counts for the time it stands for."
        )
    period_kinds = dict.fromkeys(entries.period_kind for entries in files)
    return Records(
        kind=files[0].kind,
        hs=columns["hs"],
        te=columns["te"],
        weight=columns.get("weight"),
        rows=columns["hs"].size,
        dropped=count - columns["hs"].size,
        notes=notes,
        hours=columns.get("hours"),
        incomplete=tuple(incomplete),
        converted_periods=tuple(kind for kind in period_kinds if kind != "energy"),
        located=any(entries.located for entries in at_site),
    )
