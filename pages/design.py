"""The best network for the current settings."""

from odmts.dashboard.design.details import design_details
from odmts.dashboard.design.network_map import network_map
from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.ui.files.downloads import download_menu
from odmts.dashboard.ui.frame import results_page
from odmts.dashboard.ui.headlines.headline_row import headline_row

workspace = current_workspace()
solution = results_page("Design", actions=download_menu)
headline_row(solution, workspace.live.previous, "the previous design")
network_map(workspace, solution)
design_details(solution)
