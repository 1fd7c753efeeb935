"""Everything that a planner has built up around one study."""

from dataclasses import dataclass, field

from odmts.model.scenario import Scenario
from odmts.model.solution import Solution
from odmts.model.study import Study


@dataclass(frozen=True)
class SavedScenario:
    """Settings kept under a name, with their result once there is one."""

    scenario: Scenario
    solution: Solution | None = None


@dataclass(frozen=True)
class Project:
    """A study, the settings in use and their result, and the named hub sets and scenarios."""

    study: Study
    scenario: Scenario
    solution: Solution | None = None
    hub_sets: dict[str, tuple[str, ...]] = field(default_factory=dict)
    saved: dict[str, SavedScenario] = field(default_factory=dict)
