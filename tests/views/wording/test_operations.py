import pytest

import odmts
from odmts.analysis.headlines import headlines
from odmts.model.solution import score
from odmts.support.numbers import format_people
from odmts.views.wording.operations import agreement_sentence, operations_figures, productivity_cautions
from tests.analysis.corridor import LEGS, corridor_study, with_trips
from tests.operations.line_town import LOOP, line_town


@pytest.mark.parametrize(("times", "warns"), [(0.84, True), (0.86, False), (1.14, False), (1.16, True)])
def test_the_warning_starts_at_15_percent(times, warns):
    def simulated(**settings):
        return odmts.simulate(line_town([("west", "middle", 3, 7.5)], LOOP, **settings), runs=1)

    first = simulated()
    hourly = times * first.solution.design.bus_dollars / first.figures.bus_hours
    assert ("a period costs" in agreement_sentence(simulated(bus_service_hour_cost=hourly))) is warns


@pytest.mark.parametrize(("riders", "cautions"), [(4, 0), (12, 1)])
def test_shuttles_far_busier_than_real_ones_get_a_caution(riders, cautions, monkeypatch):
    simulation = odmts.simulate(line_town([("home", "west", riders, 5)], shuttle_seats=12), 1, runs=1)
    assert len(productivity_cautions(simulation)) == cautions
    monkeypatch.setattr("odmts.views.wording.operations.far_apart", lambda _: (False, False))
    assert agreement_sentence(simulation).count("a low estimate") == cautions


def test_beside_its_figures_the_fleet_is_not_named_again(monkeypatch):
    simulation = odmts.simulate(line_town([("home", "west", 12, 5)], shuttle_seats=12), 1, runs=1)
    monkeypatch.setattr("odmts.views.wording.operations.far_apart", lambda _: (False, False))
    assert agreement_sentence(simulation, names_fleet=False) == (
        "Simulated cost and trip time are within 15% of the model. The fleet is a low estimate."
    )


def test_a_draw_of_new_riders_that_differs_from_the_model_says_so():
    study = with_trips(corridor_study(), latent=1.0, alpha=100.0, riders=0.5)
    solution = score(study, LEGS)
    modelled = format_people(headlines(solution).new_riders)
    notes = set()
    for seed in range(8):
        simulation = odmts.simulate(solution, 2, runs=1, seed=seed)
        drawn, note = simulation.figures.new_riders, operations_figures(simulation)[-1][2]
        notes.add(note)
        assert note == f"of {drawn} " + (
            "accept their real trip" if str(drawn) == modelled else f"drawn (model: {modelled})"
        )
    assert len(notes) == 2
