"""Files with a row for each sea state: lists, time series, contours and NDBC spectra."""

import math
import re
from array import array
from collections.abc import Iterator

import numpy as np

from . import labels
from .climate import MAX_HEIGHT, MAX_PERIOD, Records
from .sheet import Row, Sheet, is_comment

_LONGEST_LIST = 1000  # more rows without weights are a time series, even without times
_FILL = re.compile(r"-?99+(\.9*)?|-9|-1|-32767|-32768")


def _is_fill(value: float) -> bool:
    return math.isnan(value) or abs(value) > 1e19 or bool(_FILL.fullmatch(f"{value:g}"))


def _data(sheet: Sheet, header: Row, columns: list[int]) -> Iterator[tuple[int, list[float]]]:
    """The numbers in some columns of each row, leaving out comments, units and totals."""
    (start, names), numbers, started = header, sheet.numbers, False
    for line, cells in sheet.rows(start):
        if cells[0][:1].isalpha() and labels.meaning(cells[0]) == "total":
            continue
        if cells == names or is_comment(cells):
            if cells != names and labels.words(cells[0]) == labels.words(names[0]):
                raise sheet.error("the columns change here. Keep one layout in a file.", line)
            continue
        count = len(cells)
        values: list = [numbers[cells[i]] if i < count else math.nan for i in columns]
        if None in values or count > len(names) or (sheet.separator is None and count < len(names)):
            if not any(map(numbers.holds, cells)) and (not started or count == 1):
                continue  # units under the header, or a remark
            if None not in values:
                problem = f"it has {count} cells, but the header has {len(names)}"
                raise sheet.error(f"{problem}. Check its separators and decimal marks.", line)
            column = columns[values.index(None)]
            problem = f"{names[column].strip()} is '{cells[column][:40]}', which is not a number"
            raise sheet.error(f"{problem}. Correct it, or leave the cell empty.", line)
        started = True
        yield line, values


def list_header(sheet: Sheet) -> Row | None:
    """The row that names a height and a period, if the rows below it are no wider."""
    found = None
    for index, (_, cells) in enumerate(sheet.head):
        if found is not None and index > found + 3:
            break
        meanings = set(map(labels.meaning, cells[:200]))
        if "height" in meanings and meanings & set(labels.PERIODS):
            found = index  # SAM's metadata names both too, two lines above the true header
        elif found is not None and index == found + 1 and len(cells) > len(sheet.head[found][1]):
            if not cells[0].strip():
                return None  # the labels stand over a table's axis
        elif found is not None and sheet.numbers.holds(cells[0]):
            break
    return None if found is None else sheet.head[found]


def _period_column(
    sheet: Sheet, header: Row, asked: str | None, notes: list[str]
) -> tuple[str, str]:
    """The label to read periods from, and their kind."""
    present = [kind for kind in labels.PERIODS if kind in map(labels.meaning, header[1])]
    label = asked if asked in present else present[0]
    if label != "period":
        if asked not in (None, label):
            raise sheet.error(labels.conflict(label, str(asked)), header[0])
        if len(present) > 1:
            notes.append(
                f"The file has several periods; the {label} period was used (site.period)."
            )
        return label, label
    if asked:
        notes.append(f"The periods are {asked} periods, as site.period says.")
        return label, asked
    above = {" ".join(labels.words(c)) for line, row in sheet.head if line < header[0] for c in row}
    if {"energy period", "location id"} <= above:
        notes.append("A SAM time series gives energy periods; site.period can say otherwise.")
        return label, "energy"
    raise sheet.error(
        'the period may be the energy or the peak period. Set site.period = "energy" or "peak", '
        "or label the column Te or Tp.",
        header[0],
    )


def read_list(sheet: Sheet, header: Row, period: str | None) -> Records:
    """Sea states with or without weights, a time series, or a contour."""
    names = header[1]
    notes: list[str] = []
    meanings = [labels.meaning(name) for name in names]
    label, period = _period_column(sheet, header, period, notes)
    timed = "time" in meanings
    wanted = ["height", label] + ["weight"] * ("weight" in meanings and not timed)
    for kind in wanted:
        if len(same := [n.strip() for n, m in zip(names, meanings, strict=True) if m == kind]) > 1:
            raise sheet.error(f"'{same[0]}' and '{same[1]}' mean the same. Keep one.", header[0])
    columns = [meanings.index(kind) for kind in wanted]
    below = next(sheet.rows(header[0]), (0, []))[1]
    unit = labels.height_unit(" ".join([names[columns[0]], *below[columns[0] :][:1]]), notes)
    contour = "contour" in labels.words(names[columns[0]])
    kept, dropped = array("d"), 0
    for line, values in _data(sheet, header, columns):
        hs, seconds, *weight = values
        if not (0 <= hs * unit <= MAX_HEIGHT and 0 < seconds <= MAX_PERIOD):
            if not (_is_fill(hs) or _is_fill(seconds) or seconds == 0 or (contour and hs <= 0)):
                raise sheet.error(
                    f"no sea has Hs = {hs * unit:g} m with a period of "
                    f"{seconds:g} s. Give heights up to "
                    f"{MAX_HEIGHT:g} m and periods up to {MAX_PERIOD:g} "
                    "s, or leave the cell empty.",
                    line,
                )
            dropped += 1
        elif contour and hs == 0:
            dropped += 1
        elif weight and not weight[0] >= 0:
            raise sheet.error("the weight is missing or negative. Give zero or more.", line)
        else:
            kept.extend(values)
    hs, seconds, *weights = np.array(kept).reshape(-1, len(columns)).T
    kind = "time series" if timed or (not weights and hs.size > _LONGEST_LIST) else "list"
    if contour:
        kind = "storm contour"
    elif kind == "list" and not weights:
        unused = [f"'{n.strip()}'" for i, n in enumerate(names) if i not in columns and n.strip()]
        ignored = f" Not used: {', '.join(unused)}." if unused else ""
        notes.append(f"No column is labelled 'weight', so the rows count equally.{ignored}")
    te = seconds * labels.period_factor(period, notes)
    return Records(kind, hs * unit, te, weights[0] if weights else None, hs.size, dropped, notes)


def spectra_header(sheet: Sheet) -> Row | None:
    """The row of date labels followed by frequencies."""
    for line, cells in sheet.head[:10]:
        if labels.meaning(cells[0]) == "time" and sum(map(sheet.numbers.holds, cells)) >= 10:
            return line, cells
    return None


def read_spectra(sheet: Sheet, header: Row) -> Records:
    """Hs and Te from the moments of NDBC's spectral densities."""
    columns = [i for i, cell in enumerate(header[1]) if sheet.numbers.holds(cell)]
    frequency = np.array([sheet.numbers[header[1][i]] for i in columns])
    if not (frequency[0] > 0 and frequency[-1] < 5 and (np.diff(frequency) > 0).all()):
        raise sheet.error(
            "the frequencies must rise, in Hz. Use NDBC's header as it is.", header[0]
        )
    flat, lines = array("d"), []
    for line, values in _data(sheet, header, columns):
        flat.extend(values)
        lines.append(line)
    density = np.array(flat).reshape(-1, frequency.size)
    good = ~(np.isnan(density) | np.isin(abs(density), (999, 9999))).any(axis=1) & density.any(
        axis=1
    )
    if (negative := good & (density < 0).any(axis=1)).any():
        raise sheet.error("a spectral density is negative. Correct it.", lines[negative.argmax()])
    energy = density[good] * np.gradient(frequency)
    m0 = energy.sum(axis=1)
    notes = ["Hs = 4 sqrt(m0) and Te = m(-1)/m0, from each spectrum."]
    te = energy @ (1 / frequency) / m0
    return Records("NDBC spectra", 4 * np.sqrt(m0), te, None, m0.size, int((~good).sum()), notes)
