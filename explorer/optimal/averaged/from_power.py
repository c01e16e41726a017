"""Continuation from the power-limited solution to minimum time under J2, by multiple shooting.

The duration is held at first, so that there is always a solution at some thrust level. A homotopy turns one objective
into the other, and then the duration is changed until that level is the engine's.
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

SEGMENTS = 12  # of multiple shooting
UNSTABLE = 0.2  # a ΔV above this share of the orbital speed may be too unstable for single shooting
_NEAR, _FIRST_STEP = 0.02, 0.04  # in log thrust level: the excess accepted, and a continuation's first step


def to_single_shooting(system: Shooting, guess: multiple_shooting.Guess) -> Shot | None:
    """Turn a multiple-shooting guess into a single-shooting solution at the system's full accuracy, or return None."""
    variables = ((len(guess.patch_points) and multiple_shooting.solved(system, guess, LOOSE)) or guess).variables
    first = system.shoot(variables)
    return first and newton_homotopy(system.regularised(first), first, least=0.03)


def _to_bounded_thrust(free_level: Shooting, power_limited: Minimum) -> multiple_shooting.Guess | None:
    """Continue a power-limited solution to a bounded thrust of unknown level, in the same duration."""
    shot, thrust = power_limited.shot, delta_v(power_limited) / power_limited.shot.duration
    trajectory = power_limited.system.dynamics.propagate(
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
        "the objective", lambda share: free_level.with_dynamics(homotopy=share), guess, np.zeros(v.COUNT), 0.4
    )


def _at_engine_level(held: Shooting, power_limited: Minimum) -> multiple_shooting.Guess | None:
    """Return a minimum-time guess at the engine's own thrust level, or None if that level is not reached."""
    level, free_level = math.log(held.setting.acceleration), held.holding(v.DURATION).freeing(v.LEVEL)
    if (guess := _to_bounded_thrust(free_level, power_limited)) is None:
        return None
    if held.setting.size > UNSTABLE:
        move = np.eye(v.COUNT)[v.LEVEL] * (level - guess.variables[v.LEVEL])
        step = _FIRST_STEP / (_FIRST_STEP + abs(move[v.LEVEL]))
        if found := multiple_shooting.followed(v.NAMES[v.LEVEL], lambda _: held, guess, move, step):
            return found
    if (shot := to_single_shooting(free_level, guess)) is None:
        return None
    window = required_thrust.opening(free_level.regularised(shot), shot, level)
    variables = window.shot.variables.copy()
    variables[v.LEVEL] = level
    return None if window.excess > _NEAR else multiple_shooting.Guess(variables, guess.patch_points[:0])


def minimum_times(system: Shooting, power_limited: Minimum) -> list[Minimum]:
    """Return the minimum-time solutions reached from a power-limited one. The target's free elements are freed last."""
    system = resized(system, system.setting.acceleration * power_limited.shot.duration)
    held = system.holding(*v.FREE_END_QUANTITIES)
    guess = _at_engine_level(held if held.setting.size > UNSTABLE else coarse(held), power_limited)
    return minima(system, guess and to_single_shooting(held, guess))
