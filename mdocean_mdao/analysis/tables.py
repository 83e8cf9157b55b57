"""The tables that a result carries for its report and its plots.

A table is a dictionary of columns of equal length. `result_layout.py` lists each table's columns.
This module imports neither NumPy nor the model until a table is read, so that opening a saved
result stays quick.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ..case import Case
from ..errors import InputError
from .result_layout import LARGEST, TABLE_COLUMNS

if TYPE_CHECKING:
    from .snapshot import Snapshot

Table = dict[str, Any]  # a NumPy array for each column


class MissingTable(InputError):
    """The model that gave a result did not compute what a table needs."""


class Tables:
    """A result's tables by name, as in `result.tables["coefficients"]`.

    A new result holds a snapshot of its model's values, and each table is worked out from that
    snapshot when it is first read. A result that was read from a file holds the file's columns.

    Args:
        case: The case of one site, which the tables describe.
        snapshot: The values of the solved model.
        saved: The columns of each table, as `to_dict` gave them.
    """

    def __init__(
        self,
        case: Case,
        snapshot: "Snapshot | None" = None,
        saved: Mapping[str, Mapping[str, Sequence]] | None = None,
    ) -> None:
        self.case = case
        self.snapshot = snapshot
        self._tables = dict(saved or {})

    def __getitem__(self, name: str) -> Table:
        """Return a copy of a table, as a NumPy array for each column.

        Raises:
            MissingTable: The result has no such table.
        """
        import numpy as np

        return {
            column: np.array(values, str if isinstance(values[0], str) else float)
            for column, values in self._columns(name).items()
        }

    def __iter__(self) -> Iterator[str]:
        """Yield the name of each table that the result has."""
        for name in TABLE_COLUMNS:
            with suppress(MissingTable):
                self._columns(name)
                yield name

    def to_dict(self) -> dict[str, dict[str, list]]:
        """Return every table as lists for JSON, with None for a number that is not finite."""
        return {
            name: {
                column: [_json_value(value) for value in values]
                for column, values in self._columns(name).items()
            }
            for name in self
        }

    def _columns(self, name: str) -> Mapping[str, Sequence]:
        if name not in self._tables:
            if self.snapshot is None or name not in TABLE_COLUMNS:
                raise MissingTable(f"This result has no table called {name}.")
            from .tabulation import tabulate

            self._tables[name] = tabulate(name, self.snapshot, self.case)
        return self._tables[name]


def _json_value(value: Any) -> str | float | None:
    if isinstance(value, str):
        return str(value)
    if value is None or not abs(value) <= LARGEST:
        return None
    return float(value)
