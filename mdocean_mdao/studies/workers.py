"""The local worker processes of a study."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import Any

from ..core.threads import ONE_THREAD

_SAFE_PATH = "PYTHONSAFEPATH"


def _set_safe_path(value: str | None) -> None:
    """Give that environment variable a value, or remove it with None."""
    if value is None:
        os.environ.pop(_SAFE_PATH, None)
    else:
        os.environ[_SAFE_PATH] = value


@contextmanager
def _ignoring_working_directory() -> Iterator[None]:
    """Start Python processes that import nothing from the working directory.

    `multiprocessing` starts each with `python -c`, which looks there first. A file such as
    `signal.py` in a folder of cases would run in place of the standard module.
    """
    users_value = os.environ.get(_SAFE_PATH)
    _set_safe_path("1")
    try:
        yield
    finally:
        _set_safe_path(users_value)


def _exit_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent:
        parent.join()
        os._exit(1)


def _start_worker(users_safe_path: str | None) -> None:
    """Leave Ctrl-C to the parent, keep out of its results, and do not outlive it."""
    sys.stdout = sys.stderr
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ.update(ONE_THREAD)
    _set_safe_path(users_safe_path)  # for any script that a user's component runs
    threading.Thread(target=_exit_with_parent, daemon=True).start()


class _Pool(ProcessPoolExecutor):
    """A pool that starts its workers safely. It starts them as work is submitted."""

    def submit(self, *arguments: Any, **named: Any) -> Future:
        with ExitStack() as stack:
            stack.enter_context(_ignoring_working_directory())
            if sys.platform != "win32":
                # A worker inherits the block. Ctrl-C would show a traceback while it starts.
                usual = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
                stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, usual)
            return super().submit(*arguments, **named)


@contextmanager
def worker_processes(jobs: int) -> Iterator[Executor]:
    """A pool of some new processes, which are killed if the block fails."""
    others = set(multiprocessing.active_children())
    users_safe_path = os.environ.get(_SAFE_PATH)
    with _ignoring_working_directory():  # the pool starts a process that tracks its semaphores
        pool = _Pool(jobs, multiprocessing.get_context("spawn"), _start_worker, (users_safe_path,))
    try:
        yield pool
    except BaseException:
        for process in set(multiprocessing.active_children()) - others:
            process.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
