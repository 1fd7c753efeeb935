"""What every page begins with.

    solution = results_page("Riders")  # heading, proof badge and messages; redraws as the design improves
    heading("Data")                    # for a page that does not show the current design

Pass users' text through `odmts.views.wording.escaping.markdown_text` wherever Streamlit reads Markdown.
"""

from collections.abc import Callable
from pathlib import Path

import streamlit as st

from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.ui.progress.badge import Follower
from odmts.dashboard.ui.recovery import failure_notice
from odmts.model.solution import Solution


def apply_style() -> None:
    st.html(Path(__file__).with_name("frame.css"))


def heading(title: str, caption: str = "") -> None:
    """The page's title, and a line of Markdown under it."""
    # This also gives the menu and the sidebar to a page that was reached by a direct link.
    current_workspace()
    with st.container(key="heading", gap="xxsmall"):
        st.title(title, anchor=False)
        if caption:
            st.caption(caption)


def results_page(
    title: str, caption: str = "", actions: Callable[[Solution], None] | None = None, verdict: str = ""
) -> Solution:
    """Draws the heading with the proof badge. Returns the solution to show, or else stops the page.

    While the settings have no design, or cannot have one, this is the last design, marked as outdated. So
    take settings from `solution.scenario`. `actions` draws buttons at the heading's right end.
    `verdict` replaces the badge's words, for a page that shows something made from the design.
    """
    workspace = current_workspace()
    attempt = workspace.attempt
    follower = Follower(workspace, attempt)
    shown = follower.solution or workspace.live.previous
    # One container whatever it holds, as a map further down is rebuilt if its place in the page changes.
    with st.container(key="heading", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.title(title, anchor=False, width="content")
            with st.container():
                follower.badge(verdict)
            if actions and shown:
                actions(shown)
        if caption:
            st.caption(caption)
        if attempt.error:
            failure_notice(workspace, attempt.error)
        elif shown is None and follower.is_active:
            st.info("Finding a first design. The first start after installing takes up to a minute.")
    if shown is None:
        st.stop()
    return shown


def follow_design(*, waits: bool = True) -> None:
    """For a page with no badge that uses the current design: a line while it is solved, then a redraw.

    A page that only offers that design, and does not show it, need not wait for it.
    """
    workspace = current_workspace()
    follower = Follower(workspace, workspace.attempt, waits=waits)
    with st.container():
        if follower.is_active:
            follower.line("the current settings")
