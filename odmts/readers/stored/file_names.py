"""The files of a study folder: those that are written, and those that are taken for its tables."""

from collections.abc import Iterable
from pathlib import Path

from odmts.readers.files.archives import File, list_files
from odmts.readers.parts.published import CORE, LATENT

ABOUT, SCENARIO, ROUTES, SET_ASIDE = "study.toml", "scenario.toml", "routes_today.geojson", "set_aside.csv"
# Not roads.json, which may well be an agency's own layer.
ROADS = "saved_roads.json"
STUDY_FILES = (
    ABOUT,
    SCENARIO,
    "stops.csv",
    "trips.csv",
    "hubs.csv",
    "travel.csv",
    "zones.geojson",
    ROUTES,
    SET_ASIDE,
    ROADS,
)
STUDY_STEMS = ("stops", "trips", "hubs", "travel", "zones", CORE, LATENT)

DELIMITED = (".csv", ".tsv", ".tab", ".txt")
WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
LAYERS = (".geojson", ".json", ".gpkg", ".shp", ".kml", ".kmz")
PARQUET = (".parquet", ".geoparquet", ".pq")
DATA = (*DELIMITED, *WORKBOOKS, *LAYERS, *PARQUET, ".omx", ".numbers", ".gz", ".zip")


def namesakes(folder: Path, names: Iterable[str]) -> list[str]:
    """The folder's other files that a study would take for one of these tables, as trips.xlsx for trips.csv."""
    if not folder.is_dir():
        return []
    files, names = list_files(folder, depth=0), set(names)
    stems = {Path(name).stem for name in names}.intersection(STUDY_STEMS)
    return [
        file.name
        for file in files
        if file.stem in stems
        and file.suffix in DATA
        and file.name.lower() not in names
        and not is_timetable(file, files)
    ]


def holds_study(files: list[File]) -> bool:
    stems = {file.stem for file in files if file.suffix in DATA and not is_timetable(file, files)}
    has_stops = "stops" in stems or any(file.name.lower() == "stops.txt" for file in files)
    return has_stops and not stems.isdisjoint(("trips", CORE))


def is_feed(files: list[File]) -> bool:
    return any(file.name.lower() == "stop_times.txt" for file in files)


def is_timetable(file: File, siblings: list[File]) -> bool:
    return (file.suffix == ".txt" or file.name == "locations.geojson") and is_feed(siblings)
