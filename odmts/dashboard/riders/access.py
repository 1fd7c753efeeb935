"""Long trips of riders with no car, and the access test."""

import streamlit as st

from odmts.analysis.reports.access import ACCESS_TABLE, access_table, long_trip_flags
from odmts.analysis.reports.trips import TRIP_TABLE, trip_table
from odmts.dashboard.riders.times import NO_TIMES_TODAY
from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.ui.display import show_chart, show_note, show_section, show_table
from odmts.dashboard.ui.widgets import bound
from odmts.model.solution import Solution
from odmts.support.numbers import measured
from odmts.views.charts.trips import access_chart

_TRIPS_LISTED = 20


def access(solution: Solution) -> None:
    scenario = solution.scenario
    show_note(
        f"People with no car cannot go back to driving. A trip of class '{scenario.access_class}' is long "
        f"if it takes over {measured(scenario.access_minutes, 'minute')} on today's transit, or has no service. Its "
        f"riders lose access if the design takes over α = {scenario.access_alpha:g} times as long as "
        "driving."
    )
    if solution.study.trips["transit_minutes"].isna().all():
        st.info(NO_TIMES_TODAY)
        return
    _controls(solution)
    is_long, fails = long_trip_flags(solution)
    if not is_long.any():
        st.info("No trip of that class is long today.")
        return

    table = access_table(solution)
    if not fails.any():
        # The total would repeat the row of those who keep access.
        table = table.iloc[1:]
    if not scenario.access_test:
        table["outcome"] = table["outcome"].replace(r"^(keep|lose)", r"would \1", regex=True)
    table["outcome"] = table["outcome"].str.capitalize()
    show_table(table, ACCESS_TABLE.columns, {"outcome": "", "minutes": "Minutes in this design"})
    show_chart(access_chart(solution), "long_trips")
    if fails.any():
        show_section("The busiest trips over the limit", "The trip explorer draws any of them.")
        columns = ["origin_name", "destination_name", "riders", "minutes", "car_minutes", "transit_minutes"]
        show_table(trip_table(solution)[fails].nlargest(_TRIPS_LISTED, "riders")[columns], TRIP_TABLE.columns)


def _controls(solution: Solution) -> None:
    workspace = current_workspace()
    wanted = workspace.scenario.access_class.strip().casefold()
    classes = solution.study.classes
    current = next((name for name in classes if name.casefold() == wanted), None)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.selectbox(
            "Class with no car",
            classes,
            index=None if current is None else classes.index(current),
            key=bound("riders_access_class", current, lambda name: workspace.change(access_class=name)),
            placeholder="Class with no car",
            label_visibility="collapsed",
            width=220,
        )
        st.toggle(
            "Apply the access test to the design",
            workspace.scenario.access_test,
            key=bound(
                "riders_access_test",
                workspace.scenario.access_test,
                lambda is_on: workspace.change(access_test=is_on),
            ),
            help="On: riders over the limit stop travelling, and the network is designed again. "
            "Off: they ride however long it takes.",
        )
