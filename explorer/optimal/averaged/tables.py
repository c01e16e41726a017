"""The complete transfer against the phase of its arrival, when it does not steer that phase (Λ = 0).

A table has a row for each phase, evenly spaced in eccentric longitude, in which the short-period terms are smoothest.
Usually those terms are small beside the change to be made, and one flight predicts every row. In a low orbit J2's can
outweigh days of thrust, and a dozen rows are solved. For least time that is done with the duration held and the
engine's strength unknown, which is always possible; at the true strength, some phases may not be.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.optimal.averaged import short_period
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.path_following import newton_homotopy
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.optimal.model import layout
from explorer.orbits.kepler import TURN, Array

ROWS, _SOLVED_ROWS = 48, 12
LINEAR = 0.12  # the largest disturbance that a first-order prediction is trusted with
_NEAR = 100.0  # times the tolerance, for a solution that is corrected to first order anyway
_UNEVEN_TRADE = 0.35  # how far the slope of log strength against log duration may be from −1
_SLIGHT_RIPPLE = 0.004  # of the change to be made

# The columns: the cost; the mean longitude that the flight arrives at; that longitude's rate with Λ; what divides the
# costates to make them slopes of the cost; the true longitude less the mean one; Λ's disturbance; the variables; and
# their rates with Λ.
COST, NATURAL, COMPLIANCE, PRICE, LEAD, DISTURBANCE = range(6)
VARIABLES, STEERED = slice(6, 6 + v.COUNT), slice(6 + v.COUNT, 6 + 2 * v.COUNT)


class Table(NamedTuple):
    rows: Array
    linear: bool  # one flight was enough, and the costs are good to second order


def mean_longitudes(mean_end: Array, count: int = ROWS) -> Array:
    eccentric = np.arange(count) * TURN / count
    return eccentric - mean_end[2] * np.sin(eccentric) + mean_end[1] * np.cos(eccentric)


def resampled(table: Array, count: int) -> Array:
    """Periodic in its first axis."""
    spectrum = np.fft.rfft(table, axis=0)
    spectrum[-1] /= 2 - len(table) % 2
    return np.fft.irfft(spectrum, count, axis=0) * count / len(table)


def _predicted(system: Shooting, shot: Shot, arrivals: Array) -> tuple[Array, float]:
    """The rows that one shot predicts, and the largest disturbance among them."""
    propagation, ends, rows = shot.propagation, system.ends, np.empty((len(arrivals), STEERED.stop))
    means = np.tile(propagation.trajectory.states[0] + system.flow.defect, (len(arrivals), 1))  # type: ignore[attr-defined]
    means[:, layout.LONGITUDE] = arrivals
    states = short_period.osculating(system.dynamics, means)
    goal = ends.arrival(shot.variables, propagation.end[layout.LONGITUDE]).elements
    _, by_state, by_goal = ends.miss(propagation.end, goal) or (None, np.nan, np.nan)
    errors = np.tile(system.residual(shot), (len(arrivals), 1)).T
    errors[:5] += by_state @ (states - propagation.end).T[layout.ELEMENTS]
    if ends.target_j2:
        values = np.tile(shot.variables[v.TARGET], (len(arrivals), 1)).T
        errors[:5] -= by_goal @ (ends.target_elements(values, states[:, layout.LONGITUDE]) - goal[:, np.newaxis])
    moves, steered, price = system.moves(shot, -errors), system.tangent(shot, v.PHASE), system.price(shot)
    if system.dynamics.limited:
        rows[:, COST] = states[:, layout.CONSUMPTION] + propagation.end_jacobian[layout.CONSUMPTION] @ moves
    else:
        rows[:, COST] = shot.duration * (1 + moves[v.DURATION])
    changes = propagation.end_jacobian[:, v.COSTATES] @ moves[v.COSTATES]
    rows[:, COST] += np.sum(changes[layout.ELEMENTS] * changes[layout.ELEMENT_COSTATES], axis=0) / (2 * price)
    rows[:, NATURAL] = shot.variables[v.ARRIVAL] + propagation.lag + propagation.lag_gradient @ moves
    rows[:, COMPLIANCE], rows[:, PRICE] = propagation.lag_gradient @ steered, price
    rows[:, LEAD], rows[:, DISTURBANCE] = states[:, layout.LONGITUDE] - arrivals, system.disturbance(shot, steered)
    rows[:, VARIABLES], rows[:, STEERED] = shot.variables + moves.T, steered
    worst = moves[:, np.argmax(np.abs(moves[: v.DURATION + 1]).sum(axis=0))]
    return rows, system.disturbance(shot, worst)


def solved(system: Shooting, guess: Array, arrival: float) -> Shot | None:
    """Near enough to a solution for a first-order correction."""
    guess = guess.copy()
    guess[v.ARRIVAL] = arrival
    shot = system.shoot(guess)
    if shot and not system.disturbance(shot, system.moves(shot, -system.residual(shot))) < LINEAR / 2:
        return newton_homotopy(system.but(tolerance=_NEAR * system.tolerance), shot, least=0.01)
    return shot


def _round_the_orbit(system: Shooting, shot: Shot, arrivals: Array) -> list[Shot] | None:
    shots = []
    for arrival in arrivals:
        rows, disturbance = _predicted(system, shot, np.array([arrival]))
        guess = shot.variables + (rows[0, VARIABLES] - shot.variables) * min(1.0, 0.3 / (disturbance + 1e-300))
        if (following := solved(system, guess, arrival)) is None:
            return None
        shots.append(shot := following)
    return shots


def _at_true_strength(system: Shooting, shot: Shot, level: float) -> Array | None:
    """The row of a solution at another strength. None unless strength and duration trade as they do without J2."""
    row, tangent = _predicted(system, shot, shot.variables[[v.ARRIVAL]])[0][0], system.tangent(shot, v.DURATION)
    shift = (level - row[VARIABLES][v.LEVEL]) / tangent[v.LEVEL]
    if not (abs(tangent[v.LEVEL] + 1) < _UNEVEN_TRADE and abs(shift) < 1):
        return None
    row[COST] = shot.duration * math.exp(shift)
    row[NATURAL] += shot.propagation.lag_gradient @ tangent * math.expm1(shift)
    row[VARIABLES] += tangent * shift
    row[STEERED] -= tangent * row[STEERED][v.LEVEL] / tangent[v.LEVEL]  # steering takes strength, and so time
    row[COMPLIANCE] = shot.propagation.lag_gradient @ row[STEERED]
    return row


def _by_strength(system: Shooting, guess: Array, arrivals: Array) -> Array | None:
    """Solved rows for least time, at about the duration of the best phase."""
    level, system = guess[v.LEVEL], system.holding(v.DURATION).freeing(v.LEVEL)
    shot = solved(system, guess, arrivals[0])
    for _ in range(3):
        if not shot or _at_true_strength(system, shot, level) is None:
            return None
        shots = _round_the_orbit(system, shot, arrivals) or []
        rows = [row for each in shots if (row := _at_true_strength(system, each, level)) is not None]
        if len(rows) < len(arrivals):
            return None
        best = min(rows, key=lambda row: row[COST])
        if abs(best[COST] / shot.duration - 1) < 0.03:
            return np.array(rows)
        guess = best[VARIABLES]
        shot = solved(system, guess, arrivals[0])
    return None


def oblate(system: Shooting, mean_end: Array) -> bool:
    """Whether J2's ripple at the ends may be too large for one flight to predict."""
    semilatus = min(state[0] * (1 - state[1] ** 2 - state[2] ** 2) for state in (system.ends.initial, mean_end))
    ripple = abs(system.dynamics.parameters.oblateness) / semilatus**2
    return ripple > _SLIGHT_RIPPLE * system.setting.size and not (system.ends.initial_j2 and system.ends.target_j2)


def table(system: Shooting, guess: Array, mean_end: Array) -> Table | None:
    """For the departure in `guess`. `system` holds both longitudes and Λ."""
    arrivals, rippled_by_j2 = mean_longitudes(mean_end), oblate(system, mean_end)
    if rippled_by_j2 and not system.dynamics.limited:
        first = guess.copy()
        first[v.ARRIVAL] = 0.0
        if (shot := system.shoot(first)) is None:
            return None
        if not _predicted(system, shot, arrivals)[1] < 2 * LINEAR:
            rows = _by_strength(system, guess, mean_longitudes(mean_end, _SOLVED_ROWS))
            return None if rows is None else Table(resampled(rows, ROWS), False)
    if (shot := solved(system, guess, 0.0)) is None:
        return None
    rows, disturbance = _predicted(system, shot, arrivals)
    if not (rippled_by_j2 and system.dynamics.limited and disturbance > 2 * LINEAR):
        return Table(rows, True)
    if (shots := _round_the_orbit(system, shot, mean_longitudes(mean_end, _SOLVED_ROWS))) is None:
        return None
    return Table(
        resampled(np.vstack([_predicted(system, each, each.variables[[v.ARRIVAL]])[0] for each in shots]), ROWS), False
    )
