"""Latitudes and longitudes, with the usual accidents caught."""

import numpy as np
import pandas as pd

from odmts.model.sphere import great_circle_km
from odmts.readers.fields.values import parse_numbers, reject_unread
from odmts.readers.files.crs import WGS84, ask_crs
from odmts.readers.findings import Findings
from odmts.readers.table import Table
from odmts.support.numbers import counted

# Hardly any bus runs beyond these latitudes, while the longitudes of the Americas and Asia lie there.
_SOUTHERNMOST, _NORTHERNMOST = -56, 72
_FAR_KM = 500


def read_coordinates(
    table: Table, lat_column: str, lon_column: str, findings: Findings
) -> tuple[pd.Series, pd.Series]:
    """Degrees in WGS 84, and NaN in the rows that were rejected."""
    lat, lon = (_degrees(table, column, findings) for column in (lat_column, lon_column))
    pair = f"{lat_column}, {lon_column} "

    def reject(faulty: pd.Series, cause: str) -> None:
        if faulty.any():
            cells = table.cells[faulty]
            findings.reject(table, pair + "(" + cells[lat_column] + ", " + cells[lon_column] + ") " + cause)
            lat[faulty] = lon[faulty] = np.nan

    reject((lat == 0) & (lon == 0), "are 0,0, a spot in the Atlantic that stands for a missing location")
    if lat.isna().all() or lon.isna().all():
        return lat, lon
    if max(lat.abs().median(), lon.abs().median()) > 360:
        lat, lon = _unprojected(table, lat, lon, findings)
    elif not _SOUTHERNMOST <= lat.median() <= _NORTHERNMOST and abs(lon.median()) <= 90:
        text = (
            f"{lat_column} is about {lat.median():.1f} and {lon_column} about {lon.median():.1f}, so "
            "latitude and longitude look swapped. Are they?"
        )
        choices = {"yes": "yes, exchange them", "no": "no, they are right"}
        if findings.insist("swapped", text, choices, file=table.name) == "yes":
            lat, lon = lon, lat
            findings.notices.append(f"{table.name}: latitude and longitude were exchanged.")

    def is_near(north: pd.Series, east: pd.Series) -> pd.Series:
        with np.errstate(invalid="ignore"):
            km = great_circle_km(north.to_numpy(), east.to_numpy(), *_middle(lat, lon))
        return pd.Series(km < _FAR_KM, lat.index)

    far = ~is_near(lat, lon) & lat.notna() & lon.notna()
    if far.any():
        reject(far & is_near(lon, lat), "look swapped, judging by the other rows")
        reject(far & (is_near(lat, -lon) | is_near(-lat, lon)), "seem to have a wrong or missing minus sign")
    reject((lat.abs() > 90) | (lon.abs() > 180), "are not degrees of latitude (±90) and longitude (±180)")
    if (far := far & lat.notna()).any():
        findings.notices.append(
            f"{table.name}: {counted(far.sum(), 'location')} over {_FAR_KM} km from the rest, the first in "
            f"row {table.rows[far.idxmax()]}."
        )
    return lat, lon


def lacks_degrees(text: pd.Series) -> pd.Series:
    return ~text.str.contains("[0-9]")


def _middle(lat: pd.Series, lon: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    return np.array(lat.quantile(interpolation="lower")), np.array(lon.quantile(interpolation="lower"))


def _degrees(table: Table, column: str, findings: Findings) -> pd.Series:
    text = table.cells[column]
    degrees = parse_numbers(table, text, findings, small=True)
    if (unread := degrees.isna()).any():
        marked = text[unread].str.upper()
        bare = parse_numbers(table, marked.str.strip("NSEW°º "), findings, small=True)
        degrees[unread] = bare.mask(marked.str.contains("[SW]"), -bare.abs())
        reject_unread(table, column, text[degrees.isna()], findings)
    return degrees


def _unprojected(
    table: Table, north: pd.Series, east: pd.Series, findings: Findings
) -> tuple[pd.Series, pd.Series]:
    from pyproj import Transformer

    crs = ask_crs(findings, f"Coordinates such as {east.median():.0f}, {north.median():.0f} are", table.name)
    lon, lat = Transformer.from_crs(crs, WGS84, always_xy=True).transform(east.to_numpy(), north.to_numpy())
    findings.notices.append(f"{table.name}: coordinates were converted from {crs.name}.")
    return pd.Series(lat, north.index), pd.Series(lon, east.index)
