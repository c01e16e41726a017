"""The server's side of a grid of plots. The browser builds and owns the figures; this says what they show."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, NamedTuple

from explorer.app.plots import catalogue
from explorer.app.plots.drawing import Chart, Drag, Drawing
from explorer.app.plots.shown_transfers import Showing
from explorer.app.rendering.empty_figures import empty_figure, figure_key
from explorer.app.rendering.messages import Picture, PlotFeed, Timeline
from explorer.app.rendering.packing import packed
from explorer.app.rendering.plot_messages import plot_message
from explorer.app.rendering.timeline import timeline_message
from explorer.app.state.links import read_window
from explorer.formats.provenance import one_line, provenance

OnPointer = Callable[[float, float, bool], None]  # x, y, and whether it is a press and not a move
OnDrag = Callable[[Drag, Callable[[], None]], None]  # the next drag comes only when that function has been called
OnHover = Callable[[str, tuple[float, float] | None], None]  # the plot, and the point; None when the pointer leaves


class Shown(NamedTuple):
    """What a grid shows."""

    drawings: dict[Chart, Drawing]
    made_by: Mapping[str, Any]
    showing: Showing | None  # the transfers, if the plots are the catalogue's


_collected: ContextVar[dict["PlotGrid", Shown] | None] = ContextVar("collected", default=None)


@contextmanager
def collected_plots() -> Iterator[dict["PlotGrid", Shown]]:
    """Yield a dict that receives what each grid last showed meanwhile."""
    token = _collected.set(shown := dict[PlotGrid, Shown]())
    try:
        yield shown
    finally:
        _collected.reset(token)


def _are_numbers(*values: Any) -> bool:
    return all(isinstance(each, int | float) and math.isfinite(each) for each in values)


class PlotGrid:
    def __init__(
        self,
        look: str = "",
        pointers: Mapping[str, OnPointer] | None = None,
        on_zoom: Callable[[tuple[float, float]], None] | None = None,
        on_drag: OnDrag | None = None,
        on_hover: OnHover | None = None,
    ) -> None:
        """Make an empty grid. `pointers` holds the callbacks for clicks, by the name of a chart."""
        self.feed, self._pointers = PlotFeed(look=look, figures={}), pointers or {}
        self._on_drag, self._on_hover = on_drag, on_hover
        if pointers or on_drag or on_hover:  # an offline report must have no callback
            self.feed.on_change("pointer", self._pointed)
        if on_zoom:
            self.feed.on_change("zoom", lambda _attribute, _old, ends: on_zoom(read_window(ends)))

    def _pointed(self, _attribute: str, _old: Any, report: Any) -> None:
        match report:
            case {"count": int(count), "plot": str(plot), "handle": str(handle), "point": list(point), "value": value}:
                answer = partial(setattr, self.feed, "answered", count)
                if self._on_drag and _are_numbers(*point, value) and len(point) in (2, 3):
                    self._on_drag(Drag(plot, handle, tuple(point), value, bool(report.get("final"))), answer)
                else:
                    answer()
            case {"count": int(count), "plot": str(plot), "hover": point}:
                self.feed.answered = count
                there = isinstance(point, list) and len(point) == 2 and _are_numbers(*point)
                if self._on_hover:
                    self._on_hover(plot, (point[0], point[1]) if there else None)
            case {"count": int(count), "plot": str(plot), "x": int(x) | float(x), "y": int(y) | float(y)}:
                self.feed.answered = count  # the browser sends no more until it sees this
                if plot in self._pointers and _are_numbers(x, y):
                    self._pointers[plot](x, y, bool(report.get("first")))

    def show(
        self,
        charts: Sequence[Chart],
        drawings: Mapping[str, Drawing | None],
        made_by: Mapping[str, Any],
        timeline: Timeline | None = None,
        showing: Showing | None = None,
    ) -> None:
        """Show these and no others. A chart with no drawing is left out; `made_by` goes into saved plots."""
        drawn = {chart: drawing for chart in charts if (drawing := drawings.get(chart.name))}
        if (collected := _collected.get()) is not None:
            collected[self] = Shown(drawn, made_by, showing)
        flat = [chart for chart in drawn if chart.kind != "scene"]
        if new := {figure_key(chart): chart for chart in flat if figure_key(chart) not in self.feed.figures}:
            self.feed.figures = self.feed.figures | {key: empty_figure(chart) for key, chart in new.items()}
        plots = [plot_message(chart, drawing) for chart, drawing in drawn.items()]
        picture, parts = packed(Picture(plots=plots, timeline=timeline, made_by=one_line(made_by)))
        self.feed.update(**{f"part_{index}": part for index, part in enumerate(parts)}, picture=picture)

    def show_transfers(self, charts: Sequence[Chart], showing: Showing) -> dict[str, Drawing | None]:
        """Show these charts of the catalogue, and return their drawings."""
        charts = catalogue.worth_showing(charts, showing)
        names = [chart.name for chart in charts]
        drawings = catalogue.drawings(names, showing)
        made_by = provenance(showing.scenario, ", ".join(transfer.method for transfer in showing.transfers))
        self.show(charts, drawings, made_by, timeline_message(showing, catalogue.moving(names)), showing)
        return drawings

    def clear(self) -> None:
        self.show((), {}, {})
