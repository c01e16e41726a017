"""The free elements of a target, in the coaxial theories.

These theories can only rotate the plane about the line of apsides. They apply if the nearest allowed plane
is reached in that way; a plane further off would be an artefact of the theory, not the transfer that was asked for.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from explorer.orbits.elements import UNDEFINED_BELOW, Elements
from explorer.orbits.frames import angle_between, mutual_node, turned_in_plane
from explorer.orbits.freedom import nearest
from explorer.orbits.kepler import TURN
from explorer.problem.canonical import Problem
from explorer.problem.checks import GREATEST_ECCENTRICITY
from explorer.problem.errors import NotApplicable, NotConverged
from explorer.problem.solution import Solution
from explorer.theories.coaxial_frame import MISALIGNMENT, CoaxialFrame
from explorer.theories.sphere import cheapest_arc, cheapest_latitude

_REACH = 0.2  # how far short-period terms may move the cheapest e from the secular one
_PROBE = 3e-4  # a step in e for finite differences
_HEADINGS = 8  # the short-period terms have harmonics up to the second in the line's direction
_UNREACHED = 1e30  # the cost of a target that a theory fails on


class _Option(NamedTuple):
    chi: float  # the secular cost rises with it
    target: Elements
    any_e: bool  # e may change, with the periapsis where it is
    loose_angle: str  # the angle, if any, that rotates the whole transfer round an initial circle


def chosen(problem: Problem) -> Problem:
    """Return the problem with its free elements at the secular theory's cheapest values."""
    return problem.aimed_at(_options(problem)[0].target) if problem.free else problem


def cheapest(problem: Problem, solve: Callable[[Problem], Solution]) -> Problem:
    """Return the problem with its free elements at the cheapest values for `solve`, which has short-period terms."""
    if not problem.free:
        return problem
    best, *others = _options(problem)
    # Two ends of one line differ only by short-period terms, which are worth about one part in the radians swept.
    close_seconds = [other for other in others[:1] if other.chi**2 - best.chi**2 < 2 / problem.duration]
    if not (close_seconds or best.any_e or best.loose_angle):
        return problem.aimed_at(best.target)

    @cache
    def cost(target: Elements) -> float:
        try:
            consumption = solve(problem.aimed_at(target)).sample(np.array([problem.duration])).consumption[0]
        except NotConverged:
            return _UNREACHED
        return float(consumption) if np.isfinite(consumption) else _UNREACHED

    options = [best] if best.loose_angle else [best, *close_seconds]
    return problem.aimed_at(min((_refined(option, cost) for option in options), key=cost))


def _refined(option: _Option, cost: Callable[[Elements], float]) -> Elements:
    def least(targets: Callable[[float], Elements], low: float, high: float) -> Elements:
        found = minimize_scalar(lambda value: cost(targets(value)), bounds=(low, high), options={"xatol": 1e-6})
        return min(targets(found.x), targets(low), key=cost)

    def turned(angle: float) -> Elements:
        """Return the target in this direction, with e from one Newton step, which is enough to compare directions."""
        orbit = option.target._replace(**{option.loose_angle: float(angle)})
        if not option.any_e:
            return orbit
        near = [orbit._replace(e=orbit.e + k * _PROBE) for k in (1, 2, 3)]  # a circle would lose the direction
        first, second, third = map(cost, near)
        bend = first - 2 * second + third
        e = near[1].e - _PROBE * (third - first) / (2 * bend) if bend > 0 else orbit.e
        return min(near[0], orbit._replace(e=min(max(e, 2 * MISALIGNMENT), GREATEST_ECCENTRICITY)), key=cost)

    target, step = option.target, TURN / _HEADINGS
    if option.loose_angle:
        heading = min((k * step for k in range(_HEADINGS)), key=lambda angle: cost(turned(angle)))
        target = min(turned(heading), least(turned, heading - step, heading + step), key=cost)
    if not option.any_e:
        return target
    low, high = max(0.0, target.e - _REACH), min(GREATEST_ECCENTRICITY, target.e + _REACH)
    return min(option.target, target, least(lambda e: target._replace(e=float(e)), low, high), key=cost)


@lru_cache(maxsize=8)  # four methods check it, and then solve with it
def _options(problem: Problem) -> tuple[_Option, ...]:
    """Return the coaxial targets that could be the cheapest, in the secular theory's order."""
    problem.require_limited_power()
    first, *others = _planes(problem)
    options = list(_options_in(problem, first))
    for plane in others:
        try:
            options += _options_in(problem, plane)
        except NotApplicable:
            continue
    options.sort(key=lambda option: round(option.chi, 12))
    if options[0].target.e > GREATEST_ECCENTRICITY:
        raise NotApplicable(
            "for so large a plane change the cost falls all the way to e = 1, so no e is the cheapest. "
            "Give it a value.",
            "target.e",
        )
    return tuple(options)


def _planes(problem: Problem) -> list[Elements]:
    """Return the target in its nearest plane, and in those that could avoid a swap of the apsides."""
    initial, free = problem.initial, problem.free
    first = nearest(problem.require_target(), free & {"i", "raan"}, initial)
    if "raan" not in free:
        return [first]
    apsides = math.atan2(initial.axes[0, 1], initial.axes[0, 0])
    if math.sin(initial.i) < UNDEFINED_BELOW:
        first = first._replace(raan=apsides)
    planes = [first] if initial.e < MISALIGNMENT else [first, first._replace(raan=2 * apsides + math.pi - first.raan)]
    return planes + [first._replace(i=i) for i in (0.0, math.pi) if "i" in free and "argp" not in free]


def _options_in(problem: Problem, plane: Elements) -> Iterator[_Option]:
    initial, free = problem.initial, problem.free
    circle, inclined = initial.e < MISALIGNMENT, math.sin(angle_between(initial.normal, plane.normal)) > MISALIGNMENT
    any_argp = "argp" in free or ("raan" in free and math.sin(plane.i) < UNDEFINED_BELOW)
    has_apsides, targets, loose = "e" in free or plane.e >= MISALIGNMENT, [plane], ""
    if any_argp and has_apsides:
        line = turned_in_plane(initial.axes, mutual_node(initial.axes, plane.normal) if circle else 0.0)[0]
        x, y, _ = plane.axes @ line
        targets = [plane._replace(argp=plane.argp + math.atan2(y, x) + turn) for turn in (0.0, math.pi)]
        loose = "argp" if circle and not inclined else ""
    if circle and inclined and "raan" in free and math.sin(initial.i) < UNDEFINED_BELOW:
        loose = "raan"
    for target in targets:
        yield _option(problem, target, loose)


def _option(problem: Problem, target: Elements, loose_angle: str) -> _Option:
    any_e = "e" in problem.free
    try:
        frame = CoaxialFrame.of(problem.aimed_at(target._replace(e=0.5) if any_e else target))
    except NotApplicable as refusal:
        if not any_e or nearest(target, {"e"}, problem.initial).e >= MISALIGNMENT:
            raise _off_the_line(problem, target, refusal) from None
        # The fixed periapsis points away from the orbit's own, so the nearest target is a circle.
        target, any_e = target._replace(e=0.0), False
        frame = CoaxialFrame.of(problem.aimed_at(target))
    assert frame.end is not None
    start, end, turn = math.asin(frame.start[1]), math.asin(frame.end[1]), frame.end[2]
    if not any_e:
        return _Option(float(cheapest_arc(start, end, turn).chi), target, False, loose_angle)
    latitude, chi = cheapest_latitude(start * math.copysign(1.0, end), turn)
    return _Option(chi, target._replace(e=math.sin(latitude)), True, loose_angle)


def _off_the_line(problem: Problem, target: Elements, refusal: NotApplicable) -> NotApplicable:
    if refusal.field == "target.argp" and "argp" not in problem.free:
        return refusal
    return NotApplicable(
        f"for the nearest target, with i = {math.degrees(target.i):.6g}° and Ω = "
        f"{math.degrees(target.raan) % 360:.6g}°, {refusal.reason}"
        if problem.free & {"i", "raan"}
        else refusal.reason,
        refusal.field,
    )
