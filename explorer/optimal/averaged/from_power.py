"""From limited power to least time under J2, in legs.

The duration is held at first, so that some strength of the engine always does. One engine is faded into the other, and
then the duration is changed until that strength is the true one.
"""

import math

import numpy as np

from explorer.optimal.averaged import strength
from explorer.optimal.averaged.problem import coarse, delta_v, resized
from explorer.optimal.equations import layout
from explorer.optimal.shooting import legs
from explorer.optimal.shooting import variables as v
from explorer.optimal.shooting.continuation import LOOSE, reach
from explorer.optimal.shooting.descent import Minimum, minima
from explorer.optimal.shooting.system import Shooting, Shot

LEGS = 12
UNSTABLE = 0.2  # in ΔV, as a share of the orbital speed
_NEAR, _FIRST_STEP = 0.02, 0.04  # in log strength


def joined(system: Shooting, guess: legs.Guess) -> Shot | None:
    """As one flight, with all of the system's accuracy."""
    variables = ((len(guess.joints) and legs.solved(system, guess, LOOSE)) or guess).variables
    first = system.shoot(variables)
    return first and reach(system.tied(first), first, least=0.03)


def _bounded(loose: Shooting, powered: Minimum) -> legs.Guess | None:
    shot, thrust = powered.shot, delta_v(powered) / powered.shot.duration
    flight = powered.system.dynamics.fly(shot.passage.start, np.arange(1, LEGS) * shot.duration / LEGS)
    if flight is None:
        return None
    variables, joints = shot.variables.copy(), flight.states
    variables[v.COSTATES] /= thrust
    joints[:, layout.COSTATES] /= thrust
    variables[v.LEVEL] = math.log(thrust)
    guess = legs.Guess(variables, joints)
    return legs.followed("the objective", lambda share: loose.flying(fade=share), guess, np.zeros(v.COUNT), 0.4)


def _at_strength(held: Shooting, powered: Minimum) -> legs.Guess | None:
    level, loose = math.log(held.setting.acceleration), held.holding(v.DURATION).freeing(v.LEVEL)
    if (guess := _bounded(loose, powered)) is None:
        return None
    if held.setting.size > UNSTABLE:
        move = np.eye(v.COUNT)[v.LEVEL] * (level - guess.variables[v.LEVEL])
        step = _FIRST_STEP / (_FIRST_STEP + abs(move[v.LEVEL]))
        if found := legs.followed(v.NAMES[v.LEVEL], lambda _: held, guess, move, step):
            return found
    if (shot := joined(loose, guess)) is None:
        return None
    dip = strength.opening(loose.tied(shot), shot, level)
    variables = dip.shot.variables.copy()
    variables[v.LEVEL] = level
    return None if dip.excess > _NEAR else legs.Guess(variables, guess.joints[:0])


def least_times(system: Shooting, powered: Minimum) -> list[Minimum]:
    """The target's free elements are let go last."""
    system = resized(system, system.setting.acceleration * powered.shot.duration)
    held = system.holding(*v.CHOICES)
    guess = _at_strength(held if held.setting.size > UNSTABLE else coarse(held), powered)
    return minima(system, guess and joined(held, guess))
