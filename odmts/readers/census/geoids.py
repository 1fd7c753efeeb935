"""Zones' ids as tables and layers write them, and the pair of columns on which the two join."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from odmts.readers.column_names import columns_named, is_row_counter, squashed
from odmts.readers.fields.ids import bare_codes
from odmts.readers.table import Table

LEVELS = {5: "counties", 11: "tracts", 12: "block groups", 15: "blocks"}

_PREFIX = r"^[0-9A-Z]{5,7}US(?=[0-9]+$)"
_GEOID_NAMES = ("geoid", "geoid20", "geoid10", "geography", "geoidfq", "affgeoid", "fips", "ucgid", "tlgeoid")
# The parts of a GEOID with their digits, as the Census API and TIGER/Line name them.
_PARTS = (
    (("state", "statefp"), 2),
    (("county", "countyfp"), 3),
    (("tract", "tractce"), 6),
    (("blockgroup", "blkgrpce"), 1),
)


@dataclass(frozen=True, eq=False)
class Match:
    """A table's row belongs to the zones with the same key. `levels` names the table's and the layer's, if two."""

    row_keys: pd.Series
    zone_keys: pd.Series
    table_column: str
    layer_column: str
    levels: tuple[str, str] | None = None
    is_finer: bool = False

    @property
    def zones_found(self) -> int:
        return int((self.zone_keys.isin(self.row_keys) & (self.zone_keys != "")).sum())


def geoid_columns(table: Table) -> list[str]:
    """By name, or by the prefix of ids such as 1400000US26161400100."""
    head = table.cells.iloc[:3, :50]
    return [
        column
        for column in table.columns
        if squashed(column) in _GEOID_NAMES or (column in head and head[column].str.contains(_PREFIX).any())
    ]


def has_geoids(table: Table) -> bool:
    return bool(geoid_columns(table)) or _from_parts(table) is not None


def first_id(table: Table) -> str:
    return next((ids.iloc[0] for _, ids in _ids(table, table.columns[:1]) if len(ids)), "")


def best_match(table: Table, layer: Table) -> Match | None:
    """The one that finds most zones; of equals, that of the likeliest names."""
    same_name = [column for column in table.columns if squashed(column) in map(squashed, layer.columns)]
    of_table = [*columns_named("zone_id", table.columns), *same_name, table.columns[0]]
    of_layer = [
        column
        for column in (*columns_named("zone_id", layer.columns), *layer.columns[:100])
        if layer.cells[column].is_unique and not is_row_counter(column)
    ]
    is_census = has_geoids(table)
    pairs = list(itertools.product(_ids(table, [] if is_census else of_table), _ids(layer, of_layer)))
    pairs.sort(key=lambda pair: squashed(pair[0][0]) != squashed(pair[1][0]))
    matches = [
        Match(rows.str.lstrip("0"), zones.str.lstrip("0"), table_column, layer_column)
        for (table_column, rows), (layer_column, zones) in pairs
    ]
    if is_census and not any(match.zones_found for match in matches):
        matches = [match for row_ids, zone_ids in pairs for match in _by_level(*row_ids, *zone_ids)]
    best = max(matches, key=lambda match: match.zones_found, default=None)
    return best if best and best.zones_found else None


def _ids(table: Table, others: list[str]) -> Iterator[tuple[str, pd.Series]]:
    for column in geoid_columns(table):
        yield column, _plain(table.cells[column])
    if (parts := _from_parts(table)) is not None:
        yield "state, county and tract", parts
    for column in dict.fromkeys(others):
        yield column, _plain(table.cells[column])


def _plain(ids: pd.Series) -> pd.Series:
    """Without the Census's prefix, and what spreadsheets add to numbers or to keep them as text."""
    return bare_codes(ids.str.upper().str.strip("=\"'").str.replace(_PREFIX, "", regex=True))


def _from_parts(table: Table) -> pd.Series | None:
    columns = {squashed(column).rstrip("012"): column for column in table.columns}
    parts = []
    for names, digits in _PARTS:
        found = [_plain(table.cells[columns[name]]) for name in names if name in columns]
        codes = [part for part in found if part.str.fullmatch(f"[0-9]{{1,{digits}}}").mean() >= 0.5]
        if not codes:
            break
        parts.append(codes[0].str.zfill(digits))
    return sum(parts[1:], parts[0]) if len(parts) > 2 else None


def _by_level(table_column: str, rows: pd.Series, layer_column: str, zones: pd.Series) -> Iterator[Match]:
    """A GEOID starts with that of each area around it."""
    for row_digits, zone_digits in itertools.product(_digits(rows), _digits(zones)):
        shared = min(row_digits, zone_digits)
        row_keys, zone_keys = (
            ids.where(ids.str.len() >= digits - 1, "").str.zfill(digits).str[:shared]
            for ids, digits in ((rows, row_digits), (zones, zone_digits))
        )
        if shared > 5:
            # Connecticut's planning regions took the place of its counties in 2022. Its tracts kept their codes.
            row_keys, zone_keys = (
                keys.str.replace("^09[0-9]{3}", "09000", regex=True) for keys in (row_keys, zone_keys)
            )
        levels = None if row_digits == zone_digits else (LEVELS[row_digits], LEVELS[zone_digits])
        yield Match(row_keys, zone_keys, table_column, layer_column, levels, row_digits > zone_digits)


def _digits(ids: pd.Series) -> list[int]:
    """The lengths that the ids may have had before losing a leading zero."""
    lengths = ids[ids.str.isdigit()].str.len()
    return [digits for digits in LEVELS if len(lengths) and digits - lengths.mode().max() in (0, 1)]
