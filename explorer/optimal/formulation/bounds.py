"""Free sizes stay at or above 0."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.descent import Minimum
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.numerics.budget import Budget
from explorer.problem.canonical import Problem

Answer = TypeVar("Answer")


def within_bounds(
    solve: Callable[[Setting], tuple[Answer, Minimum | None]], problem: Problem, budget: Budget
) -> Answer:
    """A free e or i that goes through 0 has turned a fixed angle by 180°. It is then held at 0, where the least is."""
    setting = Setting.of(problem, budget)
    solution, minimum = solve(setting)
    key = minimum and minimum.system.ends.chart.out_of_range(minimum.shot.variables[v.TARGET])
    if not key:
        return solution
    target = problem.require_target()._replace(**{key: math.pi if key == "i" and setting.turned else 0.0})
    return within_bounds(solve, replace(problem, target=target, free=problem.free - {key}), budget)
