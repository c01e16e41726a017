"""Great circles from a pole: the plainest conjugate point."""

import math

import numpy as np

from explorer.app.plots.drawing import (
    AZIMUTH,
    GUIDE,
    INK,
    Chart,
    Dot,
    Drawing,
    Handle,
    Key,
    Line,
    Style,
    circle,
    joined,
)
from explorer.app.plots.palette import BLUE, GREEN, PINK, SKY, VERMILION
from explorer.orbits.bodies import BODIES
from explorer.orbits.kepler import Array, Real

CHART = Chart("globe", "scene", 540, ghost=False, columns=6)
STYLES = {
    "neighbours": Style(SKY, width=1.4),
    "bent": Style(PINK, width=2.6),
    "yours": Style(BLUE, width=3.4),
    "shortest": Style(GREEN, width=4.6),
}
ARCS = (10.0, 300.0)  # degrees

_LONGITUDE = AZIMUTH + 0.45  # of your meridian: it looks nearly straight, and its two halves are still apart
_NEIGHBOURS = np.radians([-30.0, -15.0, 15.0, 30.0])[:, np.newaxis]
_WORDS = {
    "yours": "your great circle",
    "neighbours": "its neighbours",
    "bent": "your path, bent",
    "shortest": "the shortest way",
}


def _meridian(arc: Real, aside: Real = 0.0) -> Array:
    """Return the point of a meridian at an arc from the north pole. The angles are in radians."""
    east = np.sin(arc) * np.exp(1j * (_LONGITUDE + aside))
    return np.array([east.real, east.imag, np.cos(arc) + 0 * aside])


def _bent_circle(arc: float, bend: float) -> tuple[float, float]:
    """Return the radius and half angle of the path in a plane that is rotated about the chord, in radians."""
    height = math.cos(arc / 2)
    return math.sqrt(1 - (height * math.sin(bend)) ** 2), math.atan2(math.sin(arc / 2), height * math.cos(bend))


def bent_path(arc: float, bend: float) -> Array:
    """Return a path on the unit sphere between the ends of the great circle's arc. The angles are in degrees."""
    arc, bend = math.radians(arc), math.radians(bend)
    middle, ahead = _meridian(arc / 2), _meridian((arc + math.pi) / 2)
    outward = math.cos(bend) * middle + math.sin(bend) * np.cross(middle, ahead)
    radius, half = _bent_circle(arc, bend)
    angle = np.linspace(-half, half, 121)
    chord = math.cos(arc / 2) * middle[:, np.newaxis]
    return chord + radius * (np.outer(outward, np.cos(angle) - math.cos(half)) + np.outer(ahead, np.sin(angle)))


def kilometres(arc: float, bend: float = 0.0) -> float:
    """Return the length of `bent_path` on the Earth, in km."""
    radius, half = _bent_circle(math.radians(arc), math.radians(bend))
    return 2 * half * radius * BODIES["earth"].radius


def globe(arc: float, bend: float = 0.0) -> Drawing:
    """Draw a great circle that goes `arc` degrees from the north pole, and a copy rotated by `bend` degrees."""
    travelled = np.radians(np.linspace(0.0, arc, 121))
    paths = {"neighbours": joined(_meridian(travelled, _NEIGHBOURS))}
    paths |= {"bent": bent_path(arc, bend)} if bend else {}
    paths["yours"] = _meridian(travelled)
    if arc > 180:
        paths["shortest"] = _meridian(np.radians(np.linspace(0.0, arc - 360, 91)))
    track = np.arange(ARCS[0], ARCS[1] + 1)
    end = _meridian(math.radians(arc))
    return Drawing(
        "Great circles from a pole: drag the end",
        lines=[
            Line(np.vstack([circle(1.0), np.zeros(73)]), GUIDE),
            Line(_meridian(np.radians(track)), GUIDE._replace(dash="dotted")),
            *(Line(points, STYLES[name], name) for name, points in paths.items()),
        ],
        dots=[Dot.at((0, 0, 1), INK, "start", 10), Dot.at((0, 0, -1), VERMILION, "antipode", 12)],
        notes=[("start", 0, 0, 1), ("antipode", 0, 0, -1), ("end", *end)],
        handles=[Handle("end", end, "The path's end", BLUE, _meridian(np.radians(track)), track, text=f"{arc:g}°")],
        key=[Key(words, STYLES[name]) for name, words in _WORDS.items() if name in paths],
        extent=1.08,
        angles=(AZIMUTH, 0.2),
        body=0.999,
        body_alpha=0.3,
    )
