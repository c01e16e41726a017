"""The true optimum with coasting, the shadow or a floor."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from explorer.optimal import diagnosis
from explorer.optimal.applicability import require_few_enough, rough_revolutions
from explorer.optimal.averaged import problem as averaged
from explorer.optimal.averaged import restricted as secular
from explorer.optimal.averaged.secular import solve as solve_averaged
from explorer.optimal.equations.effort import Effort
from explorer.optimal.exact import optimum, sharpening, stopping
from explorer.optimal.exact import problem as exact
from explorer.optimal.exact.findings import Findings
from explorer.optimal.exact.search import sweep_round_cheapest
from explorer.optimal.shooting import floor, stopping_report
from explorer.optimal.shooting.bounds import within_bounds
from explorer.optimal.shooting.descent import Minimum
from explorer.optimal.shooting.landscape import Landscape, Seed
from explorer.optimal.shooting.report import Refiner, chosen, with_minima
from explorer.optimal.shooting.setting import Setting
from explorer.optimal.shooting.system import Shooting
from explorer.optimal.shooting.throttle import Stage
from explorer.problem.canonical import Problem
from explorer.problem.errors import NotConverged
from explorer.problem.solution import Progress, Solution

_FEW = 2.5  # revolutions; with fewer, the averaged solution is no guide
_SWEPT_UP_TO = 300  # revolutions; beyond, the minima differ by less than a part in 10⁴
_SOFTER = 4.0  # the second try from the averaged solution, against the first
# For one route, in the units of `Effort`: a fixed part, and a part for each revolution.
_ROUTE = (3e6, 4e4)


def _allowance(revolutions: float) -> float:
    return _ROUTE[0] + _ROUTE[1] * revolutions


def _guide(setting: Setting) -> Minimum | None:
    if secular.idle(setting, solve_averaged):  # only the short-period terms need thrust
        return None
    with suppress(NotConverged):  # the exact least time may be shorter than the averaged one
        return next((each for each in secular.candidates(setting)[:1] if each.system.dynamics.restrictions), None)
    return None


def _sweep(findings: Findings, effort: Effort) -> None:
    if findings.revolutions < _SWEPT_UP_TO and not findings.minima[0].system.dynamics.floored:
        effort.announce(0.6, "Sweeping the arrival longitude")
        with effort.at_most(_allowance(findings.revolutions) / 2):
            sweep_round_cheapest(findings)


def _searches(setting: Setting) -> Iterator[Findings]:
    """What each route finds, in case the last one's cannot be refined. The very last has no minima."""
    problem, effort, guide = setting.problem, setting.effort, _guide(setting)
    turns = abs(averaged.revolutions(guide)) if guide else rough_revolutions(problem)
    require_few_enough(problem, turns * bool(guide))

    def by_least_time() -> Iterator[Stage]:
        hurried = replace(setting, problem=replace(problem, duration=0.0))
        quickest = [] if hurried.already_there(osculating=False) else next(_searches(hurried)).minima
        return stopping.from_least_time(quickest, setting)

    routes: list[Callable[[], Iterator[Stage]]] = [partial(stopping.always_on, setting)]
    if problem.coasts:
        routes = [partial(stopping.from_limited_power, setting), by_least_time]
        routes = routes if guide else routes[::-1]
    if guide:
        guided = [partial(stopping.from_guide, guide, setting, each) for each in (1.0, _SOFTER)[: 1 + problem.coasts]]
        routes = [*routes[:1], *guided, *routes[1:]] if turns < _FEW else [*guided, *routes]
    if problem.sun and not problem.coasts:
        routes.append(partial(stopping.arriving_later, setting))
    effort.announce(0.3, "Finding the local minima")
    for route in routes:
        findings = Findings(turns, guided=bool(guide))
        stages = route() if route is by_least_time else None  # with an allowance of its own
        with effort.at_most(_allowance(turns) * (1 + 3 * bool(problem.floor))):
            for stage in stages or route():
                findings.add(sharpening.finished(stage, setting))
                if findings.minima and turns >= _FEW:
                    break
        if findings.minima:
            _sweep(findings, effort)
            yield findings
    yield Findings(turns, guided=bool(guide))


def _solution(minimum: Minimum, landscape: Landscape | None = None) -> Solution:
    solution = chosen(stopping_report.solution(minimum), minimum._replace(settled=True), Seed.of(minimum), landscape)
    restrictions = minimum.system.dynamics.restrictions
    return replace(solution, warnings=(diagnosis.PULSED,) * bool(restrictions and restrictions.dither))


def _alternative(system: Shooting, landscape: Landscape, seed: Seed) -> Solution:
    rough = exact.settle(system.unwatched(), seed.variables)
    if rough is None or (minimum := exact.polished(rough)) is None:
        raise diagnosis.too_shallow()
    return _solution(minimum, landscape)


def _refined(setting: Setting, findings: Findings) -> tuple[Solution, Minimum] | None:
    for index, rough in enumerate(findings.minima):
        setting.effort.announce(0.8, "Refining the cheapest minimum")
        best = None
        with setting.effort.at_most(_allowance(findings.revolutions)):
            best = None if floor.breaks(rough, slack=3) else exact.polished(rough)
        if best:
            dearer = [each for each in findings.minima[index + 1 :] if each.settled]
            others: list[tuple[Seed, Refiner]] = [
                (Seed.of(each), partial(_alternative, each.system)) for each in dearer
            ]
            return with_minima(_solution(best), setting, others, findings.curves.copy, waits=False), best
    return None


def _solve(setting: Setting) -> tuple[Solution, Minimum | None]:
    problem, effort = setting.problem, setting.effort
    if solution := secular.idle(setting, optimum.solve):
        return solution, None
    if not problem.stops:
        with suppress(NotConverged):
            solution, minimum = optimum.solved(setting)
            if not (minimum and floor.breaks(minimum)):
                return solution, minimum
    for findings in _searches(setting):
        if refined := _refined(setting, findings):
            return refined
    raise diagnosis.restricted_failure(problem, "no minimum was found", effort.fault, findings.guided)


def solve(problem: Problem, progress: Progress) -> Solution:
    return within_bounds(_solve, problem, Effort(progress))
