"""A solution as plain text, for a terminal."""

import textwrap

from odmts.analysis.headlines import headlines
from odmts.analysis.reports.adoption import ADOPTION_TABLE, adoption_table
from odmts.analysis.reports.costs import COST_TABLE, cost_table, year_basis
from odmts.analysis.reports.network import LEG_TABLE, has_own_frequencies, leg_table
from odmts.model.solution import Solution
from odmts.readers.summary import period_of
from odmts.views.terminal.layout import WIDTH, aligned, table_lines
from odmts.views.wording.headlines import headline_texts
from odmts.views.wording.record import proof_rows, proof_sentence, study_title

_ADOPTION = ["income_class", "riders", "riders_served", "drivers", "new_riders", "switch_share"]
_LEGS = ["origin_name", "destination_name", "riders", "minutes", "dollars_per_period"]


def period_line(solution: Solution) -> str:
    return f"Period: {period_of(solution.study, solution.scenario)}."


def summary_text(solution: Solution) -> str:
    figures = [(text.label, text.value, text.note) for text in headline_texts(headlines(solution))]
    legs = leg_table(solution).query("mode == 'bus'").sort_values("riders", ascending=False, kind="stable")
    adoption = adoption_table(solution)[_ADOPTION + ["walkers"] * (solution.scenario.walk_minutes > 0)]
    shown = _LEGS + ["per_hour"] * has_own_frequencies(solution)
    sections = {
        study_title(solution.study): [*textwrap.wrap(proof_sentence(solution), WIDTH), period_line(solution)],
        "Headlines": aligned(figures, right=(False, True, False)),
        f"Open legs: {len(legs)}": table_lines(legs[shown], LEG_TABLE.columns)
        if len(legs)
        else ["Shuttles run direct."],
        ADOPTION_TABLE.title: table_lines(adoption, ADOPTION_TABLE.columns),
        COST_TABLE.title: table_lines(cost_table(solution), COST_TABLE.columns)
        + textwrap.wrap(year_basis(solution.scenario), WIDTH),
        "Proof": aligned(proof_rows(solution), right=(False, False)),
    }
    return "\n\n".join("\n  ".join([title, *lines]) for title, lines in sections.items())
