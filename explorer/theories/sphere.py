"""The great circles that both power-limited secular theories follow.

With e = sin φ, the coaxial theory takes φ as latitude and the coplanar one as colatitude. In both, the orbit turns
by the sphere's longitude less 4/5 of `twist` × arc. Da Silva Fernandes and das Chagas Carvalho (2018), eqs. 43–44;
Haissig, Mease and Vinh (1993).
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from explorer.orbits.kepler import TURN, Array, Real, wrap

# Between antipodes every heading arrives. Moving the target this far makes the heading unique and the root regular.
_NUDGE = 1e-13


class GreatCircle(NamedTuple):
    """A great circle that leaves longitude 0 at `latitude`, along the unit heading (north, east) or many such."""

    latitude: float
    north: Real
    east: Real

    @property
    def twist(self) -> Real:
        """The ratio p/K, which is the cosine of the circle's inclination."""
        return math.cos(self.latitude) * self.east

    @property
    def chi_per_arc(self) -> Real:
        return np.sqrt(0.4 * (1 - 0.8 * self.twist**2))

    def point(self, arc: Real) -> Array:
        return self._combine(np.cos(arc), np.sin(arc))

    def direction(self, arc: Real) -> Array:
        return self._combine(-np.sin(arc), np.cos(arc))

    def _combine(self, start: Real, heading: Real) -> Array:
        cos, sin, north = math.cos(self.latitude), math.sin(self.latitude), heading * self.north
        return np.array([start * cos - north * sin, heading * self.east, start * sin + north * cos])

    def lag(self, arc: Real) -> Real:
        """Return how far the orbit's angle falls behind the sphere's longitude."""
        return 0.8 * self.twist * arc

    def angle(self, arc: Real, point: Array) -> Real:
        """Return the orbit's rotation (θ or ω) at `point(arc)`, not reduced modulo 2π."""
        signed = np.copysign(arc, self.east)
        return signed + wrap(np.arctan2(point[1], point[0]) - signed) - self.lag(arc)

    def arc_to_vertex(self) -> float:
        """Return the arc to the next vertex, where the circle is farthest from the equator."""
        return math.atan2(self.north * math.cos(self.latitude), math.sin(self.latitude)) % math.pi

    def conjugate_arc(self) -> Real:
        """Return the coaxial theory's first conjugate arc: the root of the 2018 paper's eq. 63, its sign corrected.

        The equation is A sin σ = B cos σ with B ≥ 0, and has no root below π, so σ = π + atan2(B, A).
        """
        height, climb = math.sin(self.latitude), self.north * math.cos(self.latitude)
        steady, arc = 1 + 4 * (height**2 + climb**2), 1.4 * np.pi
        for _ in range(5):
            along, across = steady + 4 * arc * height * climb, 4 * arc * climb**2
            derivative = 1 - 4 * steady * climb**2 / (along**2 + across**2)
            arc = arc - (arc - np.pi - np.arctan2(across, along)) / derivative
        return arc


class Arc(NamedTuple):
    circle: GreatCircle
    length: Real

    @property
    def chi(self) -> Real:
        return self.length * self.circle.chi_per_arc

    def mirrored(self, sign: float) -> "Arc":
        return Arc(self.circle._replace(east=math.copysign(self.circle.east, sign)), self.length)


def _eastward(start: float, end: float, half_turns: int, excess: Real, nudge: float) -> tuple[Arc, Real]:
    """Return the arc between two latitudes that spans half_turns·π + excess of longitude, and the orbit's rotation.

    Longitudes near a multiple of π decide the heading, so they are given by their small excess.
    """
    parity, longitude = (-1) ** half_turns, half_turns * np.pi + excess
    gap = math.sin(end - parity * start)
    north = (gap if abs(gap) > nudge else nudge) + 2 * parity * math.sin(start) * math.cos(end) * np.sin(
        excess / 2
    ) ** 2
    east = parity * math.cos(end) * np.sin(excess)
    sine = np.hypot(north, east) * np.where(east < 0, -1, 1)
    cosine = math.sin(start) * math.sin(end) + parity * math.cos(start) * math.cos(end) * np.cos(excess)
    length = longitude + wrap(np.arctan2(sine, cosine) - longitude) if half_turns else np.arctan2(sine, cosine)
    still = sine == 0
    circle = GreatCircle(start, (north + still) / (sine + still), east / (sine + still))
    return Arc(circle, length), longitude - circle.lag(length)


def _root(start: float, end: float, turn: float, half_turns: int, low: float, high: float, nudge: float) -> Arc:
    def miss(excess: float) -> float:
        return _eastward(start, end, half_turns, excess, nudge)[1] - turn

    excess = brentq(miss, low, high, xtol=1e-30, rtol=1e-15, maxiter=400)
    return _eastward(start, end, half_turns, excess, nudge)[0]


@lru_cache(maxsize=256)  # a and the duration, which sliders and maps often vary, play no part
def cheapest_arc(start: float, end: float, turn: float) -> Arc:
    """Return the cheapest extremal between two latitudes that rotates the orbit by `turn`, in [−π, π]."""
    size = min(abs(turn), math.pi)
    if size <= _eastward(start, end, 0, math.pi / 2, 0.0)[1]:
        return _root(start, end, size, 0, 0.0, math.pi / 2, 0.0).mirrored(turn)
    bifurcated = size > math.pi * (1 - 0.8 * math.cos(start))
    return _root(start, end, size, 1, -math.pi / 2 - 1e-9, 0.0, _NUDGE if bifurcated else 0.0).mirrored(turn)


@lru_cache(maxsize=256)
def cheapest_latitude(start: float, turn: float) -> tuple[float, float]:
    """Return the final latitude, from 0 to π/2, at which a rotation is cheapest, and χ there.

    The costate of a free latitude ends at 0, so the arc ends at its circle's vertex. With the pole, its ends make a
    right-angled triangle. The other candidates are the two bounds; at the pole any turn costs nothing more.
    """
    size, lowest = min(abs(turn), math.pi), max(abs(start), 1e-100)
    if size < 1e-9:
        return max(start, 0.0), math.sqrt(0.4) * max(-start, 0.0)

    def excess_turn(vertex: Real) -> Real:
        side = np.sqrt(np.sin(vertex - start) * np.sin(vertex + start))
        arc, longitude = np.arctan2(side, math.sin(start)), np.arctan2(side, math.sin(start) * np.cos(vertex))
        return longitude - 0.8 * np.cos(vertex) * arc - size

    vertices = lowest + (math.pi / 2 - lowest) * np.linspace(0.0, 1.0, 65) ** 2
    crossings = np.flatnonzero(np.diff(np.sign(excess_turn(vertices))))
    roots = [float(brentq(excess_turn, vertices[k], vertices[k + 1], xtol=1e-15)) for k in crossings]
    options = [(end, float(cheapest_arc(start, end, size).chi)) for end in (0.0, *roots) if end < math.pi / 2]
    return min([*options, (math.pi / 2, math.sqrt(0.4) * (math.pi / 2 - start))], key=lambda option: option[1])


def every_arc(start: float, end: float, turn: float) -> list[Arc]:
    """Return every extremal to that end with χ < π (beyond, the line misses the target), cheapest first."""
    side = np.concatenate([np.geomspace(1e-17, 0.05, 400, endpoint=False), np.linspace(0.05, np.pi / 2 + 1e-6, 80)])
    arcs = [cheapest_arc(start, end, turn)]
    for half_turns in range(1, 5):
        excess = np.concatenate([-side[::-1], side])
        reached = _eastward(start, end, half_turns, excess, _NUDGE)[1]
        for sense in (1, -1):
            wanted = (sense * turn) % TURN
            for k in np.flatnonzero(np.diff(np.sign(reached - wanted))):
                arc = _root(start, end, wanted, half_turns, excess[k], excess[k + 1], _NUDGE).mirrored(sense)
                if arc.chi < np.pi and not any(_same(arc, known) for known in arcs):
                    arcs.append(arc)
    # Rounded, so that a mirror image that ties stays behind the first.
    return sorted(arcs, key=lambda arc: round(float(arc.chi), 10))


def _same(one: Arc, other: Arc) -> bool:
    return np.allclose([*one.circle, one.length], [*other.circle, other.length], rtol=0, atol=1e-6)
