"""Numbers as people read them."""

import math

NO_FIGURE = "–"


def format_number(value: float, unit: str = "", decimals: int | None = None, *, signed: bool = False) -> str:
    if not math.isfinite(value):
        return NO_FIGURE
    size = abs(value) * (100 if unit == "%" else 1)
    if decimals is None:
        digits = f"{size:,.{0 if size >= 10 else 1 if size >= 1 else 2}f}"
        digits = digits.rstrip("0").rstrip(".") if "." in digits else digits
    else:
        digits = f"{size:,.{decimals}f}"
    is_zero = not digits.strip("0.")
    # "0%" and "100%" must mean nobody and everybody.
    if (unit, decimals, signed) == ("%", 0, False) and 1e-9 < value < 1 - 1e-9 and digits in ("0", "100"):
        return "<1%" if is_zero else ">99%"
    sign = "" if is_zero else "−" if value < 0 else "+" * signed
    return f"{sign}${digits}" if unit == "$" else f"{sign}{digits}{unit}"


def format_dollars(value: float) -> str:
    """For headlines and charts: $950, $12,400, $1.24M."""
    if abs(value) >= 999_999.5:
        return format_number(value / 1e6, "$", 2) + "M"
    return format_number(value, "$", 0)


def format_people(count: float) -> str:
    """Whole people, although the model splits them. "0" must mean nobody."""
    return "<1" if 1e-9 < count <= 0.5 else format_number(count, "", 0)


def with_noun(digits: str, noun: str) -> str:
    """A figure as it is written, with its noun in the right number: "1 hour", "7.5 minutes", "2 buses"."""
    return f"{digits} {noun}" + ("" if digits in ("1", "<1") else "es" if noun.endswith("s") else "s")


def counted(count: float, noun: str = "rider", *, tenths: bool = False) -> str:
    """Such as "1 leg" or "1,250 riders". `tenths` keeps a decimal at any size, to match a user's own total."""
    digits = f"{round(count, 1):,.10g}" if tenths else format_number(count)
    return with_noun(digits, noun)


def counted_people(count: float, noun: str = "rider") -> str:
    """Such as "<1 rider" or "3 drivers"."""
    return with_noun(format_people(count), noun)


def measured(amount: float, unit: str) -> str:
    """A setting's value in full, such as "1 hour" or "12.25 minutes"."""
    return with_noun(f"{amount:,g}", unit)


def format_range(least: float, most: float | None = None) -> str:
    """Such as "7.5" or "4 to 12", to three digits."""
    return " to ".join(dict.fromkeys(f"{each:.3g}" for each in (least, least if most is None else most)))
