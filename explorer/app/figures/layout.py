"""Where the plots of a figure go. Lengths are in points, from the figure's top left corner."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from explorer.app.figures import flat, scene
from explorer.app.figures.panels import Panel, distinct_dashes, legend_of
from explorer.app.figures.pen import LEADING, SMALL, Pen
from explorer.app.figures.sizes import POINTS, Size
from explorer.app.plots.drawing import Key
from explorer.problem.errors import ScenarioError

Rows = list[list[str]]  # of the plots' names
# These are in sizes of type.
_PAD, _GUTTER, _LEAD, TICKS = 0.4, 1.2, 0.8, 1.7  # round the figure; between columns; between rows; under an axis
_NARROWEST, _LOWEST = 16.5, 10.0  # of a plot with its title and labels
_LEAST_FRAME, _GOOD_FRAME = 3.0, 8.0
_SMALLEST_TYPE = 5.0  # points
_WIDER, _HIGHER = 1.3, 2.0  # how much larger a scene should be than a plot with axes
_SHAPE = 0.6  # the height of a frame over its width, if the height is free


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float


class Place(NamedTuple):
    cell: Box  # all of a plot
    frame: Box  # its axes


def key_of(panel: Panel) -> list[Key]:
    return panel.drawing.key + (scene.scale_key(panel.drawing) if panel.chart.kind == "scene" else [])


class Block(NamedTuple):
    """Rows of plots over the figure's whole height. Blocks stand side by side."""

    share: float  # of the width
    rows: Rows


def _chunks(names: list[str], columns: int) -> Rows:
    return [names[start : start + columns] for start in range(0, len(names), columns)]


def _stacked(scenes: list[str], others: list[str]) -> Iterator[list[Block]]:
    """Yield the plots in one row, and then with ever fewer columns and the scenes in rows of their own."""
    yield [Block(1.0, [scenes + others])]
    for columns in range(max(len(scenes), len(others)), 0, -1):
        yield [Block(1.0, _chunks(scenes, columns) + _chunks(others, columns))]


def _side_by_side(scenes: list[str], others: list[str]) -> Iterator[list[Block]]:
    for columns in range(1, len(others) * bool(scenes) + 1):
        share = _WIDER / (_WIDER + columns)
        yield [Block(share, _chunks(scenes, 1)), Block(1 - share, _chunks(others, columns))]


@dataclass
class Layout:
    """One arrangement for every frame of a film, so that nothing jumps. A still figure is a film of one frame."""

    pen: Pen
    width: float
    height: float
    legend: list[Key]
    places: dict[str, Place]

    @property
    def inner(self) -> Box:
        """The room for the caption, the plots and the legend."""
        pad = _PAD * self.pen.size
        return Box(pad, pad, self.width - 2 * pad, self.height - 2 * pad)

    @classmethod
    def of(cls, panels: Sequence[Panel], size: Size, captions: Sequence[str] = ()) -> "Layout":
        """Arrange the plots, with room for the largest title, key and labels that each has in any frame."""
        layout = _Arranger(panels, size, captions).layout()
        if not size.height and layout.height > size.tallest * POINTS:
            return cls.of(panels, size._replace(height=size.tallest), captions)
        return layout


class _Arranger:
    def __init__(self, panels: Sequence[Panel], size: Size, captions: Sequence[str]) -> None:
        self._versions: dict[str, list[Panel]] = {}
        for panel in panels:
            self._versions.setdefault(panel.chart.name, []).append(panel)
        self._scenes = [name for name, (first, *_) in self._versions.items() if first.chart.kind == "scene"]
        self._width, self._height = size.width * POINTS, size.height and size.height * POINTS
        self._least_type = max(_SMALLEST_TYPE + 1, size.type_size / 2)  # to which it shrinks for the frames' sake
        self._blocks = self._chosen(size.type_size)
        if (type_size := min(size.type_size, self._fitting(self._blocks))) < _SMALLEST_TYPE:
            raise self._too_small()
        self._pen, self._legend, self._captions = Pen(type_size, distinct_dashes(panels)), legend_of(panels), captions

    def _weight(self, row: list[str]) -> float:
        return _HIGHER if row[0] in self._scenes else 1.0

    def _columns(self, rows: Rows, row: list[str]) -> int:
        """Plots with axes keep to their columns, even in a last row that is not full."""
        return len(row) if row[0] in self._scenes else max(len(each) for each in rows if each[0] not in self._scenes)

    def _fitting(self, blocks: list[Block]) -> float:
        """Return the largest type for which the plots have room."""
        return min(
            min(
                share * self._width / self._columns(rows, row) / (_WIDER if row[0] in self._scenes else 1) / _NARROWEST,
                (self._height or math.inf) / sum(map(self._weight, rows)) / _LOWEST,
            )
            for share, rows in blocks
            for row in rows
        )

    def _chosen(self, type_size: float) -> list[Block]:
        """Return the arrangement that leaves most room or, if the height is free, the lowest that leaves enough."""
        names = self._scenes, [name for name in self._versions if name not in self._scenes]
        options = list(_stacked(*names))
        if self._height:
            return max([*options, *_side_by_side(*names)], key=self._fitting)
        for blocks in options:
            rows = blocks[0].rows
            lonely = len(rows[-1]) == 1 < self._columns(rows, rows[-1]) - 1
            if self._fitting(blocks) >= type_size and not lonely:
                return blocks
        return options[-1]

    def _too_small(self) -> ScenarioError:
        count = len(self._versions)
        remedy = "Give a larger size" + ", or choose fewer plots" * (count > 1)
        return ScenarioError(
            f"this is too small for {f'{count} plots' if count > 1 else 'the plot'}. {remedy}.", "size"
        )

    def _margins(self, row: list[str], width: float) -> tuple[float, float]:
        """Return the room that a row needs above its frames, and below them."""
        pen, above, below = self._pen, [0.0], [0.0]
        for panel in (panel for name in row for panel in self._versions[name]):
            title = len(pen.wrapped(panel.drawing.title, width, bold=True)) * LEADING * pen.size
            key = pen.key_height(key_of(panel), width)
            label = len(pen.wrapped(panel.drawing.x_label, width, SMALL)) * LEADING * SMALL * pen.size
            if panel.chart.kind == "scene":
                above, below = [*above, title], [*below, key]
            else:
                above, below = [*above, title + key + 0.5 * pen.size], [*below, TICKS * pen.size + label]
        return max(above), max(below)

    def _natural(self, row: list[str], width: float) -> float:
        """Return the height of a row's frames, if the figure's height is free."""
        panels = [panel for name in row for panel in self._versions[name]]
        shapes = [scene.shape(each.drawing) if each.chart.kind == "scene" else _SHAPE for each in panels]
        return max(shapes) * min(width, 42 * self._pen.size)

    def _indent(self, name: str, width: float, height: float) -> float:
        """Return the room for a plot's y axis."""
        pen, indents = self._pen, []
        for panel in self._versions[name]:
            ticks = flat.ticks_of(pen, panel, 1, width - 4 * pen.size, height).values()
            label = len(pen.wrapped(panel.drawing.y_label, height + pen.size, SMALL)) * LEADING * pen.size
            indents.append(max(map(pen.width, ticks), default=0.0) + 0.8 * pen.size + label)
        return max(indents)

    def _places(self, rows: Rows, room: Box) -> dict[str, Place]:
        """Divide a block's room among its plots. If that room has no height, the plots take what they need."""
        size, gutter = self._pen.size, _GUTTER * self._pen.size
        widths = [(room.width + gutter) / self._columns(rows, row) - gutter for row in rows]
        margins = [self._margins(row, width) for row, width in zip(rows, widths, strict=True)]
        heights = np.array([self._natural(row, width) for row, width in zip(rows, widths, strict=True)])
        if self._height:
            weights = np.array([self._weight(row) for row in rows])
            heights = (room.height - np.sum(margins) - (len(rows) - 1) * _LEAD * size) * weights / weights.sum()
        top, places = room.top, {}
        for row, width, height, (above, below) in zip(rows, widths, heights, margins, strict=True):
            for index, name in enumerate(row):
                cell = Box(room.left + index * (width + gutter), top, width, above + height + below)
                places[name] = Place(cell, cell._replace(top=top + above, height=height))
            top += above + height + below + _LEAD * size
        return places

    def _indented(self, places: dict[str, Place]) -> dict[str, Place]:
        """Make room for the y axes, aligned in each column, for colour bars, and for half of the last x label."""
        indents: dict[float, float] = {}
        with_axes = {name: place for name, place in places.items() if name not in self._scenes}
        for name, (cell, frame) in with_axes.items():
            indents[cell.left] = max(indents.get(cell.left, 0.0), self._indent(name, frame.width, frame.height))
        for name, (cell, frame) in with_axes.items():
            bar = max(flat.bar_room(self._pen, panel.drawing.image) for panel in self._versions[name])
            width = cell.width - indents[cell.left] - self._pen.size - bar
            with_axes[name] = Place(cell, frame._replace(left=cell.left + indents[cell.left], width=width))
        return places | with_axes

    def layout(self) -> Layout:
        pen, pad, gutter = self._pen, _PAD * self._pen.size, _GUTTER * self._pen.size
        left, room = pad, self._width - 2 * pad
        lines = max((len(pen.wrapped(caption, room)) for caption in self._captions), default=0)
        top = pad + (lines * LEADING + 0.3 * bool(lines)) * pen.size
        foot = pen.key_height(self._legend, room) + pad + 0.2 * pen.size * bool(self._legend)
        places: dict[str, Place] = {}
        for share, rows in self._blocks:
            width = share * (room + gutter) - gutter
            places |= self._places(rows, Box(left, top, width, (self._height or 0.0) - top - foot))
            left += width + gutter
        lowest = min(frame.height for _, frame in places.values()) / pen.size
        if self._height and lowest < _GOOD_FRAME and 0.95 * pen.size >= self._least_type:
            self._pen = Pen(0.95 * pen.size, pen.dashes)
            return self.layout()
        if lowest < _LEAST_FRAME:
            raise self._too_small()
        height = self._height or max(cell.top + cell.height for cell, _ in places.values()) + foot
        return Layout(pen, self._width, height, self._legend, self._indented(places))
