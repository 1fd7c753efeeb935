"""The short walks of a journey: to the first stop, between vehicles, and from the last stop."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from odmts.model.sphere import EARTH_RADIUS_KM, great_circle_km, on_unit_sphere
from odmts.model.walking import WALK_MINUTES_PER_KM
from odmts.readers.gtfs.feed import Feed
from odmts.readers.gtfs.profiles import Walks

# Both are straight-line distances.
LONGEST_WALK_KM = 0.8
LONGEST_CHANGE_KM = 0.4

SECONDS_PER_KM = 60 * WALK_MINUTES_PER_KM


def km_apart(places: pd.DataFrame, others: pd.DataFrame) -> np.ndarray:
    """Row by row, for two tables with stop_lat and stop_lon."""
    return great_circle_km(*_degrees(places), *_degrees(others))


def nearest(places: pd.DataFrame, others: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """For each place, the position of the nearest of `others`, and the km to it."""
    _, positions = _tree(others).query(_tree(places).data)
    return positions, km_apart(places, others.iloc[positions])


def access_walks(places: pd.DataFrame, feed: Feed, used: np.ndarray) -> Walks:
    """From each place to the `used` stops of the feed that lie within a walk."""
    return _laid_out(_within(places, feed, used, LONGEST_WALK_KM), len(places))


def change_walks(feed: Feed, used: np.ndarray) -> Walks:
    """Between `used` stops that are close or share a station. The feed's own transfer rules come first."""
    close = _within(feed.stops.iloc[used], feed, used, LONGEST_CHANGE_KM)
    close["start"] = used[close["start"]]
    platforms = pd.DataFrame({"stop": used, "station": feed.station_of[used]})
    siblings = platforms.rename(columns={"stop": "start"}).merge(platforms, on="station")
    changes = pd.concat([_ruled_changes(feed, platforms), close, siblings[["start", "stop"]]])
    changes = changes.drop_duplicates(["start", "stop"])
    on_foot = SECONDS_PER_KM * km_apart(feed.stops.iloc[changes["start"]], feed.stops.iloc[changes["stop"]])
    changes["seconds"] = np.where(changes["seconds"].isna(), on_foot, changes["seconds"])
    return _laid_out(changes[np.isfinite(changes["seconds"])], len(feed.stops))


def _ruled_changes(feed: Feed, platforms: pd.DataFrame) -> pd.DataFrame:
    """A rule for a station covers its platforms, unless they have a rule of their own."""
    names = pd.concat(
        [
            platforms.assign(named=platforms["stop"], vagueness=0),
            platforms.assign(named=platforms["station"], vagueness=1),
        ]
    )
    rules = feed.transfers.merge(names, left_on="from_stop", right_on="named").rename(
        columns={"stop": "start"}
    )
    rules = rules.merge(names, left_on="to_stop", right_on="named", suffixes=("_from", "_to"))
    order = np.argsort((rules["vagueness_from"] + rules["vagueness_to"]).to_numpy(), kind="stable")
    return rules.iloc[order][["start", "stop", "seconds"]]


def _within(places: pd.DataFrame, feed: Feed, used: np.ndarray, km: float) -> pd.DataFrame:
    pairs = _tree(places).sparse_distance_matrix(_tree(feed.stops.iloc[used]), km, output_type="ndarray")
    return pd.DataFrame(
        {"start": pairs["i"], "stop": used[pairs["j"]], "seconds": SECONDS_PER_KM * pairs["v"]}
    )


def _laid_out(walks: pd.DataFrame, places: int) -> Walks:
    walks = walks.sort_values(["start", "stop"])
    return Walks(
        first=np.searchsorted(walks["start"].to_numpy(), np.arange(places + 1)),
        stop=np.array(walks["stop"], np.int64),
        seconds=np.array(walks["seconds"], float),
    )


def _degrees(places: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    return places["stop_lat"].to_numpy(float), places["stop_lon"].to_numpy(float)


def _tree(places: pd.DataFrame) -> KDTree:
    """Points in space, where short chords equal great circles, at any latitude and across the date line."""
    return KDTree(EARTH_RADIUS_KM * on_unit_sphere(places[["stop_lon", "stop_lat"]].to_numpy(float)))
