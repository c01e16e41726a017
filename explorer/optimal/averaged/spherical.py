"""The strategy for the averaged optimum without J2.

The power-limited problem comes first, since zero costates solve it for a target that is the initial orbit. A
continuation moves the target from there to its place, minimum time starts from that solution, and the target's free
elements are freed last.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from explorer.optimal.averaged.problem import distinct, with_limited_power, without_symmetries
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.descent import Minimum, minima
from explorer.optimal.formulation.jacobi import determinant_keeps_its_sign
from explorer.optimal.formulation.path_following import follow_homotopy, newton, newton_homotopy
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.optimal.model import layout
from explorer.orbits.elements import Elements, distance
from explorer.orbits.frames import angle_between, equinoctial_axes, mutual_node
from explorer.orbits.kepler import Array

# From here on, a detour through eccentric orbits can be the cheapest way to turn the plane.
_LARGE_PLANE_CHANGE = math.radians(33)
_DETOUR = 0.4  # the size of such a detour, in eccentricity
# Below these, where the apsides lie hardly changes what a plane change costs.
_SOME_ECCENTRICITY, _SOME_PLANE_CHANGE = 0.05, math.radians(3)


def starts(system: Shooting) -> list[Array]:
    """Return the target's values to start from: the nearest orbit, and those that may lead to other local minima."""
    initial, target, chart = system.setting.initial, system.setting.target, system.ends.chart
    orbits, turn = [target], angle_between(initial.normal, target.normal)
    if v.RAAN in chart.free and not chart.vector_plane and initial.e > _SOME_ECCENTRICITY:
        apsides = initial.raan + initial.argp
        if v.ARGP not in chart.free and target.e > _SOME_ECCENTRICITY:  # the node can line the apsides up
            orbits.append(target._replace(raan=apsides - target.argp))
        if initial.i < _SOME_PLANE_CHANGE < turn:  # a plane turns most cheaply about the line of apsides
            keeps = float(v.ARGP in chart.free)
            orbits += [
                target._replace(raan=node, argp=target.argp + keeps * (target.raan - node))
                for node in (apsides, apsides + math.pi)
            ]
    if v.ARGP in chart.free and target.e > _SOME_ECCENTRICITY and turn > _SOME_PLANE_CHANGE:
        node_line = target.argp + mutual_node(target.axes, initial.normal)
        along = [target._replace(argp=node_line + side) for side in (0.0, math.pi)]
        orbits.append(min(along, key=partial(distance, initial)))
    kept: list[Elements] = []
    for orbit in orbits:
        if all(distance(orbit, old) > 0.1 * system.setting.size for old in kept):
            kept.append(orbit)
    return [chart.values(orbit) for orbit in kept]


def _detours(start: Array, goal: Array) -> Iterator[Array]:
    """Yield offsets of the eccentricity vector, to apply half way along the target's path. The first is zero."""
    axes, normal = equinoctial_axes(*start[3:]), equinoctial_axes(*goal[3:])[2]
    yield np.zeros(5)
    if angle_between(axes[2], normal) > _LARGE_PLANE_CHANGE:
        node = mutual_node(axes, normal)
        for side in (_DETOUR, -_DETOUR):
            yield side * np.array([0, math.sin(node), math.cos(node), 0, 0])


def from_coast(system: Shooting, values: Array, duration: float) -> list[Minimum]:
    """Solve the power-limited problem for a held target, by continuation of the target from the end of a coast."""
    intermediate = not system.dynamics.limited
    system, coast_variables = with_limited_power(system).holding(*v.FREE_END_QUANTITIES), system.setting.coast(duration)
    coast_variables[v.TARGET], coast_variables[v.LEVEL] = values, 0.0
    if (coast := system.shoot(coast_variables)) is None:
        return []
    origin, goal, found = coast.propagation.end[layout.ELEMENTS], system.ends.chart.elements(values), []
    normals = equinoctial_axes(*origin[3:])[2], equinoctial_axes(*goal[3:])[2]
    turn = max(angle_between(*normals), 1e-9)

    def solve_at(detour: Array, share: float, guess: Array) -> Shot | None:
        if share == 1:
            return newton(system, guess)
        waypoint = origin + share * (goal - origin)
        waypoint[0] = (origin[0] ** -0.5 + share * (goal[0] ** -0.5 - origin[0] ** -0.5)) ** -2
        x, y, z = (math.sin((1 - share) * turn) * normals[0] + math.sin(share * turn) * normals[1]) / math.sin(turn)
        waypoint[3:] = np.array([x, -y]) / (1 + z)
        waypoint += detour * math.sin(math.pi * share) * (1 - math.hypot(*waypoint[1:3]))
        ends = system.ends.plain().but(waypoint=tuple(waypoint.tolist()))
        return newton(system.but(ends=ends), guess, slack=300)

    for detour in _detours(origin, goal):
        step = 0.15 if detour.any() else 1.0 if system.setting.size < 0.2 else 0.5
        shot = follow_homotopy(system.setting.budget, "the target", partial(solve_at, detour), coast_variables, step)
        if shot and intermediate and turn < _LARGE_PLANE_CHANGE and determinant_keeps_its_sign(system, shot):
            return [Minimum(system, shot, system.cost(shot))]  # what follows from it has a Jacobi test of its own
        found += minima(system, shot)
    return distinct(found)


def to_minimum_time(system: Shooting, power_limited: list[Minimum]) -> list[Minimum]:
    """Solve for minimum time from power-limited solutions, which steer much alike and need a little more ΔV."""
    problem, held, found = system.setting.problem, system.holding(*v.FREE_END_QUANTITIES), []
    for minimum in power_limited:
        shot, guess = minimum.shot, minimum.shot.variables.copy()
        guess[v.COSTATES] /= shot.length
        guess[v.LEVEL], delta_v = math.log(problem.acceleration), math.sqrt(2 * minimum.cost * shot.duration)
        for share in (1.0, 0.7, 0.4):
            guess[v.DURATION] = math.log(problem.time_to_gain(share * delta_v) + 1e-300)
            if (first := held.shoot(guess)) and (solved := newton_homotopy(held.regularised(first), first)):
                found += minima(system, solved)
                break
    return distinct(found)


def solutions(system: Shooting, values: Array) -> list[Minimum]:
    """Return the minima without J2 that are reached from one set of the target's values."""
    system = without_symmetries(system.with_dynamics(oblateness=0.0))
    if not system.dynamics.limited:
        power_limited = from_coast(system, values, 1.0)
        if (found := to_minimum_time(system, power_limited)) or not system.free_ends:
            return found
        # Minimum time can meet a fold while descending in a free element, so the power-limited problem descends first.
        freed = (each for start in power_limited for each in minima(with_limited_power(system), start.shot))
        return to_minimum_time(system, distinct(list(freed)))
    held = from_coast(system, values, system.setting.problem.duration)
    return [minimum for each in held for minimum in minima(system, each.shot)] if system.free_ends else held


def run(system: Shooting) -> list[Minimum]:
    """Return the distinct minima without J2 from every start, cheapest first."""
    return distinct([minimum for values in starts(system) for minimum in solutions(system, values)])
