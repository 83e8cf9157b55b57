"""Unpack .gz and .zip files. The limit on a file's size holds after unpacking."""

import gzip
import io
import zipfile
from pathlib import Path, PurePosixPath

from ...errors import InputError
from ...files import MAX_FILE_BYTES, read_bytes

ZIP = b"PK\x03\x04"
_DEEPEST = 3


def _members(path: Path, data: bytes, room: int) -> dict[Path, bytes] | None:
    """What an archive holds, or None for a file to be read as it is."""
    if data.startswith(b"\x1f\x8b"):
        found = {path: gzip.GzipFile(fileobj=io.BytesIO(data)).read(room + 1)}
        if len(found[path]) > room:
            raise OverflowError
        return found
    if not data.startswith(ZIP):
        return None
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > room:
            raise OverflowError
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):  # a workbook
            return None
        names = (name for name in sorted(archive.namelist()) if not name.endswith("/"))
        return {
            path / name.lstrip("/"): archive.read(name)
            for name in names
            if PurePosixPath(name).name[0] != "."
        }


def unpacked(path: Path) -> dict[Path, bytes]:
    """The contents of a file or, under paths through it, of each file that it packs."""
    waiting, found = [(path, read_bytes(path), 0)], dict[Path, bytes]()
    while waiting:
        name, data, depth = waiting.pop(0)
        room = MAX_FILE_BYTES - sum(map(len, [*found.values(), *(entry[1] for entry in waiting)]))
        try:
            members = _members(name, data, room) if depth < _DEEPEST else None
        except OverflowError:
            limit = f"{MAX_FILE_BYTES / 1e6:.0f} MB"
            raise InputError(
                f"{path} unpacks to more than the limit of {limit}. Cut it down."
            ) from None
        except Exception:  # a damaged archive fails in many ways, all with the same remedy
            raise InputError(
                f"{name} is not a readable archive or .xlsx workbook. Copy it "
                "again, or save it as CSV."
            ) from None
        if members is None:
            found[name] = data
        waiting += [(*member, depth + 1) for member in (members or {}).items()]
    if not found:
        raise InputError(f"{path} is an archive without files. Check that it is the right one.")
    return found
