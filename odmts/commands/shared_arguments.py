"""The arguments that most commands share: the study, its settings, and where results go."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from odmts.commands.console import tell, warn

if TYPE_CHECKING:
    from odmts.model.scenario import Scenario
    from odmts.model.study import Study


def add_study_arguments(parser: argparse.ArgumentParser) -> None:
    """STUDY, --preset and --scenario, which `study_and_scenario` reads."""
    parser.add_argument(
        "study", metavar="STUDY", type=Path, help="a study folder, a zip of one, or a saved project"
    )
    add_preset_argument(parser)
    parser.add_argument(
        "--scenario",
        metavar="FILE",
        type=Path,
        help="a TOML file of settings, each of which overrides the study's own and the preset's",
    )


def add_preset_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--preset",
        metavar="NAME",
        help="prices and service in place of the study's own: agency (a typical US agency's) or paper",
    )


def study_and_scenario(arguments: argparse.Namespace) -> "tuple[Study, Scenario]":
    """Loads both, and prints the study's notices as warnings."""
    from odmts.model.presets import with_preset
    from odmts.readers.stored.scenario_file import load_scenario

    study, scenario = _load(arguments.study)
    warn(study.notices)
    if arguments.preset is not None:
        scenario = with_preset(scenario, arguments.preset)
    if arguments.scenario is not None:
        scenario = load_scenario(arguments.scenario, scenario)
    return study, scenario


def note_papers_costs(scenario: "Scenario") -> None:
    from odmts.analysis.preset_sources import PAPERS_COSTS
    from odmts.model.presets import has_papers_costs

    if has_papers_costs(scenario):
        tell(f"note: {PAPERS_COSTS} --preset agency gives typical ones.")


def _load(path: Path) -> "tuple[Study, Scenario]":
    from odmts.project.file import SUFFIX, open_project
    from odmts.readers.study import load_study

    if path.suffix.lower() == SUFFIX:
        project = open_project(path)
        return project.study, project.scenario
    study = load_study(path)
    return study, study.scenario


def add_result_arguments(parser: argparse.ArgumentParser, printed: str, out_help: str) -> Any:
    """--json, in place of what is `printed` otherwise, and --out. Returns their group."""
    group = parser.add_argument_group("results")
    group.add_argument("--json", action="store_true", help=f"print one JSON object instead of the {printed}")
    group.add_argument("--out", metavar="DIR", type=Path, help=out_help)
    return group
