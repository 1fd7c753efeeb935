"""Two designs: side by side, and what changes from the first to the second."""

import streamlit as st

from odmts.analysis.columns import Column, Format
from odmts.analysis.reports.network import hop_table
from odmts.dashboard.compare.state import CompareState
from odmts.dashboard.session.slides import CURRENT, slides_to_compare
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.ui.choosing import pick
from odmts.dashboard.ui.display import show_note, show_section, show_table
from odmts.dashboard.ui.frame import follow_design
from odmts.dashboard.ui.headlines.headline_row import headline_row
from odmts.dashboard.ui.map_view import show_map
from odmts.dashboard.ui.progress.badge import proof_badge
from odmts.experiments.comparison import KEPT, LEG_CHANGE_COLUMNS, is_retimed, leg_changes
from odmts.model.solution import Solution
from odmts.readers.column_names import distinct
from odmts.views.exports.comparison import difference_geojson
from odmts.views.maps.comparison import difference_layers
from odmts.views.maps.network import hubs_layer, legs_layer
from odmts.views.maps.places import stops_layer
from odmts.views.wording.comparison import change_summary, setting_difference_columns, setting_differences
from odmts.views.wording.escaping import file_stem


def two_scenarios(workspace: Workspace) -> None:
    state = workspace.state(CompareState)
    solved = [name for name, saved in workspace.saved.items() if saved.solution]
    shows_current = len(solved) < 2 or CURRENT in (state.first_scenario, state.second_scenario)
    follow_design(waits=shows_current)
    if shows_current and workspace.solution is None and workspace.is_proving:
        return
    choices = slides_to_compare(workspace)
    if len(choices) < 2:
        st.info("This takes two solved scenarios. Save some under “Saved scenarios”, or add the paper’s six.")
        return
    names = distinct(choice.name for choice in choices)
    chosen = []
    boxes = {"First scenario": CompareState.first_scenario, "Second scenario": CompareState.second_scenario}
    for side, (column, (label, choice)) in enumerate(zip(st.columns(2), boxes.items(), strict=True)):
        with column, st.container(horizontal=True, vertical_alignment="center", wrap=False):
            place = pick(label, names, choice, default=side, label_visibility="collapsed")
            proof_badge(choices[place].verdict)
        chosen.append(place)
    before, after = (choices[place].solution for place in chosen)
    pair = names[chosen[0]], names[chosen[1]]

    busiest = max([0.0, *hop_table(before)["riders"], *hop_table(after)["riders"]])
    for column, key, solution in zip(st.columns(2), ("first", "second"), (before, after), strict=True):
        with column:
            layers = [
                stops_layer(solution.study, muted=True),
                legs_layer(solution, most_riders=busiest),
                hubs_layer(solution),
            ]
            show_map(solution.study, layers, key=key, room=410, clickable=False)
    show_note(f"{pair[1]}, with the change from {pair[0]}:")
    headline_row(after, before, "the first scenario")
    _settings(before, after, pair)
    difference(before, after, pair, key="difference")


def _settings(before: Solution, after: Solution, names: tuple[str, str]) -> None:
    table = setting_differences(before, after)
    with st.container(key="setting_differences"):
        show_section("Settings that differ", "None." if table.empty else "")
        if not table.empty:
            show_table(table, setting_difference_columns(names))


def difference(before: Solution, after: Solution, names: tuple[str, str], *, key: str) -> None:
    """The difference map, with its legs as a table and its download."""
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        show_section(f"From “{names[0]}” to “{names[1]}”", change_summary(before, after))
        st.download_button(
            "Difference as GeoJSON",
            lambda: difference_geojson(before, after, names),
            f"{file_stem(f'{names[0]} to {names[1]}', 'difference')}.geojson",
            mime="application/geo+json",
            icon=":material/download:",
            on_click="ignore",
        )
    show_map(after.study, difference_layers(before, after), key=key, room=300, clickable=False)
    legs = leg_changes(before, after)
    # One frequency on each side is a setting, which is told once, above.
    is_mixed = len(set(before.frequencies)) > 1 or len(set(after.frequencies)) > 1
    if not (legs := legs[(legs["change"] != KEPT) | (is_retimed(legs) & is_mixed)]).empty:
        legs = legs.assign(
            riders=legs["riders_after"].fillna(legs["riders_before"]),
            line=legs["line_after"].where(legs["line_after"] != "", legs["line_before"]),
        )
        columns = {
            **LEG_CHANGE_COLUMNS,
            "riders": Column("Riders", Format.PEOPLE),
            "line": Column("Line", Format.TEXT),
        }
        frequencies = ["per_hour_before", "per_hour_after"] * is_mixed
        show_table(
            legs[["change", "origin_name", "destination_name", "line", *frequencies, "riders"]], columns
        )
