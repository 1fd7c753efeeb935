"""Maps as 16:9 pictures for slides, drawn from the same layers as the maps on screen."""

import io
import textwrap
import warnings
from collections.abc import Sequence

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from odmts.analysis.headlines import headlines
from odmts.analysis.ranges.outcomes import outcomes_of
from odmts.analysis.reports.costs import year_in_brief
from odmts.model.presets import has_papers_costs
from odmts.model.solution import Solution
from odmts.support.numbers import measured
from odmts.views import palette
from odmts.views.maps.adoption import adoption_layers
from odmts.views.maps.layer import MapLayer
from odmts.views.maps.network import network_layers
from odmts.views.maps.still.drawing import draw_map
from odmts.views.maps.still.legend import draw_legend
from odmts.views.maps.still.marks import text_style
from odmts.views.wording.alternatives import headline_range
from odmts.views.wording.headlines import headline_texts
from odmts.views.wording.record import proof_sentence, study_title
from odmts.views.wording.tuning import tuning_note

_INCHES, _DPI = (16, 9), 160
_PANEL_LEFT = 0.775


def network_slide(solution: Solution) -> bytes:
    return _slide(solution, "Bus network", network_layers(solution))


def adoption_slide(solution: Solution) -> bytes:
    return _slide(solution, "Where drivers switch", adoption_layers(solution))


def _slide(solution: Solution, subject: str, layers: Sequence[MapLayer]) -> bytes:
    """A PNG with the map on the left, and headlines, proof and legend beside it."""
    figure = Figure(figsize=_INCHES, dpi=_DPI, facecolor=palette.WHITE)
    FigureCanvasAgg(figure)
    content = io.BytesIO()
    with warnings.catch_warnings():
        # A letter that no installed font has is drawn as a box, which is all that can be done.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        title = textwrap.shorten(f"{subject}: {study_title(solution.study)}", 84, placeholder="…")
        figure.text(0.015, 0.957, title, va="center", **text_style(21, bold=True))
        draw_map(figure.add_axes((0, 0, _PANEL_LEFT - 0.015, 0.915)), solution, layers)
        for place, text in enumerate(headline_texts(headlines(solution))[:4]):
            top, span = 0.885 - 0.1 * place, headline_range(outcomes_of(solution), text.key)
            figure.text(_PANEL_LEFT, top, text.label, **text_style(13))
            value = figure.text(
                _PANEL_LEFT, top - 0.036, text.value, **text_style(21, palette.BUS, bold=True)
            )
            figure.text(
                value.get_window_extent().x1 / figure.bbox.width + 0.008, top - 0.036, span, **text_style(11)
            )
            figure.text(_PANEL_LEFT, top - 0.06, text.note, **text_style(11, palette.MUTED))
        small_print = textwrap.fill(_small_print(solution), 44)
        written = figure.text(_PANEL_LEFT, 0.015, small_print, va="bottom", **text_style(10, palette.MUTED))
        bottom = written.get_window_extent().y1 / figure.bbox.height + 0.01
        draw_legend(figure.add_axes((_PANEL_LEFT, bottom, 0.99 - _PANEL_LEFT, 0.5 - bottom)), layers)
        figure.savefig(content, format="png", metadata={"Title": title})
    return content.getvalue()


def _small_print(solution: Solution) -> str:
    # A long title is cut before its "(synthetic)".
    scenario, source = solution.scenario, " from synthetic data" * solution.study.synthetic
    period = measured(scenario.horizon_hours, "hour")
    basis = f"The model’s estimates{source}, for {period} and {year_in_brief(scenario)}."
    low = " They use the paper’s costs, well below US agencies’." * has_papers_costs(scenario)
    # A tuned design's whole account would leave no room for the legend.
    brief = f"Not proven best: {solution.verdict}, {tuning_note(solution)}."
    return f"{basis}{low} {brief if solution.tuning else proof_sentence(solution)}"
