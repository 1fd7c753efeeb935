"""An Excel workbook: a summary, a sheet per table, and the settings."""

import io
import math
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
import xlsxwriter

from odmts.analysis.assumptions import assumptions, warnings
from odmts.analysis.columns import Column, Columns, Format
from odmts.analysis.headlines import headlines
from odmts.analysis.impacts.equity import EQUITY_TABLE
from odmts.analysis.impacts.today import TODAY_TABLE
from odmts.analysis.impacts.traffic import TRAFFIC_TABLE
from odmts.analysis.ranges.outcomes import RANGE_TABLE, outcomes_of
from odmts.analysis.setting_words import with_labels, without_keys
from odmts.analysis.simulated.notes import simulation_assumptions, simulation_warnings
from odmts.experiments.alternatives.collection import Alternatives
from odmts.model.solution import Solution
from odmts.operations.simulation import Simulation
from odmts.views import palette
from odmts.views.exports.csv_tables import every_report
from odmts.views.wording import operations, record
from odmts.views.wording.alternatives import with_range
from odmts.views.wording.formatting import column_labels, excel_format
from odmts.views.wording.headlines import headline_texts
from odmts.views.wording.settings import setting_rows

ROWS_PER_SHEET = 1_048_575  # Excel's limit, less the header.

_WIDEST_COLUMN = 60
_LONGEST_SHEET_TITLE = 27  # Excel allows 31, and a long table's sheets are numbered.
_SETTING_COLUMNS = {
    "setting": Column("Setting", Format.TEXT),
    "value": Column("Value", Format.TEXT),
    "scenario_key": Column("Scenario key", Format.TEXT),
}


def design_workbook(
    solution: Solution, simulation: Simulation | None = None, alternatives: Alternatives | None = None
) -> bytes:
    """Figures are numbers and names are text cells, so every name shows as typed and none can run."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"constant_memory": True, "use_zip64": True}) as book:
        book.set_properties({"title": solution.study.name})
        book.set_custom_property("odmts_format_version", record.FORMAT_VERSION)
        _add_summary(book, solution, simulation)
        for report, source in every_report(solution, simulation, alternatives):
            _add_table(book, report.title, report.build(source), report.columns)
        settings = pd.DataFrame(setting_rows(solution), columns=list(_SETTING_COLUMNS))
        _add_table(book, "Settings", settings, _SETTING_COLUMNS)
    return content.getvalue()


def _add_summary(book: Any, solution: Solution, simulation: Simulation | None) -> None:
    sheet = book.add_worksheet("Summary")
    sheet.hide_gridlines(2)
    for column, width in enumerate((22, 16, 60)):
        sheet.set_column(column, column, width)
    heading = book.add_format({"bold": True, "font_size": 13, "font_color": palette.BUS})
    figures = headlines(solution)
    cautions = [*warnings(solution, by_label=True), *map(without_keys, solution.study.notices)]
    sections: dict[str, Iterable[Sequence[Any]]] = {
        record.study_title(solution.study): [(record.proof_sentence(solution),)],
        "Headlines": [
            (text.label, (text.format, getattr(figures, text.key)), with_range(text, outcomes_of(solution)))
            for text in headline_texts(figures)
        ],
        "Simulation": _simulation_lines(simulation) if simulation else [(operations.MODEL_ALONE,)],
        "Warnings": [(line,) for line in cautions or ["None."]],
        "Assumptions": [(line,) for line in assumptions(solution)],
        "Notes on the sheets": [
            (report.title, report.caption_for(solution))
            for report in (TODAY_TABLE, TRAFFIC_TABLE, EQUITY_TABLE, RANGE_TABLE)
        ],
        "Proof": record.proof_rows(solution),
    }
    row = 0
    for title, lines in sections.items():
        _write_cell(sheet, row, 0, title, heading)
        for line in lines:
            row += 1
            for column, cell in enumerate(line):
                format, value = cell if isinstance(cell, tuple) else (None, cell)
                _write_cell(sheet, row, column, value, _number_style(book, format) if format else None)
        row += 2


def _simulation_lines(simulation: Simulation) -> list[tuple[str]]:
    lines = [
        operations.agreement_sentence(simulation),
        *(f"{label}: {value}, {note}." for label, value, note in operations.operations_figures(simulation)),
        *map(with_labels, simulation_warnings(simulation)),
        *simulation_assumptions(simulation),
    ]
    return [(line,) for line in lines]


def _add_table(book: Any, title: str, table: pd.DataFrame, columns: Columns) -> None:
    for part, start in enumerate(range(0, max(len(table), 1), ROWS_PER_SHEET)):
        name = title[:_LONGEST_SHEET_TITLE] + (f" {part + 1}" if part else "")
        _add_sheet(book, name, table.iloc[start : start + ROWS_PER_SHEET], columns)


def _add_sheet(book: Any, name: str, table: pd.DataFrame, columns: Columns) -> None:
    sheet, labels = book.add_worksheet(name), column_labels(table, columns)
    header = book.add_format(
        {
            "bold": True,
            "font_color": palette.WHITE,
            "bg_color": palette.BUS,
            "text_wrap": True,
            "valign": "top",
        }
    )
    sheet.set_row(0, 46)
    for place, (column, label) in enumerate(labels.items()):
        if pd.api.types.is_string_dtype(table[column]):
            longest = max(map(len, table[column].dropna().unique()), default=0)
            style = book.add_format({"text_wrap": longest > _WIDEST_COLUMN and len(table) < 100})
            sheet.set_column(place, place, min(max(longest + 2, 12), _WIDEST_COLUMN), style)
        else:
            sheet.set_column(place, place, 14, _number_style(book, columns[column].format))
        _write_cell(sheet, 0, place, label, header)
    for row, cells in enumerate(zip(*(table[column].tolist() for column in labels), strict=True), start=1):
        for place, cell in enumerate(cells):
            _write_cell(sheet, row, place, cell)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table), len(labels) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)


def _number_style(book: Any, format: Format) -> Any:
    return book.add_format({"num_format": excel_format(format)})


def _write_cell(sheet: Any, row: int, column: int, value: Any, style: Any = None) -> None:
    if isinstance(value, str):
        if value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would take this for ready-made XML. In pieces, it is escaped.
            sheet.write_rich_string(row, column, value[0], value[1], value[2:])
        elif value:
            sheet.write_string(row, column, value, style)
    elif isinstance(value, bool):
        sheet.write_boolean(row, column, value, style)
    elif isinstance(value, int | float) and math.isfinite(value):
        sheet.write_number(row, column, value, style)
