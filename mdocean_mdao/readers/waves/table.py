"""Tables of occurrence over height and period."""

import math
import re
from itertools import islice, zip_longest
from typing import NamedTuple

import numpy as np

from . import labels
from .bins import centres, follow, read_bin, span
from .climate import MAX_HEIGHT, MAX_PERIOD, Options, Records, breaks
from .sheet import Row, Sheet, is_comment
from .spectra import to_energy_period

_MOST_ROWS = 2000
_EDGES = {"upper": r"\b(up to|upper|max|below|less than)\b", "lower": r"\b(lower|from|min)\b"}


class Table(NamedTuple):
    """The text at the corner and above it, the labels across, and the rows from their labels on."""

    line: int
    corner: str
    above: str
    names: list[str]
    rows: list[Row]


def _quantities(text: str) -> list[str]:
    """Those that a corner names, in order. The first is that of the rows."""
    meanings = map(labels.meaning, labels.words(text))
    return [
        "height" if m == "height" else "period"
        for m in meanings
        if m in ("height", *labels.PERIODS)
    ]


def _first_bin(sheet: Sheet, cells: list[str], zero: bool = True) -> int | None:
    """Where a row's bins start. A corner may hold a 0, which is not one unless `zero` allows it."""
    for place, cell in enumerate(cells):
        if read_bin(sheet.numbers, cell) and (zero or sheet.numbers[cell] != 0):
            return place
    return None


def _axis_row(sheet: Sheet, rows: list[Row]) -> tuple[int, list[str], int] | None:
    """If the first of some rows is an axis: its last line, its cells, and the labels' column."""
    (line, cells), *rest = rows
    rest = [row for row in rest if _first_bin(sheet, row[1]) is not None]  # not the units
    if (first := _first_bin(sheet, cells, zero=False)) is None or not rest:
        return None
    ends = rest[0][1]
    if (
        len(rest) > 1
        and _first_bin(sheet, ends[:first]) is None
        and follow(sheet.numbers, cells, ends)
    ):
        pairs = zip_longest(cells, ends, fillvalue="")
        line, cells = rest.pop(0)[0], [span(sheet.numbers, *pair) for pair in pairs]
    if (side := _first_bin(sheet, rest[0][1][:3])) is None:
        return None
    if sheet.separator is None and (first or len(cells) < len(rest[0][1])):
        start = _first_bin(sheet, cells) if first > 1 or len(cells) < len(rest[0][1]) else first
        cells = [" ".join(cells[:start]), *cells[start:]]  # spaces split the corner, or it has none
    elif first <= side:
        return None
    count = sum(bool(read_bin(sheet.numbers, cell)) for cell in cells[side + 1 :])
    return (line, cells, side) if count and count >= len(cells) - side - 3 else None


def find_table(sheet: Sheet) -> Table | None:
    """The first row of bins that stands over rows which start with a bin."""
    for index in range(len(sheet.head)):
        if found := _axis_row(sheet, sheet.head[index : index + 4]):
            break
    else:
        return None
    (last, cells, side), numbers = found, sheet.numbers
    above = " ".join(cell for _, row in sheet.head[:index] for cell in row)
    corner, names = " ".join(cells[: side + 1]), cells[side + 1 :]
    line, previous = sheet.head[index - 1] if index else (0, [])
    filled = len(previous) >= len(cells) and all(map(str.strip, previous[side + 1 :]))
    if (
        filled
        and corner.strip()
        and not _quantities(corner)
        and "latitude" not in labels.words(above)
    ):
        # The axis is the row before, and these are its counts.
        unread = next((c for c in previous[side + 1 :] if not read_bin(numbers, c)), corner)
        raise sheet.error(
            f"'{unread[:40]}' cannot be read as a bin. Give its centre or its range; or for "
            "columns, set site.height_column and site.period_column.",
            line,
        )
    body = islice((row for row in sheet.rows(last) if not is_comment(row[1])), _MOST_ROWS + 1)
    rows = [(n, row[side:]) for n, row in body if any(map(numbers.holds, row[side + 1 :]))]
    if not read_bin(numbers, names[0]) and follow(
        numbers, *([row[i] for _, row in rows] for i in (0, 1))
    ):
        rows = [(n, [span(numbers, *row[:2]), *row[2:]]) for n, row in rows]
        corner, names = f"{corner} {names[0]}", names[1:]
    if (
        not _quantities(corner)
        and len(previous) > 1
        and _quantities(" ".join(previous[: side + 1]))
    ):
        corner = " / ".join(filter(str.strip, previous))
    return Table(sheet.head[index][0], corner, above, names, rows)


def _cell(sheet: Sheet, line: int, cells: list[str], column: int) -> float:
    value = sheet.numbers[cells[column]] if column < len(cells) else 0.0
    if value is None or value < 0:
        problem = f"'{cells[column][:40]}' in column {column + 1} is not an occurrence"
        raise sheet.error(f"{problem}. Give a number of zero or more, or leave it empty.", line)
    return 0.0 if math.isnan(value) else value


def _is_total(label: str, values: np.ndarray, sums: np.ndarray) -> bool:
    return labels.meaning(label) == "total" or np.allclose(values, sums, 0.02, 0.005 * sums.max())


def _body(sheet: Sheet, table: Table, notes: list[str]) -> tuple[list, list, np.ndarray]:
    """The bins down and across, and the occurrences, without totals."""
    if not (rows := table.rows):
        raise sheet.error("the table has no occurrences. Check that it is the right file.")
    width = max(len(table.names) + 1, *(len(cells) for _, cells in rows))
    if len(rows) > _MOST_ROWS or width > _MOST_ROWS:
        raise sheet.error(f"the table has over {_MOST_ROWS} rows or columns. Use coarser bins.")
    for line, cells in rows:
        if sheet.separator is None and len(cells) <= len(table.names):
            raise sheet.error("cells are missing. With spaces between them, write each zero.", line)
    names = (table.names + [""] * width)[: width - 1]
    body = np.array([[_cell(sheet, *row, i) for i in range(1, width)] for row in rows])
    down, across = (
        [read_bin(sheet.numbers, cell) for cell in axis]
        for axis in ((cells[0] for _, cells in rows), names)
    )
    in_rows, in_columns = (np.array([bool(each) for each in axis]) for axis in (down, across))
    core = body[np.ix_(in_rows, in_columns)]
    for i in np.flatnonzero(~in_rows):
        line, (label, *_) = rows[i]
        if body[i, in_columns].any() and not _is_total(
            label, body[i, in_columns], core.sum(axis=0)
        ):
            raise sheet.error(
                f"'{label[:40]}' is neither a bin nor a total. Give its centre.", line
            )
    for j in np.flatnonzero(~in_columns):
        if body[in_rows, j].any() and not _is_total(names[j], body[in_rows, j], core.sum(axis=1)):
            problem = f"column {j + 2} ('{names[j][:40]}') is neither a bin nor a total"
            raise sheet.error(f"{problem}. Give its centre, or check the separators.", table.line)
    if np.count_nonzero(core) < np.count_nonzero(body):
        notes.append("Totals in the table's margins were left out.")
    if not core.size:
        raise sheet.error("the table has no occurrences. Check that it is the right file.")
    return list(filter(None, down)), list(filter(None, across)), core


def _axis(
    sheet: Sheet, bins: list, title: str, body: np.ndarray, options: Options, notes: list[str]
) -> np.ndarray:
    """The centres of the bins of the body's rows."""
    said = [
        edge for edge, words in _EDGES.items() if re.search(words, " ".join(labels.words(title)))
    ]
    edge = options.bins or (said[0] if len(said) == 1 else None)
    plain, found = [each.low for each in bins if each.low == each.high], centres(bins, edge)
    if plain and edge:
        notes.append(
            "Labels were read as the bins' "
            f"{edge if edge == 'centres' else f'{edge} edges'} (site.bins)."
        )
    elif 0 in plain and body[bins.index((0, 0))].any():
        raise sheet.error(
            "a bin is labelled 0, so the labels may be edges. Set site.bins = "
            '"lower", "upper" or "centres".'
        )
    elif len(plain) > 1 and plain[0] != plain[1] and plain[0] / abs(plain[1] - plain[0]) % 1 == 0:
        notes.append("Labels were read as the bins' centres (site.bins).")
    if not np.isfinite(found).all():
        raise sheet.error(
            "a bin has no neighbour to give it a width. Give its centre or its range."
        )
    values, counts = np.unique(found, return_counts=True)
    if counts.max() > 1:
        raise sheet.error(f"the bin {values[counts.argmax()]:g} appears twice. Keep one table.")
    steps = np.diff(body[np.argsort(found)], axis=0)
    if (
        len(bins) > 2
        and all(math.isinf(each.high - each.low) for each in bins)
        and ((steps >= 0).all() or (steps <= 0).all())
    ):
        raise sheet.error("the table seems to be cumulative. Give each bin's own share and range.")
    return found


def read_table(sheet: Sheet, table: Table, options: Options) -> Records:
    """Percentages, fractions or counts."""
    notes: list[str] = []
    corner, period, rows = table.corner, options.period, options.rows
    *bins, body = _body(sheet, table, notes)
    titles = re.split(r"[/\\]", corner)
    down, across = (
        _axis(sheet, axis, title, values, options, notes)
        for axis, title, values in zip(bins, (titles[0], titles[-1]), (body, body.T), strict=True)
    )
    said = labels.period_named(corner)
    if said and period and said != period:
        raise sheet.error(labels.conflict(said, period), table.line)
    if not (said or period) and {"tm", "mean", "average"} & set(labels.words(corner)):
        raise sheet.error("a mean period may be of several kinds. Set site.period.", table.line)
    if not said:
        said = period or labels.period_named(table.above) or "energy"
        notes.append(
            f"The table's corner names no kind of period; it was read as {said} (site.period)."
        )
    unit = labels.height_unit(corner, notes)
    factor = to_energy_period(said, options.peak_enhancement, notes)
    i, j = np.nonzero(body)
    weight = body[i, j]
    ways = {
        "height": (unit * down[i], factor * across[j]),
        "period": (unit * across[j], factor * down[i]),
    }

    def possible(way: str) -> bool:
        return bool(weight @ breaks(*ways[way]) <= 0.1 * weight.sum())

    fits, labelled = list(filter(possible, ways)), next(iter(_quantities(corner)), None)
    if rows:
        notes.append(f"The table's rows are {rows}s, as site.rows says.")
    elif labelled in fits:
        rows = labelled
    elif not labelled and len(fits) == 1:
        rows = fits[0]
        notes.append(
            f"The rows were read as {rows}s: the other way, the waves would break (site.rows)."
        )
    else:
        doubt = (
            f"read as '{corner.strip()}' says, its waves would break"
            if labelled
            else "its corner has no label"
        )
        raise sheet.error(
            f'the table may be transposed: {doubt}. Set site.rows = "height" or "period".',
            table.line,
        )
    hs, te = ways[str(rows)]
    if (wrong := (hs < 0) | (hs > MAX_HEIGHT) | (te <= 0) | (te > MAX_PERIOD)).any():
        state = f"Hs = {hs[wrong][0]:g} m with Te = {te[wrong][0]:g} s"
        raise sheet.error(f"no sea has {state}. Label the bins by their centres, in m and s.")
    notes.append(f"The table sums to {weight.sum():.6g}, and was scaled to sum to 1.")
    return Records(
        kind="table",
        hs=hs,
        te=te,
        weight=weight,
        rows=len(set(i)),
        dropped=0,
        notes=list(dict.fromkeys(notes)),
        converted_periods=() if said == "energy" else (said,),
    )
