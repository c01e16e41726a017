"""Writes a view of transfers, or a page's plots, as a figure or a film."""

import io
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from string import ascii_lowercase
from typing import Any

from explorer.app.figures import cursor, encoding, films, sheets
from explorer.app.figures.common_axes import on_common_axes, without_prompt
from explorer.app.figures.layout import Layout
from explorer.app.figures.order import Order
from explorer.app.figures.panels import Panel, panel_of, plain_panel
from explorer.app.figures.series import Series, totals
from explorer.app.figures.sizes import FILM, NAMED, POINTS
from explorer.app.figures.views import charts_of, require_shown
from explorer.app.plots.palette import title_of
from explorer.app.plots.shown_transfers import Showing
from explorer.app.rendering.plot_grid import Shown
from explorer.formats.provenance import one_line, provenance
from explorer.problem.errors import ScenarioError
from explorer.problem.solution import Progress
from explorer.problem.writing import write_whole

# By suffix: the field that records how a file was made, and the one that would hold the time of day.
_METADATA = {".pdf": ("Subject", "CreationDate"), ".svg": ("Description", "Date"), ".png": ("Comment", "Creation Time")}
_NUMBER = re.compile(r"^\d\. ")  # of a title that counts its plot


def _frames(order: Order, view: str, series: Series) -> list[list[Panel]]:
    showings, playing = [step.showing for step in series.steps], order.is_film and not series.label
    charts = list({chart.name: chart for each in showings for chart in charts_of(view, each)}.values())
    seen = playing and films.spacecraft_is_seen(showings[0], order.seconds)
    frames = [
        [panel_of(chart, drawing, showing, playing, seen) for chart in charts if (drawing := drawings[chart.name])]
        for showing, drawings in on_common_axes(charts, showings)
    ]
    require_shown(view, {panel.chart.name for panels in frames for panel in panels}, showings[0], "view")
    return frames


def _for_print(panels: Sequence[Panel]) -> list[Panel]:
    """Letter several plots, for a caption to refer to. A lone history has its title on the y axis, as in a paper."""
    (chart, drawing, *_), *others = panels
    if others:
        ordered = sorted(panels, key=lambda panel: panel.chart.kind != "scene")
        return [
            panel._replace(
                drawing=replace(
                    panel.drawing, title=f"({ascii_lowercase[index % 26]}) {_NUMBER.sub('', panel.drawing.title)}"
                )
            )
            for index, panel in enumerate(ordered)
        ]
    if chart.kind == "time" and not drawing.y_label:
        drawing = replace(drawing, title="", y_label=drawing.title)
    return [panels[0]._replace(drawing=drawing)]


def _still(order: Order, panels: Sequence[Panel], made_by: str) -> bytes:
    size, panels = order.size or NAMED["page" if panels[1:] else "column"], _for_print(panels)
    layout, file = Layout.of(panels, size), io.BytesIO()
    figure = sheets.draw(layout, panels, size.resolution(layout.height / POINTS, film=False)).figure
    record, clock = _METADATA[order.suffix]
    figure.savefig(file, format=order.suffix[1:], metadata={record: made_by, clock: None})
    return file.getvalue()


def _flight(order: Order, panels: Sequence[Panel], showing: Showing | None) -> films.Film:
    if not (showing and any(cursor.moves(panel.chart) for panel in panels)):
        remedy = "Choose another, vary a field of a scenario, or write a .pdf, .svg or .png"
        raise ScenarioError(f"nothing in it moves during the flight. {remedy}.", "view")
    return films.flight(panels, showing, order.size or FILM, order.seconds)


def _swept(order: Order, series: Series, frames: list[list[Panel]]) -> films.Film:
    captions = [
        f"{series.label} = {setting}. {title_of(showing.focus.method)}: {totals(showing.focus, showing)}"
        for setting, showing in series.steps
    ]
    return films.sweep(frames, captions, order.size or FILM, order.seconds)


def _write(
    order: Order,
    panels: Sequence[Panel],
    film: Callable[[], films.Film],
    made_by: Mapping[str, Any],
    progress: Progress,
) -> None:
    """Write the panels as a figure or, if the order is for a film, that film."""
    encode = encoding.gif if order.suffix == ".gif" else encoding.mp4
    with sheets.own_settings():
        record = one_line(made_by)
        content = encode(film(), record, progress) if order.is_film else _still(order, panels, record)
    write_whole(order.path, content)


def save(order: Order, view: str, series: Series, progress: Progress) -> None:
    showing, frames = series.steps[series.first].showing, _frames(order, view, series)
    film = partial(_swept, order, series, frames) if series.label else partial(_flight, order, frames[0], showing)
    made_by = provenance(showing.scenario, ", ".join(each.method for each in showing.transfers))
    _write(order, frames[0], film, made_by, progress)


def save_shown(order: Order, shown: Shown, progress: Progress) -> None:
    """Write the plots of a page."""
    drawings, made_by, showing = shown
    drawn = [(chart, without_prompt(drawing)) for chart, drawing in drawings.items()]
    if showing:
        seen = order.is_film and films.spacecraft_is_seen(showing, order.seconds)
        panels = [panel_of(chart, drawing, showing, order.is_film, seen) for chart, drawing in drawn]
    else:
        panels = [plain_panel(chart, drawing) for chart, drawing in drawn]
    _write(order, panels, partial(_flight, order, panels, showing), made_by, progress)
