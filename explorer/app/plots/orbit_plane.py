"""The (θ, e) plane of coaxial orbits that start from a circle, and the orbits that its points stand for."""

import numpy as np

from explorer.analysis.extremal_field import Track, coaxial_field, coaxial_track
from explorer.app.plots import field
from explorer.app.plots.drawing import GREY, INK, Chart, Dot, Drawing, Handle, Key, Line, Style, joined
from explorer.app.plots.palette import BLUE, GREEN
from explorer.orbits.elements import State
from explorer.orbits.frames import tilted
from explorer.orbits.kepler import TURN, Array, Real, true_from_eccentric
from explorer.theories.sphere import Arc
from explorer.theories.velocity_plane import Line as VelocityLine

PLANE = Chart("orbits", height=330, layers=("lines", "dots"), pointer="hover", ghost=False, columns=6)
ORBIT = Chart("one-orbit", "scene", 350, ghost=False)
TRANSFER = Chart("transfer", "scene", 350, ghost=False)
CUT = Chart("cut", height=360, layers=("lines", "dots"), ghost=False, columns=6)
WIDEST_TURN, LONGEST_E = 110.0, 0.9
END_ORBIT = Style(GREY, width=2.6)
_TARGET, _POINTED = END_ORBIT._replace(color=INK), Style(BLUE, width=3.0)
_FIELD = coaxial_field(0.0, count=21)  # an odd count, so that one of them stays circular
_ASLANT = (-0.8, 0.4)  # a view from which both the plane change and the eccentricity show


def empty_plane(title: str, turn: float, e: float) -> Drawing:
    """Start a drawing with room for plane changes up to `turn` and eccentricities up to ±`e`."""
    return Drawing(
        title,
        "plane change θ (°)",
        "eccentricity e",
        dots=[Dot(0.0, 0.0, INK, "start", 11)],
        notes=[("start", 0.0, 0.0)],
        x_range=(-0.04 * turn, 1.04 * turn),
        y_range=(-e, e),
    )


def along(arc: Arc, count: int = 121) -> Track:
    return coaxial_track(arc.circle, np.linspace(0.0, arc.length, count))


def _with_target(title: str, target: tuple[float, float]) -> Drawing:
    drawing = empty_plane(title, WIDEST_TURN, 1.0)
    drawing.handles = [Handle("target", target, "The target orbit", text=f"θ = {target[0]:g}°, e = {target[1]:g}")]
    drawing.notes.append(("target", *target))
    return drawing


def plane(arc: Arc, target: tuple[float, float], pointed: tuple[float, float] | None) -> Drawing:
    drawing = _with_target("Each point is an orbit: point at one, or click it", target)
    drawing.lines = [
        Line(field.flat(_FIELD.cheapest), field.STYLES["cheapest"], "other transfers"),
        Line(field.flat(along(arc)), field.VERDICT_STYLES["cheapest"], "transfer"),
    ]
    if pointed:
        drawing.dots.append(Dot(*pointed, BLUE, "pointed", 10))
    return drawing


def cut_locus(arcs: list[Arc], target: tuple[float, float]) -> Drawing:
    """Draw the cut and conjugate loci with `arcs`, which reach the target and are given cheapest first."""
    drawing = _with_target("The cut locus: drag the target across it", target)
    drawing.lines = [
        Line(field.flat(getattr(_FIELD, name)), field.STYLES[name], name.replace("_", " "))
        for name in ("cheapest", "conjugate_locus", "cut_locus")
    ]
    for rank, arc in enumerate(arcs):
        standing = field.standing(arc, arcs[0])
        style = field.VERDICT_STYLES["local" if rank and standing == "cheapest" else standing]  # a tie keeps the colour
        drawing.lines.append(Line(field.flat(along(arc)), style, "rival" if rank else "transfer"))
    drawing.key = [Key(name.replace("_", " "), field.STYLES[name]) for name in ("cut_locus", "conjugate_locus")]
    return drawing


def _outlines(a: Real, e: Real, turn: Real) -> Array:
    """Return orbits whose line of apsides is the x axis, in an array of shape (3, orbits, points)."""
    e = e[:, np.newaxis]
    anomaly = true_from_eccentric(np.linspace(0.0, TURN, 97), e)
    return State(np.reshape(a, (-1, 1)), e, 0.0, anomaly, tilted(np.eye(3), turn)[..., np.newaxis]).cartesian()[0]


def _scene(title: str, lines: list[Line], extent: float, key: dict[str, Style]) -> Drawing:
    nodes = Line(np.array([[-extent, extent], [0, 0], [0, 0]]), Style(GREY, "dashed", 1.4), "line of nodes")
    drawing = Drawing(title, lines=[nodes, *lines], notes=[("line of nodes", extent, 0, 0)], body=0.07, ground=extent)
    drawing.extent, drawing.angles, drawing.tilt = extent, _ASLANT, 0.6
    drawing.key = [Key(words, style) for words, style in {"start": END_ORBIT, **key}.items()]
    return drawing


def one_orbit(turn: float, e: float) -> Drawing:
    start, there = _outlines(1.0, np.array([0.0, e]), np.radians([0.0, turn])).swapaxes(0, 1)
    lines = [Line(start, END_ORBIT, "start"), Line(there, _POINTED, "pointed")]
    drawing = _scene(
        f"The orbit at θ = {turn:.0f}°, e = {e:z.2f}".replace("-", "−"), lines, 1.5, {"this orbit": _POINTED}
    )
    drawing.areas = [Line(there, Style(BLUE, alpha=0.14))]
    return drawing


def transfer(title: str, path: Track, chi: Array, color: str = GREEN, label: str = "transfer") -> Drawing:
    """Draw orbits at even times along a path between two of equal a. `chi` is the length up to each point."""
    line, times = VelocityLine.reaching(1.0, min(chi[-1], np.pi)), np.linspace(0.0, 1.0, 13)
    e, turn = (np.interp(line.chi(times), chi, values) for values in (path.e, path.turn))
    orbits = _outlines(line.speed(times) ** -2, e, turn)
    lines = [
        Line(joined(orbits[:, 1:-1]), Style(color, width=1.4, alpha=0.85), label),
        Line(orbits[:, 0], END_ORBIT, "start"),
        Line(orbits[:, -1], _TARGET, "target"),
    ]
    extent = max(1.5, 0.8 * float(np.abs(orbits[0]).max()), 1.15 * float(np.hypot(*orbits[1:]).max()))
    return _scene(title, lines, extent, {"on the way": lines[0].style, "target": _TARGET})
