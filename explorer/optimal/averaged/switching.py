"""The routes to the averaged optimum of an engine that coasts, or stops in the shadow."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from explorer.optimal import diagnosis
from explorer.optimal.averaged import strategies
from explorer.optimal.averaged.problem import distinct
from explorer.optimal.formulation.descent import Minimum, descend
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.homotopies import throttle
from explorer.optimal.homotopies.throttle import Stage
from explorer.orbits.elements import UNDEFINED_BELOW
from explorer.orbits.frames import angle_between, equinoctial_axes, mutual_node

SHARP = 1e-6  # the softness of the answer; a sharp switch would add terms to the Jacobi fields
TOLERANCE = 1e-6
_BUDGET = 1e7  # for one route, in the units of `Budget`
_BUSY = 0.9  # limited power's mean thrust against the engine's, above which least time is the better start
_ROUND = 0.1  # below this e at both ends, the cheapest transfer may be a branch off the one that stays round
_BIAS = 0.3  # of the eccentricity of Hohmann's ellipse
_GENTLY, _FORKED = 0.6, 0.1  # the softness falls by the first factor, until it is the second times that bias
_MOST_STARTS = 2


def _plain(setting: Setting, limited: bool) -> list[Stage]:
    problem = setting.problem.with_limited_power() if limited else setting.problem.unrestricted()
    found = strategies.candidates(replace(setting, problem=problem))
    return [
        Stage(each.system.with_dynamics(tolerance=TOLERANCE), each.shot)
        for each in found[:_MOST_STARTS]
        if each.cost < 1.2 * found[0].cost
    ]


def minimum(stage: Stage | None) -> list[Minimum]:
    found = stage and descend(stage.system.but(tolerance=10 * stage.system.tolerance), stage.shot)
    if stage and not found:  # the rough flight's noise can exceed that tolerance; a refinement has none
        found = Minimum(stage.system, stage.shot, stage.system.cost(stage.shot), settled=False)
    return [found] if found else []


def quickest(setting: Setting) -> list[Minimum]:
    """Least time by the restricted equations, with the shadow if there is one. Cheapest first."""
    found = []
    for plain in _plain(setting, limited=False):
        with setting.budget.attempt("Adding any eclipses to the minimum-time solution", _BUDGET) as outcome:
            stage = throttle.always_on(plain, setting)
            found += (fresh := minimum(stage and throttle.with_eclipses(stage)))
            outcome.solved = bool(fresh)
    return distinct(found)


def _soft(setting: Setting) -> list[Stage]:
    """Solutions with a soft engine in the given time, by the first route that has any."""
    problem, powered = setting.problem, _plain(setting, limited=True)

    def by_limited_power() -> Iterator[Stage]:
        for start in powered:
            with setting.budget.attempt("Continuing from the power-limited solution", _BUDGET) as outcome:
                stage = throttle.from_limited_power(start, setting, setting.constraints(problem.duration))
                if stage := stage and throttle.with_eclipses(stage):
                    outcome.solved = True
                    yield stage

    def by_minimum_time() -> Iterator[Stage]:
        starts = quickest(setting)
        if starts and starts[0].cost >= problem.duration:
            raise diagnosis.too_short(problem, starts[0].cost)
        for start in starts:
            with setting.budget.attempt("Continuing from the minimum-time solution", _BUDGET) as outcome:
                if start.cost < problem.duration and (
                    stage := throttle.from_minimum_time(Stage(*start[:2]), problem.duration)
                ):
                    outcome.solved = True
                    yield stage

    gains = [math.sqrt(2 * each.system.cost(each.shot) * problem.duration) for each in powered]
    roomy = bool(gains) and problem.time_to_gain(gains[0]) < _BUSY * problem.duration
    first, second = (by_limited_power, by_minimum_time) if roomy else (by_minimum_time, by_limited_power)
    return list(first()) or list(second())


def _bias(setting: Setting) -> float:
    return _BIAS * abs(setting.target.a - 1) / (setting.target.a + 1)


def _may_bifurcate(setting: Setting) -> bool:
    return max(setting.initial.e, setting.target.e) <= _ROUND and setting.initial.e < _bias(setting)


def _by_an_ellipse(stage: Stage) -> Stage | None:
    """The switch is sharpened from a slightly eccentric initial orbit, which is then led back to the true one.

    Between round orbits the extremal that stays round passes a conjugate point as the switch sharpens. The optimum
    forks off it, and like Hohmann's transfer burns first on one side and then on the other.
    """
    system, setting = stage.system, stage.system.setting
    initial, target, true = setting.initial, setting.target, np.array(system.ends.initial)
    bias = _bias(setting)
    direction = math.atan2(true[1], true[2]) if initial.e > UNDEFINED_BELOW else 0.0
    if angle_between(initial.normal, target.normal) > UNDEFINED_BELOW:
        node = mutual_node(equinoctial_axes(*true[3:]), target.normal)
        direction = node + math.pi * (math.cos(node - direction) < 0)
    elif max(initial.e, target.e) < UNDEFINED_BELOW and not setting.problem.sun:
        system = system.holding(1)  # any direction will do, so the costate of h stays 0
    shift = np.array([0.0, math.sin(direction), math.cos(direction), 0.0, 0.0]) * bias
    biased = throttle.continued(
        stage, "the initial orbit", lambda share: throttle.leaving(system, true + share * shift)
    )
    if biased is None:
        return None
    while (smoothing := biased.constraints.smoothing) > _FORKED * bias:  # a long step could land on a dearer branch
        if (biased := throttle.with_smoothing(biased, _GENTLY * smoothing)).constraints.smoothing == smoothing:
            break
    sharp = throttle.with_smoothing(biased, SHARP)
    return throttle.continued(
        sharp, "the initial orbit", lambda share: throttle.leaving(sharp.system, true + (1 - share) * shift), step=0.2
    )


def minimum_fuel(setting: Setting) -> list[Minimum]:
    """Least ΔV in the given time. Cheapest first."""
    found: list[Minimum] = []
    for soft in _soft(setting):
        for name, run in ((" on an eccentric initial orbit", _by_an_ellipse), ("", lambda stage: stage)):
            if name and not _may_bifurcate(setting):
                continue
            with setting.budget.attempt(f"Reducing the smoothing{name}", _BUDGET) as outcome:
                stage = run(soft)
                if stage and stage.constraints.smoothing != SHARP:
                    stage = throttle.with_smoothing(stage, SHARP)
                if stage and stage.constraints.smoothing == SHARP:
                    found += minimum(stage)
                    outcome.solved = True
            if outcome.solved:  # the round extremal is never the cheaper, and is slow to sharpen
                break
    return distinct(found)


def candidates(setting: Setting) -> list[Minimum]:
    return minimum_fuel(setting) if setting.problem.coasts else quickest(setting)
