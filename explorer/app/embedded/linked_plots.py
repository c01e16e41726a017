"""The app's drawings as HoloViews DynamicMaps, with one time cursor and linked time axes."""

from collections.abc import Callable
from functools import partial
from typing import Any

import holoviews as hv
import panel as pn
import param
from bokeh.models import Span

from explorer.app.embedded import at_cursor
from explorer.app.embedded.drawing_element import DrawingElement
from explorer.app.plots.catalogue import PLOTS, drawing_of
from explorer.app.plots.changing import changing_elements
from explorer.app.plots.drawing import INK, Drawing
from explorer.app.plots.shown_transfers import Showing
from explorer.app.rendering.holoviews_elements import colour_on_white
from explorer.app.rendering.projection import SCENE_ASPECT, axes_options, flattened
from explorer.app.state.links import read_window

_SCENES = {"trajectory": at_cursor.on_trajectory, "locus": at_cursor.on_locus}
_HISTORIES = ("thrust-profile", "a", "e", "i", "raan", "argp")
_IF_CONSTANT = {"i": "speed", "raan": "apsides", "argp": "consumption"}  # what is drawn in an element's place
_SCENE_HEIGHT = 290  # pixels
_OPTIONS = {"show_legend": False, "framewise": True, "fontsize": {"title": "9pt", "labels": "8pt", "ticks": "8pt"}}
_OPTIONS |= dict.fromkeys(("xformatter", "yformatter"), "%.10g")  # Bokeh would write 0.000e+0 beside 1.000e+5
_SCENE_OPTIONS = _OPTIONS | {
    "frame_width": round(SCENE_ASPECT * _SCENE_HEIGHT),
    "frame_height": _SCENE_HEIGHT,
    "default_tools": ["pan", "wheel_zoom", "save", "reset"],
    "active_tools": [],
}
_HISTORY_OPTIONS = _OPTIONS | {
    "frame_width": 245,
    "frame_height": 110,
    "ylabel": "",
    "xticks": 4,
    "yticks": 4,
    "tooltips": True,
    "default_tools": ["xbox_zoom", "save", "reset"],
    "active_tools": ["xbox_zoom"],
}
# The browser moves the histories' cursors, which spares the server six updates at each step.
_MOVE_CURSORS = """for (const model of histories.references())
    if (model.name === "time-cursor") model.setv({location: cb_obj.value * model.tags[0]}, {sync: false})"""


class LinkedPlots(param.Parameterized):
    showing = param.ClassSelector(class_=Showing, doc="What is drawn; None before the first solution")

    def __init__(self, on_zoom: Callable[[tuple[float, float]], None]) -> None:
        super().__init__()
        self._on_zoom, self._scenes = on_zoom, dict[str, Drawing]()
        self._replaced: dict[str, str] = {}
        # Its value is a share of the longest duration, so that a new duration leaves it in place.
        self._cursor = pn.widgets.FloatSlider(start=0, end=1, step=0.001, value=0.3, show_value=False, tooltips=False)
        self._cursor.param.update(sizing_mode="stretch_width", max_width=900, css_classes=["time-cursor"])
        self._cursor.param.watch(lambda *_: self._label_cursor(), "value")
        self.view = pn.Column(sizing_mode="stretch_width")

    def show(self, showing: Showing) -> None:
        self._scenes = {name: _drawing(name, showing) for name in _SCENES}
        changing = set[str]().union(*map(changing_elements, showing.transfers))
        others = _IF_CONSTANT | ({} if showing.focus.problem.limited_power else {"argp": "pitch"})  # it has no J
        self._replaced = {name: other for name, other in others.items() if name not in changing}
        self.showing = showing
        self._label_cursor()
        if not self.view.objects:
            self.view.objects = self._build()

    def _build(self) -> list[pn.viewable.Viewable]:
        results, cursor = hv.streams.Params(self, ["showing"]), hv.streams.Params(self._cursor, ["value"])
        scenes = [
            hv.DynamicMap(partial(self._scene, name), streams=[results])
            * hv.DynamicMap(partial(self._at_cursor, name), streams=[results, cursor])
            for name in _SCENES
        ]
        histories = [hv.DynamicMap(partial(self._history, name), streams=[results]) for name in _HISTORIES]
        for history in histories:
            hv.streams.RangeX(source=history).add_subscriber(self._zoomed)
        layouts = hv.Layout(scenes).opts(shared_axes=False), hv.Layout(histories).cols(3)
        # Panel would otherwise link these axes to any of the user's own that have the same names.
        panes = [pn.pane.HoloViews(each.opts(toolbar="right"), linked_axes=False) for each in layouts]
        self._cursor.jscallback(
            value=_MOVE_CURSORS, args={"histories": (column := pn.Column(*panes, sizing_mode="stretch_width"))}
        )
        return [self._cursor, column]

    @property
    def _end(self) -> float:
        """The end of the time axis, in the unit shown."""
        return self.showing.duration / self.showing.units["time"].size

    def _label_cursor(self) -> None:
        self._cursor.label = f"Time cursor, t = {self._cursor.value * self._end:.4g} {self.showing.units['time'].name}"

    def _zoomed(self, x_range: tuple[float, float] | None) -> None:
        """Sample the histories again for the new range, which resolves the revolutions of a long transfer."""
        if x_range:
            self._on_zoom(read_window([round(end / self._end, 9) for end in x_range]))

    def _scene(self, name: str, showing: Showing) -> DrawingElement:
        scene = self._scenes[name]
        options = axes_options(PLOTS[name][0], scene) | _SCENE_OPTIONS
        return DrawingElement(flattened(scene)).opts(**options, hooks=[partial(_name_figure, name)])

    def _at_cursor(self, name: str, showing: Showing, value: float) -> DrawingElement:
        scene = self._scenes[name]
        lines, dots = _SCENES[name](showing, scene, value * showing.duration)
        moving = Drawing("", lines=lines, dots=dots, angles=scene.angles)
        return DrawingElement(moving).opts(default_tools=[], apply_ranges=False)

    def _history(self, name: str, showing: Showing) -> DrawingElement:
        drawing = drawing_of(self._replaced.get(name, name), showing) or _drawing(name, showing)
        options = axes_options(PLOTS[name][0], drawing) | _HISTORY_OPTIONS
        # These plots are narrow, so a remark gets a line of its own.
        options |= {"title": drawing.title.replace(" (none", "\n(none"), "xlabel": drawing.x_label.replace(";  ", "\n")}
        element = DrawingElement(drawing, kdims=["t", name])  # HoloViews links the axes that have the same dimension
        return element.opts(**options, hooks=[partial(_name_figure, name), self._follow_time])

    def _follow_time(self, plot: Any, _element: Any) -> None:
        """Place the cursor, and make the reset tool show the whole transfer and not the range last drawn."""
        if "cursor" not in plot.handles:
            plot.handles["cursor"] = Span(dimension="height", line_color=colour_on_white(INK), name="time-cursor")
            plot.state.add_layout(plot.handles["cursor"])
        plot.handles["cursor"].update(location=self._cursor.value * self._end, tags=[self._end])
        plot.state.x_range.update(reset_start=0.0, reset_end=self._end)


def _drawing(name: str, showing: Showing) -> Drawing:
    drawing = drawing_of(name, showing)
    assert drawing  # every transfer has these plots
    return drawing


def _name_figure(name: str, plot: Any, _element: Any) -> None:
    plot.state.update(name=name, sizing_mode=None)  # Bokeh warns of a "fixed" figure that is sized by its frame
