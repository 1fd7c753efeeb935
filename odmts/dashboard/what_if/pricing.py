"""A network beside the free optimum: the headlines, the price in words, and the legs that differ."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from odmts.analysis.columns import Column, Format
from odmts.analysis.headlines import headlines
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.ui.display import apply_report_style, cell, show_cells, show_note, show_section
from odmts.dashboard.ui.headlines.headline_row import headline_row
from odmts.dashboard.ui.progress.badge import Follower
from odmts.dashboard.ui.recovery import describe
from odmts.dashboard.what_if.picking import leg_name
from odmts.experiments.what_if import Price, unlocked
from odmts.model.solution import Solution
from odmts.views.wording.escaping import markdown_text
from odmts.views.wording.formatting import format_value
from odmts.views.wording.price import FREE, price_words

# The cards above already compare riders and minutes.
_FIGURES = {
    "open_legs": Column("Open legs", Format.COUNT),
    "bus_dollars": Column("Bus cost a period", Format.DOLLARS),
    "shuttle_dollars": Column("Shuttle cost a period", Format.DOLLARS),
    "revenue_dollars": Column("Revenue a period", Format.DOLLARS),
    "net_dollars": Column("Net cost a period", Format.DOLLARS),
    "net_dollars_per_year": Column("Net cost a year", Format.DOLLARS),
}


def headlines_against_free(
    workspace: Workspace, chosen: Solution, current: Solution
) -> tuple[Solution | None, DeltaGenerator]:
    """Draws `chosen`'s headlines. Returns the best design without locks, and the place for the price."""
    top, place = st.container(), st.container(key="price")
    with place:
        free = _free_optimum(workspace, current)
    with top:
        headline_row(chosen, free, FREE)
    return free, place


def _free_optimum(workspace: Workspace, current: Solution) -> Solution | None:
    scenario = unlocked(current.scenario)
    if scenario == current.scenario:
        return current
    attempt = workspace.live.compare_with(scenario, workspace.solve_options)
    follower = Follower(workspace, attempt)
    follower.line(FREE)
    if attempt.error:
        st.error(describe(attempt.error))
    return follower.solution


def price_sentence(subject: str, price: Price, chosen: Solution, free: Solution) -> str:
    """As Markdown. `subject` is singular, such as "This drawing"."""
    lead, rest = price_words(subject, price, chosen, free)
    return f"**{markdown_text(lead)}**{' ' * rest.startswith(' ')}{markdown_text(rest)}"


def comparison(name: str, price: Price, chosen: Solution, free: Solution) -> None:
    """Nothing, while the two networks are the same."""
    if not (price.opened or price.shut or price.retimed):
        return
    before, after = headlines(free), headlines(chosen)
    head = [
        cell("th", ""),
        *(cell("th", text, True) for text in (f"No locks ({free.verdict})", name, "Change")),
    ]
    rows = []
    for key, figure in _FIGURES.items():
        old, new = getattr(before, key), getattr(after, key)
        texts = [format_value(figure.format, value) for value in (old, new)]
        texts.append(format_value(figure.format, new - old, signed=True))
        rows.append([cell("td", figure.label), *(cell("td", text, True) for text in texts)])
    apply_report_style()
    figures, legs = st.columns([3, 2], gap="medium")
    with figures:
        show_section("Against the best network")
        show_cells([head], rows)
        show_note(after.year_basis)
    with legs:
        for title, changed in (("Legs that open", price.opened), ("Legs that shut", price.shut)):
            if changed:
                show_section(title)
                st.markdown("  \n".join(leg_name(chosen.study, leg) for leg in changed))
        if price.retimed:
            show_section("Legs that change frequency")
            st.markdown(
                "  \n".join(
                    f"{leg_name(chosen.study, leg)}: {was:g} to {now:g} an hour"
                    for leg, was, now in price.retimed
                )
            )
