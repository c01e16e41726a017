"""Multiple shooting that goes downhill, for a guess too poor for Newton's method alone.

A spring holds each joint's elements to where they are, which makes the problem convex near the guess. Its force is a
jump in the costates, so it costs nothing to fly. The springs slacken with each whole step, and leave Newton's method.
"""

import math
from dataclasses import dataclass

import numpy as np

from explorer.optimal.equations import layout
from explorer.optimal.numerics.newton import Damping, Newton
from explorer.optimal.numerics.result import Status
from explorer.optimal.shooting import legs
from explorer.optimal.shooting import variables as v
from explorer.optimal.shooting.jacobi import upright
from explorer.optimal.shooting.system import Shooting
from explorer.orbits.kepler import Array

# Of all the springs together, against the costates' length. Stiffer ones would bend the costates too far.
_STIFFEST, _SLACK = 10.0, 0.1
_DAMPING = Damping(0.35, 3.0, least=0.01, most_trials=36)
_METHOD = "multiple shooting with proximal terms"
_NEAR, _MILD = 0.01, 0.1  # the error and the boldness of a last step
_WIDER = 0.05  # by which a step may widen the gaps in the elements
_SHORTEST_LEG = 0.5  # radians, for the last one


def _springs(guess: legs.Guess) -> Array:
    """For each joint and element: in proportion to the square of the ΔV that moves it, and to the joint's time."""
    joints = guess.joints
    times = np.array([0.0, *joints[:, layout.TIME], math.exp(guess.variables[v.DURATION])])
    semilatus, shares = joints[:, 0], (times[2:] - times[:-2]) / (2 * times[-1])
    shape, plane = np.full(len(joints), 0.4), 4 / (1 + joints[:, 3] ** 2 + joints[:, 4] ** 2) ** 2
    springs = np.array([0.25 / semilatus**2, shape, shape, plane, plane])
    return np.transpose(springs * shares * np.sqrt(semilatus.min() / semilatus))


def _trimmed(guess: legs.Guess) -> legs.Guess | None:
    """Without the joints that the arrival has come back to. None if that leaves no flight."""
    joints = guess.joints[guess.joints[:, layout.LONGITUDE] < guess.variables[v.ARRIVAL] - _SHORTEST_LEG]
    return guess._replace(joints=joints) if len(joints) and joints[:, 0].min() > 0 else None


def _gap(flown: legs.Flown) -> float:
    return math.hypot(*flown.gaps[:, 0] / flown.guess.joints[:, 0], *flown.gaps[:, 1:5].flat)


@dataclass
class _Iterate:
    system: Shooting
    step: legs.Step
    gap: float
    stiffness: float  # of the next trial; it is kept from one trial to the next

    @property
    def greatest_damping(self) -> float:
        return self.step.greatest_damping

    def moved(self, damping: float) -> "_Iterate | None":
        self.stiffness /= 2 if damping == 1 else 1
        guess = _trimmed(self.step.taken(damping))
        while (flown := guess and _propagated(self.system, guess, self.stiffness)) and self.stiffness < _STIFFEST:
            if upright(self.system, flown.shot):
                break
            self.stiffness = min(_STIFFEST, 3 * max(self.stiffness, _SLACK))  # or the problem would not be convex
        return flown and _iterate(self.system, flown, self.stiffness)


def _propagated(system: Shooting, guess: legs.Guess, stiffness: float) -> legs.Flown | None:
    return legs.fly(system, guess, stiffness * system.length * _springs(guess))


def _iterate(system: Shooting, flown: legs.Flown, stiffness: float) -> _Iterate:
    system = system.but(anchors=flown.shot.variables)
    return _Iterate(system, legs.newtons_step(system, flown, legs.scales_of(system, flown)), _gap(flown), stiffness)


def _accepted(last: _Iterate, trial: _Iterate | None, _: float) -> _Iterate | None:
    return trial if trial and trial.gap < last.gap + _WIDER else None


def _converged(iterate: _Iterate) -> bool:
    return iterate.stiffness < _SLACK and iterate.step.error < _NEAR and iterate.step.boldness < _MILD


def relaxed(system: Shooting, start: legs.Guess) -> Array | None:
    """Return variables that are close enough to a minimum for single shooting in the longitude to descend into it."""
    system, guess, budget = system.holding(v.DEPARTURE), _trimmed(start), system.setting.budget
    flown = guess and legs.fly(system, guess)
    flown = guess and flown and _propagated(system := system.tied(flown.shot), guess, _STIFFEST)
    if flown is None:
        budget.note(_METHOD, Status.NO_START)
        return None
    result = Newton(_iterate(system, flown, _STIFFEST), _converged, _accepted, _DAMPING).solve()
    budget.note(_METHOD, result.status)
    return None if result.solution is None else result.solution.step.taken(1.0).variables
