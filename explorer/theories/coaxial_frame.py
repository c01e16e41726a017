"""The geometry of coaxial orbits: one line is both orbits' line of apsides and the intersection of their planes.

The state is (a, e, θ). e is signed: negative when the periapsis is at the line's other end. θ rotates the plane about
the line, in the sense that raises the inclination (or the RAAN, when the apsides are 90° from it).
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from explorer.orbits.elements import Elements, State
from explorer.orbits.frames import mutual_node, tilted, turned_in_plane
from explorer.orbits.gauss import primer
from explorer.orbits.kepler import Array, Real, mean_from_true, true_from_mean, wrap
from explorer.problem.canonical import Problem
from explorer.problem.errors import NotApplicable

# Forgives angles typed to four decimals of a degree. What is left shows in the miss.
MISALIGNMENT = 2e-6


class CoaxialFrame(NamedTuple):
    axes: Array
    sense: float
    start: Array  # (a, e, θ) at departure
    end: Array | None
    mean_anomaly: float  # at departure

    @staticmethod
    def of(problem: Problem) -> "CoaxialFrame":
        problem.require_limited_power()
        initial, target = problem.initial, problem.target
        if target is None:
            problem.costates("coaxial")
        frame = _frame(initial, target and Elements(1.0, *target[1:]), problem.departure_anomaly)
        if target is None or frame.end is None:
            return frame
        end = frame.end.copy()
        end[0] = target.a
        return CoaxialFrame(frame.axes, frame.sense, frame.start, end, frame.mean_anomaly)

    @property
    def change(self) -> Array:
        """The change in (a, e, θ) from the start to the target, in the boundary-value problem."""
        assert self.end is not None
        return self.end - self.start

    def state(self, a: Array, e: Array, theta: Array, mean_anomaly: Array) -> State:
        return State(a, e, np.zeros_like(e), true_from_mean(mean_anomaly, e), tilted(self.axes, self.sense * theta))

    def thrust(self, a: Real, e: Real, costates: Array, anomaly: Array) -> Array:
        """Return the thrust of da Silva Fernandes and das Chagas Carvalho (2018), eqs. 11–13, with p_M = 0."""
        p_a, p_e, p_theta = costates
        return primer(a, e, 0.0, anomaly, p_a, p_e, 0.0, self.sense * p_theta)


@lru_cache(maxsize=256)  # a and the duration, which sliders and maps often vary, play no part
def _frame(initial: Elements, target: Elements | None, anomaly: float) -> CoaxialFrame:
    offset = _line_of_apsides(initial, target)
    axes = turned_in_plane(initial.axes, offset)
    argp = initial.argp + offset
    sense = math.copysign(1.0, math.cos(argp) if abs(math.cos(argp)) > 1e-6 else math.sin(argp))
    start, end = np.array([1.0, initial.e * math.cos(offset), 0.0]), None
    if target is not None:
        normal, eccentricity = axes @ target.normal, axes @ target.eccentricity_vector
        if max(abs(normal[0]), math.hypot(*eccentricity[1:]), initial.e * abs(math.sin(offset))) > MISALIGNMENT:
            raise _not_coaxial(initial, target)
        end = np.array([target.a, eccentricity[0], sense * math.atan2(-normal[1], normal[2])])
    return CoaxialFrame(axes, sense, start, end, mean_from_true(anomaly - offset, start[1]))


def _line_of_apsides(initial: Elements, target: Elements | None) -> float:
    """Return the angle of the common line of apsides from the initial orbit's periapsis, within ±90°."""
    if target is None or initial.e >= max(target.e, MISALIGNMENT):
        return 0.0
    if target.e >= MISALIGNMENT:
        x, y, _ = initial.axes @ target.axes[0]
        angle = math.atan2(y, x)
    else:
        angle = mutual_node(initial.axes, target.normal)
    return float(wrap(2 * angle)) / 2


def _not_coaxial(initial: Elements, target: Elements) -> NotApplicable:
    if np.linalg.norm(np.cross(initial.normal, target.normal)) < MISALIGNMENT:
        x, y, _ = target.axes @ initial.axes[0]
        name, argp = "target", target.argp + math.atan2(y, x)
    elif initial.e * abs(math.sin(node := mutual_node(initial.axes, target.normal))) > MISALIGNMENT:
        name, argp = "initial", initial.argp + node
    else:
        name, argp = "target", target.argp + mutual_node(target.axes, initial.normal)
    degrees = round(math.degrees(argp), 5) % 180
    return NotApplicable(
        "the orbits are not coaxial: both lines of apsides must lie where the planes meet. "
        f"Set this to {degrees:.8g}° or {degrees + 180:.8g}°, or use averaged.",
        f"{name}.argp",
    )
