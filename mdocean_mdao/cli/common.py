"""What the commands share: the case, the output folder, progress and JSON."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any

from ..case import Case, load_case
from ..case.checks import check_storms
from ..case.reading import parse_assignment
from ..files import make_folder, write_text


def overrides(options: Namespace) -> dict[str, Any]:
    """What --set asks for."""
    return dict(map(parse_assignment, options.set))


def checked_case(options: Namespace, usual: dict[str, Any] | None = None) -> Case:
    """The case, once its wave files and the output folder are known to be good.

    `usual` holds keys for a command that is given no case file.
    """
    case = load_case(options.case, ({} if options.case else usual or {}) | overrides(options))
    if case.site.resource or isinstance(case.site.storms, str):
        from ..readers.waves import load_seas

        check_storms(case)
        load_seas(case)
    if options.out:
        make_folder(options.out)
    return case


def warn(messages: Iterable[str]) -> None:
    """Print warnings on standard error."""
    for message in messages:
        print(f"Warning: {message}", file=sys.stderr)


def quietly(work: Callable, *arguments: Any, **keywords: Any) -> Any:
    """Call an optimiser. pyOptSparse prints its warnings, which must stay out of the results."""
    with redirect_stdout(sys.stderr):
        return work(*arguments, **keywords)


def emit(options: Namespace, data: Any, text: Callable[[], str], file: str | None = None) -> None:
    """Print JSON or the text for a person, and save the JSON as `file` under --out."""
    encoded = json.dumps(data, indent=2, allow_nan=False)
    if file and options.out:
        write_text(options.out / file, encoded + "\n")
    print(encoded if options.json else text())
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
