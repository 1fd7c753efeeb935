"""Showing work that follows from a design, as it arrives."""

import time
from collections.abc import Callable, Sized
from typing import TypeVar

import streamlit as st

from odmts.dashboard.session.background.follow_ups import FollowUp, Progress, follow_up, restart
from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.ui.display import show_note
from odmts.dashboard.ui.progress.jobs import follow
from odmts.model.solution import Solution

Result = TypeVar("Result")
Steps = TypeVar("Steps", bound=Sized)

_POLL_SECONDS = 1.0
# Only a run of the whole page ends the polling. It is put off, as the user's next change will bring one.
_IDLE_SECONDS = 30.0


def draw_when_done(
    work: FollowUp[Result],
    solution: Solution,
    draw: Callable[[Result | None], None],
    *,
    at_once: bool = False,
) -> None:
    """Calls `draw` with None, and again with the result, while the rest of the page holds still.

    With `at_once`, the whole page is drawn again when the result arrives.
    """
    workspace = current_workspace()
    first, busy_at = follow_up(workspace, work, solution), time.monotonic()
    attempt = workspace.attempt

    def redraw() -> None:
        nonlocal busy_at
        if attempt is not workspace.attempt:
            st.rerun()
        progress = follow_up(workspace, work, solution) if first.is_active else first
        if progress.is_active:
            busy_at = time.monotonic()
        elif first.is_active and (at_once or time.monotonic() > busy_at + _IDLE_SECONDS):
            st.rerun()
        draw(progress.result if progress.phase == "done" else None)

    st.fragment(redraw, run_every=_POLL_SECONDS if first.is_active else None)()


def show_progress(work: FollowUp[Steps], solution: Solution) -> Progress[Steps]:
    """A bar with Cancel while it runs, or why it does not. The page is drawn again as its result grows."""
    workspace = current_workspace()
    progress = follow_up(workspace, work, solution)

    def steps_so_far() -> int:
        return len(follow_up(workspace, work, solution).result or ())

    with st.container():
        if progress.phase == "waiting":
            show_note("This is worked out once the design has settled, or you stop its solve.")
        elif progress.job:
            follow(progress.job, steps_so_far)
            # It ended just now, so nothing is left to watch for that.
            if progress.is_active and not progress.job.is_active:
                st.rerun()
        if progress.phase in ("stopped", "failed") and solution.scenario == workspace.scenario:
            with st.container(horizontal=True, vertical_alignment="center"):
                show_note("Stopped before the end.")
                st.button("Start again", on_click=restart, args=(workspace, work))
    return progress
