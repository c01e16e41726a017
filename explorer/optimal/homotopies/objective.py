"""The homotopy from the power-limited problem to the minimum-time one.

First the duration is changed until the power-limited thrust is about the engine's. Then the objective is changed, with
the duration held and the thrust level unknown, so that no intermediate problem is infeasible. Last, the duration is
changed until the thrust level is the true one.
"""

import math
from collections.abc import Callable

import numpy as np

from explorer.optimal.formulation import exact
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.path_following import LOOSE, continue_to, follow_homotopy, newton
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.optimal.model import layout
from explorer.orbits.kepler import Array

ANGLE_STEP = 0.5  # radians; too short to skip a window in which J2's short-period terms bring the target near
_MOST_STEPS = 150


def _with_duration_adjusted(
    system: Shooting, shot: Shot, excess: Callable[[Shot], tuple[float, Array]], near: float
) -> Shot | None:
    """Change the duration until `excess` is within `near` of 0.

    `excess` returns the logarithm of the thrust needed over the engine's, and its gradient in the variables.
    """
    bracket, cautious = [-math.inf, math.inf], bool(system.dynamics.parameters.oblateness)
    for _ in range(_MOST_STEPS):
        (error, gradient), here = excess(shot), shot.variables[v.DURATION]
        if abs(error) < near:
            return shot
        system = system.regularised(shot, exact.SHORT_REGULARISATION)
        bracket[int(error < 0)] = here
        slope = min(float(gradient @ system.tangent(shot, v.DURATION)), -0.05)
        # On a convex curve, Newton's step towards a longer duration never passes the first root.
        step = math.log1p(math.expm1(-error) / slope) if error > 0 else max(-error / slope, -1.0)
        angle = abs(shot.propagation.trajectory.rates[0, layout.LONGITUDE]) * shot.duration
        # A spacecraft that has met its target can coast beside it, so a rendezvous has no windows to miss.
        step = min(
            step, 0.7, math.inf if system.ends.meeting else math.log1p(ANGLE_STEP / angle * (1 if cautious else 3))
        )
        goal = here + step if bracket[0] < here + step < bracket[1] else sum(bracket) / 2
        if (following := continue_to(system, shot, v.DURATION, goal)) is None:
            # The minimum has ended in a fold, and the next lies beyond it.
            jumped = shot.variables.copy()
            jumped[v.DURATION] = goal
            minimum = exact.settle(system, jumped, gain=1e-4) if system.dynamics.limited else None
            if minimum is None:
                return None
            following = minimum.shot
        shot = following
    return None


def _with_objective_changed(system: Shooting, shot: Shot) -> tuple[Shooting, Shot] | None:
    """Continue a power-limited solution to the minimum-time objective and then the mass flow, at a fixed duration."""
    thrust, variables = math.sqrt(2 * system.cost(shot) / shot.duration), shot.variables.copy()
    variables[v.COSTATES] /= thrust
    variables[v.LEVEL] = math.log(thrust)
    system, burn = system.freeing(v.LEVEL).but(length=shot.length / thrust), system.dynamics.parameters.burn

    def solve_at(share: float, guess: Array) -> Shot | None:
        return newton(
            system.with_dynamics(homotopy=share, burn=0.0).but(centres=guess), guess, 1.0 if share == 1 else LOOSE
        )

    def burning(share: float, guess: Array) -> Shot | None:
        stage = system.with_dynamics(homotopy=1.0, burn=share * burn).but(centres=guess)
        if (solved := newton(stage, guess, 1.0 if share == 1 else LOOSE)) is None:
            return None
        # A sub-revolution transfer's final costates are so sensitive that their norm would grow from step to step.
        return stage.shoot(
            stage.ahead(solved, np.zeros(v.COUNT) if share == 1 else stage.moves(solved, -stage.residual(solved)))
        )

    found = follow_homotopy(system.setting.budget, "the objective", solve_at, variables, step=0.5)
    if found and burn:  # a spacecraft that grows lighter needs less thrust at first
        gained, slope = burn * math.exp(found.variables[v.LEVEL]) * found.duration, np.zeros(v.COUNT)
        slope[v.LEVEL] = math.log(-math.expm1(-gained) / gained)
        found = follow_homotopy(
            system.setting.budget, "the mass flow", burning, found.variables, step=1 / (1 + gained), slope=slope
        )
    return found and (system.with_dynamics(homotopy=1.0), found)


def matching_the_thrust(system: Shooting, shot: Shot) -> Shot | None:
    """Continue a power-limited solution to the duration in which it needs about the true engine's thrust."""
    problem = system.setting.problem

    def excess(shot: Shot) -> tuple[float, Array]:
        consumption, gradient = (
            shot.propagation.end[layout.CONSUMPTION],
            shot.propagation.end_jacobian[layout.CONSUMPTION],
        )
        delta_v, by_duration = math.sqrt(2 * consumption * shot.duration) + 1e-300, np.eye(v.COUNT)[v.DURATION]
        time = float(problem.time_to_gain(delta_v))  # that the engine needs for this ΔV
        elasticity = (
            delta_v / problem.acceleration_after(min(time, 0.99 * problem.exhaust_speed / problem.acceleration)) / time
        )
        return math.log(time / shot.duration), elasticity * (gradient / consumption + by_duration) / 2 - by_duration

    return _with_duration_adjusted(system, shot, excess, near=0.15)


def to_minimum_time(system: Shooting, shot: Shot) -> Shot | None:
    """Continue a solution from `matching_the_thrust` to the minimum-time solution for the true engine."""
    level = math.log(system.setting.acceleration)

    def excess(shot: Shot) -> tuple[float, Array]:
        return shot.variables[v.LEVEL] - level, np.eye(v.COUNT)[v.LEVEL]

    changed = _with_objective_changed(system.regularised(shot, exact.SHORT_REGULARISATION), shot)
    if changed is None or (near := _with_duration_adjusted(*changed, excess, near=0.01)) is None:
        return None
    true = changed[0].holding(v.LEVEL).freeing(v.DURATION)
    return continue_to(true.regularised(near, exact.SHORT_REGULARISATION), near, v.LEVEL, level)
