"""A study at a glance: its map, its figures, and what was noticed or set aside in reading it."""

import streamlit as st

from odmts.analysis.setting_words import without_keys
from odmts.dashboard.data.streets import far_stop_list
from odmts.dashboard.ui.map_view import show_map
from odmts.model.scenario import Scenario
from odmts.model.study import UNCLASSIFIED, Study
from odmts.readers.parts.stop_names import lacks_name
from odmts.readers.summary import study_facts
from odmts.views.exports.csv_tables import csv_bytes
from odmts.views.maps.layer import MapLayer
from odmts.views.maps.places import candidate_hubs_layer, routes_today_layer, stops_layer
from odmts.views.maps.shapes import Area, Key, area_geometry
from odmts.views.maps.tooltips import lines
from odmts.views.palette import class_colours
from odmts.views.wording.escaping import markdown_text

_MOST_COLOURED_STOPS = 20_000
_SET_ASIDE_IN_VIEW = 1_000


def study_preview(study: Study, scenario: Scenario, key: str) -> None:
    hubs = [hub for hub in study.hubs_in(scenario) if hub in study.stop_index]
    layers = [
        stops_layer(study, muted=len(study.stops) > _MOST_COLOURED_STOPS),
        candidate_hubs_layer(study, hubs),
        routes_today_layer(study),
        _zones_layer(study),
    ]
    show_map(study, [layer for layer in layers if layer.shapes], key=key, room=400, clickable=False)
    if lacks_name(study.stops.iloc[study.stop_index.get_indexer(hubs)]).any():
        st.caption(
            "Some hubs have no name of their own. Add roads to name them, or rename them in the sidebar."
        )
    facts = [f"**{label}:** {markdown_text(fact)}" for label, fact in study_facts(study, scenario).items()]
    with st.container(key="data_facts"):
        for column, part in zip(
            st.columns(2), (facts[: len(facts) // 2], facts[len(facts) // 2 :]), strict=True
        ):
            column.markdown("  \n".join(part))
    if study.notices:
        with st.container(key="data_notices"):
            st.info("\n".join(f"- {markdown_text(without_keys(notice))}" for notice in study.notices))
    far_stop_list(study, scenario)
    if len(study.set_aside):
        st.download_button(
            "Download the rows set aside",
            lambda: csv_bytes(study.set_aside),
            "set_aside.csv",
            "text/csv",
            on_click="ignore",
        )
        with st.expander("Rows set aside"):
            st.dataframe(study.set_aside.head(_SET_ASIDE_IN_VIEW).rename(columns=str.title), hide_index=True)


def _zones_layer(study: Study) -> MapLayer:
    """Paler than the stops on top of it. A class that no stop or trip has is drawn as unclassified."""
    if study.zones is None:
        return MapLayer("Income zones", [])
    colours = class_colours(study)
    grey = colours.get(UNCLASSIFIED, "#999999")
    west, east = study.stops["stop_lon"].agg(["min", "max"])
    south, north = study.stops["stop_lat"].agg(["min", "max"])
    zones = study.zones.cx[west:east, south:north]
    areas = [
        Area(
            area_geometry(shape), colours.get(name, grey), 0.2, lines(zone, name and f"Income class: {name}")
        )
        for zone, name, shape in zip(
            zones["zone_id"], zones["income_class"], zones.simplify(1e-4), strict=True
        )
    ]
    return MapLayer("Income zones", areas, [Key("shaded like their stops", symbol="note")])
