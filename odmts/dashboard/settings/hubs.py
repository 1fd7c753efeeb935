"""Choosing hubs: from a list, from demand, or from a named set. And renaming them."""

import weakref

import streamlit as st

from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.settings.state import SidebarState
from odmts.dashboard.ui.widgets import bound, remembered
from odmts.model.hubs import suggest_hubs
from odmts.model.scenario import SETTINGS
from odmts.model.study import MOST_HUBS, Study
from odmts.support.errors import InputError
from odmts.views.wording.escaping import markdown_text

_RENAMES = "hub_renames"
# A longer one, such as a Census code, does not fit beside the name.
_LONGEST_HUB_ID = 9
_labels: weakref.WeakKeyDictionary[Study, dict[str, str]] = weakref.WeakKeyDictionary()


def stop_labels(study: Study) -> dict[str, str]:
    """A different label for each stop id, in alphabetical order: its name, and its id where names repeat."""
    if study not in _labels:
        ids, names = study.stops["stop_id"], study.stops["stop_name"]
        labels = names.mask(names.duplicated(keep=False), names + " (" + ids + ")")
        _labels[study] = dict(sorted(zip(ids, labels, strict=True), key=lambda pair: pair[1].casefold()))
    return _labels[study]


def hub_picker(workspace: Workspace) -> None:
    def write(chosen: list[str]) -> None:
        workspace.set_hubs(chosen)
        workspace.state(SidebarState).hubs_as_picked = chosen

    # Keeping the order of picking spares the list from being rebuilt, and shut, after each pick.
    picked = workspace.state(SidebarState).hubs_as_picked
    hubs = picked if set(picked) == set(workspace.hubs) else list(workspace.hubs)
    labels = stop_labels(workspace.study)
    searchable = {stop: label if stop in label else f"{label} ({stop})" for stop, label in labels.items()}
    searchable |= {hub: labels[hub] for hub in workspace.study.hubs if len(hub) > _LONGEST_HUB_ID}
    # The browser keeps the labels of what is chosen, so a new name needs a new widget.
    renames = st.session_state.get(_RENAMES, 0)
    st.multiselect(
        f"{SETTINGS['hubs'].label} ({len(hubs)})",
        list(dict.fromkeys((*workspace.study.hubs, *labels, *hubs))),
        hubs,
        format_func=lambda stop: searchable.get(stop, stop),
        key=bound(f"hubs-renamed-{renames}" if renames else "hubs", hubs, write),
        help="Stops that bus legs may join. Type a name or an id, or click stops on the Design map.",
        placeholder="Search for a stop",
        filter_mode="contains",
        select_all=False,
        wrap=True,
    )


def hub_tools(workspace: Workspace) -> None:
    state, most = workspace.state(SidebarState), min(MOST_HUBS, len(workspace.study.stops))
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        kept = state.hubs_to_suggest or min(len(workspace.hubs) or 10, most)
        count = st.number_input(
            "Number of hubs", 1, most, kept, key=remembered(SidebarState.hubs_to_suggest, kept)
        )
        is_asked = st.button("Suggest", help="Picks the stops nearest to where trips start and end.")
    key = remembered(SidebarState.keeps_current_hubs, state.keeps_current_hubs)
    keeps = st.checkbox("Keep the current hubs and add to them", state.keeps_current_hubs, key=key)
    if is_asked:
        keep = workspace.hubs if keeps else ()
        workspace.set_hubs(suggest_hubs(workspace.study, max(count, len(keep)), keep))
        st.rerun()
    _hub_sets(workspace)
    _renaming(workspace)


def _renaming(workspace: Workspace) -> None:
    labels = stop_labels(workspace.study)
    hubs = [hub for hub in workspace.hubs if hub in labels]
    if not hubs:
        return
    with st.form("hub_name", clear_on_submit=True, border=False):
        hub = st.selectbox("Hub to rename", hubs, format_func=lambda stop: labels.get(stop, stop))
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            name = st.text_input("Its new name", max_chars=80, placeholder="Central Library")
            is_asked = st.form_submit_button("Rename")
    if is_asked:
        try:
            workspace.rename_stop(hub, name)
        except InputError as error:
            st.error(markdown_text(error))
        else:
            st.session_state[_RENAMES] = st.session_state.get(_RENAMES, 0) + 1
            st.rerun()


def _hub_sets(workspace: Workspace) -> None:
    sets = workspace.hub_sets
    with (
        st.form("hub_set", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom", wrap=False),
    ):
        name = st.text_input("Name these hubs", placeholder="Downtown only").strip()
        if st.form_submit_button("Save") and name:
            sets[name] = workspace.hubs
    if not sets:
        return

    def use(chosen: str | None) -> None:
        if chosen in sets:
            workspace.set_hubs(sets[chosen])

    in_use = next((name for name in reversed(sets) if set(sets[name]) == set(workspace.hubs)), None)
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        index = None if in_use is None else list(sets).index(in_use)
        st.selectbox(
            "Hub set", list(sets), index, key=bound("hub_set_in_use", in_use, use), placeholder="Choose"
        )
        if st.button("Delete", disabled=in_use is None) and in_use:
            del sets[in_use]
            st.rerun()
