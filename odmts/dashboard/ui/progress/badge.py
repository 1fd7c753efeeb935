"""The badge that says what is proven, and follows a solve as it runs."""

import dataclasses
import time

import streamlit as st

from odmts.dashboard.session.solving.live import Attempt
from odmts.dashboard.session.workspace import Workspace
from odmts.model.solution import Solution, is_settled
from odmts.support.numbers import counted
from odmts.views.wording.escaping import html_text
from odmts.views.wording.tuning import tuning_note

POLL_SECONDS = 0.4
# A run waits this long for a first design, so that most changes redraw the page just once.
_PATIENCE_SECONDS = 0.9
# In between, only the badge follows a proof: a redraw for every small gain would slow the controls.
_SECONDS_BETWEEN_REDRAWS = 1.5

_PHASE_NOTES = {
    "searching": "finding a design",
    "queued": "waiting for a free core",
    "proving": "solving",
    "finished": "",
    "stopped": "stopped",
    "failed": "the solve failed",
}
_STATUS_NOTES = {"time_limit": "time limit reached", "cancelled": "stopped"}


def proof_badge(verdict: str, note: str = "") -> None:
    """For pages that show other designs than the current one."""
    _badge(verdict, note, "proven" if verdict == "proven best" else "", "shown")


class Follower:
    """What one run of a page shows of a solve. Its displays redraw the page once that is out of date."""

    def __init__(self, workspace: Workspace, attempt: Attempt, *, waits: bool = True) -> None:
        if waits:
            attempt.wait_for_design(_PATIENCE_SECONDS)
        self._workspace, self._attempt = workspace, attempt
        self.is_active, self.solution = attempt.is_active, attempt.solution
        self._drawn_at = time.monotonic()

    def badge(self, verdict: str = "") -> None:
        """With Stop or Continue. `verdict` replaces the design's own, on a page that shows something else."""
        st.fragment(self._draw_badge, run_every=POLL_SECONDS if self.is_active else None)(verdict)

    def line(self, name: str) -> None:
        """For a solve beside the current one: a line while it runs, and nothing once it is proven."""
        if self.is_active:
            st.fragment(self._draw_line, run_every=POLL_SECONDS)(name)
        elif self._may_improve():
            st.button(f"Continue solving for {name}", on_click=self._resume)

    def _draw_badge(self, verdict: str) -> None:
        if self._attempt is not self._workspace.attempt:
            st.rerun()
        phase, solution = self._attempt.phase, self._latest()
        note, working = _PHASE_NOTES[phase], "working" if self.is_active else ""
        with st.container(horizontal=True, vertical_alignment="center"):
            if solution is None:
                shown = "earlier settings shown" if self._workspace.live.previous else "no design"
                _badge(shown, note, f"outdated {working}", phase)
            elif verdict:
                _badge(verdict, "", working, phase)
            elif solution.verdict == "proven best":
                locks = len(solution.scenario.required_legs) + len(solution.scenario.forbidden_legs)
                within = f"with {counted(locks, 'locked leg')}" if locks else ""
                _badge(solution.verdict, within, f"proven {working}", phase)
            else:
                ending = _STATUS_NOTES.get(solution.status, "")
                if solution.hit_memory_limit and not self.is_active:
                    note = "memory limit reached"
                _badge(solution.verdict, note or ending or tuning_note(solution), working, phase)
            if self.is_active:
                st.button("Stop", on_click=self._workspace.live.stop, help="Keep the best design so far.")
            elif phase != "failed" and self._may_improve():
                st.button("Continue", on_click=self._resume, help="Search on from this design.")

    def _draw_line(self, name: str) -> None:
        solution = self._latest()
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(
                f"Solving for {name}: {solution.verdict if solution else 'no design yet'}", width="content"
            )
            st.button("Stop", key=f"stop_{name}", type="tertiary", on_click=self._attempt.stop)

    def _latest(self) -> Solution | None:
        """The design on screen with the newest bound, which holds for it even if it is a step behind."""
        drawn, latest = self.solution, self._attempt.solution
        if self._attempt.is_active != self.is_active or (latest and not drawn):
            st.rerun()
        if drawn is None or latest is None:
            return None
        if latest.design is not drawn.design and time.monotonic() > self._drawn_at + _SECONDS_BETWEEN_REDRAWS:
            st.rerun()
        if latest.design is not drawn.design and (latest.tuning or drawn.tuning):
            return drawn
        return dataclasses.replace(latest, design=drawn.design)

    def _may_improve(self) -> bool:
        if self.solution is None or self._attempt.phase == "stopped":
            return True
        return not is_settled(self.solution) and self._attempt.options.method != "heuristic"

    def _resume(self) -> None:
        self._workspace.live.resume(self._attempt)


def _badge(verdict: str, note: str, look: str, phase: str) -> None:
    text = html_text(verdict) + (f"<small> · {html_text(note)}</small>" if note else "")
    st.html(
        f'<span class="odmts-badge {look}" role="status" data-phase="{phase}">{text}</span>', width="content"
    )
