"""Adding buses to crowded legs until their riders fit."""

import numpy as np

from odmts.model.design import Design
from odmts.model.frequencies import design_at, seat_frequencies
from odmts.model.instance import Instance
from odmts.model.tolerance import TIE
from odmts.operations.lines.network import leg_loads
from odmts.optimise.frequencies.balancing import Option, cheapest_balanced, dollars_per_hourly_bus


def buses_needed(design: Design) -> np.ndarray:
    """For each leg, the buses an hour that would carry its riders at the scenario's fullest load."""
    instance, scenario, (riders, _) = design.instance, design.instance.scenario, leg_loads(design)
    room = scenario.bus_seats * scenario.most_load_share * scenario.horizon_hours
    return np.maximum(riders - TIE, 0) * instance.legs.is_bus / room


def buses_lacking(design: Design) -> float:
    """Buses an hour, summed over the crowded legs."""
    return float(np.maximum(buses_needed(design) - design.buses, 0).sum())


def with_enough_buses(instance: Instance, design: Design) -> Design:
    """The design with the cheapest added buses that seat its riders, or as many of them as can be seated.

    It is the design itself where none can be added, or need be. `instance` is the one that `design_at` is given.
    More buses draw more riders, so this goes in rounds. They end because no frequency ever falls.
    """
    while ((needed := buses_needed(design)) > design.buses).any():
        buses = _raised(instance, design.buses, needed, is_last_resort=False)
        # Only the legs that balance a mix of frequencies can be at the highest already, and so hold others back.
        is_mixed = instance.scenario.frequencies or instance.scenario.fixed_frequencies
        if is_mixed and (buses == design.buses).all():
            buses = _raised(instance, design.buses, needed, is_last_resort=True)
        if (buses == design.buses).all() or not (raised := design_at(instance, buses)).is_feasible:
            break
        design = raised
    return design


def _raised(instance: Instance, buses: np.ndarray, needed: np.ndarray, *, is_last_resort: bool) -> np.ndarray:
    """The same legs run, and two directions that ran alike still do, unless this is the last resort."""
    legs, ladder = instance.legs, seat_frequencies(instance.scenario)
    can_rise = (needed > buses) & (buses < ladder[-1]) & (instance.fixed_per_hour == 0)
    if not can_rise.any():
        return buses
    in_use = np.isin(np.arange(len(instance.nodes)), legs.tail[buses > 0])
    may_open = is_last_resort & legs.is_bus & ~legs.forbidden & in_use[legs.tail] & in_use[legs.head]
    running = np.flatnonzero((buses > 0) | may_open).tolist()
    # Prices sum to 1, and a little is added so that buses which cost nothing are not added for nothing.
    price = dollars_per_hourly_bus(instance) + 1e-3
    price /= price[running].sum()
    options = []
    for leg in running:
        higher = [] if instance.fixed_per_hour[leg] else [each for each in ladder if each > buses[leg]]
        for each in (buses[leg], *higher):
            lacking = max(needed[leg] - each, 0)
            # Any crowding counts for more than every bus that could be added.
            crowding = ladder[-1] * (lacking / ladder[0] + (lacking > 0)) * can_rise[leg]
            options.append(Option(leg, each, 1000 * (price[leg] * each + crowding)))
    position = {instance.leg_ids[leg]: leg for leg in running}
    both_ways = [(leg, position.get(ends[::-1], -1)) for ends, leg in position.items()]
    alike = [(leg, back) for leg, back in both_ways if leg < back and buses[leg] == buses[back]]
    found = cheapest_balanced(instance, options, () if is_last_resort else alike)
    return buses if found is None or (found == buses)[can_rise].all() else found
