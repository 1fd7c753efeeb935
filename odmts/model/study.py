"""A study: the stops, trips and hubs that a design is made for."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from odmts.model.roads.network import Roads
from odmts.model.scenario import Scenario
from odmts.model.scenario_fields import PAPER_LATENT_SHARE
from odmts.model.settings import TravelSource
from odmts.support.memo import digest_of

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

UNCLASSIFIED = "unclassified"
MOST_HUBS = 100
SET_ASIDE_COLUMNS = ["file", "row", "reason", "record"]


@dataclass(frozen=True, eq=False)
class Study:
    """The stops, trips and hubs that a design is made for.

    Get one from a reader such as `load_study`, which checks the input; the constructor does not. Its
    tables are never changed in place.

    Attributes:
        stops: stop_id, stop_lat, stop_lon, stop_name, income_class and zone_id ("" where there is none).
        trips: origin, destination, riders, income_class, latent (1, 0, or NaN to split by the class's
            share), alpha, car_minutes, transit_minutes (NaN unknown, inf unserved) and row (in its file).
            Where any trip has one, also depart_minute, from the period's start (NaN to draw it at random).
        hubs: The stop ids that bus legs may join, unless a scenario names others.
        travel: Directed links as origin, destination, minutes and km. None means `roads`, or straight lines.
        scenario: The study's own settings.
        name: The title on pages and exports.
        synthetic: Whether the data is invented, which pages and exports then say.
        zones: zone_id, income_class and geometry, in WGS 84, and a column of numbers (NaN unknown) for each
            of `zone_counts`.
        routes_today: route_id, route_name and geometry, in WGS 84.
        notices: Warnings from reading, with the counts of rows left out.
        set_aside: file, row, reason and record of the rows left out.
        roads: The streets that maps draw, and that vehicles drive unless there is a `travel` table.
        vehicles_today: The mean number of today's vehicles under way in the timetable's window. It counts the
            runs that call within a walk of a stop, from their first call to their last, so no layovers. None
            where no timetable was read.
        period: The hours and days that the trips stand for, in words, where they were chosen from a log.
        departures: For trips that set out at several times: the trip's row, a depart_minute and its riders.
    """

    stops: pd.DataFrame
    trips: pd.DataFrame
    hubs: tuple[str, ...] = ()
    travel: pd.DataFrame | None = None
    scenario: Scenario = field(default_factory=Scenario)
    name: str = "Study"
    synthetic: bool = False
    zones: "GeoDataFrame | None" = None
    routes_today: "GeoDataFrame | None" = None
    notices: tuple[str, ...] = ()
    set_aside: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=SET_ASIDE_COLUMNS))
    roads: Roads | None = None
    vehicles_today: float | None = None
    period: str = ""
    departures: pd.DataFrame | None = None

    def __post_init__(self) -> None:
        stops = _with_defaults(self.stops, stop_name="", income_class="", zone_id="")
        stops["stop_name"] = stops["stop_name"].mask(stops["stop_name"] == "", stops["stop_id"])
        unknown = dict.fromkeys(("latent", "alpha", "car_minutes", "transit_minutes"), np.nan)
        trips = _with_defaults(self.trips, income_class="", row=np.arange(len(self.trips)) + 2, **unknown)
        trips = trips.astype(dict.fromkeys(("riders", *unknown), float))
        at_destination = trips["destination"].map(stops.set_index("stop_id")["income_class"])
        classes = trips["income_class"].mask(trips["income_class"] == "", at_destination)
        trips["income_class"] = classes.mask(classes == "", UNCLASSIFIED)
        object.__setattr__(self, "stops", stops)
        object.__setattr__(self, "trips", trips)
        object.__setattr__(self, "hubs", tuple(self.hubs))

    def __repr__(self) -> str:
        return f"<Study {self.name!r}: {len(self.stops):,} stops, {len(self.trips):,} trips>"

    @cached_property
    def stop_index(self) -> pd.Index:
        """Finds the row in `stops` of a stop id."""
        return pd.Index(self.stops["stop_id"])

    @cached_property
    def stop_places(self) -> np.ndarray:
        """Each stop's longitude and latitude."""
        return self.stops[["stop_lon", "stop_lat"]].to_numpy(float)

    @property
    def zone_counts(self) -> tuple[str, ...]:
        """The columns of `zones` that count something, such as population and minority_population."""
        return () if self.zones is None else tuple(self.zones.select_dtypes("number").columns)

    @property
    def travel_source(self) -> TravelSource:
        """A table wins over roads, as it holds the user's own times."""
        if self.travel is not None:
            return TravelSource.TABLE
        return TravelSource.STRAIGHT_LINES if self.roads is None else TravelSource.ROADS

    @cached_property
    def trip_ends(self) -> tuple[np.ndarray, np.ndarray]:
        """Each trip's origin and destination, as rows of `stops`."""
        return self._ends(self.trips)

    @cached_property
    def depart_minutes(self) -> np.ndarray:
        """Each trip's `depart_minute`, or NaN."""
        return self.trips.reindex(columns=["depart_minute"]).to_numpy(float).ravel()

    @cached_property
    def link_ends(self) -> tuple[np.ndarray, np.ndarray]:
        """The same for each link of the travel table."""
        return self._ends(self.travel)

    @cached_property
    def link_digest(self) -> str:
        """The same for any two studies whose travel tables give the same answers."""
        lengths = pd.DataFrame(self.travel)[["minutes", "km"]].to_numpy(float)
        return digest_of(np.array(len(self.stops)), *self.link_ends, lengths)

    def _ends(self, table: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        return self.stop_index.get_indexer(table["origin"]), self.stop_index.get_indexer(table["destination"])

    @cached_property
    def classes(self) -> tuple[str, ...]:
        """The trips' classes: low, middle and high first, then the user's own, then unclassified."""
        rank = {name: place for place, name in enumerate(PAPER_LATENT_SHARE)} | {UNCLASSIFIED: 4}
        return tuple(
            sorted(self.trips["income_class"].unique(), key=lambda c: (rank.get(c.casefold(), 3), c))
        )

    def vehicle_hours_today(self, scenario: Scenario) -> float | None:
        """Over the scenario's period, which need not be as long as the timetable's window."""
        return None if self.vehicles_today is None else self.vehicles_today * scenario.horizon_hours

    def hubs_in(self, scenario: Scenario) -> tuple[str, ...]:
        return self.hubs if scenario.hubs is None else scenario.hubs


def _with_defaults(table: pd.DataFrame, **defaults: Any) -> pd.DataFrame:
    missing = {column: value for column, value in defaults.items() if column not in table}
    return table.reset_index(drop=True).assign(**missing)
