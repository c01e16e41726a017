"""The averaged optimum between any two ellipses, for every engine."""

from dataclasses import replace
from functools import partial

from explorer.optimal.averaged_shooting import Averaged, extremals
from explorer.optimal.continuation import Shot
from explorer.optimal.dynamics import Effort, Exhausted
from explorer.optimal.layout import TIME
from explorer.optimal.report import recorded, sampler
from explorer.optimal.setting import Setting
from explorer.orbits.kepler import Array
from explorer.problem.canonical import Problem
from explorer.problem.errors import NotConverged
from explorer.problem.solution import JacobiCheck, Progress, Solution

_ALLOWANCE = 2.5e7  # steps times quadrature nodes


def _unsolved(system: Averaged) -> NotConverged:
    hint = "switch J2 off, " if system.dynamics.oblateness else ""
    return NotConverged(
        "no averaged extremal reaches the target: the way there leads to an escape or to e = 1, or the "
        f"continuation met a fold. Turn the plane less, {hint}or split the transfer in two."
    )


def candidates(setting: Setting) -> tuple[Averaged, list[Shot]]:
    """Rough local minima, cheapest first."""
    system = Averaged.of(setting)
    setting.effort.doing, setting.effort.steps_left = "Solving the averaged problem", _ALLOWANCE
    try:
        found = extremals(system)
        if not found:
            system = replace(system, dynamics=system.dynamics.but(nodes=24, tolerance=1e-9))
            found = extremals(system)
    except Exhausted:
        found = []
    if not found:
        raise _unsolved(system)
    setting.effort.steps_left = float("inf")
    return system, found


def optimum(setting: Setting) -> tuple[Averaged, Array, float, list[Shot]]:
    """The system at full accuracy, the costates, the duration, and the other minima in the rough."""
    problem, system = setting.problem, Averaged.of(setting)
    if problem.target is None or setting.already_there:
        fine = replace(system, dynamics=system.dynamics.but(tolerance=1e-12, nodes=80))
        slow = replace(problem, costate=tuple(pair for pair in problem.costate or () if pair[0] != "L"))
        return fine, replace(setting, problem=slow).given_costates()[:5], problem.duration, []
    _, found = candidates(setting)
    for index, rough in enumerate(found):
        if polished := system.polished(rough):
            fine, shot = polished
            return fine, shot.unknowns[:5], float(shot.end.states[0, TIME]), found[index + 1 :]
    raise _unsolved(system)


def _solution(system: Averaged, costates: Array, duration: float) -> Solution:
    setting, problem = system.setting, system.setting.problem
    record, _ = recorded(setting, system.dynamics, system.start(costates, fields=False), duration)
    # A solution to the boundary problem gets here only after passing this check.
    point = None if problem.target else system.conjugate_point(system.start(costates), duration)
    ignored = problem.target is None and problem.costates("equinoctial")[5]
    return Solution(
        duration,
        sampler(setting, system.dynamics, record, normalise=problem.target is not None),
        secular=True,
        delta_v=None if problem.limited_power else float(problem.delta_v_after(duration)),
        jacobi=JacobiCheck(point.time if point else None),
        warnings=("The averaged problem has no costate of L; the one given is left out.",) if ignored else (),
    )


def _alternative(problem: Problem, rough: Shot) -> Solution:
    system = Averaged.of(Setting.of(problem, Effort()))
    if (polished := system.polished(rough)) is None:
        raise _unsolved(system)
    fine, shot = polished
    return _solution(fine, shot.unknowns[:5], float(shot.end.states[0, TIME]))


def solve(problem: Problem, progress: Progress) -> Solution:
    system, costates, duration, others = optimum(Setting.of(problem, Effort(progress)))
    alternatives = [partial(_alternative, problem, rough) for rough in others]
    return replace(_solution(system, costates, duration), alternatives=lambda: alternatives)
