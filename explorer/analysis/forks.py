"""Circle to circle: beyond a threshold, the cheapest way to turn the plane passes through ellipses."""

import math
from typing import NamedTuple

import numpy as np

from explorer.orbits.kepler import Array
from explorer.problem.canonical import Problem
from explorer.problem.scenario import Scenario
from explorer.problem.solution import Progress, silent
from explorer.theories.sphere import Arc, GreatCircle, cheapest_arc
from explorer.theories.velocity_plane import Line


class Fork(NamedTuple):
    plane_change: Array  # degrees
    circular_cost: Array
    cheapest_cost: Array
    greatest_e: Array
    threshold: float


def limited_power_fork(a: float = 1.0) -> Fork:
    """The cost is 2TJ in canonical units, for a target of radius `a`."""
    level = GreatCircle(0.0, 0.0, 1.0)
    threshold = float(level.conjugate_arc() - level.lag(level.conjugate_arc()))
    turns = np.union1d(np.radians(np.linspace(0.0, 90.0, 181)), [threshold])
    cheapest = [cheapest_arc(0.0, 0.0, turn) for turn in turns]
    circular = [Arc(level, turn / (1 - level.lag(1.0))) for turn in turns]
    costs = [
        np.array([Line.reaching(a, min(arc.chi, math.pi)).rate ** 2 for arc in arcs]) for arcs in (circular, cheapest)
    ]
    greatest_e = np.array([abs(arc.circle.north) * (arc.length > 1) for arc in cheapest])
    return Fork(np.degrees(turns), costs[0], costs[1], greatest_e, math.degrees(threshold))


def minimum_time_fork(progress: Progress = silent) -> Fork:
    """The cost is ΔV in km/s, from 7000 km to the geostationary radius, by the averaged equations."""
    from scipy.optimize import brentq

    from explorer.optimal.averaged_shooting import Averaged
    from explorer.optimal.continuation import Shot, reach
    from explorer.optimal.dynamics import Effort
    from explorer.optimal.layout import TIME
    from explorer.optimal.setting import Setting

    base = Scenario.preset("edelbaum-leo-geo").replace({"initial.i": 0})

    def system(degrees: float) -> Averaged:
        rough = Averaged.of(Setting.of(Problem.of(base.replace({"target.i": degrees})), Effort()))
        return Averaged(rough.setting, rough.dynamics.but(nodes=16, tolerance=1e-8), 0.0, rough.goal)

    def solved(degrees: float, guess: Array) -> Shot:
        if (shot := reach(system(degrees), guess, 1e-8)) is None:
            raise ArithmeticError(f"the branch was lost at {degrees}°")
        return shot

    angles = np.concatenate([np.arange(0.0, 40.0, 5.0), [40.0, 41.0, 41.5, 42.0, 43.0], np.arange(45.0, 76.0, 2.5)])
    circular, rows, forked = [solved(0.0, np.array([1.0, 0, 0, 0, 0, -0.5]))], [], None
    for index, degrees in enumerate(angles):
        progress(index / len(angles), "Following both branches")
        here = system(degrees)
        circular.append(best := solved(degrees, circular[-1].unknowns))
        if not here.sound(best):
            best = forked = solved(degrees, forked.unknowns) if forked and degrees > 45 else here.minima(best)[0]
        path = here.dynamics.fly(best.start[:14], np.linspace(0.0, best.end.states[0, TIME], 101))
        greatest_e = float(np.hypot(*path.states[:, 1:3].T).max()) if path else math.nan
        rows.append(
            [
                *(math.exp(shot.unknowns[5]) * here.setting.problem.scale.speed for shot in (circular[-1], best)),
                greatest_e,
            ]
        )
    first = next(index for index, row in enumerate(rows) if row[2] > 1e-4)
    threshold = brentq(
        lambda degrees: np.linalg.det(solved(degrees, circular[first].unknowns).jacobian),
        *angles[first - 1 : first + 1],
        xtol=1e-3,
    )
    circular_cost, cheapest_cost, eccentricities = np.array(rows).T
    return Fork(angles, circular_cost, cheapest_cost, eccentricities, threshold)
