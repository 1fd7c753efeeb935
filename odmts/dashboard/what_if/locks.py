"""Forcing and forbidding legs. The locks are settings, so every page shows the network built around them."""

import itertools

import pandas as pd
import streamlit as st

from odmts.analysis.reports.network import leg_figures
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.settings.hubs import stop_labels
from odmts.dashboard.ui.widgets import lazy_expander
from odmts.dashboard.what_if.picking import leg_name, leg_picker, picked_frequency, picked_legs
from odmts.dashboard.what_if.pricing import comparison, headlines_against_free, price_sentence
from odmts.experiments.what_if import Lock, fixed_frequencies, lock_of, price_of_locks, unlocked, with_lock
from odmts.model.scenario import SETTINGS, Leg
from odmts.model.solution import Solution
from odmts.views.wording.price import KEEPING_LOCKS

_MOST_LISTED = 6
_BUTTONS: dict[str, Lock] = {"Force": "forced", "Forbid": "forbidden"}
_EDITS = "leg_table_edits"
_FIX = "Fix frequency at"


def locks_view(workspace: Workspace, solution: Solution) -> None:
    free, verdict = headlines_against_free(workspace, solution, solution)
    price = price_of_locks(solution, free) if free and free is not solution else None
    if price and free:
        verdict.info(price_sentence(KEEPING_LOCKS, price, solution, free))
    elif free:
        verdict.info(
            "Click a leg, or two hubs in turn, then force it, fix its frequency or forbid it to see what that costs."
        )

    with leg_picker(workspace, solution, "locks", "Any frequency"):
        legs, fixed = picked_legs(workspace), fixed_frequencies(workspace.scenario)
        with st.container(horizontal=True, gap="xsmall"):
            for label, lock in _BUTTONS.items():
                per_hour = picked_frequency(workspace) if lock == "forced" else None
                is_done = all(
                    (lock_of(workspace.scenario, leg), fixed.get(leg)) == (lock, per_hour) for leg in legs
                )
                st.button(
                    label,
                    width="stretch",
                    disabled=is_done,
                    on_click=_lock,
                    args=(workspace, legs, lock, per_hour),
                )
        _lock_list(workspace)
    lazy_expander("Table of all legs", lambda: _leg_editor(workspace, solution))
    if price and free:
        comparison(f"With locks ({solution.verdict})", price, solution, free)


def _lock(workspace: Workspace, legs: list[Leg], lock: Lock, per_hour: float | None = None) -> None:
    workspace.set_scenario(with_lock(workspace.scenario, legs, lock, per_hour))


def _lock_list(workspace: Workspace) -> None:
    scenario = workspace.scenario
    locked = list(dict.fromkeys((*scenario.required_legs, *scenario.forbidden_legs)))
    forced = dict.fromkeys(scenario.forced_legs, "Forced")
    forced |= {leg: f"{per_hour:g} an hour" for leg, per_hour in fixed_frequencies(scenario).items()}
    for leg in locked[:_MOST_LISTED]:
        kind = f":green[**{forced[leg]}**]" if leg in forced else ":red[**Forbidden**]"
        with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
            st.caption(f"{kind} {leg_name(workspace.study, leg)}")
            st.button(
                "Unlock",
                key=f"unlock_{leg}",
                type="tertiary",
                on_click=_lock,
                args=(workspace, [leg], "free"),
            )
    if len(locked) > _MOST_LISTED:
        st.caption(f"and {len(locked) - _MOST_LISTED} more, in the table below")
    if locked:
        st.button("Unlock all", on_click=workspace.set_scenario, args=(unlocked(scenario),))


def _leg_editor(workspace: Workspace, solution: Solution) -> None:
    scenario, labels = workspace.scenario, stop_labels(workspace.study)
    legs = list(itertools.permutations(workspace.hubs, 2))
    running = leg_figures(solution).head(len(solution.legs))["riders"]
    riders = dict(zip(solution.legs, running, strict=True))
    buses, fixed = dict(zip(solution.legs, solution.frequencies, strict=True)), fixed_frequencies(scenario)
    required, limits = set(scenario.required_legs), SETTINGS["fixed_frequencies"]
    table = pd.DataFrame(
        {
            "From": [labels.get(start, start) for start, _ in legs],
            "To": [labels.get(end, end) for _, end in legs],
            "Riders, if open": pd.array([riders.get(leg) for leg in legs], dtype="Float64"),
            "Buses an hour": pd.array([buses.get(leg) for leg in legs], dtype="Float64"),
            "Force": pd.array([leg in required for leg in legs], dtype="bool"),
            _FIX: pd.array([fixed.get(leg) for leg in legs], dtype="Float64"),
            "Forbid": pd.array([leg in scenario.forbidden_legs for leg in legs], dtype="bool"),
        }
    )
    # The editor keeps edits as changes to the locks first shown, so other locks need another editor. So does
    # a way back to the same locks, or the browser would send the edit again.
    locks = (scenario.forced_legs, scenario.forbidden_legs, scenario.fixed_frequencies)
    edited = st.data_editor(
        table,
        column_config={
            "Riders, if open": st.column_config.NumberColumn(format="%.0f"),
            _FIX: st.column_config.NumberColumn(
                help="Forces the leg, at this many buses an hour.",
                min_value=limits.least,
                max_value=limits.most,
            ),
        },
        disabled=[column for column in table if column not in (*_BUTTONS, _FIX)],
        hide_index=True,
        placeholder="",
        key=f"legs_{hash((workspace.hubs, locks))}_{st.session_state.setdefault(_EDITS, 0)}",
    )
    for column, lock in _BUTTONS.items():
        for row in edited.index[edited[column] != table[column]]:
            scenario = with_lock(scenario, [legs[row]], lock if edited.loc[row, column] else "free")
    for leg, per_hour in zip(legs, edited[_FIX].fillna(0), strict=True):
        if per_hour != fixed.get(leg, 0):
            scenario = with_lock(scenario, [leg], "forced", per_hour or None)
    if scenario != workspace.scenario:
        st.session_state[_EDITS] += 1
        workspace.set_scenario(scenario)
        st.rerun()
