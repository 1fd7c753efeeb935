"""A workspace at one moment, as values that can be compared, written down and taken up again."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from odmts.dashboard.session.library import JOB, Library
from odmts.dashboard.session.solving.solve_options import SolveOptions
from odmts.dashboard.session.workspace import Workspace
from odmts.model.scenario import labels_of
from odmts.model.study import Study
from odmts.optimise.api import METHODS, SOLVERS
from odmts.project.file import project_from_parts, work_parts
from odmts.project.project import Project
from odmts.project.study_parts import texts


@dataclass(frozen=True)
class Snapshot:
    """Studies and results are compared by identity, so finding that nothing has changed is cheap.

    `states` has each page's choices. `left_out` names what the workspace held and this does not.
    """

    project: Project
    options: SolveOptions
    states: dict[str, dict[str, Any]]
    is_proving: bool
    is_solving_saved: bool
    left_out: tuple[str, ...]
    labels: dict[str, Any] = dataclasses.field(init=False)

    def __post_init__(self) -> None:
        # Scenarios are equal whatever their labels, but a new name is a change to save.
        object.__setattr__(self, "labels", labels_of(self.project.scenario))

    @classmethod
    def of(cls, workspace: Workspace, left_out: Sequence[str] = ()) -> "Snapshot":
        with workspace.lock:
            # Asked first: a solve that ends just now must not be kept as ended, but without its result.
            is_proving, is_solving_saved = workspace.is_proving, JOB in workspace.unfinished_jobs
            project, states = workspace.to_project(), workspace.saved_states()
            return cls(
                project, workspace.solve_options, states, is_proving, is_solving_saved, tuple(left_out)
            )

    def resumed(self) -> Workspace:
        workspace = Workspace(self.project, self.options, self.states)
        if self.is_proving:
            workspace.live.resume()
        if self.is_solving_saved:
            Library.of(workspace).solve_new()
        return workspace

    def has_inputs_of(self, other: "Snapshot") -> bool:
        """Whether the user has changed nothing between the two, but for what the pages show."""
        return self._inputs() == other._inputs()

    def _inputs(self) -> tuple[object, ...]:
        project = self.project
        saved = {name: entry.scenario for name, entry in project.saved.items()}
        return project.study, project.scenario, self.labels, project.hub_sets, saved, self.options

    def to_parts(self) -> dict[str, Any]:
        """JSON values of all but the study."""
        return work_parts(self.project) | {
            "options": self.options.keywords(),
            "states": self.states,
            "is_proving": self.is_proving,
            "is_solving_saved": self.is_solving_saved,
            "left_out": self.left_out,
        }

    @classmethod
    def from_parts(cls, study: Study, parts: Mapping[str, Any]) -> "Snapshot":
        """Raises ValueError, TypeError or LookupError for parts that `to_parts` did not give."""
        known = {field.name for field in dataclasses.fields(SolveOptions)}
        options = SolveOptions(**{key: value for key, value in parts["options"].items() if key in known})
        if options.method not in METHODS or options.solver not in SOLVERS:
            raise ValueError("its method or solver is unknown")
        return cls(
            project_from_parts(study, parts),
            options,
            {name: dict(values) for name, values in parts["states"].items()},
            bool(parts["is_proving"]),
            bool(parts["is_solving_saved"]),
            texts(parts["left_out"]),
        )
