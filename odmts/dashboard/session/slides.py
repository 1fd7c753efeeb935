"""The results that exist already, which the Present and Compare pages offer."""

from typing import NamedTuple

from odmts.analysis.caching import once_per_design
from odmts.dashboard.session.workspace import Workspace
from odmts.model.design import score_design
from odmts.model.solution import Solution

CURRENT = "Current design"
NO_BUSES = "No buses"


class Slide(NamedTuple):
    name: str
    solution: Solution
    is_saved: bool

    @property
    def verdict(self) -> str:
        """Nobody claims that no buses are best, so "not proven" would mislead."""
        return "for comparison" if self.name == NO_BUSES and not self.is_saved else self.solution.verdict


def slides(workspace: Workspace) -> list[Slide]:
    """The saved scenarios that have a result, then the current design unless it is one of them."""
    found = [Slide(name, saved.solution, True) for name, saved in workspace.saved.items() if saved.solution]
    current = workspace.solution
    if current and not any(is_same_result(slide.solution, current) for slide in found):
        found.append(Slide(CURRENT, current, False))
    return found


def slides_to_compare(workspace: Workspace) -> list[Slide]:
    """With one result only, the same settings with no bus come first, so that there is something to compare."""
    found = slides(workspace)
    if len(found) != 1 or not found[0].solution.legs:
        return found
    return [Slide(NO_BUSES, _without_buses(found[0].solution), False), *found]


def is_same_result(one: Solution, other: Solution | None) -> bool:
    """Whatever is proven of each."""
    return other is not None and all(
        getattr(one, part) == getattr(other, part) for part in ("scenario", "legs", "frequencies")
    )


@once_per_design
def _without_buses(solution: Solution) -> Solution:
    instance = solution.design.instance
    return Solution(score_design(instance, instance.open_mask([])))
