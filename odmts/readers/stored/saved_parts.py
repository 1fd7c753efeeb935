"""The parts that `write_study` adds to a study folder."""

import io
import math
from typing import Any

import pandas as pd

from odmts.model.roads.network import Roads
from odmts.model.study import SET_ASIDE_COLUMNS
from odmts.readers.files.archives import File
from odmts.readers.files.crs import WGS84
from odmts.readers.files.text import decode
from odmts.readers.stored.file_names import ABOUT, ROADS, ROUTES, SET_ASIDE
from odmts.readers.stored.roads_file import roads_from_json
from odmts.readers.stored.scenario_file import read_toml
from odmts.readers.stored.study_writer import FORMAT_VERSION
from odmts.support.errors import InputError, Problem

_ABOUT_KINDS = {
    "period": (str, "text"),
    "name": (str, "text"),
    "synthetic": (bool, "true or false"),
    "notices": (list, "a list"),
}


def read_saved_parts(files: dict[str, File]) -> dict[str, Any]:
    """Fields of `Study`, for those of the files that are there."""
    parts = _about(files[ABOUT]) if ABOUT in files else {}
    if SET_ASIDE in files:
        parts["set_aside"] = _set_aside(files[SET_ASIDE])
    if ROUTES in files:
        parts["routes_today"] = _routes(files[ROUTES])
    if ROADS in files:
        parts["roads"] = _roads(files[ROADS])
    return parts


def _about(file: File) -> dict[str, Any]:
    values, _ = read_toml(file)
    version = values.get("format_version", FORMAT_VERSION)
    if version not in range(1, FORMAT_VERSION + 1):
        cause = f"has format version {version}, and this odmts reads up to {FORMAT_VERSION}; update odmts"
        raise InputError(Problem(cause, file.name))
    about = {key: values[key] for key in _ABOUT_KINDS if key in values}
    if wrong := [key for key, value in about.items() if not isinstance(value, _ABOUT_KINDS[key][0])]:
        raise InputError(Problem(f"{key} must be {_ABOUT_KINDS[key][1]}", file.name) for key in wrong)
    if (vehicles := values.get("vehicles_today")) is not None:
        if not isinstance(vehicles, int | float) or not 0 <= vehicles < math.inf:
            raise InputError(Problem("vehicles_today must be a number, 0 or more", file.name))
        about["vehicles_today"] = float(vehicles)
    return about | {"notices": tuple(map(str, about.get("notices", ())))}


def _set_aside(file: File) -> pd.DataFrame:
    text = io.StringIO(decode(file.read(), file.name).text)
    try:
        return pd.read_csv(text, dtype="str", na_filter=False)[SET_ASIDE_COLUMNS].astype({"row": int})
    except (KeyError, ValueError):
        cause = (
            f"must have the columns {', '.join(SET_ASIDE_COLUMNS)}; it is only a record, and can be deleted"
        )
        raise InputError(Problem(cause, file.name)) from None


def _roads(file: File) -> Roads:
    text = file.read()
    try:
        return roads_from_json(text)
    except ValueError as error:
        cause = f"is damaged ({error!s:.200}); delete it, and add the roads to the study again"
        raise InputError(Problem(cause, file.name)) from None


def _routes(file: File) -> pd.DataFrame:
    from odmts.readers.files.layers import read_geojson

    routes = read_geojson(file)
    columns = ["route_id", "route_name", "geometry"]
    if len(routes) and not set(columns) <= set(routes):
        raise InputError(Problem("each route needs a route_id and a route_name", file.name))
    return routes.reindex(columns=columns).set_crs(WGS84, allow_override=True)
