"""The controls of one group of settings, in the order and under the conditions that they declare."""

import streamlit as st

from odmts.analysis.idle_settings import why_idle
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.settings.controls import class_controls, setting_control
from odmts.model.scenario import SETTINGS
from odmts.model.settings import Group, Setting, StudyData, TravelSource
from odmts.model.study import Study

# A per-class setting that is always in view has its idle and further classes among the riders' settings.
_MOST_CLASSES_IN_VIEW = 4


def group_controls(workspace: Workspace, group: Group) -> None:
    study, noted = workspace.study, set()
    for key in _keys_in(group):
        setting = SETTINGS[key]
        if setting.only_when and getattr(workspace.scenario, setting.only_when[0]) != setting.only_when[1]:
            continue
        if setting.unless and getattr(workspace.scenario, setting.unless):
            continue
        if (reason := _why_hidden(study, setting)) is not None:
            if reason and reason not in noted:
                st.caption(reason)
            noted.add(reason)
        elif setting.is_per_class:
            class_controls(workspace, key, _classes_in(group, key, workspace))
        else:
            setting_control(workspace, key)


def _keys_in(group: Group) -> list[str]:
    keys = [
        key
        for key, setting in SETTINGS.items()
        if setting.group is group
        or (group is Group.RIDERS and setting.group is Group.MAIN and setting.is_per_class)
    ]
    return sorted(keys, key=lambda key: SETTINGS[key].position)


def _classes_in(group: Group, key: str, workspace: Workspace) -> list[str]:
    setting, study = SETTINGS[key], workspace.study
    is_by_flags = setting.replaced_by is StudyData.LATENT_FLAGS
    classes = _unflagged_classes(study) if is_by_flags else list(study.classes)
    if setting.group is not Group.MAIN:
        return classes
    heeded = [name for name in classes if not why_idle(study, workspace.scenario, key, name)]
    in_view = heeded[:_MOST_CLASSES_IN_VIEW]
    return in_view if group is Group.MAIN else [name for name in classes if name not in in_view]


def _why_hidden(study: Study, setting: Setting) -> str | None:
    """What stands in place of a control that the study has no use for, which may be nothing. None shows it."""
    source = study.travel_source
    if setting.travel_source not in (None, source):
        is_own = source is not TravelSource.STRAIGHT_LINES
        return f"Times and distances come from the study's {source.value}." if is_own else ""
    if setting.replaced_by is StudyData.LATENT_FLAGS and not _unflagged_classes(study):
        return setting.replaced_by.value
    return None


def _unflagged_classes(study: Study) -> list[str]:
    unflagged = set(study.trips.loc[study.trips["latent"].isna(), "income_class"].unique())
    return [name for name in study.classes if name in unflagged]
