"""An averaged model of the cost of phasing, quick enough to compare every count of revolutions.

With limited power the speed v = a^(−1/2) of any orbit changes at most at the rate of the thrust, and the mean longitude
advances at v³. So let v go linearly from one end to the other, plus a parabola b·4τ(1 − τ) whose amplitude b makes the
longitude come out right. The least ΔV is then about √(Δv² + 16b²/3), before any change of eccentricity or plane.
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


def _mean_longitude_and_rate(orbit: Elements, anomaly: float, mean: bool, j2: float) -> tuple[float, float]:
    """Return the initial mean longitude of a coast, and its secular rate."""
    longitude = orbit.raan + orbit.argp + mean_from_true(anomaly, orbit.e)
    a, e, i, _, _ = oblateness.mean(orbit, anomaly, j2) if j2 and not mean else orbit
    rates = oblateness.anomaly_rate(a, e, math.cos(i), j2), *oblateness.drift_rates(a, e, math.cos(i), j2)
    return float(longitude), float(sum(rates))


class Phasing(NamedTuple):
    """The averaged model for one rendezvous."""

    problem: Problem
    lead: float  # of the target's mean longitude over the spacecraft's at departure, in radians
    motion: float  # the rate of the target's mean longitude
    speeds: tuple[float, float]  # v on the initial orbit and on the target
    rate_factor: float  # the factor by which a plane change alters the mean rate of the longitude

    @classmethod
    def of(cls, setting: Setting) -> "Phasing":
        problem, j2 = setting.problem, setting.problem.oblateness
        assert problem.rendezvous is not None
        start, first = _mean_longitude_and_rate(setting.initial, problem.departure_anomaly, problem.initial_mean, j2)
        end, last = _mean_longitude_and_rate(setting.target, problem.rendezvous.anomaly, problem.target_mean, j2)
        straight = _mean_cube(1.0, setting.target.a**-0.5)
        rate_factor = rough_revolutions(problem.with_limited_power(TURN)) / straight
        return cls(
            problem, end - start, last * problem.rendezvous.moving, (first ** (1 / 3), last ** (1 / 3)), rate_factor
        )

    def likeliest_revolutions(self, duration: Real) -> Real:
        """Return the count of revolutions, not rounded, of a transfer that ignores the phase."""
        return ((_mean_cube(*self.speeds) * self.rate_factor - self.motion) * duration - self.lead) / TURN

    def _amplitude(self, revolutions: Real, duration: Real, rate_factor: float = 1.0) -> Real:
        """Solve the cubic for the amplitude b that makes the longitude come out right."""
        first, last = self.speeds
        wanted = (self.lead + TURN * revolutions) / duration + self.motion - _mean_cube(first, last) * rate_factor
        linear, square, cube = 0.6 * (first**2 + last**2) + 0.8 * first * last, 0.8 * (first + last), 16 / 35
        amplitude = np.minimum(wanted / linear, np.cbrt(np.abs(wanted) / cube))
        for _ in range(4):
            error = amplitude * (linear + amplitude * (square + amplitude * cube)) - wanted
            amplitude = amplitude - error / (linear + amplitude * (2 * square + 3 * amplitude * cube))
        return amplitude

    def least_delta_v(self, revolutions: int, duration: float) -> float:
        """Estimate √(2JT) for the change of speed and phase alone. The true value is seldom less."""
        return math.hypot(self.speeds[1] - self.speeds[0], 4 / math.sqrt(3) * self._amplitude(revolutions, duration))

    def likely_delta_v(self, revolutions: Real, duration: Real) -> Real:
        """Estimate the ΔV, with the change of eccentricity and plane. A short transfer must also speed up and stop."""
        problem = self.problem
        amplitude = self._amplitude(revolutions, duration, self.rate_factor) * (
            1 + 2 / (1 + (duration * self.speeds[0] ** 3 / 4) ** 4)
        )
        return np.hypot(rough_delta_v(problem.initial, problem.require_target()), 4 / math.sqrt(3) * amplitude)

    def likely_minimum_time(self) -> float:
        """Return the shortest duration in which the engine gives the estimated ΔV or, failing that, comes nearest."""
        problem = self.problem
        longest = min(
            TURN * MOST_REVOLUTIONS / min(self.speeds) ** 3, 0.9 * problem.exhaust_speed / problem.acceleration
        )
        durations = np.geomspace(1e-6 * longest, longest, 1400)
        revolutions = np.floor(self.likeliest_revolutions(durations)) + np.array([[0], [1]])
        needed = self.likely_delta_v(revolutions, durations).min(axis=0) / problem.delta_v_after(durations)
        return float(durations[np.argmax(needed < 1) if needed.min() < 1 else np.argmin(needed)])


def _mean_cube(first: float, last: float) -> float:
    """Return the mean of v³ as v goes linearly from `first` to `last`."""
    return (first + last) * (first**2 + last**2) / 4
