"""Flat pictures of a transfer for lessons: its eccentricity vector, its plane, its orbits and its thrust from above."""

import math

import numpy as np

from explorer.app.plots import planes, trajectory
from explorer.app.plots.drawing import GREY, GUIDE, INK, MUTED, Arrow, Dot, Drawing, Key, Line, Style, circle
from explorer.app.plots.palette import ORANGE, SKY
from explorer.app.plots.shown_transfers import Showing
from explorer.app.plots.teaching import ANGLES, thrust_at_halfway
from explorer.orbits.kepler import Array

CONSTANT_E = Style(GREY, "dashed", 2.0)
PRIMER_PARTS = {"size": Style(ORANGE, width=2.0), "shape": Style(SKY, width=2.0), "primer": Style(INK, width=2.6)}
_PLACES = slice(0, 360, 45)  # of `ANGLES`
_STEADY_ARROW = 0.36  # in radii of the orbit


def eccentricity_and_circle(showing: Showing) -> Drawing:
    """Draw the eccentricity vector's path, beside the circle on which e keeps its initial value."""
    drawing = planes.eccentricity_vector(showing)
    drawing.x_label, drawing.y_label = "e cos ω", "e sin ω"
    paths = [line._replace(style=line.style._replace(width=2 * line.style.width)) for line in drawing.lines]
    drawing.lines = [Line(circle(float(showing.ends["initial"].e)), CONSTANT_E, "same shape"), *paths]
    tips = [dot for dot in drawing.dots if dot.label in showing.ends]
    drawing.dots = [dot for dot in drawing.dots if dot not in tips]
    drawing.arrows += [Arrow(np.zeros(2), np.array(dot[:2]), Style(MUTED, width=1.0), dot.label) for dot in tips]
    reach = 1.2 * max(0.01, *(float(orbit.e) for orbit in showing.ends.values()))
    drawing.x_range = drawing.y_range = (-reach, reach)
    return drawing


def from_above(showing: Showing) -> Drawing:
    """Draw the trajectory from above, with x to the right as in the planes of elements."""
    drawing = trajectory.trajectory(showing)
    drawing.angles, drawing.tilt = (-math.pi / 2, math.pi / 2), math.pi / 2
    return drawing


def _in_degrees(points: Array) -> Array:
    """Rescale points from a radius of sin(i/2) to a radius of i in degrees."""
    radius = np.clip(np.hypot(*points), 1e-12, 1.0)
    return points * np.degrees(2 * np.arcsin(radius)) / radius


def plane_map(showing: Showing) -> Drawing:
    """Draw the path of the orbit's plane in polar form, with the inclination as radius and the RAAN as angle."""
    plain = planes.plane_vector(showing)
    drawing = Drawing("A map of planes", "i cos Ω (°)", "i sin Ω (°)")
    drawing.paths = [line._replace(points=_in_degrees(line.points)) for line in plain.paths]
    drawing.dots = [Dot.at(_in_degrees(np.array(dot[:2])), *dot[2:5]) for dot in plain.dots if dot.label != "origin"]
    drawing.notes = [(text, *_in_degrees(np.array(point))) for text, *point in plain.notes]
    if inclination := math.degrees(showing.ends["initial"].i):
        drawing.lines.append(Line(circle(inclination, 181), GUIDE._replace(dash="dotted"), "same inclination"))
    for line in plain.lines:
        drawing.lines.append(line._replace(points=_in_degrees(line.points), style=line.style._replace(width=2.6)))
    drawing.dots.append(Dot(0.0, 0.0, GREY, "the equator", 12, "cross"))
    drawing.notes.append(("the equator", 0.0, 0.0))
    return drawing


def primer_arrows(showing: Showing) -> Drawing:
    """Draw the thrust round a near-circular orbit as a sum.

    Its constant part comes from the costate of a, and the rest from the costate of e.
    """
    thrust = thrust_at_halfway(showing.focus, from_node=False)[:2]
    steady = np.nanmean(thrust[:, :-1], axis=1, keepdims=True) + 0 * thrust
    # The steady arrow keeps its length while the other grows beside it.
    scale = _STEADY_ARROW / max(np.nanmax(np.hypot(*steady)), np.nanmax(np.hypot(*(thrust - steady))) / 2, 1e-300)
    places = np.exp(1j * np.radians(ANGLES[_PLACES]))
    size, total = (places * (1 + scale * (each[0, _PLACES] + 1j * each[1, _PLACES])) for each in (steady, thrust))
    drawing = Drawing("The best push round the orbit", x_range=(-1.5, 1.5), y_range=(-1.45, 1.45))
    drawing.lines.append(Line(circle(1.0), Style(GREY, width=1.2), "orbit"))
    drawing.dots.append(Dot(0.0, 0.0, GREY, "the planet", 14))
    drawing.notes = [("periapsis", 1.0, 0.0), ("apoapsis", -1.0, 0.0)] * bool(np.nanmax(abs(total - size)) > 0.01)
    for name, starts, ends in (("primer", places, total), ("size", places, size), ("shape", size, total)):
        drawing.arrows += [
            Arrow((start.real, start.imag), (end.real, end.imag), PRIMER_PARTS[name], name)
            for start, end in zip(starts, ends, strict=True)
            if abs(end - start) > 0.01
        ]
    words = {"size": "to change a", "shape": "to change e", "primer": "their sum"}
    drawing.key = [Key(words[name], style, "arrow") for name, style in PRIMER_PARTS.items()]
    return drawing
