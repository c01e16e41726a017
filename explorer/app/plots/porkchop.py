"""A map of the cost of a rendezvous, in logarithmic colours since the cost varies by a large factor."""

import math

import numpy as np
from contourpy import contour_generator

from explorer.app.plots.drawing import GREY, Dot, Drawing, Image, Key, Line, Style, round_ticks, scaled
from explorer.app.plots.refinement import Done, finest_done, spread
from explorer.app.plots.sweep_map import Axis, mark_failures
from explorer.orbits.kepler import Array

_COLOURED = 95  # per cent of the cells; the costliest share the last colour
_WIDEST = 100.0  # the ratio of the costliest colour to the cheapest
_MOST_LEVELS = 9
_CONTOUR, _BEST, _OWN = Style("#ffffff", "solid", 1.1, 0.75), "#ff5c8a", "#ff9f1c"


def _levels(low: float, high: float) -> list[float]:
    """Return round numbers that are about evenly spaced in their logarithm."""
    if high < 3 * low:
        return list(round_ticks(low, high))
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
    for digits in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5)):
        levels = [level for power in decades for digit in digits if low <= (level := digit * 10.0**power) <= high]
        if len(levels) <= _MOST_LEVELS:
            break
    return levels


def _contours(x: Axis, y: Axis, values: Array, done: Done, levels: list[float]) -> list[Line]:
    """Return contour lines through the finest grid that is complete."""
    stride = finest_done(done)
    if not stride or min((known := values[::stride, ::stride]).shape) < 2:
        return []
    contours = contour_generator(x.values[::stride], y.values[::stride], np.ma.masked_invalid(known))
    pieces = ((level, np.asarray(piece).T) for level in levels for piece in contours.lines(level))
    return [Line(points, _CONTOUR, f"{level:.6g}") for level, points in pieces]


def porkchop(
    x: Axis, y: Axis, costs: Array, done: Done, failures: dict[int, str], title: str, unit: str
) -> Drawing | None:
    """Draw the map, or return None until two costs differ. `costs` and `done` have a row for each y."""
    known = costs[np.isfinite(costs) & (costs > 0)]
    if not known.size or np.percentile(known, _COLOURED) < 1.001 * known.min():
        return None
    power, label = scaled(float(np.median(known)), unit)
    values, known = costs / power, known / power
    low = max(float(known.min()), float(np.percentile(known, 5)) / 10)  # a cell with next to no cost sets no scale
    high = min(float(np.percentile(known, _COLOURED)), _WIDEST * low)
    levels, colours = _levels(low, high), np.log10(np.clip(spread(values, done), low, high))
    labels = {math.log10(level): f"{level:.6g}" for level in levels}
    drawing = Drawing(title + label, x.label, y.label, x_range=x.edges, y_range=y.edges)
    drawing.image = Image(values, colours, math.log10(low), math.log10(high), labels)
    drawing.lines, drawing.calendars = _contours(x, y, values, done, levels), (x.calendar, y.calendar)
    for level in labels.values():
        if pieces := [index for index, line in enumerate(drawing.lines) if line.label == level]:
            longest = max(pieces, key=lambda index: drawing.lines[index].points.shape[1])
            drawing.lines[longest] = drawing.lines[longest]._replace(tag=level)
    row, column = np.unravel_index(np.nanargmin(values), values.shape)
    so_far = "" if done.all() else " so far"
    cheapest = f"the cheapest{so_far}: {costs[row, column]:.4g} {unit}, at {x.text(column)} and {y.text(row)}"
    drawing.dots.append(Dot(x.values[column], y.values[row], _BEST, cheapest, 11))
    at_edge = row in (0, len(y.values) - 1) or column in (0, len(x.values) - 1)
    drawing.key = [
        Key(cheapest + "; it is at the map's edge, so more may be saved beyond" * at_edge, Style(_BEST), "dot")
    ]
    if x.edges[0] <= x.own <= x.edges[1] and y.edges[0] <= y.own <= y.edges[1]:
        drawing.dots.append(Dot(x.own, y.own, _OWN, "your scenario", 16, "asterisk"))
        drawing.key.append(Key("your scenario", Style(_OWN, width=1.6), "star"))
    drawing.key.append(Key("equal cost", Style(GREY, width=1.1)))
    mark_failures(drawing, x, y, failures)
    return drawing
