import threading

import pytest

import odmts
from odmts.dashboard.session.background import simulations as module
from odmts.dashboard.session.background.simulations import Simulations
from odmts.dashboard.session.saving.snapshot import Snapshot
from odmts.dashboard.session.workspace import Workspace
from odmts.operations.trials import SimulationCancelled, Trials


def finished(workspace, shuttles=None):
    assert workspace.attempt.wait(180)
    simulations = Simulations.of(workspace)
    if job := simulations.follow(shuttles).job:
        assert job.wait(180)
    return simulations.follow(shuttles)


@pytest.fixture
def workspace(tiny_study, monkeypatch):
    monkeypatch.setattr(module, "SETTLE_SECONDS", 0)
    workspace = Workspace.of(tiny_study)
    assert workspace.attempt.wait(180)
    yield workspace
    workspace.pause(10)


@pytest.fixture
def held(monkeypatch):
    """Until it is set, simulations wait to be cancelled."""
    released, simulate = threading.Event(), module.simulate_whole

    def wait_then_simulate(*arguments, cancel, **options):
        while not (released.is_set() or cancel.wait(0.01)):
            pass
        return simulate(*arguments, cancel=cancel, **options)

    monkeypatch.setattr(module, "simulate_whole", wait_then_simulate)
    return released


def test_nothing_starts_before_the_design_has_settled(tiny_workspace):
    assert Simulations.of(tiny_workspace).follow().phase == "solving"
    assert tiny_workspace.jobs.active_names() == set()


def test_it_follows_a_setting_that_leaves_the_design_alone_and_remembers(workspace):
    first, scenario = finished(workspace).simulation, workspace.scenario
    workspace.change(shuttle_service_hour_cost=2 * scenario.shuttle_service_hour_cost)
    assert Simulations.of(workspace).follow().simulation is None
    dearer = finished(workspace).simulation
    assert dearer.figures.shuttle_dollars == pytest.approx(2 * first.figures.shuttle_dollars) != 0
    workspace.set_scenario(scenario)
    assert Simulations.of(workspace).follow().simulation is first


def test_a_setting_that_only_reports_use_keeps_the_simulation(workspace):
    first = finished(workspace).simulation
    workspace.change(service_days_per_year=100, car_co2=1, shuttle_busy_share=0.3)
    kept = Simulations.of(workspace).follow().simulation
    assert kept.rides is first.rides
    assert kept.solution.scenario == workspace.scenario
    assert odmts.simulate(workspace.solution).runs == first.runs


def test_a_given_fleet_runs_beside_the_one_found(workspace):
    found = finished(workspace).simulation
    assert [finished(workspace, fleet).simulation.shuttles for fleet in (0, 77)] == [0, 77]
    assert Simulations.of(workspace).follow().simulation is found


def test_a_newer_change_cancels_it(workspace, held):
    job = Simulations.of(workspace).follow().job
    workspace.change(theta=0.002)
    Simulations.of(workspace).follow()
    assert job.wait(60)
    assert job.state == "cancelled"


def test_one_that_is_cancelled_midway_writes_up_no_logs(workspace, monkeypatch):
    def cancelled_at_the_end(trials):
        size_fleet(trials)
        raise SimulationCancelled

    size_fleet = Trials.size_fleet
    monkeypatch.setattr(Trials, "size_fleet", cancelled_at_the_end)
    monkeypatch.delattr("odmts.operations.logs.ride_log")
    job = Simulations.of(workspace).follow().job
    assert job.wait(180)
    assert (job.error, Simulations.of(workspace).known(workspace.solution)) == (None, None)


def test_stop_holds_until_it_is_resumed(workspace, held):
    simulations = Simulations.of(workspace)
    job = simulations.follow().job
    simulations.stop()
    assert job.wait(60)
    assert simulations.follow().phase == "stopped"
    held.set()
    simulations.resume()
    assert finished(workspace).phase == "done"


def test_it_resumes_after_a_closed_tab_and_after_a_restart(workspace, held):
    Simulations.of(workspace).follow()
    workspace.pause(60)
    restarted = Snapshot.of(workspace).resumed()
    held.set()
    workspace.wake()
    assert finished(workspace).simulation.figures == finished(restarted).simulation.figures


def test_a_failure_is_kept_and_not_tried_again_unasked(workspace, monkeypatch):
    monkeypatch.setattr("odmts.operations.period.service.MOST_RIDERS", 1)
    status = finished(workspace)
    assert status.phase == "failed"
    assert "at most 1 can be simulated" in str(status.job.error)
    assert Simulations.of(workspace).follow().job is status.job
