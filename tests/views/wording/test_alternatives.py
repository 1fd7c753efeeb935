from html import unescape

import pytest

from odmts.analysis.ranges.outcomes import outcomes_of
from odmts.views.exports.report import design_report
from odmts.views.wording.alternatives import cheaper_shuttles_sentence
from tests.operations.line_town import line_town
from tests.tiny import tiny


def test_a_net_cost_that_cheaper_shuttles_raise_is_explained():
    """Each minute is worth $1. By bus, 5 km of shuttle and 55 minutes lose to 25 km and 25 minutes below $1.50/km."""
    settings = {"theta": 1 / 61, "shuttle_cost": 1.6, "buses_per_hour": 1, "other_alpha": 1.5, "fare": 2}
    town = line_town([("home", "work", 10, 0)], [("west", "east"), ("east", "west")], latent=1, **settings)
    outcomes = outcomes_of(town)
    cheaper, as_set = outcomes.alone["shuttle_cost_percent"][0], outcomes.as_set
    assert (as_set.new_riders, cheaper.new_riders) == (0, 10)
    extra = cheaper.net_dollars_per_year - as_set.net_dollars_per_year
    assert extra == pytest.approx(3120 * 10 * (25 * 1.36 - 2))
    sentence = cheaper_shuttles_sentence(outcomes, town.scenario)
    assert "at $1.36/km they are used more and win 10 more drivers" in sentence
    assert sentence in unescape(design_report(town).decode())


def test_nothing_is_said_where_cheaper_shuttles_save_money():
    assert cheaper_shuttles_sentence(outcomes_of(tiny()), tiny().scenario) == ""
