"""A problem in equinoctial elements, in a frame where they are regular."""

import math
from dataclasses import dataclass

import numpy as np

from explorer.optimal.dynamics import Dynamics, Effort
from explorer.orbits.elements import Elements, distance
from explorer.orbits.kepler import Array
from explorer.problem.canonical import Problem

# Beyond this initial inclination the user's costates, too, are those of the half-turned frame.
_NEARLY_UPSIDE_DOWN = math.radians(179)


@dataclass(frozen=True)
class Setting:
    problem: Problem
    effort: Effort
    turned: bool  # worked in the frame turned 180° about x
    start: Array  # (a, h, k, p, q)
    longitude: float  # at departure; a first choice if that is free
    goal: Array  # the start again in the direct problem
    size: float  # of the change to be made, at most 1

    @classmethod
    def of(cls, problem: Problem, effort: Effort) -> "Setting":
        initial, target = problem.initial, problem.target or problem.initial
        turned = initial.i + target.i > math.pi
        size = min(1.0, max(distance(initial, target), abs(problem.oblateness), 1e-5)) if problem.target else 0.1
        if turned:
            initial, target = initial.half_turned(), target.half_turned()
        longitude = initial.raan + initial.argp + problem.departure_anomaly
        return cls(problem, effort, turned, initial.equinoctial(), longitude, target.equinoctial(), size)

    @property
    def reports_turned(self) -> bool:
        return self.problem.initial.i > _NEARLY_UPSIDE_DOWN

    def given_costates(self) -> Array:
        """The direct problem's six costates, in the working frame."""
        problem = self.problem
        costates = problem.costates("equinoctial")
        if self.turned == self.reports_turned or problem.target:
            return costates
        return half_turn(np.array([*problem.initial.equinoctial(), 0.0, *costates]))[6:]

    @property
    def already_there(self) -> bool:
        """No thrust is needed: with limited power J2 would still carry the orbit away."""
        problem = self.problem
        drifts = problem.limited_power and problem.oblateness
        return isinstance(problem.target, Elements) and distance(problem.initial, problem.target) < 1e-13 and not drifts

    def dynamics(self, system: int) -> Dynamics:
        problem = self.problem
        flow = problem.acceleration / problem.exhaust_speed
        return Dynamics(system, self.effort, problem.acceleration, flow, problem.oblateness, size=self.size)


def miss(states: Array, goal: Array) -> tuple[Array, Array]:
    """Each state's error in (v, h, k, p, q), and the slopes of those in (a, h, k, p, q).

    The speed v = a^(−1/2) answers thrust far more linearly than a does.
    """
    error, slopes = states[:, :5] - goal, np.ones((len(states), 5))
    ratio = np.sqrt(goal[0] / states[:, 0])
    error[:, 0], slopes[:, 0] = 2 * (1 - ratio), ratio / states[:, 0]
    return error, slopes


def half_turn(states: Array) -> Array:
    """Elements and costates (rows 0–11) seen from the other frame. The map is canonical and its own inverse."""
    a, h, k, p, q, longitude, p_a, p_h, p_k, p_p, p_q, p_longitude = states[:12]
    plane = q + 1j * p
    plane = np.where(np.abs(plane) < 1e-12, 1e-12, plane)
    back = np.conj(plane) / plane  # longitudes lose twice the node's
    vector, p_vector = (k + 1j * h) * back, (p_k + 1j * p_h) * back
    twist = p_longitude + k * p_h - h * p_k
    tilt = -1 / plane
    p_tilt = (p_q + 1j * p_p + 2j * twist / np.conj(plane)) * np.conj(plane) ** 2
    elements = [a, vector.imag, vector.real, tilt.imag, tilt.real, longitude + np.angle(back)]
    return np.array([*elements, p_a, p_vector.imag, p_vector.real, p_tilt.imag, p_tilt.real, p_longitude])
