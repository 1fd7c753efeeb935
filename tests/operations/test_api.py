import dataclasses
import threading

import numpy as np
import pytest

import odmts
from odmts.operations import travel_times, trials
from tests.operations.line_town import LOOP, line_town

BUSY = [("home", "work", 40, np.nan), ("work", "home", 30.5, np.nan), ("home", "west", 20, np.nan)]


def test_a_seed_gives_the_same_period_whatever_else_is_run():
    town = line_town(BUSY, LOOP)
    several, alone = odmts.simulate(town, 4, 3), odmts.simulate(town, 4, 5, runs=1)
    assert [run.seed for run in several.runs] == [3, 4, 5, 6, 7]
    assert several.runs[2] == alone.figures != several.figures
    assert several.fleet_curve == ()
    with pytest.raises(dataclasses.FrozenInstanceError):
        several.seconds = 0


def test_the_fleet_found_meets_the_target_and_one_fewer_does_not():
    town = line_town(BUSY, LOOP)
    sized = odmts.simulate(town, runs=1)
    assert sized.meets_target
    assert not odmts.simulate(town, sized.shuttles - 1, runs=1).meets_target
    assert odmts.simulate(town, sized.shuttles, runs=1).rides.equals(sized.rides)
    fleets = [runs[0].shuttles for runs in sized.fleet_curve]
    assert fleets == sorted(fleets)
    assert fleets[0] < sized.shuttles < fleets[-1]


@pytest.mark.parametrize("settings", [{}, {"stop_minutes": 2, "max_delay_minutes": 0}], ids=["met", "missed"])
def test_fewer_seeds_for_fleets_that_are_ruled_out_find_the_same_fleet(monkeypatch, settings):
    town = line_town(BUSY, **settings)
    in_full = odmts.simulate(town, runs=2)
    monkeypatch.setattr(trials, "_RIDES_TO_PLOT_BY", 1)
    sooner = odmts.simulate(town, runs=2)
    assert sooner.runs == in_full.runs
    assert [runs[0] for runs in sooner.fleet_curve] == [runs[0] for runs in in_full.fleet_curve]
    assert sum(map(len, sooner.fleet_curve)) < sum(map(len, in_full.fleet_curve))


def test_a_target_that_no_fleet_meets_is_reported_as_missed():
    """A stop of two minutes makes the two-minute ride too long."""
    sized = odmts.simulate(line_town(BUSY, stop_minutes=2, max_delay_minutes=0))
    assert not sized.meets_target
    assert set(sized.rides.query("not served")["destination"]) == {"west"}
    assert sized.shuttles < 70


@pytest.mark.parametrize("shuttles", [None, 4])
def test_stop_gives_the_periods_run_so_far(monkeypatch, shuttles):
    monkeypatch.setattr(trials, "_SECONDS_BETWEEN_REPORTS", 0)
    cancel, seen = threading.Event(), []

    def stop_in_third_period(progress):
        seen.append(str(progress))
        if progress.periods_done == 2:
            cancel.set()

    stopped = odmts.simulate(line_town(BUSY, LOOP), shuttles, on_progress=stop_in_third_period, cancel=cancel)
    assert (stopped.status, len(stopped.runs)) == ("cancelled", 2)
    assert len(stopped.rides) == stopped.figures.rides
    assert seen[0] == "preparing, 0%"
    assert f"run 3 with {stopped.shuttles} shuttles" in seen[-1]


def test_stop_before_a_whole_period_gives_no_result():
    cancel = threading.Event()
    cancel.set()
    with pytest.raises(odmts.SimulationCancelled):
        odmts.simulate(line_town(BUSY), cancel=cancel)


def test_every_bad_option_is_named():
    with pytest.raises(odmts.InputError) as error:
        odmts.simulate(line_town(BUSY), 2.5, -1, runs=0)
    assert [problem.cause.split()[0] for problem in error.value.problems] == ["shuttles", "seed", "runs"]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"ridership": 1e6}, "90,500,000 riders, and at most 500,000"),
        ({"horizon_hours": 8784, "buses_per_hour": 120}, "bus departures, and at most"),
    ],
)
def test_a_period_too_large_is_refused_in_words(settings, words):
    with pytest.raises(odmts.InputError, match=words):
        odmts.simulate(line_town(BUSY, LOOP, **settings))


def test_too_many_stops_for_a_table_are_refused_in_words(monkeypatch):
    monkeypatch.setattr(travel_times, "MOST_TABULATED_STOPS", 3)
    with pytest.raises(odmts.InputError, match="would call at 4 stops"):
        odmts.simulate(line_town(BUSY, LOOP))


def test_seats_are_whole():
    with pytest.raises(odmts.InputError, match=r"shuttle_seats must be a whole number, not 4\.5"):
        odmts.Scenario(shuttle_seats=4.5)
