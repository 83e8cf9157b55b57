"""What the commands share: the case, the output folder, progress and JSON."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any

from ..analysis.added import added_systems, users_errors
from ..analysis.result import to_json
from ..case import Case, load_case
from ..case.checks import check_storms
from ..case.reading import parse_assignment, unknown_key, without_additions
from ..case.schema import key_of
from ..case.sites import check_one_site, each_site
from ..errors import ConvergenceError, InputError
from ..files import make_folder, write_text
from ..saving import Output


def overrides(options: Namespace) -> dict[str, Any]:
    """What --set asks for."""
    return dict(map(parse_assignment, options.set))


def disciplines(options: Namespace) -> dict[str, Any]:
    """The keywords of `MDF` that --add asks for."""
    return {"add": added_systems(options.add)} if options.add else {}


def _with_added(options: Namespace, keys: dict[str, Any]) -> Case:
    """The case, in which the inputs of the added components may go by their bare names."""
    from ..analysis.custom import CustomDisciplines

    custom = CustomDisciplines(disciplines(options))
    try:
        with users_errors(), redirect_stdout(sys.stderr):
            own = custom.parameters
            keys = {f"parameters.{k}" if k in own else k: value for k, value in keys.items()}
            for key in [key for key in keys if not key_of(key) and "." not in key]:
                raise InputError(unknown_key(key, own))
            case = load_case(options.case, keys)
            for name in case.parameters.keys() - own.keys():
                raise InputError(unknown_key(f"parameters.{name}", own))
            custom.problem(case).final_setup()
    except (RuntimeError, ValueError, TypeError, NameError) as error:  # OpenMDAO's, from its setup
        if isinstance(error, InputError | ConvergenceError):
            raise
        raise InputError(
            f"--add {' '.join(options.add)} does not fit the model. Check its names, units and "
            f"shapes. {' '.join(str(error).split())[:600]}"
        ) from None
    return case


def checked_case(options: Namespace, usual: dict[str, Any] | None = None) -> Case:
    """The case, once its wave files, any added components and the output folder are known good.

    `usual` holds keys for a command that is given no case file.
    """
    keys = ({} if options.case else usual or {}) | overrides(options)
    case = _with_added(options, keys) if options.add else load_case(options.case, keys)
    each_site(case, _check_waves)
    if options.out:
        make_folder(options.out)
        for path in (options.out / f"{name}.toml" for name in case.sites):
            if options.case and path.exists() and path.samefile(options.case):
                raise InputError(f"That site's case would overwrite {path}. Choose another --out.")
    return case


def _check_waves(case: Case) -> None:
    if case.site.resource or isinstance(case.site.storms, str):
        from ..readers.waves import load_seas

        check_storms(case)
        load_seas(case)


def one_device(options: Namespace, usual: dict[str, Any] | None = None) -> Case:
    """The same for a command that looks at one device at one site, and optimises nothing.

    Added components act on it only through the keys that they set.
    """
    check_one_site(case := checked_case(options, usual), f"mdocean {options.command}")
    if options.add:
        from ..analysis.evaluation import evaluate

        case = quietly(evaluate, case, **disciplines(options)).case
    return without_additions(case)


def warn(messages: Iterable[str]) -> None:
    """Print warnings on standard error."""
    for message in messages:
        print(f"Warning: {message}", file=sys.stderr)


def quietly(work: Callable, *arguments: Any, **keywords: Any) -> Any:
    """Call the model. What pyOptSparse or a user's component prints stays out of the results."""
    with redirect_stdout(sys.stderr):
        return work(*arguments, **keywords)


def write_json(path: Path, data: Any) -> None:
    """Write what `--json` prints to a file."""
    write_text(path, to_json(data) + "\n")


def withdraw(options: Namespace, job: str, case: Case) -> None:
    """Remove what a job wrote under --out before, so that no earlier pass outlives a failure."""
    if options.out:
        with Output(options.out, job, case):
            pass


def emit(options: Namespace, data: Any, text: Callable[[], str]) -> None:
    """Print JSON, or the text for a person."""
    print(to_json(data) if options.json else text())
    if options.out:
        print(f"Saved in {options.out}", file=sys.stderr)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """A function of (done, total) that draws on standard error; a log gets a line each tenth."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console, shown = Console(stderr=True), -1
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    with Progress(
        *columns, console=console, disable=not console.is_terminal, redirect_stdout=False
    ) as bar:
        task = bar.add_task(label, total=None)

        def update(done: int, total: int) -> None:
            nonlocal shown
            bar.update(task, completed=done, total=total)
            if not console.is_terminal and shown != (shown := 10 * done // total):
                print(f"{label}: {done}/{total}", file=sys.stderr, flush=True)

        yield update
