"""Put off Ctrl-C while code runs that it would leave broken."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def held_errors() -> Iterator[list[BaseException]]:
    """A list that Ctrl-C goes to the front of. Its first entry is raised at the end."""
    held: list[BaseException] = []
    usual: Any = signal.getsignal(signal.SIGINT)

    def hold(*arguments: Any) -> None:
        try:
            usual(*arguments)
        except BaseException as error:
            held.insert(0, error)

    if ours := threading.current_thread() is threading.main_thread() and callable(usual):
        signal.signal(signal.SIGINT, hold)
    try:
        yield held
    finally:
        if ours:
            signal.signal(signal.SIGINT, usual)
        if held:
            raise held[0]
