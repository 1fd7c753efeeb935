"""What lies under the design's map: warnings, assumptions and the proof."""

import streamlit as st

from odmts.analysis.assumptions import assumptions, warnings
from odmts.analysis.setting_words import without_keys
from odmts.dashboard.settings.solver import METHOD_WORDS
from odmts.dashboard.ui.display import apply_report_style, show_chart, show_section, show_warnings
from odmts.dashboard.ui.widgets import lazy_expander
from odmts.model.solution import Solution
from odmts.support.numbers import format_number
from odmts.views.charts.solution import progress_chart
from odmts.views.wording.escaping import markdown_text
from odmts.views.wording.record import gap_text, prover_words
from odmts.views.wording.tuning import tuning_rows, tuning_sentences


def design_details(solution: Solution) -> None:
    apply_report_style()
    if solution.tuning:
        st.info(markdown_text(tuning_sentences(solution)))
    show_warnings(warnings(solution, by_label=True))
    show_section("Assumptions")
    # The sidebar has the sources.
    lines = [*assumptions(solution, with_sources=False), *map(without_keys, solution.study.notices)]
    st.caption("\n".join(f"- {markdown_text(line)}" for line in lines))
    lazy_expander("Proof details", lambda: _proof(solution))


def _proof(solution: Solution) -> None:
    st.caption(
        "The search minimises the objective: the agency's dollars and riders' seconds, weighed by θ. "
        "It is not money. No design can score below the bound, so a design that meets it is proven best."
    )
    figures = {
        "Objective": format_number(solution.objective, "", 4),
        "Bound": "none" if solution.bound is None else format_number(solution.bound, "", 4),
        "Gap": gap_text(solution),
        **dict(tuning_rows(solution)),
        "Open legs": str(len(solution.legs)),
        "Seconds": format_number(solution.seconds, "", 1),
        "Method": METHOD_WORDS.get(solution.method, solution.method),
    }
    if solution.bound is not None:
        figures["Bound proved by"] = prover_words(solution)
    table, chart = st.columns([1, 2], gap="medium")
    table.table(figures, border="horizontal")
    with chart:
        show_chart(progress_chart(solution), "progress")
