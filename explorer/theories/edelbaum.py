"""Minimum time between circles, with the yaw held for each half revolution: Kechichian (1997), eqs. 33 and 41–44."""

import math
from collections.abc import Callable

import numpy as np

from explorer.orbits.elements import Elements, State
from explorer.orbits.frames import angle_between, mutual_node, tilted, turned_in_plane
from explorer.orbits.freedom import nearest
from explorer.orbits.kepler import Array
from explorer.problem.canonical import Problem
from explorer.problem.errors import NotApplicable
from explorer.problem.solution import Progress, Samples, Solution
from explorer.theories.velocity_plane import Line

NEARLY_CIRCULAR = 0.01


def _target(problem: Problem) -> Elements:
    """Return the nearest circular target, since the cost rises with the angle between the planes."""
    target = nearest(problem.require_target(), problem.free, problem.initial)
    return target._replace(e=0.0) if "e" in problem.free else target


def check(problem: Problem) -> None:
    if problem.limited_power:
        raise NotApplicable("this method needs constant acceleration or thrust. Choose either kind.", "engine.kind")
    for name, orbit in (("initial", problem.initial), ("target", _target(problem))):
        if orbit.e > NEARLY_CIRCULAR:
            raise NotApplicable(
                f"this method joins circles. Set e to 0 (at most {NEARLY_CIRCULAR}), or use averaged.", f"{name}.e"
            )


def solve(problem: Problem, progress: Progress) -> Solution:
    initial, target, scale = problem.initial, _target(problem), problem.scale
    plane_change = angle_between(initial.normal, target.normal)
    node = mutual_node(initial.axes, target.normal)
    axes = turned_in_plane(initial.axes, node)
    final_chi = min(math.pi / 2 * plane_change, math.pi)
    delta_v = Line.reaching(target.a, final_chi).rate
    line = Line.reaching(target.a, final_chi, delta_v) if delta_v else Line(-1.0, 0.0)
    duration = float(problem.time_to_gain(delta_v))
    # A second more is spent at the final acceleration, so that scales every sensitivity.
    final_acceleration = problem.acceleration * math.exp(delta_v / problem.exhaust_speed)
    if final_acceleration > 1e9 * problem.acceleration:
        raise NotApplicable("the transfer would use the whole mass. Raise the specific impulse.", "engine.isp")
    plane_costate = -math.pi / 2 * line.dy / final_acceleration
    angle_swept = _angle_swept(problem, line, delta_v)

    def yaw_after(gained: Array | float) -> Array:
        return np.arctan2(line.dy, -line.dx - gained)

    def sample(times: Array) -> Samples:
        gained, acceleration = problem.delta_v_after(times), problem.acceleration_after(times)
        yaw, chi, zero = yaw_after(gained), line.chi(gained), np.zeros_like(times)
        planes = tilted(axes, chi * (plane_change / final_chi if final_chi else 0.0))
        longitude = problem.departure_anomaly - node + angle_swept(gained)

        def steering(at: Array) -> Array:
            side = np.where(np.cos(at) >= 0, 1.0, -1.0)
            return acceleration * np.array([0 * side, np.cos(yaw) + 0 * side, np.sin(yaw) * side])

        return Samples(
            state=State(line.speed(gained) ** -2, zero, zero, longitude, planes),
            steering=steering,
            consumption=problem.acceleration * acceleration * times / 2,
            costates={"v": np.cos(yaw) / final_acceleration, "i": zero + plane_costate},
            chi=chi,
            columns={"beta": np.degrees(yaw)},
        )

    warnings = []
    if plane_change >= 2:
        warnings.append(
            "From a plane change of 114.6° on, the optimum passes through infinity, where the plane change is free: "
            "ΔV = v₀ + v_f is a limit, not a real trajectory."
        )
    if initial.e or target.e:
        warnings.append("Both orbits are taken as circles.")
    summary = {
        "plane_change": math.degrees(plane_change),
        "initial_yaw": math.degrees(yaw_after(0.0)),
        "final_yaw": math.degrees(yaw_after(delta_v)),
        "sensitivity": {
            "initial_speed": math.cos(yaw_after(0.0)) / final_acceleration * scale.costate("v"),
            "target_speed": -math.cos(yaw_after(delta_v)) / final_acceleration * scale.costate("v"),
            "plane_change": -plane_costate * scale.time,
            "acceleration": -duration / problem.acceleration * scale.time / scale.acceleration,
        },
    }
    return Solution(duration, sample, secular=True, delta_v=delta_v, warnings=tuple(warnings), summary=summary)


def _angle_swept(problem: Problem, line: Line, delta_v: float) -> Callable[[Array], Array]:
    """Return ∫v³dt as a function of the ΔV gained. With mass flow it has no closed form."""
    if math.isinf(problem.exhaust_speed) or delta_v < 1e-12:
        return lambda gained: line.mean_anomaly(gained) / problem.acceleration
    from scipy.interpolate import CubicSpline  # slow to import

    grid = np.linspace(0.0, delta_v, 1025)
    rate = line.speed(grid) ** 3 * np.exp(-grid / problem.exhaust_speed) / problem.acceleration
    return CubicSpline(grid, rate).antiderivative()
