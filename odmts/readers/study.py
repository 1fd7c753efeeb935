"""A study from a folder or zip."""

import io
from pathlib import Path

import numpy as np
import pandas as pd

from odmts.locations import SAMPLE_STUDY
from odmts.model.scenario import Scenario
from odmts.model.study import Study
from odmts.readers.archives import list_files
from odmts.readers.scenario_file import load_scenario, read_toml


def load_study(path: str | Path) -> Study:
    files = {file.name: file for file in list_files(path, depth=0)}

    def table(name: str, *numbers: str) -> pd.DataFrame:
        cells = pd.read_csv(io.BytesIO(files[name].read()), dtype=str, keep_default_na=False)
        for column in set(numbers) & set(cells):
            cells[column] = cells[column].replace({"": np.nan, "unserved": "inf"}).astype(float)
        return cells

    def shapes(name: str) -> pd.DataFrame | None:
        if name not in files:
            return None
        import geopandas

        return geopandas.read_file(io.BytesIO(files[name].read()))

    about = read_toml(files["study.toml"])[0] if "study.toml" in files else {}
    return Study(
        table("stops.csv", "stop_lat", "stop_lon"),
        table("trips.csv", "riders", "latent", "alpha", "car_minutes", "transit_minutes"),
        tuple(table("hubs.csv")["stop_id"]),
        table("travel.csv", "minutes", "km") if "travel.csv" in files else None,
        load_scenario(files["scenario.toml"]) if "scenario.toml" in files else Scenario(),
        about.get("name", Path(path).stem),
        about.get("synthetic", False),
        shapes("zones.geojson"),
        shapes("routes_today.geojson"),
    )


def load_sample() -> Study:
    """The synthetic Ann Arbor and Ypsilanti study that ships with the package."""
    return load_study(SAMPLE_STUDY)
