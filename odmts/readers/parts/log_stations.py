"""Stops from a log that names its own stations and says where they are, as bike share's do."""

import dataclasses

import pandas as pd

from odmts.model.sphere import great_circle_km
from odmts.readers.column_names import columns_named
from odmts.readers.fields.coordinates import read_coordinates
from odmts.readers.fields.values import MISSING, distinct_cells
from odmts.readers.findings import Findings
from odmts.readers.parts.stops import Stops
from odmts.readers.table import Table
from odmts.support.numbers import counted

_ENDS = ("origin", "destination")
# A vehicle's own GPS wanders, so a station is put at the median of its first rides.
_RIDES_PER_STATION = 15
_WIDEST_STATION_KM = 0.3
# A ride that names its station needs no place of its own, so a cell with none is passed over.
_DEGREES = r"\W*(?:[NSEW]\W*)?[0.,]*[1-9]"


def station_columns(table: Table) -> dict[str, str]:
    """The columns of each end's id and name, where both ends have one."""
    found = {field: columns_named(field, table.columns) for end in _ENDS for field in (end, f"{end}_name")}
    if not all(found[end] for end in _ENDS):
        return {}
    return {field: columns[0] for field, columns in found.items() if columns}


def station_ids(table: Table, column: str) -> pd.Series:
    """Blank for no station. A column of numbers with gaps is often saved as 72.0 beside another's 72."""
    codes, typed = distinct_cells(table.cells[column])
    ids = typed.str.replace(r"^([0-9]+)\.0$", r"\1", regex=True)
    ids = ids.mask(ids.str.lower().isin(MISSING - {"na"}), "")
    return table.cells[column] if ids.equals(typed) else pd.Series(ids.array.take(codes), table.cells.index)


def read_stations(table: Table, picked: dict[str, str], findings: Findings) -> Stops | None:
    """None where the ends are no stations: if none is named, or if one name covers a wide area, like a zone's."""
    seen = []
    for end in _ENDS:
        columns = [picked[f"{end}_lat"], picked[f"{end}_lon"]]
        ids = station_ids(table, picked[end])
        is_placed = ids != ""
        for column in columns:
            is_placed &= table.cells[column].str.match(_DEGREES)
        codes = pd.Series(distinct_cells(ids)[0], ids.index)[is_placed]
        first = ids.index.isin(codes.groupby(codes).head(_RIDES_PER_STATION).index)
        rides = dataclasses.replace(table, cells=table.cells[first])
        with findings.skipping_bad_rows(True):
            lat, lon = read_coordinates(rides, columns[0], columns[1], findings)
        name = rides.cells[picked[f"{end}_name"]] if f"{end}_name" in picked else ""
        seen.append(
            pd.DataFrame({"stop_id": ids[first], "stop_lat": lat, "stop_lon": lon, "stop_name": name})
        )
    places = pd.concat(seen, ignore_index=True).dropna()
    if places.empty:
        return None
    by_station = places.replace({"stop_name": {"": None}}).groupby("stop_id", sort=False)
    middles = by_station[["stop_lat", "stop_lon"]].transform("median")
    km = great_circle_km(*places[["stop_lat", "stop_lon"]].to_numpy().T, *middles.to_numpy().T)
    if (km > _WIDEST_STATION_KM).mean() > 0.25:
        return None
    frame = by_station.agg({"stop_lat": "median", "stop_lon": "median", "stop_name": "first"}).reset_index()
    frame["stop_name"] = frame["stop_name"].fillna("").astype("str")
    findings.notices.append(
        f"With no stops file, the stops are the {counted(len(frame), 'station')} of {table.name}."
    )
    return Stops(frame.assign(income_class="", zone_id="", stop_code=""), table.name)
