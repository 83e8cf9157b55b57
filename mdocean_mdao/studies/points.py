"""Designs of experiments. Each is a count and a way to list its points, so that none is stored."""

import hashlib
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..case import DESIGN_VARIABLES, KEYS, Case
from ..case.reading import parse_value, unknown
from ..errors import InputError
from ..sites.sheet import is_comment, read_sheets

MOST_POINTS = 10**7


class Points(NamedTuple):
    """The keys that vary, and the changes that each point makes to the case."""

    method: str
    keys: list[str]
    size: int
    listing: Callable[[], Iterator[dict[str, Any]]]

    def checksum(self) -> str:
        """What tells these points from any others."""
        digest = hashlib.sha256()
        for point in self.listing():
            digest.update(repr(point).encode())
        return digest.hexdigest()


def full_key(name: str) -> str:
    """A key of the case; a design variable may leave out its section."""
    name = name.strip().lower()
    key = f"design.{name}" if name in DESIGN_VARIABLES else name
    if key not in KEYS:
        raise InputError(unknown("key", name, KEYS))
    return key


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _rounded(key: str, values: np.ndarray) -> np.ndarray:
    """Values in a range, which for some keys must be whole."""
    whole = key in ("economics.devices", "hydro.modes", "hydro.steps")
    return np.round(values).astype(int) if whole else values


def _range(case: Case, key: str, given: Any) -> tuple:
    if given is None:
        if not key.startswith("design."):
            raise InputError(f"{key} has no bounds of its own. Give values, as in {key}=LOW:HIGH.")
        return case.bounds(key.removeprefix("design."))
    numbers = all(isinstance(v, int | float) and math.isfinite(v) for v in given)
    count = given[2] if len(given) == 3 else 2
    if not (
        numbers
        and len(given) in (2, 3)
        and given[0] != given[1]
        and count == int(count)
        and 2 <= count <= MOST_POINTS
    ):
        raise InputError(
            f"The range of {key} must be LOW:HIGH or LOW:HIGH:COUNT, "
            "with a whole count of 2 or more."
        )
    return given


def unit_hypercube(size: int, dimensions: int, seed: int) -> np.ndarray:
    """A Latin hypercube: each column has one point in each of `size` equal intervals."""
    rng = np.random.default_rng(seed)
    order = rng.permuted(np.tile(np.arange(size), (dimensions, 1)), axis=1).T
    return (order + rng.random((size, dimensions))) / size


def experiment(
    case: Case, vary: Mapping[str, Any], method: str, levels: int, samples: int, seed: int
) -> Points:
    """Points over keys, each with a list, a tuple (low, high[, count]) or None for its bounds."""
    given = {full_key(name): values for name, values in vary.items()}
    keys = list(given)
    if len(keys) < len(vary) or not keys:
        raise InputError("Vary at least one key, and each key once.")
    if method not in ("oat", "factorial", "lhs"):
        raise InputError(unknown("method", method, ("oat", "factorial", "lhs")))
    units = unit_hypercube(samples, len(keys), seed).T if method == "lhs" else [None] * len(keys)
    columns: list[Any] = []
    for (key, values), unit in zip(given.items(), units, strict=True):
        if values is None or isinstance(values, tuple):
            low, high, *count = _range(case, key, values)
            shares = np.linspace(0, 1, int(count[0]) if count else levels) if unit is None else unit
            columns.append(_rounded(key, low * (1 - shares) + high * shares))
        elif len(values) == 0:
            raise InputError(f"{key} has no values. Give at least one.")
        else:
            columns.append(values if unit is None else [values[int(u * len(values))] for u in unit])

    def listing() -> Iterator[dict[str, Any]]:
        if method == "oat":
            pairs = zip(keys, columns, strict=True)
            return ({key: _plain(value)} for key, column in pairs for value in column)
        rows = itertools.product(*columns) if method == "factorial" else zip(*columns, strict=True)
        return (dict(zip(keys, map(_plain, row), strict=True)) for row in rows)

    sizes = list(map(len, columns))
    size = {"oat": sum(sizes), "factorial": math.prod(sizes), "lhs": samples}[method]
    if not 0 < size <= MOST_POINTS:
        raise InputError(
            f"That is {size} points; the limit is 1 to {MOST_POINTS}. "
            "Vary fewer keys, or use a Latin hypercube."
        )
    return Points(method, keys, size, listing)


def listed(rows: Iterable[Mapping[str, Any]]) -> Points:
    """The user's own points."""
    points = [{full_key(name): _plain(value) for name, value in row.items()} for row in rows]
    if not points:
        raise InputError("There are no points. Give at least one.")
    keys = list(dict.fromkeys(key for point in points for key in point))
    return Points("list", keys, len(points), lambda: iter(points))


def read_points(path: Path) -> Points:
    """Points from a table under a header of keys. An empty cell keeps the case's value."""
    sheet = read_sheets(path)[0]

    def is_header(cells: Sequence[str]) -> bool:
        return any(c.strip().lower() in (*KEYS, *DESIGN_VARIABLES) for c in cells)

    if not sheet.head:
        raise sheet.error("it is empty. Give a header of keys, and a row for each point.")
    start, names = next((row for row in sheet.head if is_header(row[1])), sheet.head[0])
    try:
        columns = {i: full_key(name) for i, name in enumerate(names) if name.strip()}
    except InputError as error:
        raise sheet.error(str(error), start) from None
    if len(set(columns.values())) < len(columns):
        raise sheet.error("a key appears twice. Keep one column for each.", start)

    def listing() -> Iterator[dict[str, Any]]:
        for line, cells in sheet.rows(start):
            if is_comment(cells) or cells == names:
                continue
            if len(cells) > len(names):
                raise sheet.error("it has more cells than the header. Check its separators.", line)
            point = {}
            for i, key in columns.items():
                if i >= len(cells) or not (text := cells[i].strip()):
                    continue
                if KEYS[key].variable and not sheet.numbers.holds(text):
                    raise sheet.error(
                        f"{key} is '{text[:40]}', which is not a number. Correct it.", line
                    )
                word = text.lower() if text.lower() in ("true", "false") else text
                point[key] = sheet.numbers[text] if sheet.numbers.holds(text) else parse_value(word)
                if key == "site.resource":
                    point[key] = str(path.parent / text)
            yield point

    if not (size := sum(1 for _ in listing())):
        raise sheet.error("it has a header but no points. Add a row for each.")
    return Points("list", list(columns.values()), size, listing)


def parse_vary(text: str) -> tuple[str, Any]:
    """KEY, KEY=A,B,C or KEY=LOW:HIGH[:COUNT], from the command line."""
    name, equals, values = text.partition("=")
    key = full_key(name)
    if not equals:
        return key, None
    numeric = (
        bool(KEYS[key].variable)
        or isinstance(KEYS[key].field.default, float)
        or key.startswith("hydro.")
    )
    if ":" in values and numeric:
        return key, tuple(parse_value(part.strip()) for part in values.split(":"))
    found = [parse_value(part.strip()) for part in values.split(",")]
    if KEYS[key].variable and not all(type(v) in (int, float) and math.isfinite(v) for v in found):
        raise InputError(f"--vary {text}: give numbers, as A,B,C or LOW:HIGH or LOW:HIGH:COUNT.")
    return key, found
