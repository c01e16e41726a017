"""The lower bound of 0 on a free eccentricity or inclination."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.descent import Minimum
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.numerics.budget import Budget
from explorer.problem.canonical import Problem
from explorer.problem.errors import NotApplicable, NotConverged

Answer = TypeVar("Answer")
Solver = Callable[[Setting], tuple[Answer, Minimum | None]]

_ECCENTRIC = 0.5  # the middle of the range of e


def within_bounds(solve: Solver[Answer], problem: Problem, budget: Budget) -> Answer:
    """Solve, and solve again with a free e or i held at 0 if it came out negative.

    A negative value stands for a fixed angle turned by 180°, so the bound is then a local minimum.
    """
    return _bounded(solve, Setting.of(problem, budget))[0]


def _negative_element(minimum: Minimum | None) -> str | None:
    return minimum and minimum.system.ends.chart.out_of_range(minimum.shot.variables[v.TARGET])


def _bounded(solve: Solver[Answer], setting: Setting) -> tuple[Answer, Minimum | None]:
    found, problem = solve(setting), setting.problem
    if not (key := _negative_element(found[1])):
        return found
    target = problem.require_target()._replace(**{key: math.pi if key == "i" and setting.turned else 0.0})
    on_the_bound = _bounded(
        solve, Setting.of(replace(problem, target=target, free=problem.free - {key}), setting.budget)
    )
    if key == "e" and (bound := on_the_bound[1]):
        # A plane change makes the cost concave in e, so an eccentric target may be a second and cheaper minimum.
        with suppress(NotConverged, NotApplicable):
            answer, inside = solve(replace(setting, target=setting.target._replace(e=_ECCENTRIC)))
            if inside and inside.cost < bound.cost and not _negative_element(inside):
                return answer, inside
    return on_the_bound
