"""The download buttons. A file is built when its button is clicked, and the page does not rerun."""

import functools
import pkgutil
from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from odmts.dashboard.session.background.follow_ups import known_alternatives
from odmts.dashboard.session.background.simulations import Simulations
from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.ui.files.feed_details import ask_feed_details
from odmts.dashboard.ui.files.zips import zipped
from odmts.dashboard.ui.widgets import lazy_expander
from odmts.experiments.alternatives.collection import Alternatives
from odmts.experiments.what_if import has_locks, unlocked
from odmts.model.solution import Solution
from odmts.operations.simulation import Simulation
from odmts.views.wording.escaping import file_stem
from odmts.views.wording.feed import FEED_LABELS


class _Download(NamedTuple):
    """`builder` names a function under `odmts.views` that gives a file, or several to be zipped.

    It is imported at the click: the first map must not wait for Matplotlib and GeoPandas.
    """

    label: str
    file_name: str
    builder: str
    icon: str
    help: str
    takes_further_work: bool = False


_DOWNLOADS = (
    _Download(
        "Report",
        "report.html",
        "exports.report:design_report",
        "description",
        "Maps, charts and tables in one file that needs no internet. Print it for a PDF.",
        takes_further_work=True,
    ),
    _Download(
        "Map image",
        "map.png",
        "exports.slide:network_slide",
        "image",
        "The network, as a 16:9 picture for slides.",
    ),
    _Download(
        "Adoption image",
        "adoption_map.png",
        "exports.slide:adoption_slide",
        "image",
        "Where drivers switch, as a 16:9 picture for slides.",
    ),
    _Download(
        "Excel workbook",
        "design.xlsx",
        "exports.workbook:design_workbook",
        "table_view",
        "Every table, with the settings and assumptions.",
        takes_further_work=True,
    ),
    _Download(
        "CSV tables",
        "tables.zip",
        "exports.csv_tables:table_csvs",
        "csv",
        "Every table as a CSV file, in a zip.",
        takes_further_work=True,
    ),
    _Download(
        "GeoJSON",
        "design.geojson",
        "exports.geojson:design_geojson",
        "map",
        "Legs, hubs and stops in one file, with the settings.",
    ),
    _Download(
        "GeoPackage",
        "design.gpkg",
        "exports.geopackage:design_geopackage",
        "layers",
        "All layers in one file: the easiest way into QGIS or ArcGIS Pro.",
    ),
    _Download(
        "GIS layers",
        "layers.zip",
        "exports.geojson:layer_geojsons",
        "layers",
        "A GeoJSON file per layer, in a zip, for ArcGIS Online.",
    ),
    _Download(
        "GTFS feed",
        "gtfs.zip",
        "exports.gtfs.feed:gtfs_zip",
        "directions_bus",
        "The lines with their timetable, and the shuttles as GTFS-Flex, for scheduling tools and trip planners.",
    ),
    _Download(
        "Everything",
        "results.zip",
        "exports.outputs:output_files",
        "folder_zip",
        "All of these files, in a zip.",
        takes_further_work=True,
    ),
)

_MEDIA_TYPES = {
    "html": "text/html",
    "png": "image/png",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
    "geojson": "application/geo+json",
    "gpkg": "application/geopackage+sqlite3",
}


def download_menu(solution: Solution, shuttles: int | None = None) -> None:
    """The files hold the simulation, with this fleet if one is given, once it has finished."""
    menu = st.popover("Download", icon=":material/download:", key="design_downloads", on_change="rerun")
    if menu.open:
        with menu:
            _buttons(
                solution, functools.partial(Simulations.of(current_workspace()).known, solution, shuttles)
            )


def _buttons(solution: Solution, simulation: Callable[[], Simulation | None]) -> None:
    stem = file_stem(solution.study.name)
    workspace, free = current_workspace(), None
    if has_locks(solution.scenario):
        free = workspace.live.compare_with(unlocked(solution.scenario), workspace.solve_options)

    def alternatives() -> Alternatives:
        return known_alternatives(workspace, solution)._replace(free=free.solution if free else None)

    with st.container(horizontal=True, gap="small"):
        for download in _DOWNLOADS:
            st.download_button(
                download.label,
                functools.partial(_build, download, solution, simulation, alternatives),
                file_name=f"{stem}_{download.file_name}",
                mime=_MEDIA_TYPES[download.file_name.rpartition(".")[2]],
                key=f"download_{file_stem(download.file_name)}",
                help=download.help,
                icon=f":material/{download.icon}:",
                on_click="ignore",
            )
    lazy_expander(
        "Agency, time zone and dates of the GTFS feed", functools.partial(ask_feed_details, solution)
    )
    if len(solution.scenario.gtfs.given()) < len(FEED_LABELS):
        st.caption("The GTFS feed has defaults in place of any of these that you leave empty, and says so.")
    if solution.verdict != "proven best":
        st.caption(f"Files hold the design now shown, marked “{solution.verdict}”.")
    if simulation() is None:
        st.caption("Until this design has been simulated, files hold the model’s figures alone, and say so.")
    if free and free.is_active:
        st.caption("The locks’ price is still being worked out. The report says how much of it is proven.")
    if not (alternatives().curve and alternatives().regrets):
        st.caption(
            "The Costs page works out what ridership costs, and other designs. Files then hold those too."
        )


def _build(
    download: _Download,
    solution: Solution,
    simulation: Callable[[], Simulation | None],
    alternatives: Callable[[], Alternatives],
) -> bytes:
    build = pkgutil.resolve_name(f"odmts.views.{download.builder}")
    content = (
        build(solution, simulation(), alternatives()) if download.takes_further_work else build(solution)
    )
    return content if isinstance(content, bytes) else zipped(content)
