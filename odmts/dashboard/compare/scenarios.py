"""The saved scenarios: keeping them, and the paper's two tables across them."""

from collections.abc import Callable, Mapping

import streamlit as st

from odmts.analysis.reports.costs import year_basis
from odmts.analysis.reports.network import has_own_frequencies
from odmts.analysis.setting_words import with_labels
from odmts.dashboard.compare.state import CompareState
from odmts.dashboard.session.library import Library
from odmts.dashboard.session.slides import slides, slides_to_compare
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.ui.choosing import pick
from odmts.dashboard.ui.display import cell, show_cells, show_note, show_section, show_table, show_warnings
from odmts.dashboard.ui.frame import follow_design
from odmts.dashboard.ui.recovery import telling
from odmts.dashboard.ui.widgets import apply_edits
from odmts.experiments.comparison import (
    ADOPTION_COMPARISON_COLUMNS,
    COST_COMPARISON_COLUMNS,
    adoption_comparison,
    cost_comparison,
)
from odmts.model.solution import Solution
from odmts.support.numbers import format_people
from odmts.views.exports.csv_tables import csv_bytes
from odmts.views.wording.escaping import markdown_text
from odmts.views.wording.formatting import format_value

_LONGEST_NAME = 80
# The figures that fit a screen, and the labels that are shorter or plainer there.
COST_FIGURES = [
    "mean_minutes",
    "revenue",
    "bus_cost_dollars",
    "shuttle_cost_dollars",
    "net_cost_per_rider",
    "net_dollars_per_year",
]
COST_LABELS = {"open_legs": "Legs", "mean_minutes": "Mean trip (min)"}


def saved_scenarios(workspace: Workspace) -> None:
    library, saved = Library.of(workspace), dict(workspace.saved)
    _adding(workspace, library)
    show_warnings(
        [
            f"{name} could not be solved: {with_labels(str(library.errors[entry.scenario]))}"
            if entry.scenario in library.errors
            else f"{name} has no result yet."
            for name, entry in saved.items()
            if entry.scenario in library.errors or not (entry.solution or library.is_solving)
        ]
    )
    with st.container():
        if saved:
            shown = [slide for slide in slides(workspace) if slide.is_saved]
        else:
            show_note(
                "No scenario is saved yet. Save the sidebar’s settings under a name, change them and save again."
            )
            follow_design()
            shown = slides_to_compare(workspace)
        if shown:
            solutions = {slide.name: slide.solution for slide in shown}
            verdicts = {slide.name: slide.verdict for slide in shown}
            _costs(solutions, verdicts)
            _adoption(solutions, verdicts)
    if saved:
        _managing(workspace, library, list(saved))
    if library.deleted:
        st.button(
            f"Undo deleting {markdown_text(library.deleted[0])}",
            on_click=library.undo_delete,
            type="tertiary",
        )


def _adding(workspace: Workspace, library: Library) -> None:
    state = workspace.state(CompareState)

    def save() -> None:
        apply_edits()
        state.edited_scenario = library.add(st.session_state["compare_name"], workspace.scenario)
        if workspace.scenario in library.unproven:
            library.solve_new()

    def add_six() -> None:
        apply_edits()
        library.add_paper_scenarios()
        library.solve_new()

    with st.container(horizontal=True, vertical_alignment="center"):
        with (
            st.form("compare_save", clear_on_submit=True, border=False, width=430),
            st.container(horizontal=True),
        ):
            st.text_input(
                "Scenario name",
                key="compare_name",
                placeholder="Name for the current settings",
                max_chars=_LONGEST_NAME,
                label_visibility="collapsed",
            )
            st.form_submit_button("Save scenario", type="primary", on_click=telling(save))
        st.button(
            "Add the paper’s six",
            on_click=telling(add_six),
            help="The current settings; shuttles 50% dearer; θ = 0.01; doubled ridership; that with the "
            "access test; and that with 20 hubs.",
        )
        if library.unproven and not library.is_solving:
            st.button("Solve the unproven", on_click=library.solve_unproven)


def _managing(workspace: Workspace, library: Library, names: list[str]) -> None:
    state = workspace.state(CompareState)
    show_section("Edit a scenario")
    with st.container(horizontal=True, vertical_alignment="center"):
        name = names[
            pick(
                "Scenario to edit",
                names,
                CompareState.edited_scenario,
                label_visibility="collapsed",
                width=260,
            )
        ]

        def act(label: str, action: Callable[[str], str | None], help: str | None = None) -> None:
            def run() -> None:
                apply_edits()
                # A second click can arrive after the first has removed the name.
                if name in workspace.saved:
                    state.edited_scenario = action(name) or name

            st.button(label, on_click=telling(run), help=help)

        def make_current(chosen: str) -> None:
            entry = workspace.saved[chosen]
            workspace.set_scenario(entry.scenario, entry.solution)

        def rename() -> None:
            if name in workspace.saved:
                state.edited_scenario = library.rename(name, st.session_state[f"compare_rename_{name}"])

        act(
            "Make current",
            make_current,
            "Puts its settings in the sidebar and its design on the other pages.",
        )
        act("Update from current", library.replace, "Gives it the settings now in the sidebar.")
        with st.popover("Rename"), st.form(f"compare_renaming_{name}", border=False):
            st.text_input("New name", name, key=f"compare_rename_{name}", max_chars=_LONGEST_NAME)
            st.form_submit_button("Change name", on_click=telling(rename))
        act("Duplicate", library.duplicate)
        act("Delete", library.delete)


def _section(title: str, caption: str, file_name: str, build: Callable[[], bytes]) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        show_section(title, caption)
        st.download_button(
            "CSV", build, file_name, icon=":material/download:", on_click="ignore", key=file_name
        )


def _costs(solutions: Mapping[str, Solution], verdicts: Mapping[str, str]) -> None:
    table = cost_comparison(solutions)
    caption = "Revenue, buses and shuttles are for one planning period. A net cost below zero is a surplus."
    _section("Costs", caption, "cost_comparison.csv", lambda: csv_bytes(table))
    with st.container(key="cost_comparison"):
        frequencies = ["frequencies"] * any(map(has_own_frequencies, solutions.values()))
        shown = ["scenario", "proof", "open_legs", *frequencies, *COST_FIGURES]
        show_table(
            table[shown].assign(proof=table["scenario"].map(verdicts)), COST_COMPARISON_COLUMNS, COST_LABELS
        )
    years = {name: year_basis(solution.scenario) for name, solution in solutions.items()}
    for basis in dict.fromkeys(years.values()):
        names = [name for name in years if years[name] == basis]
        show_note(basis if len(names) == len(years) else f"{', '.join(names)}: {basis}")


def _adoption(solutions: Mapping[str, Solution], verdicts: Mapping[str, str]) -> None:
    table = adoption_comparison(solutions)
    caption = "Who rides. “Of all” counts existing riders too, as the paper does; “of drivers” does not."
    _section("Adoption", caption, "adoption_comparison.csv", lambda: csv_bytes(table))
    classes = table["income_class"].iloc[: len(table) // len(solutions)]
    head = [
        [cell("th", ""), cell("th", ""), *(cell("th", name, span=2) for name in classes), cell("th", "")],
        [
            cell("th", "Scenario"),
            cell("th", "Proof"),
            *[cell("th", "Of all", True), cell("th", "Of drivers", True)] * len(classes),
            cell("th", "Riders served", True),
        ],
    ]
    body = []
    for name, rows in table.groupby("scenario", sort=False):
        shares, total = rows[["served_share", "switch_share"]].to_numpy().ravel(), rows.iloc[-1]
        served = f"{format_people(total['riders_served'])} of {format_people(total['riders'])}"
        texts = [format_value(ADOPTION_COMPARISON_COLUMNS["served_share"].format, share) for share in shares]
        figures = [cell("td", text, True) for text in (*texts, served)]
        body.append([cell("td", name), cell("td", verdicts[str(name)]), *figures])
    with st.container(key="adoption_comparison"):
        show_cells(head, body)
