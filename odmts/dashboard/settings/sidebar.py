"""The sidebar: the four settings that matter most, and the rest in groups that start shut."""

from functools import partial

import streamlit as st

from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.settings.groups import group_controls
from odmts.dashboard.settings.hubs import hub_picker, hub_tools
from odmts.dashboard.settings.presets import preset_picker
from odmts.dashboard.settings.solver import solver_controls
from odmts.dashboard.settings.state import SidebarState
from odmts.dashboard.ui.files.project_controls import project_controls
from odmts.dashboard.ui.widgets import lazy_expander, remembered
from odmts.model.settings import Group
from odmts.support.numbers import counted
from odmts.views.wording.escaping import markdown_text

MORE = "More settings"
_COMMON = (Group.SERVICE, Group.RIDERS)
_RARE = (Group.CONSTRAINTS, Group.TRAVEL, Group.FLEET, Group.YEAR)
# Every expander that holds settings, by title.
GROUPS = (*(group.value for group in _COMMON), MORE, *(group.value for group in _RARE), "Solver")


def settings_sidebar(workspace: Workspace) -> None:
    study = workspace.study
    with st.container(gap="xxsmall", key="study_name"):
        st.subheader(markdown_text(study.name), anchor=False)
        kind = "Synthetic data · " if study.synthetic and "synthetic" not in study.name.casefold() else ""
        period = f" · {markdown_text(study.period)}" if study.period else ""
        st.caption(f"{kind}{counted(len(study.stops), 'stop')} · {counted(len(study.trips), 'trip')}{period}")
    preset_picker(workspace)
    group_controls(workspace, Group.MAIN)
    hub_picker(workspace)
    lazy_expander("Suggest and save hubs", partial(hub_tools, workspace))
    for group in _COMMON:
        lazy_expander(group.value, partial(group_controls, workspace, group))
    lazy_expander(MORE, partial(_more_settings, workspace))
    with st.expander("Save or open a project"):
        project_controls(workspace)
    st.button(
        "Reset all settings",
        type="tertiary",
        icon=":material/undo:",
        on_click=workspace.reset,
        help="Back to the preset, settings and hubs that this study started with.",
    )


def _more_settings(workspace: Workspace) -> None:
    for group in _RARE:
        lazy_expander(group.value, partial(group_controls, workspace, group), is_nested=True)
    lazy_expander("Solver", partial(solver_controls, workspace), is_nested=True)
    is_typed = workspace.state(SidebarState).types_exact_values
    key = remembered(SidebarState.types_exact_values, is_typed)
    st.toggle("Type exact values", is_typed, key=key, help="Number boxes in place of sliders.")
