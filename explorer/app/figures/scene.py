"""A 3-D scene on a matplotlib figure, from back to front: the ground, what is behind the body, the body, the rest."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Circle

from explorer.app.figures import labels
from explorer.app.figures.panels import Panel
from explorer.app.figures.pen import Pen
from explorer.app.plots.drawing import Dot, Drawing, Key, Line, Style, circle, joined
from explorer.app.rendering.projection import projected
from explorer.orbits.kepler import Array

_GROUND = Style("#5b86c2", width=0.7, alpha=0.35)
_TINT = _GROUND._replace(alpha=0.08)
_MARGIN = 1.09  # of the extent
_LEVELS = 4  # of depth, each with its own strength of line
_SHADES = 40  # discs that light the body
_LEAST_BODY = 4.5  # the radius of a body that is too small to see, in the page's pixels
_BEHIND, _BODY, _BEFORE = 2, 3, 4  # the order of painting


def _ring_spacing(radius: float) -> float:
    """Return a round spacing that gives two to five rings."""
    decade = 10.0 ** math.floor(math.log10(radius / 2))
    return decade * next(factor for factor in (5, 2, 1) if factor * decade <= radius / 2 * (1 + 1e-9))


def scale_key(scene: Drawing) -> list[Key]:
    """Return the entry that gives a scene its scale and its unit."""
    if not (scene.ground and scene.ground_name):
        return []
    unit = f"× {scene.unit_name}" if scene.unit_name.startswith("10") else scene.unit_name
    spacing = f"{_ring_spacing(scene.ground):,.12g} {unit}".replace(",", "\u202f").strip()
    return [Key(f"{scene.ground_name}, rings {spacing} apart", _TINT._replace(alpha=0.2), "area")]


def bounds(scene: Drawing) -> tuple[Array, Array]:
    """Return the lower left and upper right corners of all that a scene may show, at any time of the flight."""
    elevation, centre = abs(scene.angles[1]), projected(np.array(scene.centre), scene.angles)
    ball = _MARGIN * scene.extent * np.array([1, math.sin(min(elevation + scene.tilt, math.pi / 2))])
    ground = 1.02 * np.maximum(scene.ground * np.array([1, math.sin(elevation)]), scene.body)
    return np.minimum(centre - ball, -ground), np.maximum(centre + ball, ground)


def shape(scene: Drawing) -> float:
    """Return a scene's height over its width."""
    width, height = np.ptp(bounds(scene), axis=0)
    return height / width


def _depths(points: Array, angles: tuple[float, float]) -> Array:
    (cos, level), (sin, up) = np.cos(angles), np.sin(angles)
    return np.array([level * cos, level * sin, up]) @ points


def _ground(pen: Pen, axes: Axes, scene: Drawing) -> None:
    def flat(points: Array) -> Array:
        return projected(np.vstack([points, np.zeros(points.shape[1])]), scene.angles)

    pen.area(axes, flat(circle(scene.ground)), _TINT, zorder=0)
    spacing = _ring_spacing(scene.ground)
    radii = spacing * np.arange(1, scene.ground / spacing + 1e-6)
    pen.line(axes, flat(joined(np.stack([circle(radius) for radius in radii], axis=1))), _GROUND, zorder=1)


def _body(axes: Axes, scene: Drawing, radius: float) -> None:
    """Paint the central body as discs that grow smaller and lighter towards the light."""
    colour = np.array(to_rgb(scene.body_color or "#e2ebf7"))
    shade = 1.0 if scene.body_shines else 0.55 if scene.body_color else 0.92  # a plain sphere has curves to be read
    dark, light = shade * colour, 0.5 + 0.5 * colour
    for share in np.linspace(0.0, 0.92, _SHADES):
        centre = np.array([-0.38, 0.42]) * share * radius * (not scene.body_shines)
        fill = tuple(dark + share * (light - dark))
        axes.add_artist(Circle(tuple(centre), radius * (1 - share), facecolor=fill, linewidth=0, zorder=_BODY))


def _curve(pen: Pen, axes: Axes, line: Line, scene: Drawing, body: float) -> None:
    """Draw a curve in stretches, of which the farther are fainter and thinner. The body hides what is behind it."""
    flat, style = projected(line.points, scene.angles), line.style
    if len(line.points) == 2:
        return pen.line(axes, flat, style, zorder=_BEFORE, gid=line.label or None)
    depths = _depths(line.points, scene.angles)
    nearness = np.clip(0.8 + 0.95 * (depths - _depths(np.array(scene.centre), scene.angles)) / scene.extent, 0, 1)
    fades = line.fades and scene.body_name and pen.dashes.get(style[:2], style.dash) == "solid"
    levels = np.rint(_LEVELS * nearness) / _LEVELS if fades else np.ones_like(depths)
    kinds = 2 * levels + 4 * (depths < 0) * bool(body)
    for kind in np.unique(kinds[np.isfinite(kinds)]):
        inside, level = kinds == kind, kind % 4 / 2
        faded = style._replace(width=style.width * (0.75 + 0.25 * level), alpha=style.alpha * (0.55 + 0.45 * level))
        points = np.where(inside | np.append(False, inside[:-1]), flat, np.nan)
        pen.line(axes, points, faded, zorder=_BEHIND if kind >= 4 else _BEFORE)
        if kind >= 4 and scene.body_alpha < 1:  # it shows through a body that would hide half of a low orbit
            pen.line(axes, points, faded._replace(alpha=1 - scene.body_alpha), zorder=_BODY + 0.5)


def paint(pen: Pen, axes: Axes, panel: Panel, width: float, height: float) -> None:
    scene = panel.drawing
    low, high = bounds(scene)
    (x, y), step = (low + high) / 2, max((high - low) / (width, height))  # for each point of the figure
    axes.set(xlim=(x - step * width / 2, x + step * width / 2), ylim=(y - step * height / 2, y + step * height / 2))
    axes.set_axis_off()
    body = max(scene.body, _LEAST_BODY * pen.pixel * step * bool(scene.body_name))
    if scene.ground:
        _ground(pen, axes, scene)
    if body:
        _body(axes, scene, body)
    for area in scene.areas:
        pen.area(axes, projected(area.points, scene.angles), area.style, zorder=1)
    for line in scene.lines:
        _curve(pen, axes, line, scene, body)
    for arrow in scene.arrows:
        pen.arrow(axes, projected(arrow.line.points, scene.angles), arrow.style, zorder=_BEFORE)
    for dot in scene.dots:
        pen.dot(axes, Dot.at(projected(np.array([dot.x, dot.y, dot.z]), scene.angles), *dot[2:5]), zorder=5)
    curves = [
        projected(line.points, scene.angles)
        for line in (*scene.lines, *panel.moving, *(each.line for each in scene.arrows))
    ]
    labels.place(pen, axes, labels.labels_of(scene), curves, clear=body)
