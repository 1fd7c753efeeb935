"""The model in plain words."""

import math

import streamlit as st

from odmts.analysis.simulated.beside_model import WARNING_SHARE
from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.ui.display import apply_report_style, show_section
from odmts.dashboard.ui.frame import heading
from odmts.support.numbers import format_number, measured
from odmts.views.wording.escaping import markdown_text

scenario = current_workspace().scenario
hour = scenario.dollars_per_hour
worth = f"is worth {format_number(hour, '$', 2)}" if math.isfinite(hour) else "outweighs any cost"
to_hub = "walk or shuttle" if scenario.walk_minutes else "shuttle"
walking = (
    f"Anyone within {measured(scenario.walk_minutes, 'minute')} of a hub walks there, and trips that short "
    "are walked all "
    "the way."
    if scenario.walk_minutes
    else "Nobody walks, unless you set a longest walk."
)
if scenario.adoption_rule == "minutes":
    deciding = (
        "switch only if it takes at most α times as long as driving: at α = 2, 20 minutes in place of 10."
    )
else:
    deciding = (
        "weigh their time and their half of the shuttle cost, and switch only if that comes to at most α times "
        "driving."
    )
differing = " Drivers differ around that α, so part of a trip's drivers may switch." * bool(
    scenario.alpha_spread
)
if scenario.frequencies:
    running = "Each leg gets its own frequency."
elif scenario.fit_seats:
    running = "Crowded legs then get more buses."
else:
    running = "All run equally often."
steps = {
    "1. You choose the hubs": (
        "Buses run only between hubs, on one-way legs. On-demand shuttles cover the first and last mile, or "
        f"the whole trip. {walking}"
    ),
    "2. Each trip is offered one route": (
        "It is the route that best balances the agency's cost and the rider's time. θ sets that "
        f"balance: at θ = {scenario.theta:g}, a rider's hour {worth}. A higher θ means quicker trips and "
        "more shuttles."
    ),
    "3. Drivers decide": f"Today's riders take the route. People who drive today {deciding}{differing}",
    "4. The best legs open": (
        "The search finds the legs with the least total of bus cost, shuttle cost and riders' time, less "
        f"what new riders bring. Each hub gets as many buses in as out. {running}"
    ),
    "5. The design is run": (
        "The legs are joined into lines with a timetable. A simulation of one period estimates the smallest fleet "
        f"of shared shuttles that serves {100 * scenario.target_served_share:g}% of rides, with its waits and cost."
    ),
    "6. The model is corrected": (
        f"If cost or trip time is over {WARNING_SHARE:.0%} from the model's, the headlines warn. Calibrate then "
        "takes the costs and wait from the simulation, and solves again. The design is proven for those figures."
    ),
}
questions = {
    "What does the badge mean?": (
        "“Proven best”: no other network between these hubs scores better. “Within 0.4%”: none is more than "
        "0.4% better. “Tuned” and “sized for seats”: frequencies were then changed, with no proof."
    ),
    "How sure are the figures?": (
        "A proof does not say that the data are right. A headline's range is what one wrong assumption would "
        "make of it, and is no probability. The Costs page shows which matter most."
    ),
    "Why can a new leg lose riders?": (
        "A bus is often cheaper than a shuttle but slower. When a leg opens, some trips are sent along it, "
        "and may then take longer than their drivers accept."
    ),
}

heading("How it works")
apply_report_style()
with st.container(width=1200):
    st.html(
        f'<div class="odmts-journey"><b>Start</b><span>{to_hub}</span>'
        '<b class="hub">Hub</b><span class="bus">one or more bus legs</span><b class="hub">Hub</b>'
        f"<span>{to_hub}</span><b>End</b></div>"
    )
    for column, (title, text) in zip([*st.columns(3), *st.columns(3)], steps.items(), strict=True):
        with column.container(border=True, height="stretch", gap="xsmall"):
            show_section(title)
            st.markdown(markdown_text(text))
    for column, (question, answer) in zip(st.columns(3, gap="medium"), questions.items(), strict=True):
        column.markdown(f"**{question}**  \n{answer}")
    st.caption(
        "What the current settings assume is listed under the Design page's map. "
        "The model is from Basciftci and Van Hentenryck, *Capturing Travel Mode Adoption in Designing "
        "On-Demand Multimodal Transit Systems*, Transportation Science 57(2), 2023."
    )
