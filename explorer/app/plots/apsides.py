"""The altitudes of periapsis and apoapsis against time, for the most exact method."""

import numpy as np

from explorer.app.plots.drawing import MUTED, Drawing, Key, Line, Style, padded
from explorer.app.plots.histories import Curve, History, against_time, drawable_a
from explorer.app.plots.palette import APSIS_COLOURS, title_of
from explorer.app.plots.shown_transfers import Showing
from explorer.orbits.bodies import identify

_MINIMUM = Style(MUTED, "dashed", 1.2)
_WIDTHS = {"apoapsis": 3.2, "periapsis": 1.5}  # both stay in sight where the orbit is a circle


def apsides(showing: Showing) -> Drawing:
    """Draw both apsides' altitudes, or their radii about the Sun or a body with no radius."""
    focus, body = showing.focus, showing.scenario.body
    columns = next(trace.columns for transfer, trace in showing.traces if transfer is focus)
    surface = 0.0 if identify(body.mu) == "sun" else body.radius
    a, e = columns["a"], columns["e"]
    radii = {"apoapsis": drawable_a(showing, a) * (1 + e), "periapsis": a * (1 - e)}  # a hyperbola has no apoapsis
    alpha = showing.style(focus).alpha
    curves = [
        Curve(columns["t"], radius - surface, Style(APSIS_COLOURS[name], width=_WIDTHS[name], alpha=alpha), name)
        for name, radius in radii.items()
    ]
    history = History("apsides", f"{'Altitudes' if surface else 'Radii'} of the apsides", "length")
    drawing = against_time(showing, history, curves, showing.holds.get("apsides"))
    drawing.key = [Key(curve.label, curve.style._replace(alpha=1.0)) for curve in curves]
    if (least := showing.scenario.least_altitude) is not None:
        level = (least + body.radius - surface) / drawing.units[1]
        drawing.lines.append(Line(np.array([drawing.limits(0), (level, level)]), _MINIMUM, "minimum", lingers=False))
        drawing.key.append(Key("minimum", _MINIMUM))
        drawing.y_range = padded([np.array([*drawing.limits(1), level])])
    if len(showing.transfers) > 1:
        drawing.x_label += f";  solution: {title_of(focus.method)}"
    return drawing
