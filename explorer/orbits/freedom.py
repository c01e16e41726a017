"""Targets that leave some of e, i, Ω and ω free."""

import cmath
import math
from collections.abc import Collection

from explorer.orbits.elements import UNDEFINED_BELOW, Elements, distance


def nearest(target: Elements, free: Collection[str], orbit: Elements) -> Elements:
    """Return the target with its free elements chosen nearest to an orbit: first the plane, then the periapsis."""
    if not free:
        return target
    a, e, i, raan, argp = map(float, target)
    if "raan" in free:
        raan = float(orbit.raan)
    if "i" in free:
        i = math.atan2(max(0.0, math.sin(orbit.i) * math.cos(orbit.raan - raan)), math.cos(orbit.i))
    along, across, _ = Elements(a, e, i, raan, argp).axes @ orbit.axes[0]
    turn = math.atan2(across, along)
    if "argp" in free:
        argp, turn = argp + turn, 0.0
    elif "raan" in free and min(math.sin(i), math.sin(orbit.i)) < UNDEFINED_BELOW:  # Ω does not change the plane
        raan, turn = raan + math.copysign(1.0, math.cos(i)) * turn, 0.0
    if "e" in free:
        e = max(0.0, float(orbit.e) * math.cos(turn))
    return Elements(a, e, i, raan, argp)


def near_orbits(target: Elements, free: Collection[str], orbit: Elements) -> list[Elements]:
    """Return allowed orbits near a given one: `nearest`, and one whose RAAN suits the periapsis and the plane.

    With ω fixed, the RAAN also rotates the periapsis. That matters more than the plane when i is small.
    """
    found = [nearest(target, free, orbit)]
    if "raan" in free and "argp" not in free:
        like = target._replace(raan=0.0, **{key: float(getattr(orbit, key)) for key in ("e", "i") if key in free})
        pairs = (like.normal, orbit.normal), (like.eccentricity_vector, orbit.eccentricity_vector)
        # The turn about z that brings both vectors closest, in the sense of least squares.
        raan = cmath.phase(sum(complex(*wanted[:2]) * complex(*own[:2]).conjugate() for own, wanted in pairs))
        found.append(nearest(target._replace(raan=raan), set(free) - {"raan"}, orbit))
    return found


def miss(target: Elements, free: Collection[str], orbit: Elements) -> float:
    """Return the `distance` from an orbit to the closest of `near_orbits`. It is 0 only for an allowed orbit."""
    return min(distance(orbit, allowed) for allowed in near_orbits(target, free, orbit))
