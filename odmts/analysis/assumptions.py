"""What a reader must know beside the figures, as plain text that may hold users' names."""

from collections.abc import Iterable

import numpy as np

from odmts.analysis.headlines import headlines
from odmts.analysis.preset_sources import preset_assumptions
from odmts.analysis.reports.costs import year_basis
from odmts.analysis.reports.network import has_own_frequencies, hub_table, leg_figures
from odmts.analysis.riders import riders_of
from odmts.analysis.setting_words import with_labels
from odmts.model.frequencies import seat_frequencies
from odmts.model.settings import TravelSource
from odmts.model.solution import Solution
from odmts.model.tolerance import TIE
from odmts.support.numbers import counted, counted_people, format_people, format_range, measured, with_noun

_MOST_NAMED = 5


def assumptions(solution: Solution, *, with_sources: bool = True) -> list[str]:
    """What the model takes for granted under these settings, and where the preset's figures come from."""
    study, scenario = solution.study, solution.scenario
    by_minutes = scenario.adoption_rule == "minutes"
    tolerance = solution.design.instance.demand.tolerance
    lines = (
        (study.synthetic, "The study is synthetic: its stops and trips are made up, not observed."),
        (bool(study.period), f"The trips are those of this period: {study.period}."),
        (
            study.travel_source is TravelSource.STRAIGHT_LINES,
            f"Travel is in straight lines × {scenario.detour:g} for detours, at {scenario.speed:.3g} "
            f"{scenario.distance_unit}/h, with no traffic.",
        ),
        (study.travel is not None, "Buses and shuttles both take the times of the study's travel table."),
        (
            study.travel_source is TravelSource.ROADS,
            f"Buses and shuttles take a car's quickest way along the study's roads, in {scenario.congestion:g} × "
            "its free-flow time. That is an estimate from the roads' speeds, not measured traffic.",
        ),
        (
            not scenario.shuttle_wait_minutes,
            "Shuttles are not shared, cost only while carrying a rider, and come with no wait.",
        ),
        (
            scenario.shuttle_wait_minutes > 0,
            f"The model takes each shuttle ride as direct, after a {scenario.shuttle_wait_minutes:g}-minute wait. "
            "Pooling, empty driving and idle time count only as far as that wait and the shuttle cost allow for them.",
        ),
        (True, _buses(solution)),
        (
            scenario.walk_minutes > 0,
            f"Everyone within {measured(scenario.walk_minutes, 'minute')} of a hub on foot walks to or from it. "
            "Trips that short are walked all the way, pay no fare and are not counted as served. A walk is 1.25 × the "
            "straight line at 4.8 km/h, whatever lies between.",
        ),
        (
            by_minutes and not scenario.alpha_spread,
            "A trip's drivers all switch if it takes at most α times driving, and none do otherwise. "
            "The fare does not sway them.",
        ),
        (
            by_minutes and scenario.alpha_spread > 0,
            "Drivers switch if the trip takes at most their own α times driving. The fare does not sway them.",
        ),
        (
            not by_minutes,
            "Drivers switch if the route's weighted cost is at most α times that of driving at "
            f"${scenario.car_cost:.2f}/{scenario.distance_unit}. There is no fare: riders pay half the "
            "shuttle cost, which is the revenue.",
        ),
        (
            scenario.alpha_spread > 0,
            "Each trip's drivers are five equal parts, who are offered one route. Their α runs from "
            f"{tolerance.min(initial=1):.2f} to {tolerance.max(initial=1):.2f} times the median.",
        ),
        (scenario.parking_minutes > 0, f"Minutes by car include {scenario.parking_minutes:g} to park."),
        (
            scenario.new_rider_value > 0,
            f"The design is chosen as if each new rider were worth ${scenario.new_rider_value:,.2f} beyond the "
            "fare. That is in no cost or revenue shown.",
        ),
        (
            bool(scenario.max_transfers),
            "Riders with a choice refuse more transfers than their class's limit.",
        ),
        (
            scenario.access_test,
            f"Existing riders of class '{scenario.access_class}' whose trip takes over "
            f"{measured(scenario.access_minutes, 'minute')} today lose access beyond "
            f"{scenario.access_alpha:g}× driving.",
        ),
        (bool(scenario.backbone), "The backbone already runs, so its costs and vehicles are left out."),
        (True, _today(solution)),
        (True, year_basis(scenario)),
        (
            len(study.classes) > 1,
            "The breakdowns by class and group do not establish compliance with any law.",
        ),
    )
    return [line for applies, line in lines if applies] + preset_assumptions(
        scenario, with_sources=with_sources
    )


def warnings(solution: Solution, *, by_label: bool = False) -> list[str]:
    """What is wrong with this design, then the settings that do less than they seem to, then how the solve went.

    Settings go by their keys, as in a scenario file, or `by_label` as on a page.
    """
    figures, named = headlines(solution), with_labels if by_label else str
    found = operating_warnings(solution, named(_why_still_crowded(solution)))
    if figures.riders_served == 0:
        found.append("Nobody is served, so there are no figures per rider.")
    if figures.lost_access > 0:
        found.append(f"Riders with no car who lose access: {format_people(figures.lost_access)}.")
    return [*found, *map(named, solution.design.instance.notices), *solution.notices]


def operating_warnings(solution: Solution, why_crowded: str = "") -> list[str]:
    """What would keep this network from running as drawn."""
    design, legs, hubs = solution.design, leg_figures(solution), hub_table(solution)
    found = []
    if len(unbalanced := hubs[hubs["imbalance"] != 0]):
        named = _some(
            f"{hub.stop_name} ({'' if has_own_frequencies(solution) else f'{abs(hub.imbalance)} '}more "
            f"{'out than in' if hub.imbalance > 0 else 'in than out'})"
            for hub in unbalanced.itertuples()
        )
        found.append(f"Bus legs do not balance, so buses would pile up or run out at: {named}.")
    if len(crowded := legs[legs["over_seats"]].sort_values("load_share", ascending=False)):
        named = _some(
            f"{leg.origin_name} → {leg.destination_name} "
            f"({counted_people(leg.riders)}, {counted(round(leg.seats), 'seat')})"
            for leg in crowded.itertuples()
        )
        found.append(f"More riders than seats in the period on: {named}. {why_crowded}".strip())
    elif why_crowded:
        share = f"{solution.scenario.most_load_share:.0%}"
        found.append(f"Every rider has a seat, but some legs are over {share} full. {why_crowded}")
    pieces = hubs[hubs["active"]].groupby("piece")["stop_name"]
    if len(pieces) > 1:
        named = _some(f"({_some(names, ', ')})" for _, names in pieces)
        found.append(
            f"The network is in {len(pieces)} disconnected pieces, with no leg between them: {named}."
        )
    if design.bus_dollars > design.instance.budget:
        found.append(
            f"Buses cost ${design.bus_dollars:,.2f} a period, over the ${design.instance.budget:,.2f} budget."
        )
    return found


def _buses(solution: Solution) -> str:
    scenario = solution.scenario
    waits = [30 / each for each in solution.frequencies or (scenario.usual_frequency,)]
    wait = with_noun(format_range(min(waits), max(waits)), "minute")
    waiting = f"Riders wait half the headway, {wait}, at every bus leg."
    if not scenario.fit_seats:
        return f"The design takes no account of buses' seats. {waiting}"
    fill = "" if scenario.most_load_share == 1 else f"{scenario.most_load_share:.0%} of "
    return (
        f"The legs are chosen without regard to seats. Those whose riders over the whole period would fill more than "
        f"{fill}their buses' {measured(scenario.bus_seats, 'seat')} then get more buses. "
        f"A peak can still fill some. {waiting}"
    )


def _why_still_crowded(solution: Solution) -> str:
    """Empty unless buses were to be added until riders fit, and some do not."""
    scenario, legs = solution.scenario, leg_figures(solution)
    crowded = legs[legs["riders"] > scenario.most_load_share * legs["seats"] + TIE]
    if not scenario.fit_seats or solution.method == "scored" or crowded.empty:
        return ""
    highest, fixed = seat_frequencies(scenario)[-1], crowded["fixed_frequency"]
    is_highest = crowded["per_hour"] >= highest
    needed = (crowded["per_hour"] * crowded["load_share"])[~fixed].max() / scenario.most_load_share
    remedy = "Allow higher frequencies" if scenario.frequencies else "Raise most_buses_per_hour"
    held_back = (
        "The bus budget, or the balance of buses,"
        if scenario.bus_budget is not None
        else "The balance of buses"
    )
    reasons = (
        (
            (is_highest & ~fixed).any(),
            f"The highest frequency, {highest:g} an hour, is not enough: the fullest leg needs at least "
            f"{np.ceil(needed):g}. {remedy}, or use larger buses.",
        ),
        (fixed.any(), "A leg with a fixed frequency gets no more buses."),
        ((~is_highest & ~fixed).any(), f"{held_back} allows no more on some."),
    )
    return " ".join(reason for applies, reason in reasons if applies)


def _today(solution: Solution) -> str:
    riders = riders_of(solution)
    if not riders.comparable.any():
        return "No trip has a time on today's transit, so nothing is compared with today."
    unknown, unserved = (
        riders.total(riders.served * test(riders.transit_minutes))[-1] for test in (np.isnan, np.isinf)
    )
    causes = ((unserved, "whom today's transit does not serve"), (unknown, "whose time today is unknown"))
    left_out = " and ".join(f"{format_people(count)} {cause}" for count, cause in causes if count > 0)
    return f"Comparisons with today cover the riders served{f', less {left_out}' if left_out else ''}."


def _some(names: Iterable[str], between: str = "; ") -> str:
    listed = list(names)
    rest = len(listed) - _MOST_NAMED
    return between.join(listed[:_MOST_NAMED]) + (f" and {rest} more" if rest > 0 else "")
