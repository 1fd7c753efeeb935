"""Commutes from the Census Bureau's LODES origin-destination files, and from tables made of them."""

import dataclasses
import re

import pandas as pd

from odmts.readers.column_names import columns_named, has_fields, squashed
from odmts.readers.fields.columns import data_rows
from odmts.readers.fields.ids import ROUNDED_ID, ROUNDED_ID_CAUSE
from odmts.readers.fields.values import read_numbers
from odmts.readers.findings import Findings
from odmts.readers.parts.lodes.blocks import as_larger_areas, code_digits, with_bare_codes
from odmts.readers.parts.snapping import snap_trips
from odmts.readers.parts.stops import Stops
from odmts.readers.parts.trip_layouts import is_by_coordinates
from odmts.readers.parts.trips import finish_trips
from odmts.readers.table import Table
from odmts.support.errors import InputError, Problem
from odmts.support.numbers import counted

BLOCKS_NEEDED = (
    "is a LODES file, which names Census blocks but not where they are. Add the state's LODES crosswalk "
    "(such as mi_xwalk.csv.gz), a table of blocks with coordinates, or the blocks' shapes"
)

_BANDS = {"se01": "low", "se02": "middle", "se03": "high"}
_ABOUT_BANDS = " The classes are its earnings bands: up to $1,250 a month, up to $3,333, and above."
_ALL_JOBS = "s000"
_AREAS = {15: "block", 12: "block group", 11: "tract"}
_FILE_NAME = re.compile(r"([a-z]{2}_od_(?:main|aux))_(jt\d\d_\d{4})")
_DIRECTIONS = {"to-home": "from work to home (evening)", "to-work": "from home to work (morning)"}


def is_lodes(table: Table) -> bool:
    """A table that has its own ends and riders is an ordinary one, whatever block codes it kept."""
    if not has_fields(table.columns, "work_block", "home_block"):
        return False
    has_own_ends = is_by_coordinates(table) or has_fields(table.columns, "origin", "destination")
    return not has_own_ends or (bool(_jobs_columns(table)) and not _riders_columns(table))


def with_other_parts(table: Table, tables: list[Table]) -> list[Table]:
    """By the Census's file names: main and aux, and other states' files, of the same jobs and year."""
    found = _FILE_NAME.search(table.title.lower())
    parts = {found[1] if found else "": table}
    for other in tables:
        if (
            found
            and (also := _FILE_NAME.search(other.title.lower()))
            and also[2] == found[2]
            and is_lodes(other)
        ):
            parts.setdefault(also[1], other)
    return list(parts.values())


def own_blocks(table: Table) -> Table | None:
    """The places of its blocks, from a LODES table that has had them joined on."""
    if not is_by_coordinates(table):
        return None
    codes = [table.cells[columns_named(field, table.columns)[0]] for field in ("home_block", "work_block")]
    places = [
        table.cells[[columns_named(f"{end}_{axis}", table.columns)[0] for axis in ("lat", "lon")]]
        for end in ("origin", "destination")
    ]
    ways = [
        pd.concat(
            place.set_axis(["lat", "lon"], axis=1).assign(geocode=code)
            for place, code in zip(places, order, strict=True)
        ).drop_duplicates()
        for order in (codes, codes[::-1])
    ]
    # The right way round gives each block one place.
    blocks = min(ways, key=len).drop_duplicates("geocode")
    cells = blocks.reset_index(drop=True)
    return Table(f"{table.name} (its blocks)", "blocks", cells, table.rows[blocks.index], table.separator)


def places_for(table: Table, blocks: Stops) -> Stops:
    """For a table that was summed to tracts or block groups, those."""
    digits = code_digits(table.cells[columns_named("work_block", table.columns)[0]])
    return as_larger_areas(blocks, digits) if digits < code_digits(blocks.frame["stop_id"]) else blocks


def read_lodes(tables: list[Table], blocks: Stops, stops: Stops | None, findings: Findings) -> pd.DataFrame:
    """One trip for each pair of blocks and earnings band: between `stops` if given, else the blocks."""
    share = findings.ask_number(
        "job-share", "What share of jobs make this trip in the period, up to 1?", 1, 1
    )
    direction = findings.insist("commute", "Which way do commuters travel?", _DIRECTIONS, default="to-home")
    read = [_commutes(table, blocks, stops, direction, findings) for table in tables]
    if all(trips is None for trips in read):
        cause = (
            f"no row has both its blocks in {blocks.file}. Check the area, and the blocks' year: LODES 8 "
            "uses those of 2020, and LODES 7 those of 2010"
        )
        raise InputError(Problem(cause, tables[0].name))
    for table, trips in zip(tables, read, strict=True):
        if trips is None and "_aux_" in table.title.lower():
            findings.notices.append(
                f"{table.name} adds no trips. Its workers live in other states, whose crosswalks place them."
            )
    trips = pd.concat(read)
    findings.notices.append(
        f"{' and '.join(table.name for table in tables)}: {share * 100:.4g}% of jobs are taken to travel "
        f"{_DIRECTIONS[direction]} in the period. LODES counts jobs, however people get to them."
        + _ABOUT_BANDS
        * (len(_jobs_columns(tables[0])) > 1 and not _riders_columns(tables[0]))
    )
    return trips.assign(riders=share * trips["riders"])


def _riders_columns(table: Table) -> list[str]:
    return [column for column in columns_named("riders", table.columns) if squashed(column) != _ALL_JOBS]


def _jobs_columns(table: Table) -> dict[str, str]:
    """Each with its class."""
    by_name = {squashed(column): column for column in table.columns}
    if set(_BANDS) <= set(by_name):
        return {by_name[band]: name for band, name in _BANDS.items()}
    return {by_name[name]: "" for name in (_ALL_JOBS, "jobs", "workers", "commuters") if name in by_name}


def _commutes(
    table: Table, blocks: Stops, stops: Stops | None, direction: str, findings: Findings
) -> pd.DataFrame | None:
    """None if no row has both its ends among the blocks."""
    counts = dict.fromkeys(_riders_columns(table)[:1], "") or _jobs_columns(table)
    if not counts:
        raise InputError(Problem("has neither S000 nor SE01, SE02 and SE03 to count its jobs", table.name))
    if len(counts) != len(set(counts.values())):
        counts = dict([next(iter(counts.items()))])
    work, home = (columns_named(field, table.columns)[0] for field in ("work_block", "home_block"))
    table = with_bare_codes(
        dataclasses.replace(table, cells=table.cells[[work, home, *counts]]), [work, home]
    )
    table = data_rows(table, findings, ~table.cells[work].str.contains("^[0-9]"))
    jobs = pd.DataFrame({name: read_numbers(table, column, findings) for column, name in counts.items()})
    has_rows = len(table.cells) > 0
    places = _find_blocks(
        table, [work, home] if direction == "to-home" else [home, work], blocks, jobs.sum(axis=1), findings
    )
    if has_rows and places[0].empty and findings.is_clear:
        return None
    if stops is None:
        ends = [place["stop_id"] for place in places]
    else:
        ends = snap_trips(
            table, [(place["stop_lat"], place["stop_lon"]) for place in places], stops, findings
        )
    riders = jobs.loc[findings.kept(table)].stack()
    riders = riders[riders > 0]
    details = pd.DataFrame(
        {"riders": riders.to_numpy(), "income_class": riders.index.get_level_values(1).astype("str")},
        riders.index.get_level_values(0),
    )
    return finish_trips(table, ends, details, findings)


def _find_blocks(
    table: Table, columns: list[str], blocks: Stops, jobs: pd.Series, findings: Findings
) -> list[pd.DataFrame]:
    """The block of each end, or the larger area around it, for the rows with both ends among them."""
    known_digits = code_digits(blocks.frame["stop_id"])
    known = pd.Index(blocks.frame["stop_id"].str.zfill(known_digits))
    if not known.is_unique:
        raise InputError(Problem("holds a block both with and without its leading zero", blocks.file))
    digits = max(code_digits(table.cells[column]) for column in columns)
    positions = []
    for column in columns:
        codes = table.cells[column]
        rounded = codes.str.fullmatch(ROUNDED_ID)
        findings.reject(table, f"{column} is '" + codes[rounded] + ROUNDED_ID_CAUSE)
        odd = codes[~rounded & ~codes.str.fullmatch(f"[0-9]{{{digits - 1},{digits}}}")]
        findings.reject(
            table, f"{column} is '" + odd.str[:60] + f"', not a {digits}-digit {_AREAS[digits]} code"
        )
        if short := (codes.str.len() == digits - 1).sum():
            findings.notices.append(
                f"{table.name}: {counted(short, 'code')} in {column} had lost the leading zero, which "
                "was put back."
            )
            codes = codes.str.zfill(digits)
        positions.append(pd.Series(known.get_indexer(codes.str[:known_digits]), codes.index))
    labels = findings.kept(table)
    inside = (positions[0][labels] >= 0) & (positions[1][labels] >= 0)
    outside, labels = labels[~inside], labels[inside]
    reason = f"home or work is outside the study's blocks from {blocks.file}"
    findings.set_aside(table, outside, reason, counted(jobs[outside].sum(), "job"))
    return [blocks.frame.iloc[position[labels]].set_axis(labels) for position in positions]
