"""The canonical equations of one problem, ready to fly, within an allowance of work."""

import math
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from explorer.optimal import kernels
from explorer.optimal.layout import AVERAGED, COSTATE, EXACT_IN_LONGITUDE, LANES, LONGITUDE, SIZE, TIME
from explorer.orbits.kepler import Array
from explorer.problem.solution import Progress, silent

_NO_RECORD = np.empty((0, 0))


class Exhausted(Exception):
    """The allowance of work is spent."""


@dataclass
class Effort:
    """Counts steps, not seconds, so that a solve is bounded and still gives one answer on every machine."""

    progress: Progress = silent
    steps_left: float = np.inf
    fraction: float = 0.0
    doing: str = "Solving"

    def spend(self, steps: float) -> None:
        self.steps_left -= steps + 20  # a flight's overhead
        if self.steps_left < 0:
            raise Exhausted
        self.progress(self.fraction, self.doing)


class Flight(NamedTuple):
    """At each stop. The rates are per unit of the system's independent variable."""

    states: Array  # (stops, SIZE)
    rates: Array
    fields: Array  # (stops, SIZE, LANES): the Jacobi fields, if they were flown

    def whole(self, stop: int) -> Array:
        """The array to fly on from."""
        return np.concatenate([self.states[stop], self.fields[stop].ravel()])


@cache
def _quadrature(count: int, uniform: bool) -> Array:
    if uniform:
        return np.array([(np.arange(count) + 0.5) / count, np.full(count, 1 / count)])
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return np.array([(nodes + 1) / 2, weights / 2])


@dataclass(frozen=True)
class Dynamics:
    system: int
    effort: Effort
    acceleration: float = 0.0  # 0 for limited power
    flow: float = 0.0
    oblateness: float = 0.0
    softening: float = 1e-30  # rounds off |primer| near 0
    nodes: int = 12  # on each half of the orbit, for the minimum-time average
    tolerance: float = 1e-8
    size: float = 1.0  # of the change in the elements; errors are measured against it

    def but(self, **changes: Any) -> "Dynamics":
        return replace(self, **changes)

    @property
    def limited(self) -> bool:
        return self.acceleration == 0

    def arguments(self) -> tuple[Array, Array]:
        caution = not self.limited and self.system != AVERAGED  # see `kernels._error`
        parameters = np.array([self.limited, self.acceleration, self.flow, self.oblateness, self.softening**2, caution])
        return parameters, _quadrature(3 if self.limited else self.nodes, self.limited)

    def _allowed_errors(self, start: Array) -> Array:
        primer = max(map(abs, start[COSTATE : COSTATE + 5].tolist())) + 1e-20
        thrust = min(1.0, max(self.acceleration or primer, abs(self.oblateness)))
        phase = np.inf if self.system == AVERAGED else 1.0
        scales = [*[self.size] * 5, phase, *[primer] * 5, primer * thrust * 10, 1.0]
        return max(self.tolerance, 1e-14) * np.array(scales)

    def _most_steps(self, start: Array, end: float) -> int:
        if self.system == AVERAGED:
            return 4000 if self.oblateness else 500
        span = abs(end - start[LONGITUDE if self.system == EXACT_IN_LONGITUDE else TIME])
        return int(600 + 60 * span) if self.system == EXACT_IN_LONGITUDE else 3_000_000

    def _run(self, y: Array, stops: Array, record: Array) -> tuple[Array, int, int]:
        found = np.empty((stops.size, 2, y.size))
        allowed, most = self._allowed_errors(y), self._most_steps(y, stops[-1])
        parameters, nodes = self.arguments()
        reached, taken, tried = kernels.fly(self.system, y, stops, parameters, nodes, allowed, most, found, record)
        self.effort.spend(tried * (nodes.shape[1] if self.system == AVERAGED else 1))
        return found, reached, taken

    def fly(self, start: Array, stops: Any, borrowed: Flight | None = None) -> Flight | None:
        """None if the flight breaks down: it escapes, falls straight in, or turns backwards.

        With `borrowed`, that flight's Jacobi fields are returned and none are flown, at a third of the cost.
        """
        stops = np.array(stops, dtype=float, ndmin=1)
        found, reached, _ = self._run((start[:SIZE] if borrowed else start).copy(), stops, _NO_RECORD)
        if reached < stops.size or not math.isfinite(found[-1].sum()):
            return None
        fields = borrowed.fields if borrowed else found[:, 0, SIZE:].reshape(stops.size, SIZE, -1)
        return Flight(found[:, 0, :SIZE], found[:, 1, :SIZE], fields)

    def record(self, start: Array, stop: float, most_rows: int = 1_200_000) -> tuple[Array, Array, bool]:
        """The steps of a flight, the state that it ended in, and whether it arrived."""
        y, pieces, rows = start.copy(), [], 256
        while True:
            record = np.empty((rows, y.size + 1))
            _, arrived, taken = self._run(y, np.array([stop]), record)
            pieces.append(record[:taken])
            most_rows -= taken
            if arrived or taken < rows or most_rows <= 0:
                break
            rows = min(4 * rows, 65536)
        steps = np.concatenate(pieces)
        return (steps if len(steps) else np.append(start, 0.0)[np.newaxis]), y, bool(arrived)

    def replay(self, record: Array, times: Array) -> tuple[Array, Array]:
        """The states and their rates at any times within a record, each of shape (SIZE, n)."""
        order = np.argsort(times, kind="stable")
        rows = np.maximum(np.searchsorted(record[:, TIME], times[order], side="right") - 1, 0)
        found = np.empty((times.size, 2, record.shape[1] - 1))
        kernels.interpolate(self.system, record, rows, times[order], *self.arguments(), found)
        states, rates = np.empty((2, SIZE, times.size))
        states[:, order], rates[:, order] = found[:, 0, :SIZE].T, found[:, 1, :SIZE].T
        return states, rates

    def replay_end(self, record: Array) -> tuple[Array, Array]:
        last = record[-1]
        clock = LONGITUDE if self.system == EXACT_IN_LONGITUDE else TIME
        found = self._run(last[:-1].copy(), np.array([last[clock] + last[-1]]), _NO_RECORD)[0]
        return found[0, 0], found[0, 1]

    def hamiltonian(self, states: Array, rates: Array) -> Any:
        """From λ·ż, which is H for minimum time and H + ½Γ² for limited power. The state's entries come first."""
        return (np.sum(states[6:12] * rates[:6], axis=0) - self.limited * rates[13]) / rates[TIME]


def departure(elements: Array, longitude: float, costates: Array, fields: bool = False) -> Array:
    """A state at t = 0. With `fields`, lane j varies the j-th costate."""
    y = np.zeros(SIZE * (1 + LANES * fields))
    y[:5], y[LONGITUDE], y[COSTATE : COSTATE + len(costates)] = elements, longitude, costates
    if fields:
        y[SIZE:].reshape(SIZE, LANES)[COSTATE : COSTATE + 6, :6] = np.eye(6)
    return y
