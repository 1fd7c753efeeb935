"""One design at a time, in type that reads from the back of a room."""

from functools import partial
from pathlib import Path

import streamlit as st

from odmts.analysis.headlines import headlines
from odmts.analysis.ranges.outcomes import Outcomes
from odmts.analysis.reports.costs import year_in_brief
from odmts.dashboard.present.fleet import fleet_line, slide_status
from odmts.dashboard.present.state import PresentState
from odmts.dashboard.session.background.follow_ups import RANGES
from odmts.dashboard.session.slides import Slide, slides
from odmts.dashboard.session.solving.live import Attempt
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.ui.adoption_controls import adoption_map_options
from odmts.dashboard.ui.animation import show_animation
from odmts.dashboard.ui.choosing import switch
from odmts.dashboard.ui.display import show_note
from odmts.dashboard.ui.map_view import show_map
from odmts.dashboard.ui.progress.badge import proof_badge
from odmts.dashboard.ui.progress.follow_ups import draw_when_done
from odmts.dashboard.ui.recovery import failure_notice
from odmts.model.settings import TravelSource
from odmts.model.solution import Solution
from odmts.views.maps.adoption import adoption_layers
from odmts.views.wording.alternatives import headline_range
from odmts.views.wording.escaping import html_text
from odmts.views.wording.headlines import headline_texts

_HEADLINES = ("riders_served", "new_riders", "mean_minutes", "net_cost_per_rider")
_POLL_SECONDS = 1.0
_VIEWS = ("Map", "Animation")
# The height, in pixels, of all that is above and below the map.
_ROOM = 175


def present(workspace: Workspace) -> None:
    st.html(Path(__file__).with_name("style.css"))
    attempt = workspace.attempt
    was_active = attempt.is_active
    deck = slides(workspace)
    position = min(workspace.state(PresentState).position, len(deck) - 1)
    with st.container(key="present_follower"):
        if was_active:
            st.fragment(_follow, run_every=_POLL_SECONDS)(attempt, attempt.solution is None)
    if not deck:
        _nothing_to_show(workspace)
        return

    slide = deck[position]
    with st.container(horizontal=True, vertical_alignment="center", key="present_heading", wrap=False):
        st.html(f"<h1>{html_text(slide.name)}</h1>", width="content")
        proof_badge(slide.verdict, "solving" if was_active and not slide.is_saved else "")
        st.space("stretch")
        _steppers(workspace, position, len(deck))
        wants_animation = switch("View", _VIEWS, PresentState.view) == "Animation"
        with st.popover("Options", disabled=wants_animation):
            options = adoption_map_options(slide.solution.study)
        st.page_link("pages/design.py", label="Exit", icon=":material/close:")
    status = slide_status(workspace, slide, is_wanted=wants_animation)
    played = status.simulation if wants_animation else None
    drawing, figures = st.columns([3, 1], gap="medium")
    with drawing:
        if played:
            show_animation(played, key="present", room=_ROOM, large=True)
        else:
            layers = adoption_layers(slide.solution, **options)
            show_map(slide.solution.study, layers, key="present", room=_ROOM, clickable=False, large=True)
    with figures:
        draw_when_done(
            RANGES, slide.solution, partial(_headlines, slide.solution, deck[0] if position else None)
        )
    fleet_line(workspace, slide, status)
    show_note(_footnote(workspace, slide.solution, None if played else options["classes"]))


def _follow(attempt: Attempt, had_no_design: bool) -> None:
    """The page holds still during a proof, and redraws once when it ends."""
    if not attempt.is_active or (had_no_design and attempt.solution):
        st.rerun()


def _nothing_to_show(workspace: Workspace) -> None:
    if workspace.attempt.error:
        failure_notice(workspace, workspace.attempt.error)
    else:
        st.info(
            "Finding a first design." if workspace.attempt.is_active else "There is no design to present."
        )
    st.page_link("pages/design.py", label="Back to the design")


def _steppers(workspace: Workspace, position: int, count: int) -> None:
    def go(to: int) -> None:
        workspace.state(PresentState).position = to

    def step(label: str, shortcut: str, to: int) -> None:
        st.button(
            label,
            shortcut=shortcut,
            disabled=not 0 <= to < count,
            on_click=go,
            args=(to,),
            key=f"present_{shortcut}",
        )

    if count > 1:
        step("Previous", "Left", position - 1)
        st.html(f'<span class="odmts-position">{position + 1} of {count}</span>', width="content")
        step("Next", "Right", position + 1)


def _headlines(solution: Solution, first: Slide | None, outcomes: Outcomes | None) -> None:
    cards = []
    for text in headline_texts(headlines(solution), headlines(first.solution) if first else None):
        if text.key in _HEADLINES:
            change = (
                f'<span class="{"better" if text.is_better else "worse"}">{html_text(text.change)}</span>'
            )
            cards.append(
                f"<div><strong>{text.label}</strong><div><b>{html_text(text.value)}</b> {change}</div>"
                f"<small>{html_text(headline_range(outcomes, text.key))}</small>"
                f"<small>{html_text(text.note)}</small></div>"
            )
    against = f"<p>Changes are from {html_text(first.name)}.</p>" if first else "<p></p>"
    st.html(f'<div class="odmts-stage">{"".join(cards)}{against}</div>')


def _footnote(workspace: Workspace, solution: Solution, classes: list[str] | None) -> str:
    study = solution.study
    unsolved = sum(saved.solution is None for saved in workspace.saved.values())
    parts = (
        study.name,
        "synthetic data" if study.synthetic and "synthetic" not in study.name.casefold() else "",
        f"map of class {classes[0]}" if classes else "",
        f"riders in a {solution.scenario.horizon_hours:g}-hour period"
        + f" ({study.period})" * bool(study.period),
        year_in_brief(solution.scenario),
        "straight-line travel" if study.travel_source is TravelSource.STRAIGHT_LINES else "",
        "headlines are the model’s · ranges are of assumptions",
        f"{unsolved} saved {'scenario has' if unsolved == 1 else 'scenarios have'} no result yet"
        if unsolved
        else "",
        "" if workspace.saved else "save scenarios on the Compare page to step through them",
    )
    return " · ".join(filter(None, parts))
