"""Getting a study's streets from an Overpass server, and the stops that its roads pass far from."""

import streamlit as st

from odmts.dashboard.data.draft import Draft
from odmts.dashboard.session.solving.jobs import Job
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.ui.progress.jobs import job_progress
from odmts.model.roads.reach import FAR_METRES
from odmts.model.scenario import Scenario
from odmts.model.study import Study
from odmts.readers.files.archives import File
from odmts.readers.roads.area import study_box
from odmts.readers.roads.overpass import fetch_streets, server_address, what_is_sent
from odmts.readers.summary import stops_far_from_roads
from odmts.support.errors import InputError
from odmts.support.numbers import counted
from odmts.views.wording.escaping import markdown_text

_JOB = "streets"


def take_fetched_streets(workspace: Workspace, draft: Draft) -> None:
    """They join the draft like any other file, so the study changes only once the preview is accepted."""
    job = workspace.jobs.get(_JOB)
    if job and job.state == "done":
        workspace.jobs.discard(_JOB)
        if not draft.files:
            draft.add_to(workspace)
        draft.add([job.result])


def streets_offer(workspace: Workspace, study: Study) -> None:
    """Only whoever starts the dashboard sets the server, so that no visitor can point it elsewhere."""
    address, box = server_address(), study_box(study)
    if address is None or study.roads is not None:
        return

    def fetch(job: Job) -> File | None:
        return fetch_streets(box, address, lambda text: job.report(0, text), job.cancel)

    job = workspace.jobs.get(_JOB)
    if not (job and job.is_active):
        with st.container(border=True, key="data_streets", gap="xsmall"):
            st.markdown("**This study has no streets.** Drop in a road file, or get them from the internet.")
            try:
                st.caption(markdown_text(what_is_sent(box, address)))
            except InputError as error:
                st.error(markdown_text(error))
                return
            if st.button("Get streets for this area"):
                workspace.jobs.start(_JOB, fetch)
                st.rerun()
    job_progress(job, "Getting streets")


def far_stop_list(study: Study, scenario: Scenario) -> None:
    if len(far := stops_far_from_roads(study, scenario)):
        in_use = f"{far['in_use'].sum():,} in use"
        with st.expander(f"{counted(len(far), 'stop')} over {FAR_METRES} m from a road, {in_use}"):
            st.caption(
                "A stop in use is served from the nearest street that connects. The way there is not counted."
            )
            st.dataframe(far.set_axis(["Stop id", "Stop", "Metres", "In use"], axis=1), hide_index=True)
