"""Which tab gets which workspace, and what becomes of abandoned ones."""

import pytest

from odmts.dashboard.session.saving.registry import GRACE_SECONDS, KEPT_SECONDS, MOST_ABANDONED
from tests.dashboard.fake_solver import eventually
from tests.dashboard.session.saving.server import Server


@pytest.fixture
def server(fake_solver, tiny_study, tmp_path):
    return Server(tiny_study, tmp_path)


def test_new_tabs_get_their_own_workspaces_and_cannot_choose_their_token(server):
    (first_token, first), (second_token, second) = server.connect("a", "mine"), server.connect("b", "mine")
    assert first is not second
    assert len({first_token, second_token, "mine"}) == 3


def test_a_refresh_finds_its_workspace_with_the_proof_still_running(server):
    token, workspace = server.connect("before")
    server.close("before", GRACE_SECONDS / 2)
    assert workspace.attempt.is_active
    assert server.connect("after", token) == (token, workspace)


def test_a_duplicated_tab_gets_a_copy_that_goes_its_own_way(server):
    token, original = server.connect("a")
    original.change(fare=4)
    original.hub_sets["West"] = ("west",)
    copy_token, copy = server.connect("b", token)
    assert (copy.scenario.fare, copy.hub_sets) == (4, {"West": ("west",)})
    copy.change(fare=5)
    copy.hub_sets.clear()
    assert (original.scenario.fare, list(original.hub_sets)) == (4, ["West"])
    assert copy_token != token


def test_a_closed_tab_s_work_ends_and_its_proof_resumes_if_it_comes_back(server, fake_solver):
    token, workspace = server.connect("a")
    job = workspace.jobs.start("sweep", lambda job: job.cancel.wait())
    eventually(lambda: fake_solver.running)
    server.close("a", GRACE_SECONDS + 1)
    assert job.wait(60)
    assert workspace.attempt.wait(60)
    assert fake_solver.running == []
    server.connect("b", token)
    eventually(lambda: fake_solver.running == [workspace.scenario])


def test_a_proof_that_the_user_stopped_stays_stopped(server):
    token, workspace = server.connect("a")
    workspace.live.stop()
    server.close("a", GRACE_SECONDS + 1)
    server.connect("b", token)
    assert workspace.attempt.phase == "stopped"


def test_an_open_tab_is_kept_for_ever_and_a_closed_one_for_a_time(server):
    kept, gone = server.connect("open"), server.connect("closed")
    gone[1].pause(wait_seconds=60)
    server.close("closed", KEPT_SECONDS + 1)
    assert server.connect("open", kept[0]) == kept
    assert server.connect("again", gone[0])[1] is not gone[1]


def test_only_the_latest_abandoned_workspaces_are_kept(server):
    tabs = []
    for session in range(MOST_ABANDONED + 1):
        tabs.append(server.connect(session))
        tabs[-1][1].pause(wait_seconds=60)
        server.close(session, GRACE_SECONDS + 1)
    assert server.connect("second", tabs[1][0]) == tabs[1]
    assert server.connect("first", tabs[0][0])[1] is not tabs[0][1]


def test_closing_the_server_ends_its_solvers(server, fake_solver):
    _, workspace = server.connect("a")
    eventually(lambda: fake_solver.running)
    server.registry.close()
    assert workspace.attempt.phase == "stopped"
    eventually(lambda: not fake_solver.running)
