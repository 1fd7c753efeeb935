"""How much a design loses, in each case of the assumptions, against the best design for that case."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from odmts.analysis.columns import Column, Format
from odmts.analysis.ranges.cases import Case, end_words, ends, held_in
from odmts.analysis.ranges.outcomes import ALL_AT_ONCE, Outcomes
from odmts.analysis.report_table import ReportTable, Topic
from odmts.analysis.reports.costs import costs
from odmts.analysis.riders import ratio
from odmts.experiments.alternatives.solver import Solver
from odmts.experiments.what_if import Price, price_of_network
from odmts.model.ranges import INPUTS
from odmts.model.solution import Solution
from odmts.support.errors import InputError

OVER_BUDGET = "this design is over the budget"


class Regret(NamedTuple):
    """`cost_dollars` is the design's cost for a period in the case. There is no price if it breaks the budget."""

    case: str
    price: Price | None
    cost_dollars: float
    verdict: str


@dataclass(frozen=True)
class Regrets:
    """The cases that were `found`, with the design that they are about."""

    solution: Solution
    found: tuple[Regret, ...]


def regret_cases(solution: Solution, outcomes: Outcomes) -> dict[str, Case]:
    """By name: each end of each input that has one, and the combinations with the fewest and most new riders."""
    scenario = solution.scenario
    cases: dict[str, Case] = {
        f"{each.label}: {end_words(scenario, key, change)}": {key: change}
        for key, each in INPUTS.items()
        for change in ends(scenario, key)
        if change
    }
    if len({key for case in cases.values() for key in case}) > 1:
        ranked = sorted(outcomes.together, key=lambda each: (each.new_riders, -each.net_dollars_per_year))
        cases[f"{ALL_AT_ONCE}: fewest new riders"] = ranked[0].case
        cases[f"{ALL_AT_ONCE}: most new riders"] = ranked[-1].case
    return cases


def regrets(solution: Solution, cases: dict[str, Case], solver: Solver) -> Iterator[Regret]:
    """Solves each case, from the design."""
    for name, case in cases.items():
        held = held_in(case, solution)
        price, verdict = None, OVER_BUDGET
        if held.design.bus_dollars <= held.design.instance.budget:
            try:
                best = solver(held.study, held.scenario, start=held)
            except InputError as error:
                verdict = str(error)
            else:
                price, verdict = price_of_network(held, best), best.verdict
        yield Regret(name, price, costs(held).total, verdict)


def regret_table(regrets: Regrets) -> pd.DataFrame:
    """A row per case, from the greatest loss. At θ = 1 a loss has no figure in dollars."""
    periods, rows = costs(regrets.solution).periods_per_year, []
    for case, price, cost_dollars, verdict in regrets.found:
        loss, most = (price.amount, price.most) if price and price.unit == "dollars" else (np.nan, np.nan)
        limit = most * periods if price and not price.is_exact and np.isfinite(most) else np.nan
        legs = (price.shut, price.opened, price.retimed) if price and price.amount > 1e-6 else ((), (), ())
        rows.append((case, loss * periods, limit, float(ratio(loss, cost_dollars)), *map(len, legs), verdict))
    table = pd.DataFrame(rows, columns=list(REGRET_TABLE.columns))
    return table.sort_values("loss_dollars_per_year", ascending=False, kind="stable", ignore_index=True)


def _shown(regrets: Regrets) -> pd.DataFrame:
    table = regret_table(regrets)
    return table if table["legs_to_retime"].any() else table.drop(columns="legs_to_retime")


REGRET_TABLE: ReportTable[Regrets] = ReportTable(
    name="regret",
    title="Loss against the best design",
    topic=Topic.RANGES,
    build=regret_table,
    columns={
        "case": Column("Case", Format.TEXT),
        "loss_dollars_per_year": Column("Loss a year", Format.DOLLARS),
        "most_loss_dollars_per_year": Column("At most", Format.DOLLARS),
        "loss_share": Column("Share of the cost", Format.FINE_PERCENT),
        "legs_to_open": Column("Legs to open", Format.COUNT),
        "legs_to_shut": Column("Legs to shut", Format.COUNT),
        "legs_to_retime": Column("Legs at another frequency", Format.COUNT),
        "proof": Column("The case’s best design is", Format.TEXT),
    },
    caption=lambda regrets: (
        "What would be saved by designing for each case instead. A loss counts net cost, riders’ "
        "time at its value and new riders at their worth, so it is not all money."
        + " This design gets no further buses where a case would crowd it."
        * regrets.solution.scenario.fit_seats
    ),
    abridge=_shown,
    on_page="by hand",
)
