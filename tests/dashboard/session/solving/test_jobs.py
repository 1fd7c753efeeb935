import subprocess
import sys

import pytest

from odmts.dashboard.session.solving.jobs import Jobs, most_solves, spare_slots
from odmts.support.errors import InputError
from tests.dashboard.fake_solver import eventually

pytestmark = pytest.mark.usefixtures("fake_solver")


def until_cancelled(job):
    job.report(0.5, "half")
    job.cancel.wait()
    return "so far"


def test_a_job_of_the_same_name_cancels_the_first_which_keeps_its_partial_result():
    jobs = Jobs()
    first = jobs.start("sweep", until_cancelled)
    eventually(lambda: (first.fraction, first.text) == (0.5, "half"))
    second = jobs.start("sweep", lambda job: "whole")
    assert first.wait(60)
    assert second.wait(60)
    assert (first.state, first.result) == ("cancelled", "so far")
    assert (jobs.get("sweep").state, second.result) == ("done", "whole")


def test_spare_slots_count_against_the_cap_and_are_given_back():
    with spare_slots(5) as taken:
        cancelled, patient = (Jobs().start("sweep", lambda job: "ran") for _ in range(2))
        cancelled.cancel.set()
        assert cancelled.wait(60)
        assert (taken, cancelled.result, patient.state) == (2, None, "waiting")
    assert patient.wait(60)
    assert patient.result == "ran"


def test_the_cap_can_be_set(monkeypatch):
    monkeypatch.setenv("ODMTS_MAX_SOLVES", "7")
    assert most_solves() == 7
    monkeypatch.setenv("ODMTS_MAX_SOLVES", "0")
    with pytest.raises(InputError, match="ODMTS_MAX_SOLVES"):
        most_solves()


_EXITS_UNDER_A_JOB = """
import threading
from concurrent.futures import ThreadPoolExecutor
from odmts.dashboard.session.solving.jobs import Job, before_exit

def work(job):
    with ThreadPoolExecutor(1) as pool:
        searching = pool.submit(job.cancel.wait, 20)
        started.set()
        print("cancelled:", searching.result(), pool.submit(str, "and ended").result())

started = threading.Event()
job = Job(work)
before_exit(lambda: print("saved while", job.state, job.cancel.is_set()))
started.wait()
"""


def test_at_exit_work_is_saved_and_then_jobs_end_while_their_pools_still_run():
    ended = subprocess.run(
        [sys.executable, "-c", _EXITS_UNDER_A_JOB], capture_output=True, text=True, check=True
    )
    assert (ended.stdout.splitlines(), ended.stderr) == (
        ["saved while running False", "cancelled: True and ended"],
        "",
    )
