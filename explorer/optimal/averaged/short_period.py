"""The complete flow: remove the short-period terms at departure, propagate the mean equations, and restore the terms.

Its variables are those of the exact problem, but the costates are mean ones, and the arrival is a mean longitude. The
terms at arrival are evaluated at that longitude and not at the propagated one, which keeps the problem nearly linear.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from explorer.optimal.formulation import flows
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.single_shooting import Propagation, Shooting
from explorer.optimal.model import layout
from explorer.optimal.model.coordinates import mean_longitude_derivatives
from explorer.optimal.propagation import short_period_terms
from explorer.optimal.propagation.dynamics import Dynamics, quadrature
from explorer.orbits.kepler import TURN, Array, mean_from_true_longitude

_NODES = quadrature(12)  # on each of the four arcs of an orbit
_FEWER_NODES = quadrature(7)  # for Jacobians, and for the second-order term, which need fewer digits
_TIMES = quadrature(12)  # along the trajectory, for the second-order term
_DIFFERENCE_STEP = 1e-7  # for Jacobians by forward differences, which only Newton's method uses
_VARIED = layout.ACCELERATION + 1  # the leading components of the state, on which the terms depend
_PERTURBATIONS = np.eye(_VARIED + 1, layout.SIZE, -1) * _DIFFERENCE_STEP


def osculating(dynamics: Dynamics, states: Array, nodes: Array = _NODES) -> Array:
    """Convert mean states, one in each row, to osculating states in the true longitude."""
    found = np.empty_like(states)
    short_period_terms.osculating(states, dynamics.arguments[0], nodes, found)
    dynamics.budget.spend(0.8 * nodes.shape[1] * len(states))
    return found


def mean_state(dynamics: Dynamics, state: Array, with_costates: bool) -> Array | None:
    """Convert an osculating state in the true longitude to a mean state, or return None if that fails.

    Unless `with_costates` is set, its costates are taken to be mean ones already.
    """
    state, mean = state.copy(), np.empty(layout.SIZE)
    _, h, k, _, _, longitude = state[layout.COORDINATES]
    state[layout.LONGITUDE] = mean_from_true_longitude(longitude, k, h)
    if with_costates:
        by_h, by_k, by_longitude = mean_longitude_derivatives(h, k, longitude)
        state[layout.LONGITUDE_COSTATE] /= by_longitude
        state[7:9] -= state[layout.LONGITUDE_COSTATE] * np.array([by_h, by_k])
    count = layout.CANONICAL.stop if with_costates else layout.COORDINATES.stop
    if not short_period_terms.to_mean(state, count, dynamics.arguments[0], _NODES, mean):
        return None
    return mean


def _with_jacobian(dynamics: Dynamics, mean: Array) -> tuple[Array, Array]:
    """Return the osculating state, and its Jacobian with respect to the mean state."""
    whole_turns, state = TURN * round(mean[layout.LONGITUDE] / TURN), mean.copy()
    state[layout.LONGITUDE] -= whole_turns  # they would swamp the difference step
    scales = np.ones(layout.SIZE)
    scales[layout.COSTATES] = max(np.abs(mean[layout.COSTATES]).max(), 1e-6 * dynamics.size * dynamics.limited, 1e-100)
    scales[layout.ACCELERATION] = mean[layout.ACCELERATION]
    perturbed, jacobian = osculating(dynamics, state + _PERTURBATIONS * scales, _FEWER_NODES), np.eye(layout.SIZE)
    jacobian[:, :_VARIED] = (perturbed[1:] - perturbed[0]).T / (_DIFFERENCE_STEP * scales[:_VARIED])
    (found,) = osculating(dynamics, state[np.newaxis])
    found[layout.LONGITUDE] += whole_turns
    return found, jacobian


@dataclass(frozen=True)
class ShortPeriodFlow:
    """The flow of the complete problem, from the shooting variables to the osculating state at arrival.

    `defect` is added to the mean state at arrival. It is what a nearby exact trajectory showed this theory to omit.
    """

    correction: Array = field(default_factory=lambda: np.zeros(layout.SIZE))

    def __call__(self, system: Shooting, variables: Array) -> Propagation | None:
        dynamics, (given, given_jacobian) = system.dynamics, flows.launch(system, variables)
        if (mean := mean_state(dynamics, given, with_costates=False)) is None:
            return None
        start, to_start = _with_jacobian(dynamics, mean)
        # The mean coordinates move so that the osculating ones stay as given, and J starts at 0.
        jacobian, own = given_jacobian.copy(), layout.COORDINATES
        jacobian[own] = np.linalg.solve(
            to_start[own, own], given_jacobian[own] - to_start[own, 6:] @ given_jacobian[6:]
        )
        mean[layout.CONSUMPTION], jacobian[layout.CONSUMPTION] = -start[layout.CONSUMPTION], -to_start[-1] @ jacobian
        launched, duration = flows.with_fields(mean, jacobian), math.exp(variables[v.DURATION])
        if (trajectory := dynamics.propagate(launched, duration, system.borrowed)) is None:
            return None
        last, last_jacobian = trajectory.states[0] + self.correction, np.zeros((layout.SIZE, v.COUNT))
        last_jacobian[:, : layout.LANES], last_jacobian[:, v.DURATION] = (
            trajectory.fields[0],
            trajectory.rates[0] * duration,
        )
        lag, lag_gradient = last[layout.LONGITUDE] - variables[v.ARRIVAL], last_jacobian[layout.LONGITUDE].copy()
        last[layout.LONGITUDE], last_jacobian[layout.LONGITUDE] = variables[v.ARRIVAL], 0.0
        last_jacobian[layout.LONGITUDE, v.ARRIVAL], lag_gradient[v.ARRIVAL] = 1.0, -1.0
        end, to_end = _with_jacobian(dynamics, last)
        if not math.isfinite(to_end.sum()):
            return None
        return Propagation(
            variables, start, to_start @ jacobian, end, to_end @ last_jacobian, lag, lag_gradient, launched, trajectory
        )


def _left_out(dynamics: Dynamics, states: Array) -> Array:
    """Return, for each mean state, the part of H̄₂ that the mean equations omit."""
    terms = np.array(
        [short_period_terms.second_order(state, dynamics.arguments[0], _FEWER_NODES)[0] for state in states]
    )
    dynamics.budget.spend(500.0 * len(states))
    if dynamics.parameters.oblateness_squared:
        held = dynamics.rates_at(states) - dynamics.but(oblateness_squared=0.0).rates_at(states)
        terms -= np.sum(states[:, layout.COSTATES] * held[:, layout.COORDINATES], axis=1)
    return terms


def hamiltonian(dynamics: Dynamics, mean: Array) -> float:
    """Return the Hamiltonian of a mean state, to second order."""
    states = mean[np.newaxis].copy()
    return float(dynamics.hamiltonian(mean, dynamics.rates_at(states)[0]) + _left_out(dynamics, states)[0])


def second_order_at_ends(dynamics: Dynamics, propagation: Propagation, arrival: float) -> float:
    """Return what the short-period part of H₂ takes off the cost, for an arrival at this mean longitude."""
    first, last = propagation.launched[: layout.SIZE].copy(), propagation.trajectory.states[0].copy()
    last[layout.LONGITUDE] = arrival
    return float(
        np.diff(
            [short_period_terms.second_order(state, dynamics.arguments[0], _FEWER_NODES)[1] for state in (first, last)]
        )[0]
    )


def second_order(dynamics: Dynamics, start: Array, duration: float) -> tuple[float, float]:
    """Return two integrals along a mean trajectory: what H̄₂ has still to take off its cost, and the engine's H."""
    trajectory = dynamics.propagate(start[: layout.SIZE], duration * _TIMES[0])
    if trajectory is None:
        raise ArithmeticError("the averaged trajectory could not be propagated again")
    states, weights = np.ascontiguousarray(trajectory.states), duration * _TIMES[1]
    rates = dynamics.but(oblateness=0.0, oblateness_squared=0.0).rates_at(states)
    engine = dynamics.hamiltonian(states.T, rates.T) - states[:, layout.LONGITUDE_COSTATE] * states[:, 0] ** -1.5
    return float(weights @ _left_out(dynamics, states)), float(weights @ engine)
