"""Multiple shooting, for a flight so unstable that one from a good guess still ends far off or breaks down.

Each leg starts from a guess of its own, and Newton's method closes the gaps between the legs as it meets the ends. The
departure is held, so its Jacobi field is spare and carries the gaps to the arrival. A step thus costs one flight.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.optimal.equations import layout
from explorer.optimal.shooting import flows
from explorer.optimal.shooting import variables as v
from explorer.optimal.shooting.system import Shooting, Shot
from explorer.orbits.kepler import Array

_JOINED = layout.CANONICAL  # what a joint gives the leg after it; the time and the engine run on from the leg before
_MOST_STEPS, _LEAST_DAMPING = 40, 0.01
DEBUG = 0
_BOLDEST = 0.5  # what a step may do at a joint, in the units of `_scales`


class Guess(NamedTuple):
    variables: Array
    joints: Array  # the states that the legs after the first start from


class _Flown(NamedTuple):
    guess: Guess
    shot: Shot  # of the last leg, with slopes from the departure
    gaps: Array
    fields: Array  # at each joint
    rates: Array


def _flown(system: Shooting, guess: Guess) -> _Flown | None:
    (variables, joints), dynamics = guess, system.dynamics
    stop = math.exp(variables[v.DURATION]) if dynamics.clock == layout.TIME else variables[v.ARRIVAL]
    if not (system.can_fly(variables) and stop > joints[-1, dynamics.clock]):
        return None
    start, slopes = flows.launch(system, variables)
    slopes[:, v.DEPARTURE] = 0.0
    launched = onward = flows.with_fields(start, slopes)
    gaps, fields, rates = [], [], []
    for joint in joints:
        if (leg := dynamics.fly(onward, joint[dynamics.clock])) is None:
            return None
        if dynamics.system == layout.AVERAGED:  # so does a mean longitude, which feeds into nothing
            joint[layout.LONGITUDE] = leg.states[0, layout.LONGITUDE]
        gaps.append(gap := leg.states[0, _JOINED] - joint[_JOINED])
        leg.states[0, _JOINED] = joint[_JOINED]
        leg.fields[0, _JOINED, v.DEPARTURE] += gap
        fields.append(leg.fields[0, _JOINED])
        rates.append(leg.rates[0, _JOINED])
        onward = leg.whole(0)
    last = dynamics.fly(onward, stop)
    shot = last and system.conditions(flows.arrived(system, variables, start, slopes, launched, last))
    return shot and _Flown(Guess(shot.variables, joints), shot, np.array(gaps), np.array(fields), np.array(rates))


def _scales(system: Shooting, flown: _Flown) -> Array:
    """Of the joints' entries, which make them errors in the elements."""
    joints, size = flown.guess.joints, system.setting.size
    scales = np.ones((len(joints), _JOINED.stop))
    scales[:, 0], scales[:, 6] = 1 / joints[:, 0], joints[:, 0]
    scales[:, -1] = abs(flown.shot.span) / len(joints)  # the costate of the longitude drives that of the size
    scales[:, layout.LONGITUDE] = (
        size / (1 + abs(flown.shot.span) / len(joints)) / 3 * (system.dynamics.system == layout.EXACT_IN_TIME)
    )
    lengths = np.linalg.norm(scales[:, layout.ELEMENT_COSTATES] * joints[:, layout.ELEMENT_COSTATES], axis=1)
    scales[:, layout.COSTATES] *= size / np.maximum(lengths, flown.shot.length)[:, np.newaxis]
    return scales


def _step(system: Shooting, flown: _Flown) -> tuple[Array, Array]:
    """Newton's, in the variables and at the joints."""
    shot, joints = flown.shot, np.zeros_like(flown.guess.joints)
    move = system.moves(shot, -system.errors(shot) - system.slopes(shot)[:, v.DEPARTURE])
    joints[:, _JOINED] = flown.fields @ move[: layout.LANES] + flown.fields[:, :, v.DEPARTURE]
    if system.dynamics.clock == layout.TIME:  # the joints keep their shares of the duration
        joints[:, _JOINED] += flown.rates * flown.guess.joints[:, [layout.TIME]] * move[v.DURATION]
    return move, joints


def solved(system: Shooting, guess: Guess, slack: float = 1.0) -> Guess | None:
    """With the departure held, and the other choices tied to where the guess has them."""
    system = system.holding(v.DEPARTURE)
    if (flown := _flown(system, guess)) is None:
        return None
    system, damping = system.tied(flown.shot), 1.0

    def error(each: _Flown) -> float:
        return math.hypot(*system.errors(each.shot), float(np.linalg.norm(each.gaps * scales)))

    for _ in range(_MOST_STEPS):
        scales, (move, at_joints) = _scales(system, flown), _step(system, flown)
        boldness = max(np.abs(at_joints[:, _JOINED] * scales).max() / system.setting.size, abs(move[v.DURATION]))
        if not math.isfinite(boldness):
            return None
        damping = min(1.0, 2 * damping, _BOLDEST / (boldness + 1e-300))
        while True:
            variables, joints = flown.guess.variables + damping * move, flown.guess.joints + damping * at_joints
            joints[:, layout.TIME] *= math.exp(damping * move[v.DURATION])
            if error(flown) < slack * system.tolerance:
                return Guess(variables, joints)
            if DEBUG:
                print("     damp", damping, boldness)
            trial = _flown(system, Guess(variables, joints))
            if trial and error(trial) < (1 - 0.1 * damping) * error(flown):
                break
            if (damping := 0.35 * damping) < _LEAST_DAMPING:
                return None
        flown = trial
    return None
