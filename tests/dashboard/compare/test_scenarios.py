from streamlit.testing.v1 import AppTest

_SLIDER_AND_PAGE = """
import streamlit as st
from odmts.dashboard.compare.scenarios import saved_scenarios
from odmts.dashboard.settings.controls import setting_control

setting_control(st.session_state["workspace"], "shuttle_cost")
saved_scenarios(st.session_state["workspace"])
"""


def test_a_slider_move_that_arrives_with_the_click_is_saved(fake_solver, tiny_workspace):
    fake_solver.released.set()
    app = AppTest.from_string(_SLIDER_AND_PAGE, default_timeout=120)
    app.session_state["workspace"] = tiny_workspace
    app.run().select_slider[0].set_value(3.0)
    next(button for button in app.button if button.label == "Save scenario").click().run()
    assert [saved.scenario.shuttle_cost for saved in tiny_workspace.saved.values()] == [3]
