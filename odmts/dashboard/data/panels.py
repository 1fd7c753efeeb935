"""The two halves of the Data page: the files on the left, and what they come to on the right."""

import dataclasses
from functools import partial

import streamlit as st

from odmts.dashboard.data.draft import Draft, can_reopen, draft_of, reopen_draft, use_draft
from odmts.dashboard.data.files import file_list, upload_box
from odmts.dashboard.data.preview import study_preview
from odmts.dashboard.data.problems import problem_list, skip_control
from odmts.dashboard.data.questions import question_controls
from odmts.dashboard.data.reading import read_files
from odmts.dashboard.data.streets import streets_offer, take_fetched_streets
from odmts.dashboard.data.templates import guide_and_templates
from odmts.dashboard.session.feed import FeedState
from odmts.dashboard.session.opening import on_preset
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.ui.files.zips import zipped
from odmts.dashboard.ui.widgets import bound
from odmts.model.presets import AGENCY
from odmts.readers.stored.study_writer import study_texts
from odmts.support.numbers import counted
from odmts.synthetic.loading import load_sample
from odmts.views.wording.escaping import file_stem, markdown_text


def files_panel(workspace: Workspace) -> None:
    draft = draft_of(workspace)
    take_fetched_streets(workspace, draft)
    upload_box(workspace, draft)
    if not draft.files:
        if can_reopen(workspace):
            st.button(
                "Reopen the last files",
                on_click=reopen_draft,
                args=(workspace,),
                help="To read them with another day or time window, other columns, or more files.",
            )
        streets_offer(workspace, workspace.study)
        guide_and_templates()
        return
    file_list(workspace, draft)
    if not read_files(draft):
        return
    if (feed := draft.result().feed) is not None:
        workspace.state(FeedState).feed = feed
    skip_control(draft)
    if study := draft.result().study:
        streets_offer(workspace, study)
    question_controls(draft)


def study_panel(workspace: Workspace) -> None:
    draft = draft_of(workspace)
    if not draft.files or draft.is_cancelled:
        _current_study(workspace)
        return
    with st.container(key="data_outcome"):
        if draft.result().study is None:
            problem_list(draft)
        else:
            _new_study(workspace, draft)


def _new_study(workspace: Workspace, draft: Draft) -> None:
    study = draft.study()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = draft.name or study.name
        key = bound("data_name", name, partial(setattr, draft, "name"))
        st.text_input("Ready, but not in use yet. Name of the study", name, key=key)
        if st.button("Use this study", type="primary"):
            use_draft(workspace)
            st.switch_page("pages/design.py")
    with st.container():
        if (workspace.saved or workspace.hub_sets) and not workspace.has_stops_of(study):
            st.warning(
                "This study has other stops, so using it drops your saved scenarios and hub sets. "
                "To keep them, first choose **Save or open a project** in the sidebar."
            )
        if urged := sum(question.is_urged for question in draft.result().questions):
            st.warning(
                f"**{counted(urged, 'question')} unanswered.** The figures rest on a guess that may be far off."
            )
        if not draft.brings_settings:
            st.caption(f"The files hold no settings, so the study starts on the preset “{AGENCY.title}”.")
    study_preview(study, study.scenario, "upload")


def _current_study(workspace: Workspace) -> None:
    study, scenario = workspace.study, workspace.scenario
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(f"In use: **{markdown_text(study.name)}**", width="stretch")
        st.download_button(
            "Download study",
            lambda: zipped(study_texts(dataclasses.replace(study, scenario=scenario))),
            f"{file_stem(study.name, 'study')}.zip",
            "application/zip",
            on_click="ignore",
            help="Its files with the current settings, which `odmts solve` and this page read.",
        )
        with st.popover("Back to the sample"):
            st.write("This replaces the study, its settings and its saved scenarios.")
            if st.button("Open the sample", type="primary"):
                workspace.set_study(on_preset(load_sample(roads=True)))
                st.switch_page("pages/design.py")
    study_preview(study, scenario, "current")
