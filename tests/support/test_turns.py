"""Threads that take turns."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from odmts.support.turns import Turns, out_of_turn


def test_threads_meet_only_out_of_turn():
    turns, meeting, in_turn = Turns(), threading.Barrier(3, timeout=30), []

    def work(name):
        with turns.taken():
            with out_of_turn():
                meeting.wait()
            in_turn.append(name)
            threading.Event().wait(0.01)
            in_turn.append(name)

    with ThreadPoolExecutor(3) as threads:
        list(threads.map(work, "abc"))
    assert in_turn[::2] == in_turn[1::2] and sorted(in_turn) == list("aabbcc")


def test_an_error_out_of_turn_frees_the_turn():
    turns = Turns()
    with pytest.raises(KeyError), turns.taken(), out_of_turn():
        raise KeyError
    assert not turns._lock.locked()
