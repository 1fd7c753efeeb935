"""Any trip's route, and why its riders take it or do not."""

import pandas as pd
import streamlit as st

from odmts.analysis.choices import explain_choice
from odmts.analysis.reports.durations import is_slower
from odmts.analysis.reports.trips import ROUTE_STEP_COLUMNS, route_steps, trip_table
from odmts.analysis.riders import GROUPS, NEW, STILL_DRIVING, WALKING
from odmts.dashboard.riders.state import RidersState
from odmts.dashboard.settings.hubs import stop_labels
from odmts.dashboard.ui.choosing import pick
from odmts.dashboard.ui.display import show_chart
from odmts.dashboard.ui.map_view import show_map
from odmts.dashboard.ui.report_tables import fold_table
from odmts.model.solution import Solution
from odmts.readers.column_names import distinct
from odmts.support.numbers import counted_people
from odmts.views.charts.trips import route_chart
from odmts.views.maps.places import stops_layer
from odmts.views.maps.trip import trip_layer
from odmts.views.wording.escaping import html_text

_MOST_OFFERED = 300
_WHO = {NEW: "drivers", STILL_DRIVING: "drivers", WALKING: "walking"}


def trip_explorer(solution: Solution) -> None:
    trips = _filtered_trips(solution)
    trip = _pick_trip(trips)
    facts, drawing = st.columns([1, 1], gap="medium")
    with facts:
        _show_choice(solution, trip, trips.loc[trip])
        show_chart(route_chart(solution, trip), "trip_route")
        steps = route_steps(solution, trip)
        shown = ["mode", *["line"] * any(steps["line"]), "destination_name", "wait_minutes", "minutes"]
        fold_table("Step by step", steps[shown], ROUTE_STEP_COLUMNS)
    with drawing:
        layers = [stops_layer(solution.study, muted=True), trip_layer(solution, trip)]
        show_map(solution.study, layers, key="trip", room=350, clickable=False)


def _filtered_trips(solution: Solution) -> pd.DataFrame:
    """Each box offers only what the boxes to its left leave, so that no choice comes up empty."""
    trips, labels = trip_table(solution), stop_labels(solution.study)
    who, start, end = st.columns([2, 3, 3])
    kinds = {"All drivers": trips["group"].isin([NEW, STILL_DRIVING]), "Everyone": trips["riders"] >= 0}
    kinds |= {group.capitalize(): trips["group"] == group for group in GROUPS}
    kinds["Walking to or from a hub"] = (trips["walk_minutes"] > 0) & (trips["group"] != WALKING)
    kinds["Slower than today"] = is_slower(solution)
    offered = [name for name, chosen in kinds.items() if chosen.any()]
    with who:
        trips = trips[kinds[offered[pick("Who", offered, RidersState.trip_group)]]]
    for column, box, label, choice in (
        ("origin", start, "From", RidersState.trip_origin),
        ("destination", end, "To", RidersState.trip_destination),
    ):
        present = set(trips[column].unique())
        stops = [stop for stop in labels if stop in present]
        with box:
            chosen = pick(label, distinct(["Anywhere", *map(labels.__getitem__, stops)]), choice)
        if chosen:
            trips = trips[trips[column] == stops[chosen - 1]]
    return trips


def _pick_trip(trips: pd.DataFrame) -> int:
    """A label holds nothing that the design changes, so the same trip stays chosen as sliders move."""
    busiest = trips.nlargest(_MOST_OFFERED, "riders")
    labels = distinct(
        f"{trip.origin_name} → {trip.destination_name} · {trip.income_class} · "
        + _WHO.get(trip.group, "existing riders")
        for trip in busiest.itertuples()
    )
    listed = "busiest first" if len(busiest) == len(trips) else "the busiest; choose stops to find any other"
    return int(busiest.index[pick(f"Trip ({listed})", labels, RidersState.trip)])


def _show_choice(solution: Solution, trip: int, facts: pd.Series) -> None:
    choice = explain_choice(solution, trip)
    walks = facts["group"] == WALKING
    today = ", whom today's transit does not serve" * bool(facts["unserved_today"])
    lines = [choice.rule, f"On this trip: {counted_people(facts['riders'], 'traveller')}{today}."]
    st.html(
        f'<div class="odmts-choice {"rides" if facts["served"] or walks else ""}">'
        f"<p><b>{choice.outcome}:</b> {html_text(choice.reason)}</p>"
        f"{''.join(f'<p>{html_text(line)}</p>' for line in lines)}</div>"
    )
