"""The largest orbit that can be reached in a given time, for any method that solves minimum-time problems.

It is the one whose minimum time is that time, so this finds the root of the minimum time in the logarithm of a.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from explorer.optimal.diagnosis import more_time
from explorer.problem.canonical import Problem
from explorer.problem.errors import NotApplicable, NotConverged
from explorer.problem.solution import Solution

_TOLERANCE = 1e-8  # of the time
_MOST_SOLVES, _MOST_FAILURES = 25, 3
_LONGEST_STEP = 0.4  # in the logarithm of a
# The minimum time jumps between two orbits that differ by less than this in the logarithm of a, if its slope there
# exceeds the second value.
_NARROW, _JUMP = 1e-3, 50.0
_NEAR_THE_QUICKEST = 0.01  # in the logarithm of a
_GREATEST = math.log(1e3)
_FIELD = "engine.duration"
_SHORT_OF_THE_TIME = "A larger orbit would take much longer, so this transfer arrives before the time is up."


class _Trial(NamedTuple):
    size: float  # the logarithm of a
    excess: float  # of the minimum time over the time allowed, as a share of that
    problem: Problem
    solution: Solution


def _secant_step(tried: list[_Trial]) -> float:
    """Return the size at which the last two trials predict a root, or a long step where the time does not rise."""
    last = tried[-1]
    if len(tried) > 1:
        slope = (last.excess - tried[-2].excess) / (last.size - tried[-2].size)
    else:
        slope = (1 + last.excess) / last.size
    step = -last.excess / slope if slope > 0 else -math.copysign(_LONGEST_STEP, last.excess)
    return last.size + max(-_LONGEST_STEP, min(step, _LONGEST_STEP))


def _towards_the_quickest(tried: list[_Trial]) -> float:
    """Return the next size while every orbit has taken too long, or refuse once the quickest is found."""
    ordered = sorted(tried, key=lambda each: each.size)
    index, quickest = min(enumerate(ordered), key=lambda each: each[1].excess)
    if index == 0:  # short steps would stop in a ripple of the minimum time
        least_step = min(_LONGEST_STEP, abs(quickest.size) / 2) * (len(tried) > 2)
        return min(_secant_step(ordered[1::-1]), quickest.size - least_step)
    if index == len(ordered) - 1:
        return quickest.size + _LONGEST_STEP
    sizes, excesses = zip(*(each[:2] for each in ordered[index - 1 : index + 2]), strict=True)
    square, linear, _ = np.polyfit(sizes, excesses, 2)
    if abs((vertex := float(-linear / (2 * square))) - quickest.size) > _NEAR_THE_QUICKEST:
        return vertex
    remedy = more_time(quickest.problem, quickest.solution.duration)
    raise NotConverged(f"the target's other elements alone take longer. {remedy}.", _FIELD)


def solved(problem: Problem, solve: Callable[[Problem], Solution]) -> tuple[Problem, Solution]:
    """Return the minimum-time problem whose solution takes `problem.time_allowed`, and that solution.

    The secant method starts from the problem's own estimate. A plane change makes the time fall with a at first, so
    there can be two roots, and this finds the greater.
    """
    target, allowed = problem.require_target(), problem.time_allowed
    burnout = problem.exhaust_speed / problem.acceleration
    if allowed >= burnout and not (problem.solar or problem.sun):
        time = problem.time_text(burnout, 4)
        raise NotApplicable(f"the engine burns the spacecraft's whole mass in {time}. Allow much less time.", _FIELD)
    size, tried, failures = math.log(target.a), list[_Trial](), 0
    reached: _Trial | None = None  # the largest orbit so far that takes less than the time
    for _ in range(_MOST_SOLVES):
        if size > _GREATEST:
            reason = "in this time the spacecraft can all but escape, so no orbit is the largest"
            raise NotConverged(f"{reason}. Allow less time, or give target.c3.", _FIELD)
        trial = replace(problem, target=target._replace(a=math.exp(size)))
        try:
            solution = solve(trial)
        except NotConverged:  # a smaller orbit is easier, since the thrust is then weaker against gravity
            if (failures := failures + 1) > _MOST_FAILURES:
                raise
            size = ((reached.size if reached else 0.0) + size) / 2
            continue
        tried.append(_Trial(size, solution.duration / allowed - 1, trial, solution))
        if abs(tried[-1].excess) < _TOLERANCE:
            return trial, solution
        if not (reached := max((each for each in tried if each.excess < 0), key=lambda each: each.size, default=None)):
            size = _towards_the_quickest(tried)
            continue
        beyond = min((each.size for each in tried if each.size > reached.size), default=math.inf)
        if beyond - reached.size < min(_NARROW, -reached.excess / _JUMP):
            warnings = (*reached.solution.warnings, _SHORT_OF_THE_TIME)
            return reached.problem, replace(reached.solution, warnings=warnings)
        if not reached.size < (size := _secant_step(tried)) < beyond:
            size = min((reached.size + beyond) / 2, reached.size + _LONGEST_STEP)
    raise NotConverged("the search for the largest orbit did not converge. Give target.a as a number.", "target.a")
