"""A plot with axes, on a matplotlib figure."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from explorer.app.figures import labels
from explorer.app.figures.panels import Panel, name_of
from explorer.app.figures.pen import SMALL, Pen
from explorer.app.figures.ticks import Ticks, ticks
from explorer.app.plots.drawing import GREY, INK, Drawing, Image
from explorer.app.plots.palette import colour_on_white

Range = tuple[float, float]
_TICK_ROOM = (4.0, 2.4)  # the least for each label on the x and y axes, in sizes of type
_MOST_TICKS = 8
_BAR_GAP, _BAR = 0.6, 0.9  # before a colour bar, and its width, in sizes of type
_THIN = 0.9  # the width of an axis, in the page's pixels


def ranges(panel: Panel, width: float, height: float) -> tuple[Range, Range]:
    """Return the ranges for a frame of this size. One of them widens if both axes have one scale."""
    x, y = panel.drawing.limits(0), panel.drawing.limits(1)
    if not panel.chart.equal:
        return x, y
    half = max((x[1] - x[0]) / width, (y[1] - y[0]) / height) / 2
    across, up = sum(x) / 2, sum(y) / 2
    return (across - half * width, across + half * width), (up - half * height, up + half * height)


def ticks_of(pen: Pen, panel: Panel, axis: int, width: float, height: float) -> Ticks:
    """Return as many ticks as there is room for, with no two labels touching."""
    chart, drawing, *_ = panel
    if axis and drawing.y_ticks:
        return drawing.y_ticks
    ends, length = ranges(panel, width, height)[axis], (width, height)[axis]
    label = (drawing.x_label, drawing.y_label or drawing.title)[axis]
    for count in range(int(np.clip(length / (_TICK_ROOM[axis] * pen.size), 3, _MOST_TICKS)), 1, -1):
        found = ticks(ends, count, label, drawing.calendars[axis], chart.log)
        if axis or len(found) * (max(map(pen.width, found.values()), default=0) + pen.size) <= length:
            return found
    return dict(list(found.items())[::2])


def bar_room(pen: Pen, image: Image | None) -> float:
    """Return the width that a map's colour bar takes, with its labels."""
    return (_BAR_GAP + _BAR) * pen.size + max(map(pen.width, image.labels.values()), default=0.0) if image else 0.0


def _image(pen: Pen, axes: Axes, drawing: Drawing, image: Image, width: float) -> None:
    """Paint a map's cells, and its colour bar to the right. Viridis grows lighter steadily, so it suits grey too."""
    extent, scale = (*drawing.limits(0), *drawing.limits(1)), Normalize(image.low, image.high)
    cells = axes.imshow(
        image.colours, "viridis", scale, origin="lower", aspect="auto", interpolation="none", extent=extent
    )
    axes.grid(False)
    place = axes.inset_axes((1 + _BAR_GAP * pen.size / width, 0, _BAR * pen.size / width, 1))
    bar = axes.figure.colorbar(cells, place)
    bar.set_ticks(list(image.labels), labels=list(image.labels.values()))
    bar.outline.set_visible(False)
    _style_ticks(pen, place)


def _style_ticks(pen: Pen, axes: Axes) -> None:
    axes.tick_params(colors=colour_on_white(INK), labelsize=SMALL * pen.size, pad=3 * pen.pixel)
    axes.tick_params(length=4 * pen.pixel, width=_THIN * pen.pixel)


def paint(pen: Pen, axes: Axes, panel: Panel, width: float, height: float) -> None:
    chart, drawing, legend, moving = panel
    x, y = ranges(panel, width, height)
    scale = "log" if chart.log else "linear"
    axes.set(xscale=scale, yscale=scale)
    for index, axis in enumerate((axes.xaxis, axes.yaxis)):
        found = ticks_of(pen, panel, index, width, height)
        axis.set_ticks(list(found), list(found.values()))
        axis.set_ticks([], minor=True)
    axes.set(xlim=x, ylim=y, axisbelow=True)
    _style_ticks(pen, axes)
    axes.grid(color=GREY, alpha=0.22, linewidth=0.7 * pen.pixel)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set(color=colour_on_white(INK), linewidth=_THIN * pen.pixel)
    if drawing.image:
        _image(pen, axes, drawing, drawing.image, width)
    outlined = {entry.style.color for entry in legend} | {line.style.color for line in drawing.lines if name_of(line)}
    for area in drawing.areas:
        pen.area(axes, area.points, area.style)
        if area.is_result and area.style.color in outlined:  # in grey, only its dash tells whose band it is
            pen.line(axes, area.points, area.style._replace(width=0.7, alpha=0.8))
    for line in drawing.lines:
        pen.line(axes, line.points, line.style, gid=line.label or None)
    for arrow in drawing.arrows:
        pen.arrow(axes, arrow.line.points, arrow.style, zorder=3)
    for dot in drawing.dots:
        pen.dot(axes, dot, zorder=4)
    dots = [np.array([[dot.x], [dot.y]]) for dot in drawing.dots[:20]]
    labels.place(pen, axes, labels.labels_of(drawing), [*(line.points for line in (*drawing.lines, *moving)), *dots])
