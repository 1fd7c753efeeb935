"""Cancellable work off the script's thread, under one cap for the whole machine.

A page starts work with `workspace.jobs.start(name, work)`, finds it again on later runs (also after a
refresh) with `workspace.jobs.get(name)`, and shows it with `job_progress(job)`:

    def work(job: Job) -> Solution:
        job.report(0.5, "3 of 6 scenarios")
        return solve(study, scenario, cancel=job.cancel)
"""

import atexit
import importlib
import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

from odmts.support.errors import InputError, SolverError
from odmts.support.machine import usable_cores

State = Literal["waiting", "running", "done", "cancelled", "failed"]

_LOG = logging.getLogger(__name__)
_SECONDS_TO_END = 10.0
_EXITING = threading.Event()
_unended: set["Job"] = set()


def most_solves() -> int:
    """One per core, unless ODMTS_MAX_SOLVES says otherwise."""
    stated = os.environ.get("ODMTS_MAX_SOLVES", "").strip()
    if not stated:
        return usable_cores()
    if not stated.isdecimal() or int(stated) < 1:
        raise InputError(f"ODMTS_MAX_SOLVES must be a whole number from 1 up, not {stated!r}")
    return int(stated)


_MACHINE_SLOTS = threading.Semaphore(most_solves())


@contextmanager
def spare_slots(most: int) -> Iterator[int]:
    """For a job that can use several cores: holds up to `most` more slots, if free now, and says how many."""
    slots = _MACHINE_SLOTS
    taken = sum(slots.acquire(blocking=False) for _ in range(most))
    try:
        yield taken
    finally:
        for _ in range(taken):
            slots.release()


class Job:
    """Runs `work(job)` in a thread once a slot is free. It must watch `job.cancel` and not call Streamlit.

    `result` is what `work` returned, also when it was cancelled midway; `error` is what it raised.
    `prelude` is brief work that runs first and needs no slot.
    """

    def __init__(
        self,
        work: Callable[["Job"], Any],
        *,
        prelude: Callable[["Job"], Any] | None = None,
    ) -> None:
        self.cancel = threading.Event()
        self.state: State = "waiting"
        self.fraction = 0.0
        self.text = ""
        self.result: Any = None
        self.error: Exception | None = None
        self._ended = threading.Event()
        _unended.add(self)
        if _EXITING.is_set():
            self.cancel.set()
        arguments = (work, prelude, _MACHINE_SLOTS)
        threading.Thread(target=self._run, args=arguments, name="odmts job", daemon=True).start()

    @property
    def is_active(self) -> bool:
        return self.state in ("waiting", "running")

    def report(self, fraction: float, text: str = "") -> None:
        """Called by `work`: the share done, from 0 to 1, and plain text to show beside it."""
        self.fraction, self.text = min(max(fraction, 0.0), 1.0), text

    def wait(self, seconds: float | None = None) -> bool:
        """Whether the job ended within the time."""
        return self._ended.wait(seconds)

    def _run(
        self,
        work: Callable[["Job"], Any],
        prelude: Callable[["Job"], Any] | None,
        slots: threading.Semaphore,
    ) -> None:
        try:
            if prelude and not _EXITING.is_set():
                prelude(self)
            if self._take_slot(slots):
                try:
                    self.state = "running"
                    self.result = work(self)
                finally:
                    slots.release()
            self.state = "cancelled" if self.cancel.is_set() else "done"
        except Exception as error:
            if not isinstance(error, InputError | SolverError):
                _LOG.exception("Background work failed")
            self.error, self.state = error, "failed"
        finally:
            _unended.discard(self)
            self._ended.set()

    def _take_slot(self, slots: threading.Semaphore) -> bool:
        while not self.cancel.is_set():
            if slots.acquire(timeout=0.05):
                return True
        return False


class Jobs:
    """One workspace's jobs, by name. A closed tab or a new study cancels them all."""

    def __init__(self) -> None:
        self._by_name: dict[str, Job] = {}

    def start(
        self, name: str, work: Callable[[Job], Any], *, prelude: Callable[[Job], Any] | None = None
    ) -> Job:
        """Cancels and replaces any earlier job of this name."""
        self.discard(name)
        job = self._by_name[name] = Job(work, prelude=prelude)
        return job

    def get(self, name: str) -> Job | None:
        return self._by_name.get(name)

    def active_names(self) -> set[str]:
        """Of those that have not been told to stop."""
        jobs = dict(self._by_name)
        return {name for name, job in jobs.items() if job.is_active and not job.cancel.is_set()}

    def discard(self, name: str) -> None:
        """Cancels the job, if there is one, and forgets it."""
        if job := self._by_name.pop(name, None):
            job.cancel.set()

    def cancel_all(self) -> list[Job]:
        """Returns the jobs, which may take a moment to end."""
        jobs = list(self._by_name.values())
        for job in jobs:
            job.cancel.set()
        return jobs


def before_exit(action: Callable[[], None]) -> None:
    """The last registered runs first. `atexit` is too late: Python first shuts its pools and waits for threads."""
    # The pools shut through the same hook, so theirs must be registered earlier.
    importlib.import_module("concurrent.futures.thread")
    getattr(threading, "_register_atexit", atexit.register)(action)


def _end_all() -> None:
    """A thread that is still inside HiGHS when Python shuts down aborts the process."""
    _EXITING.set()
    jobs, deadline = _unended.copy(), time.monotonic() + _SECONDS_TO_END
    for job in jobs:
        job.cancel.set()
    for job in jobs:
        job.wait(max(0.0, deadline - time.monotonic()))


before_exit(_end_all)
