"""The adapter that makes the page fast: HoloViews renders a chart once, and its data sources are patched after."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh.models import BasicTicker, ColumnDataSource, FixedTicker, HoverTool, Range1d, Span

from explorer.app.declare import AZIMUTH, ELEVATION, RENDERER, declare
from explorer.app.drawing import DASHES, GREY, Chart, Dot, Drawing, Line, Style
from explorer.app.stage import Stage

_FONT = "system-ui, sans-serif"


def _line_columns(lines: list[Line], axes: tuple[str, ...] = ("xs", "ys")) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {
        axis: [np.ascontiguousarray(line.points[index], _precision(line.points[index])) for line in lines]
        for index, axis in enumerate(axes)
    }
    columns |= {key: [getattr(line.style, key) for line in lines] for key in Style._fields}
    return columns | {"dash": [DASHES[line.style.dash] for line in lines], "method": [line.label for line in lines]}


def _precision(values: np.ndarray) -> type:
    """Half the bytes, unless the values vary too little for that."""
    return np.float32 if abs(values[-1] - values[0]) > 1e-2 * abs(values[0]) else np.float64


class LivePlot:
    def __init__(
        self, chart: Chart, stage: Stage, on_pointer: Callable[[float, float, bool], None] | None = None
    ) -> None:
        self.chart = chart
        plot = RENDERER.get_plot(declare(chart, Drawing("")).opts(default_tools=[], toolbar=None))
        plots = list(plot.subplots.values()) if len(chart.layers) > 1 else [plot]
        self._handles = {name: each.handles for name, each in zip(chart.layers, plots, strict=True)}
        self.figure = figure = plot.state
        plot.cleanup()
        _dress(figure, chart)
        for name, handles in self._handles.items():
            _bind(name, handles, chart)
        # The browser sets the ranges: it alone knows the plot's shape, and it owns the zoom.
        figure.update(
            x_range=stage.time if chart.kind == "time" else Range1d(syncable=False), y_range=Range1d(syncable=False)
        )
        self._feed = ColumnDataSource(name=f"{chart.name}.feed", syncable=False)
        parts = {"feed": self._feed, "lines": self._handles["lines"]["source"], **_overlay(figure, chart)}
        if on_pointer:
            self._pointer, self._on_pointer = ColumnDataSource(), on_pointer
            self._pointer.on_change("tags", self._pointed)
            self._pointer.js_on_change("name", stage.script)
            parts["pointer"] = self._pointer
        figure.tags = [{**vars(chart), "angles": [AZIMUTH, ELEVATION], "parts": parts}]
        for change in ("inner_width", "inner_height"):
            figure.js_on_change(change, stage.script)
        for change in ("data", "tags"):
            self._feed.js_on_change(change, stage.script)

    def _pointed(self, _attribute: str, _old: Any, report: Any) -> None:
        match report:
            case [int(count), int(x) | float(x), int(y) | float(y), first]:
                self._pointer.name = str(count)  # the browser sends no more until it sees this
                if math.isfinite(x) and math.isfinite(y):
                    self._on_pointer(x, y, bool(first))

    def show(self, drawing: Drawing) -> None:
        chart, figure, sources = self.chart, self.figure, {name: each["source"] for name, each in self._handles.items()}
        figure.title.text = drawing.title
        frame: dict[str, Any] = {"notes": [[note[0], *map(float, note[1:])] for note in drawing.notes]}
        if chart.kind == "scene":
            self._feed.data = _line_columns(drawing.lines, ("xs", "ys", "zs"))
            frame |= {"extent": drawing.extent, "centre": list(drawing.centre), "body": drawing.body}
        else:
            figure.below[0].axis_label, figure.left[0].axis_label = drawing.x_label or None, drawing.y_label or None
            sources["lines"].data = _line_columns(drawing.lines)
            frame |= {"x": list(map(float, drawing.limits(0))), "y": list(map(float, drawing.limits(1)))}
            if chart.cursor == "paths":
                self._feed.data = _line_columns(drawing.paths)
        if "areas" in sources and (drawing.areas or len(sources["areas"].data["xs"])):
            columns = _line_columns(drawing.areas)  # each is one polygon with no holes
            sources["areas"].data = columns | {axis: [[[ring]] for ring in columns[axis]] for axis in ("xs", "ys")}
        if "dots" in sources:
            sources["dots"].data = {key: [getattr(dot, key) for dot in drawing.dots] for key in Dot._fields}
        if drawing.image:
            (left, right), (bottom, top) = frame["x"], frame["y"]
            place = {"x": [left], "y": [bottom], "dw": [right - left], "dh": [top - bottom]}
            sources["image"].data = {"image": [drawing.image.colours], "value": [drawing.image.values], **place}
            self._handles["image"]["color_mapper"].update(low=drawing.image.low, high=drawing.image.high)
            _label_colours(figure.right[0], drawing.image.labels)
        self._feed.tags = [frame]


def _label_colours(bar: Any, labels: dict[float, str]) -> None:
    if bar.major_label_overrides != labels:
        bar.update(ticker=FixedTicker(ticks=list(labels)) if labels else BasicTicker(), major_label_overrides=labels)


def _bind(name: str, handles: dict[str, Any], chart: Chart) -> None:
    """Point a layer's glyph at columns named as a drawing's fields are, and make its source one-way."""
    source, renderer = handles["source"], handles["glyph_renderer"]
    source.update(name=f"{chart.name}.{name}", syncable=False)
    renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None, hover_glyph=None)
    if name == "lines":
        source.data = _line_columns([])
        fields = {"line_color": "color", "line_dash": "dash", "line_width": "width", "line_alpha": "alpha"}
    elif name == "areas":
        source.data = _line_columns([])
        fields = {"fill_color": "color", "fill_alpha": "alpha", "hatch_color": "color", "hatch_alpha": "alpha"}
        renderer.glyph.update(line_color=None, line_alpha=0)
    elif name == "dots":
        source.data = {key: [] for key in Dot._fields}
        fields = {
            "fill_color": "color",
            "line_color": "color",
            "hatch_color": "color",
            "size": "size",
            "marker": "marker",
        }
        renderer.glyph.line_width = 2
    else:
        return
    renderer.glyph.update(**{key: {"field": column} for key, column in fields.items()})


def _dress(figure: Any, chart: Chart) -> None:
    """Colours that depend on the theme are set in the browser."""
    figure.update(name=chart.name, sizing_mode="stretch_width", height=chart.height, min_width=200, margin=0)
    figure.update(background_fill_color=None, border_fill_color=None, outline_line_color=None, toolbar_location=None)
    figure.update(
        frame_align=False, min_border=4, min_border_right=12, min_border_left=4 if chart.kind == "scene" else 50
    )
    figure.tools = [tool for tool in figure.tools if isinstance(tool, HoverTool)]
    figure.toolbar.active_drag = None
    figure.title.update(text_font=_FONT, text_font_size="12.5px", text_font_style="bold", standoff=3)
    for axis in figure.axis:
        axis.update(axis_label_text_font=_FONT, axis_label_text_font_size="11px", axis_label_text_font_style="normal")
        axis.update(major_label_text_font=_FONT, major_label_text_font_size="10.5px", axis_label_standoff=0)
        axis.update(minor_tick_line_color=None, major_tick_line_color=GREY, axis_line_color=GREY, major_tick_in=0)
        axis.update(major_tick_out=3, major_label_standoff=3)
        axis.ticker.desired_num_ticks = 4 if chart.height < 200 else 5
    for grid in figure.grid:
        grid.update(grid_line_color=GREY, grid_line_alpha=0.18, visible=chart.kind != "scene")


def _overlay(figure: Any, chart: Chart) -> dict[str, Any]:
    """What the browser draws. On the overlay level, moving it does not repaint the curves."""
    if chart.kind == "time":
        span = Span(location=0, dimension="height", line_color=GREY, line_width=1.5, level="overlay", syncable=False)
        figure.add_layout(span)
        return {"span": span}

    def source(name: str, *columns: str) -> ColumnDataSource:
        return ColumnDataSource({column: [] for column in columns}, name=f"{chart.name}.{name}", syncable=False)

    parts, quiet = (
        {"texts": source("texts", "x", "y", "text", "color", "side", "gap")},
        {"nonselection_glyph": None, "muted_glyph": None},
    )
    if chart.cursor:
        parts["strokes"] = source("strokes", "xs", "ys", *Style._fields)
        parts["marks"] = source("marks", "x", "y", "color")
        style = {"line_color": "color", "line_dash": "dash", "line_width": "width", "line_alpha": "alpha"}
        figure.multi_line("xs", "ys", source=parts["strokes"], level="overlay", **style).update(**quiet)
        figure.scatter(
            "x", "y", source=parts["marks"], level="overlay", size=9, color="color", line_color="white"
        ).update(**quiet)
    font = {
        "text_font": {"value": _FONT},
        "text_font_size": "11px",
        "text_color": "color",
        "text_align": "side",
        "x_offset": "gap",
        "y_offset": -3,
    }
    figure.text("x", "y", "text", source=parts["texts"], level="overlay", **font).update(**quiet)
    return parts
