"""The lines that buses run, with their map, names and timetable. They need no simulation."""

from pathlib import Path

import streamlit as st

from odmts.analysis.assumptions import operating_warnings
from odmts.analysis.report_table import Topic
from odmts.analysis.reports.lines import LINE_TABLE, TIMETABLE, line_table, timetable_table
from odmts.dashboard.operations.sections import ROOM
from odmts.dashboard.operations.state import OperationsState
from odmts.dashboard.session.solving.live import relabelled
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.ui.choosing import pick
from odmts.dashboard.ui.display import show_note, show_section, show_table, show_warnings
from odmts.dashboard.ui.map_view import show_map
from odmts.dashboard.ui.report_tables import show_topic_tables
from odmts.dashboard.ui.widgets import bound
from odmts.model.labels import LONGEST_NAME
from odmts.model.solution import Solution
from odmts.operations.lines.naming import NamedLine, named_lines, with_line_name
from odmts.views.maps.lines import line_layers
from odmts.views.wording.escaping import html_text
from odmts.views.wording.lines import line_figures

_BOX_PIXELS = 280


def bus_lines(workspace: Workspace, solution: Solution) -> None:
    lines = named_lines(solution.design)
    if not lines:
        show_note("No bus leg is open, so there are no lines and no buses.")
        show_warnings(operating_warnings(solution))
        return
    state = workspace.state(OperationsState)
    drawing, listing = st.columns([5, 3])
    with drawing:
        click = show_map(solution.study, line_layers(solution), key="lines", room=ROOM)
    if click and click.get("kind") == "line":
        state.line = click["name"]
    with listing:
        _show_cards(solution)
    show_warnings(operating_warnings(solution))

    show_section(TIMETABLE.title, TIMETABLE.caption_for(solution))
    with st.container(horizontal=True):
        line = lines[pick("Line", [line.name for line in lines], OperationsState.line, width=_BOX_PIXELS)]
        _name_box(workspace, solution, line)
    times = TIMETABLE.shown(solution)[timetable_table(solution)["line"] == line.number]
    show_table(times.drop(columns="line_name"), TIMETABLE.columns)
    show_topic_tables(Topic.LINES, solution)


def _show_cards(solution: Solution) -> None:
    st.html(Path(__file__).with_name("lines.css"))
    cards = "".join(
        f'<li style="border-color: {line.colour}"><b>{html_text(line.line_name)}</b>'
        f"<span>{html_text(line.route)}</span><small>{html_text(line_figures(line))}</small></li>"
        for line in line_table(solution).itertuples()
    )
    caption = f'<p class="odmts-note">{html_text(LINE_TABLE.caption_for(solution))}</p>'
    st.html(f'<div class="odmts-lines" style="--room: {ROOM}px"><ul>{cards}</ul>{caption}</div>')


def _name_box(workspace: Workspace, solution: Solution, line: NamedLine) -> None:
    def rename(name: str) -> None:
        workspace.relabel(line_names=with_line_name(solution.design, line.number, name))
        if renamed := relabelled(workspace.scenario, solution):
            workspace.state(OperationsState).line = named_lines(renamed.design)[line.number - 1].name

    given = line.given.name if line.given else ""
    st.text_input(
        "Its name",
        given,
        max_chars=LONGEST_NAME,
        key=bound(f"line_name_{hash(line.stops):x}", given, rename),
        placeholder="Name this line",
        help="The name and the colour stay with the line through later solves, and go into every table and file.",
        width=_BOX_PIXELS,
    )
