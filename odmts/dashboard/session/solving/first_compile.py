"""Compiling the solver and the simulation on first use, each in a process of its own.

In a thread it would hold the interpreter lock for much of a minute, slow every control, and not hear Stop.
"""

import atexit
import contextlib
import functools
import subprocess
import sys
import threading
from collections.abc import Callable

import psutil

from odmts.dashboard.session.solving.jobs import Job
from odmts.model.solution import score
from odmts.operations.api import simulate
from odmts.operations.period import engine
from odmts.optimise.api import warm_up
from odmts.optimise.heuristic import annealing
from odmts.readers.study import load_study
from odmts.support.compiled import is_cached
from odmts.support.locations import TINY_STUDY

_PROGRAM = """
import gc, sys
gc.set_threshold(50_000)
sys.path[:] = sys.argv[1:]
from {module} import {function}
{function}()
"""
# In the order of need: a first design, and then its proof.
_METHODS = ("heuristic", "decomposition")
_STARTING = threading.Lock()
_compiling: set[str] = set()


def start_compiling_solver() -> bool:
    """Whether it had to, and could. Solves that call `wait_for_solver` then find their code on disk."""
    process = None if is_cached(annealing) else _start(compile_solver, output=subprocess.PIPE)
    if process is None:
        return False

    def follow() -> None:
        with process:
            for line in process.stdout or ():
                _compiling.discard(line.decode(errors="replace").strip())
        _compiling.clear()

    atexit.register(process.terminate)
    _compiling.update(_METHODS)
    threading.Thread(target=follow, name="odmts first compile", daemon=True).start()
    return True


def wait_for_solver(job: Job, method: str) -> bool:
    """False if the job was cancelled meanwhile. If the process fails, the solver compiles itself as it runs."""
    while method in _compiling:
        if job.cancel.wait(0.1):
            return False
    return True


def compile_solver() -> None:
    for method in _METHODS:
        warm_up([method])
        print(method, flush=True)


def compile_simulation() -> None:
    simulate(score(load_study(TINY_STUDY), []), shuttles=1, runs=1)


def wait_until_compiled(job: Job) -> None:
    """Or until the job is cancelled. If the process fails, the simulation compiles itself as it runs."""
    with _STARTING:
        compiler = _compiler()
    while compiler and compiler.poll() is None and not job.cancel.wait(0.1):
        job.report(0, "Compiling the simulation, which takes about a minute, once after installing")


@functools.cache
def _compiler() -> subprocess.Popen[bytes] | None:
    process = None if is_cached(engine) else _start(compile_simulation, output=subprocess.DEVNULL)
    if process:
        with contextlib.suppress(OSError, psutil.Error):
            psutil.Process(process.pid).nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 5))
    return process


def _start(function: Callable[[], None], output: int) -> subprocess.Popen[bytes] | None:
    program, quiet = _PROGRAM.format(module=__name__, function=function.__name__), subprocess.DEVNULL
    with contextlib.suppress(OSError):
        return subprocess.Popen(
            [sys.executable, "-c", program, *sys.path], stdin=quiet, stdout=output, stderr=quiet
        )
    return None
