"""The route for an unstable flight: it is cut into legs, each of which starts on the mean flight."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from explorer.optimal.averaged import short_period, tables
from explorer.optimal.averaged.model import Model
from explorer.optimal.formulation import exact, multiple_shooting
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.descent import Minimum
from explorer.optimal.formulation.jacobi import determinant_keeps_its_sign
from explorer.optimal.formulation.path_following import LOOSE
from explorer.optimal.formulation.proximal_shooting import relaxed
from explorer.optimal.formulation.single_shooting import Shooting
from explorer.optimal.guesses import calibration, from_averaged
from explorer.optimal.guesses.findings import Findings
from explorer.optimal.model import layout
from explorer.optimal.model.coordinates import to_semilatus
from explorer.optimal.propagation.dynamics import Dynamics
from explorer.orbits.kepler import TURN, Array, wrap

# Up to so many revolutions each has several legs. Beyond, the legs meet at apoapsis, where J2's ripple is least.
FEW, _LEGS_A_TURN, _MOST_LEGS = 30, 6, 48
_SLENDER = 0.85  # in e: the quadrature of the ripple then errs by more than the ripple at apoapsis
_SLACK = 5.0  # times the tolerance, for a long flight
LARGE = 0.05  # a change, as a share of the orbital speed, below which no flight is unstable
_TRIES, _MOST_STEPS = 3, 15


def _mean_states(mean: Dynamics, start: Array, duration: float) -> Array | None:
    """Where the legs are to meet."""
    times = np.linspace(0.0, duration, 4 * _MOST_LEGS)
    if (trajectory := mean.propagate(start, times)) is None:
        return None
    longitudes = trajectory.states[:, layout.LONGITUDE]
    turns = (longitudes[-1] - longitudes[0]) / TURN
    count = min(int(_LEGS_A_TURN * turns), 2 * _MOST_LEGS) if turns <= FEW else min(_MOST_LEGS, int(turns / 2))
    even = np.linspace(longitudes[0], longitudes[-1], max(count, 2) + 1)[1:-1]
    if (trajectory := mean.propagate(start, np.interp(even, longitudes, times))) is None:
        return None
    states, rates = trajectory.states, trajectory.rates
    to_apoapsis = wrap(np.arctan2(states[:, 1], states[:, 2]) + math.pi - states[:, layout.LONGITUDE])
    return states + rates * (to_apoapsis * (turns > FEW) / rates[:, layout.LONGITUDE])[:, np.newaxis]


def _osculating(mean: Dynamics, states: Array) -> Array:
    """There is no theory of the ripple of an engine that stops, so that one gets J2's alone."""
    if not mean.constraints:
        return short_period.osculating(mean, states)
    idle, found = states.copy(), states.copy()
    idle[:, layout.ACCELERATION] *= 1e-9  # the theory divides by it
    found[:, layout.CANONICAL] = short_period.osculating(mean.but(constraints=None), idle)[:, layout.CANONICAL]
    return found


def guess(system: Shooting, variables: Array, mean: Dynamics, start: Array) -> multiple_shooting.Guess | None:
    """With the joints on the mean flight from `start`."""
    if (states := _mean_states(mean, start, math.exp(variables[v.DURATION]))) is None:
        return None
    hamiltonians, patch_points = mean.hamiltonian(states.T, mean.rates_at(states).T), _osculating(mean, states)
    if variables[v.ARRIVAL] - variables[v.DEPARTURE] > FEW * TURN:
        slender = np.hypot(states[:, 1], states[:, 2]) > _SLENDER
        patch_points[slender] = states[slender]
    matched = [
        system.dynamics.matched(to_semilatus(each), h) for each, h in zip(patch_points, hamiltonians, strict=True)
    ]
    return multiple_shooting.Guess(variables, np.array(matched))


def _best_place(mean: Dynamics, state: Array, side: int, of_mean_orbit: bool) -> tuple[float, float]:
    """The mean and the true longitude at which the ripple helps most: at arrival, or with `side` −1 at departure."""
    states = np.tile(state[: layout.SIZE], (tables.ROWS, 1))
    states[:, layout.LONGITUDE] = tables.mean_longitudes(state)
    rippling = short_period.osculating(mean.but(oblateness=0.0) if of_mean_orbit else mean, states)
    best = np.argmax(side * (rippling - states)[:, layout.ELEMENTS] @ state[layout.ELEMENT_COSTATES])
    return states[best, layout.LONGITUDE], rippling[best, layout.LONGITUDE]


def _guesses(system: Shooting, guide: Minimum) -> Iterator[multiple_shooting.Guess | None]:
    """From the complete solution's minima, where the arrival matters much, and from the averaged solution."""
    if guide.shot.span <= FEW * TURN:
        model = Model.near(guide)
        for minimum in model.minima(_TRIES).found:
            variables = calibration.exact_variables(model, system, minimum.shot)
            yield guess(system, variables, model.system.dynamics, minimum.shot.propagation.launched[: layout.SIZE])
    setting, mean, start = system.setting, guide.system.dynamics, guide.shot.propagation.start.copy()
    departure, start[layout.LONGITUDE] = setting.longitude, setting.mean_longitude
    if v.DEPARTURE in system.unknown:
        start[layout.LONGITUDE], departure = _best_place(mean, start, -1, bool(system.ends.initial_j2))
    variables, arrival = from_averaged.guess(system, guide, departure), start[layout.LONGITUDE] + guide.shot.span
    phase, place = _best_place(mean, guide.shot.propagation.end, 1, bool(system.ends.target_j2))
    variables[v.ARRIVAL] = place + TURN * round((arrival - phase) / TURN)
    yield guess(system, variables, mean, start)


def _joined(system: Shooting, start: multiple_shooting.Guess) -> Array | None:
    joined = multiple_shooting.solved(system, start, LOOSE, _MOST_STEPS)
    return joined and joined.variables


def _joined_long(system: Shooting, start: multiple_shooting.Guess, findings: Findings) -> Array | None:
    """Newton's method is the quicker, but may find a saddle or nothing. Short flights have their own relaxed route."""
    expect = partial(findings.expect, system, start.variables[v.ARRIVAL] - start.variables[v.DEPARTURE])
    joined = multiple_shooting.solved(system, start, _SLACK, _MOST_STEPS, nearing=expect)
    shot = joined and system.shoot(joined.variables)
    variables = None if shot and determinant_keeps_its_sign(system, shot) else relaxed(system, start)
    if variables is None and joined:
        variables = joined.variables
    if variables is not None:
        expect()
    return variables


def run(guide: Minimum, findings: Findings) -> None:
    system = exact.rough(guide.system.setting, layout.EXACT_IN_LONGITUDE, guide.shot.span, guide.system.ends)
    long = guide.shot.span > FEW * TURN
    for start in filter(None, _guesses(system, guide)):
        if (variables := _joined_long(system, start, findings) if long else _joined(system, start)) is not None:
            findings.add([exact.settle(exact.steadier(system), variables, passing=findings.keep)])
        if findings.solved or (findings.minima and long):
            return
