"""Work outlives its server. A second `Server` on the same folder stands for a restart after a crash."""

import dataclasses
import json
import os
import shutil
import stat
from pathlib import Path

import pytest

from odmts.dashboard.data.draft import draft_of
from odmts.dashboard.design.state import DesignState
from odmts.dashboard.session.feed import FeedState
from odmts.dashboard.session.library import Library
from odmts.dashboard.session.saving import work_store
from odmts.dashboard.session.saving.registry import GRACE_SECONDS, KEPT_SECONDS, RETRY_SECONDS
from odmts.dashboard.session.saving.work_store import MOST_PER_BROWSER, usual_store
from odmts.dashboard.session.solving.solve_options import SolveOptions
from odmts.dashboard.what_if.state import WhatIfState
from odmts.readers.files.archives import file_in_memory
from odmts.support.errors import InputError
from tests.dashboard.fake_solver import eventually
from tests.dashboard.session.saving.server import BROWSER, Server

STRANGER = "c" * 48


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "workspaces"


@pytest.fixture
def start(fake_solver, tiny_study, folder, monkeypatch):
    monkeypatch.setattr("odmts.dashboard.session.library.solve", fake_solver)

    def started(study=tiny_study, folder=folder, **limits):
        work_store._digests.clear()
        return Server(study, folder, **limits)

    return started


def worked(server, session="a", fare=4, browser=BROWSER):
    """A tab with a changed fare, at rest and saved."""
    tab = server.tab(session, browser=browser)
    tab.workspace.change(fare=fare)
    tab.workspace.live.stop()
    tab.workspace.attempt.wait()
    server.registry.save()
    return tab


def files(folder, pattern="*"):
    return sorted(folder.glob(f"*/{pattern}"))


def age(folder, seconds=3600):
    for path in files(folder):
        os.utime(path, (path.stat().st_mtime - seconds,) * 2)


def test_everything_comes_back_with_no_solving(start, fake_solver):
    fake_solver.released.set()
    tab = (server := start()).tab("a")
    before = tab.workspace
    before.set_study(dataclasses.replace(before.study, name="Köln"))
    before.set_options(SolveOptions(solver="highs", time_limit=None, gap=0.01))
    before.change(fare=4)
    before.attempt.wait()
    before.hub_sets["West"] = ("west",)
    Library.of(before).add("Dear", before.scenario)
    before.state(WhatIfState).drawn_legs = [("west", "east")]
    before.state(DesignState).hubs_after_click = ("west",)
    server.registry.save()

    fake_solver.starts.clear()
    back = (server := start()).tab("b", tab.token)
    # Saved again before any page has asked for its state.
    back.workspace.hub_sets["East"] = ("east",)
    server.registry.save()
    back = start().tab("c", tab.token)
    after = back.workspace
    assert (back.token, back.was_restored, back.notices, fake_solver.starts) == (tab.token, True, [], [])
    assert (after.study.name, after.scenario, after.solve_options) == (
        "Köln",
        before.scenario,
        before.solve_options,
    )
    assert after.study.trips.equals(before.study.trips)
    assert after.hub_sets == {"West": ("west",), "East": ("east",)}
    assert after.solution.to_dict() == after.saved["Dear"].solution.to_dict() == before.solution.to_dict()
    assert after.state(WhatIfState).drawn_legs == [("west", "east")]
    assert after.state(DesignState).hubs_after_click == ("west",)


@pytest.mark.parametrize("ending", ["crash", "closed tab", "shutdown"])
def test_unfinished_proofs_go_on(start, fake_solver, ending):
    tab = (server := start()).tab("a")
    library = Library.of(tab.workspace)
    library.add("Dear", tab.workspace.scenario.updated(fare=4))
    library.solve_new()
    eventually(lambda: len(fake_solver.running) == 2 and tab.workspace.solution.bound)
    if ending == "closed tab":
        server.close("a", GRACE_SECONDS + 1)
    server.registry.close() if ending == "shutdown" else server.registry.save()
    tab.workspace.pause(wait_seconds=60)

    back = start().tab("b", tab.token).workspace
    assert back.solution.status != "optimal"
    fake_solver.released.set()
    eventually(lambda: back.solution.status == back.saved["Dear"].solution.status == "optimal")


def test_a_stopped_proof_stays_stopped(start, fake_solver):
    tab = (server := start()).tab("a")
    eventually(lambda: fake_solver.running)
    tab.workspace.live.stop()
    server.registry.save()
    assert not start().tab("b", tab.token).workspace.attempt.is_active


@pytest.mark.parametrize("saves", [True, False])
def test_a_long_sleep_loses_nothing(start, folder, saves):
    tab = worked(server := start(folder=folder if saves else None))
    server.close("a", 10 * KEPT_SECONDS)
    assert server.tab("b", tab.token).workspace.scenario.fare == 4


def test_a_study_is_written_once_and_nothing_is_while_nothing_changes(start, monkeypatch):
    written, write = [], work_store.write_atomically
    monkeypatch.setattr(
        work_store,
        "write_atomically",
        lambda path, *a, **k: (written.append(path.suffix), write(path, *a, **k)),
    )
    worked(server := start())
    monkeypatch.setattr(work_store, "project_bytes", lambda _: pytest.fail("the study was packed again"))
    worked(server, "b", fare=5)
    server.registry.save()
    assert written == [".odmts", ".json", ".json"]


@pytest.mark.skipif(os.name == "nt", reason="modes are POSIX")
def test_only_the_user_can_read_it_and_the_secret_is_not_written(start, folder):
    worked(start())
    paths = [folder, *folder.rglob("*")]
    assert [stat.S_IMODE(path.stat().st_mode) for path in paths] == [0o700, 0o700, 0o600, 0o600]
    assert not [
        path for path in files(folder) if BROWSER in str(path) or BROWSER.encode() in path.read_bytes()
    ]


def test_recent_work_is_for_its_own_browser_alone(start):
    old = worked(start())
    server = start()
    stranger = server.tab("s", old.token, STRANGER)
    assert (stranger.workspace.scenario.fare != 4, server.registry.recent(stranger)) == (True, [])
    server.registry.delete(stranger, [old.token])
    new = server.tab("b")
    server.registry.save()
    (work,) = server.registry.recent(new)
    assert (work.token, work.is_changed) == (old.token, True)
    resumed = server.tab("b", work.token)
    assert resumed.workspace.scenario.fare == 4
    assert [(each.token, each.is_changed) for each in server.registry.recent(resumed)] == [(new.token, False)]


@pytest.mark.parametrize("token", ["../outside", "\0", "a" * 5000, "a" * 48])
def test_a_tab_whose_work_is_gone_is_told(start, token):
    tab = start().tab("a", token)
    assert tab.token != token
    assert "earlier work is gone" in tab.notices[0]


def test_a_tab_keeps_its_study_when_the_server_has_another_and_is_told_once(start, tiny_study):
    tab = (server := start()).tab("a")
    server.registry.save()
    other = dataclasses.replace(tiny_study, name="Other")
    back = (server := start(other)).tab("b", tab.token)
    assert back.workspace.study.name == tiny_study.name
    assert "other data, Other: open a new tab" in back.notices[0]
    assert server.tab("c").workspace.study is other
    back.workspace.change(fare=1)
    server.registry.save()
    assert start(other).tab("d", tab.token).notices == []


def test_what_is_left_out_is_named(start):
    tab = worked(server := start())
    draft_of(tab.workspace).add([file_in_memory("trips.csv", b"origin")])
    tab.workspace.state(FeedState).feed = object()
    server.registry.save()
    (notice,) = start().tab("b", tab.token).notices
    assert "uploads" in notice
    assert "GTFS feed" in notice


@pytest.mark.parametrize(
    ("pattern", "spoil", "cause"),
    [
        ("*.json", lambda data: data[:-20], "is damaged"),
        ("*.json", lambda data: data.replace(b'"decomposition"', b"7"), "is damaged"),
        ("*.json", lambda data: data.replace(b'"format_version": 1', b'"format_version": 2'), "newer odmts"),
        ("*.odmts", lambda data: data[:-20], "is damaged or cut short"),
    ],
)
def test_a_file_that_cannot_be_used_is_named_and_kept(start, folder, tiny_study, pattern, spoil, cause):
    tab = (server := start()).tab("a")
    tab.workspace.set_study(dataclasses.replace(tiny_study, name="Mine"))
    server.registry.save()
    (path,) = files(folder, pattern)
    path.write_bytes(spoil(path.read_bytes()))
    age(folder)
    kept = {each: each.read_bytes() for each in files(folder)}
    back = (server := start()).tab("b", tab.token)
    server.registry.save()
    assert cause in back.notices[0]
    assert path.name in back.notices[0]
    assert {each: each.read_bytes() for each in kept} == kept


def test_a_full_disk_is_told_and_leaves_the_last_copy_until_it_has_room(start, monkeypatch):
    def full(_):
        raise OSError(28, "No space left")

    tab = worked(server := start())
    tab.workspace.change(fare=5)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        server.registry.save()
    assert "No space left" in tab.save_error
    assert start().tab("b", tab.token).workspace.scenario.fare == 4
    server.now += RETRY_SECONDS
    server.registry.save()
    assert (tab.save_error, start().tab("b", tab.token).workspace.scenario.fare) == ("", 5)


def test_a_folder_that_cannot_be_made_is_told(start, folder):
    folder.touch()
    tab = worked(server := start())
    assert f"{folder}: cannot be written" in tab.save_error
    assert server.registry.recent(tab) == []


def test_the_size_is_bounded_at_the_cost_of_the_oldest_closed_tab(start, folder):
    server = start()
    tabs = [worked(server, session) for session in "abc"]
    limit_mb = (sum(path.stat().st_size for path in files(folder)) + 500) / 1e6
    server = start(limit_mb=limit_mb)
    server.tab("a", tabs[0].token)
    new = worked(server, "d")
    assert "would pass its limit" in new.save_error, "another server's open tabs may be as fresh as these"
    age(folder)
    server.now += RETRY_SECONDS
    server.registry.save()
    assert {path.stem for path in files(folder, "*.json")} == {tabs[0].token, tabs[2].token, new.token}
    assert sum(path.stat().st_size for path in files(folder)) <= limit_mb * 1e6


def test_idle_tabs_never_push_work_out(start, folder):
    old = worked(server := start())
    server.close("a")
    for session in range(MOST_PER_BROWSER + 3):
        server.tab(session)
        server.close(session)
    assert len(files(folder, "*.json")) <= MOST_PER_BROWSER + 1
    assert start().tab("b", old.token).workspace.scenario.fare == 4


def test_deleting_and_turning_off_leave_nothing(start, folder):
    old = worked(server := start())
    server.close("a")
    tab, stranger = worked(server, "b"), worked(server, "s", browser=STRANGER)
    server.registry.delete(tab, [old.token, tab.token])
    assert {path.stem for path in files(folder, "*.json")} == {tab.token, stranger.token}
    assert server.tab("c", old.token).workspace.scenario.fare != 4
    server.registry.turn_saving(tab, False)
    server.registry.save()
    assert sorted(path.suffix for path in files(folder)) == ["", ".json", ".odmts"]
    assert "turned off" in start().tab("d", tab.token).notices[0]
    server.registry.turn_saving(tab, True)
    server.registry.save()
    assert start().tab("d", tab.token).workspace.scenario.fare == 4


def test_an_open_tab_is_saved_again_if_the_folder_is_emptied(start, folder):
    tab = worked(server := start())
    shutil.rmtree(folder)
    server.registry.save()
    assert start().tab("b", tab.token).workspace.scenario.fare == 4


def test_two_servers_lose_nothing_of_one_tab(start, folder):
    tab = worked(one := start())
    one.close("a")
    there = (two := start()).tab("b", tab.token)
    there.workspace.change(fare=5)
    two.registry.save()
    here = one.tab("c", tab.token)
    assert here.workspace.scenario.fare == 5
    for server, each, fare in ((one, here, 6), (two, there, 7)):
        each.workspace.change(fare=fare)
        server.registry.save()
    saved = [json.loads(path.read_bytes()) for path in files(folder, "*.json")]
    assert sorted(each["current"]["scenario"]["fare"] for each in saved) == [6, 7]


def test_the_environment_sets_place_and_size(monkeypatch):
    assert usual_store().folder == Path(os.environ["ODMTS_DATA_DIR"]) / "workspaces"
    monkeypatch.setenv("ODMTS_AUTOSAVE_MB", "0")
    assert usual_store() is None
    monkeypatch.setenv("ODMTS_AUTOSAVE_MB", "lots")
    with pytest.raises(InputError, match="ODMTS_AUTOSAVE_MB must be"):
        usual_store()
