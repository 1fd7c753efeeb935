"""What a reader must know beside a simulation's figures, as plain text."""

from odmts.analysis.simulated.figures import MOST_REAL_RIDES_PER_HOUR
from odmts.operations.simulation import Simulation
from odmts.support.numbers import counted, measured


def simulation_assumptions(simulation: Simulation) -> list[str]:
    scenario, productivity = simulation.solution.scenario, simulation.figures.rides_per_shuttle_hour
    lines = [
        "The fleet and its figures are estimates from a simulation. Nothing about them is proven.",
        f"A ride not picked up within {measured(scenario.max_wait_minutes, 'minute')} is refused. Its rider counts "
        "with that wait and the longest ride allowed, and travels on by other means, whose cost is left out.",
        f"Shuttles cost ${scenario.shuttle_service_hour_cost:,.2f} an hour for the whole period, busy or not, and "
        f"for work on its riders after their shifts. Buses cost ${scenario.bus_service_hour_cost:,.2f} an hour "
        "for the period. There are no spare vehicles, breaks or depot runs.",
    ]
    if productivity > MOST_REAL_RIDES_PER_HOUR:
        lines.append(
            f"These shuttles carry {productivity:.1f} rides an hour, where the real services compared reach at most "
            f"{MOST_REAL_RIDES_PER_HOUR:g}. That rests on this many riders, and on every one being ready on time."
        )
    return lines


def simulation_warnings(simulation: Simulation) -> list[str]:
    figures, scenario = simulation.figures, simulation.solution.scenario
    is_sized, is_complete = bool(simulation.fleet_curve), simulation.status == "complete"
    target = f"{100 * scenario.target_served_share:g}%"
    refused = f"{figures.refused_rides:,} of {counted(figures.rides, 'ride')}"
    lines = (
        (
            not is_complete,
            "The simulation was stopped early, so it has fewer seeds"
            + (", and its fleet is only the best of those tried." if is_sized else "."),
        ),
        (
            not simulation.meets_target and is_sized and is_complete,
            f"No fleet tried serves {target} of rides. This is the smallest that does about as well as any, and it "
            f"refuses {refused}. Allow a longer max_wait_minutes or max_delay_minutes.",
        ),
        (
            not simulation.meets_target and not (is_sized and is_complete),
            f"A fleet of {counted(figures.shuttles, 'shuttle')} refuses {refused}, and misses the target of "
            f"serving {target}.",
        ),
        (
            figures.left_behind_riders > 0,
            f"Full buses leave {counted(figures.left_behind_riders, 'rider')} behind"
            + (f", with {figures.stranded_riders:,} stranded at the end" if figures.stranded_riders else "")
            + (
                ". Seats count over the whole period: lower most_load_share, or calibrate, to allow for peaks."
                if scenario.fit_seats
                else ". The design takes no account of seats: turn on fit_seats, or calibrate."
            ),
        ),
        (figures.rides == 0, "Nobody asks for a shuttle in this period, so there are no waits."),
        (
            simulation.period_minutes > 60 * scenario.horizon_hours,
            f"The last depart_minute is {simulation.period_minutes:g}, after the {scenario.horizon_hours:g}-hour "
            "period, so vehicles run and are paid until then. depart_minute counts from the period's start.",
        ),
    )
    return [line for applies, line in lines if applies]
