"""Tables of the complete transfer against its arrival phase, when it does not steer that phase (Λ = 0).

A table has a row for each phase, evenly spaced in eccentric longitude, in which the short-period terms are smoothest.
Usually those terms are small beside the orbit change, and one trajectory predicts every row. In a low orbit J2's can
outweigh days of thrust, and a dozen rows are solved. For minimum time that is done with the duration held and the
thrust level unknown, which always has a solution; at the engine's own level, some phases may have none.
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

ROWS, _SOLVED_ROWS = 48, 12  # in a table, and how many are solved where they cannot be predicted
LINEAR = 0.12  # the largest `Shooting.disturbance` for which a first-order prediction is trusted
_NEAR = 100.0  # times the tolerance, for a solution that is corrected to first order anyway
_SLOPE_TOLERANCE = 0.35  # how far d(log thrust level)/d(log duration) may be from −1
_SLIGHT_AMPLITUDE = 0.004  # of J2's short-period terms, relative to the orbit change

# The columns: the cost; the mean longitude at which the trajectory arrives with Λ = 0; its derivative with respect to
# Λ; the normalisation that makes the costates the gradient of the cost; the true longitude less the mean one; the
# disturbance per unit of Λ; the variables; and their derivatives with respect to Λ.
COST, UNSTEERED_ARRIVAL, SENSITIVITY, NORMALISATION, TRUE_LESS_MEAN, DISTURBANCE = range(6)
VARIABLES, TANGENT = slice(6, 6 + v.COUNT), slice(6 + v.COUNT, 6 + 2 * v.COUNT)


class Table(NamedTuple):
    """One row for each arrival phase, with the columns above."""

    rows: Array
    linear: bool  # one trajectory predicted every row, and the costs are good to second order


def mean_longitudes(mean_end: Array, count: int = ROWS) -> Array:
    """Return mean longitudes that are evenly spaced in eccentric longitude round the orbit of a mean state."""
    eccentric = np.arange(count) * TURN / count
    return eccentric - mean_end[2] * np.sin(eccentric) + mean_end[1] * np.cos(eccentric)


def resampled(table: Array, count: int) -> Array:
    """Interpolate a table that is periodic in its first axis to `count` rows, by its Fourier series."""
    spectrum = np.fft.rfft(table, axis=0)
    spectrum[-1] /= 2 - len(table) % 2
    return np.fft.irfft(spectrum, count, axis=0) * count / len(table)


def _predicted(system: Shooting, shot: Shot, arrivals: Array) -> tuple[Array, float]:
    """Return the rows that one shot predicts at these mean longitudes, and the largest disturbance among them."""
    propagation, ends, rows = shot.propagation, system.ends, np.empty((len(arrivals), TANGENT.stop))
    means = np.tile(propagation.trajectory.states[0] + system.flow.correction, (len(arrivals), 1))  # type: ignore[attr-defined]
    means[:, layout.LONGITUDE] = arrivals
    states = short_period.osculating(system.dynamics, means)
    goal = ends.arrival(shot.variables, propagation.end[layout.LONGITUDE]).elements
    _, by_state, by_goal = ends.miss(propagation.end, goal) or (None, np.nan, np.nan)
    errors = np.tile(system.residual(shot), (len(arrivals), 1)).T
    errors[:5] += by_state @ (states - propagation.end).T[layout.ELEMENTS]
    if ends.target_j2:
        values = np.tile(shot.variables[v.TARGET], (len(arrivals), 1)).T
        errors[:5] -= by_goal @ (ends.target_elements(values, states[:, layout.LONGITUDE]) - goal[:, np.newaxis])
    moves, steering_tangent, normalisation = (
        system.moves(shot, -errors),
        system.tangent(shot, v.PHASE),
        system.costate_normalisation(shot),
    )
    if system.dynamics.limited:
        rows[:, COST] = states[:, layout.CONSUMPTION] + propagation.end_jacobian[layout.CONSUMPTION] @ moves
    else:
        rows[:, COST] = shot.duration * (1 + moves[v.DURATION])
    changes = propagation.end_jacobian[:, v.COSTATES] @ moves[v.COSTATES]
    rows[:, COST] += np.sum(changes[layout.ELEMENTS] * changes[layout.ELEMENT_COSTATES], axis=0) / (2 * normalisation)
    rows[:, UNSTEERED_ARRIVAL] = shot.variables[v.ARRIVAL] + propagation.lag + propagation.lag_gradient @ moves
    rows[:, SENSITIVITY], rows[:, NORMALISATION] = propagation.lag_gradient @ steering_tangent, normalisation
    rows[:, TRUE_LESS_MEAN], rows[:, DISTURBANCE] = (
        states[:, layout.LONGITUDE] - arrivals,
        system.disturbance(shot, steering_tangent),
    )
    rows[:, VARIABLES], rows[:, TANGENT] = shot.variables + moves.T, steering_tangent
    worst = moves[:, np.argmax(np.abs(moves[: v.DURATION + 1]).sum(axis=0))]
    return rows, system.disturbance(shot, worst)


def solved(system: Shooting, guess: Array, arrival: float) -> Shot | None:
    """Return a shot to this mean longitude that is near enough to a solution for a first-order correction, or None."""
    guess = guess.copy()
    guess[v.ARRIVAL] = arrival
    shot = system.shoot(guess)
    if shot and not system.disturbance(shot, system.moves(shot, -system.residual(shot))) < LINEAR / 2:
        return newton_homotopy(system.but(tolerance=_NEAR * system.tolerance), shot, least=0.01)
    return shot


def _solve_each_arrival(system: Shooting, shot: Shot, arrivals: Array) -> list[Shot] | None:
    """Solve for each arrival in turn, predicting each from the last. Return None if any fails."""
    shots = []
    for arrival in arrivals:
        rows, disturbance = _predicted(system, shot, np.array([arrival]))
        guess = shot.variables + (rows[0, VARIABLES] - shot.variables) * min(1.0, 0.3 / (disturbance + 1e-300))
        if (following := solved(system, guess, arrival)) is None:
            return None
        shots.append(shot := following)
    return shots


def _row_at_level(system: Shooting, shot: Shot, level: float) -> Array | None:
    """Extrapolate the row of a solution at another thrust level to `level`.

    Return None if that is far, or unless the level is about inversely proportional to the duration, as without J2.
    """
    row, tangent = _predicted(system, shot, shot.variables[[v.ARRIVAL]])[0][0], system.tangent(shot, v.DURATION)
    shift = (level - row[VARIABLES][v.LEVEL]) / tangent[v.LEVEL]
    if not (abs(tangent[v.LEVEL] + 1) < _SLOPE_TOLERANCE and abs(shift) < 1):
        return None
    row[COST] = shot.duration * math.exp(shift)
    row[UNSTEERED_ARRIVAL] += shot.propagation.lag_gradient @ tangent * math.expm1(shift)
    row[VARIABLES] += tangent * shift
    # Steering takes thrust, and so time.
    row[TANGENT] -= tangent * row[TANGENT][v.LEVEL] / tangent[v.LEVEL]
    row[SENSITIVITY] = shot.propagation.lag_gradient @ row[TANGENT]
    return row


def _rows_with_free_level(system: Shooting, guess: Array, arrivals: Array) -> Array | None:
    """Solve the minimum-time rows with the thrust level unknown, at about the duration of the best phase."""
    level, system = guess[v.LEVEL], system.holding(v.DURATION).freeing(v.LEVEL)
    shot = solved(system, guess, arrivals[0])
    for _ in range(3):
        if not shot or _row_at_level(system, shot, level) is None:
            return None
        shots = _solve_each_arrival(system, shot, arrivals) or []
        rows = [row for each in shots if (row := _row_at_level(system, each, level)) is not None]
        if len(rows) < len(arrivals):
            return None
        best = min(rows, key=lambda row: row[COST])
        if abs(best[COST] / shot.duration - 1) < 0.03:
            return np.array(rows)
        guess = best[VARIABLES]
        shot = solved(system, guess, arrivals[0])
    return None


def has_large_j2_terms(system: Shooting, mean_end: Array) -> bool:
    """Return whether J2's short-period terms at the ends may be too large for one trajectory to predict."""
    semilatus = min(state[0] * (1 - state[1] ** 2 - state[2] ** 2) for state in (system.ends.initial, mean_end))
    amplitude = abs(system.dynamics.parameters.oblateness) / semilatus**2
    return amplitude > _SLIGHT_AMPLITUDE * system.setting.size and not (
        system.ends.initial_j2 and system.ends.target_j2
    )


def table(system: Shooting, guess: Array, mean_end: Array) -> Table | None:
    """Return the table for the departure in `guess`, or None on failure. `system` holds both longitudes and Λ."""
    arrivals, large_j2_terms = mean_longitudes(mean_end), has_large_j2_terms(system, mean_end)
    if large_j2_terms and not system.dynamics.limited:
        first = guess.copy()
        first[v.ARRIVAL] = 0.0
        if (shot := system.shoot(first)) is None:
            return None
        if not _predicted(system, shot, arrivals)[1] < 2 * LINEAR:
            rows = _rows_with_free_level(system, guess, mean_longitudes(mean_end, _SOLVED_ROWS))
            return None if rows is None else Table(resampled(rows, ROWS), False)
    if (shot := solved(system, guess, 0.0)) is None:
        return None
    rows, disturbance = _predicted(system, shot, arrivals)
    if not (large_j2_terms and system.dynamics.limited and disturbance > 2 * LINEAR):
        return Table(rows, True)
    if (shots := _solve_each_arrival(system, shot, mean_longitudes(mean_end, _SOLVED_ROWS))) is None:
        return None
    return Table(
        resampled(np.vstack([_predicted(system, each, each.variables[[v.ARRIVAL]])[0] for each in shots]), ROWS), False
    )
