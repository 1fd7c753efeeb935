"""The folder where tabs' work is saved. docs/reference/saved-files.md describes it.

Each browser has a folder, named by a digest of its secret. A study is written there once, as a project file.
A tab's own file names that study and holds the rest, so it is small enough to write at every change.
Servers may share the folder with no lock: every file is replaced whole, and none that is fresh is pruned.
"""

import contextlib
import functools
import hashlib
import json
import os
import re
import secrets
import time
import weakref
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import platformdirs

from odmts.dashboard.session.saving.snapshot import Snapshot
from odmts.model.study import Study
from odmts.project.file import SUFFIX, open_project, project_bytes
from odmts.project.project import Project
from odmts.support.atomic_write import unwritable, write_atomically
from odmts.support.errors import InputError, Problem

FORMAT_VERSION = 1
USUAL_LIMIT_MB = 1000
MOST_PER_BROWSER = 20

_FORMAT = "odmts workspace"
_OFF = "off"
# Another server may be in the middle of saving a file as fresh as this, or have its tab open.
_FRESH_SECONDS = 600.0
_DAMAGE = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)

_digests: weakref.WeakKeyDictionary[Study, str] = weakref.WeakKeyDictionary()


class Stamp(NamedTuple):
    """Tells one writing of a file from another."""

    nanoseconds: int
    size_bytes: int

    @property
    def age_seconds(self) -> float:
        return time.time() - self.nanoseconds / 1e9


@dataclass(frozen=True)
class SavedWork:
    """What a list shows of one tab's file. With a `problem`, it cannot be opened.

    `study` and `began_with` are digests of its study, and of the one that new tabs opened when it began.
    """

    token: str
    stamp: Stamp
    name: str = ""
    scenarios: int = 0
    is_changed: bool = True
    study: str = ""
    began_with: str = ""
    problem: str = ""


def new_token() -> str:
    return secrets.token_hex(24)


def is_secret(text: str) -> bool:
    """Whether it has the form of a tab's token or a browser's secret."""
    return re.fullmatch("[0-9a-f]{48}", text) is not None


def study_digest(study: Study) -> str:
    if study not in _digests:
        _study_bytes(study)
    return _digests[study]


def usual_store() -> "WorkStore | None":
    """None if ODMTS_AUTOSAVE_MB is 0."""
    stated = os.environ.get("ODMTS_AUTOSAVE_MB", "").strip() or str(USUAL_LIMIT_MB)
    if not stated.isdecimal():
        raise InputError(f"ODMTS_AUTOSAVE_MB must be a whole number, or 0 to save nothing, not {stated!r}")
    data = Path(os.environ.get("ODMTS_DATA_DIR") or platformdirs.user_data_path("odmts", False))
    return WorkStore(data.absolute() / "workspaces", int(stated)) if int(stated) else None


class WorkStore:
    """Whatever fails raises InputError, naming the file."""

    def __init__(self, folder: Path, limit_mb: float = USUAL_LIMIT_MB) -> None:
        self.folder, self.limit_mb = folder, limit_mb

    def is_on(self, browser: str) -> bool:
        return _stamp(self._folder(browser) / _OFF) is None

    def turn(self, browser: str, *, on: bool) -> None:
        if on:
            _remove(self._folder(browser) / _OFF)
        else:
            write_atomically(self._made_folder(browser) / _OFF, "", private=True)

    def stamp(self, browser: str, token: str) -> Stamp | None:
        return _stamp(self._path(browser, token)) if is_secret(token) else None

    def recent(self, browser: str) -> list[SavedWork]:
        """The latest first."""
        return _listing(self._folder(browser))

    def save(
        self, browser: str, token: str, snapshot: Snapshot, about: dict[str, Any], in_use: Collection[str]
    ) -> Stamp | None:
        """`about` has `is_changed` and `began_with`. Room is never made by removing the tokens `in_use`."""
        folder, study = self._made_folder(browser), snapshot.project.study
        files = {}
        if study not in _digests or not _freshen(folder / f"{_digests[study]}{SUFFIX}"):
            content = _study_bytes(study)
            if not _freshen(path := folder / f"{_digests[study]}{SUFFIX}"):
                files[path] = content
        heading = {"format": _FORMAT, "format_version": FORMAT_VERSION, "name": study.name}
        contents = heading | {"study": _digests[study]} | about | snapshot.to_parts()
        files[self._path(browser, token)] = json.dumps(contents).encode()
        self._make_room(files, _digests[study], {token, *in_use})
        for path, content in files.items():
            write_atomically(path, content, private=True)
        return self.stamp(browser, token)

    def load(self, browser: str, token: str) -> tuple[SavedWork, Snapshot]:
        path = self._path(browser, token)
        stamp = _stamp(path) or Stamp(0, 0)
        with _reading(path) as contents:
            work = _described(token, stamp, contents)
            study = next((each for each, digest in list(_digests.items()) if digest == work.study), None)
            if study is None:
                study = open_project(path.with_name(work.study + SUFFIX)).study
                _digests[study] = work.study
            return work, Snapshot.from_parts(study, contents)

    def set_aside(self, browser: str, token: str) -> None:
        """Keeps a tab's file as other recent work."""
        path = self._path(browser, token)
        try:
            path.replace(self._path(browser, new_token()))
        except OSError as error:
            raise unwritable(path, error) from error

    def delete(self, browser: str, token: str) -> None:
        """Its study goes too, unless other work is on it."""
        if stamp := self.stamp(browser, token):
            _remove_work(self._folder(browser), _summary(self._path(browser, token), stamp))

    def _make_room(self, files: dict[Path, bytes], study: str, in_use: Collection[str]) -> None:
        """Work in which nothing was changed goes first, then the oldest. The `study` being saved on stays."""

        def spare(folders: list[Path]) -> list[tuple[Path, SavedWork]]:
            found = [(each, work) for each in folders for work in _listing(each) if work.token not in in_use]
            return sorted(found, key=lambda pair: (pair[1].is_changed, pair[1].stamp))

        def lacks_room() -> bool:
            stamps = [_stamp(path) for path in self.folder.glob("*/*") if path not in files]
            held = sum(stamp.size_bytes for stamp in stamps if stamp)
            return held + needed > self.limit_mb * 1e6

        own, needed = next(iter(files)).parent, sum(map(len, files.values()))
        for folder, work in spare([own])[:-MOST_PER_BROWSER]:
            _remove_work(folder, work, study)
        _remove_litter(own)
        if not lacks_room():
            return
        folders = list(self.folder.glob("*/"))
        for folder in folders:
            _remove_litter(folder)
        # Nothing is given up for work that would not fit anyway.
        for folder, work in spare(folders) if needed <= self.limit_mb * 1e6 else ():
            if work.stamp.age_seconds > _FRESH_SECONDS and lacks_room():
                _remove_work(folder, work, study if folder == own else "")
        if lacks_room():
            cause = f"would pass its limit of {self.limit_mb:,g} MB, which ODMTS_AUTOSAVE_MB sets"
            raise InputError(Problem(cause, str(self.folder)))

    def _folder(self, browser: str) -> Path:
        return self.folder / hashlib.sha256(browser.encode()).hexdigest()[:32]

    def _made_folder(self, browser: str) -> Path:
        try:
            for folder in (self.folder, self._folder(browser)):
                folder.mkdir(0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise unwritable(self.folder, error) from error
        return folder

    def _path(self, browser: str, token: str) -> Path:
        return self._folder(browser) / f"{token}.json"


def _study_bytes(study: Study) -> bytes:
    content = project_bytes(Project(study, study.scenario))
    _digests.setdefault(study, hashlib.sha256(content).hexdigest()[:32])
    return content


def _listing(folder: Path) -> list[SavedWork]:
    found = [_summary(path, stamp) for path in _files(folder, ".json") if (stamp := _stamp(path))]
    return sorted(found, key=lambda work: work.stamp, reverse=True)


def _summary(path: Path, stamp: Stamp) -> SavedWork:
    try:
        return _read_summary(path, stamp)
    except InputError as error:
        return SavedWork(path.stem, stamp, problem=error.problems[0].cause)


@functools.lru_cache(4096)
def _read_summary(path: Path, stamp: Stamp) -> SavedWork:
    with _reading(path) as contents:
        return _described(path.stem, stamp, contents)


def _described(token: str, stamp: Stamp, contents: dict[str, Any]) -> SavedWork:
    if not re.fullmatch("[0-9a-f]{32}", contents["study"]):
        raise ValueError("it names no study")
    name, scenarios, is_changed = str(contents["name"]), len(contents["saved"]), bool(contents["is_changed"])
    return SavedWork(token, stamp, name, scenarios, is_changed, contents["study"], contents["began_with"])


@contextlib.contextmanager
def _reading(path: Path) -> Iterator[dict[str, Any]]:
    """A tab's file. What goes wrong in using its contents is reported as damage."""
    try:
        contents = json.loads(path.read_bytes())
        if contents["format"] != _FORMAT:
            raise ValueError("it is of another kind")
        if contents["format_version"] > FORMAT_VERSION:
            raise InputError(Problem("was saved by a newer odmts; upgrade odmts to open it", str(path)))
        yield contents
    except InputError:
        raise
    except OSError as error:
        raise InputError(Problem(f"cannot be read: {error.strerror}", str(path))) from None
    except _DAMAGE:
        raise InputError(Problem("is damaged", str(path))) from None


def _remove_work(folder: Path, work: SavedWork, kept_study: str = "") -> None:
    _remove(folder / f"{work.token}.json")
    for path in _unused_studies(folder):
        if path.stem != kept_study and path.stem == (work.study or path.stem):
            _remove(path)


def _remove_litter(folder: Path) -> None:
    """Studies that tabs have left for others, and the drafts of a server that was killed."""
    for path in [*_unused_studies(folder), *_files(folder, ".tmp")]:
        if (stamp := _stamp(path)) and stamp.age_seconds > _FRESH_SECONDS:
            _remove(path)


def _unused_studies(folder: Path) -> list[Path]:
    """None while a file cannot be read, as it may be on any of them."""
    used = {work.study for work in _listing(folder)}
    return [] if "" in used else [path for path in _files(folder, SUFFIX) if path.stem not in used]


def _files(folder: Path, suffix: str) -> list[Path]:
    try:
        return [path for path in folder.iterdir() if path.suffix == suffix]
    except OSError:
        return []


def _stamp(path: Path) -> Stamp | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return Stamp(status.st_mtime_ns, status.st_size)


def _freshen(path: Path) -> bool:
    """Whether the file is there."""
    try:
        os.utime(path)
    except OSError:
        return False
    return True


def _remove(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(Problem(f"cannot be deleted: {error.strerror}", str(path))) from error
