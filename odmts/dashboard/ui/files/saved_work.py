"""The work that is saved automatically: what became of it, what can be taken up again, and the switch."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from odmts.dashboard.session.saving.registry import Registry, Tab
from odmts.dashboard.session.saving.work_store import MOST_PER_BROWSER, SavedWork, Stamp
from odmts.dashboard.session.tab import current_tab, switch_to
from odmts.dashboard.ui.recovery import telling
from odmts.dashboard.ui.widgets import bound
from odmts.support.numbers import counted
from odmts.views.wording.escaping import markdown_text

_SECONDS = {"day": 86400, "hour": 3600, "minute": 60}


def saving_notices() -> None:
    """Above the page. As a rule there are none."""
    if not (attached := current_tab()):
        return
    _, tab = attached
    # One container whatever it holds, as a map further down is rebuilt if its place in the page changes.
    with st.container(key="saving_notices"):
        if tab.was_restored and tab.stamp:
            st.toast(f"Your work is back, as saved {_age(tab.stamp)}.")
        tab.was_restored = False
        if tab.notices:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.warning("  \n".join(map(markdown_text, tab.notices)))
                st.button("OK", key="dismiss_saving_notices", on_click=tab.notices.clear)
        if tab.save_error:
            cause = markdown_text(tab.save_error)
            st.warning(f"**Your latest changes are not saved.** {cause}. To keep them, use **Save project**.")


def recent_work_offer() -> None:
    """In a tab where nothing has been changed yet, a button for the latest work."""
    if not (attached := current_tab()):
        return
    registry, tab = attached
    with st.container(key="recent_offer"):
        recent = [] if tab.is_changed else registry.recent(tab)
        if work := next((work for work in recent if work.is_changed and not work.problem), None):
            st.button(
                "Resume earlier work",
                key="resume_work",
                icon=":material/history:",
                help=f"{_holds(work)}. The rest is under **Save or open a project**.",
                on_click=switch_to,
                args=(work.token,),
            )


def saved_work_controls() -> None:
    if not (attached := current_tab()):
        return
    registry, tab = attached
    if registry.store is None:
        st.caption("This server does not save work automatically.")
        return
    is_on = registry.is_saving(tab)
    st.toggle(
        "Save automatically",
        is_on,
        key=bound("saves_automatically", is_on, partial(registry.turn_saving, tab)),
        help="For every tab of this browser. Turning it off deletes what the open tabs have saved.",
    )
    st.caption(
        f"Kept in {markdown_text(str(registry.store.folder))}, for this browser alone. The oldest work goes "
        f"beyond {MOST_PER_BROWSER} closed tabs or {registry.store.limit_mb:,g} MB."
    )
    recent = registry.recent(tab)
    for work in recent:
        if work.is_changed:
            _recent_row(registry, tab, work)
    if recent:
        _delete_button(
            "Delete all earlier work", "all", partial(registry.delete, tab, [work.token for work in recent])
        )


def _recent_row(registry: Registry, tab: Tab, work: SavedWork) -> None:
    with st.container(border=True, gap="xsmall"):
        st.markdown(_holds(work))
        with st.container(horizontal=True):
            if not work.problem:
                would_lose = tab.is_changed and (bool(tab.save_error) or not registry.is_saving(tab))
                st.button(
                    "Resume",
                    key=f"resume_{work.token}",
                    disabled=would_lose,
                    help="This tab’s own work is not saved: resume in a new tab." if would_lose else None,
                    on_click=switch_to,
                    args=(work.token,),
                )
            _delete_button("Delete", work.token, partial(registry.delete, tab, [work.token]))


def _delete_button(label: str, key: str, delete: Callable[[], None]) -> None:
    with st.popover(label, key=f"ask_delete_{key}"):
        st.button("Delete for good", key=f"delete_{key}", type="primary", on_click=telling(delete))


def _holds(work: SavedWork) -> str:
    if work.problem:
        return f"A file from {_age(work.stamp)} {markdown_text(work.problem)}"
    return f"**{markdown_text(work.name)}**, with {counted(work.scenarios, 'saved scenario')}, from {_age(work.stamp)}"


def _age(stamp: Stamp) -> str:
    for unit, seconds in _SECONDS.items():
        if stamp.age_seconds >= seconds:
            return f"{counted(int(stamp.age_seconds // seconds), unit)} ago"
    return "a moment ago"
