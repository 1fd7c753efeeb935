"""The best design over a range of one or two settings."""

import streamlit as st

from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.sweeps.findings import findings
from odmts.dashboard.sweeps.plan import JOB, plan_controls, start_if_quick
from odmts.dashboard.sweeps.state import LastSweep
from odmts.dashboard.ui.display import apply_report_style
from odmts.dashboard.ui.frame import follow_design, heading
from odmts.dashboard.ui.progress.jobs import follow

heading("Sweeps")
apply_report_style()
workspace = current_workspace()
job, shown = workspace.jobs.get(JOB), workspace.state(LastSweep).shown
is_running = bool(job and job.is_active)
vary = plan_controls(workspace, is_running=is_running)
if not shown:
    follow_design(waits=False)
if start_if_quick(workspace, vary):
    st.rerun()
follow(job, lambda: shown.points_ended if shown else 0)
if job and is_running and not job.is_active:
    st.rerun()
if shown and shown.sweep:
    findings(workspace, shown.sweep, shown.base, is_running=is_running)
elif not job:
    st.info("A sweep finds the best network at each value, to show what a setting costs and which legs last.")
