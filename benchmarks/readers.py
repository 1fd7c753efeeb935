"""Time and memory of reading synthetic files of a usual size, and with ten times the rows."""

import multiprocessing
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.memory import PeakMemory
from odmts.readers.importing import import_files

_STOPS = 2_000
_ANSWERS = {"matrix-rows": "origins"}


def _stops(count: int, folder: Path, name: str = "stops.csv") -> pd.DataFrame:
    rng = np.random.default_rng(0)
    stops = pd.DataFrame(
        {
            "stop_id": (260_000_000_000_000 + np.arange(count)).astype(str),
            "stop_lat": rng.uniform(42.1, 42.4, count).round(6),
            "stop_lon": rng.uniform(-83.9, -83.5, count).round(6),
        }
    )
    stops.to_csv(folder / name, index=False)
    return stops


def _trips(rows: int, stops: pd.DataFrame) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    origins, destinations = stops["stop_id"].to_numpy()[rng.integers(len(stops), size=(2, rows))]
    return pd.DataFrame(
        {
            "origin": origins,
            "destination": destinations,
            "riders": rng.integers(1, 40, rows) / 4,
            "income_class": rng.choice(["low", "Middle", "HIGH"], rows),
            "latent": rng.choice(["yes", "no"], rows),
        }
    )


def _clean(rows: int, folder: Path) -> None:
    _trips(rows, _stops(_STOPS, folder)).to_csv(folder / "trips.csv", index=False)


def _european(rows: int, folder: Path) -> None:
    trips = _trips(rows, _stops(_STOPS, folder))
    trips.to_csv(folder / "trips.csv", index=False, sep=";", decimal=",", encoding="utf-16")


def _workbook(rows: int, folder: Path) -> None:
    _trips(rows, _stops(_STOPS, folder)).to_excel(folder / "trips.xlsx", index=False)


def _coordinates(rows: int, folder: Path) -> None:
    _stops(_STOPS, folder)
    lat, lon = (
        np.random.default_rng(2).uniform([[[42.1]], [[-83.9]]], [[[42.4]], [[-83.5]]], (2, 2, rows)).round(6)
    )
    ends = {"from_lat": lat[0], "from_lon": lon[0], "to_lat": lat[1], "to_lon": lon[1]}
    pd.DataFrame(ends).assign(riders=1).to_csv(folder / "trips.csv", index=False)


def _matrix(cells: int, folder: Path) -> None:
    ids = _stops(round(cells**0.5), folder)["stop_id"].rename(None)
    riders = np.random.default_rng(3).integers(3, size=(len(ids), len(ids)))
    pd.DataFrame(riders, ids, ids).to_csv(folder / "trips.csv")


def _lodes(rows: int, folder: Path) -> None:
    pairs = _trips(rows, _stops(_STOPS, folder, "blocks.csv"))
    band = np.arange(rows) % 3
    bands = {f"SE0{number + 1}": (band == number).astype(int) for number in range(3)}
    jobs = pd.DataFrame({"w_geocode": pairs["origin"], "h_geocode": pairs["destination"], "S000": 1, **bands})
    jobs.to_csv(folder / "od.csv", index=False)


_CASES: dict[str, tuple[Callable[[int, Path], None], int]] = {
    "CSV": (_clean, 50_000),
    "UTF-16, semicolons": (_european, 50_000),
    "xlsx": (_workbook, 5_000),
    "coordinates": (_coordinates, 50_000),
    "matrix (cells)": (_matrix, 50_000),
    "LODES": (_lodes, 50_000),
}


def _measure(small: Path, folder: Path) -> tuple[float, float]:
    """CPU seconds, and the most MB above those of a process that has already read a few rows."""
    import_files([small], _ANSWERS).require_study()
    with PeakMemory() as memory:
        started = time.thread_time()
        import_files([folder], _ANSWERS).require_study()
        seconds = time.thread_time() - started
    return seconds, memory.megabytes - memory.start_megabytes


def main() -> None:
    print(f"{'':20}{'rows':>8}{'CPU s':>8}{'MB':>7}{'10x: s':>10}{'MB':>7}{'time':>8}{'memory':>8}")
    for name, (write, rows) in _CASES.items():
        with tempfile.TemporaryDirectory() as root:
            small, *folders = (Path(root, size) for size in ("small", "usual", "large"))
            for folder, count in zip((small, *folders), (100, rows, 10 * rows), strict=True):
                folder.mkdir()
                write(count, folder)
            # A fresh process each time, as freed memory is not given back to the system.
            with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
                (seconds, size), (long, large) = (pool.apply(_measure, (small, folder)) for folder in folders)
        print(
            f"{name:20}{rows:8,}{seconds:8.2f}{size:7.0f}{long:10.2f}{large:7.0f}"
            f"{long / seconds:7.1f}x{large / max(size, 1):7.1f}x"
        )


if __name__ == "__main__":
    main()
