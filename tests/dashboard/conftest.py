import threading

import pytest

from odmts.dashboard.session.background.simulations import Simulations
from odmts.dashboard.session.workspace import Workspace
from odmts.readers.study import load_study
from odmts.support.locations import TINY_STUDY
from tests.dashboard.fake_solver import FakeSolver


@pytest.fixture
def fake_solver(monkeypatch):
    """The fake, on a machine with two slots. Its designs are not simulated."""
    fake = FakeSolver()
    monkeypatch.setattr("odmts.dashboard.session.solving.live.solve", fake)
    monkeypatch.setattr("odmts.dashboard.session.solving.live.first_design", fake)
    monkeypatch.setattr("odmts.dashboard.session.solving.jobs._MACHINE_SLOTS", threading.Semaphore(2))
    monkeypatch.setattr("odmts.dashboard.session.background.simulations.SETTLE_SECONDS", 0)
    monkeypatch.setattr(Simulations, "run", lambda *_: None)
    earlier = set(threading.enumerate())
    yield fake
    fake.released.set()
    # A job left over would call the next test's solver.
    for thread in set(threading.enumerate()) - earlier:
        if thread.name == "odmts job":
            thread.join(60)


@pytest.fixture(scope="session")
def tiny_study():
    return load_study(TINY_STUDY)


@pytest.fixture
def tiny_workspace(fake_solver, tiny_study):
    """Its first proof is under way, and stays so until `fake_solver.released` is set."""
    return Workspace.of(tiny_study)
