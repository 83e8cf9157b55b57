"""The record, in an output folder, of the files that this program wrote there."""

import hashlib
import json
from pathlib import Path, PurePosixPath
from typing import NamedTuple

FILE = ".mdocean_manifest.json"
_FORMAT = 1


class Entry(NamedTuple):
    """What is known of one file.

    Attributes:
        job: The work that wrote it, such as "export". Doing that job again replaces the file.
        checksum: The SHA-256 of what was written. It is empty for a file of an earlier release,
            which may be moved but is never deleted, since a user may have edited it.
        design: The `design_checksum` of the design that the file describes, or "" for none.
    """

    job: str
    checksum: str
    design: str


Manifest = dict[str, Entry]  # by each file's path within the folder, with forward slashes


def checksum_of(path: Path) -> str:
    """The SHA-256 of a file of any size."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def is_plain_file(folder: Path, name: str) -> bool:
    """Whether a name leads to a regular file inside a folder, by way of no link.

    A manifest may come from someone else, and must not be able to name any other file.
    """
    path = folder / name
    is_inside = ".." not in PurePosixPath(name).parts and not PurePosixPath(name).is_absolute()
    return is_inside and path.is_file() and path.resolve() == folder.resolve() / name


def read(folder: Path) -> Manifest | None:
    """The files that are still as they were written, or None if the folder has no manifest.

    A file that has been edited since is the user's. So is every file if the manifest is damaged.
    """
    if not (folder / FILE).exists():
        return None
    try:
        listed = json.loads((folder / FILE).read_text("utf-8"))["files"]
        entries = {
            name: Entry(*(str(fields[field]) for field in Entry._fields))
            for name, fields in listed.items()
            if is_plain_file(folder, name)
        }
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return {}
    return {
        name: entry
        for name, entry in entries.items()
        if not entry.checksum or entry.checksum == checksum_of(folder / name)
    }


def as_text(manifest: Manifest) -> str:
    """The contents of a manifest's file."""
    files = {name: manifest[name]._asdict() for name in sorted(manifest)}
    about = "The files that mdocean wrote here. It replaces no other file."
    return json.dumps({"format": _FORMAT, "about": about, "files": files}, indent=1) + "\n"
