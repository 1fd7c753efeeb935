"""A simulation's record and logs, which go beside its tables and the files of its design."""

import json

from odmts.operations.lines.naming import named_lines
from odmts.operations.simulation import Simulation
from odmts.views.exports.csv_tables import csv_bytes
from odmts.views.wording.record import FORMAT_VERSION


def simulation_files(simulation: Simulation) -> dict[str, bytes]:
    names = {line.number: line.name for line in named_lines(simulation.solution.design)}
    logs = {
        "rides": simulation.rides,
        "shuttle_calls": simulation.shuttle_calls,
        "bus_runs": simulation.bus_runs.assign(line_name=simulation.bus_runs["line"].map(names)),
        "simulated_riders": simulation.riders,
    }
    record = {"format_version": FORMAT_VERSION, **simulation.to_dict()}
    return {
        "simulation.json": json.dumps(record, indent=2, allow_nan=False).encode(),
        **{f"{stem}.csv": csv_bytes(log) for stem, log in logs.items()},
    }
