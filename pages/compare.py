"""Saved scenarios against each other, and the paper's two arguments."""

from odmts.dashboard.compare.pair import two_scenarios
from odmts.dashboard.compare.paper_studies import ignoring_drivers, why_bilevel
from odmts.dashboard.compare.scenarios import saved_scenarios
from odmts.dashboard.compare.state import CompareState
from odmts.dashboard.session.library import JOB, Library
from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.ui.choosing import show_tabs
from odmts.dashboard.ui.display import apply_report_style
from odmts.dashboard.ui.frame import heading
from odmts.dashboard.ui.progress.jobs import follow

heading("Compare")
apply_report_style()
workspace = current_workspace()
library = Library.of(workspace)
follow(workspace.jobs.get(JOB), lambda: library.solves_ended)
tabs = {
    "Saved scenarios": saved_scenarios,
    "Two side by side": two_scenarios,
    "What ignoring drivers costs": ignoring_drivers,
    "Why riders get the best route": why_bilevel,
}
show_tabs(CompareState.tab, tabs, workspace)
