"""The `complete` method: the averaged optimum with its short-period terms, between any two ellipses.

It differs from the complete solution of da Silva Fernandes and das Chagas Carvalho (2018) in three ways. Both ends are
osculating, it chooses where to arrive, and its cost includes the second-order mean Hamiltonian.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from explorer.optimal import diagnosis
from explorer.optimal.averaged import problem as averaged
from explorer.optimal.averaged import secular, short_period
from explorer.optimal.averaged.model import Model
from explorer.optimal.formulation.arrival_sweep import Curve, Landscape, Seed, sweep
from explorer.optimal.formulation.bounds import within_bounds
from explorer.optimal.formulation.descent import ROUGH_GAIN, Minimum
from explorer.optimal.formulation.refinement import refine
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.model import layout
from explorer.optimal.numerics.budget import Budget, recording
from explorer.optimal.propagation.dynamics import Dynamics, departure
from explorer.optimal.solutions.recorded import Refiner, chosen, costate_unit, recorded, sampler, samples, with_minima
from explorer.orbits.kepler import Array
from explorer.problem.canonical import Problem
from explorer.problem.solution import Progress, Samples, Solution

_BUDGET = 1e6  # in integration steps, for the search over the phases
_MOST_REFINED = 4  # predicted minima to descend from, near each averaged solution


def _accuracy(revolutions: float) -> float:
    """Return an accuracy well within the theory's own error, which falls as the square of the revolutions."""
    return float(np.clip(5e-3 / (1 + revolutions) ** 2, 1e-7, 1e-4))


def _solution(
    setting: Setting, dynamics: Dynamics, start: Array, duration: float, cost_reduction: float = 0.0
) -> Solution:
    """Build the osculating solution from the mean state at departure."""
    problem, (record, end) = setting.problem, recorded(setting, dynamics, start, duration)
    unit, dynamics = costate_unit(dynamics, end) if problem.target else 1.0, dynamics.but(budget=Budget())

    def sample(times: Array) -> Samples:
        means, rates = dynamics.replay(record, times)
        states = short_period.osculating(dynamics, np.ascontiguousarray(means.T)).T
        if problem.limited_power:
            states[layout.CONSUMPTION] -= cost_reduction * times / (duration or 1.0)
        else:
            states[layout.CONSUMPTION] = problem.consumption_after(times)
        return samples(setting, times, states, dynamics.hamiltonian(means, rates), unit)

    delta_v = None if problem.limited_power else float(problem.delta_v_after(duration))
    return Solution(
        duration, sample, secular=False, delta_v=delta_v, mean_path=sampler(setting, dynamics, record, unit)
    )


def _refined(model: Model, rough: Minimum) -> tuple[Model, Minimum] | None:
    """Solve a rough minimum again with its own second-order term, tightly enough to meet the target to rounding."""
    model = model.corrected(rough.shot)
    near = rough if model.system.dynamics.limited else model.descend(rough.shot.variables, ROUGH_GAIN)
    system = model.system.with_dynamics(tolerance=1e-10).but(tolerance=max(1e-8 * model.system.setting.size, 1e-12))
    minimum = near and refine(system, near, gain=1e-10)
    return minimum and (model, minimum)


def _solution_of(model: Model, minimum: Minimum, landscape: Landscape | None = None) -> Solution:
    """Return the `Solution` of a refined minimum."""
    setting, shot = minimum.system.setting, minimum.shot
    start, duration = shot.propagation.launched[: layout.SIZE], setting.problem.duration or shot.duration
    solution = _solution(setting, minimum.system.dynamics, start, duration, model.cost_reduction)
    return chosen(solution, minimum, _seed(model, minimum), landscape)


def _seed(model: Model, minimum: Minimum) -> Seed:
    return Seed.of(minimum)._replace(cost=minimum.cost - model.cost_reduction)


def _alternative(model: Model, landscape: Landscape, seed: Seed) -> Solution:
    """Solve for a costlier minimum on demand, after the solve."""
    model = replace(model, system=model.system.with_unlimited_budget())
    near = model.descend(seed.variables, gain=1e-9)
    if near is None or (refined := _refined(model, near)) is None:
        raise diagnosis.too_shallow()
    return _solution_of(*refined, landscape)


def _curves(model: Model, variables: Array) -> list[Curve]:
    """Return the curve of the cost against the arrival longitude, in a list that is empty if the sweep fails."""
    curve = sweep(model.system.with_unlimited_budget(), variables, _BUDGET / 3)
    return [curve._replace(costs=curve.costs - model.cost_reduction)] if curve else []


def _propagated(setting: Setting) -> Solution:
    """Solve the initial-value problem. The given costates are osculating ones, as `exact` takes them."""
    problem = setting.problem
    dynamics = secular.initial_value_dynamics(setting).but(oblateness_squared=problem.oblateness**2)
    origin = setting.ends(osculating=True).departure(setting.longitude).elements
    given = departure((*origin, setting.longitude), setting.given_costates(), setting.acceleration)
    if (start := short_period.mean_state(dynamics, given, with_costates=True)) is None:
        raise diagnosis.complete_failure(problem, 0.0)
    start[layout.CONSUMPTION] = -short_period.osculating(dynamics, start[np.newaxis])[0, layout.CONSUMPTION]
    return _solution(setting, dynamics, start, problem.duration)


class _Found(NamedTuple):
    """The minima found and predicted near one averaged solution."""

    model: Model
    minima: list[Minimum]
    predicted: list[Seed]


def _searched(name: str, setting: Setting, guides: Iterable[Minimum], until_found: bool = False) -> list[_Found]:
    """Search near each averaged solution, as one recorded attempt, and return the searches that found a minimum."""
    found = []
    with setting.budget.attempt(name, _BUDGET) as outcome:
        for model in map(Model.near, guides):
            found.append(_Found(model, *model.minima(_MOST_REFINED)[:2]))
            outcome.solved = outcome.solved or bool(found[-1].minima)
            if until_found and found[-1].minima:
                break
    return [each for each in found if each.minima]


def _solve(setting: Setting) -> tuple[Solution, Minimum | None]:
    problem = setting.problem
    if problem.target is None or setting.already_there(osculating=True):
        return _propagated(setting), None
    if setting.already_there(osculating=False):  # nothing but short-period terms lies between the two orbits
        raise diagnosis.complete_failure(problem, 0.0)
    guides = secular.competing_minima(setting, _accuracy)
    setting.budget.advance(0.5)
    near = _searched("Choosing the arrival longitude", setting, guides)
    later = secular.later_windows(setting, _accuracy, guides[0].cost)
    found = near or _searched("Waiting for a later window of J2's drift", setting, later, until_found=True)
    ranked = sorted(
        ((each.model, rough) for each in found for rough in each.minima), key=lambda pair: _seed(*pair).cost
    )
    refined = None
    while ranked and not refined:
        model, rough = ranked.pop(0)
        with setting.budget.attempt("Refining the cheapest minimum") as outcome:
            outcome.solved = bool(refined := _refined(model, rough))
    if not refined:
        raise diagnosis.complete_failure(problem, averaged.revolutions(guides[0]), setting.budget.cause)
    # The costlier minima take the same second-order correction as the cheapest did.
    shift = _seed(*refined).cost - _seed(model, rough).cost
    seeds = [(each, Seed.of(minimum)) for each, minimum in ranked if minimum.settled]
    seeds += [(each.model, seed) for each in found for seed in each.predicted]
    others: list[tuple[Seed, Refiner]] = [
        (seed._replace(cost=seed.cost - each.cost_reduction + shift), partial(_alternative, each))
        for each, seed in seeds
    ]
    curves = partial(_curves, refined[0], refined[1].shot.variables)
    return with_minima(_solution_of(*refined), setting, others, curves, waits=not near), refined[1]


def solve(problem: Problem, progress: Progress) -> Solution:
    """Solve a problem by the `complete` method."""
    return recording(partial(within_bounds, _solve, problem), progress)
