"""The headline figures, side by side, over the line that holds them against the simulation."""

from functools import partial

import streamlit as st

from odmts.analysis.headlines import headlines
from odmts.analysis.ranges.outcomes import Outcomes
from odmts.dashboard.session.background.follow_ups import RANGES
from odmts.dashboard.ui.headlines.fleet_line import fleet_line
from odmts.dashboard.ui.progress.follow_ups import draw_when_done
from odmts.model.solution import Solution
from odmts.views.wording.alternatives import RANGE_HELP, headline_range
from odmts.views.wording.escaping import markdown_text
from odmts.views.wording.headlines import headline_texts


def headline_row(solution: Solution, before: Solution | None = None, before_name: str = "") -> None:
    """Each figure with its change from `before`, which `before_name` names in the help."""
    draw_when_done(RANGES, solution, partial(_cards, solution, before, before_name))
    fleet_line(solution)


def _cards(solution: Solution, before: Solution | None, before_name: str, outcomes: Outcomes | None) -> None:
    texts = headline_texts(headlines(solution), headlines(before) if before else None)
    with st.container(key="headlines"):
        for column, text in zip(st.columns(len(texts), gap="xsmall"), texts, strict=True):
            with column.container(border=True, gap=None, height="stretch"):
                # Streamlit reads the direction from an ASCII minus.
                change = text.change.replace("−", "-")
                span = headline_range(outcomes, text.key)
                about = [
                    text.help,
                    RANGE_HELP * bool(span),
                    f"The change is from {before_name}." * bool(before),
                ]
                st.metric(
                    text.label,
                    text.value,
                    change or None,
                    delta_color="normal" if text.is_better == change.startswith("+") else "inverse",
                    delta_arrow="off",
                    help=" ".join(filter(None, about)),
                )
                st.caption("  \n".join(map(markdown_text, filter(None, (span, text.note)))))
