"""Choose the columns or variables of a wave file that are read."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from . import labels
from .climate import MAX_HEIGHT, Options
from .spectra import to_energy_period

Fail = Callable[[str], InputError]
_MOST_NAMES = 500
_FILLS = 99, 99.9, 99.99, 327.67, 655.35, 999, 999.9, 999.99


class Entries(NamedTuple):
    """One file's rows, before any is dropped. `columns` has them by role, in m and s."""

    path: Path
    kind: str
    columns: dict[str, np.ndarray]
    notes: list[str]
    error: Callable[[str, Any], InputError]  # of a message and a row's "line"
    period_kind: str = "energy"  # of the file's own periods
    located: bool = False  # whether the latitude and longitude chose among several places


class Roles(NamedTuple):
    """Where each role is found, and what kind of period the file has."""

    places: dict[str, int]
    period: str
    flags: dict[str, tuple[int, ...]]  # the roles of its flags, with any values known to pass

    @property
    def period_kind(self) -> str:
        """The kind of period, also where the file gives it as a frequency."""
        return self.period.removesuffix(" frequency")

    def converted(
        self,
        columns: dict[str, np.ndarray],
        unit: str,
        options: Options,
        notes: list[str],
        fail: Fail,
    ) -> dict[str, np.ndarray]:
        """The columns with `hs` and `te` beside the file's own numbers, and with flags judged."""
        period = columns["period"]
        kind = self.period_kind
        if kind != self.period:
            period = np.divide(1, period, out=0 * period, where=period != 0)
        columns["hs"] = columns["height"] * labels.height_unit(unit, notes)
        columns["te"] = period * to_energy_period(kind, options.peak_enhancement, notes)
        if self.flags:
            failed = [
                flagged(columns.pop(role), good, options, notes, fail)
                for role, good in self.flags.items()
            ]
            columns["flag"] = np.any(failed, axis=0)
        return columns


def _place(names: list[str], key: str, asked: str, fail: Fail) -> int:
    for same in (str.strip, labels.words):
        if places := [i for i, name in enumerate(names) if same(name) == same(asked)]:
            return places[0]
    raise fail(f"site.{key}: it has no column '{asked}'. Its columns are {labels.listed(names)}.")


def _asks(options: Options, meanings: tuple[str, ...]) -> bool:
    """Whether the case names this column itself."""
    return bool(options.height_column if "height" in meanings else options.period_column)


def holds_seas(values: Any) -> Any:
    """Which values could be a height in any unit, a period or a frequency, and not a fill value."""
    fill = np.isin(np.round(np.asarray(values, float), 2), _FILLS)
    return (values > 0) & (values <= 100 * MAX_HEIGHT) & ~fill


def roles(
    names: list[str],
    known: list[labels.Name],
    options: Options,
    notes: list[str],
    fail: Fail,
    filled: Callable[[int], bool],
    usual: str | None = None,
) -> Roles:
    """`known` is what each name means, and `usual` the kind of a bare period in such a file.

    `filled` says whether a column has data. An empty one gives way to another that has.
    """
    known = list(known)
    for meanings in (("height",), labels.PERIODS):
        places = [i for i, name in enumerate(known) if name.meaning in meanings]
        empty = [i for i in places if len(places) > 1 and not filled(i)]
        for i in empty if len(empty) < len(places) and not _asks(options, meanings) else ():
            known[i] = labels.Name(None)
            notes.append(f"'{names[i].strip()}' holds no data, so it was passed over.")
    if len(names) < _MOST_NAMES and any(name.meaning == "flag" for name in known):
        # Another column's flags are not the row's.
        for i in [i for name in names for i in labels.flags_of(name, names)]:
            known[i] = labels.Name(None)

    def best(meaning: str, key: str | None = None) -> int | None:
        if key and (asked := getattr(options, key)):
            return _place(names, key, asked, fail)
        ranked = sorted((name.rank, i) for i, name in enumerate(known) if name.meaning == meaning)
        if key and len(ranked) > 1 and ranked[0][0] == ranked[1][0]:
            first, second = (names[i].strip() for _, i in ranked[:2])
            raise fail(f"'{first}' and '{second}' mean the same. Keep one, or set site.{key}.")
        return ranked[0][1] if ranked else None

    present = [kind for kind in labels.PERIODS if any(name.meaning == kind for name in known)]
    asked = [kind for kind in present if kind.split()[0] == options.period]
    bare = ["period"] * bool(options.period and "period" in present)
    height = best("height", "height_column")
    period = best([*asked, *bare, *present, ""][0], "period_column")
    if height is None or period is None:
        raise fail(
            f"no {'height' if height is None else 'period'} is recognised among its columns, "
            f"{labels.listed(names)}. Set site.height_column and site.period_column."
        )
    kind = (
        said if (said := known[period].meaning) in labels.PERIODS[:-1] else options.period or usual
    )
    if kind is None:
        raise fail(
            f"'{names[period].strip()}' may be any kind of period. Set site.period = "
            '"energy", "peak", "mean" or "zero-crossing", or label the column Te, Tp, Tm01 or Tz.'
        )
    if options.period not in (None, kind.split()[0]):
        raise fail(labels.conflict(kind, str(options.period)))
    if kind != said:
        source = (
            "site.period says" if options.period else "SAM's are; site.period can say otherwise"
        )
        notes.append(f"The periods are {kind} periods, as {source}.")
    elif len(present) > 1 and not options.period_column:
        notes.append(
            f"The file has several periods; '{names[period].strip()}' was used (site.period)."
        )
    others = {
        role: best(role) for role in ("date", "year", "flag", "station", "latitude", "longitude")
    }
    if options.time_column:
        others |= {"date": None, "year": None}
    main = {"height": height, "period": period, "time": best("time", "time_column")}
    found = {role: place for role, place in (main | others).items() if place is not None}
    flags = {"flag": known[found["flag"]].good_flags} if "flag" in found else {}
    for role in [role for role in main if role in found]:
        for place in labels.flags_of(names[found[role]], names)[:1]:
            found[f"{role} flag"] = place
            flags[f"{role} flag"] = known[found[role]].good_flags or known[height].good_flags
    if not found.keys() & {"time", "date", "year"} and (weight := best("weight")) is not None:
        if len(same := [names[i] for i, name in enumerate(known) if name.meaning == "weight"]) > 1:
            raise fail(f"{labels.listed(same)} mean the same. Keep one.")
        found["weight"] = weight
    return Roles(found, kind, flags)


def flagged(
    flags: np.ndarray, good: tuple[int, ...], options: Options, notes: list[str], fail: Fail
) -> np.ndarray:
    """The rows that failed their checks. Some providers pass a row with 0, and others with 1."""
    given = flags[~np.isnan(flags)]
    if not (good := options.good_flags or good) and given.size:
        values, counts = np.unique(given, return_counts=True)
        if (usual := values[counts.argmax()]) not in (0, 1) or counts.max() < 0.6 * given.size:
            raise fail(
                f"its quality flags are {labels.listed([f'{value:g}' for value in values])}, and "
                "it does not say which pass. List those in site.good_flags."
            )
        good = (int(usual),)
    if (failed := ~(np.isin(flags, good) | np.isnan(flags))).any():
        notes.append(
            f"Only rows flagged {' or '.join(map(str, good))} were kept (site.good_flags)."
        )
    return failed
