"""What locks or a drawing cost against the best network, in plain words."""

import math

from odmts.analysis.headlines import Headlines, headlines
from odmts.experiments.what_if import Price, has_locks, price_of_locks, unlocked
from odmts.model.solution import Solution
from odmts.support.numbers import counted, format_dollars, format_number, format_people, with_noun

FREE = "the best network without locks"
KEEPING_LOCKS = "Keeping to the locks"


def lock_finding(solution: Solution, free: Solution | None) -> str:
    """Empty without locks. A `free` design of other settings gives no price, since it would be a wrong one."""
    scenario = solution.scenario
    if not has_locks(scenario):
        return ""
    kinds = ((scenario.required_legs, "forced"), (scenario.forbidden_legs, "forbidden"))
    locks = " and ".join(f"{counted(len(set(legs)), 'leg')} {kind}" for legs, kind in kinds if legs)
    if free is None or free.scenario.for_solving() != unlocked(scenario).for_solving():
        return f"{locks}. Their price was not worked out, which takes a solve without them."
    return f"{locks}. {''.join(price_words(KEEPING_LOCKS, price_of_locks(solution, free), solution, free))}"


def price_words(subject: str, price: Price, chosen: Solution, free: Solution) -> tuple[str, str]:
    """The finding, and the text that runs on from it. `subject` is singular, such as "This drawing"."""
    if price.is_exact and abs(price.amount) < 1e-6:
        return f"{subject} costs nothing", f": it is as good as {FREE}."
    if free.tuning and not (price.opened or price.shut or price.retimed):
        return f"{subject} changes nothing", ": the legs and frequencies are those found without locks."
    verb = (
        "costs"
        if price.amount >= 0
        else "saves"
        if price.is_exact and chosen.design.is_feasible
        else "seems to save"
    )
    lead = (
        f"{subject} {verb} {'' if price.is_exact else 'about '}{_amount(price, abs(price.amount))} a period"
    )
    before, after = headlines(free), headlines(chosen)
    dollars = after.net_dollars - before.net_dollars
    hours = _rider_hours(after) - _rider_hours(before)
    detail = (
        f"Against {FREE}, net cost {'rises' if dollars >= 0 else 'falls'} by "
        f"{format_dollars(abs(dollars))} and riders travel {with_noun(format_number(abs(hours)), 'hour')} "
        f"{'more' if hours >= 0 else 'less'}"
    )
    if price.unit == "dollars":
        lead += " in money and time"
        detail += f", valued at {format_number(chosen.scenario.dollars_per_hour, '$', 2)} an hour"
        worth, won = chosen.scenario.new_rider_value, after.new_riders - before.new_riders
        if worth and abs(won) > 1e-6:
            detail += (
                f". New riders {'rise' if won > 0 else 'fall'} by {format_people(abs(won))}, "
                f"valued at {format_number(worth, '$', 2)} each"
            )
    return f"{lead}.", f" {detail}. {_doubt(price)}".rstrip()


def _doubt(price: Price) -> str:
    if price.is_exact:
        return ""
    if math.isinf(price.most):
        return "The best network is not proven, so the true price may differ."
    if math.isinf(price.least):
        return "The network under the locks is not proven best, so the true price may be lower."
    least, most = _amount(price, price.least), _amount(price, price.most)
    return f"Not yet proven: the true price is from {least} to {most}."


def _amount(price: Price, value: float) -> str:
    if price.unit == "dollars":
        return format_number(value, "$", 2 if abs(value) < 100 else 0)
    return f"{format_number(value, '', 1)} rider hours"


def _rider_hours(figures: Headlines) -> float:
    return figures.riders_served * figures.mean_minutes / 60 if figures.riders_served else 0.0
