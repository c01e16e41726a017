"""The cost as a function of the arrival longitude, and its local minima.

The cost is a shallow parabola plus oscillations with periods of a revolution and less, and its derivative is the
costate of L at arrival. One exact trajectory, propagated past its end, predicts the solutions for a whole window of
arrivals. So long transfers, whose windows are wide, need only a few propagations.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from explorer.optimal.formulation import flows
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.descent import Minimum
from explorer.optimal.formulation.jacobi import determinant_keeps_its_sign
from explorer.optimal.formulation.path_following import GREATEST_CHANGE, LOOSE, newton, steps_to
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.optimal.model import layout
from explorer.optimal.numerics.continuation import Continuation, StepControl, Trial
from explorer.orbits.kepler import TURN, Array

REACH = 1.1  # revolutions to each side of the cheapest arrival, within which curves and other minima are wanted
_SPACING = TURN / 32  # radians between a curve's points
_STRIDE = 0.4  # radians between solved points; a cubic between two still resolves a period of half a revolution
_WINDOW = 0.012  # of the transfer's angle: how far one trajectory predicts
_FARTHEST = 60 * TURN  # radians from the first arrival
_MOST_FAILURES = 8  # on one side; so many mean that the transfer has stopped being feasible
# The arrival is barely controllable if moving it by this many radians changes the costates by `GREATEST_CHANGE`. A side
# of the curve then gets at most this many points.
_NARROWEST, _MOST_COSTATE_POINTS = 0.003, 14
# The columns of a curve's points. The variables follow.
_LONGITUDE, _COST, _SLOPE, _VARIABLES = 0, 1, 2, slice(3, None)


class Seed(NamedTuple):
    """A solution, or a close prediction of one."""

    cost: float
    longitudes: tuple[float, float]  # true longitudes, at departure and arrival
    variables: Array

    @classmethod
    def of(cls, minimum: Minimum) -> "Seed":
        return cls(minimum.cost, minimum.longitudes, minimum.shot.variables)

    @property
    def revolutions(self) -> float:
        return (self.longitudes[1] - self.longitudes[0]) / TURN


class Curve(NamedTuple):
    """The cost and its derivative against the arrival longitude, for one departure longitude."""

    departure: float
    arrivals: Array  # in increasing order
    costs: Array
    slopes: Array
    variables: Array

    def covers(self, arrival: float) -> bool:
        """Return whether an arrival longitude is within the curve's range, to a small margin."""
        return bool(self.arrivals[0] - 0.05 <= arrival <= self.arrivals[-1] + 0.05)

    def seeds(self) -> list[Seed]:
        """Return a seed near each local minimum, and at an end near the cheapest point if the cost still falls."""
        found = []
        for k in np.flatnonzero((self.slopes[:-1] < 0) & (self.slopes[1:] >= 0)):
            share = self.slopes[k] / (self.slopes[k] - self.slopes[k + 1])
            step = share * (self.arrivals[k + 1] - self.arrivals[k])
            variables = self.variables[k] + share * (self.variables[k + 1] - self.variables[k])
            cost = self.costs[k] + self.slopes[k] * step / 2
            found.append(Seed(cost, (self.departure, self.arrivals[k] + step), variables))
        cheapest = self.arrivals[np.argmin(self.costs)]
        for end, outwards in ((0, -1), (-1, 1)):
            if (
                outwards * self.slopes[end] < 0
                and np.ptp(self.arrivals) > 0
                and abs(self.arrivals[end] - cheapest) < TURN
            ):
                found.append(Seed(self.costs[end], (self.departure, self.arrivals[end]), self.variables[end]))
        return found


@dataclass(frozen=True)
class Landscape:
    """The `detail` of a solution whose arrival was optimised: its local minima and its curves of cost."""

    seed: Seed  # the solution itself
    system: int  # the equations that were solved, as `layout` names them
    minima: tuple[Seed, ...] = ()  # cheapest first
    curves: Callable[[], list[Curve]] = list  # computed on the first call


def _point(system: Shooting, shot: Shot) -> Array:
    """Return the curve's point for the solution that is a first-order correction away from a shot."""
    move, propagation = system.moves(shot, -system.residual(shot)), shot.propagation
    longitude = propagation.end[layout.LONGITUDE] + propagation.end_jacobian[layout.LONGITUDE] @ move
    slope = (shot.residual[v.ARRIVAL] + shot.jacobian[v.ARRIVAL] @ move) / system.costate_normalisation(shot)
    return np.hstack([longitude, system.cost(shot, move), slope, shot.variables + move])


def _window(system: Shooting, shot: Shot, here: Array, width: float) -> Array | None:
    """Return the points that an exact trajectory predicts when it is propagated on, or back, by `width` radians."""
    arrivals = shot.variables[v.ARRIVAL] + np.linspace(
        0.0, width, 1 + (math.ceil(abs(width) / _SPACING) if abs(width) > _STRIDE else 1)
    )
    propagation, points = shot.propagation, []
    if (trajectory := system.dynamics.propagate(propagation.trajectory.whole(0), arrivals)) is None:
        return None
    for stop in range(1, len(arrivals)):
        predicted = system.conditions(
            flows.arrived(system, *propagation[:3], propagation.launched, trajectory.at(stop))
        )
        if predicted is None:
            return None
        points.append(_point(system, predicted))
    window = np.array(points)
    # A predicted cost is wrong to second order in the whole miss, but its derivative is good, so integrate that.
    slopes, step = np.append(here[_SLOPE], window[:, _SLOPE]), arrivals[1] - arrivals[0]
    curvatures = np.gradient(slopes, edge_order=2 if len(window) > 1 else 1)
    window[:, _COST] = here[_COST] + step * (
        np.cumsum(slopes[1:] + slopes[:-1]) / 2 - (curvatures[1:] - curvatures[0]) / 12
    )
    return window


def _far_enough(points: Array, front: Array, direction: int) -> Array:
    """Return whether each point of `front` is past the cheapest by `REACH`, or past it and twice as costly."""
    arrival, cost = points[np.argmin(points[:, _COST]), [_LONGITUDE, _COST]]
    beyond = direction * (front[..., _LONGITUDE] - arrival)
    return (beyond > REACH * TURN) | ((beyond > 0) & (front[..., _COST] > 2 * cost))


def _extended(system: Shooting, shot: Shot, points: Array, direction: int) -> Iterator[Array]:
    """Continue in the arrival longitude, and yield all of the curve's points each time that there are more."""
    origin, predicts = shot.variables[v.ARRIVAL], system.dynamics.system == layout.EXACT_IN_LONGITUDE
    widest = float(np.clip(_WINDOW * shot.span * predicts, min(_STRIDE, shot.span / 10), 3 * TURN))
    curvature = np.zeros(v.COUNT)  # the last prediction's error, per step squared, which the next will have too

    def stepper(last: tuple[Shot, Array], width: float) -> Trial[tuple[Shot, Array]]:
        nonlocal curvature
        shot, points = last
        held = system.but(centres=shot.variables)
        tangent, here = held.tangent(shot, v.ARRIVAL), _point(held, shot)
        # In a mean longitude, a step must shorten where the true one advances fast.
        true_rate = max(1.0, shot.propagation.end_jacobian[layout.LONGITUDE] @ tangent)
        step = min(width / true_rate, GREATEST_CHANGE / (held.disturbance(shot, tangent) + 1e-300))
        if not step > 1e-6:
            return Trial(None, math.nan)
        window = _window(held, shot, here, direction * step) if predicts else None
        if window is None:
            guess = here[_VARIABLES] + direction * step * tangent
        elif len(window) > 2 and (enough := _far_enough(np.vstack([points, window]), window, direction)).any():
            return Trial((shot, np.vstack([points, window[: np.argmax(enough) + 1]])), width, final=True)
        else:
            guess = window[-1, _VARIABLES]
        following = newton(held, guess + curvature * step**2, most=2)
        if following is None or not determinant_keeps_its_sign(held, following):
            curvature = curvature * 0
            return Trial(None, step * true_rate)
        found = _point(held, following)
        curvature = (found[_VARIABLES] - guess) / step**2
        if window is not None:
            window += np.outer(np.linspace(0.0, 1.0, len(window) + 1)[1:] ** 2, found - window[-1])
        points = np.vstack([points, found if window is None else window])
        too_far = abs(following.variables[v.ARRIVAL] - origin) >= _FARTHEST or len(points) >= 3000
        return Trial((following, points), width, final=bool(too_far or _far_enough(points, found, direction)))

    control = StepControl(widest, 0.0, widest, 1.25, 2, most_trials=math.inf, most_rejections=_MOST_FAILURES)
    return (more for _, more in Continuation((shot, points), stepper, control))


def _extended_in_costate(system: Shooting, shot: Shot, points: Array, direction: int) -> Iterator[Array]:
    """Extend the curve as `_extended` does, but in the costate of L, for a barely controllable arrival."""
    way = direction * system.tangent(shot, v.ARRIVAL)[v.PHASE]
    system = system.with_free_phase().but(tolerance=system.tolerance / LOOSE)
    for following in islice(steps_to(system, shot, v.PHASE, math.copysign(shot.length, way)), _MOST_COSTATE_POINTS):
        if not (system.costate_normalisation(following) > 0 and direction * (following.span - shot.span) > 0):
            return
        yield (points := np.vstack([points, _point(system, shot := following)]))
        if _far_enough(points, points[-1], direction):
            return


def sweep(system: Shooting, variables: Array, work: float = math.inf) -> Curve | None:
    """Trace the curve outwards from near one solution, to `REACH` on each side of the cheapest arrival.

    A side ends early where the cost has doubled, where the transfer stops being feasible, or when it has spent half of
    `work`. Return None if the first solution fails.
    """
    if (first := system.shoot(variables)) is None:
        return None
    held = system.holding(v.DEPARTURE, v.ARRIVAL).regularised(first)
    if (shot := newton(held, first) or newton(system.holding(v.DEPARTURE).regularised(first), first)) is None:
        return None
    system = held
    points = _point(system, shot)[np.newaxis]
    barely_controllable = system.disturbance(shot, system.tangent(shot, v.ARRIVAL)) * _NARROWEST > GREATEST_CHANGE
    for direction in (-1, 1):
        with system.setting.budget.at_most(work / 2):
            for more in (_extended_in_costate if barely_controllable else _extended)(system, shot, points, direction):
                points = more
    if not len(points := points[np.isfinite(points).all(axis=1)]):
        return None
    points = points[np.unique(points[:, _LONGITUDE], return_index=True)[1]]
    if len(points) > 1:
        known = points[:, _LONGITUDE]
        arrivals = np.union1d(known, (known[1:] + known[:-1]) / 2)
        costs = CubicHermiteSpline(known, points[:, _COST], points[:, _SLOPE])
        points = np.column_stack([np.interp(arrivals, known, column) for column in points.T])
        points[:, _COST], points[:, _SLOPE] = costs(arrivals), costs(arrivals, 1)
    return Curve(
        float(shot.variables[v.DEPARTURE]), *(points[:, part] for part in (_LONGITUDE, _COST, _SLOPE, _VARIABLES))
    )
