"""The route from a coast, for short transfers and high thrust.

Zero costates solve limited power for a target that is where a coast ends, and the target is led from there to its
place. Least time follows from that solution, by `fading`.
"""

import math
from collections.abc import Iterator

import numpy as np

from explorer.optimal.applicability import radial_gap, rough_duration
from explorer.optimal.formulation import exact
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.descent import Minimum
from explorer.optimal.formulation.path_following import continue_to, newton_homotopy
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.optimal.guesses import budgets
from explorer.optimal.homotopies import objective
from explorer.optimal.model import layout
from explorer.orbits.kepler import TURN

_LONGER_COASTS = (1.15, 1.6)  # in revolutions of the initial orbit


def _first_duration(setting: Setting) -> float:
    """Of a spiral or, if that is longer, of a dash across to the other orbit and a stop."""
    problem, initial, target = setting.problem, setting.initial, setting.target
    gap = radial_gap(initial, target)
    dash = min(2 * math.sqrt(gap / problem.acceleration), math.pi * ((1 + target.a) / 2) ** 1.5)
    burnt = float(problem.time_to_gain(3 * problem.exhaust_speed)) if math.isfinite(problem.exhaust_speed) else math.inf
    duration = min(max(dash, rough_duration(problem), 1e-6), burnt)
    if abs(problem.oblateness) > 0.05 * setting.size:  # begin before the first window
        return min(max(duration, 0.05), objective.STRIDE)
    return duration


def _powered(system: Shooting, duration: float, longitude: float) -> tuple[Shooting, Shot] | None:
    """Limited power."""
    system, rest = system.with_dynamics(homotopy=0.0).holding(v.DURATION, v.DEPARTURE), system.setting.coast(duration)
    rest[v.LEVEL], rest[v.DEPARTURE] = 0.0, longitude
    held = system.holding(*system.ends.chart.free)
    if (coast := held.shoot(rest)) is None:
        return None
    length = system.setting.size / duration * max(1.0, 1 / duration)
    weights = np.ones(v.COUNT)
    weights[[v.PHASE, v.ARRIVAL]] = system.setting.size, system.setting.size
    shot = newton_homotopy(held.but(length=length, weights=weights), coast, step=0.5)
    minimum = shot and exact.settle(system, shot.variables, gain=1e-4)
    return minimum and (minimum.system, minimum.shot)


def _from_coast(system: Shooting, duration: float, longitude: float) -> Minimum | None:
    problem = system.setting.problem
    if (powered := _powered(system, duration, longitude)) is None:
        return None
    stone, shot = powered
    if not problem.limited_power:
        strong = objective.as_strong_as_the_engine(stone, shot)
        found = strong and objective.to_minimum_time(stone, strong)
    elif duration != problem.duration:
        found = continue_to(
            stone.regularised(shot, exact.SHORT_REGULARISATION), shot, v.DURATION, math.log(problem.duration)
        )
    else:
        found = shot
    return found and exact.settle(system, found.variables)


def _dashing(setting: Setting, revolutions: float) -> Shooting:
    system = exact.rough(setting, layout.EXACT_IN_TIME, TURN * (1 + revolutions))
    return system.but(ends=system.ends.but(by_momentum=True))


def run(setting: Setting, revolutions: float) -> Iterator[Minimum]:
    system, duration = _dashing(setting, revolutions), setting.problem.duration or _first_duration(setting)
    yield from filter(None, (_from_coast(system, duration, longitude) for longitude in exact.departures(setting)))


def once_round(setting: Setting, revolutions: float) -> Iterator[Minimum]:
    """From longer coasts. To swing round the body and meet the target low down can beat a dash by far."""
    system = _dashing(setting, revolutions)
    for turns in _LONGER_COASTS:
        minimum = None
        with setting.budget.at_most(budgets.LONGER_COAST):
            minimum = _from_coast(system, turns * TURN, setting.longitude)
        if minimum:
            yield minimum
