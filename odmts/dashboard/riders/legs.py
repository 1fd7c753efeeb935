"""Who rides one leg."""

import streamlit as st

from odmts.analysis.reports.leg_riders import LEG_CLASS_COLUMNS, leg_class_table, leg_trip_table
from odmts.analysis.reports.network import HUB_TABLE, hub_table, leg_table
from odmts.analysis.reports.trips import BUS, TRIP_TABLE
from odmts.dashboard.riders.state import RidersState
from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.settings.hubs import stop_labels
from odmts.dashboard.ui.choosing import pick
from odmts.dashboard.ui.display import show_figures, show_note, show_section, show_table
from odmts.dashboard.ui.map_view import show_map
from odmts.model.solution import Solution
from odmts.readers.column_names import distinct
from odmts.support.numbers import format_number, format_people, format_range, measured, with_noun
from odmts.views.maps.leg_riders import leg_riders_layer
from odmts.views.maps.network import hubs_layer, legs_layer
from odmts.views.maps.places import stops_layer

_TRIPS_LISTED = 15


def leg_riders(solution: Solution) -> None:
    legs = leg_table(solution).sort_values("riders", ascending=False, kind="stable")
    if legs.empty:
        st.info("No leg is open: every trip is by shuttle.")
        return
    names = stop_labels(solution.study)
    labels = distinct(
        f"{names[leg.origin]} → {names[leg.destination]}"
        + ("" if leg.mode == BUS else f" · {leg.line or leg.mode}")
        for leg in legs.itertuples()
    )
    drawing, facts = st.columns([8, 5], gap="medium")
    with facts:
        row = int(legs.index[pick("Leg (or click one on the map)", labels, RidersState.leg)])
        _leg_summary(solution, row)
    with drawing:
        selected = legs.at[row, "origin"], legs.at[row, "destination"]
        layers = [
            stops_layer(solution.study, muted=True),
            leg_riders_layer(solution, row),
            legs_layer(solution, selected=selected, slim=True),
            hubs_layer(solution),
        ]
        click = show_map(solution.study, layers, key="leg", room=200)
    if click and click.get("kind") in ("leg", "backbone"):
        clicked = click["origin"], click["destination"], click["kind"] == "leg"
        for label, leg in zip(labels, legs.itertuples(), strict=True):
            if (leg.origin, leg.destination, leg.mode == BUS) == clicked:
                current_workspace().state(RidersState).leg = label
                st.rerun()
    _busiest_trips(solution, row)
    show_section("Riders at each hub")
    hubs = hub_table(solution).query("active").sort_values("riders", ascending=False)
    on_foot = ["walk_boardings", "walk_alightings"] if solution.scenario.walk_minutes else []
    show_table(
        hubs[["stop_name", "boardings", "alightings", "through_riders", "riders", *on_foot]],
        HUB_TABLE.columns,
        {"stop_name": "Hub"},
    )


def _leg_summary(solution: Solution, row: int) -> None:
    leg = leg_table(solution).iloc[row]
    seats = f"of {measured(solution.scenario.bus_seats, 'seat')}" if leg["mode"] == BUS else "on the backbone"
    seats += f", {with_noun(format_range(leg['per_hour']), 'run')} an hour"
    show_figures(
        [
            ("Riders", format_people(leg["riders"]), f"{format_people(leg['new_riders'])} of them new"),
            ("Riders per run", format_number(leg["riders_per_run"], "", 1), seats),
        ]
    )
    # The cards have the total.
    show_table(leg_class_table(solution, row).iloc[:-1], LEG_CLASS_COLUMNS)
    show_note("Those still driving are offered a route along this leg, and refuse it.")


def _busiest_trips(solution: Solution, row: int) -> None:
    trips = leg_trip_table(solution, row)
    if trips.empty:
        show_section("Nobody rides this leg", "A bus leg can be worth running empty, to bring buses back.")
        return
    listed = f"The {_TRIPS_LISTED} busiest of {len(trips):,}." if len(trips) > _TRIPS_LISTED else ""
    show_section("Trips on this leg", listed)
    columns = [
        "origin_name",
        "destination_name",
        "income_class",
        "group",
        "riders",
        "minutes",
        "transit_minutes",
    ]
    show_table(trips.head(_TRIPS_LISTED)[columns], TRIP_TABLE.columns)
