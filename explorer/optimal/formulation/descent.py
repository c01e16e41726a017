"""Down to a local minimum of the cost in the problem's choices: the free longitudes and the target's free elements."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.jacobi import (
    ConjugatePoint,
    branches,
    conjugate_point,
    determinant_keeps_its_sign,
    sound,
)
from explorer.optimal.formulation.path_following import GREATEST_CHANGE, newton
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.optimal.model import layout
from explorer.orbits.kepler import Array, wrap

ROUGH_GAIN = 1e-7  # of the cost: enough to rank minima
_NOISE = 2e-6  # of a rough cost
_NEAR = 1e-4  # of the change to be made: from here one Newton step all but solves a shot
_LONGEST_STEP = 0.6  # radians; the cost's ripples have periods down to a third of a turn
_MOST_STEPS = 50
# As shares of the longest step: from where it must be seen to gain, and from where no gain shows the cost to be flat.
_CHECKED, _TELLING = 0.03, 0.2
_LEAST_CAUTION = 2e-3  # a step shortened to this share has stalled
# Curvatures as shares of the spring's. Symmetries, as between two circles, leave directions that are flat to rounding.
_LEAST_CURVATURE, _FLAT, _FLAT_AT_MOST = 1e-5, 2e-3, 0.2
_SOFTER = 0.03  # the firmness of a second try, which lets the arrival give way more
_MOST_REFINEMENTS, _IMPROVEMENTS = 10, 3  # shots at full accuracy, and how many of them may move the anchors
_ROUNDING = 20.0  # times the tolerance: on a long flight, an error this small that no longer falls is rounding
_UPSETTING = 1e-4  # of the longest step: on a long flight, more than that takes several shots to mend
_DEAR_TIME = 10.0  # times its usual worth, from which that counts
_STEEPENS, _ALL_BUT_STRAIGHT = 0.8, 0.99  # in a free e
_TRUSTED_NODES = 20
_SLIGHT = 0.1  # of the longest step: more than that is no refinement
PAST_A_CONJUGATE_POINT = "its extremal is past a conjugate point"
_STALLED_HANDICAP = 1e-4  # of the cost, so that a true minimum goes before a stalled descent towards it


class Minimum(NamedTuple):
    system: Shooting
    shot: Shot
    cost: float
    settled: bool = True  # False if the descent stalled on the way: the transfer flies, but is not quite the cheapest

    @property
    def longitudes(self) -> tuple[float, float]:
        propagation = self.shot.propagation
        return float(propagation.start[layout.LONGITUDE]), float(propagation.end[layout.LONGITUDE])


Passing = Callable[[Minimum], None]  # told of each transfer that a descent passes, in case its allowance runs out


class _Step(NamedTuple):
    correction: Array  # the move that solves the shot as it is tied
    centres: Array  # their step
    move: Array  # of the variables, after that step
    gain: float  # what it should win, as a share of the cost
    convex: bool
    relative_length: float  # its length, as a share of the longest that is trusted


def _slack(system: Shooting) -> float:
    return max(1.0, _NEAR * system.setting.size / system.tolerance)


def _worth(system: Shooting, shot: Shot) -> float:
    """Of the whole cost, as a change in the elements. At the edge of one of J2's windows, time is worth far more."""
    if system.dynamics.limited or system.dynamics.constraints or not system.dynamics.parameters.oblateness:
        return system.setting.size
    return max(system.setting.size, system.price(shot) * shot.duration / system.length / _DEAR_TIME)


def _free_e(system: Shooting, shot: Shot) -> float:
    """The target's eccentricity if it is free, or 0."""
    return math.hypot(*system.ends.chart.elements(shot.variables[v.TARGET])[1:3]) if v.E in system.choices else 0.0


def ran_away(minimum: Minimum) -> bool:
    """Whether the descent was stopped on its way to a straight line, where there is no minimum."""
    return not minimum.settled and _free_e(minimum.system, minimum.shot) > _ALL_BUT_STRAIGHT


def _step(system: Shooting, shot: Shot, flat: float, only_convex: bool = False) -> _Step:
    """Newton's step on the anchors, made to go downhill whatever the curvature."""
    choices = system.choices
    pull, root = np.diag(system.weights * system.proximal_weights), np.sqrt(system.proximal_weights[choices])
    moves = system.moves(shot, np.column_stack([-system.residual(shot), pull[system.index][:, choices]]))
    correction, tangents, centres = moves[:, 0], moves[:, 1:], np.zeros(v.COUNT)
    if not choices or not math.isfinite(moves.sum()):
        return _Step(correction, centres, centres, 0.0, True, 0.0)
    # A choice follows its anchor by the share ρ/(ρ + curvature): not at all at a wall, and wholly where it is flat.
    following = tangents[choices] * root[:, np.newaxis] / root
    shares, axes = np.linalg.eigh((following + following.T) / 2)
    slopes = root * (system.centres - shot.variables - correction)[choices] @ axes
    # A slightly negative share is a wall's, but for a free e near 1, where the cost falls ever more steeply.
    concave = (shares > 1 + flat) | (shares < (0.0 if _free_e(system, shot) > _STEEPENS else -10 * _FLAT))
    downhill = -np.copysign(_LONGEST_STEP / np.linalg.norm(axes / root[:, np.newaxis], axis=0), slopes)
    along = np.where(concave, downhill / shares, -slopes / np.maximum(1 - shares, _LEAST_CURVATURE))
    if only_convex:
        along[concave] = 0.0
    if flat > _FLAT or only_convex:
        along[np.abs(1 - shares) < flat] = 0.0
    centres[choices] = axes @ along / root
    move, gain = tangents @ centres[choices], float(abs(slopes @ along)) / _worth(system, shot)
    relative_length = max(np.abs(move[choices]).max() / _LONGEST_STEP, system.disturbance(shot, move) / GREATEST_CHANGE)
    return _Step(correction, centres, move, gain, not concave.any(), relative_length)


def balanced(system: Shooting, shot: Shot) -> Shooting:
    """With the anchors where their springs balance the shot's own slopes."""
    centres, choices = shot.variables.copy(), system.choices
    centres[choices] += shot.residual[choices] / (system.length * system.proximal_weights[choices])
    return system.but(centres=centres)


def descend(
    system: Shooting,
    start: Array | Shot,
    gain: float = ROUGH_GAIN,
    regularisation: float = 1.0,
    passing: Passing | None = None,
) -> Minimum | None:
    """From near a solution, until less than `gain` of the cost is left to win."""
    if (shot := start if isinstance(start, Shot) else system.shoot(start)) is None:
        return None
    system, slack = balanced(system.regularised(shot, regularisation), shot), _slack(system)
    shot, caution, flat = newton(system, shot, slack), 1.0, _FLAT
    if shot is None:
        return None
    if not determinant_keeps_its_sign(system, shot):
        system.setting.budget.failure = PAST_A_CONJUGATE_POINT
        return Minimum(system, shot, system.cost(shot), settled=False)
    for _ in range(_MOST_STEPS):
        step = _step(system, shot, flat)
        cost, done = system.cost(shot, step.correction), step.convex and step.gain <= gain
        if not math.isfinite(cost):
            return None
        if done and math.hypot(*system.residual(shot)) < system.tolerance:
            return Minimum(system, shot, cost) if system.price(shot) > 0 else None
        if _free_e(system, shot) > _ALL_BUT_STRAIGHT and not done:
            break
        if passing and system.price(shot) > 0:
            passing(Minimum(system, shot, cost, settled=False))
        share = 0.0 if done else min(1.0, caution / (step.relative_length + 1e-300))
        there, length = system.but(centres=system.centres + share * step.centres), share * step.relative_length
        trial = newton(there, system.ahead(shot, step.correction + share * step.move), slack, most=4)
        if trial and length > _CHECKED:
            after = there.cost(trial, there.moves(trial, -there.residual(trial)))
            if length > _TELLING and abs(after - cost) < min(_NOISE, max(gain, _CHECKED * share * step.gain)) * cost:
                flat = min(10 * flat, _FLAT_AT_MOST)  # what looked like a slope was the error of a quadrature
            falls = (
                after < cost * (1 + _NOISE) or system.dynamics.has_minimum_altitude
            )  # the cost leaves the floor's penalty out
            trial = trial if falls and determinant_keeps_its_sign(there, trial) else None
        if trial:
            system, shot, caution = there, trial, min(1.0, 2 * caution)
        elif (caution := length / 3) < _LEAST_CAUTION:
            break
    shot = newton(system, shot)
    return shot and Minimum(system, shot, system.cost(shot), settled=False)


def settle(
    system: Shooting,
    variables: Array,
    gain: float = ROUGH_GAIN,
    regularisation: float = 1.0,
    passing: Passing | None = None,
) -> Minimum | None:
    """`descend` from a guess. If that fails, from where the guess drifts to, and with springs of another firmness."""
    if (shot := system.shoot(variables)) is None:
        return None
    found, other = descend(system, shot, gain, regularisation, passing), _SOFTER if regularisation == 1 else 1.0
    free_phase = None if found else newton(system.regularised(shot).with_free_phase(), shot, _slack(system))
    for second in (regularisation, other) if free_phase else (other,):
        if found and found.settled:
            break
        found = descend(system, found.shot if found else free_phase or shot, gain, second, passing) or found
    return found


def refine(system: Shooting, rough: Minimum, gain: float, patient: bool = False) -> Minimum | None:
    """A rough minimum in a more accurate system, with the rough Jacobi fields as long as they serve.

    The ends must be met to the tolerance. The choices are improved while that is easy, since the last digits of a
    slope are noise where the cost is nearly flat. Where rounding bars the tolerance, the first shot near it is taken
    or, if `patient`, the best of them all.
    """
    regularised, shot = rough.system, rough.shot
    system = system.but(
        length=regularised.length,
        proximal_weights=regularised.proximal_weights,
        centres=regularised.centres,
        weights=regularised.weights,
    )
    system = system.but(borrowed=shot.propagation.trajectory)
    variables, last_error, best = shot.variables + regularised.moves(shot, -regularised.residual(shot)), math.inf, None
    least = math.inf
    for turn in range(_MOST_REFINEMENTS * (1 + patient)):
        trial = None  # a long flight's record is large
        if (trial := system.shoot(variables)) is None:
            break
        error = math.hypot(*system.residual(trial)[system.rows <= v.PHASE])
        step, improving = (
            _step(system, trial, _FLAT, only_convex=True),
            rough.settled and turn < _IMPROVEMENTS and not patient,
        )
        stuck = turn >= _IMPROVEMENTS and last_error / 4 < error < _ROUNDING * system.tolerance
        if patient and system.tolerance <= error < min(least, _ROUNDING * system.tolerance):
            best, least = Minimum(system.but(borrowed=None), trial, system.cost(trial), rough.settled), error
        elif error < system.tolerance or (stuck and not best):
            best = Minimum(system.but(borrowed=None), trial, system.cost(trial, step.correction), rough.settled)
            if not improving or step.gain + system.disturbance(trial, step.correction) ** 2 <= gain:
                break
        elif error > last_error / 4 and system.borrowed and not patient:
            system = system.but(borrowed=None)
        elif not error < 1e3 * last_error:  # it diverges
            break
        variables, last_error = trial.variables + step.correction, max(error, system.tolerance)
        needless = shot.propagation.trail and step.gain <= gain and step.relative_length > _UPSETTING
        if improving and step.relative_length < _SLIGHT and not needless:
            system, variables = system.but(centres=system.centres + step.centres), variables + step.move
            last_error = math.inf if step.gain > gain else last_error
    if best is None:
        system.setting.budget.failure = "the end conditions could not be met to the full accuracy"
    return best


def _with_enough_nodes(system: Shooting, shot: Shot) -> Shooting | None:
    """None unless a conjugate point is made by the quadrature, as it can be where the primer comes near 0."""
    dynamics = system.dynamics
    if dynamics.system != layout.AVERAGED or dynamics.limited or dynamics.nodes >= _TRUSTED_NODES:
        return None
    finer = system.with_dynamics(nodes=_TRUSTED_NODES)
    again = finer.shoot(shot.variables)
    return finer if again and sound(finer, again) else None


def minima(system: Shooting, start: Array | Shot | None, gain: float = ROUGH_GAIN) -> list[Minimum]:
    """The minimum near a solution or, if that is past a conjugate point, the cheaper ones that fork off it."""
    minimum = None if start is None else descend(system, start, gain)
    if minimum is None:
        return []
    point = conjugate_point(minimum.system, minimum.shot)
    if point is None:
        return [minimum] if determinant_keeps_its_sign(system, minimum.shot) else []
    if finer := _with_enough_nodes(system, minimum.shot):
        return minima(finer, minimum.shot.variables, gain)
    found = [
        fork for fork in bifurcating_minima(minimum, gain, point) if conjugate_point(fork.system, fork.shot) is None
    ]
    system.setting.budget.failure = PAST_A_CONJUGATE_POINT
    return found


def bifurcating_minima(minimum: Minimum, gain: float, point: ConjugatePoint) -> Iterator[Minimum]:
    # Near the fork the branches are so close that only a tight solution tells them apart.
    tight = minimum.system.but(tolerance=minimum.system.tolerance * 1e-2, centres=minimum.shot.variables)
    return filter(None, (descend(minimum.system, shot, gain) for shot in branches(tight, minimum.shot, point)))


def same_place(cost: float, longitudes: tuple[float, float], other: Minimum, symmetric: bool = True) -> bool:
    """Whether a cost between two longitudes is that minimum again, or a copy that a symmetry makes."""
    first, last = other.longitudes
    gap = abs(cost / other.cost - 1) if other.cost else abs(cost)
    near = abs(wrap(longitudes[0] - first)) < 0.1 and gap < 1e-4
    return abs(longitudes[1] - longitudes[0] - (last - first)) < 0.1 and (near or (symmetric and gap < 1e-7))


def distinct(found: list[Minimum]) -> list[Minimum]:
    """Cheapest first."""
    kept: list[Minimum] = []
    for minimum in sorted(found, key=lambda each: each.cost * (1 + _STALLED_HANDICAP * (not each.settled))):
        if not any(same_place(minimum.cost, minimum.longitudes, old) for old in kept):
            kept.append(minimum)
    return kept
