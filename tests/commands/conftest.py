import sys

import pytest

from odmts.cli import main
from odmts.commands import app
from odmts.dashboard.session import opening
from odmts.readers.study import load_study


@pytest.fixture
def started(monkeypatch):
    """The arguments that Streamlit was started with, if it was."""
    arguments = []
    monkeypatch.setattr("sys.argv", [])
    monkeypatch.setattr("streamlit.web.cli.main", lambda **_: arguments.extend(sys.argv[1:]))
    monkeypatch.setattr("odmts.optimise.api.warm_up", lambda *_: None)
    monkeypatch.setattr("odmts.dashboard.session.solving.first_compile.start_compiling_solver", lambda: False)
    monkeypatch.setattr(app, "_announce", lambda *_: None)
    monkeypatch.setattr(opening, "_project", None)
    for look_up in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(f"streamlit.net_util.{look_up}", lambda: "looked up")
    return arguments


@pytest.fixture
def imported(shared, tmp_path, capsys):
    def run(folder, *options):
        files = sorted(map(str, (shared / "inputs/faults").glob(folder if "/" in folder else f"{folder}/*")))
        code = main(["import", *files, "--out", str(tmp_path / "study"), *options])
        return load_study(tmp_path / "study") if code == 0 else None, "".join(capsys.readouterr())

    return run
