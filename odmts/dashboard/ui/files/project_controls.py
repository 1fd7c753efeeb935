"""Saving the workspace as a project file, and opening one."""

import streamlit as st

from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.ui.files.saved_work import saved_work_controls
from odmts.dashboard.ui.recovery import describe
from odmts.project.file import SUFFIX, open_project, project_bytes
from odmts.project.project import Project
from odmts.support.errors import InputError
from odmts.support.numbers import counted
from odmts.views.wording.escaping import file_stem, markdown_text

_OPENED = "projects_opened"
_UPLOAD = "project_upload"


def project_controls(workspace: Workspace) -> None:
    """An upload changes nothing until the user has seen what it holds, and what it would replace."""
    st.download_button(
        "Save project",
        lambda: project_bytes(workspace.to_project()),
        file_name=file_stem(workspace.study.name) + SUFFIX,
        mime="application/octet-stream",
        icon=":material/save:",
        on_click="ignore",
        help="One file with the study, hub sets, scenarios and results. It opens anywhere with no solving.",
        width="stretch",
    )
    with st.container():
        if project := _uploaded_project():
            _offer_to_open(workspace, project)
    saved_work_controls()


def _offer_to_open(workspace: Workspace, project: Project) -> None:
    holds = f"{counted(len(project.saved), 'saved scenario')} and {counted(len(project.hub_sets), 'hub set')}"
    st.markdown(f"**{markdown_text(project.study.name)}**, with {holds}.")
    st.caption("Opening it replaces the study, scenarios and hub sets now here. Save first to keep them.")
    if st.button("Open project", type="primary", width="stretch"):
        workspace.open(project)
        # A new key is the only way to empty an upload box.
        st.session_state[_OPENED] += 1
        st.rerun()


def _uploaded_project() -> Project | None:
    state = st.session_state
    upload = st.file_uploader(
        f"Open a project ({SUFFIX})", key=f"project_file_{state.setdefault(_OPENED, 0)}"
    )
    if upload is None:
        state.pop(_UPLOAD, None)
        return None
    if state.get(_UPLOAD, (None,))[0] != upload.file_id:
        try:
            state[_UPLOAD] = (upload.file_id, open_project(upload.getvalue(), upload.name))
        except InputError as error:
            state[_UPLOAD] = (upload.file_id, error)
    _, outcome = state[_UPLOAD]
    if isinstance(outcome, InputError):
        st.error(f"{describe(outcome)}. Nothing here has changed.")
        return None
    return outcome
