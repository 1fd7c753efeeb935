"""The tables in their roles, read and put together as a study."""

import dataclasses
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from odmts.model.scenario import Scenario
from odmts.model.study import UNCLASSIFIED, Study
from odmts.readers import limits
from odmts.readers.census.joining import SHAPES_NEEDED
from odmts.readers.findings import NONE, Blocked, Findings
from odmts.readers.logs.departures import merged
from odmts.readers.parts.hubs import read_hubs
from odmts.readers.parts.lodes.blocks import are_census_areas, read_blocks
from odmts.readers.parts.lodes.commutes import BLOCKS_NEEDED, is_lodes, own_blocks, places_for, read_lodes
from odmts.readers.parts.matrices.listing import named_stops
from odmts.readers.parts.published import CORE, DEMOGRAPHIC, LATENT, read_published
from odmts.readers.parts.stop_finder import StopFinder
from odmts.readers.parts.stops import STUDY_COLUMNS, TOWN, Stops, read_stops
from odmts.readers.parts.stops_of_feeds import read_stops_of_feeds
from odmts.readers.parts.travel import read_travel
from odmts.readers.parts.trip_layouts import BY_COORDINATES, ask_trip_ends, counts_by_stop, has_own_places
from odmts.readers.parts.trips import (
    COUNTS_ARE_NO_TRIPS,
    DEMAND_NEEDED,
    read_trips,
    read_trips_by_coordinates,
)
from odmts.readers.roads.area import study_box
from odmts.readers.roles import choose_roads, choose_roles
from odmts.readers.sources import Sources
from odmts.readers.stored.file_names import ABOUT, SCENARIO
from odmts.readers.stored.saved_parts import read_saved_parts
from odmts.readers.stored.scenario_file import load_scenario
from odmts.readers.table import Table
from odmts.support.errors import InputError, Problem

_STOPS_NEEDED = "There are no stops. Add a stops.csv with stop_id, stop_lat and stop_lon, or a GTFS feed"


class Assembled(NamedTuple):
    """`has_hubs` and `has_settings` are false where defaults stand in. A study that `is_saved` is odmts's own folder.

    `towns` has the town of each stop, or "".
    """

    study: Study
    has_hubs: bool
    has_settings: bool
    is_saved: bool
    towns: pd.Series


def assemble(sources: Sources, findings: Findings, onto: Study | None, name: str | None) -> Assembled:
    """Raises Blocked once every file has been checked."""
    reading = _Reading(sources, findings, onto)
    steps = (reading.stops, reading.trips, reading.hubs, reading.scenario, reading.travel, reading.zones)
    for step in (*steps, reading.saved_parts, reading.period):
        with findings.collecting():
            step()
    if not findings.is_clear or reading.finder is None:
        raise Blocked
    stops = reading.zoned_stops if reading.zoned_stops is not None else reading.finder.stops.frame
    limits.require_at_most(len(stops), limits.MOST_STOPS, "stops", reading.finder.stops.file)
    parts = reading.parts | {"stops": stops[STUDY_COLUMNS]}
    if onto is not None:
        trips = onto.trips.replace({"income_class": {UNCLASSIFIED: ""}})
        study = dataclasses.replace(onto, **{"trips": trips} | parts)
    else:
        parts.setdefault("name", name or _name_from(reading.roles["trips"].name))
        study = Study(**parts)
    return Assembled(
        reading.with_roads(study),
        has_hubs=onto is not None or "hubs" in parts,
        has_settings=reading.has_settings,
        is_saved=reading.is_saved,
        towns=stops.get(TOWN, pd.Series("", stops.index)).fillna(""),
    )


def _name_from(trips_file: str) -> str:
    """A file called just "trips" says nothing about its study."""
    stem = Path(trips_file).name.partition(".")[0]
    return "New study" if stem.casefold() in ("", "trips", "core-trips", "od", "demand") else stem


class _Reading:
    """Each step adds to `parts`, the fields of the study. A step that fails does not stop the next."""

    def __init__(self, sources: Sources, findings: Findings, onto: Study | None) -> None:
        self.sources, self.findings, self.onto = sources, findings, onto
        # A file that could not be read may be the very one that seems to be missing.
        self.all_read = findings.is_clear
        self.is_saved, self.has_settings = ABOUT in sources.by_name, onto is not None
        self.roads = choose_roads(sources, findings)
        self.chosen = choose_roles(sources, findings, has_stops=onto is not None, roads=self.roads)
        self.roles = self.chosen.tables
        self.parts: dict[str, Any] = {}
        self.finder: StopFinder | None = None
        self.zoned_stops: pd.DataFrame | None = None

    def stops(self) -> None:
        trips = self.roles.get("trips")
        if self.onto is not None:
            self.findings.class_spellings |= {name.casefold(): name for name in self.onto.classes}
            self._use(Stops(self.onto.stops.assign(stop_code=""), "the current study"))
        elif len(of_feeds := self.chosen.all_of("stops")) > 1:
            titles = [self.sources.feed_titles[self.sources.feed_stops[table.name]] for table in of_feeds]
            self._use(read_stops_of_feeds(dict(zip(titles, of_feeds, strict=True)), self.findings))
        elif "stops" in self.roles:
            named = None if self.is_saved or trips is None else named_stops(trips, self.findings)
            self._use(read_stops(self.roles["stops"], self.findings, with_zones=self.is_saved, named=named))
        elif self.all_read and (
            trips is None or not (is_lodes(trips) or has_own_places(trips, self.findings))
        ):
            if trips is not None and len(trips.columns) >= len(BY_COORDINATES) and not counts_by_stop(trips):
                ask_trip_ends(trips, self.findings, default="stops")
            raise InputError(_STOPS_NEEDED)

    def trips(self) -> None:
        table = self.roles.get("trips")
        if table is None:
            if self.onto is None and self.all_read:
                feed = " A GTFS feed has stops and the runs of vehicles, but no riders." * bool(
                    self.sources.feeds
                )
                counts = f" {COUNTS_ARE_NO_TRIPS}" * self._has_counts_by_stop()
                raise InputError(f"There are no trips, such as a trips.csv.{feed}{counts} {DEMAND_NEEDED}")
            return
        if is_lodes(table):
            trips = self._commutes(table)
        elif table.title == CORE:
            trips = self._published(table)
        elif self.finder is None and "stops" not in self.roles and has_own_places(table, self.findings):
            trips, stops = read_trips_by_coordinates(table, None, self.findings, place_stops=True)
            self._use(stops)
        else:
            trips = read_trips(table, self.finder, self.findings, is_saved=self._has_saved_trips())
        if self.findings.is_clear and not trips["riders"].sum() > 0:
            causes = [notice for notice in self.findings.notices if notice.startswith(table.name)]
            raise InputError([Problem("has no trips with riders", table.name), *map(Problem, causes)])
        self.parts["trips"] = trips

    def hubs(self) -> None:
        if "hubs" in self.roles and self.finder is not None:
            self.parts["hubs"] = read_hubs(self.roles["hubs"], self.finder, self.findings)

    def travel(self) -> None:
        if "travel" in self.roles:
            tables = [*self.chosen.all_of("travel"), *self.chosen.all_of("distances")]
            self.parts["travel"] = read_travel(tables, self.finder, self.parts["scenario"], self.findings)

    def zones(self) -> None:
        figures = self.chosen.others["zones"]
        earlier = self.onto.zones if self.onto is not None and figures else None
        if "zones" not in self.roles and earlier is None:
            self.findings.notices += [f"{table.name} {SHAPES_NEEDED}." for table in figures]
            return
        from odmts.readers.parts.zones import as_layer, read_zones, stops_in_zones

        table = self.roles.get("zones") or as_layer(earlier)
        is_saved = "zones" not in self.roles or (self.is_saved and table.title == "zones")
        ids = (
            self.findings.questions.get("column stops.stop_id") if table is self.roles.get("stops") else None
        )
        zones = self.parts["zones"] = read_zones(
            table, figures, self.findings, is_saved=is_saved, stop_ids=ids.answer if ids else None
        )
        if self.finder is None:
            return
        stops = self.finder.stops.frame
        if self.onto is not None or (stops["zone_id"] == "").all():
            self.zoned_stops = stops_in_zones(stops, zones, table.name, self.findings)

    def scenario(self) -> None:
        base = self.parts.get("scenario", self.onto.scenario if self.onto else Scenario())
        if "hubs" in self.parts and self.onto is not None:
            base = base.updated(hubs=None, forced_legs=(), forbidden_legs=(), fixed_frequencies=())
        self.parts["scenario"] = base
        if files := self.sources.scenarios:
            usual = [name for name in files if name.lower() == SCENARIO or len(files) == 1]
            text = "Which file holds the settings?"
            name = self.findings.insist("scenario", text, [*files, NONE], default=usual[0] if usual else None)
            if name != NONE:
                self.parts["scenario"] = load_scenario(files[name], base)
                self.has_settings = True

    def saved_parts(self) -> None:
        self.parts |= read_saved_parts(self.sources.by_name)

    def period(self) -> None:
        """New trips bring their own. A saved log has a row for each departure, which are merged again."""
        if "trips" not in self.parts:
            return
        timing = self.findings.timing
        saved = self.parts.get("period", "") if self._has_saved_trips() else ""
        self.parts |= {"period": timing.period or saved, "departures": timing.departures}
        if saved and timing.departures is None and "depart_minute" in self.parts["trips"]:
            self.parts["trips"], self.parts["departures"] = merged(self.parts["trips"])
        scenario = self.parts.get("scenario")
        if timing.hours and scenario:
            if scenario.horizon_hours not in (timing.hours, Scenario().horizon_hours):
                self.findings.notices.append(
                    f"The planning period (horizon_hours) was {scenario.horizon_hours:g} h, and is now the "
                    f"window's {timing.hours:g} h."
                )
            gtfs = dataclasses.replace(scenario.gtfs, start_time=timing.start)
            self.parts["scenario"] = scenario.updated(horizon_hours=timing.hours, gtfs=gtfs)

    def with_roads(self, study: Study) -> Study:
        """Comes last, as roads are clipped to the stops."""
        if self.roads == NONE:
            return study
        if self.roads in self.sources.extracts:
            from odmts.readers.roads.osm import read_extract

            roads = read_extract(self.sources.extracts[self.roads], study_box(study), self.findings.progress)
        else:
            from odmts.readers.roads.centrelines import read_centrelines

            roads = read_centrelines(self.sources.tables[self.roads], study_box(study), self.findings)
        if not self.findings.is_clear:
            raise Blocked
        if not roads.snappable.any():
            raise InputError(Problem("has no street near the study on which a car may stop", self.roads))
        return dataclasses.replace(study, roads=roads)

    def _has_saved_trips(self) -> bool:
        return self.is_saved and self.roles["trips"].title == "trips"

    def _has_counts_by_stop(self) -> bool:
        """In a table, or in GTFS-ride's files for them."""
        in_feeds = {file.stem for files in self.sources.feeds.values() for file in files}
        return bool(in_feeds & {"board_alight", "ridership"}) or any(
            map(counts_by_stop, self.sources.tables.values())
        )

    def _use(self, stops: Stops) -> None:
        self.finder = StopFinder(stops, self.findings)

    def _commutes(self, table: Table) -> pd.DataFrame:
        tables = self.chosen.all_of("trips")
        if self.finder is None and "stops" in self.roles:
            raise Blocked
        stops = self.finder.stops if self.finder else None
        if placed := self.chosen.all_of("blocks") or list(filter(None, [own_blocks(table)])):
            blocks = places_for(table, read_blocks(placed, self.findings))
        elif stops is not None and are_census_areas(stops):
            blocks, stops = stops, None
        else:
            raise InputError(Problem(BLOCKS_NEEDED, table.name)) if self.all_read else Blocked
        if self.finder is None:
            self._use(blocks)
        return read_lodes(tables, blocks, stops, self.findings)

    def _published(self, core: Table) -> pd.DataFrame:
        latent = next((table for table in self.sources.tables.values() if table.title == LATENT), None)
        demographic = self.sources.by_name.get(DEMOGRAPHIC)
        if latent is None or demographic is None:
            raise InputError(Problem(f"needs {LATENT}.csv and {DEMOGRAPHIC} beside it", core.name))
        trips, self.parts["scenario"] = read_published(core, latent, demographic, self.finder, self.findings)
        self.has_settings = True
        return trips
