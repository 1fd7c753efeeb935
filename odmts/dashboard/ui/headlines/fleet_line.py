"""The line under the headlines that holds them against the simulation, with the remedy if they disagree.

It is as tall in every state, and follows the work by itself, so nothing moves when a simulation arrives.
"""

import time
from dataclasses import dataclass, field
from pathlib import Path

import streamlit as st

from odmts.analysis.setting_words import with_labels
from odmts.analysis.simulated.beside_model import far_apart
from odmts.dashboard.session.background import calibrating
from odmts.dashboard.session.background.simulations import Simulations, Status
from odmts.dashboard.session.slides import is_same_result
from odmts.dashboard.session.solving.jobs import Job
from odmts.dashboard.session.solving.live import Attempt
from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.ui.display import apply_report_style
from odmts.dashboard.ui.report_tables import show_report_table
from odmts.experiments.calibration.result import CALIBRATION_TABLE, Calibration
from odmts.model.solution import Solution
from odmts.operations.simulation import Simulation
from odmts.support.errors import InputError
from odmts.views.wording.escaping import html_text, markdown_text
from odmts.views.wording.operations import MODEL_ALONE, agreement_sentence

_POLL_SECONDS = 0.7
# Each poll costs the browser a redraw, and on most pages the badge already brings a run when the solve ends.
_POLL_SECONDS_WHILE_SOLVING = 3.0
# Only a run of the whole page ends the polling. It is put off, as the user's next change will bring one.
_IDLE_SECONDS = 30.0
_REMEDY = (
    "Sets the model's costs and shuttle wait from the simulation, and solves again until the design settles. "
    "Where buses leave riders behind, it also runs them more often. The design "
    "is then proven for those figures; the fleet stays an estimate. You can undo it."
)


def fleet_line(
    solution: Solution, *, is_whole_page: bool = False, names_fleet: bool = True, shuttles: int | None = None
) -> Status:
    """For the figures of `solution`. Only the current design is simulated, and offered the remedy.

    With `is_whole_page`, the page shows the simulation, so it is drawn again as soon as that arrives.
    A page that gives the fleet itself turns `names_fleet` off. `shuttles` is a fleet of the user's own.
    """
    workspace = current_workspace()
    simulations = Simulations.of(workspace)
    st.html(Path(__file__).with_name("fleet_line.css"))
    is_current = solution.scenario == workspace.scenario and (
        workspace.is_proving or is_same_result(solution, workspace.solution)
    )
    with st.container(key="fleet_line"):
        if not is_current:
            known = simulations.known(solution, shuttles)
            if known:
                _say_agreement(known, names_fleet)
            else:
                _say(MODEL_ALONE, "none")
            return Status("done", known) if known else Status("no design")
        status, job = simulations.follow(shuttles), calibrating.calibration_job(workspace)
        is_polling = status.is_active or bool(job and not job.error)
        line = _Line(workspace, workspace.attempt, shuttles, status, is_whole_page, names_fleet, is_polling)
        seconds = _POLL_SECONDS_WHILE_SOLVING if status.phase == "solving" and not job else _POLL_SECONDS
        st.fragment(line.draw, run_every=seconds if is_polling else None)()
    return status


@dataclass
class _Line:
    """`attempt` and `drawn` are as they were when the page was drawn."""

    workspace: Workspace
    attempt: Attempt
    shuttles: int | None
    drawn: Status
    is_whole_page: bool
    names_fleet: bool
    is_polling: bool
    busy_at: float = field(default_factory=time.monotonic)

    def draw(self) -> None:
        workspace = self.workspace
        status, job = Simulations.of(workspace).follow(self.shuttles), calibrating.calibration_job(workspace)
        if status.is_active or (job and job.is_active):
            self.busy_at = time.monotonic()
        is_behind = self.is_whole_page and self.drawn.is_active and not status.is_active
        is_idle = self.is_polling and time.monotonic() > self.busy_at + _IDLE_SECONDS
        if is_behind or is_idle or self.attempt is not workspace.attempt or (job and job.state == "done"):
            st.rerun()
        with st.container(horizontal=True, vertical_alignment="center", gap="small"):
            if job:
                self._calibrating(job)
            elif status.simulation:
                self._result(status.simulation)
            else:
                self._simulating(status)

    def _simulating(self, status: Status) -> None:
        simulations, job = Simulations.of(self.workspace), status.job
        if job and job.error:
            _say(f"Not simulated: {_cause(job.error)}", "failed", is_warning=True)
            if not isinstance(job.error, InputError) and _pressed("Simulate again"):
                simulations.resume(self.shuttles)
                st.rerun()
        elif job:
            _say(f"Simulating the fleet. {_progress(job)}", "running")
            if _pressed("Stop simulating"):
                simulations.stop(self.shuttles)
                st.rerun()
        elif status.phase == "solving":
            _say("The fleet is simulated once the proof ends, or you stop it.", "solving")
        else:
            _say(MODEL_ALONE, "stopped")
            if _pressed("Simulate"):
                simulations.resume(self.shuttles)
                st.rerun()

    def _calibrating(self, job: Job) -> None:
        if job.error:
            _say(f"Not calibrated: {_cause(job.error)}", "failed", is_warning=True)
        else:
            _say(f"Calibrating. {_progress(job)}", "calibrating")
        if _pressed("Dismiss" if job.error else "Stop calibrating", "Keep the settings as they are."):
            job.cancel.set()
            st.rerun()

    def _result(self, simulation: Simulation) -> None:
        applied = calibrating.applied_calibration(self.workspace)
        is_far = _say_agreement(simulation, self.names_fleet, "Calibrated. " if applied else "")
        if applied:
            with st.popover("What changed", type="tertiary"):
                _show_rounds(applied)
            if _pressed("Undo", "Back to the settings and design from before."):
                calibrating.undo_calibration(self.workspace)
                st.rerun()
        elif is_far and self.shuttles is None and st.button("Calibrate", type="primary", help=_REMEDY):
            calibrating.start_calibrating(self.workspace)
            st.rerun()
        if not (self.is_whole_page or applied):
            st.page_link("pages/operations.py", label="See it run", icon=":material/arrow_forward:")


def _show_rounds(calibration: Calibration) -> None:
    apply_report_style()
    with st.container(key="calibration_rounds", gap="xsmall"):
        st.markdown("\n".join(f"- {markdown_text(line)}" for line in calibration.findings()))
        show_report_table(CALIBRATION_TABLE, calibration, titled=False)


def _say_agreement(simulation: Simulation, names_fleet: bool, opening: str = "") -> bool:
    is_far = any(far_apart(simulation))
    _say(opening + agreement_sentence(simulation, names_fleet=names_fleet), "done", is_warning=is_far)
    return is_far


def _say(text: str, phase: str, *, is_warning: bool = False) -> None:
    look = "odmts-fleet warning" if is_warning else "odmts-fleet"
    st.html(f'<p class="{look}" data-phase="{phase}">{html_text(text)}</p>')


def _pressed(label: str, help: str | None = None) -> bool:
    return st.button(label, type="tertiary", help=help)


def _progress(job: Job) -> str:
    text = job.text or "Waiting to start"
    return f"{text[0].upper()}{text[1:]}…"


def _cause(error: Exception) -> str:
    return with_labels(str(error)) if isinstance(error, InputError) else f"it failed with {error!r}."
