"""Where the Census blocks of a LODES file are, and which counties to plan for."""

import dataclasses
import re

import pandas as pd

from odmts.readers.column_names import columns_named, squashed
from odmts.readers.fields.ids import ROUNDED_ID, bare_codes
from odmts.readers.findings import Findings
from odmts.readers.parts.stops import TOWN, Stops, read_stops
from odmts.readers.table import Table
from odmts.support.errors import InputError, Problem

BLOCK_DIGITS = 15

_COUNTY_DIGITS = 5
_BLOCKS_OF_A_LARGE_COUNTY = 20_000
_KINDS_OF_COUNTY = r" (?:County|Parish|Planning Region|Census Area|City and Borough|Borough|Municip\w+|city)$"
_AFTER_A_TOWNS_NAME = r"(?: (?:city|town|village|borough|municipality|CDP|CCD))?(?:,.*| \(.*)?$"


def is_block_list(table: Table) -> bool:
    """Whether the ids are the 15-digit codes of Census blocks."""
    ids = columns_named("stop_id", table.columns)
    return (
        bool(ids)
        and bare_codes(table.cells[ids[0]].head(20)).str.fullmatch(f"(?:[0-9]{{14,15}}|{ROUNDED_ID})").any()
    )


def are_census_areas(stops: Stops) -> bool:
    return bool(stops.frame["stop_id"].str.fullmatch("[0-9]{10,12}|[0-9]{14,15}").all())


def state_of(blocks: Table) -> str:
    first = blocks.cells[columns_named("stop_id", blocks.columns)[0]].head(1)
    return bare_codes(first).iloc[0].zfill(BLOCK_DIGITS)[:2]


def code_digits(codes: pd.Series) -> int:
    """Those of a block, block group or tract, where codes may have lost a leading zero."""
    longest = bare_codes(codes.head(1000)).where(lambda code: code.str.isdigit()).str.len().max()
    return {10: 11, 11: 11, 12: 12}.get(longest, BLOCK_DIGITS)


def with_bare_codes(table: Table, columns: list[str]) -> Table:
    codes = {column: bare_codes(table.cells[column]) for column in columns}
    return dataclasses.replace(table, cells=table.cells.assign(**codes))


def read_blocks(tables: list[Table], findings: Findings) -> Stops:
    """There is a table for each state."""
    tables = [with_bare_codes(table, columns_named("stop_id", table.columns)) for table in tables]
    parts = [_blocks_of(table, findings) for table in _in_counties(tables, findings) if len(table.cells)]
    if not parts:
        raise InputError(Problem("has no usable blocks", tables[0].name))
    frame = pd.concat([part.frame for part in parts], ignore_index=True)
    return dataclasses.replace(parts[0], frame=frame, file=" and ".join(part.file for part in parts))


def as_larger_areas(blocks: Stops, digits: int) -> Stops:
    """Tracts or block groups, each at the mean place of its blocks."""
    frame = blocks.frame
    codes = frame["stop_id"].str.zfill(code_digits(frame["stop_id"])).str[:digits]
    merged = {"stop_lat": "mean", "stop_lon": "mean"} | ({TOWN: "first"} if TOWN in frame else {})
    places = frame.groupby(codes).agg(merged).reset_index()
    return Stops(places.reindex(columns=frame.columns, fill_value=""), blocks.file)


def _blocks_of(table: Table, findings: Findings) -> Stops:
    """A crosswalk has each block's place, as "Ypsilanti city, MI", or else its county subdivision."""
    blocks = read_stops(table, findings, "blocks")
    named = {squashed(column): table.cells[column] for column in table.columns}
    towns = pd.Series("", table.cells.index, dtype="str")
    for column in ("stplcname", "ctycsubname"):
        towns = towns.mask(towns == "", named.get(column, ""))
    towns = towns.str.replace(_AFTER_A_TOWNS_NAME, "", regex=True)
    towns = towns.str.replace(r"(?: charter)? township$", " Township", regex=True)
    return dataclasses.replace(blocks, frame=blocks.frame.assign(**{TOWN: towns.loc[blocks.frame.index]}))


def _in_counties(tables: list[Table], findings: Findings) -> list[Table]:
    """A crosswalk covers a whole state, so the counties to plan for are asked."""
    if not all(columns_named("stop_id", table.columns) for table in tables):
        return tables
    blocks = pd.concat(map(_counties, tables), keys=range(len(tables)))
    names = blocks["name"].groupby(blocks["county"]).first()
    if len(names) < 2:
        return tables
    file = " and ".join(table.name for table in tables)
    some = "; ".join(dict.fromkeys(names[blocks["county"].value_counts().index[:3]]))
    answer = findings.insist(
        "counties",
        f"Its {len(blocks):,} blocks lie in {len(names)} counties, such as {some}. Which are to be planned "
        "for? Give names or 5-digit codes with semicolons between them, or 'all'.",
        default="all" if len(blocks) <= _BLOCKS_OF_A_LARGE_COUNTY else None,
        file=file,
    )
    if answer.lower() == "all":
        return tables
    inside, covered = pd.Series(False, blocks.index), []
    for typed in filter(squashed, answer.split(";")):
        wanted = squashed(typed).zfill(_COUNTY_DIGITS) if typed.strip().isdigit() else squashed(typed)
        found = [code for code, name in names.items() if wanted in _county_spellings(code, name)]
        chosen = blocks["county"].isin(found) if found else blocks["in_id"] == wanted
        if not chosen.any():
            raise InputError(Problem(f"has no county '{typed.strip()}'. It has, for one, {some}", file))
        inside |= chosen
        covered += list(names[found]) or [wanted]
    findings.notices.append(
        f"{file}: the study covers {'; '.join(covered)}, with {inside.sum():,} of the {len(blocks):,} blocks."
    )
    return [
        dataclasses.replace(table, cells=table.cells[inside.get(place, inside.iloc[:0]).to_numpy()])
        for place, table in enumerate(tables)
    ]


def _counties(blocks: Table) -> pd.DataFrame:
    """A block's id holds its county of 2020. Connecticut's have since given way to planning regions."""
    named = {squashed(column): blocks.cells[column] for column in blocks.columns}
    ids = blocks.cells[columns_named("stop_id", blocks.columns)[0]]
    in_id = ids.str.zfill(code_digits(ids)).str[:_COUNTY_DIGITS]
    stated = named.get("cty", in_id)
    county = stated.str.zfill(_COUNTY_DIGITS).where(stated.str.fullmatch("[0-9]{4,5}"), in_id)
    return pd.DataFrame({"county": county, "name": named.get("ctyname", county), "in_id": in_id})


def _county_spellings(code: str, name: str) -> set[str]:
    short, _, state = name.partition(",")
    bare = re.sub(_KINDS_OF_COUNTY, "", short)
    return {code, *map(squashed, (name, short, bare, bare + state, short.rpartition(" ")[0]))}
