"""From limited power to least time under J2, in legs.

The duration is held at first, so that some strength of the engine always does. One engine is faded into the other, and
then the duration is changed until that strength is the true one.
"""

import math

import numpy as np

from explorer.optimal.averaged import required_thrust
from explorer.optimal.averaged.problem import coarse, delta_v, resized
from explorer.optimal.formulation import multiple_shooting
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.descent import Minimum, minima
from explorer.optimal.formulation.path_following import LOOSE, newton_homotopy
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.optimal.model import layout

SEGMENTS = 12
UNSTABLE = 0.2  # in ΔV, as a share of the orbital speed
_NEAR, _FIRST_STEP = 0.02, 0.04  # in log strength


def joined(system: Shooting, guess: multiple_shooting.Guess) -> Shot | None:
    """As one flight, with all of the system's accuracy."""
    variables = ((len(guess.patch_points) and multiple_shooting.solved(system, guess, LOOSE)) or guess).variables
    first = system.shoot(variables)
    return first and newton_homotopy(system.regularised(first), first, least=0.03)


def _bounded(loose: Shooting, powered: Minimum) -> multiple_shooting.Guess | None:
    shot, thrust = powered.shot, delta_v(powered) / powered.shot.duration
    trajectory = powered.system.dynamics.propagate(
        shot.propagation.start, np.arange(1, SEGMENTS) * shot.duration / SEGMENTS
    )
    if trajectory is None:
        return None
    variables, patch_points = shot.variables.copy(), trajectory.states
    variables[v.COSTATES] /= thrust
    patch_points[:, layout.COSTATES] /= thrust
    variables[v.LEVEL] = math.log(thrust)
    guess = multiple_shooting.Guess(variables, patch_points)
    return multiple_shooting.followed(
        "the objective", lambda share: loose.with_dynamics(homotopy=share), guess, np.zeros(v.COUNT), 0.4
    )


def _at_strength(held: Shooting, powered: Minimum) -> multiple_shooting.Guess | None:
    level, loose = math.log(held.setting.acceleration), held.holding(v.DURATION).freeing(v.LEVEL)
    if (guess := _bounded(loose, powered)) is None:
        return None
    if held.setting.size > UNSTABLE:
        move = np.eye(v.COUNT)[v.LEVEL] * (level - guess.variables[v.LEVEL])
        step = _FIRST_STEP / (_FIRST_STEP + abs(move[v.LEVEL]))
        if found := multiple_shooting.followed(v.NAMES[v.LEVEL], lambda _: held, guess, move, step):
            return found
    if (shot := joined(loose, guess)) is None:
        return None
    dip = required_thrust.opening(loose.regularised(shot), shot, level)
    variables = dip.shot.variables.copy()
    variables[v.LEVEL] = level
    return None if dip.excess > _NEAR else multiple_shooting.Guess(variables, guess.patch_points[:0])


def minimum_times(system: Shooting, powered: Minimum) -> list[Minimum]:
    """The target's free elements are let go last."""
    system = resized(system, system.setting.acceleration * powered.shot.duration)
    held = system.holding(*v.CHOICES)
    guess = _at_strength(held if held.setting.size > UNSTABLE else coarse(held), powered)
    return minima(system, guess and joined(held, guess))
