"""Neighbouring paths of a coaxial secular extremal, with the same ends, and their costs.

With e = sin φ, the averaged Hamiltonian makes χ the length of a path in the metric

    dχ² = (2/5) dφ² + 2 cos²φ / (1 + 4 sin²φ) dθ²

and the extremals are its geodesics. Along any path, the best history of a is still a straight line in the velocity
plane, so the cost follows from χ. A small normal variation w(χ) lengthens a geodesic by ½∫(w′² − K w²) dχ, with K the
curvature. The lowest mode of that form is the bend that costs least: it saves exactly when the extremal is past its
conjugate point.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh_tridiagonal

from explorer.analysis.extremal_field import Track, coaxial_track
from explorer.orbits.kepler import Array, Real
from explorer.theories.sphere import Arc

_NORTH = math.sqrt(0.4)  # χ for a radian of φ
MOST_E = 0.99
_POINTS = 801  # the lengths are then good to six digits


def _east(e: Real) -> Real:
    """Return the length χ of a radian of θ."""
    return np.sqrt(2 * (1 - e * e) / (1 + 4 * e * e))


def path_lengths(turn: Array, latitude: Array) -> Array:
    """Return the length χ up to each point, along the last axis."""
    middle = np.sin((latitude[..., 1:] + latitude[..., :-1]) / 2)
    steps = np.hypot(_NORTH * np.diff(latitude), _east(middle) * np.diff(turn))
    return np.insert(steps.cumsum(axis=-1), 0, 0.0, axis=-1)


def cost_of(chi: Real, a: float) -> Real:
    """Return the cost 2TJ of a path of length χ. From χ = π on, the way through infinity is the cheapest."""
    return 1 + 1 / a - 2 * np.cos(np.minimum(chi, np.pi)) / math.sqrt(a)


class Bending(NamedTuple):
    """An extremal as θ and φ, and how each moves for a bend of 1, which is a radian of φ where it is widest."""

    path: Array
    push: Array

    @classmethod
    def of(cls, arc: Arc) -> "Bending":
        arcs = np.linspace(0.0, arc.length, _POINTS)
        track, step = coaxial_track(arc.circle, arcs), float(arc.chi) / (_POINTS - 1)
        e = track.e
        curvature = 12.5 * (1 - 8 * e * e) / (1 + 4 * e * e) ** 2
        diagonal, beside = 2 - step**2 * curvature[1:-1], np.full(_POINTS - 3, -1.0)
        mode = np.abs(eigh_tridiagonal(diagonal, beside, select="i", select_range=(0, 0))[1][:, 0])
        width = _NORTH * np.pad(mode / mode.max(), 1)
        northward = _NORTH * arc.circle.direction(arcs)[2] / np.sqrt(1 - e * e) / arc.circle.chi_per_arc
        eastward = _east(e) * arc.circle.twist * (1 / (1 - e * e) - 0.8) / arc.circle.chi_per_arc
        return cls(np.array([track.turn, np.arcsin(e)]), width * np.array([-northward / _east(e), eastward / _NORTH]))

    def bent(self, bend: float) -> Track:
        turn, latitude = self.path + bend * self.push
        return Track(turn, np.sin(latitude), np.empty(0))

    def extra_cost(self, bends: Real, a: float = 1.0) -> Real:
        """Return the bent path's relative excess in cost over the extremal, for a target with this a."""
        turn, latitude = self.path[:, np.newaxis] + np.reshape(bends, (-1, 1)) * self.push[:, np.newaxis]
        extra = cost_of(path_lengths(turn, latitude)[:, -1], a) / cost_of(path_lengths(*self.path)[-1], a) - 1
        return extra.reshape(np.shape(bends))

    def stays_elliptic(self, bend: float) -> bool:
        """Whether the extremal and the bent path both keep clear of e = 1, where θ has no meaning."""
        return max(np.abs(self.path[1] + share * self.push[1]).max() for share in (0.0, bend)) < math.asin(MOST_E)
