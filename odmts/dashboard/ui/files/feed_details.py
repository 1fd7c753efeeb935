"""Asking for what a GTFS feed says of its agency and dates. An empty box shows its default."""

from functools import partial
from typing import Any

import streamlit as st

from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.ui.widgets import bound
from odmts.model.labels import time_zones
from odmts.model.solution import Solution
from odmts.support.errors import InputError
from odmts.views.wording.feed import FEED_LABELS, feed_details, feed_fault

_BOX_PIXELS = 195


def ask_feed_details(solution: Solution) -> None:
    workspace = current_workspace()
    given, used = workspace.scenario.gtfs.given(), feed_details(solution).given()
    with st.container(horizontal=True, gap="small"):
        for key, label in FEED_LABELS.items():
            value, write = given.get(key), partial(_write, workspace, key)
            details: dict[str, Any] = {"placeholder": f"{used[key]} (default)", "width": _BOX_PIXELS}
            if key == "time_zone":
                zones = time_zones()
                place = zones.index(value) if value else None
                st.selectbox(label, zones, place, key=bound(f"feed_{key}", value, write), **details)
            else:
                text = value or ""
                st.text_input(label, text, key=bound(f"feed_{key}", text, write), **details)


def _write(workspace: Workspace, key: str, value: str | None) -> None:
    try:
        workspace.relabel(gtfs=workspace.scenario.gtfs.given() | {key: (value or "").strip()})
    except InputError as error:
        raise InputError(feed_fault(error, FEED_LABELS)) from None
