"""Threads that take turns at Python, and run side by side only in long compiled calls.

NumPy lets go of the interpreter lock in nearly every call. Threads that make many short ones then spend more time
waking each other than they gain.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

_this_thread = threading.local()


class Turns:
    """Shared by the threads of one search."""

    def __init__(self) -> None:
        self._lock = threading.Lock()

    @contextmanager
    def taken(self) -> Iterator[None]:
        with self._lock:
            _this_thread.lock = self._lock
            try:
                yield
            finally:
                del _this_thread.lock


@contextmanager
def out_of_turn() -> Iterator[None]:
    """Lets another thread have the turn meanwhile, if this one holds it."""
    lock = getattr(_this_thread, "lock", None)
    if lock is None:
        yield
        return
    lock.release()
    try:
        yield
    finally:
        lock.acquire()
