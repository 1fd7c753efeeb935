"""From the files, folders and zips given to the tables, feeds and settings in them."""

import dataclasses
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from odmts.readers import limits
from odmts.readers.census.api_answer import read_api_answer
from odmts.readers.column_names import distinct
from odmts.readers.files.archives import File, file_on_disk, gunzipped, list_files
from odmts.readers.files.delimited import read_delimited
from odmts.readers.files.shapes_as_text import with_places
from odmts.readers.files.text import decode
from odmts.readers.files.workbook import is_text, read_workbook
from odmts.readers.findings import Findings
from odmts.readers.parts.published import DEMOGRAPHIC
from odmts.readers.parts.trip_layouts import RIDER_TRIP
from odmts.readers.roads.formats import osm_format
from odmts.readers.stored.file_names import (
    ABOUT,
    DATA,
    DELIMITED,
    LAYERS,
    PARQUET,
    ROADS,
    ROUTES,
    SCENARIO,
    SET_ASIDE,
    STUDY_STEMS,
    WORKBOOKS,
    holds_study,
    is_feed,
    is_timetable,
)
from odmts.readers.table import Table
from odmts.support.errors import InputError, Problem

_SIDECARS = (".dbf", ".shx", ".prj", ".cpg")
_SIDECARS_NOT_NEEDED = (".sbn", ".sbx", ".qix", ".qmd", ".xml")
_PROSE = ("readme", "license", "licence", "notes", "requirements")
# What data.census.gov packs with a table.
_CENSUS_PROSE = re.compile(r"-column-metadata$|-table-notes$|_metadata_\d{4}-|_table_title_|_metadata$")
_KEPT_BY_NAME = (ABOUT, ROADS, ROUTES, SET_ASIDE, DEMOGRAPHIC)

Source = str | Path | File


@dataclass
class Sources:
    """`feeds` holds each GTFS feed's files, and `feed_stops` the feed of each table that is one's stops.

    The feeds `on_demand` have no timetable. A table that is among the `loaders` has no rows until its loader is called.
    """

    tables: dict[str, Table] = field(default_factory=dict)
    feeds: dict[str, list[File]] = field(default_factory=dict)
    feed_stops: dict[str, str] = field(default_factory=dict)
    on_demand: tuple[str, ...] = ()
    loaders: dict[str, Callable[[Findings], Table]] = field(default_factory=dict)
    extracts: dict[str, File] = field(default_factory=dict)
    scenarios: dict[str, File] = field(default_factory=dict)
    by_name: dict[str, File] = field(default_factory=dict)

    @property
    def feed_titles(self) -> dict[str, str]:
        """What messages call each feed. Those that share a zip or folder go by their own folders."""
        containers = [re.sub(r" \(\d+\)$", "", name) for name in self.feeds]
        titles = (
            files[0].folder.rpartition("/")[2] or container if containers.count(container) > 1 else container
            for container, files in zip(containers, self.feeds.values(), strict=True)
        )
        return dict(zip(self.feeds, distinct(titles), strict=True))


def gather(given: Iterable[Source], findings: Findings, *, study_only: bool = False) -> Sources:
    """With `study_only`, a folder that holds a study gives just the files that a study is made of."""
    gatherer = _Gatherer(findings, study_only)
    loose = []
    for source in given:
        with findings.collecting():
            if isinstance(source, File) or not Path(source).is_dir():
                loose.append(source if isinstance(source, File) else file_on_disk(Path(source)))
            else:
                top = list_files(source, depth=0)
                files = top if study_only and holds_study(top) else list_files(source)
                gatherer.add_container(Path(source).resolve().name, files)
    limits.require_at_most(len(loose), limits.MOST_FILES, "files")
    # Selecting all of a folder brings its README and LICENSE along.
    loose = [file for file in loose if file.stem not in _PROSE or file.suffix not in ("", ".md")]
    for file in loose:
        if file.suffix == ".odmts":
            findings.problem("is a saved project; open it under 'Save or open a project'", file.name)
        elif file.suffix not in (*DATA, *_SIDECARS, *_SIDECARS_NOT_NEEDED, ".toml") and not osm_format(
            file.name
        ):
            findings.problem("is not a kind of file that can be read, such as CSV, xlsx or zip", file.name)
        elif file.suffix in _SIDECARS and not any(other.suffix == ".shp" for other in loose):
            findings.problem("is part of a shapefile, whose .shp is missing", file.name)
    gatherer.add_folder("GTFS feed", loose, zips_inside=2)
    return gatherer.sources


class _Gatherer:
    def __init__(self, findings: Findings, study_only: bool) -> None:
        self.sources = Sources()
        self._findings = findings
        self._study_only = study_only
        self._unpacked = 0

    def add_container(self, name: str, files: list[File], zips_inside: int = 1) -> None:
        """Where one folder holds a study, the others are taken for its results and scenarios."""
        folders = defaultdict(list)
        for file in files:
            folders[file.folder].append(file)
        if homes := [folder for folder, held in folders.items() if holds_study(held)]:
            home = _shallowest(homes, name)
            held = folders[home]
            if self._study_only or any(file.name == ABOUT for file in held):
                folders = defaultdict(list, {home: self._study_parts(held)})
            for folder, held in list(folders.items()):
                if folder != home and not is_feed(held) and not any(file.suffix == ".shp" for file in held):
                    del folders[folder]
        for held in folders.values():
            self.add_folder(name, [file for file in held if file.stem not in _PROSE], zips_inside)

    def add_folder(self, container: str, files: list[File], zips_inside: int) -> None:
        chosen = self._findings.answers.values()
        timetable = [file for file in files if is_timetable(file, files)]
        feed = _unique(container, self.sources.feeds)
        if timetable:
            self.sources.feeds[feed] = timetable
        for file in files:
            with self._findings.collecting():
                if file in timetable and file.name.lower() == "stops.txt":
                    table = read_delimited(file, self._findings)
                    # A feed of on-demand zones may have no stops.
                    if len(table.cells):
                        self.sources.feed_stops[self._add_table(table, container, file)] = feed
                elif file not in timetable or file.name in chosen or self._is_ridership(file):
                    self._add_file(container, file, files, zips_inside)

    def _is_ridership(self, file: File) -> bool:
        """GTFS-ride keeps its riders among the timetable's files."""
        return file.stem == RIDER_TRIP and not self._study_only

    def _study_parts(self, files: list[File]) -> list[File]:
        has_saved_roads = any(file.name.lower() == ROADS for file in files)

        def is_part(file: File) -> bool:
            if osm_format(file.name) or (
                file.stem == "roads" and file.suffix in (*LAYERS, *_SIDECARS, ".zip")
            ):
                return not has_saved_roads
            is_named = file.name.lower() in (*_KEPT_BY_NAME, SCENARIO)
            return is_named or file.stem in STUDY_STEMS or is_timetable(file, files)

        others = [file for file in files if not is_part(file) and file.suffix not in (".txt", ".json")]
        if unread := [file.name for file in others if file.suffix in DATA or osm_format(file.name)]:
            self._findings.notices.append(
                f"Not read, as they are not named as a study's files: {', '.join(unread)}."
            )
        return [file for file in files if is_part(file)]

    def _add_file(self, container: str, given: File, siblings: list[File], zips_inside: int) -> None:
        if osm_format(given.name):
            self.sources.extracts[_unique(given.name, self.sources.extracts)] = given
            return
        file = gunzipped(given) if given.suffix == ".gz" else given
        if file.name.lower() in _KEPT_BY_NAME:
            self.sources.by_name[file.name.lower()] = file
        elif file.suffix == ".toml":
            self.sources.scenarios[_unique(file.name, self.sources.scenarios)] = file
        elif file.suffix == ".zip":
            if not zips_inside:
                raise InputError(Problem("is a zip inside a zip inside a zip; unpack it first", file.name))
            members = list_files(file)
            self._unpacked += sum(member.size for member in members)
            limits.require_size(self._unpacked, limits.MOST_UNPACKED_BYTES, "all that is unpacked", file.name)
            self.add_container(file.name, members, zips_inside - 1)
        elif file.suffix == ".omx":
            from odmts.readers.files.omx import list_matrices

            for table, loader in list_matrices(file):
                self.sources.loaders[self._add_table(table, container, given)] = loader
        elif not (file.stem.startswith(("acs", "decennial", "dec_")) and _CENSUS_PROSE.search(file.stem)):
            for table in self._tables_of(file, siblings):
                self._add_table(with_places(table, self._findings), container, given)

    def _tables_of(self, file: File, siblings: list[File]) -> list[Table]:
        if file.suffix in (*DELIMITED, ".json") and (answer := read_api_answer(file)):
            return [answer]
        if file.suffix in DELIMITED or is_text(file):
            return [read_delimited(file, self._findings)]
        if file.suffix in WORKBOOKS:
            return read_workbook(file)
        if file.suffix in PARQUET:
            from odmts.readers.files.parquet import read_parquet

            return [read_parquet(file, self._findings)]
        if file.suffix in LAYERS and (
            file.suffix != ".json" or '"Feature' in decode(file.read(), file.name).text
        ):
            from odmts.readers.files.layers import read_layers

            sidecars = [part for part in siblings if part.stem == file.stem and part.suffix in _SIDECARS]
            return read_layers(file, sidecars, self._findings)
        if file.suffix == ".numbers":
            raise InputError(Problem("cannot be read; export it as CSV or xlsx", file.name))
        return []

    def _add_table(self, table: Table, container: str, file: File) -> str:
        name = _unique(table.name, self.sources.tables)
        self.sources.tables[name] = dataclasses.replace(table, name=name, came_from=(container, file.name))
        return name


def _shallowest(homes: list[str], container: str) -> str:
    depth = {home: len(Path(home).parts) for home in homes}
    top = [home for home in homes if depth[home] == min(depth.values())]
    if len(top) > 1:
        raise InputError(Problem(f"holds several studies; choose one of {', '.join(top)}", container))
    return top[0]


def _unique(name: str, taken: Iterable[str]) -> str:
    taken = set(taken)
    numbered = (name if number == 1 else f"{name} ({number})" for number in range(1, len(taken) + 2))
    return next(candidate for candidate in numbered if candidate not in taken)
