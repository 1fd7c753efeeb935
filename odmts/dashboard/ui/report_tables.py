"""Report tables on the dashboard, where their declarations put them."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import pandas as pd

from odmts.analysis.columns import Columns
from odmts.analysis.report_table import ReportTable, Source, Topic
from odmts.analysis.riders import ALL_CLASSES
from odmts.analysis.tables import REPORTS
from odmts.dashboard.session.state import Choice
from odmts.dashboard.ui.choosing import show_tabs
from odmts.dashboard.ui.display import show_note, show_section, show_table
from odmts.dashboard.ui.widgets import lazy_expander
from odmts.model.solution import Solution


def show_topic_tabs(
    choice: Choice[str], topics: Mapping[Topic, Callable[[Solution], None]], solution: Solution
) -> None:
    """A tab for each topic: what its function draws, then the topic's other tables."""

    def draw(topic: Topic, solution: Solution) -> None:
        topics[topic](solution)
        show_topic_tables(topic, solution)

    show_tabs(choice, {topic.tab: partial(draw, topic) for topic in topics}, solution)


def show_topic_tables(topic: Topic, solution: Solution) -> None:
    for report in REPORTS.values():
        if report.topic is topic and report.on_page == "section":
            show_report_table(report, solution)
        elif report.topic is topic and report.on_page == "folded":
            lazy_expander(report.title, partial(show_report_table, report, solution, titled=False))


def fold_table(title: str, table: pd.DataFrame, columns: Columns, note: str = "", **looks: Any) -> None:
    """The figures of a chart, for those who want them. `looks` are the keywords of `show_table`."""

    def draw() -> None:
        show_table(table, columns, **looks)
        if note:
            show_note(note)

    lazy_expander(title, draw)


def show_report_table(report: ReportTable[Source], source: Source, *, titled: bool = True) -> None:
    table = report.shown(source)
    if table.empty:
        return
    if titled:
        show_section(report.title, report.caption_for(source))
    else:
        show_note(report.caption_for(source))
    show_table(table, report.columns, total=table.iat[-1, 0] == ALL_CLASSES)
