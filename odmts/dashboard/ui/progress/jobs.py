"""Showing a job's progress, and its results as they come."""

import time
from collections.abc import Callable

import streamlit as st

from odmts.dashboard.session.solving.jobs import Job
from odmts.dashboard.ui.progress.badge import POLL_SECONDS
from odmts.dashboard.ui.recovery import describe
from odmts.views.wording.escaping import markdown_text

_SECONDS_BETWEEN_REDRAWS = 2.0


def follow(job: Job | None, results_so_far: Callable[[], int]) -> None:
    """The job's progress. The page is drawn again when the count of its results changes."""
    drawn, drawn_at = results_so_far(), time.monotonic()

    def redraw_if_behind() -> None:
        if results_so_far() != drawn and time.monotonic() > drawn_at + _SECONDS_BETWEEN_REDRAWS / 2:
            st.rerun()

    with st.container(key="job"):
        job_progress(job)
        if job and job.is_active:
            st.fragment(redraw_if_behind, run_every=_SECONDS_BETWEEN_REDRAWS)()


def job_progress(job: Job | None, label: str = "Working") -> None:
    """A job's progress with a Cancel button, or its error. The page is redrawn when the job ends."""
    with st.container():
        if job and job.is_active:
            st.fragment(_follow_job, run_every=POLL_SECONDS)(job, label)
        elif job and job.error:
            st.error(describe(job.error))


def _follow_job(job: Job, label: str) -> None:
    if not job.is_active:
        st.rerun()
    text = job.text or ("Waiting for a free core" if job.state == "waiting" else label)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(job.fraction, markdown_text(text))
        st.button("Cancel", key=f"cancel_{id(job)}", on_click=job.cancel.set, disabled=job.cancel.is_set())
