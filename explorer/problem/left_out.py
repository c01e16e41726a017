"""Advice on a costly angle of the target, above all one that is 0 only because it was left out.

The costs here are estimates from the straight line in the velocity plane. They decide only whether to warn.
"""

import cmath
import math
from functools import lru_cache

from explorer.orbits.elements import UNDEFINED_BELOW, Elements
from explorer.orbits.frames import angle_between, mutual_node
from explorer.orbits.freedom import near_orbits
from explorer.orbits.kepler import TURN
from explorer.orbits.oblateness import drift_rates
from explorer.problem.canonical import Problem

NOTICEABLE = 0.05  # of the ΔV
_FAR_COSTLIER = 10.0  # times the ΔV, for an inclination: the equator is often meant
_PLANE = frozenset({"i", "raan"})
_SAME_INCLINATION = math.radians(1)
_NEGLIGIBLE = 1e-6  # of the circular speed
# The velocity plane's angle for each radian of plane change and of arcsin e, at the best steering between circles.
_PER_PLANE_CHANGE, _PER_ECCENTRICITY = 1.5, 0.65
# A detour in altitude that changes J2's drift by a share x costs about this times x, in circular speeds.
_PER_DRIFT = 0.5
_STEPS = 8
_NAMES = {"i": "inclination", "raan": "RAAN", "argp": "argument of periapsis"}


def left_out_advice(problem: Problem) -> list[tuple[str, str]]:
    """Return the dotted key and a warning for each angle that was left out and adds noticeably to the ΔV."""
    return list(_advice(problem))


def dominant_angles(problem: Problem) -> list[str]:
    """Return the keys of the given angles that cause most of the ΔV, if the inclination hardly changes."""
    if problem.target is None or problem.rendezvous or abs(problem.target.i - problem.initial.i) > _SAME_INCLINATION:
        return []
    held = [key for key in defined_angles(problem.target) if key not in problem.free | problem.unstated]
    return [key for key in held if _excess(problem, key, problem.free)[0] > 2]


def inclination_dominates(problem: Problem) -> bool:
    """Whether a fixed inclination is most of the ΔV, on a transfer that changes the semi-major axis too."""
    target = problem.target
    return bool(target and target.a != 1 and not problem.rendezvous and _plane_ratio(problem, frozenset({"i"})) > 2)


def _plane_ratio(problem: Problem, freed: frozenset[str]) -> float:
    """Return the ratio of the ΔV to that with these elements free too."""
    ends = problem.initial, problem.require_target()
    return _least_delta_v(*ends, problem.free) / max(_least_delta_v(*ends, problem.free | freed), _NEGLIGIBLE)


def defined_angles(target: Elements) -> list[str]:
    return [key for key, size in (("raan", math.sin(target.i)), ("argp", target.e)) if size > UNDEFINED_BELOW]


@lru_cache(maxsize=8)  # every method's summary asks
def _advice(problem: Problem) -> tuple[tuple[str, str], ...]:
    if problem.target is None:
        return ()
    keys, found = problem.unstated.intersection(defined_angles(problem.target)), []
    for key in sorted(keys, reverse=True):
        # Where both were left out, the cost of one can hide that of the other.
        ratio, drift = max(_excess(problem, key, free) for free in {problem.free, problem.free | keys - {key}})
        if ratio > 1 + NOTICEABLE:
            found.append((f"target.{key}", _sentence(key, ratio, drift)))
    if "i" in problem.unstated and problem.target.a != 1:  # with no change of a, the plane change is the purpose
        ratio = _plane_ratio(problem, _PLANE)
        found += [("target.i", _sentence("i", ratio, 0.0))] * (ratio > _FAR_COSTLIER)
    return tuple(found)


def _excess(problem: Problem, key: str, free: frozenset[str]) -> tuple[float, float]:
    """Return the ratio of the ΔV with the angle fixed to that with it free, and J2's drift of that angle."""
    start, target = problem.initial, problem.require_target()
    freed = _least_delta_v(start, target, free | {key})
    node, argp = _drift(problem, freed)
    start = start._replace(raan=start.raan + node, argp=start.argp + argp)
    held, drift = _least_delta_v(start, target, free), node if key == "raan" else argp
    if drift:
        freed = _least_delta_v(start, target, free | {key})
        gap = getattr(target, key) - getattr(start, key)
        share, ahead = abs(math.remainder(gap, TURN) / drift), gap * math.copysign(1.0, drift) % TURN
        waiting = math.inf if problem.limited_power else freed * (1 + ahead / abs(drift))  # the drift goes one way
        held = min(held, waiting, math.hypot(freed, _PER_DRIFT * share))
    return held / max(freed, _NEGLIGIBLE), drift


def _least_delta_v(start: Elements, target: Elements, free: frozenset[str]) -> float:
    return min(_delta_v(start, end) for end in near_orbits(target, free, start))


def _delta_v(start: Elements, end: Elements) -> float:
    node = mutual_node(start.axes, end.normal)
    x, y, _ = end.axes @ (math.cos(node) * start.axes[0] + math.sin(node) * start.axes[1])
    eccentricity = abs(cmath.rect(math.asin(start.e), node) - cmath.rect(math.asin(end.e), math.atan2(y, x)))
    chi = math.hypot(_PER_PLANE_CHANGE * angle_between(start.normal, end.normal), _PER_ECCENTRICITY * eccentricity)
    return abs(cmath.rect(end.a**-0.5, min(chi, math.pi)) - 1)


def _drift(problem: Problem, delta_v: float) -> tuple[float, float]:
    """Return J2's drift of Ω and ω, while the speed, e and i change linearly to the target's."""
    if not problem.oblateness:
        return 0.0, 0.0
    start, end = problem.initial, problem.require_target()
    step, node, argp = (problem.duration or float(problem.time_to_gain(delta_v))) / _STEPS, 0.0, 0.0
    for share in ((index + 0.5) / _STEPS for index in range(_STEPS)):
        speed = 1 + share * (end.a**-0.5 - 1)
        e, i = start.e + share * (end.e - start.e), start.i + share * (end.i - start.i)
        rates = drift_rates(speed**-2, e, math.cos(i), problem.oblateness)
        node, argp = node + step * rates[0], argp + step * rates[1]
    return node, argp


def _sentence(key: str, ratio: float, drift: float) -> str:
    if abs(drift) > math.radians(0.5):
        cost = f"though J2 changes it by about {math.degrees(drift):.0f}° on the way. That can be very costly"
    elif ratio < 1.95:
        cost = f"which adds roughly {float(f'{ratio - 1:.1g}'):.0%} to the ΔV"
    elif ratio < 95:
        cost = f"which takes roughly {float(f'{ratio:.1g}'):.0f} times the ΔV"
    else:
        cost = "which is nearly all of the ΔV"
    return (
        f"target.{key} was left out, so the {_NAMES[key]} must end at 0°, {cost}. "
        'If any will do, set it to "free"; otherwise give the value that you mean.'
    )
