"""Saved scenarios on a projector. Nothing is solved here."""

from odmts.dashboard.present.stage import present
from odmts.dashboard.report_parts.display import apply_report_style
from odmts.dashboard.workspace import current_workspace

workspace = current_workspace()
apply_report_style()
present(workspace)
