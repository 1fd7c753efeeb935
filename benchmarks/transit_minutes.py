"""Time and memory of today's transit minutes, for random trips between a feed's stops.

python -m benchmarks.transit_minutes [FEED] [--trips N]
"""

import argparse
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.memory import PeakMemory
from odmts.model.study import Study
from odmts.readers.gtfs.feed import Feed, read_feed
from odmts.readers.gtfs.journeys import with_transit_minutes

SANTA_MONICA = Path(__file__).resolve().parents[2] / "shared/inputs/gtfs/santa_monica_us_2020_odcby.zip"


def random_study(feed: Feed, trips: int) -> Study:
    stops = feed.stops.loc[feed.is_located, ["stop_id", "stop_lat", "stop_lon"]]
    origins, destinations = np.random.default_rng(0).choice(stops["stop_id"], (2, trips))
    return Study(stops, pd.DataFrame({"origin": origins, "destination": destinations, "riders": 1.0}))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("feed", nargs="?", type=Path, default=SANTA_MONICA)
    parser.add_argument("--trips", type=int, default=10_000)
    arguments = parser.parse_args()
    if not arguments.feed.exists():
        parser.error(f"there is no {arguments.feed}; name a GTFS zip or folder")

    # The first pass also imports GeoPandas and loads the compiled loops, or compiles them once.
    for label in ("first pass", "second pass"):
        with PeakMemory() as memory:
            started = time.perf_counter()
            feed = read_feed(arguments.feed)
            read = time.perf_counter()
            study = with_transit_minutes(random_study(feed, arguments.trips), feed)
            ended = time.perf_counter()
        print(
            f"{label}: {ended - started:.2f} s, of which reading the feed {read - started:.2f} s; "
            f"peak memory {memory.megabytes:.0f} MB"
        )
    print(*study.notices, sep="\n")
    print("Targets for 10,000 trips on Santa Monica: 10 s, 1 GB")


if __name__ == "__main__":
    main()
