"""A page's drawings made ready for paper, which has no cursor, no tooltips and perhaps no colour."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from explorer.app.figures import cursor
from explorer.app.plots.drawing import DASHES, GREY, INK, Chart, Dot, Drawing, Key, Line, Style
from explorer.app.plots.engine_states import can_stop
from explorer.app.plots.palette import COAST, hover_text, title_of
from explorer.app.plots.primer import LOCUS_AXES, applied_thrust
from explorer.app.plots.shown_transfers import Showing
from explorer.app.plots.trajectory import add_sun
from explorer.methods import REGISTRY

# In the order in which they replace a dash that is taken. The lengths are in the page's pixels.
PATTERNS = {name: DASHES[name] for name in ("solid", "dashed", "dashdot", "dotted", "dotdash")}
PATTERNS |= {"long": [20, 5], "short": [4, 3], "paired": [7, 3, 7, 9], "sparse": [2, 9]}
_FAINTEST = 0.7  # the opacity of a trajectory; one that is fainter would be lost in print
_GHOST = 0.3  # the opacity of a reference curve, as on the page
_HANDLE = 0.6  # the size of a handle's dot, as a share of its own
_BOLDER = 1.6  # a line that is this many times as wide as another needs no dash of its own
_LONGEST_NOTE = 40  # letters; a longer one would not fit on a small plot, and goes into the key
_SUN_TILT = 0.7  # radians; a scene as high as this has room for the Sun's arrow and its name
_BAND = 5  # a key's line of more than this width stands for an area
# Each locus's share of the duration, and its width. Unlike a tint, a width survives printing in grey.
_LOCUS_TIMES = {"at departure": (0.0, 0.7), "half-way": (0.5, 1.5), "at arrival": (1.0, 2.7)}
_OF_FOCUS = ("burns", "thrust-profile", "apsides")  # these draw one method, in colours of their own
_ENVELOPE = Key("range in a revolution", Style(GREY, alpha=0.25), "area")


class Panel(NamedTuple):
    chart: Chart
    drawing: Drawing  # its key lists all that the figure's legend does not
    legend: list[Key]  # the entries that it may share with other plots, such as its methods
    moving: list[Line]  # where curves will be in a film of the flight, for the labels to keep off


def name_of(line: Line) -> str:
    return line.label.partition(",")[0]


def _add_still_loci(chart: Chart, drawing: Drawing, showing: Showing) -> list[Key]:
    """Add the primer locus at fixed times, and return their entries in the key."""
    drawing.title = drawing.title.replace(": the thrust over one revolution", "")
    if can_stop(showing.focus) or chart.cursor == "cylinder":  # at three times these would be a tangle
        drawing.lines += cursor.at_share(chart, drawing, showing, 0.5, spacecraft=False).lines
        drawing.title += "; half-way"
        return []
    for share, width in _LOCUS_TIMES.values():
        lines = cursor.at_share(chart, drawing, showing, share, spacecraft=False).lines
        drawing.lines += [line._replace(style=line.style._replace(width=width)) for line in lines]
    return [Key(when, showing.style(showing.focus)._replace(width=width)) for when, (_, width) in _LOCUS_TIMES.items()]


def _dashed_if_coasting(style: Style) -> Style:
    """Depth changes a path's width and tint, so in grey these alone would not tell a coast from a burn."""
    return style._replace(dash="short") if style.color == COAST else style


def _ready_trajectory(drawing: Drawing, showing: Showing, playing: bool) -> None:
    drawing.lines = [
        line._replace(style=line.style._replace(alpha=max(line.style.alpha, _FAINTEST))) if line.is_result else line
        for line in drawing.lines
    ]
    drawing.lines = [line._replace(style=_dashed_if_coasting(line.style)) for line in drawing.lines]
    drawing.key = [entry._replace(style=_dashed_if_coasting(entry.style)) for entry in drawing.key]
    drawing.tilt = max(drawing.tilt, _SUN_TILT * showing.scenario.shadow)
    if not playing:
        add_sun(drawing, showing)
    elif showing.scenario.rendezvous:  # the bodies themselves move, with their names
        drawing.dots, drawing.notes = [], []
    if (applied := applied_thrust(showing)) is not None:  # the thrust elsewhere on the orbit is far larger, and unused
        drawing.thrust = float(np.linalg.norm(applied, axis=0).max()) * showing.loci.power
        drawing.key = [entry._replace(text="thrust") if entry.mark == "arrow" else entry for entry in drawing.key]


def _areas_marked(key: Iterable[Key]) -> list[Key]:
    return [entry._replace(mark="area") if entry.style.width > _BAND else entry for entry in key]


def _with_long_notes_in_key(drawing: Drawing) -> Drawing:
    long = [Key(text, Style(), "") for text, *_ in drawing.notes if len(text) > _LONGEST_NOTE]
    notes = [note for note in drawing.notes if len(note[0]) <= _LONGEST_NOTE]
    return replace(drawing, key=drawing.key + long, notes=notes)


def _with_ghosts(drawing: Drawing) -> Drawing:
    """Put the curves of a pinned result or a lesson's reference under the others, unless they are the same."""
    ghosts = [
        Line(points, style._replace(alpha=_GHOST * style.alpha))
        for points, style, *_ in drawing.ghosts
        if not any(np.array_equal(points, line.points, equal_nan=True) for line in (*drawing.lines, *drawing.areas))
    ]
    key = [Key(f"faint curves: {drawing.ghost_label}", Style(), "")] * bool(ghosts)
    return replace(drawing, lines=ghosts + drawing.lines, key=drawing.key + key)


def _own_key(chart: Chart, drawing: Drawing, lines: Sequence[Line], showing: Showing, arrows: bool) -> list[Key]:
    """Return the entries of the page's key that describe something in the figure."""
    if chart.cursor != "orbit" and chart.cursor not in LOCUS_AXES:
        return _areas_marked(drawing.key)
    named = {showing.style(each).color for each in showing.transfers} | {GREY}  # the legend names the methods instead
    colours = {line.style.color for line in lines if line.is_result} - named
    marks = {"arrow": arrows, "area": False, "handle": False}
    return [entry for entry in drawing.key if marks.get(entry.mark, entry.style.color in colours)]


def _unexplained(drawing: Drawing, lines: Sequence[Line], methods: Collection[str]) -> list[Key]:
    """Return an entry for each curve that only a tooltip explains on the page."""
    keyed, named = {entry.style.color for entry in drawing.key}, {*methods, *(text for text, *_ in drawing.notes)}
    styles = {
        name_of(line): line.style._replace(alpha=1.0)
        for line in lines
        if line.is_result
        and not (line.tag or line.style.color in keyed or name_of(line) in named)
        and " − " not in line.label  # a difference is named in its title or under its axis
    }
    return [Key(hover_text(name), style) for name, style in styles.items()]


def _legend(chart: Chart, drawing: Drawing, lines: Sequence[Line], showing: Showing) -> list[Key]:
    drawn = {(name_of(line), *line.style[:2]) for line in (*lines, *drawing.areas)}
    styles = {each.method: showing.style(each) for each in showing.transfers}
    legend = [Key(title_of(name), style) for name, style in styles.items() if (name, *style[:2]) in drawn]
    focus = title_of(showing.focus.method)
    if (chart.cursor or chart.name in _OF_FOCUS) and focus not in (
        drawing.x_label + "".join(key.text for key in legend)
    ):
        legend.append(Key(focus, Style(), ""))
    banded = any(line.label.endswith(", mean") for line in lines) and "band" not in drawing.x_label
    return legend + [_ENVELOPE] * banded


def panel_of(chart: Chart, drawing: Drawing, showing: Showing, playing: bool, spacecraft: bool) -> Panel:
    """Return a plot with a key to its every curve. Unless it is `playing`, fixed curves replace the cursor's."""
    drawing = replace(drawing, lines=list(drawing.lines), arrows=list(drawing.arrows))
    times = _add_still_loci(chart, drawing, showing) if chart.cursor in LOCUS_AXES and not playing else []
    if chart.cursor == "orbit":
        _ready_trajectory(drawing, showing, playing)
    elif chart.kind == "scene":  # the page crops the locus's R–S plane, and a figure shows it whole
        drawing.ground = min(drawing.ground, max(drawing.extent - math.hypot(*drawing.centre), 0.5 * drawing.extent))
    moments = [cursor.at_share(chart, drawing, showing, share / 8, False) for share in range(9 * playing)]
    moving = [line for each in moments for line in each.lines if chart.kind != "time"]
    lines = [*drawing.lines, *moving]
    drawing.key = _own_key(chart, drawing, lines, showing, playing and (spacecraft or chart.cursor == "orbit"))
    drawing.key += _unexplained(drawing, lines, {each.method for each in showing.transfers})
    drawing.key += times + [Key("spacecraft", Style(INK), "dot")] * (spacecraft and chart.cursor == "orbit")
    drawing = _with_long_notes_in_key(drawing)
    legend = _legend(chart, drawing, lines, showing)
    drawing.key = [entry for entry in drawing.key if entry.text not in {each.text for each in legend if each.mark}]
    return Panel(chart, _with_ghosts(drawing), legend, moving)


def plain_panel(chart: Chart, drawing: Drawing) -> Panel:
    """Return a plot that is not of transfers, such as a map, with a key to its every curve. Its handles become dots."""
    key = _areas_marked(entry for entry in drawing.key if entry.mark != "handle")
    unexplained = [] if drawing.image else _unexplained(drawing, drawing.lines, ())
    key += unexplained * (len(key + unexplained) > 1)  # the title names a lone curve
    key += [Key("× no solution", Style(), "")] * any(dot.marker == "x" for dot in drawing.dots)
    dots = [Dot.at(handle.point, handle.color, size=_HANDLE * handle.size) for handle in drawing.handles]
    notes = [(handle.tag, *handle.point) for handle in drawing.handles if handle.tag]
    drawing = replace(drawing, key=key, dots=drawing.dots + dots, notes=drawing.notes + notes)
    return Panel(chart, _with_ghosts(_with_long_notes_in_key(drawing)), [], [])


def legend_of(panels: Iterable[Panel]) -> list[Key]:
    """Return the entries of all the plots. The most exact method is first, and so keeps its own dash.

    A method that has no curve in its own style is named in words.
    """
    listed = [entry for panel in panels for entry in panel.legend]
    entries = {entry.text: entry for entry in listed} | {entry.text: entry for entry in listed if entry.mark}
    ranks = {title_of(name): -rank for rank, name in enumerate(REGISTRY)} | {_ENVELOPE.text: 2}
    ordered = sorted(entries.values(), key=lambda entry: ranks.get(entry.text, 1))
    return [entry if entry.mark else entry._replace(text=f"solution: {entry.text}") for entry in ordered]


def distinct_dashes(panels: Sequence[Panel]) -> dict[tuple[str, str], str]:
    """Choose a dash for each colour and dash in the keys, so that no two curves of a plot differ in colour alone."""
    rivals: dict[tuple[str, str], set[tuple[str, str]]] = {}
    for key in (legend_of(panels), *(panel.legend + panel.drawing.key for panel in panels)):
        styles = [entry.style for entry in key if entry.mark == "line" and entry.text not in _LOCUS_TIMES]
        for one, other in product(styles, styles):
            alike = one[:2] != other[:2] and 1 / _BOLDER < one.width / other.width < _BOLDER
            rivals.setdefault(one[:2], set()).update([other[:2]] * alike)
    chosen: dict[tuple[str, str], str] = {}
    methods = [entry.style[:2] for entry in legend_of(panels) if entry.mark == "line"]
    for (color, dash), others in rivals.items():
        taken, claimed = {chosen[each] for each in others if each in chosen}, {each[1] for each in others}
        free = (each for each in PATTERNS if each not in taken | claimed)
        wanted = "solid" if methods == [(color, dash)] else dash  # a lone method has none to be told from
        chosen[color, dash] = next(free, wanted) if wanted in taken else wanted
    return chosen
