"""Every file that a solution can be taken away as, for `--out` and for the dashboard's downloads."""

import dataclasses
import json
from pathlib import Path

from odmts.experiments.alternatives.collection import Alternatives
from odmts.model.solution import Solution
from odmts.operations.simulation import Simulation
from odmts.readers.stored.scenario_file import scenario_toml
from odmts.support.errors import InputError
from odmts.support.file_set import DESIGN, replace_files
from odmts.views.exports.csv_tables import table_csvs
from odmts.views.exports.geojson import design_geojson, layer_geojsons
from odmts.views.exports.geopackage import design_geopackage
from odmts.views.exports.gtfs.feed import gtfs_zip
from odmts.views.exports.report import design_report
from odmts.views.exports.simulation import simulation_files
from odmts.views.exports.slide import adoption_slide, network_slide
from odmts.views.exports.workbook import design_workbook
from odmts.views.wording.record import FORMAT_VERSION, design_record
from odmts.views.wording.settings import settings_used


def write_outputs(
    solution: Solution, folder: str | Path, *, simulation: Simulation | None = None
) -> list[Path]:
    """Writes the report, pictures, workbook, GIS files, GTFS feed and tables. docs/reference/exports.md lists them.

    The folder gets all of them or stays as it was, so it never holds a mix of two runs.

    Args:
        solution: A result of `solve` or `score`.
        folder: Made if need be. Files of the same names are replaced, the rest of an earlier design's are
            removed, and others are left alone. It may be the study's own folder.
        simulation: A result of `simulate` for this design. Its figures go into the report and the workbook, and
            its tables and logs beside them.

    Returns:
        The path of each file written.

    Raises:
        InputError: The folder or a file cannot be written. The message names it and the cause. Or the
            simulation is of another study, design or settings.
    """
    if simulation and not _is_same_design(simulation.solution, solution):
        raise InputError("the simulation is of another study, design or settings than the solution")
    return replace_files(folder, output_files(solution, simulation), DESIGN)


def output_files(
    solution: Solution, simulation: Simulation | None = None, alternatives: Alternatives | None = None
) -> dict[str, bytes]:
    """By path inside the folder. No name is one that a study uses, so the folder may be the study's own."""
    # Its labels may be older, and are no part of what was simulated.
    simulation = simulation and dataclasses.replace(simulation, solution=solution)
    result = design_record(solution) | solution.to_dict()
    return {
        "report.html": design_report(solution, simulation, alternatives),
        "map.png": network_slide(solution),
        "adoption_map.png": adoption_slide(solution),
        "design.xlsx": design_workbook(solution, simulation, alternatives),
        "design.geojson": design_geojson(solution),
        "design.gpkg": design_geopackage(solution),
        **{f"layers/{name}": content for name, content in layer_geojsons(solution).items()},
        "gtfs.zip": gtfs_zip(solution),
        **table_csvs(solution, simulation, alternatives),
        **(simulation_files(simulation) if simulation else {}),
        "result.json": json.dumps(result, indent=2, allow_nan=False).encode(),
        "settings_used.toml": _settings_file(solution).encode(),
    }


def _is_same_design(one: Solution, other: Solution) -> bool:
    is_same_study = one.study is other.study or one.study.trips.equals(other.study.trips)
    is_same_service = (one.legs, one.frequencies) == (other.legs, other.frequencies)
    return is_same_study and is_same_service and one.scenario == other.scenario


def _settings_file(solution: Solution) -> str:
    # TOML has no null, and with the key left out, the study's own budget would apply.
    no_budget = "bus_budget = inf\n" if solution.scenario.bus_budget is None else ""
    heading = f"# odmts settings, format version {FORMAT_VERSION}\n"
    return heading + no_budget + scenario_toml(settings_used(solution))
