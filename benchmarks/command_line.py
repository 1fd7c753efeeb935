"""The whole `odmts solve` command on the published instance: the first run, which compiles, and later runs."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time

from benchmarks.memory import PeakMemory
from benchmarks.solver_cases import SHARED_STUDIES

_LATER_RUNS = 7


def main() -> None:
    study = SHARED_STUDIES / "ypsilanti"
    if not study.is_dir():
        sys.exit(f"There is no {study}.")
    command = [sys.executable, "-m", "odmts", "solve", str(study), "--json"]
    command += ["--scenario", str(study / "scenarios" / "published.toml")]
    with tempfile.TemporaryDirectory() as empty_cache:
        for label, count in (("first run", 1), ("later runs, median", _LATER_RUNS)):
            runs = [_measure(command, os.environ | {"NUMBA_CACHE_DIR": empty_cache}) for _ in range(count)]
            whole, solving, megabytes = map(statistics.median, zip(*runs, strict=True))
            print(f"{label}: {whole:.2f} s in all, {solving:.2f} s in solve(), {megabytes:.0f} MB")


def _measure(command: list[str], environment: dict[str, str]) -> tuple[float, float, float]:
    with PeakMemory() as memory:
        started = time.monotonic()
        result = subprocess.run(command, env=environment, capture_output=True, check=True)
        seconds = time.monotonic() - started
    return seconds, json.loads(result.stdout)["seconds"], memory.megabytes - memory.start_megabytes


if __name__ == "__main__":
    main()
