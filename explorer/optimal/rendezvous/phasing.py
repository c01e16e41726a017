"""What the phase alone costs, by an averaged model that is quick enough to weigh every count of turns.

With limited power the speed v = a^(−1/2) of any orbit changes at most at the rate of the thrust, and the mean longitude
advances at v³. So let v go evenly from one end to the other, plus a bulge b·4τ(1 − τ) that makes the longitude come out
right. The least ΔV is then about √(Δv² + 16b²/3), before any change of shape or plane.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.optimal.applicability import MOST_REVOLUTIONS, rough_delta_v, rough_revolutions
from explorer.optimal.formulation.setting import Setting
from explorer.orbits import oblateness
from explorer.orbits.elements import Elements
from explorer.orbits.kepler import TURN, Real, mean_from_true
from explorer.problem.canonical import Problem


def _mean_course(orbit: Elements, anomaly: float, mean: bool, j2: float) -> tuple[float, float]:
    """The mean longitude of a coast at its start, and its rate."""
    longitude = orbit.raan + orbit.argp + mean_from_true(anomaly, orbit.e)
    a, e, i, _, _ = oblateness.mean(orbit, anomaly, j2) if j2 and not mean else orbit
    rates = oblateness.anomaly_rate(a, e, math.cos(i), j2), *oblateness.drift_rates(a, e, math.cos(i), j2)
    return float(longitude), float(sum(rates))


class Phasing(NamedTuple):
    problem: Problem
    lead: float  # of the target's mean longitude over the departure's
    motion: float  # the rate at which that grows
    speeds: tuple[float, float]
    detour: float  # what a turn of the plane does to the mean rate of the longitude, as a factor

    @classmethod
    def of(cls, setting: Setting) -> "Phasing":
        problem, j2 = setting.problem, setting.problem.oblateness
        assert problem.rendezvous is not None
        start, first = _mean_course(setting.initial, problem.departure_anomaly, problem.initial_mean, j2)
        end, last = _mean_course(setting.target, problem.rendezvous.anomaly, problem.target_mean, j2)
        straight = _mean_cube(1.0, setting.target.a**-0.5)
        detour = rough_revolutions(problem.with_limited_power(TURN)) / straight
        return cls(problem, end - start, last * problem.rendezvous.moving, (first ** (1 / 3), last ** (1 / 3)), detour)

    def likeliest_revolutions(self, duration: Real) -> Real:
        """Not rounded: those that a transfer with no regard for the phase would add to the target's longitude."""
        return ((_mean_cube(*self.speeds) * self.detour - self.motion) * duration - self.lead) / TURN

    def _bulge(self, revolutions: Real, duration: Real, detour: float = 1.0) -> Real:
        first, last = self.speeds
        wanted = (self.lead + TURN * revolutions) / duration + self.motion - _mean_cube(first, last) * detour
        linear, square, cube = 0.6 * (first**2 + last**2) + 0.8 * first * last, 0.8 * (first + last), 16 / 35
        bulge = np.minimum(wanted / linear, np.cbrt(np.abs(wanted) / cube))
        for _ in range(4):
            error = bulge * (linear + bulge * (square + bulge * cube)) - wanted
            bulge = bulge - error / (linear + bulge * (2 * square + 3 * bulge * cube))
        return bulge

    def least_delta_v(self, revolutions: int, duration: float) -> float:
        """As √(2JT). The true one is seldom less."""
        return math.hypot(self.speeds[1] - self.speeds[0], 4 / math.sqrt(3) * self._bulge(revolutions, duration))

    def likely_delta_v(self, revolutions: Real, duration: Real) -> Real:
        """With the change of shape and plane. A short flight also has to dash to its place and stop."""
        problem = self.problem
        bulge = self._bulge(revolutions, duration, self.detour) * (
            1 + 2 / (1 + (duration * self.speeds[0] ** 3 / 4) ** 4)
        )
        return np.hypot(rough_delta_v(problem.initial, problem.require_target()), 4 / math.sqrt(3) * bulge)

    def likely_least_time(self) -> float:
        """The shortest duration in which the engine gives the likely ΔV; a long one if there is none."""
        problem = self.problem
        longest = min(
            TURN * MOST_REVOLUTIONS / min(self.speeds) ** 3, 0.9 * problem.exhaust_speed / problem.acceleration
        )
        durations = np.geomspace(1e-6 * longest, longest, 1400)
        revolutions = np.floor(self.likeliest_revolutions(durations)) + np.array([[0], [1]])
        needed = self.likely_delta_v(revolutions, durations).min(axis=0) / problem.delta_v_after(durations)
        return float(durations[np.argmax(needed < 1) if needed.min() < 1 else np.argmin(needed)])


def _mean_cube(first: float, last: float) -> float:
    return (first + last) * (first**2 + last**2) / 4
