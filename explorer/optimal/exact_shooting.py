"""The exact boundary problem between fixed longitudes, with the true longitude as the independent variable.

So posed, the problem is smooth and nearly linear. The unknowns are the six costates. The sixth condition is the
duration with limited power; with minimum time it fixes the costates' length, which has no effect on the flight.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from explorer.optimal.continuation import Shot, newton
from explorer.optimal.dynamics import Dynamics, Flight, departure
from explorer.optimal.jacobi import ConjugatePoint, first_conjugate_point
from explorer.optimal.layout import CONSUMPTION, EXACT_IN_LONGITUDE, LANES, LONGITUDE, LONGITUDE_COSTATE, SIZE, TIME
from explorer.optimal.setting import Setting, miss
from explorer.orbits.kepler import TURN, Array

_DEPARTURE_LANE = 6


class Outlook(NamedTuple):
    """The solutions that would end at each stop of a flight, to first order. Pairs are (departure, arrival)."""

    costates: Array  # (n, 6)
    cost: Array  # (n,)
    gradient: Array  # (n, 2)
    hessian: Array  # (n, 2, 2)
    tangents: Array  # (n, 6, 2): how the costates follow the two longitudes


@dataclass(frozen=True)
class Exact:
    setting: Setting
    dynamics: Dynamics
    ends: tuple[float, float]
    tolerance: float  # on the residual
    borrowed: Flight | None = None  # a nearby flight whose Jacobi fields serve for this one

    @classmethod
    def of(cls, setting: Setting, departure: float, arrival: float) -> "Exact":
        """At the rough accuracy that is enough for searching."""
        dynamics = setting.dynamics(EXACT_IN_LONGITUDE).but(tolerance=1e-6 / (1 + (arrival - departure) / 20))
        return cls(setting, dynamics, (departure, arrival), 1e-4 * setting.size)

    def coarse(self) -> "Exact":
        """For sweeping, where every point is corrected to first order anyway. Long flights have no slack to give."""
        slack = 1 + 80 / (1 + (self.span / 60) ** 2)
        return replace(
            self,
            dynamics=self.dynamics.but(tolerance=self.dynamics.tolerance * slack),
            tolerance=self.tolerance * slack,
        )

    def fine(self) -> "Exact":
        """Errors in a grow into errors of phase, so longer flights need tighter steps."""
        dynamics = self.dynamics.but(tolerance=max(3e-11 / (1 + self.span / 30), 3e-14))
        return replace(self, dynamics=dynamics, tolerance=max(1e-9 * self.setting.size, 3e-13 * self.span))

    def between(self, departure: float, arrival: float) -> "Exact":
        return replace(self, ends=(float(departure), float(arrival)))

    @property
    def span(self) -> float:
        return self.ends[1] - self.ends[0]

    @property
    def free(self) -> list[int]:
        return [0, 1] if self.setting.problem.anomaly is None else [1]

    def _linearised(self, costates: Array, flight: Flight) -> tuple[Array, Array]:
        """The residuals, and their slopes in the costates (columns 0–5), the departure (6) and the arrival (7)."""
        error, slopes = miss(flight.states, self.setting.goal)
        residual, matrix = np.zeros((len(error), 6)), np.zeros((len(error), 6, LANES))
        residual[:, :5] = error
        matrix[:, :5] = flight.fields[:, :5]
        matrix[:, :5, 7] = flight.rates[:, :5]
        matrix[:, :5] *= slopes[:, :, np.newaxis]
        if self.dynamics.limited:
            duration, size = self.setting.problem.duration, self.setting.size
            residual[:, 5] = size * (1 - flight.states[:, TIME] / duration)
            matrix[:, 5] = -size / duration * flight.fields[:, TIME]
            matrix[:, 5, 7] = -size / duration * flight.rates[:, TIME]
        else:
            matrix[:, 5, :5] = costates[:5]
        return residual, matrix

    def __call__(self, costates: Array) -> Shot | None:
        if self.span < 1e-3:
            return None
        if not self.dynamics.limited:
            costates = costates / np.linalg.norm(costates[:5])
        start = departure(self.setting.start, self.ends[0], costates, fields=True)
        if len(self.free) == 2 and not self.borrowed:
            if (first := self.dynamics.fly(start[:SIZE], self.ends[0])) is None:
                return None
            later = -first.rates[0]  # leaving later is like having run backwards to the same longitude
            later[LONGITUDE] = 0.0
            start[SIZE + _DEPARTURE_LANE :: LANES] = later
        if (end := self.dynamics.fly(start, self.ends[1], self.borrowed)) is None:
            return None
        residual, matrix = self._linearised(costates, end)
        return Shot(costates, residual[0], matrix[0, :, :6], start, end)

    def solved(self, costates: Array, most: int = 5) -> Shot | None:
        """By Newton alone, and only on the near side of a fold or conjugate point."""
        shot = newton(self, costates, self.tolerance, most=most)
        return shot if shot and self.upright(shot) else None

    def upright(self, shot: Shot) -> bool:
        """False after an odd number of conjugate points: a test that costs no flight."""
        return bool(np.linalg.det(shot.jacobian) > 0)

    def outlook(self, shot: Shot, flight: Flight | None = None) -> Outlook:
        """At the shot's own end, or at the stops of a flight that carries it on or back."""
        flight, costates = flight or shot.end, shot.unknowns
        residual, matrix = self._linearised(costates, flight)
        moves = -np.linalg.solve(matrix[:, :, :6], np.dstack([residual, matrix[:, :, 6:]]))

        def response(row: int) -> Array:
            change = np.einsum("nj,njk->nk", flight.fields[:, row, :6], moves)
            change[:, 0] += flight.states[:, row]
            change[:, 1] += flight.fields[:, row, _DEPARTURE_LANE]
            change[:, 2] += flight.rates[:, row]
            return change

        at_departure = moves[:, 5].copy()
        at_departure[:, 0] += costates[5]
        slopes = np.stack([-at_departure, response(LONGITUDE_COSTATE)], axis=1)
        if not self.dynamics.limited:
            slopes /= np.abs(self.dynamics.hamiltonian(flight.states.T, flight.rates.T))[:, np.newaxis, np.newaxis]
        cost = response(CONSUMPTION if self.dynamics.limited else TIME)[:, 0]
        return Outlook(costates + moves[:, :, 0], cost, slopes[:, :, 0], slopes[:, :, 1:], moves[:, :, 1:])

    def conjugate_point(self, shot: Shot) -> ConjugatePoint | None:
        # Over a short arc the determinant is lost in rounding, and no conjugate point comes so soon.
        first = self.ends[0] + min(1.0, self.span / 2)
        stops = np.linspace(first, self.ends[1], 24 + min(int(4 * self.span / TURN), 3000))
        matrices = partial(self._matrices, shot.unknowns)
        return first_conjugate_point(self.dynamics, shot.start, stops, matrices)

    def _matrices(self, costates: Array, flight: Flight) -> Array:
        return self._linearised(costates, flight)[1][:, :, :6]

    def sound(self, shot: Shot) -> bool:
        return self.upright(shot) and self.conjugate_point(shot) is None


def matched(dynamics: Dynamics, elements: Array, longitude: float, costates: Array, hamiltonian: float) -> Array:
    """Averaged costates, with the costate of L that gives the exact H the averaged one's value."""
    costates = np.append(costates[:5], 0.0)
    for _ in range(3):
        start = departure(elements, longitude, costates)
        here = dynamics.fly(start, longitude if dynamics.system == EXACT_IN_LONGITUDE else 0.0)
        if here is None:
            break
        state, rates = here.states[0], here.rates[0]
        costates[5] += (hamiltonian - dynamics.hamiltonian(state, rates)) * rates[TIME] / rates[LONGITUDE]
    return costates
