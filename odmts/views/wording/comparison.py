"""Differences between scenarios, and the paper's two arguments, in plain words."""

import pandas as pd

from odmts.analysis.columns import Column, Columns, Format
from odmts.analysis.places import stop_names
from odmts.analysis.reports.costs import year_basis
from odmts.experiments.comparison import GAINED, KEPT, LOST, is_retimed, leg_changes, rider_changes
from odmts.experiments.paper_studies import LatentDemandCost, SingleLevelComparison
from odmts.model.solution import Solution
from odmts.support.numbers import counted, counted_people, format_dollars, format_number, format_people
from odmts.views.wording.settings import setting_rows

_MOST_NAMED = 4


def setting_differences(before: Solution, after: Solution) -> pd.DataFrame:
    """The columns setting, before and after, as text."""
    rows = []
    for (label, was, key), (_, now, _) in zip(setting_rows(before), setting_rows(after), strict=True):
        if key == "hubs":
            was, now = _hubs_beside(before, after), _hubs_beside(after, before)
        if key == "backbone" and was == now and set(before.scenario.backbone) != set(after.scenario.backbone):
            now += ", with other legs, minutes or frequencies"
        if was != now:
            rows.append((label, was, now))
    return pd.DataFrame(rows, columns=["setting", "before", "after"], dtype="str")


def setting_difference_columns(names: tuple[str, str]) -> Columns:
    """Headed by the names of the two scenarios."""
    labels = {"setting": "Setting", "before": names[0], "after": names[1]}
    return {name: Column(label, Format.TEXT) for name, label in labels.items()}


def _hubs_beside(solution: Solution, other: Solution) -> str:
    study, hubs = solution.study, solution.design.instance.hubs
    own = [hub for hub in hubs if hub not in other.design.instance.hubs]
    names = stop_names(study, own[:_MOST_NAMED])
    if len(own) > _MOST_NAMED:
        names.append(f"and {len(own) - _MOST_NAMED} more")
    return counted(len(hubs), "hub") + (f", with {'; '.join(names)}" if names else "")


def change_summary(before: Solution, after: Solution) -> str:
    changes, riders = leg_changes(before, after), rider_changes(before, after)
    legs, retimed = changes["change"].tolist(), int(is_retimed(changes).sum())
    retiming = f", {retimed} of them at another frequency" if retimed else ""
    lost = format_people(riders["riders_lost"].sum())
    return (
        f"{counted(legs.count(GAINED), 'leg')} gained, {legs.count(LOST)} lost and {legs.count(KEPT)} in "
        f"both{retiming}. {counted_people(riders['riders_won'].sum())} won and {lost} lost."
    )


def latent_demand_finding(result: LatentDemandCost) -> str:
    ignoring, including = result.ignoring, result.including
    if (ignoring.legs, ignoring.frequencies) == (including.legs, including.frequencies):
        return "Under these settings it costs nothing: both plans open the same legs."
    dollars, riders = result.extra_dollars_per_year, result.extra_riders
    served = (
        f"{format_people(abs(riders))} {'more' if riders > 0 else 'fewer'}"
        if abs(riders) > 1e-6
        else "as many"
    )
    return (
        f"A plan for existing riders alone costs {format_dollars(abs(dollars))} a year "
        f"{'more' if dollars >= 0 else 'less'}, opens {counted(len(ignoring.legs), 'leg')} against "
        f"{len(including.legs)}, and serves {served} riders. {year_basis(including.scenario)}"
    )


def single_level_finding(result: SingleLevelComparison) -> str:
    total = result.table().iloc[-1]
    served = (
        f"It serves {format_number(total['served_share_single_level'], '%', 0)} of travellers, "
        f"against {format_number(total['served_share_bilevel'], '%', 0)} when riders get the best route."
    )
    if not total["pushed_away"]:
        return f"Under these settings, an agency free to pick routes pushes nobody away. {served}"
    return (
        "An agency free to pick routes builds its own network, and there pushes "
        f"{counted_people(total['pushed_away'])} away with slow ones. {served}"
    )
