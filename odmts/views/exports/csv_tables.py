"""Tables as CSV files."""

import pandas as pd

from odmts.analysis.tables import REPORTS, simulated_reports, tables
from odmts.experiments.alternatives.collection import Alternatives
from odmts.model.solution import Solution
from odmts.operations.simulation import Simulation
from odmts.views.wording.escaping import spreadsheet_text


def table_csvs(
    solution: Solution, simulation: Simulation | None = None, alternatives: Alternatives | None = None
) -> dict[str, bytes]:
    """Every report table, by file name."""
    files = {csv_name(name): csv_bytes(table) for name, table in tables(solution).items()}
    if simulation:
        for report in simulated_reports():
            files[f"{report.file_stem or report.name}.csv"] = csv_bytes(report.build(simulation))
    for further, source in alternatives.reports if alternatives else ():
        files[f"{further.name}.csv"] = csv_bytes(further.build(source))
    return files


def csv_name(table_name: str) -> str:
    return f"{REPORTS[table_name].file_stem or table_name}.csv"


def csv_bytes(table: pd.DataFrame) -> bytes:
    """UTF-8 with the mark that Excel needs to read accents, and no cell that it would run as a formula."""
    safe = table.rename(columns=_harmless)
    for column in safe.select_dtypes(exclude=["number", "bool"]):
        safe[column] = safe[column].map(_harmless)
    return safe.to_csv(index=False, float_format="%.10g", lineterminator="\r\n").encode("utf-8-sig")


def _harmless(cell: object) -> object:
    return spreadsheet_text(cell) if isinstance(cell, str) else cell
