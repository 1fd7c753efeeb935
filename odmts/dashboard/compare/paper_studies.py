"""The paper's two arguments, each run with one click on the current settings."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from odmts.dashboard.compare.pair import difference
from odmts.dashboard.compare.scenarios import COST_FIGURES, COST_LABELS
from odmts.dashboard.session.solving.jobs import Job
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.ui.display import show_note, show_section, show_table, show_warnings
from odmts.dashboard.ui.progress.jobs import job_progress
from odmts.experiments.paper_studies import (
    LATENT_DEMAND_COLUMNS,
    PAPER_SAMPLE_TRIPS,
    PUSHED_AWAY_COLUMNS,
    SINGLE_LEVEL_COLUMNS,
    LatentDemandCost,
    SingleLevelComparison,
    compare_with_single_level,
    cost_of_ignoring_latent_demand,
)
from odmts.model.scenario import Scenario
from odmts.model.solution import is_settled
from odmts.support.numbers import counted
from odmts.views.wording.comparison import latent_demand_finding, single_level_finding

_MOST_EXAMPLES = 8


def ignoring_drivers(workspace: Workspace) -> None:
    attempt = workspace.attempt
    study, scenario, options = attempt.study, attempt.scenario, attempt.options.keywords()

    def work(job: Job) -> LatentDemandCost:
        job.report(0.3, "Designing for existing riders alone")
        known = attempt.solution
        best = known if known and is_settled(known) else None
        return cost_of_ignoring_latent_demand(study, scenario, best=best, cancel=job.cancel, **options)

    result: LatentDemandCost | None = _on_click(
        workspace,
        "compare_latent",
        "What if the network were planned for today’s riders alone? Drivers would still switch where it "
        "suits them, and would have to be carried. Both plans are scored here with everyone.",
        work,
    )
    if result is None:
        return
    _warn_if_outdated(workspace, result.including.scenario)
    with st.container(key="finding"):
        show_section(latent_demand_finding(result))
        shown = ["designed_for", "proof", "open_legs", "riders_served", *COST_FIGURES, "objective"]
        show_table(result.table()[shown], LATENT_DEMAND_COLUMNS, COST_LABELS)
        show_note("The objective is what a plan minimises: a score that weighs riders’ time with dollars.")
    difference(result.ignoring, result.including, ("Existing riders only", "Everyone"), key="latent")


def why_bilevel(workspace: Workspace) -> None:
    study, scenario = workspace.study, workspace.scenario
    options = workspace.solve_options

    def work(job: Job) -> SingleLevelComparison:
        job.report(0.3, "Solving both models")
        return compare_with_single_level(
            study, scenario, solver=options.solver, time_limit=options.time_limit, cancel=job.cancel
        )

    result: SingleLevelComparison | None = _on_click(
        workspace,
        "compare_single_level",
        "Here every rider is offered the best route by cost and time: the model is bilevel. In a "
        "single-level model the agency picks the route, and can drive off riders who cost more than their "
        f"fare by offering a slow one. A study of over {PAPER_SAMPLE_TRIPS} trips is sampled.",
        work,
    )
    if result is None:
        return
    bilevel, single = result.bilevel, result.single_level
    _warn_if_outdated(workspace, bilevel.scenario)
    show_warnings(list(bilevel.notices))
    with st.container(key="finding"):
        show_section(single_level_finding(result), result.sample)
        show_table(result.table(), SINGLE_LEVEL_COLUMNS, total=True)
        show_note(
            "Riders pushed away or drawn in are those whom the agency’s pick sways, on its own network. "
            f"Best routes (bilevel): {counted(len(bilevel.legs), 'leg')}, objective {bilevel.objective:,.2f}, "
            f"{bilevel.verdict}. Agency’s routes (single level): {counted(len(single.design.legs), 'leg')}, objective "
            f"{single.objective:,.2f}, {result.single_level_verdict}."
        )
    if not (examples := result.pushed_away()).empty:
        shown = min(len(examples), _MOST_EXAMPLES)
        show_section(
            "Riders pushed away", f"The busiest {shown} of {counted(len(examples), 'trip')}, in minutes."
        )
        show_table(examples.drop(columns=["origin", "destination"]).head(shown), PUSHED_AWAY_COLUMNS)


def _on_click(workspace: Workspace, name: str, question: str, work: Callable[[Job], Any]) -> Any:
    """Draws the question, the button and the progress. Returns the last result."""

    def start() -> None:
        workspace.jobs.start(name, work)

    job = workspace.jobs.get(name)
    is_active = bool(job and job.is_active)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        show_note(question)
        st.button("Run the analysis", type="primary", disabled=is_active, on_click=start)
    job_progress(job)
    if is_active and job and not job.is_active:
        st.rerun()
    return job.result if job and not is_active else None


def _warn_if_outdated(workspace: Workspace, scenario: Scenario) -> None:
    outdated = "These results are for earlier settings. Run the analysis again for the current ones."
    show_warnings([outdated] if scenario != workspace.scenario else [])
