import pandas as pd
import pytest

from odmts.dashboard.what_if.backbone_controls import legs_from_table
from odmts.model.given_legs import BackboneLeg
from odmts.support.errors import InputError

STOPS = {"West": "w", "East": "e"}


def table(*rows):
    return pd.DataFrame(rows, columns=["From", "To", "Minutes", "Vehicles an hour", "Line"])


def test_the_way_back_is_added_only_where_it_is_missing():
    rows = table(
        ("West", "East", 5, 6, "Red "),
        ("East", "West", 7, 6, "Red"),
        ("West", "East", 9, 2, None),
        [None] * 5,
    )
    typed = [
        BackboneLeg("w", "e", 5, 6, "Red"),
        BackboneLeg("e", "w", 7, 6, "Red"),
        BackboneLeg("w", "e", 9, 2),
    ]
    assert legs_from_table(rows, STOPS, both_ways=False) == typed
    assert legs_from_table(rows, STOPS, both_ways=True) == [*typed, BackboneLeg("e", "w", 9, 2)]


def test_unfinished_rows_are_all_named():
    with pytest.raises(InputError) as raised:
        legs_from_table(table(("West", None, None, 6, ""), ("West", "West", 5, 6, "")), STOPS, both_ways=True)
    assert (
        str(raised.value)
        == "Backbone, row 1: needs To and Minutes\nBackbone, row 2: needs two different stops"
    )
