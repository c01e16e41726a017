"""When the engine runs: the switching function against time, and each revolution's burns."""

import numpy as np

from explorer.app.plots.drawing import INK, MUTED, Drawing, Key, Line, Style, joined
from explorer.app.plots.engine_states import (
    BURNING,
    COLOURS,
    DARK,
    has_burns,
    keys,
    rectangles,
    states_in,
    states_round,
)
from explorer.app.plots.histories import Curve, History, against_time
from explorer.app.plots.palette import title_of
from explorer.app.plots.shown_transfers import Showing
from explorer.app.plots.traces import broken_at_jumps
from explorer.orbits.kepler import Array
from explorer.problem.transfer import Transfer

_EDGES = np.linspace(0.0, 360.0, 241)  # degrees; of the cells of a sampled revolution
_ROUND = 0.02  # below this e, the apoapsis means little
_LABELLED = 10  # revolutions; with more, a label would cover several rows
_OPACITY = {"burn": 0.9, "coast": 0.22, "shadow": 0.9}

Runs = tuple[Array, ...]  # the left, right, bottom, top and state of each


def _runs(values: Array, states: Array) -> tuple[Array, Array, Array]:
    """Return the first value, the last value and the state of each arc in which the state is constant."""
    starts = np.flatnonzero(np.diff(states, prepend=-1))
    return values[starts], np.append(values[starts[1:]], values[-1]), states[starts]


def switching(showing: Showing) -> Drawing | None:
    traces = [(each, trace) for each, trace in showing.traces if each.problem.coasts and "switching" in trace.columns]
    if not traces:
        return None
    curves = [
        Curve(trace.columns["t"], trace.columns["switching"], showing.style(each), each.method, each is showing.focus)
        for each, trace in traces
    ]
    history = History(
        "switching", "Switching function: the engine runs above 0" + ", in sunlight" * showing.scenario.shadow
    )
    drawing = against_time(showing, history, curves, showing.holds.get("switching"))
    drawing.y_label = "primer − threshold"
    # Only the side of 0 counts, and a revolution's mean hides that both sides are reached.
    drawing.lines = [line for line in drawing.lines if not line.label.endswith(", mean")]
    swing = [Key("range per revolution: burn above 0, coast below", area.style, "area") for area in drawing.areas]
    low, high = drawing.limits(1)
    drawing.y_range = low, high = min(low, -0.08 * high), max(high, -0.08 * low)
    drawing.lines.append(
        Line(np.array([drawing.limits(0), (0, 0)]), Style(MUTED, width=1.2), "threshold", lingers=False)
    )
    for transfer, trace in traces:
        if transfer is showing.focus and not trace.binned:
            start, end, states = _runs(trace.columns["t"] / drawing.units[0], states_in(trace.columns))
            for state, name in ((BURNING, "burn"), (DARK, "shadow")):
                if (kept := states == state).any():
                    bands = rectangles(start[kept], end[kept], np.array(low), np.array(high))
                    style = Style(COLOURS[name], alpha=0.2 * showing.style(transfer).alpha)
                    drawing.areas.append(Line(bands, style, name, lingers=False))
    drawing.key = swing[:1] + keys(drawing.areas, "area")
    return drawing


def _first_periapsis(transfer: Transfer) -> float:
    """Return the longitude, in degrees, of the last periapsis before departure. A circle's is set by its ω."""
    anomaly = transfer.problem.anomaly
    if anomaly is None:
        anomaly = transfer.outline.state.classical()[1][0]
    return float(np.degrees(transfer.outline.state.longitude[0] - anomaly % (2 * np.pi)))


def _resolved(angles: Array, states: Array) -> Runs:
    """Return every arc of the trajectory, cut where a revolution ends. Revolution 1 is the row centred on 1."""
    angles = np.maximum.accumulate(angles)
    cuts = 360 * np.arange(np.floor(angles[0] / 360) + 1, angles[-1] / 360)
    starts, _, kinds = _runs(angles, states)
    edges = np.unique([*starts, *cuts, angles[-1]])
    row = np.floor(edges[:-1] / 360)
    kind = kinds[np.searchsorted(starts, edges[:-1], "right") - 1]
    return edges[:-1] - 360 * row, edges[1:] - 360 * row, row + 0.58, row + 1.42, kind


def _sampled(transfer: Transfer, times: Array, origin: float) -> Runs:
    """Return the arcs of sample orbits. The orbit in the middle of each interval of time stands for its revolutions."""
    rows = (np.degrees(transfer.sample(times).state.longitude) - origin) / 360 + 0.5
    middles = np.radians(origin + (_EDGES[:-1] + _EDGES[1:]) / 2)
    states = states_round(transfer.sample((times[:-1] + times[1:]) / 2), np.outer(middles, np.ones(len(times) - 1)))
    found = []
    for bottom, top, row in zip(rows[:-1], rows[1:], states.T, strict=True):
        left, right, kind = _runs(_EDGES, row)
        found.append([left, right, np.full_like(left, bottom), np.full_like(left, top), kind])
    return tuple(np.hstack(found))


def _apoapsis(transfer: Transfer, times: Array, origin: float) -> Array:
    state = transfer.sample(times).state
    angle = (np.degrees(np.arctan2(state.ey, state.ex)) + 180 - origin) % 360
    row = (np.degrees(state.longitude) - origin) / 360 + 0.5
    return broken_at_jumps(row, np.where((state.e > _ROUND) & (state.e < 1), angle, np.nan))[::-1]


def _apoapses_passed(angles: Array, columns: dict[str, Array]) -> Array:
    """Return a stroke across the row at each apoapsis passage.

    The osculating apoapsis wanders between passages, which says nothing about the burns.
    """
    past, e = columns["anomaly"] % 360 - 180, columns["e"][1:]
    at = np.flatnonzero((past[:-1] < 0) & (past[1:] >= 0) & (np.diff(past) < 90) & (e > _ROUND) & (e < 1))
    row, angle = np.divmod(angles[at] - past[at] * np.diff(angles)[at] / np.diff(past)[at], 360)
    return joined(np.array([[angle, angle], [row + 0.5, row + 1.5]]).swapaxes(1, 2))


def burns(showing: Showing) -> Drawing | None:
    focus = showing.focus
    if not has_burns(focus):
        return None
    trace, origin = next(trace for each, trace in showing.traces if each is focus), _first_periapsis(focus)
    columns = trace.columns
    if trace.binned:
        times = columns["t"][:, 0]
        (*sides, states), apoapsis = _sampled(focus, times, origin), _apoapsis(focus, times, origin)
    else:
        angles = columns["longitude"] - origin
        (*sides, states), apoapsis = _resolved(angles, states_in(columns)), _apoapses_passed(angles, columns)
    drawing = Drawing("Burns in each revolution", "anomaly from the first periapsis (°)", "revolution")
    drawing.y_label += " (sampled)" * trace.binned
    drawing.x_label += f";  solution: {title_of(focus.method)}" * (len(showing.transfers) > 1)
    drawing.x_range = 0.0, 360.0
    drawing.y_range = (float(sides[2].min()), float(sides[3].max())) if states.size else (0.5, 1.5)
    for state, (name, colour) in enumerate(COLOURS.items()):
        if (kept := states == state).any():
            style = Style(colour, alpha=_OPACITY[name] * showing.style(focus).alpha)
            drawing.areas.append(Line(rectangles(*(side[kept] for side in sides)), style, name, lingers=False))
    drawing.key = [key._replace(style=key.style._replace(width=6)) for key in keys(drawing.areas, "line")]
    if (
        states.size and not showing.zoomed and focus.revolutions < _LABELLED
    ):  # the end rows are only parts of revolutions
        left, right, bottom, top = sides
        drawing.notes = [("departure", left[0], (bottom + top)[0] / 2), ("arrival", right[-1], (bottom + top)[-1] / 2)]
    if np.isfinite(apoapsis[0]).any():
        drawing.lines.append(Line(apoapsis, Style(INK, width=1.2), "apoapsis", lingers=False))
        drawing.key.append(Key("apoapsis", drawing.lines[0].style))
    return drawing
