"""The canonical equations of one problem, ready to fly."""

import math
from dataclasses import dataclass, fields, replace
from functools import cache, cached_property
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from explorer.optimal import compiling
from explorer.optimal.model.constrained.settings import Constraints
from explorer.optimal.model.layout import (
    ACCELERATION,
    AVERAGED,
    CONSUMPTION,
    COORDINATES,
    COSTATES,
    EXACT_IN_LONGITUDE,
    EXACT_IN_TIME,
    LONGITUDE,
    LONGITUDE_COSTATE,
    SIZE,
    THRESHOLD,
    TIME,
    Parameters,
)
from explorer.optimal.numerics.budget import Budget
from explorer.optimal.propagation import kernels
from explorer.orbits.kepler import Array

_NO_RECORD = np.empty((0, 0))
# What things cost in the units of `Budget`, as measured: the Python round a flight, and the Jacobi fields.
_OVERHEAD, _FIELDS = 200.0, 4.0
_UNIFORM_NODES = 3  # on each half of the orbit; they average the limited-power Hamiltonian exactly
_MOST_ROWS = 1_200_000
_SWITCHING = 3.0  # what a restricted flight costs against a plain one, in steps and in work a step
_CONSTRAINTS = frozenset(each.name for each in fields(Constraints))


class Trajectory(NamedTuple):
    """At each stop. The rates are per unit of the system's independent variable."""

    states: Array  # (stops, SIZE)
    rates: Array
    fields: Array  # (stops, SIZE, LANES): the Jacobi fields, if they were flown
    steps: Array | None = None  # as `record` gives them, if they were kept

    def at(self, stop: int) -> "Trajectory":
        return Trajectory(self.states[stop, np.newaxis], self.rates[stop, np.newaxis], self.fields[stop, np.newaxis])

    def whole(self, stop: int) -> Array:
        """The array to fly on from."""
        return np.concatenate([self.states[stop], self.fields[stop].ravel()])


@cache
def quadrature(count: int, uniform: bool = False) -> Array:
    """Nodes and weights on [0, 1]."""
    if uniform:
        return np.array([(np.arange(count) + 0.5) / count, np.full(count, 1 / count)])
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return np.array([(nodes + 1) / 2, weights / 2])


@dataclass(frozen=True)
class Dynamics:
    system: int
    budget: Budget
    parameters: Parameters
    nodes: int = 12  # on each half of the orbit, for the average of a bounded thrust
    tolerance: float = 1e-8
    size: float = 1.0  # of the change in the elements; errors are measured against it
    angle: float = 0.0  # that an exact flight in time should cover, if that is known
    drift: float = 0.0  # the fastest rate at which J2 turns an end orbit
    constraints: Constraints | None = None
    # The ends of the steps of a refinement, as shares of the flight. Where arcs of thrust or shadow are born, the
    # averaged rates have kinks, and steps that adapt to them make the arrival too noisy to aim.
    mesh: tuple[float, ...] = ()

    def but(self, **changes: Any) -> "Dynamics":
        """A copy with other values of its fields, its parameters or its restrictions."""
        if self.constraints and (names := changes.keys() & _CONSTRAINTS):
            changes["constraints"] = replace(self.constraints, **{name: changes.pop(name) for name in names})
        constants = {name: changes.pop(name) for name in Parameters._fields if name in changes}
        return replace(self, parameters=self.parameters._replace(**constants), **changes)

    @property
    def limited(self) -> bool:
        return self.parameters.homotopy == 0

    @property
    def coasts(self) -> bool:
        return bool(self.constraints and self.constraints.coasts)

    @property
    def has_minimum_altitude(self) -> bool:
        return bool(self.constraints and self.constraints.floor)

    @property
    def scale_free(self) -> bool:
        """Whether the costates' length, the threshold included, has no effect on the flight."""
        return self.parameters.homotopy == 1 and not self.has_minimum_altitude

    @property
    def _kernels(self) -> ModuleType:
        return compiling.constrained_kernels(self.budget.progress) if self.constraints else kernels

    @property
    def clock(self) -> int:
        """The entry of the state that is the independent variable."""
        return LONGITUDE if self.system == EXACT_IN_LONGITUDE else TIME

    @cached_property
    def arguments(self) -> tuple[Array, Array]:
        if self.constraints:
            return self.constraints.constants(self.parameters), quadrature(self.nodes)
        return np.array(self.parameters), quadrature(_UNIFORM_NODES if self.limited else self.nodes, self.limited)

    def _allowed_errors(self, start: Array, stop: float) -> Array:
        *costates, longitude_costate = start[COSTATES].tolist()
        primer = max(*map(abs, costates), abs(longitude_costate)) + 1e-20
        thrust = start[ACCELERATION] * (primer if self.limited else 1.0)
        ripple = min(1.0, max(thrust, abs(self.parameters.oblateness)))
        # The mean longitude feeds back into nothing, and is wanted only to a small part of a radian.
        phase = 1 + abs(stop) if self.system == AVERAGED else 1.0
        scales = [*[self.size] * 5, phase, *[primer] * 5, primer * ripple * 10, math.inf, math.inf, 1.0]
        return max(self.tolerance, 1e-14) * np.array(scales)

    def _most_steps(self, start: Array, stop: float) -> int:
        """Far more than a sound flight takes, so that one which is falling in ends soon."""
        span = abs(stop - start[self.clock])
        if self.system == AVERAGED:
            return int((120 + 10 * min(self.drift * span, 1000)) * max(1.0, 1e-7 / self.tolerance) ** 0.125)
        if self.system == EXACT_IN_LONGITUDE:
            return int(150 + 12 * span) if self.constraints and self.tolerance > 1e-10 else int(600 + 60 * span)
        return int(1000 + 200 * self.angle) if self.angle else 3_000_000

    def _run(self, y: Array, stops: Array, record: Array) -> tuple[Array, int, int]:
        found, last = np.empty((stops.size, 2, y.size)), float(stops[-1])
        costlier = _SWITCHING if self.constraints else 1.0
        most = record.shape[0] * 10 or int(self._most_steps(y, last) * costlier) + stops.size
        parameters, nodes = self.arguments
        allowed = self._allowed_errors(y, last) * (1e30 if self.mesh else 1.0)
        reached, taken, tried = self._kernels.propagate(
            self.system, y, stops, parameters, nodes, allowed, most, found, record
        )
        evaluations = costlier * (2 * nodes.shape[1] if self.system == AVERAGED else 1)
        self.budget.spend(_OVERHEAD + tried * evaluations * (_FIELDS if y.size > 2 * SIZE else 1.0))
        return found, reached, taken

    def propagate(self, start: Array, stops: Any, borrowed: Trajectory | None = None) -> Trajectory | None:
        """None if the flight breaks down: it escapes, falls straight in, or turns backwards.

        With `borrowed`, that flight's Jacobi fields are returned and none are flown, at a third of the cost.
        """
        stops = np.array(stops, dtype=float, ndmin=1)
        if not math.isfinite(stops[-1] + start[self.clock]):  # as from a guess that has left the ellipses
            return None
        if self.mesh:
            steps, ends = np.empty((len(self.mesh) + 20, start.size + 1)), stops[-1] * np.array(self.mesh)
            found, reached, taken = self._run(start.copy(), ends, steps)
            trajectory = Trajectory(
                found[-1:, 0, :SIZE], found[-1:, 1, :SIZE], found[-1:, 0, SIZE:].reshape(1, SIZE, -1)
            )
            return trajectory._replace(steps=steps[:taken, [*range(SIZE), -1]]) if reached == ends.size else None
        if borrowed:  # a refinement, whose last flight is the one reported
            steps, end, arrived = self.record(start[:SIZE], float(stops[-1]))
            ends = end[np.newaxis]
            return Trajectory(ends, self.rates_at(ends), borrowed.fields, steps) if arrived else None
        found, reached, _ = self._run(start.copy(), stops, _NO_RECORD)
        if reached < stops.size or not math.isfinite(found[-1].sum()):
            return None
        # Copies, since a view would keep the rates of the Jacobi fields alive too.
        states, rates = found[:, 0].copy(), found[:, 1, :SIZE].copy()
        return Trajectory(states[:, :SIZE], rates, states[:, SIZE:].reshape(stops.size, SIZE, -1))

    def rates_at(self, states: Array) -> Array:
        """One state a row, with no flight."""
        found = np.empty((len(states), 2, SIZE))
        record, rows = np.hstack([states, np.zeros((len(states), 1))]), np.arange(len(states))
        self._kernels.interpolate(self.system, record, rows, states[:, TIME].copy(), *self.arguments, found)
        return found[:, 1]

    def record(self, start: Array, stop: float) -> tuple[Array, Array, bool]:
        """The steps of a flight, the state that it ended in, and whether it arrived."""
        y, steps, count = start.copy(), np.empty((256, start.size + 1)), 0
        while True:
            _, arrived, taken = self._run(y, np.array([stop]), steps[count:])
            count += taken
            done = arrived or count < len(steps) or count >= _MOST_ROWS
            # In place, since a copy would double the memory that a long transfer needs.
            steps.resize((count if done else count + min(3 * count, 16384), y.size + 1), refcheck=False)
            if done:
                break
        return (steps if count else np.append(start, 0.0)[np.newaxis]), y, bool(arrived)

    def replay(self, record: Array, times: Array) -> tuple[Array, Array]:
        """The states and their rates at any times within a record, each of shape (SIZE, n)."""
        order = np.argsort(times, kind="stable")
        rows = np.maximum(np.searchsorted(record[:, TIME], times[order], side="right") - 1, 0)
        found = np.empty((times.size, 2, record.shape[1] - 1))
        self._kernels.interpolate(self.system, record, rows, times[order], *self.arguments, found)
        states, rates = np.empty((2, SIZE, times.size))
        states[:, order], rates[:, order] = found[:, 0, :SIZE].T, found[:, 1, :SIZE].T
        return states, rates

    def hamiltonian(self, states: Array, rates: Array) -> Any:
        """λ·ż, less ½Γ² for limited power or ν times the thrust. The state's entries come first."""
        price = 2 * states[THRESHOLD] / states[ACCELERATION] if self.constraints and not self.limited else self.limited
        return (np.sum(states[COSTATES] * rates[COORDINATES], axis=0) - price * rates[CONSUMPTION]) / rates[TIME]

    def matched(self, state: Array, hamiltonian: float) -> Array:
        """An exact state, given the costate of L that makes H take this value. A long flight hangs on its H."""
        state, in_time = state.copy(), self.but(system=EXACT_IN_TIME)
        for _ in range(3):
            rates = in_time.rates_at(state[np.newaxis])[0]
            state[LONGITUDE_COSTATE] += (hamiltonian - in_time.hamiltonian(state, rates)) / rates[LONGITUDE]
        return state


def departure(coordinates: Any, costates: Array, acceleration: float) -> Array:
    """A state at t = 0."""
    y = np.zeros(SIZE)
    y[COORDINATES], y[COSTATES], y[ACCELERATION] = coordinates, costates, acceleration
    return y
