"""The files that a case's keys name."""

import glob
from pathlib import Path
from typing import Any

from .schema import Case
from .schema.sea import NAMED_STORMS

PATH_KEYS = ("site.resource", "site.storms", "hydro.file", "hull.profile")


def names_files(key: str, value: Any) -> bool:
    """Whether the value of one of those keys is a path, or a list of them."""
    if key == "site.resource" and isinstance(value, list):
        return all(isinstance(name, str) for name in value)
    return isinstance(value, str) and not (key == "site.storms" and value in NAMED_STORMS)


def anchored(value: Any, folder: Path) -> Any:
    """Such a value with its paths made absolute."""
    if isinstance(value, list):
        return [anchored(name, folder) for name in value]
    return str((folder / Path(value.replace("\\", "/")).expanduser()).absolute())


def matching(value: Any) -> list[Path]:
    """The files of some paths and patterns. One that matches none stays, for an error to name."""
    found: list[Path] = []
    for path in map(Path, value if isinstance(value, list | tuple) else [value]):
        if path.exists():
            found.append(path)
            continue
        folder = next(each for each in path.parents if each.exists())
        matches = glob.glob(str(path.relative_to(folder)), root_dir=folder)
        found += [folder / name for name in sorted(matches)] or [path]
    return list(dict.fromkeys(found))


def data_files(case: Case) -> list[Path]:
    """The wave and hull files that a case reads, at all of its sites."""
    return [
        path
        for site in case.by_site.values()
        for key in PATH_KEYS
        if names_files(key, site[key])
        for path in matching(site[key])
    ]
