"""The project file: a zip of JSON that holds a study, its scenarios and their results."""

import dataclasses
import io
import json
import math
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from odmts.model.scenario import Scenario
from odmts.model.solution import Solution, Step, recorded_proof, rescored
from odmts.model.study import Study
from odmts.project.project import Project, SavedScenario
from odmts.project.study_parts import TABLES, study_from_parts, study_parts, texts
from odmts.readers.files.archives import File, file_in_memory, file_on_disk, list_files
from odmts.readers.stored.file_names import ROADS
from odmts.readers.stored.roads_file import roads_from_json, roads_json
from odmts.support.atomic_write import write_atomically
from odmts.support.errors import InputError, Problem

SUFFIX = ".odmts"
FORMAT_VERSION = 2

_FORMAT = "odmts project"
_CONTENTS = "project.json"
_ADVICE = "open another copy, or save it again from where it was made"
# Processors round long sums differently, by far less than this.
_SAME_OBJECTIVE = 1e-9


def save_project(project: Project, path: str | Path) -> None:
    """Writes a project file, either whole or not at all.

    Args:
        project: The study, settings and results to keep.
        path: The file, usually ending in ".odmts". Its folder must exist. An earlier file is replaced.

    Raises:
        InputError: The file cannot be written.
    """
    write_atomically(path, project_bytes(project))


def project_bytes(project: Project) -> bytes:
    about, tables = study_parts(project.study)
    contents = {"format": _FORMAT, "format_version": FORMAT_VERSION, "study": about, **work_parts(project)}
    members = {_CONTENTS: json.dumps(contents, indent=1, allow_nan=False)}
    members |= {f"{name}.json": json.dumps(table, allow_nan=False) for name, table in tables.items()}
    if project.study.roads is not None:
        members[ROADS] = roads_json(project.study.roads)
    zipped = io.BytesIO()
    with zipfile.ZipFile(zipped, "w") as archive:
        for name, text in members.items():
            # With no date inside, the same project always gives the same bytes.
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return zipped.getvalue()


def work_parts(project: Project) -> dict[str, Any]:
    """All of a project but its study, as JSON values."""
    return {
        "current": _entry_parts(SavedScenario(project.scenario, project.solution)),
        "hub_sets": {name: list(hubs) for name, hubs in project.hub_sets.items()},
        "saved": {name: _entry_parts(entry) for name, entry in project.saved.items()},
    }


def open_project(source: str | Path | bytes, name: str = "the project file") -> Project:
    """Reads a project file. Nothing is solved: each result's legs are scored again.

    Args:
        source: The file's path, or its bytes.
        name: What messages call a file given as bytes.

    Returns:
        The project. A result keeps its status, bound and history if it scores as it was saved.
        Otherwise it loses them, and the study's `notices` say so.

    Raises:
        InputError: The file is missing, damaged, not a project, or of a newer format.
    """
    file = file_in_memory(name, source) if isinstance(source, bytes) else file_on_disk(Path(source))
    members = _members(file)
    try:
        contents = json.loads(members[_CONTENTS].read())
        version = contents["format_version"]
        if contents["format"] != _FORMAT or version < 1:
            raise ValueError(f"{_CONTENTS} is of another kind")
        if version <= FORMAT_VERSION:
            return _project(contents, members)
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError) as error:
        detail = f"{error} is missing" if isinstance(error, KeyError) else str(error).partition("\n")[0]
        raise InputError(Problem(f"is damaged ({detail:.200}); {_ADVICE}", file.name)) from None
    cause = f"was saved by a newer odmts, in format {version}, and this one reads up to {FORMAT_VERSION}"
    raise InputError(Problem(f"{cause}; upgrade odmts to open it", file.name))


def _members(file: File) -> dict[str, File]:
    data = file.read()
    is_zip = data.startswith(b"PK")
    if is_zip and not zipfile.is_zipfile(io.BytesIO(data)):
        raise InputError(Problem(f"is damaged or cut short; {_ADVICE}", file.name))
    members = (
        {member.name: member for member in list_files(file_in_memory(file.name, data))} if is_zip else {}
    )
    if _CONTENTS not in members:
        raise InputError(
            Problem("is not an odmts project file" if data else f"is empty; {_ADVICE}", file.name)
        )
    return members


def _project(contents: Mapping[str, Any], members: Mapping[str, File]) -> Project:
    about = contents["study"]
    tables = {name: json.loads(members[f"{name}.json"].read()) for name in TABLES if name in about["tables"]}
    roads = roads_from_json(members[ROADS].read()) if about.get("has_roads") else None
    return project_from_parts(study_from_parts(about, tables, roads), contents)


def project_from_parts(study: Study, contents: Mapping[str, Any]) -> Project:
    """From what `work_parts` gave. Raises ValueError, TypeError or LookupError if that is damaged."""
    # The current settings are the entry with no name.
    stored: dict[Any, Any] = {None: contents["current"], **contents["saved"]}
    entries = {name: _entry(study, parts) for name, parts in stored.items()}
    if changed := [
        name
        for name, entry in entries.items()
        if not _scores_as_saved(entry.solution, stored[name]["result"])
    ]:
        listed = ", ".join("the current settings" if name is None else f"'{name}'" for name in changed)
        notice = (
            f"The saved figures of {listed} do not follow from the saved study. "
            "They were worked out afresh, and are not proven."
        )
        study = dataclasses.replace(study, notices=(*study.notices, notice))
        entries = {name: _entry(study, parts) for name, parts in stored.items()}
    current = entries.pop(None)
    hub_sets = {name: texts(hubs) for name, hubs in contents["hub_sets"].items()}
    return Project(study, current.scenario, current.solution, hub_sets, entries)


def _entry_parts(entry: SavedScenario) -> dict[str, Any]:
    result = None
    if solution := entry.solution:
        result = solution.to_dict() | {"history": [step._asdict() for step in solution.history]}
        if solution.scenario != entry.scenario:
            result["scenario"] = solution.scenario.to_dict()
    return {"scenario": entry.scenario.to_dict(), "result": result}


def _entry(study: Study, parts: Mapping[str, Any]) -> SavedScenario:
    """A result that no longer scores as it did keeps its legs, and loses its proof."""
    scenario, result = Scenario().updated(**parts["scenario"]), parts["result"]
    if result is None:
        return SavedScenario(scenario)
    proof = recorded_proof(result)
    solved_under = Scenario().updated(**result["scenario"]) if "scenario" in result else scenario
    solution = rescored(study, result, solved_under)
    if _scores_as_saved(solution, result):
        history = tuple(
            Step(float(step["seconds"]), float(step["objective"]), _number_or_none(step["bound"]))
            for step in result["history"]
        )
        solution = Solution(solution.design, history=history, **proof)
        slack = _SAME_OBJECTIVE * max(1.0, abs(solution.objective))
        if solution.bound is not None and not solution.bound <= solution.objective + slack:
            raise ValueError("a result's bound is above its objective")
    return SavedScenario(scenario, solution)


def _scores_as_saved(solution: Solution | None, result: Any) -> bool:
    return solution is None or math.isclose(
        solution.objective, result["objective"], rel_tol=_SAME_OBJECTIVE, abs_tol=_SAME_OBJECTIVE
    )


def _number_or_none(value: Any) -> float | None:
    return None if value is None else float(value)
