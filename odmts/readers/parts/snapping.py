"""From coordinates to the nearest stop."""

import numpy as np
import pandas as pd

from odmts.model.sphere import EARTH_RADIUS_KM, on_unit_sphere
from odmts.readers.findings import Findings
from odmts.readers.parts.stops import Stops
from odmts.readers.table import Table

_DEFAULT_SNAP_KM = 2.0

Location = tuple[pd.Series, pd.Series]


def snap_trips(table: Table, ends: list[Location], stops: Stops, findings: Findings) -> list[pd.Series]:
    """Stop ids for the (latitude, longitude) of origins and destinations. Far trips are set aside."""
    from scipy.spatial import KDTree

    text = "How far may a trip's end be from its nearest stop, in km?"
    limit = findings.ask_number("snap-km", text, _DEFAULT_SNAP_KM, most=1000)
    tree = KDTree(_on_sphere(stops.frame["stop_lat"], stops.frame["stop_lon"]))
    labels = findings.kept(table)
    chords, nearest = zip(
        *(tree.query(_on_sphere(lat[labels], lon[labels])) for lat, lon in ends), strict=True
    )
    km = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(np.array(chords) / 2, 1))
    near = km.max(axis=0) <= limit
    findings.set_aside(table, labels[~near], f"an end of the trip is over {limit:g} km from every stop")
    if near.any():
        median, high, most = 1000 * np.percentile(km[:, near], [50, 95, 100])
        findings.notices.append(
            f"{table.name}: trip ends moved to their nearest stop, by {median:,.0f} m at the median, "
            f"{high:,.0f} m or less for 95%, and {most:,.0f} m at most."
        )
    ids = stops.frame["stop_id"].array
    return [pd.Series(ids.take(rows), labels) for rows in nearest]


def _on_sphere(lat: pd.Series, lon: pd.Series) -> np.ndarray:
    return on_unit_sphere(np.column_stack([lon, lat]).astype(float))
