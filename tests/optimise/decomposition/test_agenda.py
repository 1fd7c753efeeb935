"""Which groups are due for a cut."""

import numpy as np

from odmts.optimise.decomposition.agenda import Agenda
from odmts.optimise.decomposition.cut_pool import Cuts
from odmts.optimise.decomposition.sparse_rows import Rows


def agenda_of_three(work):
    """Leg 0 is fixed, and group g has two cuts that disagree on leg g + 1."""
    coefficients = np.repeat(np.eye(3), 2, axis=0) * np.tile([[1], [3]], (3, 1))
    cuts = Cuts(np.repeat(np.arange(3), 2), np.zeros(6), Rows.of(coefficients))
    return Agenda.first(np.zeros(4), np.array(work, float)).sensing(cuts, np.array([1, 2, 3]))


def test_the_group_whose_legs_moved_is_due_first():
    agenda = agenda_of_three([10, 10, 10]).moved_to(np.array([1, 0, 0.5, 0.1]))
    assert agenda.due(5).tolist() == [False, True, False]
    assert agenda.due(15).tolist() == [False, True, True]
    assert agenda.due(30).all()


def test_a_group_that_takes_much_work_waits():
    agenda = agenda_of_three([10, 1000, 10]).moved_to(np.array([0, 0, 0.5, 0.1]))
    assert agenda.due(5).tolist() == [False, False, True]


def test_every_group_gets_its_turn_while_the_point_stays():
    agenda, turns = agenda_of_three([10, 10, 10]).moved_to(np.array([0, 0, 0, 0.5])), []
    for _ in range(3):
        groups = np.flatnonzero(agenda.due(5))
        agenda, turns = agenda.done(groups, np.ones(1), np.full(1, 10)), [*turns, *groups]
    assert turns == [2, 0, 1]
