"""The shuttles as GTFS-Flex: one all-day trip within a group of every stop, booked when it is wanted."""

from collections.abc import Mapping

from odmts.analysis.reports.lines import line_table
from odmts.model.labels import opening_minute
from odmts.model.solution import Solution
from odmts.support.numbers import measured
from odmts.views import palette
from odmts.views.exports.gtfs.fields import (
    AGENCY_ID,
    BUS_ROUTE_TYPE,
    SERVICE_ID,
    FeedRows,
    feed_time,
    unused_id,
)

_ID = "shuttle"
_NOT_OFFERED, _MUST_BOOK = 1, 2
_IN_REAL_TIME = 0


def shuttle_rows(solution: Solution, ids: Mapping[str, str]) -> FeedRows:
    scenario = solution.scenario
    # Groups and stops share one set of ids.
    group = unused_id("shuttle-stops", set(ids.values()))
    yield (
        "routes",
        {
            "route_id": _ID,
            "agency_id": AGENCY_ID,
            "route_short_name": "",
            "route_long_name": "On-demand shuttle",
            "route_type": BUS_ROUTE_TYPE,
            "route_color": palette.BUS[1:],
            "route_text_color": palette.WHITE[1:],
            "route_sort_order": len(line_table(solution)) + 1,
        },
    )
    yield "trips", {"route_id": _ID, "service_id": SERVICE_ID, "trip_id": _ID}
    yield "location_groups", {"location_group_id": group, "location_group_name": "Shuttle stops"}
    for stop in ids.values():
        yield "location_group_stops", {"location_group_id": group, "stop_id": stop}
    yield (
        "booking_rules",
        {
            "booking_rule_id": _ID,
            "booking_type": _IN_REAL_TIME,
            "message": "Book when you are ready to go. A booked shuttle comes within "
            f"{measured(scenario.max_wait_minutes, 'minute')}, and may be shared.",
            "info_url": scenario.gtfs.website,
        },
    )
    # Travel within a group takes two rows: one to board and one to alight.
    opening = opening_minute(scenario.gtfs)
    for sequence, (pickup, drop_off) in enumerate(
        [(_MUST_BOOK, _NOT_OFFERED), (_NOT_OFFERED, _MUST_BOOK)], 1
    ):
        yield (
            "stop_times",
            {
                "trip_id": _ID,
                "arrival_time": "",
                "departure_time": "",
                "stop_id": "",
                "stop_sequence": sequence,
                "location_group_id": group,
                "start_pickup_drop_off_window": feed_time(opening),
                "end_pickup_drop_off_window": feed_time(opening + 60 * scenario.service_hours_per_day),
                "pickup_type": pickup,
                "drop_off_type": drop_off,
                "pickup_booking_rule_id": _ID,
                "drop_off_booking_rule_id": _ID,
            },
        )
