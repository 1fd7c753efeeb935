"""Showing a map on a page.

    click = show_map(study, [legs_layer(solution), hubs_layer(solution)], key="design")

Pan and zoom survive changes of the layers for as long as the map keeps its key and its place in the page.
So put whatever comes and goes above a map inside an `st.container()` that is always there.
"""

from collections.abc import Sequence
from typing import Any

import folium
import streamlit as st
from folium.template import Template
from streamlit_folium import st_folium

from odmts.model.study import Study
from odmts.views.maps.base import base_map

_CLICK = ["last_active_drawing", "last_object_clicked_count"]


def show_map(
    study: Study,
    layers: Sequence[folium.FeatureGroup],
    *,
    key: str,
    height: int = 520,
    room: int | None = None,
    clickable: bool = True,
    large: bool = False,
) -> dict[str, Any] | None:
    """Draws newly made layers. Returns the `properties` of a clicked shape, once, on the run after the click.

    `key` is a plain word, unique in the app. With `room`, the map is as tall as the window less that many
    pixels, in place of `height`. `large` is for a projector. Unless `clickable`, clicks cause no run.
    """
    with st.container(key=f"map_{key}"):
        if room is not None:
            st.html(f"<style>.st-key-map_{key} iframe {{ height: max(360px, 100vh - {room}px); }}</style>")
        street_map = base_map(study, large=large)
        street_map.add_child(_FillFrame())
        state = st_folium(
            street_map,
            key=key,
            height=height,
            use_container_width=True,
            feature_group_to_add=list(layers),
            returned_objects=_CLICK if clickable else [],
            render=False,
        )
    seen, st.session_state[f"{key}_click"] = st.session_state.get(f"{key}_click"), state
    if state == seen or not state or not state.get("last_active_drawing"):
        return None
    return state["last_active_drawing"].get("properties") or None


class _FillFrame(folium.MacroElement):
    """streamlit-folium fixes the map's height in pixels, once; this lets it follow its frame."""

    _template = Template("""
        {% macro script(this, kwargs) %}
            document.body.style.cssText = "margin: 0; overflow: hidden";
            {{ this._parent.get_name() }}.getContainer().style.setProperty("height", "100vh", "important");
        {% endmacro %}
    """)
