"""From the variables to a flight of the averaged or the exact equations."""

import math

import numpy as np

from explorer.optimal.formulation import jacobi
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.single_shooting import Propagation, Shooting
from explorer.optimal.model import layout
from explorer.optimal.propagation.dynamics import Trajectory, departure
from explorer.orbits.kepler import Array

_UNIT_SLOPES = np.zeros((layout.SIZE, v.COUNT))
_UNIT_SLOPES[layout.COSTATES, v.COSTATES], _UNIT_SLOPES[layout.LONGITUDE, v.DEPARTURE] = np.eye(6), 1.0
_SHORTEST_ARC = 1e-4
_LONG = 600.0  # radians; such a transfer takes so few shots that the Jacobi test is best flown with each


def launch(system: Shooting, variables: Array) -> tuple[Array, Array]:
    """The state at departure, and its slopes."""
    origin, constraints = system.ends.departure(variables[v.DEPARTURE]), system.dynamics.constraints
    acceleration = constraints.acceleration if constraints else math.exp(variables[v.LEVEL])
    start = departure((*origin.elements, variables[v.DEPARTURE]), variables[v.COSTATES], acceleration)
    slopes = _UNIT_SLOPES.copy()
    slopes[layout.ELEMENTS, v.DEPARTURE] = origin.slopes[:, 0]
    if constraints:
        start[layout.THRESHOLD], slopes[layout.THRESHOLD, v.THRESHOLD] = variables[v.THRESHOLD], 1.0
    else:
        slopes[layout.ACCELERATION, v.LEVEL] = acceleration
    return start, slopes


def with_fields(start: Array, slopes: Array) -> Array:
    return np.concatenate([start, slopes[:, : layout.LANES].ravel()])


def with_unit_fields(start: Array) -> Array:
    """With the Jacobi fields that vary the costates."""
    return with_fields(start, _UNIT_SLOPES)


def direct(system: Shooting, variables: Array) -> Propagation | None:
    """The ends are the flight's own first and last states."""
    start, slopes = launch(system, variables)
    in_time = system.dynamics.clock == layout.TIME
    if not in_time and not _SHORTEST_ARC < variables[v.ARRIVAL] - variables[v.DEPARTURE] < 1e5:
        return None
    launched, stop = with_fields(start, slopes), math.exp(variables[v.DURATION]) if in_time else variables[v.ARRIVAL]
    if not (in_time or system.borrowed or system.dynamics.constraints) and stop - variables[v.DEPARTURE] > _LONG:
        trail = system.dynamics.propagate(
            launched, jacobi.exact_stops(variables[v.DEPARTURE], stop, stop - variables[v.DEPARTURE])
        )
        return trail and arrived(system, variables, start, slopes, launched, trail.at(-1))._replace(trail=trail)
    trajectory = system.dynamics.propagate(launched, stop, system.borrowed)
    return trajectory and arrived(system, variables, start, slopes, launched, trajectory)


def meeting(system: Shooting, variables: Array) -> Propagation | None:
    """A `direct` flight whose arrival longitude is the target's, and so follows the duration."""
    target, duration, variables = system.ends.meeting, math.exp(variables[v.DURATION]), variables.copy()
    assert target is not None
    variables[v.ARRIVAL] = target.longitude(duration)
    if propagation := direct(system, variables):
        rate = duration * target.motion.at(duration)[1][layout.LONGITUDE]
        for slopes in (propagation.end_jacobian, propagation.lag_gradient):
            slopes[..., v.DURATION] += rate * slopes[..., v.ARRIVAL]
    return propagation


def arrived(
    system: Shooting, variables: Array, start: Array, slopes: Array, launched: Array, trajectory: Trajectory
) -> Propagation:
    """Whichever of duration and arrival does not stop the flight takes its flown value, if it is unknown."""
    end, end_jacobian, variables = trajectory.states[0], np.zeros((layout.SIZE, v.COUNT)), variables.copy()
    end_jacobian[:, : layout.LANES] = trajectory.fields[0]
    if system.dynamics.clock == layout.TIME:
        end_jacobian[:, v.DURATION] = trajectory.rates[0] * end[layout.TIME]
        if v.ARRIVAL in system.unknown:
            variables[v.ARRIVAL] = end[layout.LONGITUDE]
        lag, lag_gradient = end[layout.LONGITUDE] - variables[v.ARRIVAL], end_jacobian[layout.LONGITUDE].copy()
        lag_gradient[v.ARRIVAL] = -1.0
    else:
        end_jacobian[:, v.ARRIVAL], variables[v.ARRIVAL] = trajectory.rates[0], end[layout.LONGITUDE]
        if v.DURATION in system.unknown and not system.ends.meeting:
            variables[v.DURATION] = math.log(end[layout.TIME])
        duration, lag_gradient = math.exp(variables[v.DURATION]), -end_jacobian[layout.TIME]
        lag, lag_gradient[v.DURATION] = duration - end[layout.TIME], duration
    return Propagation(variables, start, slopes, end, end_jacobian, lag, lag_gradient, launched, trajectory)
