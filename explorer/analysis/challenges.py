"""Transfers about the Earth to be steered by hand, and how an attempt is scored.

Each is power-limited and between coaxial orbits, so the optimum has a closed form and is there at once.
"""

import cmath
import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from explorer.analysis.steering import SteeredTrajectory, propagate_locus, thrust_at
from explorer.methods import solve
from explorer.orbits.frames import angle_between
from explorer.orbits.kepler import TURN, Array
from explorer.problem.scenario import Scenario
from explorer.problem.transfer import Transfer
from explorer.theories.sphere import cheapest_arc
from explorer.theories.velocity_plane import Line

THRUST_UNIT = 1e-6  # km/s²: an attempt's locus is in mm/s²
FARTHEST = 150_000.0  # km; an apoapsis beyond it ends the trajectory
MOST_STARS = 3
GOOD_WASTE = 0.3  # the most that earns two stars


class Miss(NamedTuple):
    """The orbit reached, less the target. A complex part is a vector in the plane, with its real axis at L = 0."""

    a: float  # Δa/a
    eccentricity: complex  # the eccentricity vector
    plane: complex  # the rotation from the target's plane, in degrees, along the line of nodes

    def shares(self) -> list[float]:
        """Return each error as a fraction of its tolerance."""
        return [abs(part) / abs(most) for part, most in zip(self, ALLOWED, strict=True)]


ALLOWED = Miss(0.03, 0.03, 1.0)  # a few pixels of a drag, each


class Attempt(NamedTuple):
    trajectory: SteeredTrajectory
    miss: Miss
    waste: float | None  # once it arrives: its cost over the least for the orbit that it reached, less 1
    stars: int  # 1 for arriving, 2 for arriving with little waste, 3 for matching the optimum
    locus: Array  # the one propagated, in mm/s²


@dataclass(frozen=True)
class Challenge:
    title: str
    initial: tuple[float, float, float]  # a in km, e, and i in degrees
    target: tuple[float, float, float]
    days: float
    best_waste: float  # the most that earns three stars. The optimum changes its locus on the way, so it is never 0

    @cached_property
    def scenario(self) -> Scenario:
        initial, target = (dict(zip("aei", orbit, strict=True)) for orbit in (self.initial, self.target))
        engine = {"kind": "limited-power", "duration": f"{self.days} d"}
        return Scenario.from_dict(
            {"name": self.title, "body": "earth", "initial": initial, "target": target, "engine": engine}
        )

    @cached_property
    def optimum(self) -> Transfer:
        return solve(self.scenario, "coaxial-secular")

    def best_thrust(self, share: float, longitudes: Array) -> Array:
        """Return the optimum's (R, S, W) round its orbit in mm/s², at that fraction of the duration."""
        problem = self.optimum.problem
        steering = self.optimum.solution.sample(np.array([share * problem.duration])).steering
        return steering(longitudes[:, np.newaxis])[..., 0] * problem.scale.acceleration / THRUST_UNIT

    @cached_property
    def best_locus(self) -> Array:
        """The cheapest locus that reaches the target when it is held for the whole transfer, in mm/s²."""
        from scipy.optimize import minimize  # slow to import

        longitudes = np.linspace(0.0, TURN, 24, endpoint=False)
        harmonics = thrust_at(np.eye(3), longitudes)
        guess = np.linalg.lstsq(harmonics.T, self.best_thrust(0.5, longitudes).T, rcond=None)[0].T
        least = self.optimum.cost / self.optimum.problem.scale.cost

        @cache
        def cost_and_misses(*numbers: float) -> Array:
            trajectory, (a, vector, plane), *_ = self.attempt(np.reshape(numbers, (3, 3)))
            turn = plane * math.pi / 180
            return np.array([trajectory.cost / least, a, vector.real, vector.imag, turn.real, turn.imag])

        best = minimize(
            lambda numbers: cost_and_misses(*numbers)[0],
            guess.ravel(),
            method="SLSQP",
            constraints={"type": "eq", "fun": lambda numbers: cost_and_misses(*numbers)[1:]},
            options={"eps": 1e-4, "ftol": 1e-5},  # the trajectory is integrated to 1e-6
        )
        return best.x.reshape(3, 3)

    def attempt(self, locus: Array) -> Attempt:
        problem = self.optimum.problem
        target, scale = problem.require_target(), problem.scale
        trajectory = propagate_locus(
            locus * THRUST_UNIT / scale.acceleration,
            problem.initial,
            problem.duration,
            problem.radius,
            FARTHEST / scale.length,
        )
        a, ex, ey, _, axes = (part[..., 0] for part in trajectory.at(np.array([trajectory.duration])))
        x, y, _ = axes @ target.normal
        miss = Miss(
            float(a / target.a - 1),
            complex(ex, ey) - complex(*axes[:2] @ target.eccentricity_vector),
            cmath.rect(math.degrees(angle_between(axes[2], target.normal)), math.atan2(-x, y)),
        )
        if trajectory.stopped or max(miss.shares()) > 1:
            return Attempt(trajectory, miss, None, 0, locus)
        # Against the optimum to the target itself, stopping just short would look better than the optimum.
        _, across, up = problem.initial.axes @ axes[2]
        arc = cheapest_arc(math.asin(problem.initial.e), math.asin(ex), math.atan2(-across, up))
        least = Line.reaching(float(a), arc.chi).rate ** 2 / (2 * problem.duration)
        waste = trajectory.cost / least - 1
        return Attempt(trajectory, miss, waste, 1 + (waste <= GOOD_WASTE) + (waste <= self.best_waste), locus)


CHALLENGES = {
    "raise": Challenge("Raise", (20000, 0, 0), (42164, 0, 0), 12, 0.02),
    "circularise": Challenge("Circularise", (26560, 0.4, 0), (26560, 0, 0), 12, 0.04),
    "turn": Challenge("Turn the plane", (26560, 0, 20), (26560, 0, 0), 15, 0.04),
    "gto": Challenge("GTO to GEO", (24500, 0.72, 18), (42164, 0, 0), 18, 0.12),
}
