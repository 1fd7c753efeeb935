"""Tables as CSV files."""

from typing import Any

import pandas as pd

from odmts.analysis.report_table import ReportTable
from odmts.analysis.tables import REPORTS, simulated_reports
from odmts.experiments.alternatives.collection import Alternatives
from odmts.model.solution import Solution
from odmts.operations.simulation import Simulation
from odmts.views.wording.escaping import spreadsheet_text


def table_csvs(
    solution: Solution, simulation: Simulation | None = None, alternatives: Alternatives | None = None
) -> dict[str, bytes]:
    """Every report table, by file name."""
    reports = every_report(solution, simulation, alternatives)
    return {report.csv_name: csv_bytes(report.build(source)) for report, source in reports}


def every_report(
    solution: Solution, simulation: Simulation | None, alternatives: Alternatives | None
) -> list[tuple[ReportTable[Any], Any]]:
    """Each with its source, in the order of the workbook's sheets."""
    return [
        *((report, solution) for report in REPORTS.values()),
        *(alternatives.reports if alternatives else ()),
        *((report, simulation) for report in simulated_reports() if simulation),
    ]


def csv_bytes(table: pd.DataFrame) -> bytes:
    """UTF-8 with the mark that Excel needs to read accents, and no cell that it would run as a formula."""
    safe = table.rename(columns=_harmless)
    for column in safe.select_dtypes(exclude=["number", "bool"]):
        safe[column] = safe[column].map(_harmless)
    return safe.to_csv(index=False, float_format="%.10g", lineterminator="\r\n").encode("utf-8-sig")


def _harmless(cell: object) -> object:
    return spreadsheet_text(cell) if isinstance(cell, str) else cell
