"""How sure the figures are: the ranges, which input matters most, and the loss against the best design."""

import itertools
from functools import partial

import streamlit as st

from odmts.analysis.headlines import headlines
from odmts.analysis.ranges.cases import end_words, ends
from odmts.analysis.ranges.outcomes import ALL_AT_ONCE, ANY_ONE, MEANING, Outcomes
from odmts.dashboard.session.background.follow_ups import RANGES, REGRET
from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.ui.display import show_chart, show_figures, show_note, show_section, show_table
from odmts.dashboard.ui.progress.follow_ups import draw_when_done, show_progress
from odmts.dashboard.ui.widgets import bound, lazy_expander
from odmts.experiments.alternatives.regret import REGRET_TABLE, Regrets
from odmts.model.ranges import INPUTS, Ranges
from odmts.model.solution import Solution
from odmts.views.charts.alternatives import influence_chart
from odmts.views.charts.style import empty_figure
from odmts.views.wording.alternatives import (
    FIGURE_WORDS,
    cheaper_shuttles_sentence,
    matters_most,
    regret_finding,
    span_words,
)
from odmts.views.wording.escaping import markdown_text

_CARDS = {
    "new_riders": "New riders",
    "net_dollars_per_year": "Net cost a year",
    "net_cost_per_rider": "Net cost per rider",
}
_CHARTS = {"new_riders": "What moves new riders", "net_dollars_per_year": "What moves net cost"}


def how_sure(solution: Solution) -> None:
    lazy_expander("Edit the ranges of assumptions", partial(_editor, current_workspace()))
    draw_when_done(RANGES, solution, partial(_ranges, solution), at_once=True)
    show_section("Would another design be better?")
    progress = show_progress(REGRET, solution)
    if progress.result:
        regrets = Regrets(solution, progress.result)
        if progress.phase == "done":
            show_note(regret_finding(regrets))
        show_table(REGRET_TABLE.shown(regrets), REGRET_TABLE.columns)
        show_note(REGRET_TABLE.caption_for(regrets))
    elif progress.phase == "done":
        show_note("Every range is zero, so there is no other case.")


def _ranges(solution: Solution, outcomes: Outcomes | None) -> None:
    figures = headlines(solution)

    def card(name: str, label: str) -> tuple[str, str, str]:
        one, every = (
            span_words(outcomes, name, over) if outcomes else "…" for over in (ANY_ONE, ALL_AT_ONCE)
        )
        as_set = FIGURE_WORDS[name](getattr(figures, name))
        return f"{label}: {as_set} as set", one, f"if any one input is off\n{every} if all are, at once"

    show_figures(itertools.starmap(card, _CARDS.items()))
    for column, (name, title) in zip(st.columns(2, gap="large"), _CHARTS.items(), strict=True):
        with column:
            if outcomes:
                show_section(title, matters_most(outcomes, name))
                show_chart(influence_chart(outcomes, solution.scenario, name), f"what_moves_{name}")
            else:
                show_section(title, "Working it out…")
                show_chart(empty_figure("").update_layout(height=290), f"what_moves_{name}")
    surprise = cheaper_shuttles_sentence(outcomes, solution.scenario) if outcomes else ""
    show_note(f"{surprise} {MEANING}".strip())


def _editor(workspace: Workspace) -> None:
    scenario = workspace.scenario
    show_note("How far each input may lie from its setting. The first ranges are assumed, not measured.")
    columns = st.columns(3, gap="medium")
    for place, (key, each) in enumerate(INPUTS.items()):
        span, (least, most) = getattr(scenario.ranges, key), each.limits
        with columns[place % len(columns)]:
            values = " to ".join(end_words(scenario, key, change) for change in ends(scenario, key))
            st.markdown(f"**{markdown_text(each.label)}**: {markdown_text(values)}")
            for end, (box, way) in enumerate(zip(st.columns(2), ("Down", "Up"), strict=True)):
                size = abs(span[end])
                box.number_input(
                    f"{way}, {each.unit.strip()}",
                    0.0,
                    most if end else -least,
                    size,
                    step=5.0 if each.is_percent else 1.0,
                    format="%g",
                    key=bound(f"range_{key}_{way}", size, partial(_set_end, workspace, key, end)),
                )
    st.button(
        "Back to the assumed ranges",
        disabled=scenario.ranges == Ranges(),
        on_click=lambda: workspace.change(ranges=Ranges()),
    )


def _set_end(workspace: Workspace, key: str, end: int, size: float) -> None:
    with workspace.lock:
        down, up = getattr(workspace.scenario.ranges, key)
        span = (down, size) if end else (0.0 - size, up)
        workspace.change(ranges=workspace.scenario.ranges._asdict() | {key: span})
