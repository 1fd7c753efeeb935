"""Hours of the day, as typed and as shown."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from odmts.support.errors import InputError

DAY_MINUTES, DAY_SECONDS = 1440, 86_400

_CLOCK = r"(\d{1,2})(?:[:.h]?([0-5]\d))?(?::00)?\s*(?:([ap])\.?m?\.?)?"
_SPAN = rf"{_CLOCK}\s*(?:-|–|to)\s*{_CLOCK}"


class Window(NamedTuple):
    """Minutes after midnight, from `start` up to but not including `end`, which may pass 24:00."""

    start: int
    end: int

    @property
    def minutes(self) -> int:
        return self.end - self.start

    @property
    def words(self) -> str:
        """For prose. `str` gives the form that is typed."""
        return str(self).replace("-", "–")

    def __str__(self) -> str:
        end = self.end - DAY_MINUTES * (self.start < DAY_MINUTES < self.end and self.minutes < DAY_MINUTES)
        return f"{clock(self.start)}-{clock(end)}"


def clock(minutes: float) -> str:
    return f"{int(minutes // 60):02}:{int(minutes % 60):02}"


def read_window(text: str) -> Window:
    """One that ends before it starts runs past midnight."""
    found = re.fullmatch(_SPAN, text.strip(), re.IGNORECASE)
    if window := found and _window(found):
        return window
    raise InputError(
        f"window must be two different times, at most a day apart, such as 06:00-10:00, not '{text}'"
    )


def window_named(names: Sequence[str]) -> Window | None:
    """What periods such as "AM (6-9)" and "09:00-15:00" cover together, if they say so and leave no gap."""
    spans = [re.search(rf"(?<![\d:/-]){_SPAN}(?![\d/-])", name, re.IGNORECASE) for name in names]
    windows = sorted(window for span in spans if span and (window := _window(span)))
    if not windows or len(windows) < len(names):
        return None
    # "06:00-08:59" ends at nine.
    windows = [Window(start, end + (end % 30 == 29)) for start, end in windows]
    whole = Window(windows[0].start, windows[-1].end)
    return whole if sum(window.minutes for window in windows) == whole.minutes <= DAY_MINUTES else None


def _window(found: re.Match[str]) -> Window | None:
    def minutes(hour: str, minute: str | None, half: str | None) -> int:
        return 60 * (int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)) + int(minute or 0)

    start, end = minutes(*found.group(1, 2, 3)), minutes(*found.group(4, 5, 6))
    # In "3-6pm", both are in the afternoon.
    if found[6] and not found[3] and (alike := minutes(*found.group(1, 2, 6))) < end:
        start = alike
    end += DAY_MINUTES * (end < start)
    return Window(start, end) if start < 2 * DAY_MINUTES and 0 < end - start <= DAY_MINUTES else None
