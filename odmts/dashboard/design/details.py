"""What lies under the design's map: warnings, summary tables, assumptions and the proof."""

import streamlit as st

from odmts.analysis.adoption import adoption_table
from odmts.analysis.assumptions import assumptions, warnings
from odmts.analysis.costs import cost_table
from odmts.dashboard.settings.solver import METHOD_WORDS, SOLVER_WORDS
from odmts.dashboard.widgets import lazy_expander
from odmts.model.solution import Solution
from odmts.views.formatting import format_number, readable_table
from odmts.views.text import markdown_text


def download_menu(solution: Solution) -> None:
    menu = st.popover("Download", icon=":material/download:", key="design_downloads", on_change="rerun")
    if menu.open:
        from odmts.dashboard.downloads import download_controls

        with menu:
            download_controls(solution)


def design_details(solution: Solution) -> None:
    with st.container():
        if cautions := warnings(solution):
            st.warning(_bullets(cautions))
    riders, costs = st.columns([3, 2], gap="medium")
    with riders:
        st.subheader("Who rides", anchor=False)
        columns = ["income_class", "riders_served", "served_share", "new_riders", "switch_share"]
        st.table(readable_table(adoption_table(solution)[columns]).map(markdown_text), hide_index=True)
    with costs:
        st.subheader("What it costs", anchor=False)
        st.table(readable_table(cost_table(solution)).map(markdown_text), hide_index=True)
    st.subheader("Assumptions", anchor=False)
    st.caption(_bullets([*assumptions(solution), *solution.study.notices]))
    lazy_expander("Proof details", lambda: _proof(solution))


def _bullets(lines: list[str]) -> str:
    return "\n".join(f"- {markdown_text(line)}" for line in lines)


def _proof(solution: Solution) -> None:
    from odmts.views.charts import progress_chart

    st.caption(
        "The search minimises the objective: the agency's dollars and riders' seconds, weighed by θ. "
        "It is not money. No design can score below the bound, so a design that meets it is proven best."
    )
    method = METHOD_WORDS.get(solution.method, solution.method)
    uses_solver = solution.method != "heuristic" and solution.solver in SOLVER_WORDS
    figures = {
        "Objective": format_number(solution.objective, "", 4),
        "Bound": "none" if solution.bound is None else format_number(solution.bound, "", 4),
        "Gap": "unknown" if solution.gap is None else format_number(solution.gap, "%", 4),
        "Open legs": str(len(solution.legs)),
        "Seconds": format_number(solution.seconds, "", 1),
        "Method": f"{method}, {SOLVER_WORDS[solution.solver]}" if uses_solver else method,
    }
    table, chart = st.columns([1, 2], gap="medium")
    table.table(figures, border="horizontal")
    chart.plotly_chart(progress_chart(solution), theme=None, config={"displayModeBar": False})
