"""Who among today's riders gains and loses time, by group and on a map."""

import streamlit as st

from odmts.analysis.columns import Column, Format
from odmts.analysis.impacts.equity import EQUITY_TABLE, EVERYONE, has_riders_to_compare, time_changes
from odmts.analysis.impacts.groups import BY_ZONE, rider_groups
from odmts.analysis.reports.trips import TRIP_TABLE, trip_table
from odmts.dashboard.riders.state import RidersState
from odmts.dashboard.riders.times import NO_TIMES_TODAY
from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.settings.controls import setting_control
from odmts.dashboard.ui.adoption_controls import areas_choice
from odmts.dashboard.ui.choosing import pick
from odmts.dashboard.ui.display import show_chart, show_note, show_section, show_table, show_warnings
from odmts.dashboard.ui.map_view import show_map
from odmts.model.solution import Solution
from odmts.readers.column_names import distinct
from odmts.views.charts.impacts import equity_chart
from odmts.views.maps.equity import equity_layers
from odmts.views.wording.impacts import equity_finding

_TRIPS_LISTED = 10
_OWN_COLUMNS = {
    "riders": Column("Riders", Format.PEOPLE),
    "extra_minutes": Column("Minutes lost", Format.TENTHS),
}


def equity(solution: Solution) -> None:
    if not has_riders_to_compare(solution):
        has_times = solution.study.trips["transit_minutes"].notna().any()
        st.info("Nobody with a time on today's transit rides it today." if has_times else NO_TIMES_TODAY)
        return
    groups = rider_groups(solution)
    with st.container(horizontal=True, vertical_alignment="center"):
        names = distinct([EVERYONE, *(group.name for group in groups)])
        chosen = pick("On the map", names, RidersState.equity_group, label_visibility="collapsed", width=260)
        by = areas_choice(solution.study)
        with st.popover("What counts", type="tertiary"):
            for key in ("equity_minutes", "equity_threshold", "home_end"):
                setting_control(current_workspace(), key)

    finding, is_beyond = equity_finding(solution)
    with st.container():
        show_warnings([finding]) if is_beyond else show_note(finding)
    drawing, summary = st.columns([3, 2], gap="medium")
    with drawing:
        layers = equity_layers(solution, groups[chosen - 1] if chosen else None, by)
        show_map(solution.study, layers, key="equity", room=300, clickable=False)
    with summary:
        show_chart(equity_chart(solution), "gains_and_losses_by_group")

    show_section(EQUITY_TABLE.title, EQUITY_TABLE.caption_for(solution))
    show_table(EQUITY_TABLE.shown(solution), EQUITY_TABLE.columns, total=True)
    if not any(group.source == BY_ZONE for group in groups):
        show_note(
            "For other groups, add zones on the Data page with a population column, and counts such as "
            "minority_population."
        )
    _worst_trips(solution)


def _worst_trips(solution: Solution) -> None:
    trips = trip_table(solution)[time_changes(solution).losing > 0]
    trips = trips.assign(extra_minutes=-trips["minutes_saved"]).query("extra_minutes > 0")
    if trips.empty:
        return
    columns = ["origin_name", "destination_name", "income_class", "riders", "minutes", "transit_minutes"]
    show_section("The trips that lose most", "The trip explorer draws any of them.")
    worst = trips.nlargest(_TRIPS_LISTED, "extra_minutes")[[*columns, "extra_minutes"]]
    show_table(worst, {**TRIP_TABLE.columns, **_OWN_COLUMNS})
