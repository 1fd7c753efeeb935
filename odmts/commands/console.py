"""Talking to a terminal, a log file or a pipe, whatever its encoding."""

import codecs
import io
import re
import shutil
import sys
import time
import unicodedata
from collections.abc import Iterable

_SPELLED_OUT = {"→": "->", "↔": "<->", "θ": "theta", "α": "alpha", "×": "x", "−": "-", "–": "-", "’": "'"}
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_SECONDS_BETWEEN_LOG_LINES = 5.0


def make_console_tolerant() -> None:
    """Characters that the console's encoding lacks are spelled out or escaped, instead of raising."""
    codecs.register_error("odmts_spell_out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="odmts_spell_out")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    escaped = character.encode("ascii", "backslashreplace").decode()
    return _SPELLED_OUT.get(character) or unaccented or escaped, error.start + 1


def printable(text: str) -> str:
    """Without the control characters by which a name in a file could redraw the terminal."""
    return _CONTROL_CHARACTERS.sub(" ", text)


def tell(message: str) -> None:
    """To standard error, which leaves standard output to results."""
    print(printable(message), file=sys.stderr, flush=True)


def warn(notices: Iterable[str]) -> None:
    for notice in notices:
        tell(f"warning: {notice}")


class ProgressLine:
    """One line on standard error: redrawn in place on a terminal, logged every few seconds elsewhere.

    Used in a `with` block, which wipes the line at its end.
    """

    def __init__(self) -> None:
        self._in_place = sys.stderr.isatty()
        self._width = 0
        self._logged_at = -_SECONDS_BETWEEN_LOG_LINES

    def __enter__(self) -> "ProgressLine":
        return self

    def __exit__(self, *_: object) -> None:
        if self._width:
            print(f"\r{'':{self._width + 2}}\r", end="", file=sys.stderr, flush=True)

    def show(self, text: str) -> None:
        if self._in_place:
            text = printable(text)[: shutil.get_terminal_size().columns - 3]
            self._width = max(self._width, len(text))
            print(f"\r{text:{self._width}}", end="", file=sys.stderr, flush=True)
        elif time.monotonic() >= self._logged_at + _SECONDS_BETWEEN_LOG_LINES:
            self._logged_at = time.monotonic()
            tell(text)
