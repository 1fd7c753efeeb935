"""The server's workspaces: which tab has which, when they are saved, and what becomes of a closed tab's."""

import logging
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from odmts.dashboard.session.library import JOB, Library
from odmts.dashboard.session.saving.snapshot import Snapshot
from odmts.dashboard.session.saving.work_store import (
    SavedWork,
    Stamp,
    WorkStore,
    is_secret,
    new_token,
    study_digest,
)
from odmts.dashboard.session.workspace import Workspace
from odmts.model.study import Study
from odmts.project.project import Project
from odmts.support.errors import InputError

# Long enough for a refresh to come back to its running work.
GRACE_SECONDS = 5.0
KEPT_SECONDS = 12 * 3600.0
MOST_ABANDONED = 10
RETRY_SECONDS = 15.0

_LOG = logging.getLogger(__name__)


@dataclass(eq=False)
class Tab:
    """One tab's workspace, and how its saving stands.

    untouched: the workspace as it opened, until the user changes it.
    began_with: the study that new tabs opened when this work began, or its digest.
    saved, stamp: what was last saved, and the file as it was then.
    notices: what the user must be told of a restoring, in plain text.
    """

    workspace: Workspace
    browser: str
    untouched: Snapshot | None
    began_with: Study | str
    token: str = field(default_factory=new_token)
    session: str | None = None
    last_seen: float = 0.0
    saved: Snapshot | None = None
    stamp: Stamp | None = None
    save_error: str = ""
    retry_at: float = 0.0
    was_restored: bool = False
    notices: list[str] = field(default_factory=list)

    @property
    def is_changed(self) -> bool:
        workspace, untouched = self.workspace, self.untouched
        if untouched and (workspace.has_page_work or not Snapshot.of(workspace).has_inputs_of(untouched)):
            self.untouched = None
        return self.untouched is None


class Registry:
    """Tabs by secret token. With no `store`, nothing is saved.

    `opening` gives what a new tab shows, `is_connected` whether a session's browser is still there, and
    `left_out` names the parts of a workspace that saving leaves out.
    """

    def __init__(
        self,
        opening: Callable[[], Project],
        is_connected: Callable[[str], bool],
        clock: Callable[[], float] = time.monotonic,
        store: WorkStore | None = None,
        left_out: Callable[[Workspace], Sequence[str]] = lambda _: (),
    ) -> None:
        self._opening, self._is_connected, self._clock = opening, is_connected, clock
        self.store, self._left_out = store, left_out
        self._tabs: dict[str, Tab] = {}
        self._lock = threading.Lock()
        # Taken before the other, and never by a run that only draws.
        self._writing = threading.RLock()

    def attach(self, token: str, session: str, browser: str = "") -> Tab:
        """The session's tab, whose token finds it again. `browser` is the secret that its work is saved under.

        A token that is not in memory gets its saved work, or else a new workspace. One that another open tab
        holds, as after "Duplicate tab", gets a copy, so that no two tabs ever steer the same one.
        """
        known = self._tabs.get(token)
        if known and known.session != session and self._is_open(known):
            copy = Snapshot.of(known.workspace).resumed()
            tab = Tab(copy, browser, known.untouched, known.began_with)
        elif known and (known.session == session or not self._was_saved_elsewhere(known)):
            tab = known
        else:
            tab = self._restored(token, browser)
        with self._lock:
            holder = self._tabs.get(tab.token)
            is_taken = holder is not None and holder.session != session and self._is_open(holder)
            if not is_taken:
                for other in self._tabs.values():
                    if other.session == session:
                        other.session = None
                tab.session, tab.last_seen = session, self._clock()
                self._tabs[tab.token] = tab
        if is_taken:
            if tab is not holder:
                tab.workspace.pause()
            return self.attach(token, session, browser)
        if holder and holder is not tab:
            holder.workspace.pause()
        if tab.browser != browser:
            tab.browser, tab.saved, tab.stamp = browser, None, None
        _wake(tab.workspace)
        return tab

    def is_saving(self, tab: Tab) -> bool:
        return bool(self.store and is_secret(tab.browser) and self.store.is_on(tab.browser))

    def recent(self, tab: Tab) -> list[SavedWork]:
        """What this tab's browser has saved from tabs that are not open, the latest first."""
        found = self.store.recent(tab.browser) if self.store and is_secret(tab.browser) else []
        return [work for work in found if not self._is_open(self._tabs.get(work.token))]

    def delete(self, tab: Tab, tokens: Sequence[str]) -> None:
        """Forgets some of `recent`, on disk and in memory."""
        with self._writing:
            for work in self.recent(tab):
                if self.store and work.token in tokens:
                    self.store.delete(tab.browser, work.token)
                    with self._lock:
                        closed = self._tabs.pop(work.token, None)
                    if closed:
                        closed.workspace.pause()

    def turn_saving(self, tab: Tab, on: bool) -> None:
        """For all the tabs of its browser. Off, their files go, as they would come back out of date."""
        if not self.store:
            return
        with self._writing:
            self.store.turn(tab.browser, on=on)
            for each in list(self._tabs.values()):
                if not on and each.browser == tab.browser and self._is_open(each):
                    self.store.delete(each.browser, each.token)
                    each.saved, each.stamp, each.save_error = None, None, ""

    def save(self) -> None:
        """Writes whatever has changed. A failure is left in the tab's `save_error`, and tried again later."""
        with self._writing:
            for tab in list(self._tabs.values()):
                if self.store and self._clock() >= tab.retry_at and self.is_saving(tab):
                    try:
                        self._save(tab, self.store)
                        tab.save_error = ""
                    except Exception as error:
                        if not isinstance(error, InputError):
                            _LOG.exception("Saving a tab's work failed")
                        tab.save_error, tab.retry_at = str(error), self._clock() + RETRY_SECONDS

    def tidy(self) -> None:
        """Stops the solvers of closed tabs, and frees the memory of those that are too old or too many.

        A sleeping computer looks like a closed tab, so age never drops work that is not saved.
        """
        with self._lock:
            now, abandoned = self._clock(), []
            for tab in self._tabs.values():
                if self._is_open(tab):
                    tab.last_seen = now
                    _wake(tab.workspace)
                elif now - tab.last_seen > GRACE_SECONDS:
                    tab.workspace.pause()
                    abandoned.append(tab)
            abandoned.sort(key=lambda tab: -tab.last_seen)
            saved = [tab for tab in abandoned if self._is_saved(tab)]
            unsaved = sorted(
                (tab for tab in abandoned if tab not in saved), key=lambda tab: not tab.is_changed
            )
            old = [
                tab
                for tab in saved
                if now - tab.last_seen > KEPT_SECONDS and not self._left_out(tab.workspace)
            ]
            for tab in {*old, *saved[MOST_ABANDONED:], *unsaved[MOST_ABANDONED:]}:
                del self._tabs[tab.token]

    def close(self) -> None:
        """Saves, and ends every solver so that none outlives the server."""
        for tab in list(self._tabs.values()):
            tab.session, tab.retry_at = None, 0.0
            tab.workspace.pause(wait_seconds=3)
        self.save()
        self._tabs.clear()

    def _is_open(self, tab: Tab | None) -> bool:
        session = tab.session if tab else None
        return session is not None and self._is_connected(session)

    def _snapshot(self, tab: Tab) -> Snapshot:
        return Snapshot.of(tab.workspace, self._left_out(tab.workspace))

    def _is_saved(self, tab: Tab) -> bool:
        is_there = self.store and self.store.stamp(tab.browser, tab.token)
        return bool(is_there) and tab.saved == self._snapshot(tab)

    def _was_saved_elsewhere(self, tab: Tab) -> bool:
        """By another server on the same folder, with nothing here that is newer."""
        if self.store is None or self.store.stamp(tab.browser, tab.token) == tab.stamp:
            return False
        # Our own saving may be between its write and its note of the stamp.
        with self._writing:
            return self._is_saved(tab) and self.store.stamp(tab.browser, tab.token) != tab.stamp

    def _save(self, tab: Tab, store: WorkStore) -> None:
        snapshot, on_disk = self._snapshot(tab), store.stamp(tab.browser, tab.token)
        if snapshot == tab.saved and (on_disk or not self._is_open(tab)):
            return
        if on_disk and on_disk != tab.stamp:
            store.set_aside(tab.browser, tab.token)
        if isinstance(tab.began_with, Study):
            tab.began_with = study_digest(tab.began_with)
        about = {"is_changed": tab.is_changed, "began_with": tab.began_with}
        in_use = [each.token for each in list(self._tabs.values()) if self._is_open(each)]
        tab.stamp = store.save(tab.browser, tab.token, snapshot, about, in_use)
        tab.saved = snapshot

    def _restored(self, token: str, browser: str) -> Tab:
        if not (self.store and self.store.stamp(browser, token)):
            tab = self._new(browser)
            if token:
                cause = (
                    "It was deleted, or could not be saved" if self.is_saving(tab) else "Saving is turned off"
                )
                tab.notices.append(f"This tab’s earlier work is gone, so it has started afresh. {cause}.")
            return tab
        try:
            work, snapshot = self.store.load(browser, token)
        except InputError as error:
            # A new token leaves the file as it is.
            tab = self._new(browser)
            tab.notices.append(
                f"The saved work could not be restored, so this tab has started afresh. {error}."
            )
            return tab
        untouched = None if work.is_changed else snapshot
        tab = Tab(snapshot.resumed(), browser, untouched, work.began_with, token, was_restored=True)
        tab.saved, tab.stamp = snapshot, work.stamp
        if snapshot.left_out:
            tab.notices.append(f"Your work is back, but for {'; '.join(snapshot.left_out)}.")
        opening = self._opening().study
        if study_digest(opening) not in (work.began_with, work.study):
            tab.began_with = opening
            tab.notices.append(
                f"This tab has its own study back, {work.name}. The dashboard has since been started "
                f"with other data, {opening.name}: open a new tab to see that."
            )
        return tab

    def _new(self, browser: str) -> Tab:
        workspace = Workspace(self._opening())
        return Tab(workspace, browser, Snapshot.of(workspace), workspace.study)


def _wake(workspace: Workspace) -> None:
    with workspace.lock:
        if JOB in workspace.wake():
            Library.of(workspace).solve_new()
