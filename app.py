"""The dashboard. Start it with `odmts app`, or with `streamlit run app.py` in a checkout."""

import streamlit as st

from odmts.dashboard.left_out import left_out
from odmts.dashboard.navigation import navigation
from odmts.dashboard.session.background.calibrating import follow_calibration
from odmts.dashboard.session.background.follow_ups import cancel_outdated
from odmts.dashboard.session.background.simulations import Simulations
from odmts.dashboard.session.tab import attach_workspace
from odmts.dashboard.settings.sidebar import settings_sidebar
from odmts.dashboard.ui.files.saved_work import recent_work_offer, saving_notices
from odmts.dashboard.ui.frame import apply_style
from odmts.dashboard.ui.widgets import apply_edits

st.set_page_config(layout="wide")
page = navigation()
apply_style()
workspace = attach_workspace(left_out)
apply_edits()
follow_calibration(workspace)
cancel_outdated(workspace)
Simulations.of(workspace).follow()
with st.sidebar:
    settings_sidebar(workspace)
saving_notices()
recent_work_offer()
try:
    page.run()
finally:
    for attempt in workspace.live.active:
        attempt.note_page_ran()
