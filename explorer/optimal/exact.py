"""The true optimum between any two ellipses, for every engine, with no averaging."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from explorer.optimal.applicability import require_few_enough
from explorer.optimal.continuation import branches
from explorer.optimal.dynamics import Effort, Exhausted, departure
from explorer.optimal.exact_shooting import Exact
from explorer.optimal.landscape import Curve, Minimum, Seed, descend
from explorer.optimal.layout import EXACT_IN_TIME, LONGITUDE, SIZE, TIME
from explorer.optimal.report import recorded, sampler
from explorer.optimal.search import ROUGH_GAIN, distinct, search
from explorer.optimal.setting import Setting
from explorer.orbits.kepler import TURN, Array
from explorer.problem.canonical import Problem
from explorer.problem.errors import NotConverged
from explorer.problem.solution import JacobiCheck, Progress, Solution


class Landscape(NamedTuple):
    """The `detail` of an exact solution."""

    seed: Seed  # the solution itself
    minima: tuple[Seed, ...] = ()  # cheapest first
    curves: tuple[Curve, ...] = ()


def _polished(setting: Setting, seed: Seed) -> Minimum | None:
    rough = descend(Exact.of(setting, *seed.ends), seed, ROUGH_GAIN / 100)
    if rough is None:
        return descend(Exact.of(setting, *seed.ends).fine(), seed, 1e-14)
    fine, gain = rough.system.fine(), 1e-14 * max(1.0, rough.system.span / 1000) ** 2
    quick = descend(replace(fine, borrowed=rough.shot.end), rough.seed, gain)
    return quick or descend(fine, rough.seed, gain)


def _solution(minimum: Minimum, jacobi: JacobiCheck | None) -> Solution:
    system, problem = minimum.system, minimum.system.setting.problem
    record, end = recorded(system.setting, system.dynamics, minimum.shot.start[:SIZE], system.ends[1])
    duration = problem.duration or float(end[TIME])
    anomaly = system.ends[0] - system.setting.longitude + problem.departure_anomaly
    return Solution(
        duration,
        sampler(system.setting, system.dynamics, record, normalise=True),
        secular=False,
        delta_v=None if problem.limited_power else float(problem.delta_v_after(duration)),
        jacobi=jacobi,
        summary={"departure_anomaly": float(np.degrees(anomaly) % 360)},
        detail=Landscape(minimum.seed),
    )


def _checked(minimum: Minimum) -> JacobiCheck:
    point = Exact.of(minimum.system.setting, *minimum.system.ends).conjugate_point(minimum.shot)
    return JacobiCheck(point.time if point else None, minimum.convex)


def _alternative(problem: Problem, landscape: Landscape, seed: Seed) -> Solution:
    minimum = _polished(Setting.of(problem, Effort()), seed)
    if minimum is None:
        raise NotConverged("this local minimum is too shallow to refine. Choose another.")
    return replace(_solution(minimum, _checked(minimum)), detail=landscape._replace(seed=minimum.seed))


def _forks(minimum: Minimum) -> list[Seed]:
    """The minima that branch off one which is past a conjugate point."""
    system = Exact.of(minimum.system.setting, *minimum.system.ends)
    point = system.conjugate_point(minimum.shot)
    shots = branches(system, minimum.shot, point.null, system.tolerance, system.sound) if point else ()
    found = (descend(system, Seed(minimum.cost, system.ends, shot.unknowns), ROUGH_GAIN) for shot in shots)
    return [fork.seed for fork in found if fork and fork.cost < minimum.cost]


def _cheapest(setting: Setting, seeds: list[Seed]) -> tuple[Minimum, list[Seed]] | None:
    """The cheapest seed that proves a true minimum, and the seeds after it."""
    for _ in range(12):
        if not seeds:
            break
        minimum, seeds = _polished(setting, seeds[0]), seeds[1:]
        if minimum is None:
            continue
        if _checked(minimum).first_conjugate_time is None:
            return minimum, seeds
        seeds = distinct(seeds + _forks(minimum))
    return None


def solve(problem: Problem, progress: Progress) -> Solution:
    setting = Setting.of(problem, Effort(progress))
    if problem.target is None or setting.already_there:
        return flown(setting, setting.longitude, setting.given_costates(), problem.duration, check=True)
    findings = search(setting)
    setting.effort.fraction, setting.effort.doing = 0.8, "Refining the cheapest minimum"
    setting.effort.steps_left = 1e6 + 1000 * max((np.ptp(seed.ends) for seed in findings.seeds), default=0)
    try:
        found = _cheapest(setting, findings.seeds)
    except Exhausted:
        found = None
    if found is None:
        stage = "no local minimum could be refined" if findings.curves else "shooting from the averaged solution failed"
        remedy = "Allow more time" if problem.limited_power else "Lower the thrust"
        raise NotConverged(f"{stage}, as happens with high thrust or under a revolution. {remedy}, or use averaged.")
    setting.effort.steps_left = np.inf
    best, others = found
    solution = _solution(best, JacobiCheck(None, best.convex))
    minima = (best.seed, *others)
    listed = [
        {"cost": float(seed.cost * problem.scale.cost), "revolutions": float(np.ptp(seed.ends) / TURN)}
        for seed in minima
    ]
    landscape = Landscape(best.seed, minima, tuple(findings.curves))
    alternatives: list[Callable[[], Solution]] = [
        cache(partial(_alternative, problem, landscape, seed)) for seed in others
    ]
    return replace(
        solution,
        summary={**solution.summary, "local_minima": listed},
        alternatives=lambda: alternatives,
        detail=landscape,
    )


def follow(problem: Problem, previous: Solution, progress: Progress) -> Solution:
    """Stay on the previous solution's local minimum."""
    setting = Setting.of(problem, Effort(progress, doing="Following the last solution"))
    if problem.target is None or setting.already_there:
        return solve(problem, progress)
    minimum = None
    if isinstance(previous.detail, Landscape):
        seed = previous.detail.seed
        shift = 0.0 if problem.anomaly is None else setting.longitude - seed.ends[0]
        span = np.ptp(seed.ends) * (problem.duration / previous.duration if problem.limited_power else 1.0)
        ends = (seed.ends[0] + shift, seed.ends[0] + shift + span)
        setting.effort.steps_left = 2e4 + 300 * span
        try:
            minimum = _polished(setting, seed._replace(ends=ends))
        except Exhausted:
            minimum = None
    if minimum is None:
        raise NotConverged("the scenario is too far from the last one to follow. Solve it afresh.")
    setting.effort.steps_left = np.inf
    return _solution(minimum, None)


def flown(setting: Setting, longitude: float, costates: Array, duration: float, check: bool = False) -> Solution:
    """The direct problem: the extremal that leaves with these costates."""
    problem = setting.problem
    dynamics = setting.dynamics(EXACT_IN_TIME).but(tolerance=max(1e-11 / (1 + duration / 30), 3e-14))
    record, end = recorded(setting, dynamics, departure(setting.start, longitude, costates), duration)
    require_few_enough(problem, (end[LONGITUDE] - longitude) / TURN)
    jacobi = None
    if check and duration:
        system = Exact.of(setting, longitude, end[LONGITUDE])
        system = replace(system, dynamics=system.dynamics.but(tolerance=1e-10))
        if shot := system(costates):
            point = system.conjugate_point(shot)
            jacobi = JacobiCheck(point.time if point else None)
    return Solution(
        duration,
        sampler(setting, dynamics, record),
        secular=False,
        delta_v=None if problem.limited_power else float(problem.delta_v_after(duration)),
        jacobi=jacobi,
    )


def solve_ignoring_j2(problem: Problem, progress: Progress) -> Solution:
    """Kechichian (2000), figures 1–9: the costates of the optimum without J2, flown for its duration with J2."""
    plan = solve(replace(problem, oblateness=0.0), progress)
    setting = Setting.of(problem, Effort(progress, fraction=0.95, doing="Flying with J2"))
    if not isinstance(plan.detail, Landscape):
        return flown(setting, setting.longitude, np.zeros(6), plan.duration)
    seed = plan.detail.seed
    # The seed's costates have unit length; those reported for minimum time are scaled so that H = 1.
    reported = plan.sample(np.zeros(1)).costates["a"][0]
    costates = seed.costates * (reported / seed.costates[0] if seed.costates[0] else 1.0)
    warning = "Planned without J2 and flown with it: the miss is the result."
    return replace(flown(setting, seed.ends[0], costates, plan.duration), warnings=(warning,))
