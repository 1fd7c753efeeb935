"""How a page finds its workspace: `workspace = current_workspace()`. See `Workspace` for what it holds.

A tab keeps a secret token in its session storage, which survives a refresh or a direct link, and is neither
shared between tabs nor copied with the address. Its browser keeps another secret, under which work is saved.
Under Streamlit's AppTest there is no browser, and nothing is saved: put a `Workspace.of(study)` in
`session_state["workspace"]`, or get the sample.
"""

import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import streamlit as st

from odmts.dashboard.session.opening import opening_project
from odmts.dashboard.session.saving.registry import Registry, Tab
from odmts.dashboard.session.saving.work_store import usual_store
from odmts.dashboard.session.solving.jobs import before_exit
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.streamlit_hooks import browser_session, is_connected, route_pages_through_app

_TAB_SCRIPT = Path(__file__).with_name("tab.js").read_text("utf-8")
_SECONDS_BETWEEN_ROUNDS = 1.0


def current_workspace() -> Workspace:
    if "workspace" not in st.session_state:
        if browser_session():
            route_pages_through_app()
            st.rerun()
        st.session_state["workspace"] = Workspace(opening_project())
    return st.session_state["workspace"]


def current_tab() -> tuple[Registry, Tab] | None:
    """None where there is no browser."""
    return st.session_state.get("attached")


def switch_to(token: str) -> None:
    """For a widget's callback: this tab takes up other saved work, and leaves its own saved."""
    st.session_state["workspace_token"] = token


def attach_workspace(left_out: Callable[[Workspace], Sequence[str]]) -> Workspace:
    """Called by app.py on every run. A session's first run only asks the tab who it is."""
    session = browser_session()
    if session is None:
        return current_workspace()
    state = st.session_state
    greeting = state.get("tab", {}).get("greeting")
    if greeting and "browser" not in state:
        state["workspace_token"], state["browser"] = str(greeting["token"]), str(greeting["browser"])
    is_known = "browser" in state
    if is_known:
        registry = _registry(left_out)
        tab = registry.attach(state["workspace_token"], session, state["browser"])
        state.update(workspace_token=tab.token, workspace=tab.workspace, attached=(registry, tab))
    memory = st.components.v2.component("odmts_tab", js=_TAB_SCRIPT)
    # The count of runs lets a script that drives the browser wait for one.
    state["runs"] = state.get("runs", 0) + 1
    memory(
        key="tab",
        data={"token": state.get("workspace_token"), "run": state["runs"]},
        on_greeting_change=lambda: None,
    )
    if not is_known:
        st.stop()
    return state["workspace"]


@st.cache_resource(show_spinner=False)
def _registry(_left_out: Callable[[Workspace], Sequence[str]]) -> Registry:
    registry = Registry(opening_project, is_connected, store=usual_store(), left_out=_left_out)

    def repeat(work: Callable[[], None]) -> None:
        while True:
            time.sleep(_SECONDS_BETWEEN_ROUNDS)
            work()

    for name, work in {"odmts tidy": registry.tidy, "odmts save": registry.save}.items():
        threading.Thread(target=repeat, args=(work,), name=name, daemon=True).start()
    # Before the jobs are ended, so that a proof under way is saved as one to resume.
    before_exit(registry.close)
    return registry
