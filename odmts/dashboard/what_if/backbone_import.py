"""Choosing a GTFS route, its stations and its hours, to import as backbone legs."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, time
from typing import Generic, TypeVar

import numpy as np
import pandas as pd
import streamlit as st

from odmts.dashboard.session.feed import FeedState
from odmts.dashboard.session.state import State
from odmts.dashboard.session.workspace import Workspace
from odmts.model.study import Study
from odmts.readers.files.archives import file_in_memory
from odmts.readers.gtfs.backbone import NEAR_KM, Backbone, backbone_from_route
from odmts.readers.gtfs.feed import Feed, read_feed
from odmts.readers.gtfs.service import DEFAULT_WINDOW, busy_weekday, service_dates
from odmts.readers.gtfs.stations import route_stations
from odmts.readers.logs.window import Window
from odmts.synthetic.sample import SAMPLE_FEED, SAMPLE_NAME
from odmts.views.wording.escaping import markdown_text

Value = TypeVar("Value")

_UPLOADS = "backbone_uploads"
_MOST_AT_FIRST, _SPREAD = 32, 8


class _LastResult(Generic[Value]):
    """Stands while the arguments stay the same, as every slider move redraws the page."""

    _kept: tuple[tuple[object, ...], Value] | None = None

    def of(self, work: Callable[..., Value], *arguments: object) -> Value:
        if self._kept is None or self._kept[0] != arguments:
            self._kept = arguments, work(*arguments)
        return self._kept[1]


@dataclass
class _Results(State):
    stations: _LastResult[pd.DataFrame] = field(default_factory=_LastResult)
    dates: _LastResult[list[date]] = field(default_factory=_LastResult)
    usual_day: _LastResult[date] = field(default_factory=_LastResult)
    backbone: _LastResult[Backbone] = field(default_factory=_LastResult)


def chosen_backbone(workspace: Workspace) -> Backbone | None:
    """Draws the choices and a preview. None until a route is chosen; InputError where it gives no legs."""
    study, feed = workspace.study, _feed(workspace)
    if feed is None:
        return None
    names = _labels(feed.routes["route_id"], feed.routes["route_name"])
    routes = st.multiselect(
        "Route",
        list(names),
        format_func=names.__getitem__,
        key=f"backbone_routes_{id(feed)}",
        placeholder="Choose a route",
        help="Choose several where they share a line, such as local and express trains.",
        select_all=False,
    )
    if not routes:
        return None
    results = workspace.state(_Results)
    matches = results.stations.of(route_stations, study, feed, routes)
    names = _labels(matches["station_id"], matches["station_name"])
    stations = st.multiselect(
        "Stations",
        list(names),
        _first_choice(study, matches),
        format_func=names.__getitem__,
        key=f"backbone_stations_{id(feed)}_{routes}",
        help=f"At first, those within {NEAR_KM:g} km of a stop of the study; of a long route, the hubs and "
        f"{_SPREAD} stations spread along it. Fewer stations solve faster.",
        wrap=True,
    )
    day, window = _when(results, feed)
    st.dataframe(
        _match_table(matches, stations), hide_index=True, height=213 if len(stations) > 5 else "auto"
    )
    backbone = results.backbone.of(_backbone, study, feed, routes, stations, day, window)
    st.info("  \n".join(map(markdown_text, backbone.notices)))
    return backbone


def _feed(workspace: Workspace) -> Feed | None:
    """The one last uploaded, here or on the Data page. The sample comes with its own."""
    state = workspace.state(FeedState)
    if state.feed is None and workspace.study.name == SAMPLE_NAME:
        state.feed = read_feed(SAMPLE_FEED)
    label = (
        f"Using {markdown_text(state.feed.name)}. For another, upload a GTFS zip"
        if state.feed is not None
        else "GTFS zip"
    )
    upload = st.file_uploader(label, key=f"backbone_feed_{st.session_state.setdefault(_UPLOADS, 0)}")
    if upload:
        state.feed = read_feed(file_in_memory(upload.name, upload.getvalue()))
        st.session_state[_UPLOADS] += 1
        st.rerun()
    return state.feed


def _first_choice(study: Study, matches: pd.DataFrame) -> list[str]:
    """Legs grow with stations squared, and every stop of a bus line would make thousands."""
    near = matches[matches["km"] <= NEAR_KM]
    if len(near) > _MOST_AT_FIRST:
        spread = near.index[np.linspace(0, len(near) - 1, _SPREAD).round().astype(int)]
        near = near[near.index.isin(spread) | near["stop_id"].isin(study.hubs)]
    return list(near["station_id"])


def _when(results: _Results, feed: Feed) -> tuple[date, Window]:
    dates, usual_day = results.dates.of(service_dates, feed), results.usual_day.of(busy_weekday, feed)
    with st.container(horizontal=True):
        day = st.date_input(
            "Day", usual_day, dates[0], dates[-1], key=f"backbone_day_{id(feed)}", format="YYYY-MM-DD"
        )
        start, end = (
            st.time_input(label, time(*divmod(minutes, 60)), key=f"backbone_{label}")
            for label, minutes in zip(("Leaving from", "Until"), DEFAULT_WINDOW, strict=True)
        )
    return day or usual_day, Window(60 * start.hour + start.minute, 60 * end.hour + end.minute)


def _backbone(
    study: Study, feed: Feed, routes: list[str], stations: list[str], day: date, window: Window
) -> Backbone:
    return backbone_from_route(study, feed, routes, stations=stations, day=day, window=window)


def _match_table(matches: pd.DataFrame, stations: list[str]) -> pd.DataFrame:
    matches = matches[matches["station_id"].isin(stations)]
    return pd.DataFrame(
        {
            "Station": matches["station_name"],
            "Stop of the study": matches["stop_name"],
            "Matched by": matches["matched_by"],
            "Distance (m)": (1000 * matches["km"]).round().astype(int),
        }
    )


def _labels(ids: pd.Series, names: pd.Series) -> dict[str, str]:
    return dict(zip(ids, names.mask(names.duplicated(keep=False), names + " (" + ids + ")"), strict=True))
