"""The headline figures in words, for pages, reports and the terminal."""

import math
from typing import NamedTuple

from odmts.analysis.columns import Format
from odmts.analysis.headlines import Headlines
from odmts.support.numbers import counted_people, format_dollars, format_number, format_people
from odmts.views.wording.formatting import format_value


class HeadlineText(NamedTuple):
    """Plain text. `change` is signed, and empty if there is none; `is_better` then is None."""

    key: str
    label: str
    value: str
    note: str
    help: str
    change: str
    is_better: bool | None
    format: Format


def headline_texts(now: Headlines, before: Headlines | None = None) -> list[HeadlineText]:
    """Riders served, new riders, mean trip, net cost per rider and break-even fare, in that order."""

    def headline(key: str, label: str, note: str, help: str, format: Format, unit: str = "") -> HeadlineText:
        def shown(value: float, signed: bool = False) -> str:
            return format_value(format, value, signed=signed) + unit * math.isfinite(value)

        value = getattr(now, key)
        difference = value - getattr(before or now, key)
        if not shown(difference, signed=True).startswith(("+", "−")):
            return HeadlineText(key, label, shown(value), note, help, "", None, format)
        # More riders are better; more minutes or dollars are worse.
        is_better = difference > 0 if format is Format.PEOPLE else difference < 0
        return HeadlineText(
            key, label, shown(value), note, help, shown(difference, signed=True), is_better, format
        )

    drivers = f"{format_number(now.switch_share, '%', 0)} of {counted_people(now.drivers, 'driver')}"
    others = ((now.lost_access, "lose access"), (now.walkers, "walk"))
    not_served = "".join(f"; {format_people(count)} {fate}" for count, fate in others if count)
    year = format_dollars(abs(now.net_dollars_per_year))
    return [
        headline(
            "riders_served",
            "Riders served",
            f"of {format_people(now.riders)}" + (not_served or " travellers"),
            "Existing riders and drivers who switch, in one planning period.",
            Format.PEOPLE,
        ),
        headline(
            "new_riders",
            "New riders",
            drivers if now.drivers else "nobody drives today",
            "People who drive today and would switch.",
            Format.PEOPLE,
        ),
        headline(
            "mean_minutes",
            "Mean trip",
            _against_today(now.minutes_saved),
            "Minutes per rider served, with waits. The comparison covers riders whose time today is known.",
            Format.TENTHS,
            " min",
        ),
        headline(
            "net_cost_per_rider",
            "Net cost per rider",
            f"{year} a year" if now.net_dollars >= 0 else f"{year} surplus a year",
            f"Bus and shuttle costs less revenue, per rider served. Below zero is a surplus. {now.year_basis}",
            Format.CENTS,
        ),
        headline(
            "break_even_fare",
            "Break-even fare",
            _cost_recovery(now),
            "The fare at which revenue would equal bus and shuttle costs, with the same riders.",
            Format.CENTS,
        ),
    ]


def _against_today(saved: float) -> str:
    if math.isnan(saved):
        return "no times for today"
    if abs(saved) < 0.05:
        return "the same as today"
    return f"{abs(saved):,.1f} min {'faster' if saved > 0 else 'slower'} than today"


def _cost_recovery(now: Headlines) -> str:
    spent = now.bus_dollars + now.shuttle_dollars
    return (
        f"riders pay {format_number(now.revenue_dollars / spent, '%', 0)} of costs" if spent else "no costs"
    )
