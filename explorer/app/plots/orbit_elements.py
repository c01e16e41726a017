"""One orbit about the Earth, with some of its six elements marked on it, each with a handle."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from explorer.app.plots.drawing import GUIDE, INK, MUTED, Arrow, Dot, Drawing, Handle, Line, Style, circle
from explorer.app.plots.palette import BLUE, GREEN, ORANGE, PINK, SKY, VERMILION
from explorer.orbits.bodies import BODIES
from explorer.orbits.elements import Elements
from explorer.orbits.kepler import TURN, Array, Real, true_from_mean

EARTH = BODIES["earth"]
COLOURS = {"a": ORANGE, "e": SKY, "i": VERMILION, "raan": GREEN, "argp": PINK, "anomaly": BLUE}
NAMES = {
    "a": "semi-major axis a",
    "e": "eccentricity e",
    "i": "inclination i",
    "raan": "RAAN Ω",
    "argp": "argument of periapsis ω",
    "anomaly": "true anomaly f",
}
TIME_MARKS = 12
_EXTENT = 29000.0  # km; the view does not follow the orbit, so that a change of size can be seen
_VIEWPOINT = (-0.3, 0.42)  # nearly along the x axis, so that an inclination about it can be seen
_OCEAN = "#3f83c9"
_ARROW_TIME = 2200.0  # s; the velocity's arrow is the way that it would cover in this time

Spans = Mapping[str, tuple[float, float]]  # by element: how far its handle goes


class Placed(NamedTuple):
    """An orbit and a true anomaly on it, in km and degrees."""

    a: float
    e: float
    i: float
    raan: float
    argp: float
    anomaly: float

    @property
    def elements(self) -> Elements:
        return Elements(self.a, self.e, *map(math.radians, (self.i, self.raan, self.argp)))

    @property
    def face_on(self) -> "Placed":
        """The same orbit in the x–y plane, with its periapsis on the x axis."""
        return self._replace(i=0.0, raan=0.0, argp=0.0)

    @property
    def period(self) -> float:
        return TURN * math.sqrt(self.a**3 / EARTH.mu)

    def at(self, anomaly: Real) -> Array:
        """Return the positions at the given true anomalies."""
        angle = np.radians(anomaly)
        radius = self.a * (1 - self.e**2) / (1 + self.e * np.cos(angle))
        return self.elements.axes[:2].T @ (radius * np.array([np.cos(angle), np.sin(angle)]))

    @property
    def position(self) -> Array:
        return self.at(self.anomaly)

    @property
    def velocity(self) -> Array:
        return self.elements.at(math.radians(self.anomaly)).cartesian()[1] * math.sqrt(EARTH.mu)

    @property
    def outline(self) -> Array:
        return self.at(np.linspace(0.0, 360.0, 181))


def _grip(orbit: Placed, element: str) -> Array:
    """Return the point of the orbit that is dragged to change an element."""
    if element == "e":
        return -orbit.a * orbit.e * orbit.elements.axes[0]  # the ellipse's centre
    anomalies = {"a": 180.0, "i": 90.0 - orbit.argp, "raan": -orbit.argp, "argp": 0.0, "anomaly": orbit.anomaly}
    return orbit.at(anomalies[element])


def handle(orbit: Placed, element: str, span: tuple[float, float], dimensions: int) -> Handle:
    """Return an element's handle, which runs along the path that its point takes as that element alone changes."""
    values = np.linspace(*span, 2 if element in "ae" else 73)
    track = np.array([_grip(orbit._replace(**{element: float(value)}), element) for value in values]).T
    value = getattr(orbit, element)
    text = {"a": f"{value:.0f} km", "e": f"{value:.2f}"}.get(element, f"{value:.0f}°")
    return Handle(
        f"orbit.{element}",
        tuple(_grip(orbit, element)[:dimensions]),
        NAMES[element],
        color=COLOURS[element],
        track=track[:dimensions],
        values=values,
        text=f"{NAMES[element][-1]} = {text}",
    )


def _sector(corner: Array, first: Array, second: Array, radius: float, degrees: float) -> Array:
    """Return the outline of an angle that opens from one unit vector towards another."""
    angle = np.radians(np.linspace(0.0, degrees, 61))
    arc = radius * (np.outer(first, np.cos(angle)) + np.outer(second, np.sin(angle)))
    return corner[:, np.newaxis] + np.column_stack([np.zeros(3), arc, np.zeros(3)])


def _measure(orbit: Placed, element: str) -> Array:
    """Return the outline of the length or the angle that an element measures."""
    origin, (x, y, z), (periapsis, ahead, normal) = np.zeros(3), np.eye(3), orbit.elements.axes
    node = orbit._replace(argp=0.0).elements.axes[0]
    nearest = orbit.a * (1 - orbit.e)
    match element:
        case "a":
            return np.column_stack([_grip(orbit, "e"), _grip(orbit, "a")])
        case "e":
            return np.column_stack([origin, _grip(orbit, "e")])
        case "i":
            return _sector(origin, np.cross(z, node), z, float(np.linalg.norm(_grip(orbit, "i"))), orbit.i)
        case "raan":
            return _sector(origin, x, y, float(np.linalg.norm(_grip(orbit, "raan"))), orbit.raan)
        case "argp":
            return _sector(origin, node, np.cross(normal, node), nearest, orbit.argp)
    return _sector(origin, periapsis, ahead, (EARTH.radius + nearest) / 2, orbit.anomaly)


def _has_meaning(orbit: Placed, element: str) -> bool:
    """Return whether an element is defined. A circle has no periapsis, and an equatorial orbit has no node."""
    return {"argp": orbit.e > 0, "raan": orbit.i % 180 > 0}.get(element, True)


def _mark(drawing: Drawing, orbit: Placed, spans: Spans, dimensions: int) -> None:
    for element in (name for name in COLOURS if name in spans and _has_meaning(orbit, name)):
        points, colour = _measure(orbit, element)[:dimensions], COLOURS[element]
        if element in "ae":
            drawing.lines.append(Line(points, Style(colour, width=4.0), element))
            if element == "a" or orbit.e > 0:
                drawing.notes.append(("a" if element == "a" else "a·e", *points.mean(axis=1)))
        else:
            drawing.areas.append(Line(points, Style(colour, alpha=0.18), element))
            drawing.lines.append(Line(points, Style(colour, width=2.2), element))
            drawing.notes.append(
                (f"{NAMES[element][-1]} = {getattr(orbit, element):.0f}°", *points[:, points.shape[1] // 2])
            )
        drawing.handles.append(handle(orbit, element, spans[element], dimensions))


def flat_view(title: str) -> Drawing:
    """Start a drawing of the Earth in an orbit's own plane, with the periapsis to the right."""
    earth = Line(circle(EARTH.radius), Style(_OCEAN, alpha=0.4), "Earth")
    return Drawing(title, "km", "km", areas=[earth], x_range=(-46000.0, 30000.0), y_range=(-28000.0, 28000.0))


def space_view(title: str) -> Drawing:
    """Start a 3-D drawing of the Earth and its equatorial plane."""
    drawing = Drawing(title, extent=_EXTENT, angles=_VIEWPOINT, body=EARTH.radius, body_color=_OCEAN, ground=_EXTENT)
    drawing.notes.append(("the equator's plane", 0.8 * _EXTENT, 0.35 * _EXTENT, 0.0))
    return drawing


def ellipse(orbit: Placed, spans: Spans) -> Drawing:
    orbit, drawing = orbit.face_on, flat_view("The orbit, seen face on")
    drawing.lines.append(Line(orbit.outline[:2], Style(INK, width=2.2), "orbit"))
    if orbit.e > 0:
        for name, anomaly in (("periapsis", 0.0), ("apoapsis", 180.0)):
            drawing.dots.append(Dot.at(point := orbit.at(anomaly)[:2], MUTED, name, 6))
            drawing.notes.append((name, *point))
    if "anomaly" in spans:
        even = np.degrees(true_from_mean(np.arange(TIME_MARKS) * TURN / TIME_MARKS, orbit.e))
        drawing.dots += [Dot.at(point, INK, "times", 7) for point in orbit.at(even)[:2].T]
        start, end = orbit.position[:2], (orbit.position + _ARROW_TIME * orbit.velocity)[:2]
        drawing.arrows.append(Arrow(start, end, Style(GREEN, width=2.6), "velocity"))
    _mark(drawing, orbit, spans, 2)
    return drawing


def in_space(orbit: Placed, spans: Spans) -> Drawing:
    drawing = space_view("The orbit in space")
    drawing.areas.append(Line(orbit.outline, Style(MUTED, alpha=0.12), "orbit"))
    drawing.lines.append(Line(orbit.outline, Style(INK, width=2.2), "orbit"))
    if _has_meaning(orbit, "raan"):
        nodes = orbit.at(np.array([0.0, 180.0]) - orbit.argp)
        drawing.lines.append(Line(nodes, GUIDE._replace(dash="dashed", width=2.4, alpha=1.0), "nodes"))
        drawing.notes.append(("ascending node", *nodes[:, 0]))
    if "raan" in spans:
        tip = np.array([drawing.ground, 0.0, 0.0])
        drawing.arrows.append(Arrow(np.array([EARTH.radius, 0.0, 0.0]), tip, Style(MUTED, width=1.4), "x"))
        drawing.notes.append(("x", *tip))
    if "argp" in spans and _has_meaning(orbit, "argp"):
        drawing.notes.append(("periapsis", *orbit.at(0.0)))
    start = orbit.at(heading := 25.0 - orbit.argp)
    drawing.arrows.append(Arrow(start, orbit.at(heading + 8.0), Style(INK, width=2.2), "orbit"))
    _mark(drawing, orbit, spans, 3)
    return drawing
