"""The cost against the arrival longitude, and its local minima.

The cost is a slow parabola with ripples of a revolution and less, and its slope is the costate of L at arrival.
One flight carried on past its end predicts the solutions for a whole window of arrivals, so long transfers, whose
windows are wide, need only a few flights.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from explorer.optimal.continuation import Shot
from explorer.optimal.exact_shooting import Exact
from explorer.orbits.kepler import TURN, Array

_SPACING = TURN / 32
_FARTHEST = 60 * TURN


class Seed(NamedTuple):
    """A solution, or a close prediction of one."""

    cost: float
    ends: tuple[float, float]
    costates: Array


class Curve(NamedTuple):
    departure: float
    arrivals: Array  # rising
    costs: Array
    slopes: Array
    costates: Array

    def seeds(self) -> list[Seed]:
        """Near each local minimum, and at an end where the cost was still falling."""
        found = []
        for k in np.flatnonzero((self.slopes[:-1] < 0) & (self.slopes[1:] >= 0)):
            share = self.slopes[k] / (self.slopes[k] - self.slopes[k + 1])
            step = share * (self.arrivals[k + 1] - self.arrivals[k])
            costates = self.costates[k] + share * (self.costates[k + 1] - self.costates[k])
            found.append(
                Seed(self.costs[k] + self.slopes[k] * step / 2, (self.departure, self.arrivals[k] + step), costates)
            )
        for end, outwards in ((0, -1), (-1, 1)):
            if outwards * self.slopes[end] < 0 and abs(self.arrivals[end] - self.cheapest_arrival) < TURN:
                found.append(Seed(self.costs[end], (self.departure, self.arrivals[end]), self.costates[end]))
        return found

    @property
    def cheapest_arrival(self) -> float:
        return float(self.arrivals[np.argmin(self.costs)])

    def settles(self, arrival: float, trust_walls: bool) -> bool:
        """Whether a start there has nothing to add: it is on this curve, or behind a wall of rising cost."""
        end, outwards = (0, -1) if arrival < self.arrivals[0] else (-1, 1)
        beyond = outwards * (arrival - self.arrivals[end])
        rise = outwards * self.slopes[::-outwards][:2]  # at the end, and just before it
        return bool(beyond < 0.2 or (trust_walls and rise[0] > max(0.0, rise[-1])))


def sweep(system: Exact, shot: Shot) -> Curve:
    """Outwards from one solution, until a whole revolution on each side is dearer than the cheapest arrival."""
    system, outlook = system.coarse(), system.outlook(shot)
    points = np.hstack([[system.ends[1]], outlook.cost, outlook.gradient[:, 1], outlook.costates[0]])[np.newaxis]
    for direction in (-1, 1):
        points = _extend(system, shot, points, direction)
    points = points[np.argsort(points[:, 0])]
    return Curve(system.ends[0], points[:, 0], points[:, 1], points[:, 2], points[:, 3:])


def _far_enough(points: Array, front: Array, direction: int) -> Array:
    arrival, cost = points[np.argmin(points[:, 1]), :2]
    beyond = direction * (front[..., 0] - arrival)
    return (beyond > 1.1 * TURN) | ((beyond > 0) & (front[..., 1] > 2 * cost))


def _extend(system: Exact, shot: Shot, points: Array, direction: int) -> Array:
    """Rows of `points` are (arrival, cost, slope, costates)."""
    origin = system.ends[1]
    width = widest = float(np.clip(0.012 * system.span, min(0.4, system.span / 10), 3 * TURN))
    narrowest, bend = widest / 100, np.zeros(6)
    while abs(system.ends[1] - origin) < _FARTHEST and width > narrowest:
        share = np.linspace(0.0, 1.0, 1 + math.ceil(width / _SPACING))
        arrivals = system.ends[1] + direction * width * share
        flight = system.dynamics.fly(shot.end.whole(0), arrivals)
        if flight is None:
            width /= 2
            continue
        outlook = system.outlook(shot, flight)
        slopes, bends, step = outlook.gradient[:, 1], outlook.hessian[:, 1, 1], arrivals[1] - arrivals[0]
        # A sharp dip or crest is worth creeping through; a wall, where the transfer stops being possible, is not.
        climbing = direction * slopes[0] > 0 and bends[0] > 0 and outlook.cost[0] > 1.01 * points[:, 1].min()
        narrowest = widest / (5 if climbing else 100)
        costs = outlook.cost[0] + np.append(0.0, np.cumsum(step * (slopes[1:] + slopes[:-1]) / 2))
        costs -= step**2 / 12 * (bends - bends[0])
        window = np.column_stack([arrivals, costs, slopes, outlook.costates])
        enough = _far_enough(np.vstack([points, window]), window, direction)
        if enough.any() and width > 1:
            return np.vstack([points, window[1 : np.argmax(enough) + 1]])
        ahead = system.between(system.ends[0], arrivals[-1])
        if (following := ahead.solved(outlook.costates[-1] + bend * width**2, most=2)) is None:
            width /= 2
            continue
        found = ahead.outlook(following)
        bend = (found.costates[0] - outlook.costates[-1]) / width**2  # what the next prediction will miss by, too
        system, shot, width = ahead, following, min(widest, 1.25 * width)
        window[:, 1:] += np.outer(
            share**2, np.hstack([found.cost, found.gradient[:, 1], found.costates[0]]) - window[-1, 1:]
        )
        points = np.vstack([points, window[1:]])
        if _far_enough(points, window[-1], direction):
            break
    return points


class Minimum(NamedTuple):
    system: Exact
    shot: Shot
    cost: float
    convex: bool  # in the free longitudes

    @property
    def seed(self) -> Seed:
        return Seed(self.cost, self.system.ends, self.shot.unknowns)


def descend(system: Exact, seed: Seed, gain: float) -> Minimum | None:
    """Newton's method in the free longitudes, in a trust region, until less than `gain` of the cost is left to win."""
    free, radius = system.free, 0.5
    near = Exact.of(system.setting, *seed.ends).tolerance

    def settled(ends: Array, costates: Array) -> tuple[Exact, Shot | None]:
        there = system.between(*ends)
        return there, replace(there, tolerance=near).solved(costates)

    system, shot = settled(np.array(seed.ends), seed.costates)
    if shot is None:
        return None
    for _ in range(8 if system.borrowed else 50):
        costates, cost, gradient, hessian, tangents = (item[0] for item in system.outlook(shot))
        curvatures, axes = np.linalg.eigh((hessian + hessian.T)[np.ix_(free, free)] / 2)
        flat = 1e-3 * cost / (1 + system.span**2) + 1e-7 * np.abs(curvatures).max()  # as when both orbits are circles
        slopes = gradient[free] @ axes
        along = np.where(curvatures < -flat, -np.copysign(radius, slopes), -slopes / np.maximum(curvatures, flat))
        convex = bool(curvatures[0] >= -flat)
        if convex and -slopes @ along <= gain * cost and np.linalg.norm(shot.residual) < system.tolerance:
            return Minimum(system, shot, float(cost), convex)
        step = np.zeros(2)
        step[free] = axes @ along * min(1.0, radius / (np.linalg.norm(along) + 1e-300))
        there, trial = settled(system.ends + step, costates + tangents @ step)
        length = float(np.linalg.norm(step))
        if trial is None or (length > 0.02 and there.outlook(trial).cost[0] > cost * (1 + 2e-6)):
            radius = length / 3
            if radius < 1e-3:
                return None
        else:
            system, shot, radius = there, trial, min(0.7, max(radius, 1.5 * length))
    return None
