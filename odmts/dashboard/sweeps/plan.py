"""Choosing what to sweep, and starting it."""

import math
import os
from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from odmts.analysis.idle_settings import why_idle
from odmts.dashboard.session.solving.jobs import Job, most_solves, spare_slots
from odmts.dashboard.session.state import Choice
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.settings.scales import slider_range, step_of
from odmts.dashboard.sweeps.state import LastSweep, Shown, SweepsState
from odmts.dashboard.ui.choosing import pick
from odmts.dashboard.ui.display import show_note, show_warnings
from odmts.dashboard.ui.widgets import bound, remembered
from odmts.experiments.sweeps.grid import grid, spaced, sweepable
from odmts.experiments.sweeps.results import Sweep
from odmts.experiments.sweeps.run import sweep
from odmts.experiments.sweeps.store import usual_folder
from odmts.model.scenario import SETTINGS, Scenario
from odmts.views.wording.sweeps import progress_words, setting_title, value_text

JOB = "sweep"

_MOST_VALUES = 30
_NOTHING = "Nothing else"
_OFFERED_FIRST = "shuttle_cost"
_QUICK_PROOF_SECONDS = 5
_MOST_POINTS_UNASKED = 5


def plan_controls(workspace: Workspace, *, is_running: bool) -> dict[str, list[float]]:
    """Returns the values chosen, by setting."""
    keys = sweepable(workspace.study)
    keys.sort(key=lambda key: key != _OFFERED_FIRST)
    first, second = st.columns(2, gap="medium")
    with first:
        vary = _axis(workspace, "Vary", keys, SweepsState.first_setting, SweepsState.first_count)
    with second:
        others = [None, *(key for key in keys if key not in vary)]
        vary |= _axis(workspace, "And also", others, SweepsState.second_setting, SweepsState.second_count)

    show_warnings([line for key in vary if (line := _idle_warning(workspace, key, vary))])
    address = _cluster_address()
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.button(
            "Run the sweep",
            type="primary",
            disabled=is_running,
            on_click=_start,
            args=(workspace, vary, address),
        )
        lists = " by ".join(", ".join(map(value_text, values)) for values in vary.values())
        where = "on the Dask cluster" if address else "on this computer"
        show_note(f"Solves the sidebar’s settings at {lists}, {where}. Finished points are kept.")
    return vary


def start_if_quick(workspace: Workspace, vary: dict[str, list[float]]) -> bool:
    """A first visit runs the sweep on offer, unless that would tie up this computer or use a cluster unasked."""
    solution = workspace.solution
    is_quick = solution and solution.bound is not None and solution.seconds < _QUICK_PROOF_SECONDS
    if not is_quick or math.prod(map(len, vary.values())) > _MOST_POINTS_UNASKED or _cluster_address():
        return False
    if workspace.is_proving or workspace.state(LastSweep).shown:
        return False
    _start(workspace, vary, "")
    return True


def _cluster_address() -> str:
    return os.environ.get("ODMTS_DASK_ADDRESS", "").strip()


def _idle_warning(workspace: Workspace, key: str, vary: dict[str, list[float]]) -> str:
    """A class that has no drivers may get some from the other setting that is varied."""
    setting, _, income_class = key.partition(".")
    [(_, scenario)] = grid(workspace.study, workspace.scenario, {each: [max(vary[each])] for each in vary})
    reason = why_idle(workspace.study, scenario, setting, income_class or None)
    return reason and f"“{setting_title(key, workspace.scenario)}” changes nothing: {reason}."


def _axis(
    workspace: Workspace, label: str, keys: Sequence[str | None], choice: Choice[str], count: Choice[int]
) -> dict[str, list[float]]:
    scenario, state = workspace.scenario, workspace.state(SweepsState)
    columns = st.columns([2.9, 1, 1, 0.9], gap="xsmall")
    titles = [setting_title(key, scenario) if key else _NOTHING for key in keys]
    with columns[0]:
        position = pick(label, titles, choice)
    key, title = keys[position], titles[position]
    if key is None:
        return {}
    setting = key.partition(".")[0]

    def end_box(column: int, end: str, kept: dict[str, float], usual: float) -> float:
        value = kept.get(title, usual)
        return columns[column].number_input(
            end,
            float(SETTINGS[setting].least),
            float(SETTINGS[setting].most),
            value,
            step=step_of(setting, scenario),
            format="%g",
            key=bound(f"sweeps_{title}_{end}", value, partial(kept.__setitem__, title)),
        )

    low, high = _usual_range(key, scenario)
    first, last = end_box(1, "From", state.range_starts, low), end_box(2, "To", state.range_ends, high)
    steps = count.read(state)
    steps = columns[3].number_input("Values", 2, _MOST_VALUES, steps, key=remembered(count, steps))
    return {key: spaced(first, last, steps, log=SETTINGS[setting].log_scale and min(first, last) > 0)}


def _usual_range(key: str, scenario: Scenario) -> tuple[float, float]:
    """Round ends, which ignore the current value so that they hold still while it changes."""
    setting = key.partition(".")[0]
    low, high = SETTINGS[setting].sweep_range or slider_range(setting, scenario)
    return float(f"{low:.2g}"), float(f"{high:.2g}")


def _start(workspace: Workspace, vary: dict[str, list[float]], address: str) -> None:
    study, options = workspace.study, workspace.solve_options.keywords()
    shown = workspace.state(LastSweep).shown = Shown(workspace.scenario)

    def work(job: Job) -> None:
        def report(so_far: Sweep) -> None:
            shown.sweep = so_far
            job.report(shown.points_ended / len(so_far.points), progress_words(so_far))

        # One core is left to the sliders where there is more than one.
        with spare_slots(0 if address else max(0, most_solves() - 2)) as spare:
            where: dict[str, Any] = {"workers": 1 + spare, "dask": address or None, "folder": usual_folder()}
            sweep(study, vary, shown.base, **where, **options, on_progress=report, cancel=job.cancel)

    workspace.jobs.start(JOB, work)
