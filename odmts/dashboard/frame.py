"""What every page begins with.

    solution = results_page("Riders")  # heading, proof badge and messages; redraws as the design improves
    heading("Data")                    # for a page that does not show the current design
    job_progress(job)                  # a bar and a Cancel button while a job runs

Pass users' text through `odmts.views.text.markdown_text` wherever Streamlit reads Markdown.
"""

import dataclasses
import time
from collections.abc import Callable
from pathlib import Path

import streamlit as st

from odmts.dashboard.jobs import Job
from odmts.dashboard.live import Attempt
from odmts.dashboard.recovery import describe, failure_notice
from odmts.dashboard.workspace import Workspace, current_workspace
from odmts.model.solution import Solution
from odmts.views.text import html_text, markdown_text

# A run waits this long for a first design, so that most changes redraw the page just once.
_PATIENCE_SECONDS = 0.9
_POLL_SECONDS = 0.4
# In between, only the badge follows a proof: a redraw for every small gain would slow the controls.
_SECONDS_BETWEEN_REDRAWS = 1.5

_NOTES = {
    "searching": "finding a design",
    "queued": "waiting for a free core",
    "proving": "solving",
    "finished": "",
    "stopped": "stopped",
    "failed": "the solve failed",
}
_STATUS_NOTES = {"time_limit": "time limit reached", "cancelled": "stopped"}


def apply_style() -> None:
    st.html(Path(__file__).with_name("style.css"))


def heading(title: str, caption: str = "") -> None:
    """The page's title, and a line of Markdown under it."""
    # This also gives the menu and the sidebar to a page that was reached by a direct link.
    current_workspace()
    with st.container(key="heading", gap="xxsmall"):
        st.title(title, anchor=False)
        if caption:
            st.caption(caption)


def results_page(
    title: str, caption: str = "", actions: Callable[[Solution], None] | None = None
) -> Solution:
    """Draws the heading with the proof badge. Returns the solution to show, or else stops the page.

    While the settings have no design, or cannot have one, this is the last design, marked as outdated. So
    take settings from `solution.scenario`. `actions` draws buttons at the heading's right end.
    """
    workspace = current_workspace()
    attempt = workspace.attempt
    attempt.wait_for_design(_PATIENCE_SECONDS)
    is_active, current = attempt.is_active, attempt.solution
    shown = current or workspace.live.previous
    # One container whatever it holds, as a map further down is rebuilt if its place in the page changes.
    with st.container(key="heading", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.title(title, anchor=False, width="content")
            with st.container():
                follow = st.fragment(_follow_solve, run_every=_POLL_SECONDS if is_active else None)
                follow(workspace, attempt, current, is_active, time.monotonic())
            if actions and shown:
                actions(shown)
        if caption:
            st.caption(caption)
        if attempt.error:
            failure_notice(workspace, attempt.error)
        elif shown is None and is_active:
            st.info("Finding a first design. The first start after installing takes about a minute.")
    if shown is None:
        st.stop()
    return shown


def follow_baseline(workspace: Workspace, attempt: Attempt, name: str) -> Solution | None:
    """The best design so far of a solve beside the current one. The page is redrawn when it ends."""
    attempt.wait_for_design(_PATIENCE_SECONDS)
    is_active, drawn = attempt.is_active, attempt.solution

    def follow() -> None:
        if not attempt.is_active or (drawn is None and attempt.solution):
            st.rerun()
        verdict = attempt.solution.verdict if attempt.solution else _NOTES["searching"]
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(f"Solving for {name}: {verdict}", width="content")
            st.button("Stop", key="stop_baseline", type="tertiary", on_click=attempt.stop)

    if is_active:
        st.fragment(follow, run_every=_POLL_SECONDS)()
    elif _may_improve(attempt):
        st.button(f"Continue solving for {name}", on_click=workspace.live.resume, args=(attempt,))
    return drawn


def proof_badge(solution: Solution, note: str = "") -> None:
    """The badge of a finished solution, for pages that show other designs than the current one."""
    _badge(solution.verdict, note, "proven" if solution.verdict == "proven best" else "", "shown")


def job_progress(job: Job | None, label: str = "Working") -> None:
    """A job's progress with a Cancel button, or its error. The page is redrawn when the job ends."""
    with st.container():
        if job and job.is_active:
            st.fragment(_follow_job, run_every=_POLL_SECONDS)(job, label)
        elif job and job.error:
            st.error(describe(job.error))


def _follow_job(job: Job, label: str) -> None:
    if not job.is_active:
        st.rerun()
    text = "Waiting for a free core" if job.state == "waiting" else job.text or label
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(job.fraction, markdown_text(text))
        st.button("Cancel", key=f"cancel_{id(job)}", on_click=job.cancel.set, disabled=job.cancel.is_set())


def _follow_solve(
    workspace: Workspace, attempt: Attempt, drawn: Solution | None, was_active: bool, drawn_at: float
) -> None:
    phase, latest = attempt.phase, attempt.solution
    if (
        attempt is not workspace.attempt
        or attempt.is_active != was_active
        or _is_worth_a_redraw(drawn, latest, drawn_at)
    ):
        st.rerun()
    # The newest bound holds for the design on screen too, which may be a step behind.
    solution = dataclasses.replace(latest, design=drawn.design) if drawn and latest else None
    with st.container(horizontal=True, vertical_alignment="center"):
        if solution is None:
            verdict = "earlier settings shown" if workspace.live.previous else "no design"
            _badge(verdict, _NOTES[phase], "outdated working" if was_active else "outdated", phase)
        elif solution.verdict == "proven best":
            _badge(solution.verdict, "", "proven", phase)
        else:
            note = _NOTES[phase] or _STATUS_NOTES.get(solution.status, "")
            _badge(solution.verdict, note, "working" if was_active else "", phase)
        if was_active:
            st.button("Stop", on_click=workspace.live.stop, help="Keep the best design so far.")
        elif phase != "failed" and _may_improve(attempt):
            st.button("Continue", on_click=workspace.live.resume, help="Search on from this design.")


def _is_worth_a_redraw(drawn: Solution | None, latest: Solution | None, drawn_at: float) -> bool:
    if drawn is None or latest is None:
        return drawn is not latest
    is_due = time.monotonic() > drawn_at + _SECONDS_BETWEEN_REDRAWS
    return is_due and latest.design is not drawn.design


def _may_improve(attempt: Attempt) -> bool:
    solution = attempt.solution
    if solution is None or attempt.phase == "stopped":
        return True
    return solution.status != "optimal" and attempt.options["method"] != "heuristic"


def _badge(verdict: str, note: str, look: str, phase: str) -> None:
    text = html_text(verdict) + (f"<small> · {html_text(note)}</small>" if note else "")
    st.html(
        f'<span class="odmts-badge {look}" role="status" data-phase="{phase}">{text}</span>',
        width="content",
    )
