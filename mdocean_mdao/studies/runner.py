"""The one mechanism that runs every study: numbered points, on an executor, into a journal."""

import math
import pickle
from collections.abc import Callable, Iterable
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    wait,
)
from contextlib import ExitStack
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from threadpoolctl import ThreadpoolController

from ..analysis.added import users_errors
from ..analysis.custom import NO_CUSTOM, CustomDisciplines
from ..case import Case, override
from ..case.migrations import FORMAT_1_ASSUMPTIONS, NEW_RESULTS
from ..core.interrupts import deferred_errors
from ..errors import ConvergenceError, InputError
from ..formulation import check_limits
from .identity import Identity, identity
from .journal import Journal
from .workers import worker_processes

Task = Callable[[Case, CustomDisciplines], dict[str, Any]]
_AHEAD = 4  # points handed out for each worker
_GLANCE = 0.1  # s between looks for Ctrl-C


class Run(NamedTuple):
    """How to run a study.

    With a folder `out`, points are saved as they finish and the same call resumes. `jobs` counts
    worker processes, or those of your own `executor`. `progress` is called with (done, total).
    """

    out: str | Path | None = None
    jobs: int = 1
    executor: Executor | None = None
    progress: Callable[[int, int], None] | None = None
    custom: CustomDisciplines = NO_CUSTOM


def how_to_run(keywords: dict[str, Any]) -> Run:
    """A study's keywords: those of `Run`, and those of `MDF`."""
    ours = {name: keywords[name] for name in keywords.keys() & set(Run._fields) - {"custom"}}
    return Run(
        **ours,
        custom=CustomDisciplines({n: value for n, value in keywords.items() if n not in ours}),
    )


def _attempt(
    task: Task, case: Case, custom: CustomDisciplines, changes: dict[str, Any]
) -> dict[str, Any]:
    try:
        with users_errors():
            return {"status": "ok", **task(override(case, changes), custom)}
    except InputError as error:
        return {"status": "invalid", "reason": str(error)}
    except ConvergenceError as error:
        return {"status": "not converged", "reason": str(error)}


_libraries = cache(ThreadpoolController)


def _work(
    task: Task, case: Case, custom: CustomDisciplines, changes: dict[str, Any]
) -> dict[str, Any]:
    """A worker may have loaded its libraries before it could set the environment."""
    with _libraries().limit(limits=1):
        return _attempt(task, case, custom, changes)


def _checked(case: Case, run: Run) -> list:
    """Refuse a user's disciplines that cannot work, and return what identifies them."""
    from ..analysis.evaluation import evaluated

    if run.executor is None and run.jobs > 1:
        try:
            pickle.dumps(run.custom)
        except Exception as error:
            raise InputError(
                f"Your disciplines cannot be sent to other processes ({error}). Give a class or "
                "function that is defined at the top of a module, or use jobs=1."
            ) from None
    # Their results show a change in data or code that the systems themselves do not hold.
    base = _attempt(lambda case, custom: evaluated(case, custom).results, case, run.custom, {})
    shown = [
        f"{value:.9g}" if isinstance(value, float) else value
        for name, value in base.items()
        if name not in NEW_RESULTS
    ]
    return [run.custom.description(), shown]


class Runner:
    """Runs points of one study. `study` is whatever, besides the case, decides its results.

    `points` lists any changes to the case that may name files.
    """

    def __init__(
        self,
        case: Case,
        study: object,
        total: int,
        run: Run,
        points: Callable[[], Iterable] = tuple,
    ) -> None:
        if run.jobs < 1:
            raise InputError(f"jobs must be at least 1; got {run.jobs}.")
        self.total, self.run = total, run
        if run.custom.names or case.optimize.limits:
            check_limits(run.custom.problem(case).model, case.optimize.limits, "optimize.limits")

        def meant(old: bool) -> Case:
            """An older journal's case keeps its assumptions, unless it says that it is newer."""
            if not old or case.states("format"):
                return case
            return override(
                case, {k: v for k, v in FORMAT_1_ASSUMPTIONS.items() if not case.states(k)}
            )

        def identify(old: bool) -> Identity:
            custom = _checked(meant(old), run) if run.custom.names else None
            return identity(meant(old), study, points(), custom)

        self.journal = Journal(run.out, identify)
        self.case = meant(self.journal.old)
        self._stack, self._executor, self._done = ExitStack(), run.executor, len(self.journal)

    def __enter__(self) -> "Runner":
        self._stack.callback(self.journal.close)
        if self._executor is None and self.run.jobs > 1:
            self._executor = self._stack.enter_context(worker_processes(self.run.jobs))
        elif self._executor:  # its threads share our libraries, whose settings must come back
            self._stack.enter_context(ThreadpoolController().limit(limits=1))
        self._report()
        return self

    def __exit__(self, *error: Any) -> None:
        self._stack.__exit__(*error)

    def _report(self) -> None:
        if self.run.progress:
            self.run.progress(self._done, self.total)

    def _keep(self, number: int, changes: dict, record: dict) -> None:
        if number not in self.journal:
            self._done += 1
        self.journal.add(number, {"point": number, "changes": changes, **record})
        self._report()

    def _is_finished(self, number: int, changes: dict[str, Any]) -> bool:
        """Whether the journal has this very point.

        A study keeps its identity when a table of its case is reordered, but its random points may
        then differ. Such points are run again, so that two samples are never mixed.
        """
        if number not in self.journal:
            return False
        recorded = self.journal[number]["changes"]
        numbers = {key: value for key, value in changes.items() if isinstance(value, int | float)}
        return all(
            key in recorded and math.isclose(recorded[key], value, rel_tol=1e-9)
            for key, value in numbers.items()
        )

    def map(self, task: Task, points: Iterable[tuple[int, dict[str, Any]]]) -> None:
        """Do each (number, changes to the case) that the journal lacks."""
        waiting = (point for point in points if not self._is_finished(*point))
        if self._executor is None:
            for number, changes in waiting:
                self._keep(number, changes, _attempt(task, self.case, self.run.custom, changes))
            return
        running: dict[Future, tuple[int, dict]] = {}
        try:
            # Inside `wait` or `submit`, Ctrl-C could leave a lock held and the pool hanging.
            with deferred_errors() as interrupted:
                while not interrupted:
                    for point in islice(waiting, _AHEAD * self.run.jobs - len(running)):
                        arguments = task, self.case, self.run.custom, point[1]
                        running[self._executor.submit(_work, *arguments)] = point
                    if not running:
                        break
                    finished = wait(running, _GLANCE, FIRST_COMPLETED).done
                    for future in sorted(finished, key=lambda each: each.exception() is not None):
                        self._keep(*running.pop(future), future.result())
        except BrokenExecutor:
            raise ConvergenceError(
                "A worker process died. If memory ran out, use fewer jobs; "
                "the same command resumes. In a "
                'script, start the study under `if __name__ == "__main__":`.'
            ) from None
