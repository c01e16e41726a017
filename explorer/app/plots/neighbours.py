"""The extremal that turns a circular orbit and keeps it circular: its neighbours, and the paths beside it."""

import math

import numpy as np

from explorer.analysis.bending import Bending, path_lengths
from explorer.analysis.bifurcations import BIFURCATION_ANGLE, CIRCULAR, circular_arc
from explorer.analysis.extremal_field import coaxial_track, jacobi_determinant, neighbours
from explorer.app.plots import field, orbit_plane
from explorer.app.plots.drawing import GUIDE, Chart, Dot, Drawing, Handle, Line, Style
from explorer.app.plots.globe import STYLES
from explorer.app.plots.palette import BLUE, GREEN, PINK, VERMILION
from explorer.orbits.kepler import Array
from explorer.theories.velocity_plane import Line as VelocityLine

_WITH_DOTS = ("lines", "dots")
FAN = Chart("fan", height=330, layers=_WITH_DOTS, ghost=False, columns=6)
PLAYED_FAN = Chart("fan", height=330, layers=_WITH_DOTS, ghost=False, columns=6, cursor="trails")
DETERMINANT = Chart("spread", height=210, layers=_WITH_DOTS, ghost=False, columns=6, cursor="trails")
BENT = Chart("bent", height=320, layers=_WITH_DOTS, ghost=False)
BEND_COST = Chart("bend-cost", height=320, layers=("areas", *_WITH_DOTS), ghost=False)
BENT_ORBITS = Chart("bent-orbits", "scene", 350, ghost=False, columns=6)
PLANE_CHANGES, WIDEST_BEND = (5.0, 90.0), 0.8  # in degrees, and as the greatest e

_SPREAD = 0.09  # radians of heading: little enough that the neighbours meet within a pixel or two
_MEETING = round(math.degrees(BIFURCATION_ANGLE), 9)
MEETINGS = (
    _MEETING,
    2 * _MEETING,
)  # the conjugate points within `PLANE_CHANGES`; on a circle the determinant is a sine


def _chi_in_time(turn: float) -> Array:
    """Return χ at even times of the transfer between equal circles."""
    return VelocityLine.reaching(1.0, circular_arc(math.radians(turn)).chi).chi(np.linspace(0.0, 1.0, 161))


def _yours(title: str, turn: float, e: float) -> Drawing:
    drawing, values = orbit_plane.empty_plane(title, PLANE_CHANGES[1], e), np.array(PLANE_CHANGES)
    drawing.lines = [Line(np.array([[0.0, turn], [0.0, 0.0]]), STYLES["yours"], "yours")]
    track = np.array([values, 0 * values])
    drawing.handles = [Handle("end", (turn, 0.0), "The plane change", BLUE, track, values, text=f"{turn:g}°")]
    return drawing


def _mark_meeting(drawing: Drawing, words: str, turn: float = _MEETING) -> None:
    drawing.dots.append(Dot(turn, 0.0, VERMILION, "conjugate point", 13))
    drawing.notes.append((words, turn, 0.0))


def _mark_meetings(drawing: Drawing, words: str, turn: float) -> None:
    """Mark each conjugate point that the transfer has reached."""
    for meeting, again in zip(MEETINGS, ("", " again"), strict=True):
        if turn >= meeting:
            _mark_meeting(drawing, f"{words}{again} at {meeting:.0f}°", meeting)


def fan(turn: float, played: bool = False) -> Drawing:
    """Draw neighbouring extremals of the same time and cost.

    If `played`, they are faint, for the cursor to draw over.
    """
    drawing = _yours("Neighbours of the circular transfer: drag its end", turn, 1.25 * _SPREAD)
    chi, bundle = _chi_in_time(turn), neighbours(CIRCULAR, _SPREAD, 9)
    tracks = coaxial_track(bundle, chi / bundle.chi_per_arc)
    strands = np.stack([np.degrees(tracks.turn), tracks.e], axis=1)
    style = STYLES["neighbours"]._replace(width=1.8)
    others = [Line(points, style, "neighbours") for points in np.delete(strands, 4, axis=0)]
    drawing.lines[:0] = others
    drawing.paths = [*others, Line(strands[4], STYLES["yours"], "yours")]
    if played:
        drawing.lines = [line._replace(style=line.style._replace(alpha=0.3)) for line in drawing.lines]
    _mark_meetings(drawing, "they meet", turn)
    return drawing


def determinant(turn: float) -> Drawing:
    """Draw the Jacobi determinant on the same axis as `fan`, so that its zero is under the conjugate point."""
    arcs = _chi_in_time(turn) / CIRCULAR.chi_per_arc
    points = np.array([np.degrees(coaxial_track(CIRCULAR, arcs).turn), jacobi_determinant(CIRCULAR, arcs)])
    drawing = orbit_plane.empty_plane("The Jacobi determinant: how wide the fan is", PLANE_CHANGES[1], 1.2)
    drawing.y_label, drawing.dots, drawing.notes = "determinant", [], []
    drawing.paths = [Line(points, STYLES["yours"]._replace(width=2.4), "determinant")]
    drawing.lines = [
        Line(np.array([[0.0, PLANE_CHANGES[1]], [0.0, 0.0]]), GUIDE, "zero"),
        Line(points, STYLES["yours"]._replace(width=2.4, alpha=0.3), "determinant"),
    ]
    _mark_meetings(drawing, "zero", turn)
    return drawing


def in_words(extra: float) -> str:
    """State a bent path's extra cost as a percentage, cheaper or costlier."""
    digits = 1 if abs(extra) >= 0.01 else 3
    return f"{abs(extra):.{digits}%} {'cheaper' if extra < 0 else 'costlier'}"


def bent(bending: Bending, turn: float, bend: float) -> Drawing:
    """Draw the circular transfer and a bent copy, whose eccentricity halfway is `bend`."""
    drawing = _yours("The bent path: drag its middle, or its end", turn, 1.15 * WIDEST_BEND)
    values = np.array([-WIDEST_BEND, WIDEST_BEND])
    track = np.array([[turn / 2] * 2, values])
    drawing.handles.append(Handle("bend", (turn / 2, bend), "The bend", PINK, track, values, text=f"e = {bend:g}"))
    if bend:
        drawing.lines.append(Line(field.flat(bending.bent(math.asin(bend))), STYLES["bent"], "bent"))
        drawing.notes.append((in_words(bending.extra_cost(math.asin(bend))), turn / 2, bend))
    _mark_meeting(drawing, "conjugate point")
    return drawing


def bend_cost(bending: Bending, bend: float) -> Drawing:
    bends = np.linspace(-WIDEST_BEND, WIDEST_BEND, 65)
    percent, now = 100 * bending.extra_cost(np.arcsin(bends)), 100 * float(bending.extra_cost(math.asin(bend)))
    low, high = min(-10.0, 1.25 * percent.min()), max(20.0, 1.15 * now)
    saving = np.array([bends, np.minimum(percent, 0.0)])
    return Drawing(
        "What each bend costs",
        "bend (e halfway)",
        "change in cost (%)",
        areas=[Line(np.column_stack([(bends[0], 0.0), saving, (bends[-1], 0.0)]), Style(GREEN, alpha=0.18), "saving")],
        lines=[
            Line(np.array([bends[[0, -1]], [0.0, 0.0]]), GUIDE, "zero"),
            Line(np.array([bends, percent]), STYLES["bent"], "bent"),
        ],
        dots=[Dot(0.0, 0.0, BLUE, "not bent", 10), Dot(bend, now, PINK, "your bend", 13)],
        notes=[("not bent", 0.0, 0.0)],
        y_range=(low, high),
    )


def bent_transfer(bending: Bending, bend: float) -> Drawing:
    path = bending.bent(math.asin(bend))
    chi = path_lengths(path.turn, np.arcsin(path.e))
    color, label = (PINK, "bent") if bend else (BLUE, "yours")
    return orbit_plane.transfer("The orbits along that path", path, chi, color, label)
