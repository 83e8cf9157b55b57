"""A study's finished points, kept on disk so that it can resume and its memory stays flat."""

import json
import sqlite3
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files import make_folder
from .identity import Identity

FORMAT = 3
_OF_CASE_FORMAT_1 = 2  # journals up to this format hold cases of format 1
FILE = "study.sqlite"


class Journal:
    """Records by point number. Without a folder they last as long as this object.

    `identify(old)` gives the study's identity, with the assumptions of format 1 if `old`.
    """

    def __init__(self, folder: str | Path | None, identify: Callable[[bool], Identity]) -> None:
        identity = identify(False)
        self.path = make_folder(Path(folder)) / FILE if folder else ""
        try:
            self._db = sqlite3.connect(self.path, timeout=2, isolation_level=None)
            # Each record reaches the operating system whole, so a killed process loses none.
            for setting in (
                "locking_mode = EXCLUSIVE",
                "synchronous = NORMAL",
                "journal_mode = WAL",
            ):
                self._db.execute(f"PRAGMA {setting}")
            self._db.executescript(
                f"""BEGIN EXCLUSIVE;
                CREATE TABLE IF NOT EXISTS study
                    AS SELECT {FORMAT} AS format, '{identity.current}' AS identity;
                CREATE TABLE IF NOT EXISTS points (number INTEGER PRIMARY KEY, record TEXT);
                COMMIT;"""
            )
            found = self._db.execute("SELECT format, identity FROM study").fetchone()
            self.old = found[0] <= _OF_CASE_FORMAT_1
            identity = identify(True) if self.old else identity
            if found == (1, identity.first_format):
                found = _OF_CASE_FORMAT_1, identity.current
                # Points that read a file which format 1 did not vouch for may be stale.
                self._db.executescript(
                    f"""BEGIN EXCLUSIVE;
                    UPDATE study SET format = {_OF_CASE_FORMAT_1}, identity = '{identity.current}';
                    DELETE FROM points WHERE {int(not identity.first_format_sound)};
                    COMMIT;"""
                )
        except sqlite3.Error as error:
            remedy = "Wait for the study that uses it" if "locked" in str(error) else "Delete it"
            raise InputError(
                f"Cannot open {self.path}: {error}. {remedy}, or choose another --out."
            ) from None
        if found != (_OF_CASE_FORMAT_1 if self.old else FORMAT, identity.current):
            self._db.close()
            raise InputError(
                f"{folder} holds the results of a different case or study, or of changed files. "
                "Choose another --out, or delete that folder to start again."
            )

    def __contains__(self, number: int) -> bool:
        return bool(self._db.execute("SELECT 1 FROM points WHERE number = ?", (number,)).fetchone())

    def __len__(self) -> int:
        return self._db.execute("SELECT COUNT(*) FROM points").fetchone()[0]

    def __getitem__(self, number: int) -> dict[str, Any]:
        return json.loads(
            self._db.execute("SELECT record FROM points WHERE number = ?", (number,)).fetchone()[0]
        )

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for (record,) in self._db.execute("SELECT record FROM points ORDER BY number"):
            yield json.loads(record)

    def add(self, number: int, record: dict[str, Any]) -> None:
        """Keep a finished point."""
        try:
            self._db.execute("REPLACE INTO points VALUES (?, ?)", (number, json.dumps(record)))
        except sqlite3.Error as error:
            raise InputError(
                f"Cannot write {self.path}: {error}. Make room, then run the same command."
            ) from None

    def close(self) -> None:
        """Let another process open it."""
        self._db.close()
