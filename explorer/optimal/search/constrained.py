"""The true optimum with coasting, the shadow or a floor."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from explorer.optimal import diagnosis
from explorer.optimal.averaged import restricted as secular
from explorer.optimal.exact import allowances
from explorer.optimal.exact import problem as exact
from explorer.optimal.exact.findings import Findings
from explorer.optimal.numerics.budget import recording
from explorer.optimal.search import minima, plain
from explorer.optimal.shooting import floor, stopping_report
from explorer.optimal.shooting.bounds import within_bounds
from explorer.optimal.shooting.descent import Minimum
from explorer.optimal.shooting.landscape import Landscape, Seed
from explorer.optimal.shooting.report import Refiner, chosen, with_minima
from explorer.optimal.shooting.setting import Setting
from explorer.optimal.shooting.system import Shooting
from explorer.problem.canonical import Problem
from explorer.problem.errors import NotConverged
from explorer.problem.solution import Progress, Solution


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
        setting.budget.advance(0.8)
        best = None
        with setting.budget.attempt(plain.REFINING, allowances.constrained(findings.revolutions)) as outcome:
            best = None if floor.breaks(rough, slack=3) else exact.polished(rough)
            outcome.solved = bool(best)
        if best:
            dearer = [each for each in findings.minima[index + 1 :] if each.settled]
            others: list[tuple[Seed, Refiner]] = [
                (Seed.of(each), partial(_alternative, each.system)) for each in dearer
            ]
            return with_minima(_solution(best), setting, others, findings.curves.copy, waits=False), best
    return None


def _solve(setting: Setting) -> tuple[Solution, Minimum | None]:
    problem, budget = setting.problem, setting.budget
    if solution := secular.idle(setting, plain.solve):
        return solution, None
    if not problem.stops:
        with suppress(NotConverged):
            solution, minimum = plain.solved(setting)
            if not (minimum and floor.breaks(minimum)):
                return solution, minimum
    for findings in minima.constrained(setting):
        if refined := _refined(setting, findings):
            return refined
    raise diagnosis.restricted_failure(problem, "no minimum was found", budget, findings.guided)


def solve(problem: Problem, progress: Progress) -> Solution:
    return recording(partial(within_bounds, _solve, problem), progress)
