"""A registry whose clock and connections a test controls."""

from odmts.dashboard.left_out import left_out
from odmts.dashboard.session.saving.registry import Registry
from odmts.dashboard.session.saving.work_store import WorkStore
from odmts.project.project import Project

BROWSER = "b" * 48


class Server:
    def __init__(self, study, folder, **limits):
        self.now, self.connected = 0.0, set()
        self.registry = Registry(
            lambda: Project(study, study.scenario),
            self.connected.__contains__,
            lambda: self.now,
            folder and WorkStore(folder, **limits),
            left_out,
        )

    def tab(self, session, token="", browser=BROWSER):
        self.connected.add(session)
        return self.registry.attach(token, session, browser)

    def connect(self, session, token=""):
        tab = self.tab(session, token)
        return tab.token, tab.workspace

    def close(self, session, seconds_ago=0):
        self.connected.discard(session)
        self.now += seconds_ago
        self.registry.save()
        self.registry.tidy()
