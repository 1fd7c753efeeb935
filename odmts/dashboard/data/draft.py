"""Uploaded files on their way to becoming the study. It knows nothing of Streamlit."""

import dataclasses
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from odmts.dashboard.session.feed import FeedState
from odmts.dashboard.session.opening import on_preset
from odmts.dashboard.session.state import State
from odmts.dashboard.session.workspace import Workspace
from odmts.model.study import Study
from odmts.readers.files.archives import File
from odmts.readers.findings import Memory
from odmts.readers.importing import Import, import_files
from odmts.readers.logs.row_choice import KEEP


@dataclass
class Draft:
    """`onto` is the study that the files add to, if any. `raised` holds the questions that were once open."""

    files: dict[str, File] = field(default_factory=dict)
    answers: dict[str, str] = field(default_factory=dict)
    raised: set[str] = field(default_factory=set)
    skip_bad_rows: bool = False
    onto: Study | None = None
    name: str = ""
    is_cancelled: bool = False
    _result: Import | None = None
    _edits: int = 0
    _memory: Memory = field(default_factory=dict)

    @property
    def is_read(self) -> bool:
        return self._result is not None

    def result(self, progress: Callable[[str], None] | None = None) -> Import:
        if self._result is not None:
            return self._result
        edits = self._edits
        result = import_files(
            list(self.files.values()),
            self.answers,
            skip_bad_rows=self.skip_bad_rows,
            onto=self.onto,
            window_sets_period=True,
            progress=progress,
            memory=self._memory,
        )
        # A run that a newer answer has overtaken must not leave its result behind.
        if edits != self._edits:
            return result
        asked = {question.key for question in result.questions}
        # Such an answer may be about a column of another file, and has no control by which to take it back.
        stale = [key for key in self.answers if key.startswith(KEEP) and key not in asked]
        if stale and result.problems:
            self.answers = {key: answer for key, answer in self.answers.items() if key not in stale}
            return self.result(progress)
        self.raised |= {asked.key for asked in result.questions if asked.answer is None or asked.is_urged}
        self._result = result
        return result

    @property
    def brings_settings(self) -> bool:
        return self.result().has_settings

    def study(self) -> Study:
        """Raises InputError while the files cannot be used."""
        study = self.result().require_study()
        if self.onto is None and "_" in study.name and " " not in study.name:
            # It is a file's name, and will head slides and reports.
            words = [word[:1].upper() + word[1:] for word in study.name.split("_")]
            study = dataclasses.replace(study, name=" ".join(words))
        return study if self.brings_settings else on_preset(study)

    def add(self, files: Iterable[File]) -> None:
        """A file replaces one of the same name, as when it has been mended."""
        self.files |= {file.name: file for file in files}
        self._changed()

    def remove(self, name: str) -> None:
        """Answers go too, as they may be about that file."""
        self.files.pop(name, None)
        self.answers.clear()
        self.raised.clear()
        self._memory = {}
        self._changed()

    def answer(self, key: str, answer: object) -> None:
        typed = ",".join(answer) if isinstance(answer, list) else answer
        self.answers[key] = "" if typed is None else str(typed)
        self._changed()

    def set_skipping(self, skip_bad_rows: bool) -> None:
        self.skip_bad_rows = skip_bad_rows
        self._changed()

    def add_to(self, workspace: Workspace | None) -> None:
        """The workspace's study with its settings as they are now, or None to make a new study."""
        self.onto = dataclasses.replace(workspace.study, scenario=workspace.scenario) if workspace else None
        self._changed()

    def forget_tables(self) -> None:
        """They take several times the memory of their files."""
        self._memory = {}

    def _changed(self) -> None:
        self._result, self._edits, self.is_cancelled = None, self._edits + 1, False


@dataclass
class DataState(State):
    """`last_used` is the draft that became the current study."""

    draft: Draft = field(default_factory=Draft)
    last_used: Draft | None = None


def draft_of(workspace: Workspace) -> Draft:
    return workspace.state(DataState).draft


def discard_draft(workspace: Workspace) -> None:
    workspace.state(DataState).draft = Draft()


def use_draft(workspace: Workspace) -> None:
    """The only place where uploads change the study."""
    draft = draft_of(workspace)
    study = draft.study()
    feed = draft.result().feed or (workspace.state(FeedState).feed if draft.onto else None)
    workspace.set_study(dataclasses.replace(study, name=draft.name.strip() or study.name))
    draft.forget_tables()
    workspace.state(DataState).last_used = draft
    workspace.state(FeedState).feed = feed


def can_reopen(workspace: Workspace) -> bool:
    return workspace.state(DataState).last_used is not None


def reopen_draft(workspace: Workspace) -> None:
    """Brings back the files of the current study, to read them with other answers."""
    state = workspace.state(DataState)
    if used := state.last_used:
        state.draft = dataclasses.replace(
            used, files=dict(used.files), answers=dict(used.answers), _memory={}
        )
