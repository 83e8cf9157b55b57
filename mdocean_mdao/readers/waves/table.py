"""Tables of occurrence over height and period."""

import math
import re

import numpy as np

from . import labels
from .climate import MAX_HEIGHT, MAX_PERIOD, Records
from .sheet import Row, Sheet, is_comment

_STEEPEST = 1 / 7  # height over deep-water wavelength at which waves break


def _centre(sheet: Sheet, cell: str) -> float | None:
    """An axis label: a number or a range, perhaps with its unit."""
    text = re.sub(r"\s*(m|s|ft)\s*$", "", cell.strip(), flags=re.IGNORECASE)
    parts = [text] if sheet.numbers.holds(text) else re.split(r"\s*(?:-|–|to)\s*", text)
    if len(parts) > 2 or not all(map(sheet.numbers.holds, parts)):
        return None
    return float(np.mean([sheet.numbers[part] or 0.0 for part in parts]))


def table_header(sheet: Sheet) -> tuple[Row, int] | None:
    """The row of the columns' axis, and the column of the rows' axis."""
    for (line, cells), (_, below) in zip(sheet.head, sheet.head[1:], strict=False):
        side = next(
            (i for i, cell in enumerate(below[:3]) if _centre(sheet, cell) is not None), None
        )
        if side is None:
            continue
        if sheet.separator is None:  # spaces split the corner's label, or it has none
            first = next((i for i, c in enumerate(cells) if sheet.numbers.holds(c)), 0)
            if first or len(cells) < len(below):
                cells = [" ".join(cells[:first]), *cells[first:]]
        rest = cells[side + 1 :]
        count = sum(_centre(sheet, cell) is not None for cell in rest)
        if count and count >= len(rest) - 2 and not _centre(sheet, cells[side]):
            return (line, cells), side
    return None


def _cell(sheet: Sheet, line: int, cells: list[str], column: int) -> float:
    value = sheet.numbers[cells[column]] if column < len(cells) else 0.0
    if value is None or value < 0:
        problem = f"'{cells[column][:40]}' in column {column + 1} is not an occurrence"
        raise sheet.error(f"{problem}. Give a number of zero or more, or leave it empty.", line)
    return 0.0 if math.isnan(value) else value


def _is_total(label: str, values: np.ndarray, sums: np.ndarray) -> bool:
    return labels.meaning(label) == "total" or np.allclose(values, sums, 0.02, 0.005 * sums.max())


def _body(sheet: Sheet, header: Row, side: int, notes: list[str]) -> tuple[np.ndarray, ...]:
    """The two axes and the occurrences, without totals."""
    start, names = header
    rows = [
        (line, cells)
        for line, cells in sheet.rows(start)
        if not is_comment(cells) and any(map(sheet.numbers.holds, cells[side + 1 :]))
    ]
    if not rows:
        raise sheet.error("the table has no occurrences. Check that it is the right file.")
    width = max(len(cells) for _, cells in [header, *rows])
    if width * len(rows) > 10**6:
        raise sheet.error("the table has over a million cells. Use coarser bins.")
    for line, cells in rows:
        if sheet.separator is None and len(cells) < len(names):
            raise sheet.error("cells are missing. With spaces between them, write each zero.", line)
    names = (names + [""] * width)[side + 1 : width]
    body = np.array([[_cell(sheet, *row, i) for i in range(side + 1, width)] for row in rows])
    down = np.array([_centre(sheet, cells[side]) for _, cells in rows], float)
    across = np.array([_centre(sheet, name) for name in names], float)
    in_rows, in_columns = ~np.isnan(down), ~np.isnan(across)
    core = body[np.ix_(in_rows, in_columns)]
    for i in np.flatnonzero(~in_rows):
        line, cells = rows[i]
        label = " ".join(cells[: side + 1])
        if body[i, in_columns].any() and not _is_total(
            label, body[i, in_columns], core.sum(axis=0)
        ):
            raise sheet.error(
                f"'{label[:40]}' is neither a bin nor a total. Give its centre.", line
            )
    for j in np.flatnonzero(~in_columns):
        if body[in_rows, j].any() and not _is_total(names[j], body[in_rows, j], core.sum(axis=1)):
            problem = f"column {side + j + 2} ('{names[j][:40]}') is neither a bin nor a total"
            raise sheet.error(f"{problem}. Give its centre, or check the separators.", start)
    if np.count_nonzero(core) < np.count_nonzero(body):
        notes.append("Totals in the table's margins were left out.")
    for axis in (down[in_rows], across[in_columns]):
        values, counts = np.unique(axis, return_counts=True)
        if counts.max() > 1:
            raise sheet.error(f"the bin {values[counts.argmax()]:g} appears twice. Keep one table.")
    return down[in_rows], across[in_columns], core


def _rows_label(corner: str) -> str | None:
    """The quantity that the corner names first, which is that of the rows."""
    for word in labels.words(corner):
        if (meaning := labels.meaning(word)) in ("height", *labels.PERIODS):
            return "height" if meaning == "height" else "period"
    return None


def read_table(
    sheet: Sheet, header: Row, side: int, period: str | None, rows: str | None
) -> Records:
    """Percentages, fractions or counts at bin centres."""
    notes: list[str] = []
    down, across, body = _body(sheet, header, side, notes)
    corner = " ".join(header[1][: side + 1])
    above = " ".join(cell for line, cells in sheet.head if line < header[0] for cell in cells)
    said = labels.period_named(corner)
    if said and period and said != period:
        raise sheet.error(labels.conflict(said, period), header[0])
    if not said:
        said = period or labels.period_named(above) or "energy"
        notes.append(
            f"The table's corner names no kind of period; it was read as {said} (site.period)."
        )
    unit, factor = labels.height_unit(corner, notes), labels.period_factor(said, notes)
    i, j = np.nonzero(body)
    weight = body[i, j]
    ways = {
        "height": (unit * down[i], factor * across[j]),
        "period": (unit * across[j], factor * down[i]),
    }

    def possible(way: str) -> bool:
        hs, te = ways[way]
        return bool(weight @ (hs > _STEEPEST * 1.56 * te**2) <= 0.1 * weight.sum())

    fits, labelled = list(filter(possible, ways)), _rows_label(corner)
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
            header[0],
        )
    hs, te = ways[str(rows)]
    if (wrong := (hs < 0) | (hs > MAX_HEIGHT) | (te <= 0) | (te > MAX_PERIOD)).any():
        state = f"Hs = {hs[wrong][0]:g} m with Te = {te[wrong][0]:g} s"
        raise sheet.error(f"no sea has {state}. Label the bins by their centres, in m and s.")
    notes.append(f"The table sums to {weight.sum():.6g}, and was scaled to sum to 1.")
    return Records("table", hs, te, weight, len(set(i)), 0, notes)
