"""The drawings of several results on common axes, which hold still while a slider moves or a film plays."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from explorer.app.plots.catalogue import drawings
from explorer.app.plots.drawing import Chart, Drawing, Hold, extremes
from explorer.app.plots.primer import LOCUS_AXES, common_frame
from explorer.app.plots.shown_transfers import Showing
from explorer.app.rendering.projection import projected

Drawings = dict[str, Drawing | None]  # by plot
_PROMPT = re.compile(r"[:;.] (?:click|drag|point) ", re.IGNORECASE)


def _hold(chart: Chart, drawn: Sequence[Drawing], like: Drawing) -> Hold:
    """Return the axes that hold all the drawings, in the units of `like`."""
    across, up = np.divide(like.powers, like.units)
    if chart.kind == "scene":
        extent = max(each.extent * each.units[0] for each in drawn)
        return Hold(extent=extent * across, thrust=max(each.thrust for each in drawn))
    return Hold(
        extremes(np.multiply(each.limits(0), each.units[0] * across) for each in drawn),
        extremes(np.multiply(each.limits(1), each.units[1] * up) for each in drawn),
    )


def _tilt(scenes: Sequence[Drawing]) -> float:
    """Return the least tilt that holds every scene from its first viewpoint and from the side."""
    points = np.hstack([line.points * each.units[0] for each in scenes for line in each.lines])
    extent, angles = max(each.extent * each.units[0] for each in scenes), scenes[0].angles
    height = np.nanmax(np.abs([projected(points, angles)[1], points[2]]), initial=scenes[0].body * scenes[0].units[0])
    return max(math.asin(min(height / extent, 1.0)) - angles[1], 0.0)


def without_prompt(drawing: Drawing) -> Drawing:
    """Return a drawing for a file, where there is nothing to click or drag."""
    return replace(drawing, title=_PROMPT.split(drawing.title)[0])


def _drawn(names: Sequence[str], showing: Showing) -> Drawings:
    return {name: drawing and without_prompt(drawing) for name, drawing in drawings(names, showing).items()}


def on_common_axes(charts: Sequence[Chart], showings: Sequence[Showing]) -> list[tuple[Showing, Drawings]]:
    """Draw each showing, with the same ranges, powers of 1000 and unit of time as the others."""
    names = [chart.name for chart in charts]
    if len(showings) == 1:
        return [(showings[0], _drawn(names, showings[0]))]
    time_unit = max(showings, key=lambda each: each.duration).units["time"]
    showings = [replace(each, time_unit=time_unit) for each in showings]
    free = [_drawn(names, each) for each in showings]
    own = {chart: drawn for chart in charts if (drawn := [drawing for each in free if (drawing := each[chart.name])])}
    holds = {chart.name: _hold(chart, drawn, drawn[0]) for chart, drawn in own.items()}
    tilts = {chart.name: _tilt(drawn) if chart.cursor == "orbit" else drawn[0].tilt for chart, drawn in own.items()}
    if any(chart.cursor in LOCUS_AXES for chart in charts):  # all take their power of 1000 from the hold of "locus"
        extent, tilts["locus"] = common_frame(showings)
        holds |= dict.fromkeys(("locus", "cylinder"), Hold(extent=extent))
    showings = [replace(each, holds=holds) for each in showings]
    held = [_drawn(names, each) for each in showings]
    for chart, drawn in own.items():
        for drawing in filter(None, (each[chart.name] for each in held)):
            if chart.name not in ("locus", "cylinder"):  # its units may not be those of the first
                _hold(chart, drawn, drawing).apply(drawing)
            drawing.tilt = tilts[chart.name]  # a flat scene can be drawn larger
    return list(zip(showings, held, strict=True))
