"""The master as a mixed-integer program, solved by CBC or HiGHS, with Benders cuts added at its answers."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from odmts.model.instance import Instance
from odmts.model.solution import PROVEN_GAP, Prover
from odmts.optimise.decomposition.master.bounding import Master
from odmts.optimise.decomposition.subtree import Subtree
from odmts.optimise.milp.adapter import solve_program
from odmts.optimise.milp.program import Program
from odmts.optimise.run import Run


class Round(NamedTuple):
    """One MIP's bound on the subtree, which owes nothing to ours. `is_whole` unless a limit cut it short."""

    bound: float
    solver: Prover
    is_whole: bool


def integer_rounds(run: Run, master: Master, subtree: Subtree, most_nodes: int | None) -> Iterator[Round]:
    """Solves the master, offers its design, cuts that off, and so on, until an answer holds no new design.

    The subtree keeps the new cuts. A MIP that needs more than `most_nodes` is the last.
    """
    scored: list[np.ndarray] = []
    while True:
        run.check()
        program, constant = _program(run.instance, subtree, scored)
        answer = solve_program(
            program,
            run.solver,
            seconds=run.seconds_left,
            cancel=run.cancel,
            cutoff=_wanted_bound(run, subtree) - constant,
            most_nodes=most_nodes,
            is_tight=True,
        )
        is_open, chosen = subtree.is_open, None
        if answer.values is not None:
            is_open[subtree.free] = chosen = answer.values[: len(subtree.free)] > 0.5
            run.offer(is_open)
        if answer.bound is not None and answer.solver:
            # The designs left out were scored, and none beats the incumbent.
            bound = min(answer.bound + constant, run.incumbent.objective)
            yield Round(bound, answer.solver, answer.status != "stopped")
        if answer.status == "stopped" or chosen is None or any((chosen == each).all() for each in scored):
            return
        master.cut_at(subtree, is_open)
        scored.append(chosen)


def _wanted_bound(run: Run, subtree: Subtree) -> float:
    """The MIP's cutoff. A loose gap asks only for enough to meet it, or to match our own bound."""
    best = run.incumbent.objective
    return best if run.gap <= PROVEN_GAP else min(best, max(run.cutoff, subtree.bound))


def _program(instance: Instance, subtree: Subtree, scored: list[np.ndarray]) -> tuple[Program, float]:
    """The free legs come first among the variables. The second result is the objective's constant."""
    from scipy.sparse import block_array, csr_array

    assert subtree.cuts is not None
    legs, free, cuts, is_open = instance.legs, subtree.free, subtree.cuts, subtree.is_open
    # A group with one cut is linear in the legs, and needs no variable or row.
    is_alone = np.bincount(cuts.group)[cuts.group] == 1
    constant = legs.opening_weight[is_open].sum() + cuts.intercept[is_alone].sum()
    cost = legs.opening_weight[free] - cuts.coefficients.weighted_sum(is_alone)
    cuts = cuts.only(~is_alone)
    groups, group = np.unique(cuts.group, return_inverse=True)
    of_group = csr_array(
        (np.ones(len(group)), (np.arange(len(group)), group)), shape=(len(group), len(groups))
    )

    nodes = np.arange(len(instance.nodes))[:, None]
    outflow = legs.is_bus * ((legs.tail == nodes).astype(float) - (legs.head == nodes))
    surplus = -outflow[:, is_open].sum(axis=1)
    spare = instance.budget - legs.dollars[is_open].sum()
    # Cuts can fall short even at a whole design, so each design scored is also ruled out by name.
    no_goods = np.array(scored, bool).reshape(len(scored), len(free))
    design_rows = csr_array(np.vstack([outflow[:, free], legs.dollars[free], np.where(no_goods, -1, 1)]))
    integer = np.arange(len(free) + len(groups)) < len(free)
    program = Program(
        cost=np.append(cost, np.ones(len(groups))),
        lower=np.where(integer, 0, -np.inf),
        upper=np.where(integer, 1, np.inf),
        integer=integer,
        matrix=block_array([[cuts.matrix, of_group], [design_rows, None]], format="csr"),
        row_lower=np.concatenate([cuts.intercept, surplus, [-np.inf], 1 - no_goods.sum(axis=1)]),
        row_upper=np.concatenate(
            [np.full(len(group), np.inf), surplus, [spare], np.full(len(scored), np.inf)]
        ),
    )
    return program, float(constant)
