"""The words of the report's first page, which a board member can read alone. All text is plain."""

import math
from typing import NamedTuple

from odmts.analysis.assumptions import warnings
from odmts.analysis.impacts.today import today_note, today_table
from odmts.analysis.preset_sources import PAPERS_COSTS
from odmts.analysis.reports.costs import costs, year_in_brief
from odmts.analysis.reports.lines import line_table
from odmts.analysis.setting_words import with_labels
from odmts.analysis.simulated.agreement import disagreement, mean_figures
from odmts.analysis.simulated.beside_model import far_apart
from odmts.analysis.simulated.notes import simulation_warnings
from odmts.model.presets import AGENCY, has_papers_costs, preset_of
from odmts.model.settings import TravelSource
from odmts.model.solution import Solution
from odmts.operations.lines.naming import named_lines
from odmts.operations.simulation import Simulation
from odmts.support.numbers import NO_FIGURE, counted, format_dollars, format_people, format_range, with_noun
from odmts.views.wording.operations import MODEL_ALONE, productivity_cautions
from odmts.views.wording.price import lock_finding
from odmts.views.wording.record import proof_sentence

# More would squeeze the map off the page.
_MOST_WARNING_LETTERS = 330


class Cover(NamedTuple):
    """`beside_today` starts with its header. `later_warnings` had no room, and go at the back."""

    proposal: str
    period: str
    beside_today: list[list[str]]
    today_note: str
    standing: list[tuple[str, str]]
    warnings: list[str]
    later_warnings: list[str]


def cover_of(solution: Solution, simulation: Simulation | None, free: Solution | None) -> Cover:
    """`free` is the best design without locks, where that is known."""
    standing = {
        "Proof": proof_sentence(solution),
        "Locks": lock_finding(solution, free),
        "Estimates": _estimates(simulation),
        "Data": _data(solution),
    }
    first: list[str] = []
    later: list[str] = []
    simulated = map(with_labels, simulation_warnings(simulation) if simulation else ())
    for each in dict.fromkeys([*simulated, *warnings(solution, by_label=True)]):
        (first if len("".join([*first, each])) <= _MOST_WARNING_LETTERS else later).append(each)
    scenario, period = solution.scenario, solution.study.period
    return Cover(
        proposal=_proposal(solution),
        period=f"Figures are for one {scenario.horizon_hours:g}-hour period{f' ({period})' * bool(period)}, or for "
        f"{year_in_brief(scenario)}. Ranges allow for any one assumption being off.",
        beside_today=_beside_today(solution, simulation),
        today_note=today_note(solution),
        standing=[(label, text) for label, text in standing.items() if text],
        warnings=first,
        later_warnings=later,
    )


def _proposal(solution: Solution) -> str:
    headways = line_table(solution)["headway_minutes"]
    if not solution.legs and not solution.scenario.backbone:
        return "No bus lines: on-demand shuttles take every rider all the way."
    buses = "No new bus lines"
    if solution.legs:
        hubs = {stop for line in named_lines(solution.design) for stop in line.stops}
        buses = (
            f"{counted(len(headways), 'bus line')} between {counted(len(hubs), 'hub')}, "
            f"every {with_noun(format_range(headways.min(), headways.max()), 'minute')}"
        )
    backbone = ", beside the backbone that runs today" * bool(solution.scenario.backbone)
    return f"{buses}{backbone}. On-demand shuttles take riders to and from the hubs, or all the way."


def _beside_today(solution: Solution, simulation: Simulation | None) -> list[list[str]]:
    today, design = today_table(solution).head(2).itertuples()
    periods, vehicles = costs(solution).periods_per_year, solution.study.vehicles_today

    def row(name: str, vehicles: str, riders: float, dollars: float) -> list[str]:
        return [
            name,
            vehicles,
            format_people(riders),
            format_dollars(dollars),
            format_dollars(dollars * periods),
        ]

    running = NO_FIGURE if vehicles is None else f"{vehicles:,.0f} running, on average"
    buses = counted(line_table(solution)["buses"].sum(), "bus")
    rows = [
        ["Before fares", "Vehicles", "Riders", "Cost a period", "Cost a year"],
        row("Today", running, today.riders_carried, today.dollars_per_period),
        row("This design", f"{buses}, and shuttles", design.riders_carried, design.dollars_per_period),
    ]
    if simulation:
        means = mean_figures(simulation)
        fleet = f"{counted(simulation.figures.buses, 'bus')}, {counted(simulation.shuttles, 'shuttle')}"
        rows.append(row("This design, simulated", fleet, means["riders"], means["dollars"]))
    return rows


def _estimates(simulation: Simulation | None) -> str:
    lead = "Riders, minutes, vehicles and dollars are estimates."
    if simulation is None:
        return f"{lead} {MODEL_ALONE}"
    figures, found = simulation.figures, []
    apart, (cost_is_far, trip_is_far) = disagreement(simulation), far_apart(simulation)
    if cost_is_far and math.isfinite(apart.cost_share):
        found.append(f"costs are {abs(apart.cost_share):.0%} {'higher' if apart.cost_share > 0 else 'lower'}")
    if trip_is_far:
        found.append(f"the mean trip takes {apart.simulated_minutes:.1f} min")
    if figures.new_riders:
        found.append(
            f"{figures.new_riders_accepting / figures.new_riders:.0%} of new riders accept the trip they get"
        )
    simulated = f"The large figures are the model’s. Simulated, {'; '.join(found)}." if found else ""
    return " ".join(filter(None, (lead, simulated, *productivity_cautions(simulation))))


def _data(solution: Solution) -> str:
    study, scenario = solution.study, solution.scenario
    sentences = (
        (study.synthetic, "Synthetic: the stops and trips are made up."),
        (not study.synthetic, "The trips are as imported, and not marked synthetic."),
        (study.travel_source is TravelSource.STRAIGHT_LINES, "Travel is by straight lines, not streets."),
        (has_papers_costs(scenario), PAPERS_COSTS),
        (preset_of(scenario) is AGENCY, "Prices start from those of a typical US agency."),
    )
    return " ".join(sentence for applies, sentence in sentences if applies)
