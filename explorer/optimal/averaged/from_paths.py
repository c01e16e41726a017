"""The route to the averaged optimum with J2 that no fold can stop: limited power is found as the cheapest path."""

import math
from collections.abc import Iterator
from itertools import islice, product

import numpy as np

from explorer.optimal.applicability import rough_delta_v, rough_duration
from explorer.optimal.averaged import from_power, paths
from explorer.optimal.averaged.problem import delta_v, resized, with_limited_power
from explorer.optimal.equations import layout
from explorer.optimal.shooting import legs
from explorer.optimal.shooting import variables as v
from explorer.optimal.shooting.descent import Minimum, minima
from explorer.optimal.shooting.setting import Setting
from explorer.optimal.shooting.system import Shooting
from explorer.orbits.elements import UNDEFINED_BELOW, Elements
from explorer.orbits.kepler import TURN, Array
from explorer.orbits.oblateness import drift_rates

_MOST_WAITS = 60  # turns of the node
_HOPEFUL = 3.0  # by which the rough ΔV may overstate the true one, since the engine can change the drift
_WIDER = 1.05  # by which a window may be later than the drift alone would make it


def _drift_rates(setting: Setting) -> Array:
    """Of the node and the argument of periapsis, on average over the two ends."""
    ends = setting.initial, setting.target
    return np.mean([drift_rates(end.a, end.e, math.cos(end.i), setting.problem.oblateness) for end in ends], axis=0)


def _durations(setting: Setting) -> Iterator[float]:
    """The rough one, and those in which the drift brings a fixed node round, if the engine may do the rest by then."""
    problem, initial, target = setting.problem, setting.initial, setting.target
    rates, waits = _drift_rates(setting), list[float]()
    if not problem.duration and "raan" not in problem.free and abs(math.sin(2 * target.i)) > UNDEFINED_BELOW:
        first = ((target.raan - initial.raan) * math.copysign(1.0, rates[0])) % TURN
        waits = [(first + TURN * turns) / abs(rates[0]) for turns in range(_MOST_WAITS)]
    for duration in sorted([rough_duration(problem), *waits]):
        node, argp = rates * duration
        drifted = initial._replace(raan=initial.raan + node, argp=initial.argp + argp)
        needed = rough_delta_v(drifted, _target(setting, duration))
        if problem.duration or 0 < problem.time_to_gain(needed / _HOPEFUL) < duration:
            yield duration


def _target(setting: Setting, duration: float) -> Elements:
    """With its free angles where the drift takes them."""
    target, free, (node, argp) = setting.target, setting.problem.free, _drift_rates(setting) * duration
    return target._replace(raan=target.raan + node * ("raan" in free), argp=target.argp + argp * ("argp" in free))


def _powered(system: Shooting, duration: float) -> Minimum | None:
    """Limited power to a held target. Each angle goes round to its place either just short of its drift or past it."""
    system = with_limited_power(system).holding(*v.CHOICES)
    setting, target = system.setting, _target(system.setting, duration)
    drifts, initial = _drift_rates(setting) * duration, setting.initial
    past = drifts + (np.array([target.raan - initial.raan, target.argp - initial.argp]) - drifts) % TURN
    ways = [(node + argp, node) for node, argp in product(*((angle, angle - TURN) for angle in past))]
    if (path := paths.cheapest(system.dynamics, initial.equinoctial(), target.equinoctial(), ways, duration)) is None:
        return None
    variables, stride = setting.coast(duration), len(path.states) // from_power.LEGS
    variables[v.TARGET], variables[v.LEVEL] = system.ends.chart.values(target), 0.0
    variables[v.ELEMENT_COSTATES] = path.states[0, layout.ELEMENT_COSTATES]
    system = resized(system, math.sqrt(2 * path.cost * duration))
    shot = from_power.joined(system, legs.Guess(variables, path.states[stride::stride].copy()))
    return shot and Minimum(system, shot, system.cost(shot))


def route(system: Shooting) -> list[Minimum]:
    problem = system.setting.problem
    for duration in islice(_durations(system.setting), 2 if system.setting.size > from_power.UNSTABLE else None):
        if (powered := _powered(system, duration)) is None:
            continue
        if problem.duration:
            return minima(resized(system, delta_v(powered)), powered.shot.variables)
        # No bounded thrust needs less than limited power does, and a wait cannot be made a little longer.
        closed = problem.time_to_gain(delta_v(powered)) > _WIDER * duration and duration != rough_duration(problem)
        if not closed and (found := from_power.least_times(system, powered)):
            return found
    return []
