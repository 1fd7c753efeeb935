"""The declaration of a report table, from which Python, CSV, workbook, report and dashboard all follow."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import Generic, Literal, TypeVar

import pandas as pd

from odmts.analysis.columns import Columns

Source = TypeVar("Source")


class Topic(Enum):
    """Where a table belongs: a tab of the dashboard, and a chapter of the HTML report."""

    ADOPTION = "Who switches", "Who rides"
    TRIP_TIMES = "Trip times", "How long trips take"
    EQUITY = "Equity", "Who gains and who loses"
    ACCESS = "Long trips and access", "How long trips take"
    SINGLE_TRIPS = "Trip explorer", "How long trips take"
    LEG_RIDERS = "Who rides a leg", "Running it"
    COSTS = "Costs and revenue", "What it costs"
    RIDERSHIP = "Cost of ridership", "What it costs"
    RANGES = "How sure is this?", "How sure this is"
    TRAFFIC = "Driving and CO₂", "What it does to traffic"
    LEGS = "Legs", "Running it"
    LINES = "Lines", "The lines"
    VEHICLES = "Vehicles and spread", "Running it"

    def __init__(self, tab: str, chapter: str) -> None:
        self.tab, self.chapter = tab, chapter


@dataclass(frozen=True, kw_only=True)
class ReportTable(Generic[Source]):
    """A table made from a source, such as a solution. Declare it beside `build`, and list it in tables.py.

    Attributes:
        name: Its key in `odmts.tables`, and the name of its CSV file.
        title: Its heading, and the name of its sheet.
        topic: Where it is shown. None keeps a table that grows with the stops or trips to the data files.
        build: Makes the whole table.
        columns: The label and format of every column, in the table's order.
        caption: What a reader must know beside it, or a function that words this for a source.
        abridge: Makes what the report and dashboard show, if not the whole. With no rows, they show nothing.
        on_page: "section" ends the topic's tab with it, and "folded" does so too but builds it only when
            opened. With "by hand", the tab's own code draws it.
        file_stem: The name of its CSV file, where `name` is that of a study's file, which it would replace.
    """

    name: str
    title: str
    topic: Topic | None
    build: Callable[[Source], pd.DataFrame]
    columns: Columns
    caption: str | Callable[[Source], str] = ""
    abridge: Callable[[Source], pd.DataFrame] | None = None
    on_page: Literal["section", "folded", "by hand"] = "section"
    file_stem: str | None = None

    @property
    def csv_name(self) -> str:
        return f"{self.file_stem or self.name}.csv"

    def shown(self, source: Source) -> pd.DataFrame:
        """The rows and columns for the report and the dashboard, less any column that is all blank."""
        return (self.abridge or self.build)(source).dropna(axis="columns", how="all")

    def caption_for(self, source: Source) -> str:
        return self.caption if isinstance(self.caption, str) else self.caption(source)
