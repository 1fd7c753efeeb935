"""Long work, with a line of progress and an ear for Ctrl-C."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent import futures
from contextlib import contextmanager
from typing import TypeVar

from odmts.commands.console import ProgressLine

Result = TypeVar("Result")

# The exit code by which shells report Ctrl-C.
INTERRUPTED = 130

_SECONDS_TO_STOP = 2.0
_SECONDS_BETWEEN_REDRAWS = 0.1


def wait_for(work: Callable[[], Result], progress: Callable[[float], str]) -> Result:
    """The main thread only waits, since a signal's handler cannot run while it is in a compiled loop.

    `progress` gets the seconds so far, and gives the line to show, if any.
    """
    outcome: futures.Future[Result] = futures.Future()

    def settle() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    started = time.monotonic()
    threading.Thread(target=settle, daemon=True).start()
    with ProgressLine() as line:
        while not futures.wait([outcome], _SECONDS_BETWEEN_REDRAWS).done:
            if text := progress(time.monotonic() - started):
                line.show(text)
    return outcome.result()


@contextmanager
def cancel_on_signals() -> Iterator[threading.Event]:
    """An event that Ctrl-C and SIGTERM set. If the work then drags on, another signal abandons it."""
    cancel = threading.Event()
    first_at: list[float] = []

    def on_signal(*_: object) -> None:
        if not first_at:
            first_at.append(time.monotonic())
            cancel.set()
        # Tools such as `timeout` send their signal twice at once, which is no impatience.
        elif time.monotonic() > first_at[0] + _SECONDS_TO_STOP:
            raise KeyboardInterrupt

    may_handle = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if may_handle else ()
    previous = {number: signal.signal(number, on_signal) for number in numbers}
    try:
        yield cancel
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
