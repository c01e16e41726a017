"""Fields of extremals, and the Jacobi test on one of them."""

import math
from typing import NamedTuple

import numpy as np

from explorer.analysis.extremal_field import Field, Track, coaxial_track, coplanar_field, jacobi_determinant, neighbours
from explorer.app.plots.drawing import AZIMUTH, GREY, GUIDE, INK, Dot, Drawing, Handle, Line, Style, circle, joined
from explorer.app.plots.globe import STYLES as PATHS
from explorer.app.plots.palette import GREEN, ORANGE, VERMILION
from explorer.orbits.kepler import Array
from explorer.theories.secular import Extremal
from explorer.theories.sphere import Arc

# As in a verdict anywhere: green is the optimum, orange is only a local minimum, and vermilion is no minimum.
STYLES = {
    "cheapest": Style(GREEN, "solid", 1.0, 0.4),
    "local": Style(ORANGE, "dashed", 1.1, 0.7),
    "beyond": Style(VERMILION, "dotted", 1.0, 0.45),
    "equal_cost": Style(GREY, "solid", 1.0, 0.45),
    "cut_locus": Style(INK, "solid", 2.0),
    "conjugate_locus": Style(VERMILION, "solid", 1.8),
}
# The extremals that reach the target, by their `standing`.
VERDICT_STYLES = {
    "cheapest": Style(GREEN, "solid", 5.0),
    "local": Style(ORANGE, "solid", 2.8),
    "beyond": Style(VERMILION, "dashed", 2.8),
}
NEIGHBOURS, BENT = PATHS["neighbours"], PATHS["bent"]
_SOON = 6  # a conjugate point is drawn if it comes within this many durations


def standing(arc: Arc, cheapest: Arc) -> str:
    if arc.chi <= cheapest.chi + 1e-9:
        return "cheapest"
    return "beyond" if arc.length > arc.circle.conjugate_arc() else "local"


class Candidate(NamedTuple):
    """An extremal that reaches the target, with its rank in cost and its verdict."""

    number: int  # 1 for the cheapest
    extremal: Extremal
    duration: float
    arc: Arc
    standing: str  # a key of `VERDICT_STYLES`

    @property
    def style(self) -> Style:
        return VERDICT_STYLES[self.standing]

    @property
    def conjugate_time(self) -> float:
        """The first conjugate time, which may come after arrival. It is infinite if the orbit escapes first."""
        return self.extremal.time_at(self.arc.circle.conjugate_arc())

    @property
    def track(self) -> Track:
        return coaxial_track(self.arc.circle, np.linspace(0.0, self.arc.length, 120))


def candidates(extremals: list[Extremal], duration: float) -> list[Candidate]:
    """Number and classify extremals that are given in order of cost."""
    arcs = [Arc(extremal.circle, extremal.at(duration).arc) for extremal in extremals]
    return [
        Candidate(rank + 1, extremals[rank], duration, arc, standing(arc, arcs[0])) for rank, arc in enumerate(arcs)
    ]


def flat(track: Track) -> Array:
    """Return a track's points in the (θ, e) plane. An extremal that turns the other way comes in from the right."""
    turn = (np.degrees(np.atleast_2d(track.turn)) + 90) % 360 - 90
    turn[:, 1:][np.abs(np.diff(turn)) > 200] = np.nan
    return joined(np.array([turn, np.atleast_2d(track.e)]))


def _round(track: Track) -> Array:
    """Return a track's points on the sphere, rotated so that the antipode is in view."""
    x, y, z = track.point.reshape(3, -1, track.point.shape[-1])
    turned = (x + 1j * y) * np.exp(1j * (AZIMUTH - math.radians(150)))
    return joined(np.array([turned.real, turned.imag, z]))


def _field(
    drawing: Drawing, field: Field, found: list[Candidate], picked: Candidate | None, on_sphere: bool
) -> Drawing:
    seen = _round if on_sphere else flat
    drawing.lines += [Line(seen(getattr(field, name)), style, name.replace("_", " ")) for name, style in STYLES.items()]
    if picked:
        meeting = picked.arc.circle.conjugate_arc()
        bundle = coaxial_track(neighbours(picked.arc.circle, 0.04, 5), np.linspace(0.0, meeting + 0.5, 90))
        drawing.lines.append(Line(seen(bundle), NEIGHBOURS._replace(width=1.0), "neighbours"))
        if math.isfinite(picked.conjugate_time):
            point = seen(coaxial_track(picked.arc.circle, np.array([meeting])))[:, 0]
            drawing.dots.append(Dot.at(point, VERMILION, f"conjugate point of extremal {picked.number}", 11))
    for candidate in reversed(found):
        drawing.lines.append(Line(points := seen(candidate.track), candidate.style, f"extremal {candidate.number}"))
        middle = points[:, points.shape[1] // 3]
        drawing.notes += [(str(candidate.number), *middle)] if np.isfinite(middle).all() else []
    return drawing


def plane(
    field: Field,
    found: list[Candidate],
    picked: Candidate | None,
    start: float,
    target: tuple[float, float],
    bent: Track | None,
) -> Drawing:
    drawing = Drawing(
        "The field of extremals: drag either end",
        "plane change θ (°)",
        "signed eccentricity e",
        notes=[("start", 0.0, start), ("target", *target)],
        handles=[
            Handle("start", (0.0, start), "The initial orbit", track=np.array([[0, 0], [0, 1]]), values=np.arange(2.0)),
            Handle("target", target, "The target orbit"),
        ],
        x_range=(-8.0, 182.0),
        y_range=(-1.04, 1.04),
    )
    _field(drawing, field, found, picked, False)
    drawing.lines += [Line(flat(bent), BENT, "bent")] if bent else []
    return drawing


def sphere(field: Field, found: list[Candidate], picked: Candidate | None) -> Drawing:
    antipode, ends = _round(field.cut_locus)[:, 0], [_round(candidate.track)[:, -2] for candidate in found]
    drawing = Drawing(
        "The field on a sphere, with e as height",
        lines=[Line(np.vstack([circle(1.0), np.zeros(73)]), GUIDE._replace(dash="dashed"))],
        dots=[Dot.at(-antipode, INK, "start", 12), *(Dot.at(end, INK, "target", 9) for end in ends)],
        notes=[
            ("start", *-antipode),
            ("antipode", *antipode),
            *((f"target of {number}", *end) for number, end in enumerate(ends[:3], 1)),
        ],
        body=0.999,
        body_alpha=0.3,
    )
    return _field(drawing, field, found, picked, True)


def _times(candidate: Candidate) -> Array:
    """Return the times to draw, which run a little past the conjugate point if that comes soon enough."""
    conjugate, duration = candidate.conjugate_time, candidate.duration
    return np.linspace(
        0.0, max(1.25 * conjugate, 1.1 * duration) if conjugate < _SOON * duration else 3 * duration, 300
    )


def _determinant(candidate: Candidate) -> Array:
    """Return the times and the values of the Jacobi determinant."""
    times = _times(candidate)
    return np.array([times, jacobi_determinant(candidate.arc.circle, candidate.extremal.at(times).arc)])


def _sign_changes(candidate: Candidate) -> Array:
    """Return the times of the conjugate points that are in view."""
    times, values = _determinant(candidate)[:, 1:]
    at = np.flatnonzero(np.diff(values > 0))
    return times[at] - values[at] * np.diff(times)[at] / np.diff(values)[at]


def _marked(drawing: Drawing, candidate: Candidate, words: str) -> Drawing:
    (low, high), conjugate, duration = drawing.limits(1, 1e-6), candidate.conjugate_time, candidate.duration
    drawing.y_range = (low, high)
    drawing.lines += [
        Line(np.array([[duration] * 2, [low, high]]), GUIDE, "arrival"),
        Line(np.array([_times(candidate)[[0, -1]], [0, 0]]), GUIDE, "zero"),
    ]
    drawing.notes.append(("arrival", duration, low))
    when = f"{words} at t = {conjugate:.4g}{', after arrival' * bool(conjugate > duration * (1 + 1e-9))}"
    if conjugate < _SOON * duration:
        drawing.dots.append(Dot(conjugate, 0.0, VERMILION, when, 11))
        drawing.notes.append((when, conjugate, 0.0))
        for time in _sign_changes(candidate)[1:]:
            drawing.dots.append(Dot(time, 0.0, VERMILION, f"{words} again", 8))
            drawing.notes.append((f"{words} again", time, 0.0))
    else:
        drawing.notes.append(
            (when if math.isfinite(conjugate) else "no conjugate point", 0.0, high - 0.1 * (high - low))
        )
    return drawing


def determinant(candidate: Candidate) -> Drawing:
    line = Line(_determinant(candidate), candidate.style._replace(dash="solid", width=2.4), "determinant")
    return _marked(
        Drawing(f"Jacobi determinant of extremal {candidate.number}", "t (TU)", lines=[line]), candidate, "zero"
    )


def refocusing(candidate: Candidate) -> Drawing:
    """Draw each neighbour's transverse distance from the extremal, at the same time and cost."""
    extremal, times = candidate.extremal, _times(candidate)
    chi, bundle = extremal.line.chi(times), neighbours(extremal.circle, 0.01, 9)
    own = coaxial_track(extremal.circle, chi / extremal.circle.chi_per_arc)
    ahead = coaxial_track(extremal.circle, chi / extremal.circle.chi_per_arc + 1e-5)
    others = coaxial_track(bundle, chi / bundle.chi_per_arc)
    heading = np.exp(1j * np.arctan2(ahead.e - own.e, ahead.turn - own.turn))
    across = ((others.turn - own.turn + 1j * (others.e - own.e)) / heading).imag
    strands = joined(np.array([np.broadcast_to(times, across.shape), across]))
    title = f"Its neighbours' distance from extremal {candidate.number}"
    return _marked(Drawing(title, "t (TU)", lines=[Line(strands, NEIGHBOURS, "neighbours")]), candidate, "they meet")


def coplanar(e: float) -> Drawing:
    track = coplanar_field(e)
    strands = joined(np.array([track.e, np.degrees(track.turn)]))
    return Drawing(
        f"For contrast: coplanar extremals from e = {e:g} never cross",
        "eccentricity e",
        "turn of the apsides ω (°)",
        lines=[Line(strands, STYLES["cheapest"]._replace(width=1.3, alpha=0.9), "extremal")],
        dots=[Dot(e, 0.0, INK, "initial", 11)],
    )
