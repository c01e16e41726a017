"""From averaged costates to a real flight: Haissig, Mease and Vinh (1993).

In equinoctial elements the paper's canonical transformation is Γ = Bᵀλ, which is regular at e = 0 and holds in three
dimensions. Neither law reaches the target exactly; the miss is the result.
"""

from dataclasses import replace

import numpy as np

from explorer.optimal import averaged, exact
from explorer.optimal.applicability import require_few_enough
from explorer.optimal.averaged_shooting import Averaged
from explorer.optimal.continuation import reach
from explorer.optimal.dynamics import Effort, departure
from explorer.optimal.exact_shooting import matched
from explorer.optimal.layout import COSTATE, EXACT_IN_TIME, FEEDBACK, LONGITUDE, SIZE, TIME
from explorer.optimal.report import recorded, sampler
from explorer.optimal.setting import Setting
from explorer.orbits.kepler import TURN, Array
from explorer.problem.canonical import Problem
from explorer.problem.errors import NotConverged
from explorer.problem.solution import Progress, Samples, Solution

# Beyond this, the exact solve that the cost is held against would take most of the wait.
_LONGEST_COMPARED = 400


def _plan(problem: Problem, progress: Progress) -> tuple[Averaged, Array, float]:
    """The averaged system, its costates, and its Hamiltonian."""
    system, costates, duration, _ = averaged.optimum(Setting.of(problem, Effort(progress)))
    start = system.start(costates, fields=False)
    record, end = recorded(system.setting, system.dynamics, start, duration)
    require_few_enough(problem, (end[LONGITUDE] - start[LONGITUDE]) / TURN)
    return system, costates, float(system.dynamics.hamiltonian(*system.dynamics.replay_end(record)))


def _against_exact(problem: Problem, solution: Solution, progress: Progress) -> Solution:
    ends = solution.sample(np.array([0.0, solution.duration]))
    if problem.target is None or np.ptp(ends.state.longitude) > _LONGEST_COMPARED * TURN:
        return solution
    try:
        best = exact.solve(problem, progress).sample(np.array([solution.duration])).consumption[0]
    except NotConverged:
        return replace(solution, warnings=(*solution.warnings, "No exact optimum was found to compare the cost with."))
    excess = float(ends.consumption[1] / best - 1) if best > 1e-40 else 0.0
    return replace(
        solution, summary={"exact_consumption": float(best * problem.scale.consumption), "excess_over_exact": excess}
    )


def solve_adjoint_published(problem: Problem, progress: Progress) -> Solution:
    """The costate of the anomaly starts at 0, which leaves an error in a that does not shrink with the duration."""
    system, costates, _ = _plan(problem, progress)
    flight = exact.flown(system.setting, system.setting.longitude, np.append(costates, 0.0), problem.duration)
    return _against_exact(problem, flight, progress)


def solve_adjoint(problem: Problem, progress: Progress) -> Solution:
    """That costate is chosen so that the exact H equals the averaged H."""
    system, costates, hamiltonian = _plan(problem, progress)
    setting = system.setting
    start = matched(setting.dynamics(EXACT_IN_TIME), setting.start, setting.longitude, costates, hamiltonian)
    return _against_exact(problem, exact.flown(setting, setting.longitude, start, problem.duration), progress)


def solve_feedback(problem: Problem, progress: Progress) -> Solution:
    """The state alone is flown, under the averaged costates at the true position. The plan leaves J2 out."""
    system, costates, _ = _plan(replace(problem, oblateness=0.0), progress)
    setting = replace(system.setting, problem=problem)
    dynamics = setting.dynamics(FEEDBACK).but(tolerance=max(1e-11 / (1 + problem.duration / 30), 3e-14))
    real, pieces, missed = departure(setting.start, setting.longitude, costates), [], 0
    while True:
        period, left = TURN * real[0] ** 1.5, problem.duration - real[TIME]
        # Averaging cannot plan for less than a revolution, so the last plan is flown out.
        last = not problem.replan or left < (problem.replan + 1) * period
        stop = problem.duration if last else real[TIME] + problem.replan * period
        record, end = recorded(setting, dynamics, np.concatenate([real, real]), stop)
        pieces.append(record)
        if last:
            break
        real = end[:SIZE]
        setting.effort.fraction, setting.effort.doing = 0.5 * stop / problem.duration, "Planning again"
        again = replace(system, setting=replace(system.setting, start=real[:5]), duration=problem.duration - stop)
        if shot := reach(again, real[COSTATE : COSTATE + 5], 1e-8 * setting.size):
            real[COSTATE : COSTATE + 5] = shot.unknowns
        else:
            missed += 1
    whole = sampler(setting, dynamics, np.concatenate(pieces))

    def sample(times: Array) -> Samples:
        return replace(whole(times), hamiltonian=None)  # this flight is no extremal

    warnings = ["The plan ignores J2; planning again (guidance.replan) corrects for it."] if problem.oblateness else []
    if missed:
        warnings.append(f"Planning again failed {missed} times, and the last costates were kept.")
    return _against_exact(
        problem, Solution(problem.duration, sample, secular=False, warnings=tuple(warnings)), progress
    )
