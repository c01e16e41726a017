"""Lines, areas, dots, arrows, text and keys on a matplotlib figure, at one size of type."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Polygon
from matplotlib.patheffects import Stroke
from matplotlib.textpath import TextToPath

from explorer.app.figures.panels import PATTERNS
from explorer.app.figures.sizes import POINTS
from explorer.app.plots.drawing import GREY, Dot, Key, Style
from explorer.app.plots.palette import SHADOW, colour_on_white
from explorer.orbits.kepler import Array

LEADING = 1.3  # from one line of text to the next, in sizes of type
SMALL = 0.9  # the size of ticks, keys and labels, in the same
_SAMPLE, _GAP = 2.6, 1.1  # a key's sample with its space, and the space between entries, in the same
_MARKERS = {"circle": "o", "cross": "+", "x": "x", "asterisk": (8, 2, 0), "star": "*", "diamond": "D", "square": "s"}
_MARKERS |= {"triangle": "^"}


@lru_cache(maxsize=4096)
def _width(text: str, bold: bool) -> float:
    font = FontProperties(size=1, weight="bold" if bold else "normal")
    return TextToPath().get_text_width_height_descent(text, font, ismath=False)[0]


@dataclass(frozen=True)
class Pen:
    size: float  # of type, in points
    dashes: Mapping[tuple[str, str], str]  # the dash that replaces a style's own, by its colour and dash
    sides: dict[tuple[str, str], int] = field(default_factory=dict)  # each label's last place, by its plot and text

    @property
    def pixel(self) -> float:
        """The length, in points, that stands for one of the page's pixels."""
        return self.size / 14

    def width(self, text: str, scale: float = SMALL, bold: bool = False) -> float:
        return _width(text, bold) * self.size * scale

    def wrapped(self, text: str, room: float, scale: float = 1.0, bold: bool = False) -> list[str]:
        lines: list[str] = []
        for word in re.findall(r"\([^()]{1,20}\)\S*|\S+", text):  # a unit in brackets stays whole
            if lines and self.width(f"{lines[-1]} {word}", scale, bold) <= room:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
        return lines

    def line(self, axes: Axes, points: Array, style: Style, **options: Any) -> None:
        lengths = [length * self.pixel for length in PATTERNS[self.dashes.get(style[:2], style.dash)]]
        line = Line2D(*points, color=colour_on_white(style.color), alpha=min(style.alpha, 1.0), **options)
        line.set(linewidth=style.width * self.pixel, linestyle=(0, lengths) if lengths else "-")
        line.set(solid_capstyle="butt", solid_joinstyle="round")
        axes.add_artist(line)

    def area(self, axes: Axes, points: Array, style: Style, **options: Any) -> None:
        """Fill an outline. An eclipse is also hatched, since in grey it would look like a burn."""
        corners = points.T[np.isfinite(points).all(axis=0)]
        if len(corners) > 2:
            fill = to_rgba(colour_on_white(style.color), style.alpha)
            if style.color == SHADOW:
                options |= {"hatch": "////", "edgecolor": "white" if style.alpha > 0.5 else SHADOW}
            axes.add_artist(Polygon(corners, facecolor=fill, linewidth=0, **options))

    def arrow(self, axes: Axes, points: Array, style: Style, **options: Any) -> None:
        start, end = points.T
        length = np.linalg.norm(np.diff(axes.transData.transform(points.T), axis=0)) * POINTS / axes.figure.dpi
        if length > 0:  # NaN is not
            head = min((3.5 + 2.2 * style.width) * self.pixel, 0.7 * length)
            options |= {"color": colour_on_white(style.color), "alpha": style.alpha, "shrinkA": 0, "shrinkB": 0}
            options |= {"linewidth": 0.85 * style.width * self.pixel, "mutation_scale": head}
            axes.add_artist(FancyArrowPatch(start, end, arrowstyle="-|>,head_length=0.8,head_width=0.3", **options))

    def dot(self, axes: Axes, dot: Dot, **options: Any) -> None:
        color, filled = colour_on_white(dot.color), dot.marker == "circle"
        options |= {"marker": _MARKERS[dot.marker], "markersize": dot.size * self.pixel * (1 if filled else 0.85)}
        options |= {
            "markeredgecolor": "white" if filled else color,
            "markeredgewidth": (0.7 if filled else 1.5) * self.pixel,
        }
        axes.add_artist(Line2D([dot.x], [dot.y], color=color, linestyle="none", **options))

    def text(self, axes: Axes, x: float, y: float, text: str, scale: float = SMALL, **options: Any) -> None:
        """Write a line with its left end and its middle at a point. A `halo` keeps it legible over curves."""
        color, halo = colour_on_white(options.pop("color", "ink")), options.pop("halo", False)
        options |= {"size": scale * self.size, "va": "center_baseline"}
        if halo:  # an effect turns text into outlines, so it gets a copy of its own, and the text can still be edited
            axes.text(
                x,
                y,
                text,
                color="white",
                path_effects=[Stroke(linewidth=3 * self.pixel, foreground="white")],
                **options,
            )
        axes.text(x, y, text, color=color, **options)

    def paragraph(
        self, sheet: Axes, left: float, top: float, lines: Sequence[str], scale: float, **options: Any
    ) -> None:
        for index, line in enumerate(lines):
            self.text(sheet, left, top + (index + 0.5) * LEADING * scale * self.size, line, scale, **options)

    def key_rows(self, key: Sequence[Key], room: float) -> list[list[tuple[float, Key]]]:
        """Arrange a key's entries in rows, each with its distance from the left. A long entry runs over several."""
        rows: list[list[tuple[float, Key]]] = []
        left = room
        for entry in key:
            for index, text in enumerate(self.wrapped(entry.text, room - _SAMPLE * self.size, SMALL)):
                width = _SAMPLE * self.size + self.width(text)
                if left + width > room or index:
                    rows.append([])
                    left = 0.0
                rows[-1].append(
                    (left, entry._replace(text=text, mark="continued" if index and entry.mark else entry.mark))
                )
                left += width + _GAP * self.size
        return rows

    def key_height(self, key: Sequence[Key], room: float) -> float:
        return len(self.key_rows(key, room)) * LEADING * self.size

    def key(self, sheet: Axes, left: float, top: float, key: Sequence[Key], room: float) -> None:
        for index, row in enumerate(self.key_rows(key, room)):
            y = top + (index + 0.5) * LEADING * self.size
            for offset, entry in row:
                self._sample(sheet, left + offset, y, entry)
                self.text(sheet, left + offset + _SAMPLE * self.size * bool(entry.mark), y, entry.text)

    def _sample(self, sheet: Axes, left: float, y: float, entry: Key) -> None:
        style, right, half = entry.style, left + (_SAMPLE - 0.35) * self.size, 0.35 * self.size
        ends = np.array([[left, right], [y, y]])
        match entry.mark:
            case "line" | "ring":
                self.line(sheet, ends, style)
            case "arrow":
                self.arrow(sheet, ends, style)
            case "area":
                self.area(
                    sheet, np.array([[left, right, right, left], [y - half, y - half, y + half, y + half]]), style
                )
            case "dot" | "star":
                marker, size = ("circle", 9) if entry.mark == "dot" else ("asterisk", 14)
                self.dot(sheet, Dot((left + right) / 2, y, style.color or GREY, size=size, marker=marker))


def blank_sheet(width: float, height: float, dpi: float) -> tuple[Figure, Axes]:
    """Return a figure of a size in points, and axes that cover it and count points from its top left corner."""
    inches = np.array([width, height]) / POINTS * (1 + 1e-14)  # matplotlib may round the count of pixels down
    figure = Figure(tuple(inches), dpi, facecolor="white")
    sheet = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0), zorder=10)
    sheet.set_axis_off()
    return figure, sheet
