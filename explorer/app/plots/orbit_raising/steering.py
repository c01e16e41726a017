"""The maximum principle: how H depends on the thrust's direction, at a time of the minimum-time transfer."""

import math

import numpy as np

from explorer.analysis.orbit_raising import model, shooting
from explorer.app.plots.drawing import GUIDE, INK, Arrow, Dot, Drawing, Handle, Key, Line, Style, circle
from explorer.app.plots.orbit_raising.common import (
    OPTIMAL,
    TIME,
    YOURS,
    Span,
    curve,
    direction,
    graph,
    handle_along,
    orbits,
    position,
    with_transfer,
)
from explorer.app.plots.palette import PINK
from explorer.orbits.kepler import Array

PRIMER, HAMILTONIAN = Style(PINK, width=3.0), Style(INK, width=2.2)
_DIAL = 0.7  # DU, the radius on which the student's thrust is dragged
_PRIMER_ARROW = 0.14  # DU, for a primer vector of magnitude 1
_ANGLES = np.linspace(0.0, 360.0, 181)
_VIEW = {"x": (-1.9, 1.7), "y": (-0.75, 2.1)}


def _angle_handle(angle: float, span: Span, x: Array, y: Array) -> list[Handle]:
    return handle_along("steer.angle", "The thrust's angle", angle, f"φ = {angle:g}°", span, np.array([_ANGLES, x, y]))


def transfer(time: float, span: Span) -> Drawing:
    """Draw the optimal transfer, with the spacecraft where it is at this time."""
    optimum = shooting.optimum()
    drawing = with_transfer(orbits("The minimum-time transfer", **_VIEW), optimum, OPTIMAL, "optimal")
    drawing.dots.append(Dot.at(position(optimum.at(time)), YOURS.color, "spacecraft", 11))
    way = np.array([optimum.times, *position(optimum.states)])
    drawing.handles = handle_along("steer.time", "The spacecraft", time, f"t = {time:g} TU", span, way)
    return drawing


def dial(time: float, angle: float, span: Span, primer: bool) -> Drawing:
    """Draw the student's thrust at the spacecraft and, if asked, the primer vector. The angle is in degrees."""
    optimum, drawing = shooting.optimum(), orbits("The thrust's direction: drag it round", **_VIEW)
    place = position(state := optimum.at(time))
    drawing.lines += [
        Line(position(optimum.states), OPTIMAL._replace(width=1.6), "optimal"),
        Line(place[:, np.newaxis] + circle(_DIAL), GUIDE),
    ]
    for towards in range(0, 360, 90):
        end = place + _DIAL * direction(state, math.radians(towards))
        drawing.lines.append(Line(np.transpose([place, end]), GUIDE))
        drawing.notes.append((f"{towards}°", *end))
    drawing.arrows = [Arrow(place, place + 0.9 * _DIAL * direction(state, math.radians(angle)), YOURS, "yours")]
    if primer:
        tip = place + _PRIMER_ARROW * model.primer_magnitude(state) * direction(state, model.best_angle(state))
        drawing.arrows.append(Arrow(place, tip, PRIMER, "primer"))
    drawing.dots.append(Dot.at(place, INK, "spacecraft", 8))
    drawing.handles = _angle_handle(angle, span, *place[:, np.newaxis] + _DIAL * direction(state, np.radians(_ANGLES)))
    return drawing


def against_angle(time: float, angle: float, span: Span) -> Drawing:
    state = shooting.optimum().at(time)
    values = np.asarray(model.hamiltonian(state, np.radians(_ANGLES)))
    heights = (-0.12, max(1.25, 1.08 * values.max()))
    drawing = graph(f"The Hamiltonian H at t = {time:g} TU", ("thrust's angle φ (°)", ""), (0.0, 360.0), heights)
    drawing.lines.append(curve(_ANGLES, values, HAMILTONIAN, "H"))
    drawing.dots.append(Dot(angle, float(model.hamiltonian(state, math.radians(angle))), YOURS.color, "yours", 11))
    drawing.handles = _angle_handle(angle, span, _ANGLES, values)
    return drawing


def against_time(angle: float) -> Drawing:
    """Draw H along the optimal transfer, for the best angle and for a fixed one."""
    times, states = shooting.optimum()
    drawing = graph("H along the optimal transfer", (TIME, ""), (0.0, model.DURATION), (-0.2, 2.2))
    drawing.lines += [
        curve(times, model.hamiltonian(states, math.radians(angle)), YOURS, "yours"),
        curve(times, model.hamiltonian(states), OPTIMAL, "optimal"),
    ]
    drawing.key = [Key(f"with φ = {angle:g}°", YOURS), Key("with the best φ", OPTIMAL)]
    return drawing


def mass_costate() -> Drawing:
    times, states = shooting.optimum()
    drawing = graph("λₘ and H of the minimum-time transfer", (TIME, ""), (0.0, model.DURATION), (-0.3, 1.9))
    drawing.lines += [
        curve(times, states[model.L_M], PRIMER, "costate"),
        curve(times, model.hamiltonian(states), HAMILTONIAN, "H"),
    ]
    drawing.key = [Key("λₘ", PRIMER), Key("H", HAMILTONIAN)]
    return drawing
