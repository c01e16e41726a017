"""Places a plot's notes and its curves' tags where they cover the least."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from scipy.spatial import KDTree

from explorer.app.figures.pen import SMALL, Pen
from explorer.app.figures.sizes import POINTS
from explorer.app.plots.drawing import GREY, INK, MUTED, Drawing
from explorer.app.plots.palette import colour_on_white
from explorer.app.rendering.projection import projected
from explorer.orbits.kepler import Array

_SIDES = np.array([(1, 1), (1, -1), (-1, 1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1)])
_GAPS = np.array([0.35, 1.1, 1.9])  # from an anchor, in sizes of type
_LEADER_FROM = 1.0  # a label farther from its anchor, in those sizes, is joined to it
_FARTHER = 3  # the penalty for each of those sizes, in points of curves
_PLACES = 12  # along a curve, that are tried for its tag
_MOST_POINTS = 3000  # of each curve, that a label keeps clear of
_OVERLAP = 1000  # the penalty for covering another label, in points of curves


class Label(NamedTuple):
    text: str
    anchors: Array  # (2, n), in the plot's coordinates
    color: str = INK
    beside: bool = True  # False: it goes on its curve, as a contour's must, since the next one is close


def labels_of(drawing: Drawing) -> list[Label]:
    def flat(points: Array) -> Array:
        return projected(np.asarray(points, float).reshape(len(points), -1), drawing.angles)

    labels = [Label(text, flat(np.array(point))) for text, *point in drawing.notes]
    for line in (*(arrow.line._replace(points=np.array(arrow.end)) for arrow in drawing.arrows), *drawing.lines):
        if line.tag:
            points = flat(line.points)
            color = MUTED if line.style.color == GREY else INK
            step = max(points.shape[1] // _PLACES, 1)  # from half a step in, since curves often share their start
            labels.append(Label(line.tag, points[:, step // 2 :: step], color, not drawing.image))
    return labels


def _filled_in(points: Array) -> Array:
    """Return at most a few thousand points along a curve, and at least a few hundred even if it has only two."""
    count = points.shape[1]
    places = np.linspace(0, count - 1, int(np.clip(count, 200, _MOST_POINTS)))
    return np.array([np.interp(places, np.arange(count), axis) for axis in points])


def place(pen: Pen, axes: Axes, labels: Sequence[Label], curves: Sequence[Array], clear: float = 0.0) -> None:
    """Write each label beside one of its anchors, inside the axes and outside a radius about the origin."""
    to_points = POINTS / axes.figure.dpi

    def seen(points: Array) -> Array:
        return axes.transData.transform(points.T) * to_points

    obstacles = np.vstack([np.zeros((0, 2)), *(seen(_filled_in(curve)) for curve in curves if curve.size)])
    obstacles = obstacles[np.isfinite(obstacles).all(axis=1)]
    (low, high), taken = axes.bbox.get_points() * to_points, list[tuple[Array, Array]]()
    if clear:
        centre, corner = seen(np.array([[0.0, clear], [0.0, clear]]))
        taken.append((centre, np.abs(corner - centre)))
    for text, anchors, color, beside in labels:
        spots = np.nan_to_num(seen(anchors), nan=-1e6, posinf=-1e6, neginf=-1e6)
        if not (inside := ((spots >= low - 1) & (spots <= high + 1)).all(axis=1)).any():
            continue
        half = np.array([pen.width(text), SMALL * pen.size]) / 2
        offsets = np.vstack([_SIDES * (half + gap * pen.size) for gap in _GAPS]) * beside
        wanted = (spots[:, np.newaxis] + offsets).reshape(-1, 2)
        middles = np.clip(wanted, low + half + 1, high - half - 1)
        costs = np.abs(middles - wanted).sum(axis=1) / 4 + _FARTHER * np.tile(np.repeat(_GAPS, len(_SIDES)), len(spots))
        costs += KDTree(obstacles / (half + 1)).query_ball_point(middles / (half + 1), 1, np.inf, return_length=True)
        for middle, size in taken:
            costs += _OVERLAP * (np.abs(middles - middle) < half + size).all(axis=1)
        name = str(axes.get_gid()), text
        costs -= _OVERLAP / 2 * (np.arange(len(costs)) == pen.sides.get(name))  # or it would jump about in a film
        pen.sides[name] = int(np.argmin(np.where(np.repeat(inside, len(offsets)), costs, np.inf)))
        taken.append((best := middles[pen.sides[name]], half))
        spot = spots[pen.sides[name] // len(offsets)]
        edge = np.clip(spot, best - half, best + half)
        (x, y), *leader = axes.transData.inverted().transform(np.array([best, spot, edge]) / to_points)
        if np.linalg.norm(edge - spot) > _LEADER_FROM * pen.size:
            axes.add_artist(Line2D(*np.transpose(leader), lw=0.8 * pen.pixel, color=colour_on_white(MUTED), zorder=8))
        pen.text(axes, x, y, text, color=color, ha="center", halo=True, zorder=9)
