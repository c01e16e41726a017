"""Multiple shooting that goes downhill, for a guess too poor for Newton's method alone.

A spring holds each joint's elements to where they are, which makes the problem convex near the guess. Its force is a
jump in the costates, so it costs nothing to fly. The springs slacken with each whole step, and leave Newton's method.
"""

import math
from dataclasses import dataclass

import numpy as np

from explorer.optimal.formulation import multiple_shooting
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.jacobi import determinant_keeps_its_sign
from explorer.optimal.formulation.single_shooting import Shooting
from explorer.optimal.model import layout
from explorer.optimal.numerics.newton import Damping, Newton
from explorer.optimal.numerics.result import Status
from explorer.orbits.kepler import Array

# Of all the springs together, against the costates' length. Stiffer ones would bend the costates too far.
_STIFFEST, _SLACK = 10.0, 0.1
_DAMPING = Damping(0.35, 3.0, least=0.01, most_trials=36)
_METHOD = "multiple shooting with proximal terms"
_NEAR, _MILD = 0.01, 0.1  # the error and the boldness of a last step
_WIDER = 0.05  # by which a step may widen the gaps in the elements
_SHORTEST_LEG = 0.5  # radians, for the last one


def _proximal_weights(guess: multiple_shooting.Guess) -> Array:
    """For each joint and element: in proportion to the square of the ΔV that moves it, and to the joint's time."""
    patch_points = guess.patch_points
    times = np.array([0.0, *patch_points[:, layout.TIME], math.exp(guess.variables[v.DURATION])])
    semilatus, shares = patch_points[:, 0], (times[2:] - times[:-2]) / (2 * times[-1])
    shape, plane = np.full(len(patch_points), 0.4), 4 / (1 + patch_points[:, 3] ** 2 + patch_points[:, 4] ** 2) ** 2
    proximal_weights = np.array([0.25 / semilatus**2, shape, shape, plane, plane])
    return np.transpose(proximal_weights * shares * np.sqrt(semilatus.min() / semilatus))


def _trimmed(guess: multiple_shooting.Guess) -> multiple_shooting.Guess | None:
    """Without the joints that the arrival has come back to. None if that leaves no flight."""
    patch_points = guess.patch_points[
        guess.patch_points[:, layout.LONGITUDE] < guess.variables[v.ARRIVAL] - _SHORTEST_LEG
    ]
    return guess._replace(patch_points=patch_points) if len(patch_points) and patch_points[:, 0].min() > 0 else None


def _defect(propagated: multiple_shooting.Propagated) -> float:
    return math.hypot(*propagated.defects[:, 0] / propagated.guess.patch_points[:, 0], *propagated.defects[:, 1:5].flat)


@dataclass
class _Iterate:
    system: Shooting
    step: multiple_shooting.Step
    defect: float
    stiffness: float  # of the next trial; it is kept from one trial to the next

    @property
    def greatest_damping(self) -> float:
        return self.step.greatest_damping

    def moved(self, damping: float) -> "_Iterate | None":
        self.stiffness /= 2 if damping == 1 else 1
        guess = _trimmed(self.step.taken(damping))
        while (propagated := guess and _propagated(self.system, guess, self.stiffness)) and self.stiffness < _STIFFEST:
            if determinant_keeps_its_sign(self.system, propagated.shot):
                break
            self.stiffness = min(_STIFFEST, 3 * max(self.stiffness, _SLACK))  # or the problem would not be convex
        return propagated and _iterate(self.system, propagated, self.stiffness)


def _propagated(
    system: Shooting, guess: multiple_shooting.Guess, stiffness: float
) -> multiple_shooting.Propagated | None:
    return multiple_shooting.propagate(system, guess, stiffness * system.length * _proximal_weights(guess))


def _iterate(system: Shooting, propagated: multiple_shooting.Propagated, stiffness: float) -> _Iterate:
    system = system.but(centres=propagated.shot.variables)
    return _Iterate(
        system,
        multiple_shooting.newton_step(system, propagated, multiple_shooting.scales_of(system, propagated)),
        _defect(propagated),
        stiffness,
    )


def _accepted(last: _Iterate, trial: _Iterate | None, _: float) -> _Iterate | None:
    return trial if trial and trial.defect < last.defect + _WIDER else None


def _converged(iterate: _Iterate) -> bool:
    return iterate.stiffness < _SLACK and iterate.step.error < _NEAR and iterate.step.relative_length < _MILD


def relaxed(system: Shooting, start: multiple_shooting.Guess) -> Array | None:
    """Return variables that are close enough to a minimum for single shooting in the longitude to descend into it."""
    system, guess, budget = system.holding(v.DEPARTURE), _trimmed(start), system.setting.budget
    propagated = guess and multiple_shooting.propagate(system, guess)
    propagated = guess and propagated and _propagated(system := system.regularised(propagated.shot), guess, _STIFFEST)
    if propagated is None:
        budget.note(_METHOD, Status.NO_START)
        return None
    result = Newton(_iterate(system, propagated, _STIFFEST), _converged, _accepted, _DAMPING).solve()
    budget.note(_METHOD, result.status)
    return None if result.solution is None else result.solution.step.taken(1.0).variables
