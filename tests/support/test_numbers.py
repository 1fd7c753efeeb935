from odmts.support.numbers import counted, counted_people, measured


def test_a_noun_agrees_with_the_figure_as_it_is_written():
    assert [counted(1.02, "trip"), counted(1250, "bus"), counted(1, "bus")] == [
        "1 trip",
        "1,250 buses",
        "1 bus",
    ]
    assert [counted_people(0.3), counted_people(0)] == ["<1 rider", "0 riders"]
    assert [measured(1.0, "hour"), measured(12.25, "minute")] == ["1 hour", "12.25 minutes"]
