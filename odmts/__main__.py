"""The process behind the `odmts` command and `python -m odmts`."""

import gc
import sys

from odmts.cli import main


def run() -> int:
    # Collecting during imports and again at exit takes a quarter of a short solve's time, and frees nothing.
    gc.set_threshold(50_000)
    try:
        return main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    sys.exit(run())
