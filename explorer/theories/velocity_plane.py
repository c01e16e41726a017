"""The velocity plane of three theories: with radius v = a^(−1/2) and polar angle χ, a secular transfer is straight.

Kechichian (1997), eq. 33; da Silva Fernandes and das Chagas Carvalho (2018), eqs. 64–67. The initial speed is 1.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.orbits.kepler import Real

# The line may pass through v = 0, where a is infinite; this keeps a finite there.
_SLOWEST = 1e-5


class Line(NamedTuple):
    """The point (1 + dx·s, dy·s), with dy ≥ 0. The parameter s is the time, or Edelbaum's ΔV."""

    dx: float
    dy: float

    @classmethod
    def reaching(cls, a: float, chi: float, at: float = 1.0) -> "Line":
        speed = a**-0.5
        return cls((speed * math.cos(chi) - 1) / at, speed * math.sin(chi) / at)

    @property
    def rate(self) -> float:
        return math.hypot(self.dx, self.dy)

    def speed(self, s: Real) -> Real:
        return np.maximum(np.hypot(1 + self.dx * s, self.dy * s), _SLOWEST)

    def chi(self, s: Real) -> Real:
        return np.arctan2(self.dy * s, 1 + self.dx * s)

    def parameter_at(self, chi: float) -> float:
        """Return the parameter at which the line reaches an angle; infinite if it never does."""
        if not (chi < math.pi and self.dy > 0):
            return math.inf
        closing = self.dy * math.cos(chi) - self.dx * math.sin(chi)
        return math.sin(chi) / closing if closing > 0 else math.inf

    def mean_anomaly(self, s: Real) -> Real:
        """Return the mean anomaly gained, ∫v³ds from 0."""
        rate = self.rate
        if rate * np.max(s) < 1e-3:  # the closed form cancels here, and Simpson's rule is exact to rounding
            return s * (1 + 4 * self.speed(s / 2) ** 3 + self.speed(s) ** 3) / 6
        offset = max(self.dy / rate, 1e-100)

        def primitive(x: Real) -> Real:
            return x * (2 * x * x + 5 * offset**2) * np.hypot(x, offset) + 3 * offset**4 * np.arcsinh(x / offset)

        start = self.dx / rate
        return (primitive(start + rate * s) - primitive(start)) / (8 * rate)
