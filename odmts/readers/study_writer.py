"""A study as a folder of plain files, which `load_study` reads back."""

from pathlib import Path

import numpy as np
import pandas as pd
import tomli_w

from odmts.model.study import Study
from odmts.readers.scenario_file import scenario_toml

FORMAT_VERSION = 1
UNSERVED = "unserved"

_STOP_COLUMNS = ["stop_id", "stop_lat", "stop_lon", "stop_name", "income_class", "zone_id"]
_OPTIONAL_TRIP_COLUMNS = ["latent", "alpha", "car_minutes", "transit_minutes"]


def write_study(study: Study, folder: str | Path) -> None:
    """Files of an earlier study in the folder are replaced, or removed where this one has no such part."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in study_texts(study).items():
        if text is None:
            (folder / name).unlink(missing_ok=True)
        else:
            (folder / name).write_text(text, encoding="utf-8", newline="")


def study_texts(study: Study) -> dict[str, str | None]:
    """The text of each file of a study folder; None for the parts that this study lacks."""
    about = {
        "format_version": FORMAT_VERSION,
        "name": study.name,
        "synthetic": study.synthetic,
        "notices": list(study.notices),
    }
    travel, zones, routes = study.travel, study.zones, study.routes_today
    return {
        "study.toml": tomli_w.dumps(about),
        "scenario.toml": scenario_toml(study.scenario),
        "stops.csv": _csv(study.stops[_STOP_COLUMNS]),
        "trips.csv": _csv(_trips(study.trips)),
        "hubs.csv": _csv(pd.DataFrame({"stop_id": study.hubs})),
        "travel.csv": None if travel is None else _csv(travel[["origin", "destination", "minutes", "km"]]),
        "zones.geojson": None if zones is None else zones.to_json(drop_id=True),
        "routes_today.geojson": None if routes is None else routes.to_json(drop_id=True),
        "set_aside.csv": _csv(study.set_aside) if len(study.set_aside) else None,
    }


def _trips(trips: pd.DataFrame) -> pd.DataFrame:
    minutes = trips["transit_minutes"]
    written = trips.assign(
        latent=trips["latent"].astype("Int8"),
        transit_minutes=minutes.astype(object).mask(np.isinf(minutes), UNSERVED),
    )
    given = [column for column in _OPTIONAL_TRIP_COLUMNS if trips[column].notna().any()]
    return written[["origin", "destination", "riders", "income_class", *given]]


def _csv(table: pd.DataFrame) -> str:
    return table.to_csv(index=False, lineterminator="\n")
