"""A calibration as plain text, for a terminal."""

import textwrap

from odmts.experiments.calibration.result import CALIBRATION_TABLE, Calibration
from odmts.views.terminal.layout import WIDTH, table_lines

_GIVEN = ["round", "shuttle_cost", "bus_cost", "shuttle_wait_minutes", "frequencies", "distance_unit"]
_FOUND = [
    "round",
    "open_legs",
    "shuttles",
    "model_dollars",
    "simulated_dollars",
    "model_minutes",
    "simulated_minutes",
]


def calibration_text(calibration: Calibration) -> str:
    table = calibration.table()
    given, found = (table_lines(table[names], CALIBRATION_TABLE.columns) for names in (_GIVEN, _FOUND))
    findings = [line for finding in calibration.findings() for line in textwrap.wrap(finding, WIDTH)]
    return "\n\n  ".join("\n  ".join(lines) for lines in ([CALIBRATION_TABLE.title, *given], found, findings))
