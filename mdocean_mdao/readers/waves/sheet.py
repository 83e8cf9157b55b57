"""Split a text file or a workbook into cells, and read numbers as people write them."""

import csv
import io
import math
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from ...errors import InputError
from ...files import MAX_FILE_BYTES, decode, read_bytes

Row = tuple[int, list[str]]  # the line number, from 1, and the cells

_HEAD = 100
_BLANKS = {"", "mm", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "–", "—"}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?")
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}([{mark}]\d{{3}})+") for mark in ".,"}
_OTHER = {".": ",", ",": "."}


def is_comment(cells: list[str]) -> bool:
    """Whether a row starts with a # that is not a spreadsheet's error value."""
    first = cells[0].strip()
    return first.startswith("#") and not re.fullmatch(r"#(N/A|[A-Z/0]+[!?]|#{4,})", first)


class Numbers(dict[str, float | None]):
    """The value of a cell: NaN if it is blank or marks a gap, and None if it is text."""

    def __init__(self, decimal: str) -> None:
        self.decimal = decimal

    def __missing__(self, cell: str) -> float | None:
        text = unicodedata.normalize("NFKC", cell).lower().replace("−", "-").replace("\u200b", "")
        text = re.sub(r"(?<=\d)[ '’](?=\d{3}\b)", "", text.strip(" \t\"'%"))
        value = math.nan if text in _BLANKS else None
        whole, mark, fraction = text.partition(self.decimal)
        if _GROUPED[_OTHER[self.decimal]].fullmatch(whole):
            whole = whole.replace(_OTHER[self.decimal], "")
        text = whole + ("." if mark else "") + fraction
        if _NUMBER.fullmatch(text) and math.isfinite(float(text)):
            value = float(text)
        self[cell] = value
        return value

    def holds(self, cell: str) -> bool:
        """Whether a cell is a number."""
        return (value := self[cell]) is not None and not math.isnan(value)


class Sheet:
    """Rows of cells. `head` holds the first that are not empty."""

    def __init__(self, path: Path, text: str, name: str | None = None) -> None:
        self.path, self.name, self._lines = path, name, text.split("\n")
        self.separator = "\t" if name else _separator(self._lines)
        self.head = list(islice(self.rows(), _HEAD))
        self.numbers = Numbers("." if name else self._decimal_mark())

    def rows(self, after: int = 0) -> Iterator[Row]:
        """The rows past a line number, without the empty cells at their ends."""
        for number, line in enumerate(islice(self._lines, after, None), after + 1):
            if self.separator is None:
                cells = line.split()
            elif '"' in line:
                try:
                    cells = next(
                        csv.reader([line], delimiter=self.separator, skipinitialspace=True)
                    )
                except csv.Error as error:
                    raise self.error(f"{error}. Check its quotes.", number) from None
            else:
                cells = line.split(self.separator)
            while cells and not cells[-1].strip():
                cells.pop()
            if cells:
                yield number, cells

    def error(self, message: str, line: int | None = None) -> InputError:
        """An error that names the file and the row."""
        sheet = f", sheet '{self.name}'" if self.name else ""
        return InputError(f"{self.path}{sheet}{f', row {line}' if line else ''}: {message}")

    def _decimal_mark(self) -> str:
        cells = [cell.strip(' "%') for _, row in self.head for cell in row]

        def evidence(mark: str) -> int:
            decimal = re.compile(rf"[-\d.,]*[{mark}]\d+([eE][-+]?\d+)?")
            return sum(
                bool(decimal.fullmatch(c) and not _GROUPED[mark].fullmatch(c)) for c in cells
            )

        if evidence(",") != evidence("."):
            return max(",.", key=evidence)
        return "," if self.separator != "," and any("," in cell for cell in cells) else "."


def _separator(lines: list[str]) -> str | None:
    """What divides the cells of most rows; None stands for runs of spaces."""
    head = [line for line in islice(filter(str.strip, lines), _HEAD) if not line.startswith("#")]
    # Titles and remarks say little, so rows with more digits than letters decide.
    numeric = [line for line in head if sum(map(str.isdigit, line)) > sum(map(str.isalpha, line))]
    sample = [re.sub(r'"[^"]*"', "", line) for line in numeric or head[len(head) // 3 :]]
    spaced = re.compile(r"\s*(-?\d*,?\d+ +)+-?\d*,?\d+\s*")
    for mark in "\t;|,":
        if 2 * sum(mark in line and not spaced.fullmatch(line) for line in sample) > len(sample):
            return mark
    return None


def read_sheets(path: Path) -> list[Sheet]:
    """The one sheet of a text file, or those of a workbook."""
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old or locked Excel file. Save it as .xlsx or CSV.")
    if data.startswith(b"\x1f\x8b"):
        raise InputError(f"{path} is compressed. Unpack it first.")
    if not data.startswith(b"PK\x03\x04"):
        return [Sheet(path, decode(data, path))]
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(entry.file_size for entry in archive.infolist())
        texts = _workbook(data) if size <= MAX_FILE_BYTES else None
    except Exception:  # a damaged workbook fails in many ways, all with the same remedy
        raise InputError(f"{path} is not a readable .xlsx workbook. Save it as CSV.") from None
    if texts is None:
        limit = f"{MAX_FILE_BYTES / 1e6:.0f} MB"
        raise InputError(f"{path} unpacks to more than the limit of {limit}. Save it as CSV.")
    return [Sheet(path, text, name) for name, text in texts.items()]


def _workbook(data: bytes) -> dict[str, str]:
    import openpyxl

    def text(value: object) -> str:
        return "" if value is None else " ".join(str(value).replace('"', "").split())

    texts = {}
    with warnings.catch_warnings(action="ignore"):
        for sheet in openpyxl.load_workbook(io.BytesIO(data), True, data_only=True).worksheets:
            sheet.reset_dimensions()
            texts[sheet.title] = "\n".join("\t".join(map(text, row)) for row in sheet.values)
    return texts
