"""The cost against the arrival longitude, and its local minima.

The cost is a slow parabola with ripples of a revolution and less, and its slope is the costate of L at arrival.
One exact flight carried on past its end predicts the solutions for a whole window of arrivals, so long transfers,
whose windows are wide, need only a few flights.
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

REACH = 1.1  # revolutions to each side of the cheapest arrival, within which curves and dearer minima are wanted
_SPACING = TURN / 32  # of a curve's points
_STRIDE = 0.4  # radians between solved points; the cubic between two still follows a ripple of half a turn
_WINDOW = 0.012  # of the transfer's angle: how far one flight predicts
_FARTHEST = 60 * TURN
_MOST_FAILURES = 8  # on one side; they mean a wall, where the transfer stops being possible
_NARROWEST, _MOST_WALL_POINTS = 0.003, 14  # radians of arrival that upset the costates, and the points drawn then
# The columns of a curve's points. The variables follow.
_LONGITUDE, _COST, _SLOPE, _VARIABLES = 0, 1, 2, slice(3, None)


class Seed(NamedTuple):
    """A solution, or a close prediction of one."""

    cost: float
    longitudes: tuple[float, float]  # true ones, at departure and arrival
    variables: Array

    @classmethod
    def of(cls, minimum: Minimum) -> "Seed":
        return cls(minimum.cost, minimum.longitudes, minimum.shot.variables)

    @property
    def revolutions(self) -> float:
        return (self.longitudes[1] - self.longitudes[0]) / TURN


class Curve(NamedTuple):
    departure: float
    arrivals: Array  # rising
    costs: Array
    slopes: Array
    variables: Array

    def covers(self, arrival: float) -> bool:
        return bool(self.arrivals[0] - 0.05 <= arrival <= self.arrivals[-1] + 0.05)

    def seeds(self) -> list[Seed]:
        """Near each local minimum, and at an end where the cost was still falling."""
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
    """The `detail` of a solution that chose its arrival."""

    seed: Seed  # the solution itself
    system: int  # of the flight, as `layout` names it
    minima: tuple[Seed, ...] = ()  # cheapest first
    curves: Callable[[], list[Curve]] = list  # worked out when first called for


def _point(system: Shooting, shot: Shot) -> Array:
    """The solution that is a first-order correction away from a shot."""
    move, propagation = system.moves(shot, -system.residual(shot)), shot.propagation
    longitude = propagation.end[layout.LONGITUDE] + propagation.end_jacobian[layout.LONGITUDE] @ move
    slope = (shot.residual[v.ARRIVAL] + shot.jacobian[v.ARRIVAL] @ move) / system.price(shot)
    return np.hstack([longitude, system.cost(shot, move), slope, shot.variables + move])


def _window(system: Shooting, shot: Shot, here: Array, width: float) -> Array | None:
    """The points that an exact flight predicts when it is carried on, or back."""
    arrivals = shot.variables[v.ARRIVAL] + np.linspace(
        0.0, width, 1 + (math.ceil(abs(width) / _SPACING) if abs(width) > _STRIDE else 1)
    )
    propagation, points = shot.propagation, []
    if (trajectory := system.dynamics.propagate(propagation.trajectory.whole(0), arrivals)) is None:
        return None
    for stop in range(1, len(arrivals)):
        carried = system.conditions(flows.arrived(system, *propagation[:3], propagation.launched, trajectory.at(stop)))
        if carried is None:
            return None
        points.append(_point(system, carried))
    window = np.array(points)
    # A predicted cost is wrong to second order in the whole miss, but its slope is good.
    slopes, step = np.append(here[_SLOPE], window[:, _SLOPE]), arrivals[1] - arrivals[0]
    bends = np.gradient(slopes, edge_order=2 if len(window) > 1 else 1)
    window[:, _COST] = here[_COST] + step * (np.cumsum(slopes[1:] + slopes[:-1]) / 2 - (bends[1:] - bends[0]) / 12)
    return window


def _far_enough(points: Array, front: Array, direction: int) -> Array:
    arrival, cost = points[np.argmin(points[:, _COST]), [_LONGITUDE, _COST]]
    beyond = direction * (front[..., _LONGITUDE] - arrival)
    return (beyond > REACH * TURN) | ((beyond > 0) & (front[..., _COST] > 2 * cost))


def _extended(system: Shooting, shot: Shot, points: Array, direction: int) -> Iterator[Array]:
    """Continue in the arrival longitude, and yield all of the curve's points each time that there are more."""
    origin, carries = shot.variables[v.ARRIVAL], system.dynamics.system == layout.EXACT_IN_LONGITUDE
    widest = float(np.clip(_WINDOW * shot.span * carries, min(_STRIDE, shot.span / 10), 3 * TURN))
    bend = np.zeros(v.COUNT)  # the last prediction's error, per step squared, which the next will have too

    def stepper(last: tuple[Shot, Array], width: float) -> Trial[tuple[Shot, Array]]:
        nonlocal bend
        shot, points = last
        held = system.but(centres=shot.variables)
        tangent, here = held.tangent(shot, v.ARRIVAL), _point(held, shot)
        # In a mean longitude, a step must shorten where the true one advances fast.
        racing = max(1.0, shot.propagation.end_jacobian[layout.LONGITUDE] @ tangent)
        step = min(width / racing, GREATEST_CHANGE / (held.disturbance(shot, tangent) + 1e-300))
        if not step > 1e-6:
            return Trial(None, math.nan)
        window = _window(held, shot, here, direction * step) if carries else None
        if window is None:
            guess = here[_VARIABLES] + direction * step * tangent
        elif len(window) > 2 and (enough := _far_enough(np.vstack([points, window]), window, direction)).any():
            return Trial((shot, np.vstack([points, window[: np.argmax(enough) + 1]])), width, final=True)
        else:
            guess = window[-1, _VARIABLES]
        following = newton(held, guess + bend * step**2, most=2)
        if following is None or not determinant_keeps_its_sign(held, following):
            bend = bend * 0
            return Trial(None, step * racing)
        found = _point(held, following)
        bend = (found[_VARIABLES] - guess) / step**2
        if window is not None:
            window += np.outer(np.linspace(0.0, 1.0, len(window) + 1)[1:] ** 2, found - window[-1])
        points = np.vstack([points, found if window is None else window])
        too_far = abs(following.variables[v.ARRIVAL] - origin) >= _FARTHEST or len(points) >= 3000
        return Trial((following, points), width, final=bool(too_far or _far_enough(points, found, direction)))

    control = StepControl(widest, 0.0, widest, 1.25, 2, most_trials=math.inf, most_rejections=_MOST_FAILURES)
    return (more for _, more in Continuation((shot, points), stepper, control))


def _along_a_wall(system: Shooting, shot: Shot, points: Array, direction: int) -> Iterator[Array]:
    """The same where the arrival can hardly be steered: the costate of the longitude leads, and the arrival follows."""
    way = direction * system.tangent(shot, v.ARRIVAL)[v.PHASE]
    system = system.with_free_phase().but(tolerance=system.tolerance / LOOSE)
    for following in islice(steps_to(system, shot, v.PHASE, math.copysign(shot.length, way)), _MOST_WALL_POINTS):
        if not (system.price(following) > 0 and direction * (following.span - shot.span) > 0):
            return
        yield (points := np.vstack([points, _point(system, shot := following)]))
        if _far_enough(points, points[-1], direction):
            return


def sweep(system: Shooting, variables: Array, work: float = math.inf) -> Curve | None:
    """Outwards from near one solution, until a whole revolution on each side is dearer than the cheapest arrival.

    A side ends early where the transfer stops being possible, or when it has spent half of the `allowance`.
    """
    if (first := system.shoot(variables)) is None:
        return None
    held = system.holding(v.DEPARTURE, v.ARRIVAL).regularised(first)
    if (shot := newton(held, first) or newton(system.holding(v.DEPARTURE).regularised(first), first)) is None:
        return None
    system = held
    points = _point(system, shot)[np.newaxis]
    rigid = system.disturbance(shot, system.tangent(shot, v.ARRIVAL)) * _NARROWEST > GREATEST_CHANGE
    for direction in (-1, 1):
        with system.setting.budget.at_most(work / 2):
            for more in (_along_a_wall if rigid else _extended)(system, shot, points, direction):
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
