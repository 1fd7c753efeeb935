"""A sweep's settings, points and progress in plain words."""

import pandas as pd

from odmts.analysis.setting_words import unit_of
from odmts.experiments.sweeps.results import FAILED, Point, Sweep
from odmts.model.scenario import SETTINGS, Scenario
from odmts.support.numbers import counted

_LABELS = {
    "open_legs": "Legs",
    "new_riders": "New riders",
    "switch_share": "Of drivers",
    "mean_minutes": "Mean minutes",
    "net_cost_per_rider": "Net cost a rider",
    "net_dollars_per_year": "Net cost a year",
}


def setting_name(key: str) -> str:
    setting, _, income_class = key.partition(".")
    return SETTINGS[setting].label + (f", {income_class}" if income_class else "")


def setting_title(key: str, scenario: Scenario) -> str:
    """With the unit, for an axis or a column."""
    unit = unit_of(key.partition(".")[0], scenario)
    return setting_name(key) + (f" ({unit})" if unit else "")


def value_text(value: float) -> str:
    return f"{value:,.10g}"


def point_name(point: Point) -> str:
    return "; ".join(f"{setting_name(key)} {value_text(value)}" for key, value in point.values.items())


def progress_words(sweep: Sweep) -> str:
    words = f"{len(sweep.solved):,} of {counted(len(sweep.points), 'point')} solved"
    if sweep.reused:
        words += f", {sweep.reused:,} of them kept from before"
    if sweep.restarted:
        words += f"; {sweep.restarted:,} start from a kept design"
    if failed := sweep.count(FAILED):
        words += f"; {failed:,} failed"
    return words


def points_table(sweep: Sweep) -> tuple[pd.DataFrame, dict[str, str]]:
    """The columns that fit a screen, with the swept values as text, and a label for each column."""
    table, scenario = sweep.table(), sweep.points[0].scenario
    values = {key: table[key].map(value_text) for key in sweep.keys}
    proof = table["proof"].mask(table["proof"] == "", table["status"].str.replace("_", " "))
    labels = {key: setting_title(key, scenario) for key in sweep.keys} | {"proof": "Proof"} | _LABELS
    shown = list(_LABELS)
    if scenario.frequencies or any(point.outcome.get("tuning") for point in sweep.points):
        shown.insert(1, "frequencies")
        labels["frequencies"] = "Buses an hour"
    return pd.DataFrame({**values, "proof": proof, **table[shown]}), labels
