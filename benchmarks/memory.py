"""Peak memory of this process and its children, over a block of code."""

import contextlib
import threading

import psutil


class PeakMemory:
    """Samples the resident size. `megabytes` is the peak, and `start_megabytes` the size on entry."""

    def __enter__(self) -> "PeakMemory":
        self.start_megabytes = self.megabytes = _resident_megabytes()
        self._done = threading.Event()
        self._watcher = threading.Thread(target=self._watch)
        self._watcher.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._watcher.join()

    def _watch(self) -> None:
        while True:
            is_last = self._done.wait(0.02)
            self.megabytes = max(self.megabytes, _resident_megabytes())
            if is_last:
                return


def _resident_megabytes() -> float:
    process, total = psutil.Process(), 0
    for member in (process, *process.children(recursive=True)):
        with contextlib.suppress(psutil.NoSuchProcess):
            total += member.memory_info().rss
    return total / 1e6
