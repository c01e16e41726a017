"""The strategies for the averaged optimum of an engine that coasts, or that stops in eclipse."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from explorer.optimal import diagnosis
from explorer.optimal.averaged import strategies
from explorer.optimal.averaged.problem import distinct
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.descent import Minimum, descend
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.homotopies import throttle
from explorer.optimal.homotopies.throttle import Stage
from explorer.orbits.elements import UNDEFINED_BELOW
from explorer.orbits.frames import angle_between, equinoctial_axes, mutual_node

FINAL_SMOOTHING = 1e-6  # the result's smoothing parameter; at 0 the switches would add terms to the Jacobi fields
TOLERANCE = 1e-6  # of the integrator, during the search
_BUDGET = 1e7  # for one attempt, in integration steps
# Minimum time is the better start if the power-limited ΔV takes more than this share of the duration.
_HIGH_DUTY = 0.9
# Below this e at both ends, the optimum may bifurcate from the extremal that stays near-circular.
_NEAR_CIRCULAR = 0.1
_BIAS = 0.3  # the eccentricity added to the initial orbit, as a share of that of Hohmann's ellipse
# The smoothing parameter falls by the first factor at each step, until it is the second times that added eccentricity.
_SMOOTHING_FACTOR, _PAST_BIFURCATION = 0.6, 0.1
_MOST_STARTS = 2  # unconstrained solutions to continue from


def _unconstrained(setting: Setting, limited: bool) -> list[Stage]:
    """Return the cheapest unconstrained solutions, power-limited or minimum-time, to start a continuation from."""
    problem = setting.problem.with_limited_power() if limited else setting.problem.unconstrained()
    found = strategies.candidates(replace(setting, problem=problem))
    return [
        Stage(each.system.with_dynamics(tolerance=TOLERANCE), each.shot)
        for each in found[:_MOST_STARTS]
        if each.cost < 1.2 * found[0].cost
    ]


def minimum(stage: Stage | None) -> list[Minimum]:
    """Descend from a stage in its free end quantities. Return one minimum in a list, or none without a stage."""
    found = stage and descend(stage.system.but(tolerance=10 * stage.system.tolerance), stage.shot)
    if stage and not found:  # the rough trajectory's noise can exceed that tolerance; a refinement has none
        found = Minimum(stage.system, stage.shot, stage.system.cost(stage.shot), settled=False)
    return [found] if found else []


def minimum_time(setting: Setting) -> list[Minimum]:
    """Return the minimum-time solutions of the constrained equations, with any eclipses, cheapest first."""
    found = []
    for start in _unconstrained(setting, limited=False):
        with setting.budget.attempt("Adding any eclipses to the minimum-time solution", _BUDGET) as outcome:
            stage = throttle.always_on(start, setting)
            found += (fresh := minimum(stage and throttle.with_eclipses(stage)))
            outcome.solved = bool(fresh)
    return distinct(found)


def _smoothed(setting: Setting) -> list[Stage]:
    """Return solutions with a smoothed throttle in the given duration, from the first strategy that finds any."""
    problem, power_limited = setting.problem, _unconstrained(setting, limited=True)

    def by_limited_power() -> Iterator[Stage]:
        for start in power_limited:
            with setting.budget.attempt("Continuing from the power-limited solution", _BUDGET) as outcome:
                stage = throttle.from_limited_power(start, setting, setting.constraints(problem.duration))
                if stage := stage and throttle.with_eclipses(stage):
                    outcome.solved = True
                    yield stage

    def by_minimum_time() -> Iterator[Stage]:
        starts = minimum_time(setting)
        if starts and starts[0].cost >= problem.duration:
            raise diagnosis.too_short(problem, starts[0].cost)
        for start in starts:
            with setting.budget.attempt("Continuing from the minimum-time solution", _BUDGET) as outcome:
                if start.cost < problem.duration and (
                    stage := throttle.from_minimum_time(Stage(*start[:2]), problem.duration)
                ):
                    outcome.solved = True
                    yield stage

    delta_vs = [math.sqrt(2 * each.system.cost(each.shot) * problem.duration) for each in power_limited]
    low_duty = bool(delta_vs) and problem.time_to_gain(delta_vs[0]) < _HIGH_DUTY * problem.duration
    first, second = (by_limited_power, by_minimum_time) if low_duty else (by_minimum_time, by_limited_power)
    return list(first()) or list(second())


def _bias(setting: Setting) -> float:
    """Return the eccentricity to add to a near-circular initial orbit."""
    return _BIAS * abs(setting.target.a - 1) / (setting.target.a + 1)


def _may_bifurcate(setting: Setting) -> bool:
    return max(setting.initial.e, setting.target.e) <= _NEAR_CIRCULAR and setting.initial.e < _bias(setting)


def _via_eccentric_orbit(stage: Stage) -> Stage | None:
    """Reduce the smoothing on a slightly eccentric initial orbit, and then continue back to the true one.

    Between near-circular orbits, the extremal that stays near-circular passes a conjugate point as the smoothing falls.
    The optimum bifurcates from it and, like Hohmann's transfer, burns first on one side and then on the other.
    """
    system, setting = stage.system, stage.system.setting
    initial, target, true = setting.initial, setting.target, np.array(system.ends.initial)
    bias = _bias(setting)
    direction = math.atan2(true[1], true[2]) if initial.e > UNDEFINED_BELOW else 0.0
    if angle_between(initial.normal, target.normal) > UNDEFINED_BELOW:
        node = mutual_node(equinoctial_axes(*true[3:]), target.normal)
        direction = node + math.pi * (math.cos(node - direction) < 0)
    elif max(initial.e, target.e) < UNDEFINED_BELOW and not setting.problem.sun:
        system = system.holding(v.ECCENTRICITY_COSTATES.start)  # any direction will do, so the costate of h stays 0
    shift = np.array([0.0, math.sin(direction), math.cos(direction), 0.0, 0.0]) * bias
    biased = throttle.continued(
        stage, "the initial orbit", lambda share: throttle.with_initial_orbit(system, true + share * shift)
    )
    if biased is None:
        return None
    # A long step could land on a costlier branch.
    while (smoothing := biased.constraints.smoothing) > _PAST_BIFURCATION * bias:
        if (
            biased := throttle.with_smoothing(biased, _SMOOTHING_FACTOR * smoothing)
        ).constraints.smoothing == smoothing:
            break
    unsmoothed = throttle.with_smoothing(biased, FINAL_SMOOTHING)
    return throttle.continued(
        unsmoothed,
        "the initial orbit",
        lambda share: throttle.with_initial_orbit(unsmoothed.system, true + (1 - share) * shift),
        step=0.2,
    )


def minimum_fuel(setting: Setting) -> list[Minimum]:
    """Return the minimum-fuel solutions in the given duration, cheapest first."""
    found: list[Minimum] = []
    for smoothed in _smoothed(setting):
        for name, run in ((" on an eccentric initial orbit", _via_eccentric_orbit), ("", lambda stage: stage)):
            if name and not _may_bifurcate(setting):
                continue
            with setting.budget.attempt(f"Reducing the smoothing{name}", _BUDGET) as outcome:
                stage = run(smoothed)
                if stage and stage.constraints.smoothing != FINAL_SMOOTHING:
                    stage = throttle.with_smoothing(stage, FINAL_SMOOTHING)
                if stage and stage.constraints.smoothing == FINAL_SMOOTHING:
                    found += minimum(stage)
                    outcome.solved = True
            if outcome.solved:  # the near-circular extremal is never the cheaper, and its smoothing is slow to reduce
                break
    return distinct(found)


def candidates(setting: Setting) -> list[Minimum]:
    """Return rough local minima, cheapest first: minimum-fuel if the duration is given, and otherwise minimum-time."""
    return minimum_fuel(setting) if setting.problem.coasts else minimum_time(setting)
