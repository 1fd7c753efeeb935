"""Saved scenarios against each other, and the paper's two arguments."""

from odmts.dashboard.compare.arguments import ignoring_drivers, why_bilevel
from odmts.dashboard.compare.following import follow
from odmts.dashboard.compare.library import JOB, Library
from odmts.dashboard.compare.pair import two_scenarios
from odmts.dashboard.compare.scenarios import saved_scenarios
from odmts.dashboard.frame import heading
from odmts.dashboard.report_parts.choosing import show_tabs
from odmts.dashboard.report_parts.display import apply_report_style
from odmts.dashboard.workspace import current_workspace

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
show_tabs("compare_tab", tabs, workspace)
