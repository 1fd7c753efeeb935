"""Force or forbid legs, draw a network by hand, or add a backbone."""

from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.ui.choosing import switch
from odmts.dashboard.ui.frame import results_page
from odmts.dashboard.ui.headlines.headline_row import headline_row
from odmts.dashboard.ui.map_view import show_map
from odmts.dashboard.what_if.backbone_controls import backbone_controls
from odmts.dashboard.what_if.drawing import drawing_view
from odmts.dashboard.what_if.locks import locks_view
from odmts.dashboard.what_if.state import BACKBONE, DRAWING, LOCKS, WhatIfState
from odmts.model.solution import Solution
from odmts.views.maps.network import network_layers


def choose_view(_: Solution) -> None:
    switch("View", [LOCKS, DRAWING, BACKBONE], WhatIfState.view)


workspace = current_workspace()
view = workspace.state(WhatIfState).view
verdict = "drawn by hand" if view == DRAWING else ""
solution = results_page("What if", actions=choose_view, verdict=verdict)
if view == LOCKS:
    locks_view(workspace, solution)
elif view == DRAWING:
    drawing_view(workspace, solution)
else:
    headline_row(solution, workspace.live.previous, "the previous design")
    backbone_controls(workspace)
    show_map(solution.study, network_layers(solution), key="backbone", clickable=False)
