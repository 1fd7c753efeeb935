"""Ranges of assumptions, and what other designs would do, in plain words."""

import math
from collections.abc import Callable

from odmts.analysis.ranges.cases import end_words
from odmts.analysis.ranges.outcomes import ANY_ONE, Outcomes
from odmts.experiments.alternatives.regret import OVER_BUDGET, Regrets, regret_table
from odmts.experiments.alternatives.ridership import RidershipCurve
from odmts.model.ranges import INPUTS
from odmts.model.scenario import SETTINGS, Scenario
from odmts.support.numbers import counted, counted_people, format_dollars, format_number, format_people
from odmts.views.wording.headlines import HeadlineText

FIGURE_WORDS: dict[str, Callable[[float], str]] = {
    "new_riders": format_people,
    "net_dollars_per_year": format_dollars,
    "net_cost_per_rider": lambda dollars: format_number(dollars, "$", 2),
}
RANGED_HEADLINES = ("new_riders", "net_cost_per_rider")
RANGE_HELP = (
    "The range is one of assumptions, with any one input at an end of its own: see “How sure is this?” on the "
    "Costs page."
)

# Of the two prices, only this one changes the routes on a given network.
_SHUTTLE_COST = "shuttle_cost_percent"


def span_words(outcomes: Outcomes, figure: str, over: str = ANY_ONE) -> str:
    """Such as "120 to 640"."""
    least, most = map(FIGURE_WORDS[figure], outcomes.span(figure, over))
    return least if least == most else f"{least} to {most}"


def headline_range(outcomes: Outcomes | None, key: str) -> str:
    """The line beside a headline. It is empty for one that has no range, and an ellipsis until it is known."""
    if key not in RANGED_HEADLINES or (outcomes and math.isnan(outcomes.span(key)[0])):
        return ""
    return f"range {span_words(outcomes, key) if outcomes else '…'}"


def with_range(headline: HeadlineText, outcomes: Outcomes) -> str:
    """A headline's note, and its range if it has one."""
    span = headline_range(outcomes, headline.key).replace("range", "range of assumptions")
    return f"{span}; {headline.note}" if span else headline.note


def matters_most(outcomes: Outcomes, figure: str) -> str:
    key = outcomes.by_effect(figure)[0]
    least, most = outcomes.span(figure, key)
    if not most - least > 1e-9:
        return "No input moves this on its own."
    return f"{INPUTS[key].label} matters most."


def cheaper_shuttles_sentence(outcomes: Outcomes, scenario: Scenario) -> str:
    """Empty unless a lower price raises the net cost, which would look like a fault."""
    as_set, (cheaper, _) = outcomes.as_set, outcomes.alone[_SHUTTLE_COST]
    if cheaper.net_dollars_per_year < as_set.net_dollars_per_year + 0.5:
        return ""
    won, price = (
        cheaper.new_riders - as_set.new_riders,
        end_words(scenario, _SHUTTLE_COST, cheaper.case[_SHUTTLE_COST]),
    )
    switching = f" and win {counted_people(won, 'more driver')}" * (won >= 1)
    return (
        f"Cheaper shuttles raise the net cost: at {price} they are used more{switching}, which outweighs the "
        "lower price."
    )


def bargain_sentence(curve: RidershipCurve) -> str:
    """Empty if the design leaves no cheap riders."""
    if not (bargain := curve.bargain()):
        return ""
    each = format_number(abs(bargain.dollars_each), "$", 2)
    price = f"for {each} each" if bargain.dollars_each >= 0 else f"and save {each} on each"
    setting, costs = SETTINGS["new_rider_value"], format_number(bargain.cost_share, "%", 1, signed=True)
    return (
        "This design turns away drivers whom it could win cheaply. Another would win "
        f"{format_people(bargain.further_riders)} more {price} ({costs} in operating cost). To get it, set "
        f"“{setting.label}”, under “{setting.group.value}”, to {format_number(bargain.point.value, '$', 2)}."
    )


def curve_finding(curve: RidershipCurve) -> str:
    points = curve.points
    unproven = sum(point.verdict != "proven best" for point in points)
    proof = f" Not proven best: {counted(unproven, 'point')}, drawn hollow." * bool(unproven)
    first, last = points[0], points[-1]
    if (further := last.new_riders - first.new_riders) < 1e-6:
        highest = format_dollars(max(point.value for point in (*curve.found, last)))
        return f"No worth of a new rider up to {highest} was found to change how many switch.{proof}"
    each = format_number((last.net_dollars - first.net_dollars) / further, "$", 2)
    return (
        f"From {format_people(first.new_riders)} to {counted_people(last.new_riders, 'new rider')}, each further one "
        f"costs {each} a trip on average.{proof}"
    )


def regret_finding(regrets: Regrets) -> str:
    prices = [each.price for each in regrets.found if each.price]
    stays, unproven = (
        sum(price.amount <= 1e-6 for price in prices),
        sum(not price.is_exact for price in prices),
    )
    claim = "No better design was found" if unproven else "This design stays the best"
    sentences = [f"{claim} in {stays} of {counted(len(regrets.found), 'case')}."]
    worst = regret_table(regrets).iloc[0]
    if worst["loss_dollars_per_year"] >= 0.5:
        sentences.append(
            f"Its greatest loss is {format_dollars(worst['loss_dollars_per_year'])} a year, or "
            f"{format_number(worst['loss_share'], '%', 1)} of its cost, with “{worst['case']}”."
        )
    if unproven:
        sentences.append(
            f"In {counted(unproven, 'case')} the best design is not proven, so the loss may be more."
        )
    if over := sum(each.verdict == OVER_BUDGET for each in regrets.found):
        sentences.append(f"In {counted(over, 'case')} it is over the bus budget.")
    return " ".join(sentences)
