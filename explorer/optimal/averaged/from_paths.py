"""The route to the averaged optimum with J2 that no fold can stop.

The duration is held, so that some strength of the engine always does. Limited power is then the cheapest path, a
bounded thrust follows from it, and last the duration is changed until the strength is the engine's.
"""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from explorer.optimal.applicability import rough_delta_v, rough_duration
from explorer.optimal.averaged import paths, strength
from explorer.optimal.averaged.problem import coarse, resized, with_limited_power
from explorer.optimal.equations import layout
from explorer.optimal.shooting import legs
from explorer.optimal.shooting import variables as v
from explorer.optimal.shooting.continuation import LOOSE, reach
from explorer.optimal.shooting.descent import Minimum, minima
from explorer.optimal.shooting.setting import Setting
from explorer.optimal.shooting.system import Shooting, Shot
from explorer.orbits.elements import UNDEFINED_BELOW, Elements
from explorer.orbits.kepler import TURN, Array, wrap
from explorer.orbits.oblateness import drift_rates

_MOST_WAITS = 60  # turns of the node
_HOPEFUL = 3.0  # by which the rough ΔV may overstate the true one, since the engine can change the drift
_NEAR = 0.02  # in log strength
_WIDER = 1.05  # by which a window may be later than the drift alone would make it
_UNSTABLE = 0.2  # in ΔV, as a share of the orbital speed
_JOINTS = 12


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


def _powered(system: Shooting, duration: float) -> tuple[legs.Guess, float] | None:
    """Limited power to a held target, and its thrust."""
    setting, target = system.setting, _target(system.setting, duration)
    drifts, initial = _drift_rates(setting) * duration, setting.initial
    node, argp = drifts + wrap(np.array([target.raan - initial.raan, target.argp - initial.argp]) - drifts)
    system = with_limited_power(system)
    path = paths.cheapest(system.dynamics, initial.equinoctial(), target.equinoctial(), (node + argp, node), duration)
    if path is None:
        return None
    variables, stride = setting.coast(duration), len(path.states) // _JOINTS
    variables[v.TARGET], variables[v.LEVEL] = system.ends.chart.values(target), 0.0
    variables[v.ELEMENT_COSTATES] = path.states[0, layout.ELEMENT_COSTATES]
    guess = legs.solved(system, legs.Guess(variables, path.states[stride::stride].copy()), LOOSE)
    return guess and (guess, math.sqrt(2 * path.cost / duration))


def _bounded(loose: Shooting, powered: legs.Guess, thrust: float) -> legs.Guess | None:
    """In the same duration, with the strength that it takes."""
    variables, joints = powered
    variables[v.COSTATES], joints[:, layout.COSTATES] = (
        variables[v.COSTATES] / thrust,
        joints[:, layout.COSTATES] / thrust,
    )
    variables[v.LEVEL] = math.log(thrust)
    return legs.followed(lambda share: loose.flying(fade=share), powered, np.zeros(v.COUNT), step=0.4)


def _least_time(held: Shooting, powered: legs.Guess, thrust: float) -> legs.Guess | None:
    level, loose = math.log(held.setting.acceleration), held.holding(v.DURATION).freeing(v.LEVEL)
    if (guess := _bounded(loose, powered, thrust)) is None:
        return None
    if held.setting.size > _UNSTABLE:
        move = np.eye(v.COUNT)[v.LEVEL] * (level - guess.variables[v.LEVEL])
        if found := legs.followed(lambda _: held, guess, move, step=0.04 / (0.04 + abs(move[v.LEVEL]))):
            return found
    first = loose.shoot(guess.variables)
    if (shot := first and reach(loose := loose.tied(first), first)) is None:
        return None
    dip = strength.opening(loose, shot, level)
    return None if dip.excess > _NEAR else legs.Guess(dip.shot.variables, guess.joints[:0])


def _solved(held: Shooting, guess: legs.Guess) -> Shot | None:
    """With all of the system's accuracy, and at the engine's strength."""
    variables = ((len(guess.joints) and legs.solved(held, guess, LOOSE)) or guess).variables.copy()
    variables[v.LEVEL] = math.log(held.setting.acceleration)
    first = held.shoot(variables)
    return first and reach(held.tied(first), first, least=0.03)


def route(system: Shooting) -> list[Minimum]:
    problem = system.setting.problem
    for duration in islice(_durations(system.setting), 2 if system.setting.size > _UNSTABLE else None):
        sized = system if problem.duration else resized(system, problem.acceleration * duration)
        held = sized.holding(*v.CHOICES)
        if (powered := _powered(coarse(held), duration)) is None:
            continue
        guess, thrust = powered
        if not problem.duration:
            # No bounded thrust needs less than limited power does, and a wait cannot be made a little longer.
            closed = problem.time_to_gain(thrust * duration) > _WIDER * duration and duration != rough_duration(problem)
            guess = (
                None if closed else _least_time(held if held.setting.size > _UNSTABLE else coarse(held), guess, thrust)
            )
        if found := minima(sized, guess and _solved(held, guess)):
            return found
    return []
