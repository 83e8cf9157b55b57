"""Text with a row for each sea state: lists, time series and contours."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from operator import itemgetter

import numpy as np

from . import clocks, labels
from .climate import MAX_SEA_STATES, Options
from .roles import Entries, holds_seas, roles
from .sheet import Row, Sheet, is_comment

_LONGEST_LIST = 1000  # more rows without weights are a time series, even without times
_BLOCK, _SAMPLE = 50_000, 100  # rows
_TEXT = ("time", "date", "station")
_CALENDAR = {
    "month": ("month", "mm", "mo"),
    "day": ("day", "dd", "dy"),
    "hour": ("hour", "hh", "hr"),
    "minute": ("minute", "min", "mm", "mn"),
}


def _split_time(sheet: Sheet, header: Row) -> tuple[int, int]:
    """Where spaces split a time, as in "0 00 00": its place, and how many more cells it has."""
    start, names = header
    rows = [cells for line, cells in sheet.head if line > start and cells[0][:1].isdigit()]
    if sheet.separator is not None or not rows or not 0 < (more := len(rows[0]) - len(names)) < 6:
        return 0, 0
    meanings = list(map(labels.meaning, names))
    place = next((meanings.index(role) for role in ("time", "date") if role in meanings), 0)
    parts = rows[0][place + 1 : place + 1 + more]
    timed = meanings[place] not in ("height", *labels.PERIODS)
    whole = all(cell.replace(":", "").isdigit() for cell in parts)
    return (place, more) if timed and whole else (0, 0)


def _rows(sheet: Sheet, header: Row) -> Iterator[Row]:
    """The rows of full width under a header, leaving out comments, units, remarks and totals."""
    (start, names), started, width = header, False, len(header[1])

    def is_text(cells: list[str]) -> bool:
        return not any(map(sheet.numbers.holds, cells)) and None in map(
            sheet.numbers.__getitem__, cells
        )

    place, more = _split_time(sheet, header)
    for line, cells in sheet.rows(start):
        if more and len(cells) == width + more:
            cells[place : place + more + 1] = [" ".join(cells[place : place + more + 1])]
        elif more and cells[0][:1].isdigit():
            problem = f"it has {len(cells)} cells, but other rows have {width + more}"
            raise sheet.error(f"{problem}. Write every value, or its fill value.", line)
        if started and len(cells) == width and cells[0][:1].isdigit():
            yield line, cells
            continue
        if (
            is_comment(cells)
            and cells != names
            and labels.words(cells[0]) == labels.words(names[0]) != []
        ):
            raise sheet.error("the columns change here. Keep one layout in a file.", line)
        if cells == names or is_comment(cells) or labels.meaning(cells[0]) == "total":
            continue
        if (not started or len(cells) == 1) and not cells[0][:1].isdigit() and is_text(cells):
            continue
        if len(cells) > width or (sheet.separator is None and len(cells) < width):
            problem = f"it has {len(cells)} cells, but the header has {width}"
            raise sheet.error(f"{problem}. Check its separators and decimal marks.", line)
        started = True
        yield line, cells + [""] * (width - len(cells))


def read_columns(sheet: Sheet, header: Row, places: dict[str, int]) -> dict[str, np.ndarray]:
    """Some columns by their roles, and each row's "line"."""
    pick, rows = itemgetter(*places.values()), _rows(sheet, header)
    blocks: dict[str, list] = {role: [np.empty(0)] for role in (*places, "line")}
    while block := [(line, *pick(cells)) for line, cells in islice(rows, _BLOCK)]:
        lines, *columns = zip(*block, strict=True)
        blocks["line"].append(np.array(lines))
        for (role, place), cells in zip(places.items(), columns, strict=True):
            values, text = (
                (np.array(cells, object), []) if role in _TEXT else sheet.numbers.column(cells)
            )
            if text and role.endswith("flag"):
                words = np.char.lower(np.char.strip(np.array(cells)[text]))
                values[text] = np.where(np.isin(words, ("good", "ok", "pass", "g")), 1, 4)
            elif text and role not in ("latitude", "longitude", *_CALENDAR, "year"):
                name, cell = header[1][place].strip(), cells[text[0]][:40]
                problem = f"{name} is '{cell}', which is not a number"
                raise sheet.error(
                    f"{problem}. Correct it, or leave the cell empty.", lines[text[0]]
                )
            blocks[role].append(values)
        if "weight" in places:
            hs, period, weight = (blocks[role][-1] for role in ("height", "period", "weight"))
            if np.unique((hs + 1j * period)[weight > 0]).size > MAX_SEA_STATES:
                raise sheet.error(
                    f"it has more sea states than the limit of {MAX_SEA_STATES}. Use coarser bins."
                )
    return {role: np.concatenate(parts) for role, parts in blocks.items()}


def calendar(names: list[str], year: int) -> dict[str, int]:
    """Where the year is, and the month, day, hour and minute that follow it."""
    places, rest = {"year": year}, [(i, name.strip().lower()) for i, name in enumerate(names)]
    for role, spellings in _CALENDAR.items():
        for i, name in rest:
            if name in spellings and i not in places.values() and role not in places:
                places[role] = i
    return places


def with_times(columns: dict[str, np.ndarray], notes: list[str]) -> dict[str, np.ndarray]:
    """The columns with "hours", or with "ticks" where the times are numbers of no known unit."""
    from . import times

    texts = [columns.pop(role) for role in ("date", "time") if role in columns]
    parts = {role: columns.pop(role) for role in times.CALENDAR if role in columns}
    if {"year", "month", "day"} <= parts.keys() and ("hour" in parts or not texts):
        columns["hours"] = times.from_calendar(parts)
    elif texts:
        apart = len(texts) == 2 and len(texts[1]) and len(texts[1][0].strip()) <= 8
        found, dated = (
            times.from_both(texts[0], texts[1], notes)
            if apart
            else times.from_text(texts[-1], notes)
        )
        columns["hours" if dated else "ticks"] = found + parts.get("hour", 0) * (
            len(texts) == 1 and dated and not (found % 24).any()
        )
    return columns


def list_header(sheet: Sheet, options: Options) -> Row | None:
    """The row that names a height and a period, unless it stands over a table."""
    asked = [labels.words(name) for name in (options.height_column, options.period_column) if name]

    def names_both(cells: list[str]) -> bool:
        meanings = set(map(labels.meaning, cells))
        known = "height" in meanings and not meanings.isdisjoint(labels.PERIODS)
        return known or any(labels.words(cell) in asked for cell in cells if asked)

    first = next((i for i, (_, cells) in enumerate(sheet.head) if names_both(cells[:500])), None)
    if first is None:
        return None
    # SAM's metadata names both too, two lines above the true header.
    found = max(
        i
        for i, (_, cells) in enumerate(sheet.head[: first + 4])
        if i == first or names_both(cells[:500])
    )
    (line, cells), below = sheet.head[found], [*sheet.head, (0, [])][found + 1][1]
    if len(below) > len(cells) and not (below[0].strip() and all(map(str.strip, cells[1:]))):
        return None
    return line, cells[1:] if sheet.separator is None and cells[0] in ("%", "#") else cells


def _unnamed_times(
    sheet: Sheet, names: list[str], first: list[list[str]], places: dict[str, int], notes: list[str]
) -> dict[str, int]:
    """The columns that give the times, or their other half, under names that are not known."""
    taken = [place for role, place in places.items() if role not in ("date", "time")]
    free = [place for place in range(min(len(names), 50)) if place not in taken]
    found = clocks.by_values(first, free, sheet.numbers)
    named = {places[role] for role in ("date", "time") if role in places}
    if len(named) == 2 or not named < set(found.values()):
        return {}
    listed = labels.listed([names[place] for place in found.values()])
    notes.append(f"The times were taken from {listed}, by their values (site.time_column).")
    return found


def read_list(sheet: Sheet, header: Row, options: Options) -> Entries:
    """Sea states with or without weights, a time series, or a contour."""
    (start, names), notes, fail = header, list[str](), partial(sheet.error, line=header[0])
    above = {" ".join(labels.words(c)) for line, row in sheet.head if line < start for c in row}
    usual = "energy" if {"energy period", "location id"} <= above else None  # SAM's
    first = [cells for _, cells in islice(_rows(sheet, header), _SAMPLE)]

    def filled(place: int) -> bool:
        if holds_seas(sheet.numbers.column([row[place] for row in first] or [""])[0]).any():
            return True
        whole = [row[place] for _, row in _rows(sheet, header)]
        return bool(holds_seas(sheet.numbers.column(whole or [""])[0]).any())

    chosen = roles(names, list(map(labels.named, names)), options, notes, fail, filled, usual)
    places, height = chosen.places, chosen.places["height"]
    if not (options.time_column or places.keys() & {"weight", "year"}):
        places = places | _unnamed_times(sheet, names, first, places, notes)
    timed = places.keys() & {"time", "date", "year"}
    if timed and "month" not in places:
        dated = calendar(names, places.get("year", -1))
        places = places | (
            dated if "year" in places else {"hour": dated["hour"]} if "hour" in dated else {}
        )
    columns, below = read_columns(sheet, header, places), next(sheet.rows(start), (0, []))[1]
    unit = below[height] if height < len(below) and len(below) <= len(names) else ""
    columns = chosen.converted(columns, f"{names[height]} {unit}", options, notes, fail)
    kind = (
        "time series"
        if timed or ("weight" not in places and columns["hs"].size > _LONGEST_LIST)
        else "list"
    )
    if "contour" in labels.words(names[height]):
        kind = "storm contour"
    elif kind == "list" and "weight" not in places:
        unused = [name for i, name in enumerate(names) if i not in places.values() and name.strip()]
        ignored = f" Not used: {labels.listed(unused)}." if unused else ""
        notes.append(f"No column is labelled 'weight', so the rows count equally.{ignored}")
    return Entries(
        path=sheet.path,
        kind=kind,
        columns=with_times(columns, notes) if timed else columns,
        notes=notes,
        error=sheet.error,
        period_kind=chosen.period_kind,
    )
