"""A study from a folder or zip."""

from collections.abc import Mapping
from pathlib import Path

from odmts.model.study import Study
from odmts.readers.importing import import_files
from odmts.support.errors import InputError, Problem


def load_study(path: str | Path) -> Study:
    """Reads and checks a study.

    Args:
        path: A study folder, or a zip of one.

    Returns:
        The study. Its `notices` hold the warnings, and `set_aside` the rows that were left out.

    Raises:
        InputError: The files cannot be used, or can be read in two ways. It lists the problems found,
            each with its file and row.
    """
    return import_files([path], study_only=True).require_study()


def with_roads(study: Study, path: str | Path, answers: Mapping[str, str] | None = None) -> Study:
    """Gives a study roads, clipped to its stops. Stops with no name take their nearest crossing's.

    Args:
        study: The study, which is not changed.
        path: An OpenStreetMap extract, or a centreline layer. Give a shapefile as its folder or zip.
        answers: For a layer, by the options of `odmts import`, such as `{"speed-unit": "mph"}`.

    Returns:
        A study with the roads, and the same settings.

    Raises:
        InputError: The file is damaged, is of another area or leaves a question open, or no road reaches a stop.
    """
    named = {} if Path(path).suffix.lower() in ("", ".zip") else {"roads": Path(path).name}
    found = import_files([path], {**named, **(answers or {})}, onto=study).require_study()
    if found.roads is study.roads:
        raise InputError(Problem("holds no roads", Path(path).name))
    return found
