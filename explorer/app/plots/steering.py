"""A thrust locus that is shaped by hand: its handles, its arrows round the orbit, and the optimum's laid over it."""

import numpy as np

from explorer.analysis.challenges import Challenge
from explorer.analysis.steering import thrust_at
from explorer.app.plots.drawing import GREY, GUIDE, INK, Arrow, Chart, Dot, Drawing, Handle, Key, Line, Style
from explorer.app.plots.palette import BLUE, GREEN, VERMILION
from explorer.orbits.elements import State
from explorer.orbits.kepler import TURN, Array, true_from_eccentric

_WITH_DOTS = ("lines", "dots")
IN_PLANE = Chart("in-plane", height=330, layers=("areas", *_WITH_DOTS), equal=True, ghost=False)
OUT_OF_PLANE = Chart("out-of-plane", height=260, layers=_WITH_DOTS, ghost=False)
ARROWS = Chart("arrows", "scene", 260, ghost=False)
IN_SPACE = Chart("your-locus", "scene", 260, ghost=False)
STRONGEST = 2.5  # mm/s², for each part of a locus
YOURS, OPTIMUM = Style(BLUE, width=2.8), Style(GREEN, width=2.4)
EARTH = "#2f7fd6"
PLACES = {"cos": (0.0, INK), "sin": (90.0, VERMILION)}  # where on the orbit each part has its handle, and its colour

_ROUND = np.linspace(0.0, TURN, 97)
_HALFWAY = 0.5  # the optimum reshapes its locus on the way; this one is the most like the best that is held
_MEAN_AT = -60.0  # the handle of the mean W is off the orbit, since it belongs to no place
_CLEARANCE = 0.45  # mm/s² between handles, which is about a fingertip on a phone
_GRIPS = np.array([[0.0, 0.0], [0.0, -0.6], [0.0, 0.6], [-0.6, 0.0], [0.6, 0.0]])


def _loci(locus: Array, optimum: Challenge | None) -> list[Line]:
    lines = [Line(thrust_at(locus, _ROUND), YOURS, "yours")]
    if optimum:
        lines.append(Line(optimum.best_thrust(_HALFWAY, _ROUND), OPTIMUM._replace(width=5.0, alpha=0.55), "optimum"))
    return lines


def _points(lines: list[Line], size: float) -> list[Dot]:
    """Return a dot for an optimum whose locus is a single point, which would not show as a line."""
    still = (line for line in lines[1:] if np.ptp(line.points, axis=1).max() < 0.02)
    return [Dot.at(line.points[:, 0], GREEN, line.label, size) for line in still]


def grip(locus: Array) -> Array:
    """Return (S, R) from the locus's centre to the disc that moves it. The disc steps aside if a ring would cover it.

    It does not depend on the centre, so it holds while the disc is dragged.
    """
    rings = locus[[1, 0], 1:].T
    return max(_GRIPS, key=lambda each: min(_CLEARANCE, *np.linalg.norm(rings - each, axis=1)))


def _range(lines: list[Line], axis: int, least: float) -> tuple[float, float]:
    """Return an axis's range, which is fixed for any reasonable attempt and grows to hold a larger one."""
    reach = max(least, 1.12 * max(float(np.abs(line.points[axis]).max()) for line in lines))
    return -reach, reach


def in_plane(locus: Array, optimum: Challenge | None) -> Drawing:
    lines = [line._replace(points=line.points[[1, 0]]) for line in _loci(locus, optimum)]
    centre = locus[[1, 0], 0]
    disc = centre + grip(locus)
    stalk = Line(np.array([centre, disc]).T, Style(GREY, width=2.5))
    drawing = Drawing(
        "In the plane: drag the disc and the rings",
        "S, transverse (mm/s²)",
        "R, radial (mm/s²)",
        lines=[Line(20 * np.array([[-1, 1, np.nan, 0, 0], [0, 0, np.nan, -1, 1]]), GUIDE, "axis"), stalk, *lines],
        areas=[Line(lines[0].points, Style(BLUE, alpha=0.08))],
        dots=_points(lines, 34),
        handles=[Handle("mean", disc, "The mean thrust in the plane", GREY, text=_said(centre), size=26)],
        key=[Key("the optimum, halfway through the transfer", line.style) for line in lines[1:]],
        x_range=_range([stalk, *lines], 0, 2.2),
        y_range=_range([stalk, *lines], 1, 1.3),
    )
    is_curve = not drawing.dots
    for size, (name, (degrees, color)) in zip((24, 13), PLACES.items(), strict=True):
        point = thrust_at(locus, np.radians(degrees))[[1, 0]]
        label = f"The thrust in the plane at {degrees:g}°"
        drawing.lines.append(Line(np.array([centre, point]).T, Style(color, "dotted", 1.4)))
        drawing.handles.append(Handle(name, point, label, color, text=_said(point), size=size))
        drawing.notes.append((f"at {degrees:g}°", *point))
        if optimum and is_curve:  # the same curve, gone round the other way, is a poor answer
            radial, along, _ = optimum.best_thrust(_HALFWAY, np.radians([degrees]))[:, 0]
            drawing.dots.append(Dot(along, radial, color, f"optimum, at {degrees:g}°", 9, "diamond"))
            drawing.key.append(Key(f"its thrust at {degrees:g}°", Style(color), "dot"))
    return drawing


def _said(point: Array) -> str:
    return f"S = {point[0]:z.2f}, R = {point[1]:z.2f}"


def out_of_plane(locus: Array, optimum: Challenge | None) -> Drawing:
    lines = [line._replace(points=np.array([np.degrees(_ROUND), line.points[2]])) for line in _loci(locus, optimum)]
    mean = locus[2, 0]
    drawing = Drawing(
        "Out of the plane: drag up or down",
        "true longitude L (°)",
        "W, out of the plane (mm/s²)",
        lines=[Line(np.array([[_MEAN_AT, 360.0], [mean, mean]]), Style(GREY, "dotted", 1.4), "mean"), *lines],
        x_range=(_MEAN_AT - 30, 370.0),
        y_range=_range(lines, 1, 2.6),
    )
    values = np.array([-2 * STRONGEST, 2 * STRONGEST])
    for name, (degrees, color) in {"mean": (_MEAN_AT, GREY), **PLACES}.items():
        words = "mean" if name == "mean" else f"at {degrees:g}°"
        height = mean if name == "mean" else thrust_at(locus, np.radians(degrees))[2]
        label, track = f"The thrust out of the plane: {words}", np.array([[degrees] * 2, values])
        drawing.handles.append(Handle(name, (degrees, height), label, color, track, values, text=f"W = {height:z.2f}"))
        drawing.notes.append((words, degrees, height))
    return drawing


def in_space(locus: Array, optimum: Challenge | None) -> Drawing:
    lines = _loci(locus, optimum)
    reach = 0.9 * max(_range(lines, axis, 2.2)[1] for axis in range(3))
    return Drawing(
        "Your locus, in all three directions",
        lines=lines,
        arrows=[
            Arrow(-0.8 * reach * tip, reach * tip, GUIDE, tag=name) for name, tip in zip("RSW", np.eye(3), strict=True)
        ],
        dots=[
            *_points(lines, 16),
            *(Dot.at(thrust_at(locus, np.radians(at)), color, f"at {at:g}°") for at, color in PLACES.values()),
        ],
        extent=reach,
        angles=(0.5, 0.45),  # with S to the right, as in the plane
    )


def arrows(locus: Array, challenge: Challenge) -> Drawing:
    """Draw the thrust as arrows round the initial orbit."""
    problem, colours = challenge.optimum.problem, dict(PLACES.values())
    e, flat = problem.initial.e, np.eye(3)[..., np.newaxis]
    spaced = np.degrees(true_from_eccentric(np.linspace(0.0, TURN, 12, endpoint=False), e)).round()
    degrees = np.concatenate([[0.0, 90.0, 180.0], spaced[~np.isin(spaced, (0, 90, 180))]])
    longitudes = np.radians(degrees)
    places = State(1.0, e, 0.0, longitudes, flat).cartesian()[0]
    radial, along, normal = 0.4 * thrust_at(locus, longitudes)
    push = (radial + 1j * along) * np.exp(1j * longitudes)
    tips = places + np.array([push.real, push.imag, normal])
    outline = State(1.0, e, 0.0, _ROUND, flat).cartesian()[0]
    drawing = Drawing(
        "Your thrust round the initial orbit",
        lines=[Line(outline, Style(GREY, width=2.0), "start")],
        areas=[Line(outline, Style(GREY, alpha=0.12))],
        notes=[(f"{at:g}°", *place) for at, place in zip(degrees[:3], places.T[:3], strict=True)],
        extent=1.4,
        centre=(-float(e), 0.0, 0.0),
        tilt=0.1,
        angles=(-1.3, 0.75),
        body=problem.radius,
        body_color=EARTH,
    )
    for at, place, tip in zip(degrees, places.T, tips.T, strict=True):
        style = Style(colours[at], width=3.0) if at in colours else YOURS._replace(width=1.6)
        drawing.arrows.append(Arrow(place, tip, style, "yours"))
        drawing.dots += [Dot.at(place, colours[at], f"at {at:g}°")] if at in colours else []
    return drawing
