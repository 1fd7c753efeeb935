"""Laying text and tables out for a terminal."""

from collections.abc import Sequence

import pandas as pd

from odmts.analysis.columns import Columns
from odmts.views.wording.formatting import column_labels, readable_table

WIDTH = 100


def table_lines(table: pd.DataFrame, columns: Columns) -> list[str]:
    texts = readable_table(table, columns)
    right = [pd.api.types.is_numeric_dtype(table[name]) for name in column_labels(table, columns)]
    return aligned([list(texts.columns), *texts.to_numpy().tolist()], right)


def aligned(rows: Sequence[Sequence[str]], right: Sequence[bool]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [str.rjust if is_number else str.ljust for is_number in right]
    return [
        "  ".join(pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True)).rstrip()
        for row in rows
    ]
