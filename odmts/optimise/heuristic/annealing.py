"""Simulated annealing over balanced designs. Work is counted, never timed, so a run repeats exactly."""

import numpy as np

from odmts.model.design import Design
from odmts.model.instance import Legs
from odmts.optimise.heuristic.estimate import DIRECT_WEIGHT, RIDERS, Sample, draw_sample
from odmts.optimise.heuristic.moves import draw, random_move
from odmts.optimise.heuristic.rescoring import Scores, keep_trial, try_design, unscored
from odmts.optimise.run import Run
from odmts.support.compiled import compiled_in_place, compiled_step

_WORK_BETWEEN_CHECKS = 40_000_000
# Keeps legs that nobody rides shut when buses cost nothing.
_WEIGHT_PER_LEG = 1e-6
# The sample has so many trips for each pair of hubs, within these limits. Too few, and the search fits their noise.
_TRIPS_PER_PAIR, _LEAST_SAMPLE, _MOST_SAMPLE = 4, 2000, 12_000
# Moves grow with the square of the hubs: at the first rate up to the plateau, and at the second beyond it.
_MOVES_PER_PAIR_OF_FEW_HUBS, _PLATEAU_MOVES, _MOVES_PER_PAIR_OF_MANY_HUBS = 100, 9000, 30
# Exploring starts at a temperature of the direct rides' weight per hub, divided by this.
_WEIGHT_PER_DEGREE = 100
# Refining is shorter and colder. Both cool geometrically to a share of where they began.
_REFINING_SPEED_UP, _REFINING_TEMPERATURE, _FINAL_TEMPERATURE = 4, 0.2, 0.01


class Annealer:
    """The primal heuristic. It searches on a sample of trips, and offers the run what it finds."""

    def __init__(self, run: Run) -> None:
        instance = run.instance
        legs, hubs = instance.legs, len(instance.hubs)
        self._run = run
        self._sample = draw_sample(
            instance, int(np.clip(_TRIPS_PER_PAIR * hubs**2, _LEAST_SAMPLE, _MOST_SAMPLE))
        )
        self._scores = unscored(self._sample, legs, len(instance.nodes))
        self._moves = min(
            _MOVES_PER_PAIR_OF_FEW_HUBS * hubs**2, max(_PLATEAU_MOVES, _MOVES_PER_PAIR_OF_MANY_HUBS * hubs**2)
        )
        self._seed = np.ones(1, np.uint64)
        bus = np.flatnonzero(legs.is_bus)
        self._leg_at = np.full((hubs, hubs), -1)
        self._leg_at[legs.tail[bus], legs.head[bus]] = bus
        minutes = np.append(legs.minutes, np.inf)[self._leg_at]
        np.fill_diagonal(minutes, -1)
        self._nearest = np.ascontiguousarray(np.argsort(minutes, axis=1, kind="stable")[:, 1:])
        at_stake = (self._sample.trips[:, RIDERS] * self._sample.trips[:, DIRECT_WEIGHT]).sum()
        self._unit_temperature = at_stake / max(hubs, 1) / _WEIGHT_PER_DEGREE

    def explore(self, start: Design) -> None:
        """Searches widely from a feasible design, and offers the best one met."""
        self._anneal(start.is_open, self._moves, relative_temperature=1.0)

    def refine(self, start: Design) -> None:
        """Searches near a feasible design, and offers the best one met."""
        self._anneal(
            start.is_open, self._moves // _REFINING_SPEED_UP, relative_temperature=_REFINING_TEMPERATURE
        )

    def _anneal(self, start: np.ndarray, moves: int, relative_temperature: float) -> None:
        instance = self._run.instance
        if len(instance.hubs) < 2:
            return
        temperatures = (
            relative_temperature * self._unit_temperature * np.geomspace(1, _FINAL_TEMPERATURE, moves)
        )
        current, best, above_best = start.copy(), start.copy(), 0.0
        work_per_move = (
            1 + len(self._sample.trips) + len(self._sample.pairs) // 256 + len(instance.nodes) ** 3 // 64
        )
        chunk = max(1, _WORK_BETWEEN_CHECKS // work_per_move)
        for done in range(0, moves, chunk):
            above_best = _metropolis(
                self._sample,
                self._scores,
                instance.legs,
                len(instance.nodes),
                instance.budget,
                self._leg_at,
                self._nearest,
                temperatures[done : done + chunk],
                self._seed,
                current,
                best,
                current.copy(),
                np.zeros(self._leg_at.shape, np.int8),
                above_best,
            )
            self._run.offer(best)
            self._run.check()


@compiled_step
def _opening_change(legs: Legs, current: np.ndarray, trial: np.ndarray) -> float:
    change = 0.0
    for leg in range(len(trial)):
        if trial[leg] != current[leg]:
            change += (legs.opening_weight[leg] + _WEIGHT_PER_LEG) * (1 if trial[leg] else -1)
    return change


@compiled_in_place
def _metropolis(
    sample: Sample,
    scores: Scores,
    legs: Legs,
    nodes: int,
    budget: float,
    leg_at: np.ndarray,
    nearest: np.ndarray,
    temperatures: np.ndarray,
    seed: np.ndarray,
    current: np.ndarray,
    best: np.ndarray,
    trial: np.ndarray,
    running: np.ndarray,
    above_best: float,
) -> float:
    """Tries a random move at each temperature, updating the designs `current` and `best` in place.

    Takes and returns how far the estimate of the first is above that of the second. `trial` starts as `current`.
    """
    hubs = len(leg_at)
    try_design(sample, legs, nodes, current, scores)
    keep_trial(scores)
    for temperature in temperatures:
        for tail in range(hubs):
            for head in range(hubs):
                running[tail, head] = leg_at[tail, head] >= 0 and current[leg_at[tail, head]]
        random_move(running, nearest, seed)
        allowed, changed, dollars = True, False, 0.0
        for tail in range(hubs):
            for head in range(hubs):
                leg, times = leg_at[tail, head], running[tail, head]
                if leg < 0:
                    allowed &= times == 0
                    continue
                allowed &= legs.forced[leg] <= times <= 1 - legs.forbidden[leg]
                trial[leg] = times > 0
                changed |= trial[leg] != current[leg]
                dollars += legs.dollars[leg] * times
        if not allowed or not changed or dollars > budget:
            continue
        change = _opening_change(legs, current, trial) + try_design(sample, legs, nodes, trial, scores)
        if change < -temperature * np.log(1 - draw(seed)):
            keep_trial(scores)
            above_best += change
            for leg in range(len(trial)):
                current[leg] = trial[leg]
                if above_best < 0:
                    best[leg] = trial[leg]
            above_best = max(above_best, 0.0)
    return above_best
