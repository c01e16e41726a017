"""The thrust of the most exact method over time: its size, and its parts along R, S and W."""

import numpy as np

from explorer.app.plots.drawing import GREY, INK, Drawing, Key, Line, Style
from explorer.app.plots.histories import Curve, History, against_time
from explorer.app.plots.palette import THRUST_COLOURS, title_of
from explorer.app.plots.primer import DIRECTIONS
from explorer.app.plots.shown_transfers import Showing


def thrust_profile(showing: Showing) -> Drawing:
    focus = showing.focus
    columns = next(trace.columns for transfer, trace in showing.traces if transfer is focus)
    alpha = showing.style(focus).alpha
    parts = {"total": ("thrust", Style(INK, width=1.9, alpha=alpha))}
    parts |= {
        axis: (f"thrust_{axis.lower()}", Style(hue, width=1.2, alpha=alpha)) for axis, hue in THRUST_COLOURS.items()
    }
    curves = [Curve(columns["t"], columns[key], style, name, name == "total") for name, (key, style) in parts.items()]
    history = History("thrust", "Thrust profile", "acceleration")
    drawing = against_time(showing, history, curves, showing.holds.get("thrust-profile"))
    drawing.y_label = "acceleration"
    drawing.key = [Key(DIRECTIONS.get(name, name), style._replace(alpha=1.0)) for name, (_, style) in parts.items()]
    if len(showing.transfers) > 1:
        drawing.x_label += f";  solution: {title_of(focus.method)}"
    if drawing.areas:
        drawing.x_label += ";  bands: the range in a revolution"
    else:  # the area under the total is the ΔV
        total = drawing.lines[0].points
        outline = np.hstack([total, total[:, [-1, 0]] * [[1], [0]]])
        drawing.areas.append(Line(outline, Style(GREY, alpha=0.14 * alpha)))
    return drawing
