"""What every export says about its origin: the study, and what is proven."""

from typing import Any

from odmts.analysis.assumptions import assumptions, warnings
from odmts.experiments.what_if import has_locks
from odmts.model.solution import PROVER_NAMES, Solution, rewards_cancel_costs, telling_gap
from odmts.model.study import Study
from odmts.support.numbers import format_number
from odmts.views.wording.settings import settings_used
from odmts.views.wording.tuning import tuning_rows, tuning_sentences

FORMAT_VERSION = 1

_ENDINGS = {
    "time_limit": "The time limit ended the search.",
    "cancelled": "The search was stopped early.",
}


def design_record(solution: Solution) -> dict[str, Any]:
    """Plain values for JSON. It has no clock times, so the same design gives the same file."""
    result = {key: value for key, value in solution.to_dict().items() if key != "seconds"}
    return {
        "format_version": FORMAT_VERSION,
        "study": solution.study.name,
        "synthetic": solution.study.synthetic,
        "proof": solution.verdict,
        **result,
        "settings": settings_used(solution).to_dict(),
        "assumptions": assumptions(solution),
        "warnings": all_warnings(solution),
    }


def all_warnings(solution: Solution) -> list[str]:
    return [*warnings(solution), *solution.study.notices]


def study_title(study: Study) -> str:
    unmarked = study.synthetic and "synthetic" not in study.name.casefold()
    return f"{study.name} (synthetic)" if unmarked else study.name


def proof_sentence(solution: Solution) -> str:
    if solution.tuning:
        claim = tuning_sentences(solution)
    elif solution.gap is None:
        claim = "Not proven: a better network may exist."
    elif solution.verdict == "proven best":
        claim = "Proven best: no network between these hubs scores better under these settings."
    elif rewards_cancel_costs(solution.design):
        claim = (
            f"Proven to score {solution.verdict} of the best network between these hubs, as a share of its costs "
            "before fares and the worth of new riders."
        )
    else:
        claim = f"Proven to score {solution.verdict} of the best network between these hubs."
    locks = "Only networks that keep to the locked legs were considered." * has_locks(solution.scenario)
    ending = (
        "The memory limit ended the search." if solution.hit_memory_limit else _ENDINGS.get(solution.status)
    )
    return " ".join(filter(None, (claim, ending, locks)))


def prover_words(solution: Solution) -> str:
    """What gave a solution's bound. The solver that was chosen may have had no part in it."""
    return PROVER_NAMES[solution.proved_by] if solution.proved_by else "not recorded"


def gap_text(solution: Solution) -> str:
    if solution.bound is None:
        return "unknown"
    share = format_number(telling_gap(solution.design, solution.bound), "%", 4)
    return f"{share} of the costs before rewards" if rewards_cancel_costs(solution.design) else share


def _status_words(solution: Solution) -> str:
    if solution.hit_memory_limit:
        return "memory limit reached"
    is_loose = solution.status == "optimal" and solution.verdict != "proven best"
    return "stopped at the gap asked for" if is_loose else solution.status


def proof_rows(solution: Solution) -> list[tuple[str, str]]:
    """Labels and texts."""
    rows = [
        ("Status", f"{_status_words(solution)} ({solution.verdict})"),
        ("Objective", f"{solution.objective:.4f} (a weighted score, not dollars)"),
    ]
    if solution.bound is not None:
        rows += [("Lower bound", f"{solution.bound:.4f}"), ("Gap", gap_text(solution))]
        rows.append(("Bound proved by", prover_words(solution)))
    return [
        *rows,
        *tuning_rows(solution),
        ("Method", solution.method),
        ("Time", f"{solution.seconds:,.2f} s"),
    ]
