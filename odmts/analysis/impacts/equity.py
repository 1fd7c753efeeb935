"""Which of today's riders gain and lose time, and whether some group bears more than its share."""

from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from odmts.analysis.caching import once_per_design
from odmts.analysis.columns import Column, Format
from odmts.analysis.impacts.groups import BY_ZONE, RiderGroup, home_stops, rider_groups
from odmts.analysis.report_table import ReportTable, Topic
from odmts.analysis.reports.adoption_areas import areas_of
from odmts.analysis.riders import LOST_ACCESS, ratio, riders_of, sum_by
from odmts.model.solution import Solution
from odmts.model.tolerance import TIE
from odmts.support.numbers import format_people, measured

EVERYONE = "All of today’s riders"
WITHIN, MORE_LOSSES, FEWER_GAINS = "within", "more of the losses", "less of the gains"
NO_LEGAL_FINDING = "This is an equity analysis of travel time. It does not establish compliance with any law."


class TimeChanges(NamedTuple):
    """Riders of each modelled trip: those compared with today, and those of them who gain and who lose."""

    compared: np.ndarray
    gaining: np.ndarray
    losing: np.ndarray


@once_per_design
def time_changes(solution: Solution) -> TimeChanges:
    """Drivers are left out: they have no trip on today's transit to lose, and switch only by choice.

    Losing access is a loss. Being served where today's transit does not go is a gain.
    """
    riders, design = riders_of(solution), solution.design
    rides_today = ~design.instance.demand.drives_today & ~np.isnan(riders.transit_minutes)
    compared = riders.riders * rides_today
    is_lost = riders.among(LOST_ACCESS) > 0
    extra, least = design.routes.minutes - riders.transit_minutes, solution.scenario.equity_minutes + TIE
    return TimeChanges(
        compared, compared * (~is_lost & (extra < -least)), compared * (is_lost | (extra > least))
    )


def equity_table(solution: Solution) -> pd.DataFrame:
    """A row per group, then one for everyone. A zone group's shares are of the riders whose zone has its count."""
    changes, threshold = np.array(time_changes(solution)), solution.scenario.equity_threshold / 100
    rows = []
    for group in (*rider_groups(solution), RiderGroup(EVERYONE, "", np.ones(changes.shape[1]))):
        is_known = ~np.isnan(group.share)
        counts = changes[:, is_known] @ group.share[is_known]
        of_all, of_gains, of_losses = ratio(counts, changes[:, is_known].sum(axis=1))
        beyond = {MORE_LOSSES: of_losses - of_all, FEWER_GAINS: of_all - of_gains}
        findings = [words for words, difference in beyond.items() if difference > threshold + 1e-9]
        finding = " and ".join(findings) or WITHIN * bool(group.source and counts[0] > 0)
        rows.append(
            (group.name, group.source, counts[0], of_all, counts[1], of_gains, counts[2], of_losses, finding)
        )
    return pd.DataFrame(rows, columns=list(EQUITY_TABLE.columns))


def equity_areas(
    solution: Solution, group: RiderGroup | None = None, by: Literal["grid", "zone"] = "grid"
) -> pd.DataFrame:
    """The columns of `areas_of`, with riders, gaining_riders and losing_riders, by their trips' home ends."""
    area_of_stop, areas = areas_of(solution.study, by)
    area = area_of_stop[home_stops(solution)]
    share = 1.0 if group is None else np.nan_to_num(group.share)
    compared, gaining, losing = (
        sum_by(area[area >= 0], (riders * share)[area >= 0], len(areas)) for riders in time_changes(solution)
    )
    table = areas.assign(riders=compared, gaining_riders=gaining, losing_riders=losing)
    return table[table["riders"] > 0].reset_index(drop=True)


def has_riders_to_compare(solution: Solution) -> bool:
    return bool(time_changes(solution).compared.any())


def _caption(solution: Solution) -> str:
    scenario, riders = solution.scenario, riders_of(solution)
    rides_today = ~solution.design.instance.demand.drives_today
    unknown = riders.total(rides_today & np.isnan(riders.transit_minutes))[-1]
    sentences = (
        (
            True,
            f"People who ride transit today, and gain or lose "
            f"over {measured(scenario.equity_minutes, 'minute')} a trip.",
        ),
        (scenario.access_test, "Losing access counts as a loss."),
        (unknown > 0, f"It leaves out {format_people(unknown)} whose time today is unknown."),
        (
            True,
            "A group is marked if its share of the losses is above its share of riders, or its share of the gains "
            f"below it, by over {measured(scenario.equity_threshold, 'percentage point')}.",
        ),
        (
            any(group.source == BY_ZONE for group in rider_groups(solution)),
            f"Groups from zone counts are estimates: riders are taken to be like the people of the zone at their "
            f"trip’s {scenario.home_end}.",
        ),
        (True, NO_LEGAL_FINDING),
    )
    return " ".join(sentence for applies, sentence in sentences if applies)


def _shown(solution: Solution) -> pd.DataFrame:
    if not has_riders_to_compare(solution):
        return pd.DataFrame()
    table = equity_table(solution)
    return table[table["riders_today"] > 0].drop(columns="source")


EQUITY_TABLE: ReportTable[Solution] = ReportTable(
    name="equity",
    title="Gains and losses by group",
    topic=Topic.EQUITY,
    build=equity_table,
    columns={
        "group": Column("Group", Format.TEXT),
        "source": Column("From", Format.TEXT),
        "riders_today": Column("Riders", Format.PEOPLE),
        "rider_share": Column("Share of all riders", Format.PERCENT),
        "gaining_riders": Column("Gain time", Format.PEOPLE),
        "gain_share": Column("Share of those who gain", Format.PERCENT),
        "losing_riders": Column("Lose time", Format.PEOPLE),
        "loss_share": Column("Share of those who lose", Format.PERCENT),
        "finding": Column("Against the threshold", Format.TEXT),
    },
    caption=_caption,
    abridge=_shown,
    on_page="by hand",
)
