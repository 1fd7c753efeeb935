"""What a sweep found: charts, the map of safe bets, and its points."""

import functools

import streamlit as st

from odmts.analysis.reports.costs import year_basis
from odmts.analysis.setting_words import with_labels
from odmts.dashboard.session.library import Library
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.sweeps.state import SweepsState
from odmts.dashboard.ui.choosing import pick
from odmts.dashboard.ui.display import show_chart, show_note, show_section, show_table, show_warnings
from odmts.dashboard.ui.map_view import show_map
from odmts.experiments.sweeps.results import FAILED, NOT_RUN, Point, Sweep, point_columns
from odmts.model.scenario import Scenario
from odmts.support.numbers import counted
from odmts.views.charts.sweeps import setting_chart, trade_off_chart
from odmts.views.exports.sweeps import sweep_files
from odmts.views.maps.sweeps import frequency_layers
from odmts.views.wording.sweeps import point_name, points_table, progress_words

_MOST_FAILURES_SHOWN = 5
_DOWNLOADS = {
    "sweep.csv": "Points as CSV",
    "sweep_legs.csv": "Legs as CSV",
    "sweep_legs.geojson": "Legs as GeoJSON",
}


def findings(workspace: Workspace, sweep: Sweep, base: Scenario, *, is_running: bool) -> None:
    show_warnings(_warnings(workspace, sweep, base, is_running))
    if not sweep.solved:
        return
    charts = {
        "trade_off": (
            "Net cost against trip time",
            "For a year, at each value; below zero is a surplus",
            trade_off_chart(sweep),
        ),
        "adoption": (
            "Adoption",
            "The share of today’s drivers who switch",
            setting_chart(sweep, "switch_share"),
        ),
    }
    for column, (key, (title, caption, chart)) in zip(st.columns(len(charts)), charts.items(), strict=True):
        with column:
            show_section(title, caption)
            show_chart(chart, f"sweep_{key}")
    show_note(year_basis(base))

    shares = sweep.leg_table()["open_share"]
    safe = int((shares == 1).sum())
    with st.container(key="safe_bets"):
        show_section(
            "Which legs are safe bets",
            f"Open at every solved point: {counted(safe, 'leg') if safe else 'no leg'}. "
            f"At only some: {len(shares) - safe}.",
        )
    show_map(sweep.study, frequency_layers(sweep), key="sweep", room=300, clickable=False)

    with st.container(key="sweep_points"):
        show_section("Points", f"{progress_words(sweep)}.")
        _point_actions(workspace, sweep.solved)
        table, labels = points_table(sweep)
        show_table(table, point_columns(sweep), labels)
    with st.container(horizontal=True):
        for name, label in _DOWNLOADS.items():
            build = functools.partial(_file, sweep, name)
            st.download_button(label, build, name, icon=":material/download:", on_click="ignore")


def _file(sweep: Sweep, name: str) -> bytes:
    return sweep_files(sweep)[name]


def _warnings(workspace: Workspace, sweep: Sweep, base: Scenario, is_running: bool) -> list[str]:
    lines = []
    if workspace.scenario not in (base, *(point.scenario for point in sweep.points)):
        lines.append("This sweep is for earlier settings. Run it again for the current ones.")
    if sweep.count(NOT_RUN) and not is_running:
        lines.append(f"Stopped with {progress_words(sweep)}. Run it again to resume.")
    if unproven := sum(point.figures["proof"] != "proven best" for point in sweep.solved):
        lines.append(
            f"Not proven best: {counted(unproven, 'point')}, drawn hollow. The table below says what is known of each."
        )
    failed = [point for point in sweep.points if point.status == FAILED]
    lines += [
        f"{point_name(point)} failed: {with_labels(point.outcome['error'])}"
        for point in failed[:_MOST_FAILURES_SHOWN]
    ]
    return lines + sweep.notices


def _point_actions(workspace: Workspace, points: list[Point]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        names = [point_name(point) for point in points]
        point = points[pick("Point", names, SweepsState.point, label_visibility="collapsed", width=380)]

        def make_current() -> None:
            workspace.set_scenario(point.scenario, point.solution())
            st.toast("The other pages now show this point.")

        def save() -> None:
            Library.of(workspace).add(point_name(point), point.scenario, point.solution())
            st.toast("Saved to the Compare page.")

        st.button("Make current", on_click=make_current)
        st.button("Save as a scenario", on_click=save)
