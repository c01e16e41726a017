"""Multiple shooting that goes downhill, for a guess too poor for Newton's method alone.

A spring holds each joint's elements to where they are, which makes the problem convex near the guess. Its force is a
jump in the costates, so it costs nothing to fly. The springs slacken with each whole step, and leave Newton's method.
"""

import math

import numpy as np

from explorer.optimal.equations import layout
from explorer.optimal.shooting import legs
from explorer.optimal.shooting import variables as v
from explorer.optimal.shooting.continuation import BOLDEST
from explorer.optimal.shooting.jacobi import upright
from explorer.optimal.shooting.system import Shooting
from explorer.orbits.kepler import Array

# Of all the springs together, against the costates' length. Stiffer ones would bend the costates too far.
_STIFFEST, _SLACK = 10.0, 0.1
_MOST_STEPS, _LEAST_DAMPING = 40, 0.01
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


def relaxed(system: Shooting, start: legs.Guess) -> Array | None:
    """The variables of a flight in the longitude, close enough to a minimum for single shooting to descend into it."""
    system, guess = system.holding(v.DEPARTURE), _trimmed(start)
    if guess is None or (flown := legs.fly(system, guess)) is None:
        return None
    system, stiffness, damping, step, gap = system.tied(flown.shot), _STIFFEST, 1.0, None, math.inf
    for _ in range(_MOST_STEPS):
        flown = guess and legs.fly(system, guess, stiffness * system.length * _springs(guess))
        if flown and stiffness < _STIFFEST and not upright(system, flown.shot):  # too slack to be convex
            stiffness = min(_STIFFEST, 3 * max(stiffness, _SLACK))
            continue
        if flown and _gap(flown) < gap + _WIDER:
            system, gap = system.but(anchors=flown.shot.variables), _gap(flown)
            step = legs.newtons_step(system, flown, legs.scales_of(system, flown))
            if stiffness < _SLACK and step.error < _NEAR and step.boldness < _MILD:
                return step.taken(1.0).variables
            damping = min(1.0, 3 * damping, BOLDEST / (step.boldness + 1e-300))
            stiffness /= 2 if damping == 1 else 1
        else:
            damping *= 0.35
        if step is None or not math.isfinite(step.boldness) or damping < _LEAST_DAMPING:
            break
        guess = _trimmed(step.taken(damping))
    return None
