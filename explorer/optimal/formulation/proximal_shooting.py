"""Multiple shooting with proximal terms, which descends from a guess too poor for Newton's method alone.

A proximal term centred on each patch point's current elements makes the problem convex near the guess. Its gradient is
a jump in the costates, so it adds nothing to the propagation. The weights are halved with each full step, which leaves
Newton's method in the end.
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

# The greatest and a negligible total of the proximal weights, relative to the costates' norm. Greater weights would
# distort the costates too much.
_GREATEST_WEIGHT, _SMALL_WEIGHT = 10.0, 0.1
_DAMPING = Damping(0.35, 3.0, least=0.01, most_trials=36)
_METHOD = "multiple shooting with proximal terms"
_LAST_ERROR, _LAST_STEP = 0.01, 0.1  # the greatest error and relative length of a last step
_DEFECT_GROWTH = 0.05  # the most that a step may add to the defects in the elements
_SHORTEST_SEGMENT = 0.5  # radians, for the last segment


def _proximal_weights(guess: multiple_shooting.Guess) -> Array:
    """Return a weight for each patch point and element.

    It is proportional to the square of the ΔV that moves the element, and to the point's share of the duration.
    """
    patch_points = guess.patch_points
    times = np.array([0.0, *patch_points[:, layout.TIME], math.exp(guess.variables[v.DURATION])])
    semilatus, shares = patch_points[:, 0], (times[2:] - times[:-2]) / (2 * times[-1])
    eccentricity, plane = (
        np.full(len(patch_points), 0.4),
        4 / (1 + patch_points[:, 3] ** 2 + patch_points[:, 4] ** 2) ** 2,
    )
    proximal_weights = np.array([0.25 / semilatus**2, eccentricity, eccentricity, plane, plane])
    return np.transpose(proximal_weights * shares * np.sqrt(semilatus.min() / semilatus))


def _trimmed(guess: multiple_shooting.Guess) -> multiple_shooting.Guess | None:
    """Drop the patch points that are near or past the arrival. Return None if none is left, or one has ℓ ≤ 0."""
    patch_points = guess.patch_points[
        guess.patch_points[:, layout.LONGITUDE] < guess.variables[v.ARRIVAL] - _SHORTEST_SEGMENT
    ]
    return guess._replace(patch_points=patch_points) if len(patch_points) and patch_points[:, 0].min() > 0 else None


def _defect(propagated: multiple_shooting.Propagated) -> float:
    """Return the norm of the defects in the elements, with those of the first element taken as relative."""
    return math.hypot(*propagated.defects[:, 0] / propagated.guess.patch_points[:, 0], *propagated.defects[:, 1:5].flat)


@dataclass
class _Iterate:
    system: Shooting
    step: multiple_shooting.Step
    defect: float
    weight: float  # the total proximal weight of the next trial; it carries over from one trial to the next

    @property
    def greatest_damping(self) -> float:
        return self.step.greatest_damping

    def moved(self, damping: float) -> "_Iterate | None":
        self.weight /= 2 if damping == 1 else 1
        guess = _trimmed(self.step.taken(damping))
        while (propagated := guess and _propagated(self.system, guess, self.weight)) and self.weight < _GREATEST_WEIGHT:
            if determinant_keeps_its_sign(self.system, propagated.shot):
                break
            self.weight = min(_GREATEST_WEIGHT, 3 * max(self.weight, _SMALL_WEIGHT))  # to make the problem convex
        return propagated and _iterate(self.system, propagated, self.weight)


def _propagated(system: Shooting, guess: multiple_shooting.Guess, weight: float) -> multiple_shooting.Propagated | None:
    return multiple_shooting.propagate(system, guess, weight * system.length * _proximal_weights(guess))


def _iterate(system: Shooting, propagated: multiple_shooting.Propagated, weight: float) -> _Iterate:
    system = system.but(centres=propagated.shot.variables)
    return _Iterate(
        system,
        multiple_shooting.newton_step(system, propagated, multiple_shooting.scales_of(system, propagated)),
        _defect(propagated),
        weight,
    )


def _accepted(last: _Iterate, trial: _Iterate | None, _: float) -> _Iterate | None:
    return trial if trial and trial.defect < last.defect + _DEFECT_GROWTH else None


def _converged(iterate: _Iterate) -> bool:
    return (
        iterate.weight < _SMALL_WEIGHT
        and iterate.step.error < _LAST_ERROR
        and iterate.step.relative_length < _LAST_STEP
    )


def relaxed(system: Shooting, start: multiple_shooting.Guess) -> Array | None:
    """Return variables that are close enough to a minimum for single shooting in the longitude to descend into it."""
    system, guess, budget = system.holding(v.DEPARTURE), _trimmed(start), system.setting.budget
    propagated = guess and multiple_shooting.propagate(system, guess)
    propagated = (
        guess and propagated and _propagated(system := system.regularised(propagated.shot), guess, _GREATEST_WEIGHT)
    )
    if propagated is None:
        budget.note(_METHOD, Status.NO_START)
        return None
    result = Newton(_iterate(system, propagated, _GREATEST_WEIGHT), _converged, _accepted, _DAMPING).solve()
    budget.note(_METHOD, result.status)
    return None if result.solution is None else result.solution.step.taken(1.0).variables
