"""Stops from a table, a GTFS stops.txt or a map layer."""

from dataclasses import dataclass, field

import pandas as pd

from odmts.readers.column_names import columns_named, is_row_counter, squashed
from odmts.readers.fields.columns import data_rows, pick_columns
from odmts.readers.fields.coordinates import lacks_degrees, read_coordinates
from odmts.readers.fields.ids import ROUNDED_ID, ROUNDED_ID_CAUSE, folded
from odmts.readers.fields.incomes import classes_or_incomes
from odmts.readers.findings import Blocked, Findings
from odmts.readers.table import Table
from odmts.support.errors import InputError, Problem
from odmts.support.numbers import counted

STUDY_COLUMNS = ["stop_id", "stop_lat", "stop_lon", "stop_name", "income_class", "zone_id"]

TOWN = "town"
_GTFS_NON_STOPS = ("2", "3", "4")


@dataclass(frozen=True, eq=False)
class Stops:
    """`frame` has the study's columns and stop_code, and for Census blocks their `TOWN`.

    `faulty` holds the ids whose rows are problems already. `set_aside` says why each other id was left out.
    Where feeds were merged, `full_ids` gives the id for each feed:id, and `shared_ids` words the ids that took
    the place of one that several feeds had.
    """

    frame: pd.DataFrame
    file: str
    faulty: frozenset[str] = frozenset()
    set_aside: pd.Series = field(default_factory=lambda: pd.Series(dtype="str"))
    full_ids: pd.Series = field(default_factory=lambda: pd.Series(dtype="str"))
    shared_ids: pd.Series = field(default_factory=lambda: pd.Series(dtype="str"))


def read_stops(
    table: Table,
    findings: Findings,
    role: str = "stops",
    *,
    with_zones: bool = False,
    named: pd.Series | None = None,
) -> Stops:
    """`with_zones` trusts a zone_id column, which in GTFS would be a fare zone. `named` are the trips' ends."""
    position = ["stop_lat", "stop_lon"] if table.shapes is None else []
    id_column = None
    with findings.collecting():
        id_column = _id_column(table, role, named, findings)
    picked = pick_columns(table, role, findings, position, ["stop_name", "income_class"])
    if id_column is None:
        raise Blocked
    picked["stop_id"] = id_column
    if "location_type" in table.columns:
        inside = table.cells.index[table.cells["location_type"].isin(_GTFS_NON_STOPS)]
        findings.set_aside(table, inside, "an entrance, path or boarding area inside a station")
        table = table.without(inside)
    if table.shapes is None:
        is_sum = table.cells[picked["stop_id"]].str.fullmatch("(?:grand )?totals?:?", case=False)
        table = data_rows(table, findings, is_sum | lacks_degrees(table.cells[picked["stop_lat"]]))
        # A feed is not the planner's to mend, so its unusable stops matter only if a trip names one.
        with findings.skipping_bad_rows("stops.txt" in table.name.lower()):
            lat, lon = read_coordinates(table, picked["stop_lat"], picked["stop_lon"], findings)
    else:
        points = table.shapes.loc[table.cells.index].representative_point()
        lat, lon = points.y, points.x

    cells = table.cells
    codes = [column for column in columns_named("stop_code", table.columns) if column != picked["stop_id"]]
    frame = pd.DataFrame(
        {
            "stop_id": cells[picked["stop_id"]],
            "stop_lat": lat,
            "stop_lon": lon,
            "stop_name": cells[picked["stop_name"]] if "stop_name" in picked else "",
            "income_class": classes_or_incomes(table, picked.get("income_class"), findings),
            "zone_id": cells["zone_id"] if with_zones and "zone_id" in cells else "",
            "stop_code": cells[codes[0]] if codes else "",
        }
    )
    _check_ids(table, picked["stop_id"], frame, findings)
    kept = frame.loc[findings.kept(table)]
    if kept.empty:
        raise InputError(Problem(f"has no usable {role}", table.name))
    gone = frame["stop_id"].drop(kept.index).drop_duplicates()
    if gone.empty:
        return Stops(kept, table.name)
    reasons = findings.reasons(table, gone.index).set_axis(gone)
    return Stops(kept, table.name, frozenset(reasons.index[reasons.isna()]) - {""}, reasons.dropna())


def _id_column(table: Table, role: str, named: pd.Series | None, findings: Findings) -> str:
    """By its name, unless the trips name their stops by another column's values."""
    usual = columns_named("stop_id", table.columns)
    if named is None or named.empty or "stops.txt" in table.name.lower():
        return pick_columns(table, role, findings, ["stop_id"])["stop_id"]
    wanted = set(map(folded, named.tolist()))

    def matches(column: str) -> int:
        return len(wanted.intersection(map(folded, table.cells[column].tolist())))

    others = [
        *usual,
        *(column for key in ("stop_code", "stop_name") for column in columns_named(key, table.columns)),
    ]
    fitting = []
    if len(usual) != 1 or not any(2 * matches(column) >= len(wanted) for column in others):
        found = {
            column: matches(column)
            for column in table.columns[:100]
            if (ids := table.cells[column])[ids != ""].is_unique
        }
        fitting = [
            column for column, count in found.items() if len(wanted) < 2 * count >= 2 * max(found.values())
        ]
    if not fitting:
        return pick_columns(table, role, findings, ["stop_id"])["stop_id"]
    # Row numbers match small ids by chance, and a column called stop_id is not overruled unasked.
    likely = [column for column in fitting if column in usual] or [
        c for c in fitting if not is_row_counter(c)
    ]
    is_sure = bool(likely) and all(table.cells[likely[0]].equals(table.cells[other]) for other in likely)
    is_sure = is_sure and (likely[0] in usual or not any(squashed(column) == "stopid" for column in usual))
    doubt = f"The trips name stops as {' and '.join(map(repr, fitting))} {'do' if fitting[1:] else 'does'}. "
    column = findings.insist(
        f"column {role}.stop_id",
        doubt * (not is_sure) + "Which column holds the id?",
        table.columns,
        default=likely[0] if is_sure else None,
        file=table.name,
    )
    if column in fitting and column not in usual:
        findings.notices.append(f"{table.name}: '{column}' gives the ids, as the trips name its values.")
    return column


def _check_ids(table: Table, column: str, frame: pd.DataFrame, findings: Findings) -> None:
    ids = frame["stop_id"]
    rounded = ids.str.fullmatch(ROUNDED_ID)
    findings.reject(table, ids[ids == ""] + f"{column} is blank")
    findings.reject(table, f"{column} is '" + ids[rounded] + ROUNDED_ID_CAUSE)
    frame = frame.loc[findings.kept(table)]
    if frame["stop_id"].is_unique:
        return
    repeats = frame.duplicated()
    findings.set_aside(table, frame.index[repeats], "the same stop again")
    ids = frame.loc[~repeats, "stop_id"]
    first_row = pd.Series(table.rows[ids.index], ids.index).groupby(ids).transform("first").astype("str")
    causes = f"{column} '" + ids + "' is already the id of another stop, in row " + first_row
    findings.reject(table, causes[ids.duplicated()])


def stops_at(lat: pd.Series, lon: pd.Series, file: str, findings: Findings) -> Stops:
    """For trips by coordinates with no stops: one for each cell of a grid of about 100 m that they use."""
    cells = pd.DataFrame({"stop_lat": lat, "stop_lon": lon}).dropna().round(3).drop_duplicates()
    ids = [f"{north:.3f} {east:.3f}" for north, east in cells.itertuples(index=False)]
    findings.notices.append(
        f"With no stops file, {counted(len(ids), 'stop')} were placed where trips start and end, on a grid "
        "of about 100 m."
    )
    blank = dict.fromkeys(("stop_name", "income_class", "zone_id", "stop_code"), "")
    return Stops(cells.reset_index(drop=True).assign(stop_id=ids, **blank), file)
