"""Searches of roads and travel tables, kept so that a change of settings or hubs repeats none.

Keys are digests of contents, so a copy of a study finds them, and a study sent to another process carries none.
"""

from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from odmts.support.machine import usable_cores
from odmts.support.memo import Memo

# Searches have a limit of their own, lest a large study's push out the answers that were drawn from them.
ANSWERS = Memo(256_000_000)
SEARCHES = Memo(256_000_000)

_MOST_THREADS = 4


def by_shared_end(
    origins: np.ndarray, destinations: np.ndarray
) -> Iterator[tuple[int, bool, np.ndarray, np.ndarray]]:
    """Pairs, grouped by whichever end has fewer stops.

    For each such stop: whether it is the destination, its pairs' flat positions, and their other ends.
    """
    backward = len(np.unique(destinations)) < len(np.unique(origins))
    origins, destinations = (ends.ravel() for ends in np.broadcast_arrays(origins, destinations))
    shared, others = (destinations, origins) if backward else (origins, destinations)
    order = np.argsort(shared, kind="stable")
    for pairs in np.split(order, np.flatnonzero(np.diff(shared[order])) + 1) if len(order) else ():
        yield int(shared[pairs[0]]), backward, pairs, others[pairs]


def gather(
    key: Hashable,
    search: Callable[[int, bool], np.ndarray],
    origins: np.ndarray,
    destinations: np.ndarray,
    found: np.ndarray,
) -> np.ndarray:
    """Fills `found`, a row for each pair, from searches that give a row for every stop."""

    def fill(stop: int, backward: bool, pairs: np.ndarray, others: np.ndarray) -> None:
        found[pairs] = SEARCHES.get((key, stop, backward), lambda: search(stop, backward))[others]

    pool = ThreadPoolExecutor(min(_MOST_THREADS, usable_cores()))
    try:
        running = []
        for group in by_shared_end(origins, destinations):
            if (key, *group[:2]) in SEARCHES:
                fill(*group)
            else:
                running.append(pool.submit(fill, *group))
        for each in running:
            each.result()
    finally:
        pool.shutdown(cancel_futures=True)
    return found
