"""Telling what went wrong, and the ways out of settings that cannot be solved."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import streamlit as st

from odmts.analysis.setting_words import with_labels
from odmts.dashboard.session.workspace import Workspace
from odmts.experiments.what_if import unlocked, with_lock
from odmts.model.scenario import Scenario
from odmts.support.errors import InputError
from odmts.views.wording.escaping import markdown_text


def describe(error: Exception) -> str:
    """The error as Markdown, a line for each problem."""
    if isinstance(error, InputError):
        # A fault in a file keeps its key, which is what must be mended there.
        named = str if any(problem.file for problem in error.problems) else with_labels
        return "  \n".join(markdown_text(named(line)) for line in str(error).splitlines())
    return f"The solver failed: {markdown_text(str(error) or type(error).__name__)}"


def telling(action: Callable[[], None]) -> Callable[[], None]:
    """For a widget's callback: what it refuses comes up as a toast."""

    def run() -> None:
        try:
            action()
        except InputError as error:
            st.toast(describe(error), duration="long")

    return run


def failure_notice(workspace: Workspace, error: Exception) -> None:
    is_input = isinstance(error, InputError)
    st.error(f"**These settings cannot be solved.** {describe(error)}" if is_input else describe(error))
    with st.container(horizontal=True):
        if is_input:
            for label, scenario in ways_out(workspace):
                st.button(label, key=f"way_out_{label}", on_click=workspace.set_scenario, args=(scenario,))
        else:
            st.button("Try again", on_click=workspace.live.resume)
        if workspace.solution and workspace.solve_options.method != "decomposition":
            default = replace(workspace.solve_options, method="decomposition")
            st.button("Use the default method", on_click=workspace.set_options, args=(default,))


def ways_out(workspace: Workspace) -> Iterator[tuple[str, Scenario]]:
    """Changes that may make the settings solvable, the gentlest first."""
    scenario, hubs, previous = workspace.scenario, set(workspace.hubs), workspace.live.previous
    if gone := [leg for leg in scenario.required_legs if not set(leg) <= hubs]:
        yield "Unlock legs whose hub is gone", with_lock(scenario, gone, "free")
    elif scenario.required_legs:
        yield "Clear all locks", unlocked(scenario)
    if previous and previous.scenario != scenario:
        yield "Go back to the last settings", previous.scenario
    elif scenario != workspace.study.scenario:
        yield "Reset all settings", workspace.study.scenario
