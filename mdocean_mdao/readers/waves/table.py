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


def find_table(sheet: Sheet) -> Table | None:
    """The first row of bins that stands over rows which start with a bin."""
    numbers, head = sheet.numbers, sheet.head

    def is_bin(cell: str) -> bool:
        return read_bin(numbers, cell) is not None

    for index, ((line, cells), (after, below)) in enumerate(zip(head, head[1:], strict=False)):
        first = next((i for i, cell in enumerate(cells) if is_bin(cell) and numbers[cell] != 0), 0)
        ends = below if first and not any(map(is_bin, below[:first])) else []
        if follow(numbers, cells[first:], ends[first:]) and index + 2 < len(head):
            cells = [span(numbers, *pair) for pair in zip_longest(cells, ends, fillvalue="")]
            below = head[index + 2][1]
        else:
            after = line
        side = next((i for i, cell in enumerate(below[:3]) if is_bin(cell)), None)
        if sheet.separator is None and side is not None and (first or len(cells) < len(below)):
            first = next((i for i, cell in enumerate(cells) if is_bin(cell)), 0)
            cells = [
                " ".join(cells[:first]),
                *cells[first:],
            ]  # spaces split the corner, or it has none
        previous = head[index - 1][1] if index else []
        if (
            side is None
            or len(cells) <= side
            or (is_bin(cells[side]) and numbers[cells[side]] != 0)
        ):
            continue
        count = sum(map(is_bin, cells[side + 1 :]))
        if not count or count < len(cells) - side - 3:
            continue
        corner = " ".join(cells[: side + 1])
        if (
            len(previous) >= len(cells)
            and all(map(str.strip, previous[side + 1 :]))
            and corner.strip()
            and not _quantities(corner)
            and len(previous) > 2
            and "latitude" not in labels.words(" ".join(head[max(index - 2, 0)][1]))
        ):
            unread = next(
                (cell for cell in (*previous[side + 1 :], corner) if not is_bin(cell)), corner
            )
            raise sheet.error(
                f"'{unread[:40]}' cannot be read as a bin. Give its centre or its range.",
                head[index - 1][0],
            )
        body = (row for row in sheet.rows(after) if not is_comment(row[1]))
        rows = [
            (n, row[side:])
            for n, row in islice(body, _MOST_ROWS + 1)
            if any(map(numbers.holds, row[side + 1 :]))
        ]
        names = cells[side + 1 :]
        if not is_bin(names[0]) and follow(numbers, *([row[i] for _, row in rows] for i in (0, 1))):
            rows = [(n, [span(numbers, *row[:2]), *row[2:]]) for n, row in rows]
            corner, names = f"{corner} {names[0]}", names[1:]
        if (
            not _quantities(corner)
            and _quantities(" ".join(previous[: side + 1]))
            and len(previous) <= len(cells) > 1 < len(previous)
        ):
            corner = " / ".join(filter(str.strip, previous))
        above = " ".join(cell for _, row in head[:index] for cell in row)
        return Table(line, corner, above, names, rows)
    return None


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
    unit, factor = (
        labels.height_unit(corner, notes),
        to_energy_period(said, options.peak_enhancement, notes),
    )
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
    return Records("table", hs, te, weight, len(set(i)), 0, list(dict.fromkeys(notes)))
