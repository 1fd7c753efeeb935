"""Where the prices and service in use come from."""

from typing import NamedTuple

from odmts.analysis.setting_words import words
from odmts.model.presets import AGENCY, Preset, has_papers_costs, preset_of
from odmts.model.scenario import SETTINGS, Scenario

PAPERS_COSTS = "The paper's costs are in use, and they are well below those of US agencies."


class SourceRow(NamedTuple):
    """`edited_to` is empty while the scenario has the preset's `value`."""

    label: str
    value: str
    source: str
    edited_to: str


def source_rows(preset: Preset, scenario: Scenario) -> list[SourceRow]:
    """Hourly costs that the preset does not use are left out, unless the scenario uses them."""
    edited = preset.edited_keys(scenario)
    return [
        SourceRow(
            SETTINGS[key].label,
            words(key, preset.value(key, scenario), scenario),
            figure.source,
            words(key, getattr(scenario, key), scenario) if key in edited else "",
        )
        for key, figure in preset.figures.items()
        if key in edited or not key.endswith("_cost_per_hour")
    ]


def preset_assumptions(scenario: Scenario, *, with_sources: bool = True) -> list[str]:
    """Whose prices these are, and the source of each of the agency preset's figures that is still in use."""
    lines = [PAPERS_COSTS] if has_papers_costs(scenario) else []
    if preset_of(scenario) is not AGENCY:
        return lines
    rows = source_rows(AGENCY, scenario)
    edited = "; ".join(f"{row.label}, {row.edited_to}" for row in rows if row.edited_to)
    lines.append(
        f"Prices and service are those of the preset “{AGENCY.title}”, and not your own agency's"
        + (f", but for: {edited}." if edited else ".")
    )
    return lines + [
        f"{row.label}: {row.value}. {row.source}." for row in rows if with_sources and not row.edited_to
    ]
