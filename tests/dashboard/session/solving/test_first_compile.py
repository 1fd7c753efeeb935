import subprocess
import sys

from odmts.dashboard.session.solving import first_compile
from odmts.dashboard.session.solving.jobs import Job
from odmts.dashboard.session.workspace import Workspace
from odmts.operations import sizing
from odmts.operations.period import engine
from odmts.optimise.heuristic import annealing
from odmts.support.compiled import is_cached
from tests.browser.driver import wait_until


def test_the_other_process_leaves_the_simulation_compiled(monkeypatch):
    monkeypatch.setattr(first_compile, "is_cached", lambda _: False)
    assert first_compile._compiler.__wrapped__().wait(300) == 0
    assert is_cached(engine)
    assert not is_cached(sizing)


def test_compiling_is_said_and_need_not_be_waited_for(monkeypatch):
    with subprocess.Popen(
        [sys.executable, "-c", "import sys; sys.stdin.read()"], stdin=subprocess.PIPE
    ) as slow:
        monkeypatch.setattr(first_compile, "_compiler", lambda: slow)
        job = Job(first_compile.wait_until_compiled)
        wait_until(lambda: job.text.startswith("Compiling"), "the notice")
        job.cancel.set()
        assert job.wait(30)


def test_the_other_process_names_each_method_once_it_is_compiled():
    process = first_compile._start(first_compile.compile_solver, subprocess.PIPE)
    assert process.communicate(timeout=300)[0].split() == [b"heuristic", b"decomposition"]
    assert is_cached(annealing)
    assert not first_compile.start_compiling_solver()


def test_a_design_waits_for_its_own_code_and_a_proof_outlives_a_failed_compile(
    fake_solver, tiny_study, monkeypatch
):
    echo = [sys.executable, "-c", "print(input(), flush=True); input()"]
    process = subprocess.Popen(echo, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
    monkeypatch.setattr(first_compile, "is_cached", lambda _: False)
    monkeypatch.setattr(first_compile, "_compiling", set())
    monkeypatch.setattr(first_compile, "_start", lambda *_, **__: process)
    fake_solver.released.set()
    assert first_compile.start_compiling_solver()
    workspace = Workspace.of(tiny_study)
    stopped = workspace.attempt
    workspace.change(fare=3)
    assert stopped.wait(60)
    assert (stopped.phase, workspace.attempt.phase, fake_solver.starts) == ("stopped", "searching", [])

    process.stdin.write(b"heuristic\n")
    wait_until(lambda: workspace.solution, "the first design")
    assert not workspace.attempt.wait(0.2)
    process.kill()
    assert workspace.attempt.wait(60)
    assert workspace.solution.verdict == "proven best"
