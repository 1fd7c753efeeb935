"""What tuning frequencies saved, and what seats cost, in plain words."""

from odmts.model.solution import PROVEN_GAP, Solution, gap_words
from odmts.model.tuning import Tuning
from odmts.support.numbers import counted, format_dollars, format_number, with_noun


def tuning_note(solution: Solution) -> str:
    """A few words to follow the verdict. Empty for a design that was not changed after its solve."""
    tuning = solution.tuning
    if tuning is None:
        return ""
    if not tuning.is_searched:
        return f"{format_dollars(tuning.seat_dollars)} more for buses"
    if tuning.saving is None:
        gain = "around the locked legs"
    else:
        gain = f"{_saving_share(tuning) if _saves(tuning) else 'no'} better than one frequency"
    return f"{gain}, then {format_dollars(tuning.seat_dollars)} for seats" if tuning.seat_legs else gain


def tuning_sentences(solution: Solution) -> str:
    """What takes the place of a proof."""
    tuning = solution.tuning
    if tuning is None:
        return ""
    if not tuning.is_searched:
        return (
            f"Sized for seats, and so not proven best. {_seats(tuning)} Before that, the network was "
            f"{_single_proof(tuning)} at {_single_frequency(tuning)}."
        )
    sentences = ["Tuned, and not proven best: a search chose each leg's frequency."]
    if tuning.saving is not None:
        known = f"{_single_frequency(tuning)}, {_single_proof(tuning)}"
        single = f"the best network at one frequency ({known})"
        theta = solution.scenario.theta
        worth = (
            f", or {format_dollars(tuning.saving / (1 - theta))} a period in money and time"
            if theta < 1
            else ""
        )
        subject = "Seats aside, it" if tuning.seat_legs else "It"
        gain = f"scores {_saving_share(tuning)} better than {single}{worth}"
        sentences.append(f"{subject} {gain if _saves(tuning) else f'found nothing better than {single}'}.")
    return " ".join([*sentences, _seats(tuning)] if tuning.seat_legs else sentences)


def tuning_rows(solution: Solution) -> list[tuple[str, str]]:
    """Labels and texts, to stand beside the objective."""
    tuning, rows = solution.tuning, []
    if tuning and tuning.saving is not None:
        single = (
            f"{tuning.single_objective:.4f} at {tuning.single_frequency:g} an hour, {_single_proof(tuning)}"
        )
        rows.append(("At one frequency", single))
        if tuning.is_searched:
            rows.append(("Saved by tuning", f"{tuning.saving:.4f} ({_saving_share(tuning)})"))
    if tuning and tuning.seat_legs:
        added = f"{format_dollars(tuning.seat_dollars)} a period, on {counted(tuning.seat_legs, 'leg')}"
        rows.append(("Buses added for seats", added))
    return rows


def _seats(tuning: Tuning) -> str:
    return (
        f"More buses run on {counted(tuning.seat_legs, 'leg')} to seat the riders, and buses cost "
        f"{format_dollars(abs(tuning.seat_dollars))} {'less' if tuning.seat_dollars < 0 else 'more'} a period."
    )


def _single_proof(tuning: Tuning) -> str:
    if tuning.single_gap is None:
        return "not proven"
    return "proven best" if tuning.single_gap <= PROVEN_GAP else f"proven {gap_words(tuning.single_gap)}"


def _share(tuning: Tuning) -> float:
    return (tuning.saving or 0.0) / max(1.0, abs(tuning.single_objective or 0.0))


def _saves(tuning: Tuning) -> bool:
    return _share(tuning) > PROVEN_GAP


def _saving_share(tuning: Tuning) -> str:
    share = _share(tuning)
    return (
        "under 0.01%"
        if _saves(tuning) and share < 1e-4
        else format_number(share, "%", 1 if share >= 1e-3 else 2)
    )


def _single_frequency(tuning: Tuning) -> str:
    return with_noun(f"{tuning.single_frequency:g}", "bus") + " an hour"
