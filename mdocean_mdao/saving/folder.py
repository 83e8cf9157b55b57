"""Write a job's files into a folder together, and lose none of the user's.

The files are first written into a hidden folder. When they are all there, they are moved in by
these rules, for which the folder's manifest says which files are this program's own:

1. A file that the job reads stays as it is. A new file of that name becomes `NAME.new.EXT`.
2. What the same job wrote before, and nobody has edited, is removed.
3. A new result moves what other jobs wrote about another design to `earlier_1/`, `earlier_2/`...
4. Any other file that is in the way becomes `NAME.kept.EXT`.
"""

import logging
import shutil
import tempfile
from collections.abc import Collection, Iterable
from contextlib import AbstractContextManager, suppress
from itertools import count
from pathlib import Path
from types import TracebackType

from ..case import Case
from ..case.paths import data_files
from ..core.interrupts import deferred_errors
from ..errors import ConvergenceError, InputError
from ..files import make_folder, write_text
from . import earlier_releases, manifest
from .manifest import Entry, Manifest
from .results import RESULT, design_checksum

_log = logging.getLogger("mdocean")


def _warn(message: str) -> None:
    _log.warning("Warning: %s", message)


def _is_among(path: Path, files: Iterable[Path]) -> bool:
    return path.exists() and any(file.exists() and path.samefile(file) for file in files)


def _is_taken(path: Path) -> bool:
    return path.exists() or path.is_symlink()


def _free_name(path: Path, word: str) -> Path:
    """The first of NAME.word.EXT, NAME.word2.EXT and so on that does not exist."""
    names = (path.with_suffix(f".{word}{n if n > 1 else ''}{path.suffix}") for n in count(1))
    return next(name for name in names if not _is_taken(name))


def _sole_access(folder: Path) -> AbstractContextManager:
    """A lock, kept in the cache, so that two commands in one folder see each other's manifest."""
    from ..core import disk_cache  # which is too slow to load before the input has been checked

    return disk_cache.making(str(folder.resolve()))


class Output:
    """A context whose value is the hidden folder in which to write a job's files.

    If the block fails, the output folder stays as it was.

    Args:
        folder: The output folder, which is created if it does not exist.
        job: The name of the work, such as "export".
        case: The case, whose wave and hull files must stay as they are.
        inputs: Other files that must stay as they are.
        case_file: The case that is being run. It is never deleted, but may be renamed.
        of_design: Whether the files describe the design of `case`, and no other.
        only: The only earlier files of the job that may be removed, if it is done in part.
        keep_on_failure: Keep the files even if the block raises one of the package's own errors,
            as when they are the logs that explain it.

    Attributes:
        case: As above. It may be set within the block, once the design is known.
        paths: After the block, where each file now is, by its name in the hidden folder.

    Raises:
        InputError: The folder cannot be written.
    """

    def __init__(
        self,
        folder: str | Path,
        job: str,
        case: Case | None = None,
        *,
        inputs: Iterable[Path] = (),
        case_file: Path | None = None,
        of_design: bool = False,
        only: Collection[str] | None = None,
        keep_on_failure: bool = False,
    ) -> None:
        self.folder, self.job, self.case = Path(folder), job, case
        self.paths: dict[str, Path] = {}
        self._other_inputs, self._case_file = list(inputs), case_file
        self._of_design, self._only, self._keep_on_failure = of_design, only, keep_on_failure

    def __enter__(self) -> Path:
        try:
            self._stage = Path(tempfile.mkdtemp(prefix=".writing-", dir=make_folder(self.folder)))
        except OSError as error:
            raise self._cannot_write(error) from None
        return self._stage

    def __exit__(
        self, kind: type | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        is_our_error = isinstance(error, InputError | ConvergenceError)
        try:
            if error is None or (is_our_error and self._keep_on_failure):
                with _sole_access(self.folder), deferred_errors():
                    self._publish()
        except OSError as failure:
            raise self._cannot_write(failure) from None
        finally:
            shutil.rmtree(self._stage, ignore_errors=True)
        if isinstance(error, InputError) and self._stage.name in str(error):
            # The hidden folder means nothing to the user.
            raise InputError(str(error).replace(f"/{self._stage.name}", "")) from None

    def final_paths(self, staged: Iterable[Path]) -> list[Path]:
        """After the block, where some files of the hidden folder now are."""
        return [self.paths[path.relative_to(self._stage).as_posix()] for path in staged]

    def _cannot_write(self, error: OSError) -> InputError:
        return InputError(f"Cannot write in {self.folder}: {error.strerror}. Choose another.")

    def _publish(self) -> None:
        staged = [path for path in sorted(self._stage.rglob("*")) if path.is_file()]
        names = [path.relative_to(self._stage).as_posix() for path in staged]
        names.sort(key=lambda name: name == RESULT)  # a result comes last, so it is never alone
        self._refuse_blocked(names)
        self._inputs = [*self._other_inputs, *(data_files(self.case) if self.case else ())]
        design = design_checksum(self.case) if self.case and self._of_design else ""

        ours = manifest.read(self.folder)
        if ours is None:
            ours = earlier_releases.manifest_of(self.folder)
        self._clear_outdated(ours, names, design)
        for name in names:
            entry = Entry(self.job, manifest.checksum_of(self._stage / name), design)
            self.paths[name] = self._move_in(name, entry, ours)
        if ours or (self.folder / manifest.FILE).exists():
            write_text(self.folder / manifest.FILE, manifest.as_text(ours))

    def _refuse_blocked(self, names: list[str]) -> None:
        """Before anything moves, refuse a folder in a file's place, or the reverse."""
        for target in (self.folder / name for name in (*names, manifest.FILE)):
            parent, blocked = target.parent, None
            if target.is_dir():
                blocked = f"{target}: it is a folder"
            elif parent != self.folder and (parent.is_symlink() or parent.is_file()):
                blocked = f"in {parent}: it is not a plain folder"
            if blocked:
                raise InputError(f"Cannot write {blocked}. Move it, or choose another --out.")

    def _clear_outdated(self, ours: Manifest, names: list[str], design: str) -> None:
        """Apply rules 2 and 3, and take those files out of the manifest."""
        is_new_result, to_set_aside = RESULT in names, []
        for name in sorted(ours, key=lambda name: name != RESULT):  # an old result goes first
            entry, path = ours[name], self.folder / name
            is_redone = entry.job == self.job and (self._only is None or name in self._only)
            is_of_other_design = is_new_result and entry.design not in ("", design)
            if not (is_redone or is_of_other_design):
                continue
            del ours[name]
            if _is_among(path, self._inputs):
                continue  # it has become the user's
            if self._case_file and _is_among(path, [self._case_file]):
                if is_of_other_design and name not in names:
                    _warn(f"{path} is the case that was run, less any --set, and not the result's.")
            elif is_redone and entry.checksum:
                path.unlink()
                self._remove_if_empty(path.parent)
            else:
                to_set_aside.append(name)
        if to_set_aside:
            self._set_aside(to_set_aside)

    def _set_aside(self, names: list[str]) -> None:
        folders = (self.folder / f"earlier_{number}" for number in count(1))
        earlier = next(folder for folder in folders if not _is_taken(folder))
        for name in names:
            make_folder((earlier / name).parent)
            (self.folder / name).rename(earlier / name)
            self._remove_if_empty((self.folder / name).parent)
        files = f"{names[0]} is" if len(names) == 1 else f"{len(names)} files are"
        _warn(f"Of what {self.folder} held from earlier runs, {files} now in {earlier}.")

    def _remove_if_empty(self, subfolder: Path) -> None:
        if subfolder != self.folder:
            with suppress(OSError):
                subfolder.rmdir()

    def _move_in(self, name: str, entry: Entry, ours: Manifest) -> Path:
        """Apply rules 1 and 4 to one new file, and enter it in the manifest. Returns its path."""
        target = self.folder / name
        if _is_among(target, self._inputs):
            target = _free_name(target, "new")
            _warn(f"{self.folder / name} is an input, so the new file of that name is {target}.")
        elif _is_taken(target):
            is_same = target.is_file() and manifest.checksum_of(target) == entry.checksum
            if not is_same:
                kept = target.rename(_free_name(target, "kept"))
                _warn(f"Another {name} was in the way. It is now {kept}.")
        make_folder(target.parent)
        (self._stage / name).replace(target)
        ours[target.relative_to(self.folder).as_posix()] = entry
        return target
