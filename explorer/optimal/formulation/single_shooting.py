"""A shooting problem: a flow between two ends, and which of its variables are unknown.

A choice (a free longitude or element) is tied to an anchor by a spring: the problem solved is that of the least cost
plus ½ρ(x − anchor)². Holding the choice instead would fail where the thrust can hardly steer it, as with the arrival
of a tangential spiral; leaving it free would let Newton's method jump between the cost's ripples. With a spring
stiffer than those ripples the problem is always convex, and `descent` moves the anchors to a true minimum.
"""

import math
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.boundary_conditions import Ends
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.model import layout
from explorer.optimal.model.constrained.settings import Constraints
from explorer.optimal.model.coordinates import to_semilatus
from explorer.optimal.numerics.budget import Budget
from explorer.optimal.propagation.dynamics import Dynamics, Trajectory
from explorer.orbits.kepler import TURN, Array

_ROUND = np.arange(16) * TURN / 16
_STIFFER = 3.0  # than the sharpest ripple of the cost in a longitude
_SOFT = 0.02  # for an element that is no angle, in which the cost is convex anyway
_SHAPE = 2.0  # times the change: a plane turns more cheaply on an ellipse, which can make the cost concave in e


class Propagation(NamedTuple):
    """One flight from given variables. Slopes are in all the variables, which come last."""

    variables: Array  # as given, but for one that the flow may have set to its flown value
    start: Array  # states in the terms of the ends
    start_jacobian: Array
    end: Array
    end_jacobian: Array
    lag: float  # how far the duration and the arrival longitude disagree, in radians or time units
    lag_gradient: Array
    launched: Array  # the array that the integrator started from
    trajectory: Trajectory
    trail: Trajectory | None = None  # the same at the stops of the Jacobi test, if it was flown with them


class Flow(Protocol):
    def __call__(self, system: "Shooting", variables: Array) -> Propagation | None: ...


class Shot(NamedTuple):
    """A passage with every condition, before any spring or scale."""

    propagation: Propagation
    residual: Array
    jacobian: Array

    @property
    def variables(self) -> Array:
        return self.propagation.variables

    @property
    def duration(self) -> float:
        return math.exp(self.variables[v.DURATION])

    @property
    def length(self) -> float:
        """Of the costates, over both ends."""
        return float(self.residual[v.DURATION])

    @property
    def steering(self) -> float:
        """What the costate of the mean longitude does to the others over the flight, as a share of them."""
        return float(abs(self.variables[v.PHASE]) * self.duration / self.length)

    @property
    def span(self) -> float:
        return float(self.propagation.end[layout.LONGITUDE] - self.propagation.start[layout.LONGITUDE])


@dataclass(frozen=True)
class Shooting:
    setting: Setting
    flow: Flow
    dynamics: Dynamics
    ends: Ends
    unknown: tuple[int, ...]
    tolerance: float  # on the residual, which is in the units of an error in the elements
    length: float = 1.0  # of the costates, which is the unit of the springs
    proximal_weights: Array = field(default_factory=lambda: np.zeros(v.COUNT))
    centres: Array = field(default_factory=lambda: np.zeros(v.COUNT))
    weights: Array = field(default_factory=lambda: np.ones(v.COUNT))  # of the conditions
    phase_sets: int = v.PHASE  # where the costate of the longitude is held, its condition may set another variable
    borrowed: Trajectory | None = None  # a nearby flight whose Jacobi fields serve for this one
    regularisation: float = 1.0  # see `tied`

    @classmethod
    def of(
        cls, setting: Setting, flow: Flow, dynamics: Dynamics, ends: Ends, tolerance: float, phased: bool
    ) -> "Shooting":
        """With every choice of the problem unknown. The longitudes play no part unless it is `phased`."""
        longitudes = (v.PHASE, v.ARRIVAL, *[v.DEPARTURE] * (setting.problem.anomaly is None))
        unknown = (*range(5), *longitudes * phased, *[v.DURATION] * (not dynamics.limited), *ends.chart.free)
        return cls(setting, flow, dynamics, ends, tuple(sorted(unknown)), tolerance * setting.size)

    def but(self, **changes: Any) -> "Shooting":
        return replace(self, **changes)

    def with_dynamics(self, **changes: Any) -> "Shooting":
        return replace(self, dynamics=self.dynamics.but(**changes))

    def constrained(self, constraints: Constraints) -> "Shooting":
        """The same ends by the restricted equations. A bounded thrust then has a threshold to be found."""
        system = self.with_dynamics(constraints=constraints)
        if system.dynamics.limited:
            return system
        system = system.freeing(v.THRESHOLD)
        return system.holding(v.DURATION) if constraints.coasts else system

    def unwatched(self) -> "Shooting":
        """For work after the solve, which has no allowance and reports to nobody."""
        budget = Budget()
        return replace(self.with_dynamics(budget=budget), setting=replace(self.setting, budget=budget))

    def within_budget(self, work: tuple[float, float], shot: Shot) -> AbstractContextManager[None]:
        """`Budget.at_most`, with a fixed part and a part for each radian of the shot."""
        return self.setting.budget.at_most(work[0] + work[1] * abs(shot.span))

    def holding(self, *held: int) -> "Shooting":
        return replace(self, unknown=tuple(index for index in self.unknown if index not in held))

    def freeing(self, *freed: int) -> "Shooting":
        return replace(self, unknown=tuple(sorted({*self.unknown, *freed})))

    @cached_property
    def index(self) -> NDArray[np.int_]:
        return np.array(self.unknown)

    @cached_property
    def rows(self) -> NDArray[np.int_]:
        """The conditions that apply."""
        return np.where(self.index == self.phase_sets, v.PHASE, self.index)

    def with_free_phase(self) -> "Shooting":
        """The flight arrives where its costates take it: for a first solution where that cannot be steered."""
        return replace(self.holding(v.PHASE, v.DEPARTURE).freeing(v.ARRIVAL), phase_sets=v.ARRIVAL)

    @cached_property
    def choices(self) -> list[int]:
        return [index for index in self.unknown if index in v.CHOICES]

    def can_propagate(self, variables: Array) -> bool:
        burn = self.dynamics.parameters.burn * self.dynamics.parameters.homotopy
        duration, level = variables[v.DURATION], variables[v.LEVEL]
        if not (abs(duration) < 30 and (abs(level) < 50 or self.dynamics.constraints)):
            return False
        if not self.dynamics.constraints and burn * math.exp(duration + level) > 0.9997:
            return False  # by then the whole spacecraft is burnt
        # No transfer needs hundreds of times the orbital speed.
        return bool(self.dynamics.limited or self.dynamics.constraints or duration + level <= 6)

    def shoot(self, variables: Array) -> Shot | None:
        """None if the flight breaks down."""
        propagation = self.flow(self, variables) if self.can_propagate(variables) else None
        return propagation and self.conditions(propagation)

    def conditions(self, propagation: Propagation) -> Shot | None:
        variables, end, slopes, ends = propagation.variables, propagation.end, propagation.end_jacobian, self.ends
        goal = ends.arrival(variables, end[layout.LONGITUDE])
        if (miss := ends.miss(end, goal.elements)) is None:
            return None
        residual, jacobian = np.zeros(v.COUNT), np.zeros((v.COUNT, v.COUNT))
        costates, costate_slopes = end[layout.ELEMENT_COSTATES], slopes[layout.ELEMENT_COSTATES]
        residual[:5], jacobian[:5] = miss[0], miss[1] @ slopes[layout.ELEMENTS]
        residual[v.PHASE], jacobian[v.PHASE] = propagation.lag, propagation.lag_gradient
        residual[v.ARRIVAL], jacobian[v.ARRIVAL] = end[layout.LONGITUDE_COSTATE], slopes[layout.LONGITUDE_COSTATE]
        if ends.meeting:
            duration = math.exp(variables[v.DURATION])
            jacobian[:5, v.DURATION] -= duration * miss[2] @ ends.meeting.motion.at(duration)[1][layout.ELEMENTS]
        if choices := ends.choices:
            chain = np.eye(v.COUNT)[choices]
            if ends.target_j2:
                chain[-1] = slopes[layout.LONGITUDE]
            jacobian[:5] -= miss[2] @ goal.slopes @ chain
            residual[choices] += costates @ goal.slopes
            jacobian[choices] += goal.slopes.T @ costate_slopes + (goal.curvatures.T @ costates) @ chain
        if v.DEPARTURE in self.unknown:
            start, origin = propagation.start, ends.departure(variables[v.DEPARTURE])
            way = np.append(origin.slopes[:, 0], 1.0)
            residual[v.DEPARTURE] = -way @ start[layout.COSTATES]
            jacobian[v.DEPARTURE] = -way @ propagation.start_jacobian[layout.COSTATES]
            jacobian[v.DEPARTURE, v.DEPARTURE] -= origin.curvatures[:, 0, 0] @ start[layout.ELEMENT_COSTATES]
        length, row = self._length(propagation)
        residual[v.LEVEL] = residual[v.DURATION] = length
        jacobian[v.LEVEL] = jacobian[v.DURATION] = row
        if self._ends_at_no_threshold:
            residual[v.THRESHOLD], jacobian[v.THRESHOLD] = end[layout.THRESHOLD], slopes[layout.THRESHOLD]
        return Shot(propagation, residual, jacobian)

    def _length(self, propagation: Propagation) -> tuple[float, Array]:
        """Of the costates, and its slopes. Either end's alone can pass through 0, where the thrust reverses.

        For an engine that coasts, the threshold stands in for those at arrival, which are too sensitive to scale by.
        """
        first = propagation.variables[v.ELEMENT_COSTATES]
        if self.dynamics.coasts and v.THRESHOLD in self.unknown:
            threshold = propagation.variables[v.THRESHOLD]
            other, row = threshold**2, threshold * np.eye(v.COUNT)[v.THRESHOLD]
        else:
            last = propagation.end[layout.ELEMENT_COSTATES]
            weighted = last * (self.ends.chart.a**2, 1, 1, 1, 1)
            other, row = weighted @ last, weighted @ propagation.end_jacobian[layout.ELEMENT_COSTATES]
        length = math.sqrt((first @ first + other) / 2) + 1e-300
        row[v.ELEMENT_COSTATES] += first
        return length, row / (2 * length)

    @property
    def _ends_at_no_threshold(self) -> bool:
        return bool(self.dynamics.constraints) and not self.dynamics.coasts

    @cached_property
    def _scaling(self) -> tuple[Array, Array, Array, Array]:
        """For the conditions that apply: the factors of residual and Jacobian, and the springs' offsets and slopes."""
        factors, pull, index = self.weights.copy(), self.weights * self.proximal_weights, self.rows
        lengths, offsets = [v.DURATION, *[v.LEVEL] * (not self._ends_at_no_threshold)], pull * self.centres
        factors[v.LEVEL] = factors[v.DURATION] = offsets[lengths] = 0.1 * self.setting.size
        factors[v.PHASE + 1 :] /= self.length
        by_row = factors[index, np.newaxis]
        if self.dynamics.scale_free:  # any length of the costates will do, and a step keeps it to first order
            factors[lengths] = offsets[lengths] = 0.0
        return factors[index], by_row, offsets[index], np.diag(pull)[index]

    def residual(self, shot: Shot) -> Array:
        factors, _, offsets, pull = self._scaling
        return factors * shot.residual[self.rows] + pull @ shot.variables - offsets

    def jacobian(self, shot: Shot) -> Array:
        """Of the errors, in all the variables."""
        _, factors, _, pull = self._scaling
        return factors * shot.jacobian[self.rows] + pull

    def moves(self, shot: Shot, changes: Array) -> Array:
        """How the variables must move to change the errors by each column of `changes`, to first order."""
        moves = np.zeros((v.COUNT, *changes.shape[1:]))
        try:
            moves[self.index] = np.linalg.solve(self.jacobian(shot)[:, self.index], changes)
        except np.linalg.LinAlgError:
            moves[self.index] = np.nan
        return moves

    def ahead(self, shot: Shot, move: Array) -> Array:
        """The variables after a move. Where the costates' length is arbitrary, it is kept from straying."""
        variables = shot.variables + move
        if move[v.DEPARTURE] and self.dynamics.system == layout.EXACT_IN_LONGITUDE:
            variables[v.PHASE] = self._keeping_hamiltonian(shot, move)
        if self.dynamics.scale_free:
            variables[v.COSTATES] *= self.length / shot.length
            variables[v.THRESHOLD] *= self.length / shot.length if self.dynamics.constraints else 1.0
        return variables

    def _keeping_hamiltonian(self, shot: Shot, move: Array) -> float:
        """The costate of L after a move of the departure. H follows that move smoothly, where the costate ripples."""
        start, variables = shot.propagation.start, shot.variables + move
        dynamics, change = self.dynamics.but(system=layout.EXACT_IN_TIME), shot.propagation.start_jacobian @ move
        rates = dynamics.rates_at(start[np.newaxis])[0]
        rise = rates[layout.COORDINATES] @ change[layout.COSTATES] - rates[layout.COSTATES] @ change[layout.COORDINATES]
        if dynamics.constraints and not dynamics.limited:  # H falls with the threshold, by the thrust
            rise -= 2 * rates[layout.CONSUMPTION] / start[layout.ACCELERATION] * change[layout.THRESHOLD]
        moved = start + change
        moved[layout.ELEMENTS] = self.ends.departure(variables[v.DEPARTURE]).elements
        return float(dynamics.matched(moved, dynamics.hamiltonian(start, rates) + rise)[layout.LONGITUDE_COSTATE])

    def tangent(self, shot: Shot, held: int) -> Array:
        """How a solution's variables follow one that is held."""
        move = self.moves(shot, -self.jacobian(shot)[:, held])
        move[held] = 1.0
        return move

    def disturbance(self, shot: Shot, move: Array) -> float:
        """The largest relative change that a move makes in the costates, the duration or the engine."""
        last = shot.propagation.end_jacobian[layout.ELEMENT_COSTATES] @ move
        last[0] *= self.ends.chart.a
        costates = max(math.hypot(*last), math.hypot(*move[v.ELEMENT_COSTATES])) / shot.length
        level = move[v.LEVEL] / (1 + abs(shot.variables[v.THRESHOLD]) * bool(self.dynamics.constraints))
        return max(costates, abs(move[v.DURATION]), abs(level))

    def cost(self, shot: Shot, move: Array | None = None) -> float:
        """Of a shot or, to first order, of the one after a move."""
        if not (self.dynamics.limited or self.dynamics.coasts):
            return shot.duration * (1 if move is None else 1 + float(move[v.DURATION]))
        change = 0.0 if move is None else shot.propagation.end_jacobian[layout.CONSUMPTION] @ move
        consumption = float(shot.propagation.end[layout.CONSUMPTION] + change)
        return consumption if self.dynamics.limited else float(self.setting.problem.delta_v_of(consumption))

    def price(self, shot: Shot) -> float:
        """What the costates must be divided by to be the cost's slopes: 1, or else ν or H at arrival.

        For a target that moves, H is that of the motion relative to it.
        """
        trajectory = shot.propagation.trajectory
        if self.dynamics.coasts:
            return float(shot.propagation.end[layout.THRESHOLD])
        if self.dynamics.limited:
            return 1.0
        meeting, end = self.ends.meeting, trajectory.states[-1]
        receding = end[layout.COSTATES] @ meeting.motion.at(shot.duration)[1] if meeting else 0.0
        return float(self.dynamics.hamiltonian(end, trajectory.rates[-1]) - receding)

    def regularised(self, shot: Shot, regularisation: float = 1.0) -> "Shooting":
        """With scales and springs to suit a shot, anchored where it is. `firmness` scales those of the longitudes."""
        size, proximal_weights, weights = self.setting.size, np.zeros(v.COUNT), np.ones(v.COUNT)
        length = max(shot.length, 1e-3 * size / shot.duration) if self.dynamics.limited else shot.length
        length = (
            self.length if self.dynamics.has_minimum_altitude else length
        )  # the floor's penalty is measured against it
        reach = 1 + abs(shot.span)
        share = 1.0 if self.ends.meeting else size  # to a rendezvous, the phase may be all of the change
        weights[v.PHASE] = share / (reach if self.dynamics.clock == layout.TIME else shot.duration)
        for index in self.choices:
            if index in (v.DEPARTURE, v.ARRIVAL):
                ripple = self._sharpest_ripple(shot, index) / length
                if self.dynamics.system == layout.EXACT_IN_TIME:  # a short flight never sees most of its end orbits
                    ripple = min(ripple, size)
                proximal_weights[index] = regularisation * max(_STIFFER * ripple, 1e-3 * size / reach)
                weights[index] = size / (100 * proximal_weights[index] + 3 / reach)
            elif (radius := self.ends.chart.radius(index, shot.variables[v.TARGET])) is None:
                proximal_weights[index], weights[index] = _SOFT + _SHAPE * size * (index in (v.E, v.ARGP)), size
            else:  # round a small circle the cost is a cosine, and round a large one a narrow well
                radius += 1e-3 * size
                proximal_weights[index] = 2 * radius * max(1 / (1 + (radius / (2 * size)) ** 2), 1e-3)
                weights[index] = 0.1 * size / radius
        return replace(
            self,
            length=length,
            proximal_weights=proximal_weights,
            centres=shot.variables,
            weights=weights,
            regularisation=regularisation,
        )

    def recentred(self, shot: Shot) -> "Shooting":
        return self.regularised(shot, self.regularisation)

    def _sharpest_ripple(self, shot: Shot, index: int) -> float:
        """The greatest rate of the costate of L round an end orbit, per unit of L."""
        at_arrival = index == v.ARRIVAL
        state = shot.propagation.end if at_arrival else shot.propagation.start
        states = np.tile(state if self.ends.semilatus else to_semilatus(state), (len(_ROUND), 1))
        states[:, layout.LONGITUDE], states[:, layout.LONGITUDE_COSTATE] = _ROUND, 0.0
        mean = self.ends.target_j2 if at_arrival else self.ends.initial_j2  # J2's ripple is then the end's own
        dynamics = self.dynamics.but(system=layout.EXACT_IN_TIME, **({"oblateness": 0.0} if mean else {}))
        semilatus, h, k = states[0, :3]
        radii = semilatus / (1 + h * np.sin(_ROUND) + k * np.cos(_ROUND))
        return float(np.abs(dynamics.rates_at(states)[:, layout.LONGITUDE_COSTATE] * radii**2).max() / semilatus**0.5)
