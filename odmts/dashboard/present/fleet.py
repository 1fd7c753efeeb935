"""A slide's simulation, and the line that holds the slide's figures against it."""

from functools import partial

import streamlit as st

from odmts.analysis.simulated.beside_model import far_apart
from odmts.dashboard.session.background.simulations import Simulations, Status
from odmts.dashboard.session.slides import Slide, is_same_result
from odmts.dashboard.session.solving.jobs import Job
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.ui.display import show_note, show_warnings
from odmts.dashboard.ui.progress.badge import POLL_SECONDS
from odmts.views.wording.operations import MODEL_ALONE, agreement_sentence


def slide_status(workspace: Workspace, slide: Slide, *, is_wanted: bool) -> Status:
    """The current design is simulated by itself. A saved one is if it is wanted, and was not stopped."""
    simulations = Simulations.of(workspace)
    if simulation := simulations.known(slide.solution):
        return Status("done", simulation)
    if _is_current(workspace, slide):
        return simulations.follow()
    job = workspace.jobs.get(_job_name(slide))
    if job is None or job.state == "done":
        return Status("running", job=_start(workspace, slide)) if is_wanted else Status("stopped")
    if job.cancel.is_set():
        return Status("stopped")
    return Status("failed" if job.error else "running", job=job)


def fleet_line(workspace: Workspace, slide: Slide, status: Status) -> None:
    simulations, job, is_current = Simulations.of(workspace), status.job, _is_current(workspace, slide)
    with st.container(horizontal=True, vertical_alignment="center", key="present_fleet"):
        if status.simulation and any(far_apart(status.simulation)):
            show_warnings(
                [f"The simulation disagrees with this slide. {agreement_sentence(status.simulation)}"]
            )
        elif status.simulation:
            show_note(agreement_sentence(status.simulation))
        elif status.phase == "solving":
            show_note("The fleet is simulated once the proof ends.")
        elif job and status.phase == "running":
            st.fragment(_follow, run_every=POLL_SECONDS)(job)
            if st.button("Stop"):
                simulations.stop() if is_current else job.cancel.set()
                st.rerun()
        else:
            show_note(f"Not simulated: {job.error}" if job else MODEL_ALONE)
            if st.button("Simulate"):
                simulations.resume() if is_current else _start(workspace, slide)
                st.rerun()


def _is_current(workspace: Workspace, slide: Slide) -> bool:
    return not slide.is_saved or is_same_result(slide.solution, workspace.solution)


def _follow(job: Job) -> None:
    if not job.is_active:
        st.rerun()
    show_note(f"Simulating the fleet. {job.text or 'Waiting for a free core'}…")


def _job_name(slide: Slide) -> str:
    return f"simulation of the slide {slide.name}"


def _start(workspace: Workspace, slide: Slide) -> Job:
    work = partial(Simulations.of(workspace).run, slide.solution, None)
    return workspace.jobs.start(_job_name(slide), work)
