"""Read text as people save it, and write files whole or not at all."""

import codecs
import csv
import hashlib
import os
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

from .errors import InputError

MAX_FILE_BYTES = 250_000_000


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """The contents of a user's file, or an error that says why not."""
    try:
        if not path.is_file():
            state = "is not a regular file" if path.exists() else "does not exist"
            raise InputError(f"{path} {state}. Check the path.")
        if (size := path.stat().st_size) > limit:
            raise InputError(
                f"{path} has {size / 1e6:.0f} MB, over the limit of {limit / 1e6:.0f} MB. "
                "Check that it is the right file, or cut it down."
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror}. Check the path and its permissions."
        ) from None


def checksum(path: Path) -> str:
    """What tells a file's contents from any others."""
    return hashlib.sha256(read_bytes(path)).hexdigest()


def decode(data: bytes, path: Path) -> str:
    """Text with Unix line ends, from UTF-8, UTF-16, UTF-32 or else Windows-1252."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
    raise InputError(f"{path} is not a text file in a known encoding. Save it as UTF-8.")


def make_folder(folder: Path) -> Path:
    """Create an output folder, so that a bad one is found before the work and not after it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot create the folder {folder}: {error.strerror}. Choose another."
        ) from None
    if not os.access(folder, os.W_OK):
        raise InputError(f"Cannot write to the folder {folder}. Choose another.")
    return folder


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary name to write to, which takes the place of `path` once the block succeeds."""
    temporary = (
        make_folder(path.parent)
        / f".{path.stem}.{os.getpid()}-{threading.get_native_id()}{path.suffix}"
    )
    try:
        yield temporary
        temporary.replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place.") from None
    finally:
        temporary.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text atomically."""
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8")


def _cell(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula, so that gets an apostrophe."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value.item() if hasattr(value, "item") else value


def write_lines(path: Path, lines: Iterable[Iterable[Any]]) -> None:
    """Write lines of cells as CSV."""
    with replacing(path) as temporary, temporary.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(map(_cell, line) for line in lines)


def write_rows(path: Path, names: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> None:
    """Write rows as they come. What a row lacks is left empty."""
    write_lines(path, chain([names], ([row.get(name) for name in names] for row in rows)))


def write_csv(path: Path, table: Mapping[str, Any]) -> None:
    """Write columns of equal length."""
    rows = zip(*table.values(), strict=True)
    write_rows(path, list(table), (dict(zip(table, row, strict=True)) for row in rows))
