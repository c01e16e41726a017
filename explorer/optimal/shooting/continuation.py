"""Newton's method and continuation."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from explorer.optimal.shooting import duality
from explorer.optimal.shooting import variables as v
from explorer.optimal.shooting.system import Shooting, Shot
from explorer.orbits.kepler import Array, Real

_MOST_STEPS = 120
# The most that one of Newton's steps may do to the departure, the two logarithms and the arrival.
_WILDEST = np.array([2.0, 1.0, 0.7, math.inf])
LOOSE = 100.0  # times the tolerance, for the stages of a continuation that are only stepping stones
NEAR = 5e-4  # of the change to be made, for those of a restricted flight
# What one step of a continuation may do to the costates, the duration or the engine, as a share of each.
BOLDEST = 0.5


def _extent(system: Shooting, shot: Shot, move: Array) -> float:
    return math.hypot(system.disturbance(shot, move), *move[system.choices])


def newton(system: Shooting, start: Array | Shot, slack: float = 1.0, offset: Real = 0.0, most: int = 7) -> Shot | None:
    """Make the errors equal to `offset`. It gives up early, since a shorter continuation step is cheaper."""
    shot = start if isinstance(start, Shot) else system.shoot(start)
    if shot is None:
        return None
    errors = system.errors(shot) - offset
    switches = bool(system.dynamics.restrictions)  # the errors then have a kink wherever a burn or an eclipse is born
    for _ in range(most * (1 + switches)):
        if (error := math.hypot(*errors)) < slack * system.tolerance:
            return shot
        origin, step = shot.variables, system.moves(shot, -errors)
        wildness = np.abs(step[v.DEPARTURE : v.ARRIVAL + 1] / _WILDEST).max()
        if not system.dynamics.limited:  # only the direction of these costates counts, so they cannot go far
            wildness = max(wildness, math.hypot(*step[v.ELEMENT_COSTATES]) / (3 * shot.length))
        if not (math.isfinite(step.sum()) and wildness < 5):
            return None
        dampings = np.array([1.0, 0.45, 0.18, 0.06] if switches else [1.0, 0.4]) / max(1.0, wildness)
        for damping in dampings:
            if trial := system.shoot(system.ahead(shot, damping * step) if switches else origin + damping * step):
                errors = system.errors(trial) - offset
                if math.hypot(*errors) < (1 - 0.25 * damping) * error:
                    break
                # Deuflhard's test, which does not depend on how the conditions are weighed.
                left = _extent(system, shot, system.moves(shot, errors))
                if left < (1 - 0.6 * damping) * _extent(system, shot, step):
                    break
            by_the_dual = system.dynamics.coasts and damping == dampings[0]
            if by_the_dual and (trial := duality.along(system, shot, step, offset, damping, trial)):
                errors = system.errors(trial) - offset
                break
        else:
            return None
        shot = trial
    return shot if math.hypot(*errors) < slack * system.tolerance else None


def track(
    solve_at: Callable[[float, Array], Shot | None],
    variables: Array,
    step: float = 1.0,
    least: float = 2e-3,
    slope: Real = 0.0,
) -> Shot | None:
    """Follow a family of problems from 0, which `variables` solves, to 1. `slope` is their first rate, if known."""
    done = 0.0
    for _ in range(_MOST_STEPS):
        ahead = min(1.0, done + step)
        shot = solve_at(ahead, variables + slope * (ahead - done))
        if shot is None:
            step = (ahead - done) / 3
            if step < least:
                break
        elif ahead == 1:
            return shot
        else:
            slope, variables = (shot.variables - variables) / (ahead - done), shot.variables
            done, step = ahead, step * 1.6
    return None


def reach(system: Shooting, start: Array | Shot, step: float = 1.0, least: float = 2e-3) -> Shot | None:
    """Solve from a guess that merely flies, by moving its end bit by bit to where it should be."""
    first = start if isinstance(start, Shot) else system.shoot(start)
    if first is None:
        return None
    errors = system.errors(first)
    slack = max(1.0, 1e-3 * math.hypot(*errors) / system.tolerance)

    def solve_at(share: float, guess: Array) -> Shot | None:
        known = np.array_equal(guess, first.variables)
        return newton(system, first if known else guess, 1.0 if share == 1 else slack, (1 - share) * errors)

    return track(solve_at, first.variables, step, least)


def leading(
    system: Shooting, shot: Shot, held: int, value: float, stride: float = math.inf, slack: float = 1.0
) -> Iterator[Shot]:
    """The solutions on the way as a held variable goes to a value. They end there, solved to `slack`, or at a fold."""
    boldness = BOLDEST
    for _ in range(_MOST_STEPS):
        system = system.but(
            anchors=shot.variables, length=system.length if system.dynamics.parameters.fade == 1 else shot.length
        )
        left, tangent = value - shot.variables[held], system.tangent(shot, held)
        if not math.isfinite(tangent.sum()):
            return
        correction, rate = system.moves(shot, -system.errors(shot)), max(0.5, system.disturbance(shot, tangent))
        while True:
            step = min(abs(left), stride, boldness / rate)
            arrives, guess = step == abs(left), system.ahead(shot, correction + math.copysign(step, left) * tangent)
            guess[held] = value if arrives else guess[held]
            if found := newton(system.but(anchors=guess), guess, slack if arrives else LOOSE, most=4 + 3 * arrives):
                break
            while boldness / rate >= step:  # or the same step would be tried again
                if (boldness := boldness / 3) < BOLDEST / 100:
                    return
        yield (shot := found)
        if arrives:
            return
        boldness = min(BOLDEST, 1.6 * boldness)


def lead(system: Shooting, shot: Shot, held: int, value: float) -> Shot | None:
    """The last of `leading`, if it gets there."""
    return next((each for each in leading(system, shot, held, value) if each.variables[held] == value), None)
