"""`odmts app`: the dashboard, on this computer only."""

import argparse
import dataclasses
import gc
import importlib
import os
import runpy
import socket
import sys
import threading
import time
import webbrowser
from pathlib import Path
from typing import TYPE_CHECKING

from odmts.commands.console import tell, warn
from odmts.commands.shared_arguments import add_preset_argument, note_papers_costs
from odmts.support.errors import InputError
from odmts.support.locations import APP_SCRIPT

if TYPE_CHECKING:
    from odmts.project.project import Project

_ADDRESS = "127.0.0.1"
_USUAL_PORTS = range(8501, 8601)
# Loading compiled code from the cache takes less than this; compiling takes far more.
_SECONDS_TO_LOAD = 4.0
# Not the pages themselves: streamlit-folium only registers its component when a running page imports it.
_FIRST_PAGE_MODULES = (
    "streamlit",
    "folium.plugins",
    "pyarrow",
    "odmts.dashboard.session.saving.registry",
    "odmts.views.charts.solution",
    "odmts.views.wording.headlines",
    "odmts.views.maps.adoption",
    "odmts.views.maps.base",
)


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "app", help="open the dashboard", description="Open the dashboard, reachable from this computer only."
    )
    parser.add_argument(
        "study",
        metavar="STUDY",
        type=Path,
        nargs="?",
        help="a study folder, a zip of one, or a saved project (default: the synthetic sample, on the agency preset)",
    )
    add_preset_argument(parser)
    parser.add_argument("--scenario", metavar="FILE", type=Path, help="a TOML file of settings to start with")
    parser.add_argument("--port", metavar="N", type=int, help="default: the first free port from 8501")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--no-autosave", action="store_true", help="do not save tabs' work to disk")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from odmts.dashboard.session.solving.first_compile import start_compiling_solver
    from odmts.views.maps.tiles import tile_source

    # A mistyped address is reported here, and not on every map.
    tile_source()
    _set_up_saving(is_off=arguments.no_autosave)
    is_compiling = start_compiling_solver()
    # A settings file means here what it does to `odmts solve`, so it does not go over a preset unasked.
    is_bare = arguments.study is None and arguments.scenario is None
    preset = "agency" if arguments.preset is None and is_bare else arguments.preset
    project = _load(arguments.study, preset, arguments.scenario)
    _free_port(arguments.port)
    note_papers_costs(project.scenario)
    _get_ready(project, is_compiling)
    # Looked for again, as getting ready takes long enough for another program to take a port.
    port = _free_port(arguments.port)
    threading.Thread(target=_announce, args=(port, not arguments.no_browser), daemon=True).start()

    from odmts.dashboard.streamlit_hooks import stop_address_look_ups

    stop_address_look_ups()
    # The theme and limits are in the .streamlit folder beside the script. No stray setting may undo these.
    options = {
        "server.address": _ADDRESS,
        "server.port": port,
        "server.headless": "true",
        "browser.gatherUsageStats": "false",
        "logger.hideWelcomeMessage": "true",
    }
    flags = [f"--{name}={value}" for name, value in options.items()]
    # `python -m streamlit run`, but in this process, which holds the project and the compiled solver.
    sys.argv = ["streamlit", "run", str(APP_SCRIPT), *flags]
    runpy.run_module("streamlit", run_name="__main__")
    return 0


def _set_up_saving(*, is_off: bool) -> None:
    from odmts.dashboard.session.saving.work_store import usual_store

    if is_off:
        os.environ["ODMTS_AUTOSAVE_MB"] = "0"
    if store := usual_store():
        tell(f"Work is saved in {store.folder}")


def _load(path: Path | None, preset: str | None, scenario_file: Path | None) -> "Project":
    """What every new tab shows. Raises InputError for files or settings that cannot be used."""
    from odmts.dashboard.session.opening import on_preset
    from odmts.model.instance import build_instance
    from odmts.model.presets import with_preset
    from odmts.project.file import SUFFIX, open_project
    from odmts.project.project import Project
    from odmts.readers.stored.scenario_file import load_scenario
    from odmts.readers.study import load_study
    from odmts.synthetic.loading import load_sample

    if path and path.suffix.lower() == SUFFIX:
        project = open_project(path)
        if preset is not None and (scenario := with_preset(project.scenario, preset)) != project.scenario:
            project = dataclasses.replace(project, scenario=scenario, solution=None)
    else:
        study = load_study(path) if path else load_sample(roads=True)
        study = study if preset is None else on_preset(study, preset)
        project = Project(study, study.scenario)
    warn(project.study.notices)
    if scenario_file:
        project = dataclasses.replace(
            project, scenario=load_scenario(scenario_file, project.scenario), solution=None
        )
    build_instance(project.study, project.scenario)
    return project


def _free_port(wanted: int | None) -> int:
    if wanted is not None and not 1 <= wanted <= 65535:
        raise InputError(f"--port must be from 1 to 65535, not {wanted}")
    reason = None
    for port in _USUAL_PORTS if wanted is None else [wanted]:
        try:
            socket.create_server((_ADDRESS, port)).close()
            return port
        except OSError as error:
            reason = os.strerror(error.errno or 0)
    raise InputError(f"port {port} cannot be used ({reason}); choose another with --port")


def _get_ready(project: "Project", is_compiling: bool) -> None:
    """Does now what would otherwise delay the first map."""
    from odmts.dashboard.session.opening import open_tabs_with
    from odmts.dashboard.session.solving.jobs import Job
    from odmts.optimise.api import warm_up

    open_tabs_with(project)
    for module in _FIRST_PAGE_MODULES:
        importlib.import_module(module)
    if not is_compiling:
        # Not the paper's method: where that is still to be compiled, it would slow the controls.
        warming = Job(lambda _: None, prelude=lambda _: warm_up(["decomposition"]))
        is_compiling = not warming.wait(_SECONDS_TO_LOAD)
    if is_compiling:
        tell("Compiling the solver for this computer. This happens once, and takes up to a minute.")
    # Every full collection would otherwise walk all that was just loaded, in the middle of a redraw.
    gc.freeze()


def _announce(port: int, opens_browser: bool) -> None:
    while True:
        try:
            socket.create_connection((_ADDRESS, port), timeout=1).close()
            break
        except OSError:
            time.sleep(0.1)
    address = f"http://localhost:{port}"
    print(f"The dashboard is at {address}. Press Ctrl-C to stop it.", flush=True)
    if opens_browser:
        webbrowser.open(address)
