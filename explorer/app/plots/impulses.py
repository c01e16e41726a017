"""The best impulsive transfer beside the low-thrust ones: its arcs, and Lawden's primer vector along them."""

import numpy as np

from explorer.analysis.impulsive import IMPULSES, impulses_of
from explorer.app.plots.display_units import Unit
from explorer.app.plots.drawing import GREY, GUIDE, Arrow, Dot, Drawing, Key, Line, Style
from explorer.app.plots.palette import VERMILION, style_of
from explorer.app.plots.shown_transfers import Showing
from explorer.orbits.kepler import Array
from explorer.problem.canonical import Problem
from explorer.problem.errors import NotApplicable
from explorer.theories.impulses.best import Impulses

_STYLE = style_of(IMPULSES)
_NO_THRUST = 1e-9  # in canonical units, a ΔV that is only rounding
NEGLIGIBLE = 1e-5  # of the ΔV: a smaller impulse is not drawn
_ARROW, _ARROW_STYLE = 0.3, _STYLE._replace(width=2.0)  # its length is this share of the farthest impulse's distance
_PASSES = 1.001  # the greatest magnitude of a primer that passes Lawden's test
_REPEAT = "its place, a revolution away"


def practical_impulses(problem: Problem) -> Impulses | None:
    """Return the best impulses, or the best two if the third is very far out; None if impulses do not apply."""
    try:
        best = impulses_of(problem)
    except NotApplicable:
        return None
    return impulses_of(problem, 2) if best.remote else best


def speed_text(size: float, unit: Unit) -> str:
    """Write a speed that is given in the scenario's units. A small one is in m/s."""
    size /= unit.size
    return f"{1e3 * size:.3g} m/s" if unit.name == "km/s" and size < 0.9995 else f"{size:.4g} {unit.name}"


def direction_of(velocity: Array, change: Array) -> str:
    """Name an impulse's direction: along the velocity, against it or across it, to within 60°."""
    cosine = velocity @ change / (np.linalg.norm(velocity) * np.linalg.norm(change) + 1e-300)
    return "forward" if cosine > 0.5 else "braking" if cosine < -0.5 else "sideways"


def _marks(showing: Showing, best: Impulses) -> list[str]:
    """Return each impulse's label, with its number, size and direction."""
    unit, speed = showing.units["speed"], showing.focus.problem.scale.speed
    return [
        f"{number}: {speed_text(float(np.linalg.norm(change)) * speed, unit)}, {direction_of(before, change)}"
        for number, (before, change) in enumerate(zip(best.velocities, best.changes, strict=True), 1)
    ]


def add_arcs(drawing: Drawing, showing: Showing) -> None:
    """Add the coasting arcs to the 3-D view, and a dot and an arrow at each impulse. Stale arcs are only faint."""
    if not (best := practical_impulses(showing.focus.problem)) or best.delta_v < _NO_THRUST:
        return
    length = showing.focus.problem.scale.length / showing.units["length"].size
    style = _STYLE._replace(alpha=showing.style(showing.focus).alpha)
    drawing.lines.append(Line(best.path * length, style, IMPULSES, lingers=False, fades=False))
    if showing.focus.method in showing.stale:
        return
    reach = _ARROW * length * np.linalg.norm(best.positions, axis=0).max()
    for place, change, mark in zip(best.positions.T * length, best.changes, _marks(showing, best), strict=True):
        if (size := np.linalg.norm(change)) > NEGLIGIBLE * best.delta_v:
            drawing.dots.append(Dot.at(place, style.color, f"{IMPULSES}, {mark}", 10))
            drawing.arrows.append(Arrow(place, place + reach * change / size, _ARROW_STYLE, IMPULSES, mark))


def primer(showing: Showing) -> Drawing | None:
    if not (best := practical_impulses(showing.focus.problem)) or not best.times[-1]:
        return None
    swept, _, lengths = best.primer()
    swept, places = np.degrees(swept), np.degrees(np.cumsum([0.0, *(coast.sweep for coast in best.coasts)]))
    drawing = Drawing("Lawden's primer along the impulsive transfer", "angle from the first impulse (°)")
    drawing.y_label = "primer magnitude"
    style = _STYLE._replace(alpha=showing.style(showing.focus).alpha)
    drawing.lines = [Line(np.array([swept[[0, -1]], (1, 1)]), GUIDE), Line(np.array([swept, lengths]), style, IMPULSES)]
    drawing.dots = [
        Dot(place, float(np.interp(place, swept, lengths)), style.color, f"{IMPULSES}, {mark}", 10)
        for place, mark in zip(places, _marks(showing, best), strict=True)
    ]
    drawing.dots += [Dot(swept[end], lengths[end], GREY, _REPEAT, 7) for end in (0, -1)]
    low, high = min(lengths.min(), 0.98), max(lengths.max(), 1.0)
    bottom, top = drawing.y_range = low - 0.08 * (high - low), high + 0.3 * (high - low)
    band = np.array([[0, places[-1], places[-1], 0], [bottom, bottom, top, top]])
    drawing.areas = [Line(band, _STYLE._replace(alpha=0.12), lingers=False)]
    parts = {"initial orbit": -220.0, "transfer": 0.2 * places[-1], "target orbit": places[-1] + 130}
    drawing.notes = [(name, angle, high + 0.1 * (high - low)) for name, angle in parts.items()]
    verdict = Key("never above 1: it passes the test", _STYLE)
    if high > _PASSES:
        verdict = Key("above 1: a further impulse would save ΔV", Style(VERMILION, width=4.5))
        above = np.array([swept, np.where(lengths > _PASSES, lengths, np.nan)])
        drawing.lines.append(Line(above, verdict.style._replace(alpha=style.alpha), lingers=False))
    drawing.key = [Key("an impulse", _STYLE, "dot"), Key(_REPEAT, Style(GREY), "dot"), verdict]
    return drawing
