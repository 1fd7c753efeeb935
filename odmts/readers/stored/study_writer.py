"""A study as a folder of plain files, which `load_study` reads back."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import tomli_w

from odmts.model.plain_values import VERSION_1_KEYS
from odmts.model.scenario import Scenario
from odmts.model.study import UNCLASSIFIED, Study
from odmts.readers.logs.departures import by_departure
from odmts.readers.parts.stops import STUDY_COLUMNS
from odmts.readers.parts.trips import UNSERVED
from odmts.readers.stored.file_names import ABOUT, ROADS, ROUTES, SCENARIO, SET_ASIDE, namesakes
from odmts.readers.stored.roads_file import roads_json
from odmts.support.errors import InputError, Problem
from odmts.support.file_set import replace_files

# A study that needs nothing of version 2 is written as version 1, which 0.1.0 opens.
FORMAT_VERSION = 2

_OPTIONAL_TRIP_COLUMNS = ["latent", "alpha", "car_minutes", "transit_minutes", "depart_minute"]


def write_study(study: Study, folder: str | Path) -> None:
    """Writes a study as a folder of plain files, which `load_study` reads back.

    Args:
        study: The study, with its own scenario.
        folder: Made if need be. The files of an earlier study in it are replaced, or removed where
            this one has no such part. Other files are left alone.

    Raises:
        InputError: The folder or a file cannot be written, or the folder holds a table such as trips.tsv,
            which would keep the study from opening. The folder is then as it was.
    """
    replace_files(folder, texts_for_folder(study, Path(folder)))


def texts_for_folder(study: Study, folder: Path) -> dict[str, str | None]:
    """`study_texts`, once it is clear that no other table in the folder would be taken for one of them."""
    texts = study_texts(study)
    if rivals := namesakes(folder, (name for name, text in texts.items() if text is not None)):
        cause = f"holds {', '.join(rivals)}, which would be taken for the study's own tables; choose another folder"
        raise InputError(Problem(cause, str(folder)))
    return texts


def study_texts(study: Study) -> dict[str, str | None]:
    """The text of each file of a study folder; None for the parts that this study lacks."""
    trips = _trips(study)
    is_version_1 = "depart_minute" not in trips and not _needs_version_2(study)
    settings = _version_1_settings(study.scenario) if is_version_1 else study.scenario.to_dict()
    about = {
        "format_version": 1 if is_version_1 else FORMAT_VERSION,
        "name": study.name,
        "synthetic": study.synthetic,
        "notices": list(study.notices),
    }
    if study.period:
        about["period"] = study.period
    if study.vehicles_today is not None:
        about["vehicles_today"] = float(study.vehicles_today)
    travel, zones, routes = study.travel, study.zones, study.routes_today
    return {
        ABOUT: tomli_w.dumps(about),
        SCENARIO: tomli_w.dumps(settings),
        "stops.csv": _csv(study.stops[STUDY_COLUMNS]),
        "trips.csv": _csv(trips),
        "hubs.csv": _csv(pd.DataFrame({"stop_id": study.hubs})),
        "travel.csv": None if travel is None else _csv(travel[["origin", "destination", "minutes", "km"]]),
        "zones.geojson": None if zones is None else zones.to_json(drop_id=True),
        ROUTES: None if routes is None else routes.to_json(drop_id=True),
        SET_ASIDE: _csv(study.set_aside) if len(study.set_aside) else None,
        ROADS: None if study.roads is None else roads_json(study.roads),
    }


def _version_1_settings(scenario: Scenario) -> dict[str, Any]:
    return {key: value for key, value in scenario.to_dict().items() if key in VERSION_1_KEYS}


def _needs_version_2(study: Study) -> bool:
    read_back = Scenario().updated(**_version_1_settings(study.scenario))
    return (
        read_back.to_dict() != study.scenario.to_dict()
        or bool(study.period)
        or study.roads is not None
        or study.vehicles_today is not None
        or bool(study.zone_counts)
    )


def _trips(study: Study) -> pd.DataFrame:
    """A trip that has no class is left blank, so that it takes one that its destination is given later."""
    trips = study.trips
    minutes, classes = trips["transit_minutes"], trips["income_class"]
    nowhere = (study.stops["income_class"] == "").to_numpy()[study.trip_ends[1]]
    written = trips.assign(
        income_class=classes.mask(nowhere & (classes == UNCLASSIFIED), ""),
        latent=trips["latent"].astype("Int8"),
        transit_minutes=minutes.astype(object).mask(np.isinf(minutes), UNSERVED),
    )
    given = [column for column in _OPTIONAL_TRIP_COLUMNS if column in trips and trips[column].notna().any()]
    if study.departures is not None:
        written, given = (
            by_departure(written, study.departures),
            list(dict.fromkeys([*given, "depart_minute"])),
        )
    return written[["origin", "destination", "riders", "income_class", *given]]


def _csv(table: pd.DataFrame) -> str:
    return table.to_csv(index=False, lineterminator="\n")
