"""The free elements of a target, in the linear theory of near-circular orbits.

Its cost is a quadratic form in how far (a, ξ, η, P, Q) ends from where a coast would. For given angles, the cheapest e
and sin(i/2) are projections, so only the angles are searched for.
"""

import math
from collections.abc import Callable, Collection

import numpy as np

from explorer.orbits.elements import Elements
from explorer.orbits.kepler import TURN, Array, Real

_ECCENTRICITY, _PLANE = slice(1, 3), slice(3, 5)
_GRID = np.linspace(-1.0, 1.0, 129)
_ZOOMS = 5  # each makes the grid 64 times finer, down to 3e-9 rad


def cheapest(target: Elements, free: Collection[str], coast: Array, form: Array) -> Elements:
    """Return the allowed orbit x that minimises (x − coast)ᵀ·form·(x − coast). The plane has a block of its own."""
    # With a fixed, the rest of its block is a quadratic form about another centre.
    centre = coast[_ECCENTRICITY] - np.linalg.solve(form[_ECCENTRICITY, _ECCENTRICITY], form[_ECCENTRICITY, 0]) * (
        target.a - coast[0]
    )
    eccentricity = _along_rays(centre, form[_ECCENTRICITY, _ECCENTRICITY], None if "e" in free else target.e)
    plane = _along_rays(coast[_PLANE], form[_PLANE, _PLANE], None if "i" in free else math.sin(target.i / 2))
    raan, argp = target.raan, target.argp
    if "raan" in free:
        raan = _minimising_angle(
            lambda node: plane(node)[0] + (0.0 if "argp" in free else eccentricity(node + target.argp)[0])
        )
    if "argp" in free:
        argp = _minimising_angle(lambda periapsis: eccentricity(periapsis)[0]) - raan
    i = 2 * math.asin(min(plane(raan)[1], 1.0)) if "i" in free else target.i
    return Elements(target.a, float(eccentricity(raan + argp)[1]), i, raan, argp)


def _along_rays(centre: Array, form: Array, fixed: float | None) -> Callable[[Real], tuple[Real, Real]]:
    """Return a function from a pair's polar angle to its cost and length. A free length is the cheapest from 0 up."""

    def product(one: Real, other: Real) -> Real:
        return np.sum(one * (other @ form), axis=-1)

    def at(angle: Real) -> tuple[Real, Real]:
        ray = np.stack([np.cos(angle), np.sin(angle)], axis=-1)
        length = np.maximum(product(ray, centre) / product(ray, ray), 0.0) if fixed is None else np.asarray(fixed)
        gap = length[..., np.newaxis] * ray - centre
        return product(gap, gap), length

    return at


def _minimising_angle(cost: Callable[[Array], Array]) -> float:
    angle, reach = 0.0, TURN / 2
    for _ in range(_ZOOMS):
        angles = angle + reach * _GRID
        angle, reach = float(angles[np.argmin(cost(angles))]), reach * (_GRID[1] - _GRID[0])
    return angle
