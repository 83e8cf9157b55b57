"""What tells one study from another, so that a journal is resumed only by its own."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ..case import Case
from ..case.migrations import KEYS_AFTER_FORMAT_2, as_format_1
from ..case.paths import PATH_KEYS, anchored, matching, names_files
from ..case.schema.sites import plain_key
from ..errors import InputError
from ..files import checksum


class Identity(NamedTuple):
    """Checksums of all that decides a study's results. Files count by contents, not by path."""

    current: str
    first_format: str | None  # what the first release would have called this study
    first_format_sound: bool  # whether that covered every file


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _contents(key: str, name: str | list[str]) -> list[str]:
    paths = matching(anchored(name, Path.cwd()))
    if key == "hydro.file":
        from ..readers.hulls import files_of

        paths = files_of(paths[0])
    try:
        return [checksum(path) for path in paths]
    except InputError:  # the point that needs it will say why
        return []


def identity(
    case: Case, study: object, points: Iterable[Mapping[str, Any]] = (), custom: object = None
) -> Identity:
    """Keys at their defaults do not count, so a release that adds one keeps every journal."""
    data = case.changes() | dict(case.device_keys.checksum_keys)
    old = as_format_1(case)
    for key in KEYS_AFTER_FORMAT_2:
        if not case.states(key):  # its default may follow another key, and so look like a change
            data.pop(key, None)
    named = {
        (plain_key(key), str(value)): value
        for point in points
        for key, value in point.items()
        if plain_key(key) in PATH_KEYS and names_files(plain_key(key), value)
    }
    files, sound = [_contents(item[0], named[item]) for item in sorted(named)], not named
    for key, path in data.items():
        if plain_key(key) in PATH_KEYS and names_files(plain_key(key), path):
            data[key] = _contents(plain_key(key), path)
            sound = sound and len(data[key]) == 1
            if old and data[key]:
                section, name = key.split(".")
                old[section][name] = checksum(Path(path)) if key == "hydro.file" else data[key][0]
    first = _digest(["0.1.0", old, study]) if old and not custom else None
    return Identity(_digest([data, study, files, custom]), first, sound)
