"""A simulation in words, for pages and reports. All text is plain, and people are whole."""

import math
from collections.abc import Iterable

from odmts.analysis.headlines import headlines
from odmts.analysis.simulated.agreement import disagreement
from odmts.analysis.simulated.beside_model import BESIDE_MODEL_TABLE, WARNING_SHARE, far_apart
from odmts.analysis.simulated.figures import FIGURE_COLUMNS, MOST_REAL_RIDES_PER_HOUR, SEED_TABLE, seed_table
from odmts.operations.simulation import Simulation
from odmts.support.numbers import NO_FIGURE, counted, format_number, format_people
from odmts.views.wording.formatting import column_labels, format_value

MODEL_ALONE = "Not simulated: the shuttle cost and trip times are the model’s alone."
FIGURE_LABELS = (
    "Shuttles",
    "Mean shuttle wait",
    "Rides refused",
    "Left behind by a bus",
    "New riders who stay",
)
SPREAD_TITLE = "From one run to the next"
SPREAD_CAPTION = (
    "Each run has its own seed, which draws whole riders and their times for the same fleet. Figures elsewhere are of "
    "the first run, unless they are called means."
)

_IN_SPREAD = (
    *("riders", "rides", "refused_rides", "left_behind_riders", "stranded_riders"),
    *("mean_wait_with_refused_minutes", "p90_wait_minutes", "mean_trip_minutes", "new_riders_accepting"),
    *("shuttle_hours", "bus_hours", "distance", "distance_unit", "empty_share", "rides_per_shuttle_hour"),
    "dollars",
)


def operations_figures(simulation: Simulation) -> list[tuple[str, str, str]]:
    """The label, value and note of each headline figure, from the first run."""
    figures, wait = simulation.figures, simulation.figures.mean_wait_with_refused_minutes
    values_and_notes = (
        (f"{figures.shuttles:,}", f"and {counted(figures.buses, 'bus')}"),
        (
            NO_FIGURE if math.isnan(wait) else f"{wait:.1f} min",
            f"9 in 10 within {figures.p90_wait_minutes:.1f} min" if figures.rides else "nobody asks for one",
        ),
        (f"{figures.refused_rides:,}", f"of {figures.rides:,} requested"),
        (f"{figures.left_behind_riders:,}", f"{counted(figures.stranded_riders, 'rider')} stranded"),
        (f"{figures.new_riders_accepting:,}", _new_riders_note(simulation)),
    )
    return [(label, *texts) for label, texts in zip(FIGURE_LABELS, values_and_notes, strict=True)]


def _new_riders_note(simulation: Simulation) -> str:
    """A run draws whole riders where the model has fractions, so its count can differ from the headline's."""
    drawn, modelled = (
        f"{simulation.figures.new_riders:,}",
        format_people(headlines(simulation.solution).new_riders),
    )
    if drawn != modelled:
        return f"of {drawn} drawn (model: {modelled})"
    return f"of {drawn} accept their real trip" if simulation.figures.new_riders else "nobody switches"


def agreement_sentence(simulation: Simulation, *, names_fleet: bool = True) -> str:
    """What is too far from the model, or else the fleet. Beside `operations_figures`, that needs no naming."""
    apart, (cost_is_far, trip_is_far) = disagreement(simulation), far_apart(simulation)
    if not (cost_is_far or trip_is_far):
        is_low = bool(productivity_cautions(simulation))
        within = f"and trip time are within {WARNING_SHARE:.0%} of the model."
        if not names_fleet:
            return f"Simulated cost {within}" + " The fleet is a low estimate." * is_low
        low = " (a low estimate)" * is_low
        return (
            f"Simulated: about {counted(simulation.shuttles, 'shuttle')}{low} and "
            f"{counted(simulation.figures.buses, 'bus')}. "
            f"{_shortfall(simulation)}Cost {within}"
        )
    cost = f"a period costs ${apart.simulated_dollars:,.0f}, not ${apart.model_dollars:,.0f}"
    trip = f"a trip takes {apart.simulated_minutes:.1f} min, not {apart.model_minutes:.1f}"
    return f"Simulated, {', and '.join([cost] * cost_is_far + [trip] * trip_is_far)}."


def standing_sentence(simulation: Simulation) -> str:
    """What is proven and what is not."""
    return (
        f"The design is {simulation.solution.verdict} for the costs and waits in its settings. "
        "The fleet, and all that is simulated, is an estimate."
    )


def productivity_cautions(simulation: Simulation) -> list[str]:
    """Empty unless the shuttles are far busier than real ones."""
    times = simulation.figures.rides_per_shuttle_hour / MOST_REAL_RIDES_PER_HOUR
    caution = (
        f"These shuttles are {times:.1f} times as busy as the best real service compared. Treat the fleet and its cost "
        "as a low estimate."
    )
    return [caution] if times > 1.5 else []


def beside_model_rows(simulation: Simulation) -> list[list[str]]:
    """A header, then a row for each figure."""
    table, rows = BESIDE_MODEL_TABLE.build(simulation), [["", "Model", "Simulated", "Change"]]
    for name, column in list(BESIDE_MODEL_TABLE.columns.items())[1:]:
        model, simulated = table[name]
        change = format_number(simulated / model - 1, "%", 0, signed=True) if model > 0 else NO_FIGURE
        rows.append([column.label, *(format_value(column.format, value) for value in table[name]), change])
    return rows


def spread_rows(
    simulation: Simulation, figures: Iterable[str] = _IN_SPREAD, first: str = "First run"
) -> list[list[str]]:
    """A header, then a row for each figure. `first` heads the column of the first seed."""
    seeds = seed_table(simulation)[list(figures)]
    labels = column_labels(seeds, SEED_TABLE.columns)
    rows = [["", first, f"Lowest of {len(seeds)}", f"Highest of {len(seeds)}"]]
    for name, label in labels.items():
        values = (seeds[name].iloc[0], seeds[name].min(), seeds[name].max())
        rows.append([label, *(format_value(FIGURE_COLUMNS[name].format, value) for value in values)])
    return rows


def _shortfall(simulation: Simulation) -> str:
    """Agreeing with the model must not hide riders who are not carried."""
    figures = simulation.figures
    parts = [f"{counted(figures.refused_rides, 'ride')} refused"] * (not simulation.meets_target)
    parts += [f"{counted(figures.stranded_riders, 'rider')} stranded"] * bool(figures.stranded_riders)
    return f"{', '.join(parts)}. " if parts else ""
