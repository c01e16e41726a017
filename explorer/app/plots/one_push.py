"""What one short push does to an orbit: the orbit before and after it, and Gauss's equations round the orbit."""

import math

import numpy as np

from explorer.app.plots.drawing import GREY, GUIDE, INK, Arrow, Dot, Drawing, Handle, Key, Line, Style
from explorer.app.plots.orbit_elements import COLOURS, EARTH, NAMES, Placed, Spans, flat_view, handle, space_view
from explorer.app.plots.palette import GREEN, THRUST_COLOURS
from explorer.orbits.elements import State
from explorer.orbits.kepler import Array, Real

BEFORE, AFTER = Style(GREY, width=2.2), Style(GREEN, width=2.6)
_KM_A_PUSH = 15.0  # of arrow, for each m/s
_AXIS = 11000.0  # km, the length of the arrows of R, S and W
_SAMPLE_PUSH = 100.0  # m/s; the rates are drawn as the change that this would make
_RATES = {"a": "a (km)", "e": "e", "i": "i (°)", "raan": "Ω (°)", "argp": "ω (°)"}


def _directions(orbit: Placed) -> Array:
    """Return the unit vectors R, S and W as rows."""
    outwards, normal = orbit.position / np.linalg.norm(orbit.position), orbit.elements.normal
    return np.array([outwards, np.cross(normal, outwards), normal])


def pushed(orbit: Placed, push: Array) -> Placed:
    """Return the orbit after an impulse, given in m/s along R, S and W. Nothing is linearised."""
    velocity = orbit.velocity + push / 1000 @ _directions(orbit)
    after, anomaly = State.from_cartesian(orbit.position, velocity / math.sqrt(EARTH.mu)).classical()
    return Placed(float(after.a), float(after.e), *map(math.degrees, (after.i, after.raan, after.argp, anomaly)))


def rates(orbit: Placed, element: str, anomaly: Real) -> Array:
    """Return an element's change, in km or degrees, per m/s along R, S and W, by Gauss's equations.

    Those of ω on a circle and of Ω and ω in the equator are not finite.
    """
    a, e, i, f = orbit.a, np.float64(orbit.e), math.radians(orbit.i), np.radians(anomaly)
    p, u, zero = a * (1 - e * e), f + math.radians(orbit.argp), np.zeros_like(f)
    r, h = p / (1 + e * np.cos(f)), math.sqrt(EARTH.mu * p)
    with np.errstate(divide="ignore", invalid="ignore"):
        node = r * np.sin(u) / (math.sin(i) if orbit.i % 180 else zero)
        rows = {
            "a": [2 * a * a * e * np.sin(f), 2 * a * a * p / r, zero],
            "e": [p * np.sin(f), (p + r) * np.cos(f) + r * e, zero],
            "i": [zero, zero, r * np.cos(u)],
            "raan": [zero, zero, node],
            "argp": [-p * np.cos(f) / e, (p + r) * np.sin(f) / e, -node * math.cos(i)],
        }
    per_metre = np.array(rows[element]) / h / 1000
    return per_metre if element in "ae" else np.degrees(per_metre)


def _orbits(orbit: Placed, push: Array) -> list[tuple[Placed, Style, str]]:
    return [(orbit, BEFORE, "before"), *([(pushed(orbit, push), AFTER, "after")] if push.any() else [])]


def _with_push(drawing: Drawing, orbit: Placed, push: Array, spans: Spans, dimensions: int) -> Drawing:
    """Add the orbits before and after an impulse. If `spans` has "anomaly", the spacecraft gets a handle."""
    place, directions = orbit.position[:dimensions], _directions(orbit)[:, :dimensions]
    drawing.lines.append(Line(orbit.outline[:dimensions], BEFORE, "before"))
    drawing.key = [Key("before the push", BEFORE), Key("after it", AFTER)]
    for name, direction in zip("RSW"[:dimensions], directions, strict=False):
        tip = place + _AXIS * direction
        drawing.arrows.append(Arrow(place, tip, Style(THRUST_COLOURS[name], width=2.0), name))
        drawing.notes.append((name, *tip))
    if push.any():
        after = pushed(orbit, push)
        drawing.lines.append(Line(after.outline[:dimensions], AFTER, "after"))
        drawing.arrows.append(Arrow(place, place + _KM_A_PUSH * push @ directions, Style(INK, width=4.0), "push"))
        if after.a * (1 - after.e) < EARTH.radius:
            drawing.title += ": it now hits the Earth"
    drawing.dots.append(Dot.at(place, COLOURS["anomaly"], "spacecraft", 10))
    if "anomaly" in spans:
        drawing.handles.append(handle(orbit, "anomaly", spans["anomaly"], dimensions))
    return drawing


def in_plane(orbit: Placed, push: Array, spans: Spans) -> Drawing:
    orbit = orbit.face_on
    drawing = _with_push(flat_view("One push, seen face on"), orbit, push, spans, 2)
    for each, style, label in _orbits(orbit, push):
        if each.e > 1e-9:  # its long axis
            drawing.lines.append(
                Line(each.at(np.array([0.0, 180.0]))[:2], style._replace(dash="dotted", width=1.4), label)
            )
    return drawing


def in_space(orbit: Placed, push: Array, spans: Spans) -> Drawing:
    drawing = _with_push(space_view("One push"), orbit, push, spans, 3)
    for each, style, label in _orbits(orbit, push):
        drawing.areas.append(Line(each.outline, style._replace(alpha=0.1), label))
        if each.i % 180 > 1e-9:  # its line of nodes
            nodes = each.at(np.array([0.0, 180.0]) - each.argp)
            drawing.lines.append(Line(nodes, style._replace(dash="dashed", width=1.6), label))
    return drawing


def round_the_orbit(element: str, orbit: Placed, _push: Array, spans: Spans) -> Drawing:
    title = f"Change in {_RATES[element]} for {_SAMPLE_PUSH:.0f} m/s"
    drawing = Drawing(title, "true anomaly f (°): 0 is periapsis, 180 apoapsis", x_range=(-12.0, 372.0))
    anomalies = np.linspace(0.0, 360.0, 181)
    curves, here = (_SAMPLE_PUSH * rates(orbit, element, at) for at in (anomalies, orbit.anomaly))
    drawing.lines.append(Line(np.array([drawing.x_range, (0.0, 0.0)]), GUIDE, "zero"))
    if not np.isfinite(curves).all():
        drawing.title += " (none: it has no meaning on this orbit)"
        return drawing
    for name, curve, value in zip("RSW", curves, here, strict=True):
        if curve.any():
            style = Style(THRUST_COLOURS[name], width=2.4)
            drawing.lines.append(Line(np.array([anomalies, curve]), style, name))
            drawing.dots.append(Dot(orbit.anomaly, float(value), style.color, name, 9))
            drawing.key.append(Key(name, style))
    low, high = min(curves.min(), 0.0), curves.max()
    drawing.y_range = (low - 0.15 * (high - low), high + 0.3 * (high - low))
    place = Style(COLOURS["anomaly"], "dashed", 1.2)
    drawing.lines.append(Line(np.array([(orbit.anomaly,) * 2, drawing.y_range]), place, "spacecraft"))
    if "anomaly" in spans:
        ends = np.array(spans["anomaly"])
        drawing.handles.append(
            Handle(
                "orbit.anomaly",
                (orbit.anomaly, 0.0),
                NAMES["anomaly"],
                color=place.color,
                track=np.array([ends, np.zeros(2)]),
                values=ends,
                text=f"f = {orbit.anomaly:.0f}°",
            )
        )
    return drawing
