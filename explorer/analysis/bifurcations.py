"""The bifurcation between circles: beyond a threshold, the cheapest plane change passes through ellipses."""

import math
from typing import NamedTuple

import numpy as np

from explorer.orbits.kepler import Array
from explorer.problem.canonical import Problem
from explorer.problem.scenario import Scenario
from explorer.problem.solution import Progress, silent
from explorer.theories.sphere import Arc, GreatCircle, cheapest_arc
from explorer.theories.velocity_plane import Line

CIRCULAR = GreatCircle(0.0, 0.0, 1.0)  # the extremal that turns a circular orbit's plane and keeps it circular
BIFURCATION_ANGLE = float(CIRCULAR.conjugate_arc() - CIRCULAR.lag(CIRCULAR.conjugate_arc()))  # at its conjugate point


def circular_arc(turn: float) -> Arc:
    return Arc(CIRCULAR, turn / (1 - CIRCULAR.lag(1.0)))


class Bifurcation(NamedTuple):
    plane_change: Array  # degrees
    circular_cost: Array
    cheapest_cost: Array
    greatest_e: Array
    threshold: float


def power_limited_bifurcation(a: float = 1.0) -> Bifurcation:
    """Return both power-limited branches, with the cost as 2TJ in canonical units, for a target of radius `a`."""
    turns = np.union1d(np.radians(np.linspace(0.0, 90.0, 181)), [BIFURCATION_ANGLE])
    cheapest = [cheapest_arc(0.0, 0.0, turn) for turn in turns]
    circular = [circular_arc(turn) for turn in turns]
    costs = [
        np.array([Line.reaching(a, min(arc.chi, math.pi)).rate ** 2 for arc in arcs]) for arcs in (circular, cheapest)
    ]
    greatest_e = np.array([abs(arc.circle.north) * (arc.length > 1) for arc in cheapest])
    return Bifurcation(np.degrees(turns), costs[0], costs[1], greatest_e, math.degrees(BIFURCATION_ANGLE))


def minimum_time_bifurcation(progress: Progress = silent) -> Bifurcation:
    """Return both averaged minimum-time branches from 7000 km to GEO, with the cost as ΔV in km/s."""
    from scipy.optimize import brentq

    from explorer.optimal.averaged.problem import rough
    from explorer.optimal.formulation import variables
    from explorer.optimal.formulation.descent import minima
    from explorer.optimal.formulation.jacobi import passes_jacobi_test
    from explorer.optimal.formulation.path_following import newton_homotopy
    from explorer.optimal.formulation.setting import Setting
    from explorer.optimal.formulation.single_shooting import Shot
    from explorer.optimal.numerics.budget import Budget

    problem = Problem.of(Scenario.preset("edelbaum-leo-geo").replace({"initial.i": 0, "target.i": 40}))
    system = rough(Setting.of(problem, Budget()), nodes=16, tolerance=1e-8).but(tolerance=1e-8)

    def solved(degrees: float, near: Array) -> Shot:
        guess = near.copy()
        guess[variables.I] = math.radians(degrees)
        if (shot := newton_homotopy(system, guess)) is None:
            raise ArithmeticError(f"the branch was lost at {degrees}°")
        return shot

    tangential = system.setting.coast(0.6 / problem.acceleration)
    tangential[variables.ELEMENT_COSTATES] = 1, 0, 0, 0, 0
    angles = np.concatenate([np.arange(0.0, 40.0, 5.0), [40.0, 41.0, 41.5, 42.0, 43.0], np.arange(45.0, 76.0, 2.5)])
    circular, rows, eccentric = [solved(0.0, tangential)], [], None
    for index, degrees in enumerate(angles):
        progress(index / len(angles), "Following both branches")
        circular.append(best := solved(degrees, circular[-1].variables))
        if not passes_jacobi_test(system, best):
            best = eccentric = (
                solved(degrees, eccentric.variables) if eccentric and degrees > 45 else minima(system, best)[0].shot
            )
        path = system.dynamics.propagate(best.propagation.start, np.linspace(0.0, best.duration, 101))
        greatest_e = float(np.hypot(*path.states[:, 1:3].T).max()) if path else math.nan
        costs = (problem.delta_v_after(shot.duration) * problem.scale.speed for shot in (circular[-1], best))
        rows.append([*costs, greatest_e])
    first = next(index for index, row in enumerate(rows) if row[2] > 1e-4)
    threshold = brentq(
        lambda degrees: np.linalg.det(system.jacobian(solved(degrees, circular[first].variables))[:, system.index]),
        *angles[first - 1 : first + 1],
        xtol=1e-3,
    )
    circular_cost, cheapest_cost, eccentricities = np.array(rows).T
    return Bifurcation(angles, circular_cost, cheapest_cost, eccentricities, threshold)
