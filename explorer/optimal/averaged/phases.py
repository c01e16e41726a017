"""Prediction of the longitudes at which the complete transfer should depart and arrive.

With Λ = 0 the mean trajectory does not steer its phase. For ends at given phases it then has a cost C, and arrives at a
mean longitude M of its own; both are periodic in those phases. To arrive at Θ instead costs (Θ − M)²/2S more, where S
is the derivative of the arrival with respect to Λ. Every minimum is read off tables of C, M and S.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.optimal.averaged import tables
from explorer.optimal.averaged.tables import (
    COST,
    DISTURBANCE,
    NORMALISATION,
    SENSITIVITY,
    TANGENT,
    TRUE_LESS_MEAN,
    UNSTEERED_ARRIVAL,
    VARIABLES,
)
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.arrival_sweep import Seed
from explorer.optimal.formulation.single_shooting import Shooting
from explorer.orbits.kepler import TURN, Array, true_from_eccentric, wrap

_DEPARTURES, _FINER = 8, 3  # departures propagated on a circular orbit, and how many are interpolated from each
_SLACK = 0.1  # radians by which a seed may miss its arrival longitude
_APART = 0.8  # radians; seeds from different departures that lie this far apart are different minima


class Prediction(NamedTuple):
    """The predicted local minima of the complete problem."""

    seeds: list[Seed]  # cheapest first
    linear: bool  # whether their costs can be trusted to second order


def _minima(table: Array, arrivals: Array, departure: float) -> list[Seed]:
    """Return a seed for each local minimum of the cost in the arrival longitude, from one departure's table.

    C and M are interpolated linearly between rows, so that even the narrowest minimum is found.
    """
    if not np.isfinite(table).all():
        return []
    best = np.argmin(table[:, COST])
    # The cheapest is then near a sharp crest of the short-period terms.
    if (swing := float(np.ptp(table[:, UNSTEERED_ARRIVAL]))) > TURN:
        finer = len(table) * min(8, 1 + int(math.sqrt(swing / TURN)))
        even, fine = (np.arange(count) * TURN / count for count in (len(table), finer))
        table, arrivals = tables.resampled(table, finer), fine + tables.resampled(arrivals - even, finer)
        best = np.argmin(table[:, COST])
    turns = round((table[best, UNSTEERED_ARRIVAL] - arrivals[best]) / TURN) + np.arange(-2, 3)
    index, arrivals = np.tile(np.arange(len(table)), len(turns)), (TURN * turns[:, np.newaxis] + arrivals).ravel()
    sensitivity = np.maximum(table[index, SENSITIVITY], 1e-3 * np.abs(table[:, SENSITIVITY]).max() + 1e-30)
    costs, late = table[index, COST], arrivals - table[index, UNSTEERED_ARRIVAL]
    curvature, rise, gain = 1 / (sensitivity * np.abs(table[index, NORMALISATION]))[1:], np.diff(costs), np.diff(late)
    shares = np.clip(-(rise / curvature + late[:-1] * gain) / (gain**2 + 1e-300), 0.0, 1.0)
    lateness = late[:-1] + shares * gain
    least, seeds = costs[:-1] + shares * rise + curvature * lateness**2 / 2, []
    for k in 1 + np.flatnonzero((least[1:-1] < least[:-2]) & (least[1:-1] <= least[2:])):
        if gain[k] < 0 and sensitivity[k] * tables.LINEAR < _SLACK * abs(table[index[k], DISTURBANCE]):
            continue  # the end of a window in which the target can be reached, not its start
        row = table[index[k]] + shares[k] * (table[index[k + 1]] - table[index[k]])
        # Where the arrival can hardly be steered, Λ is left for the descent to find.
        unit = 1 / (abs(row[DISTURBANCE]) + 1e-300)
        limit = min(max((abs(lateness[k]) - _SLACK) / sensitivity[k], tables.LINEAR * unit), unit)
        variables = row[VARIABLES] + row[TANGENT] * min(max(lateness[k] / sensitivity[k], -limit), limit)
        arrival = arrivals[k] + shares[k] * (arrivals[k + 1] - arrivals[k])
        variables[v.DEPARTURE], variables[v.ARRIVAL] = departure, arrival
        if arrival + row[TRUE_LESS_MEAN] > departure:
            seeds.append(Seed(float(least[k]), (departure, float(arrival + row[TRUE_LESS_MEAN])), variables))
    return seeds


def _apart(seeds: list[Seed], most: int = 12) -> list[Seed]:
    """Return the cheapest seeds, at most `most`, without those that lie near a cheaper one."""

    def near(one: Seed, other: Seed) -> bool:
        shift = float(wrap(one.longitudes[0] - other.longitudes[0]))
        return abs(shift) < _APART and abs(shift + TURN * (one.revolutions - other.revolutions)) < _APART

    kept: list[Seed] = []
    for seed in sorted(seeds, key=lambda each: each.cost):
        if len(kept) < most and not any(near(seed, old) for old in kept):
            kept.append(seed)
    return kept


def _from_every_departure(system: Shooting, variables: Array, mean_end: Array) -> Prediction:
    """Predict the minima for a free departure, from tables at departures all round the initial orbit."""
    initial, found = system.setting.initial, dict[int, tables.Table]()
    count = _DEPARTURES + 4 * int(initial.e / 0.3)
    eccentric = np.arange(count * _FINER) * TURN / (count * _FINER)
    departures = initial.raan + initial.argp + true_from_eccentric(eccentric, initial.e)
    for propagated, index in enumerate(range(0, len(departures), _FINER)):
        if propagated - len(found) > 2:  # the rest would fail too
            break
        variables[v.DEPARTURE] = departures[index]
        if table := tables.table(system, variables, mean_end):
            found[index] = table
    rows, linear = {index: table.rows for index, table in found.items()}, all(table.linear for table in found.values())
    if len(found) == count and linear:
        stack = np.array(list(rows.values()))
        stack[:, :, UNSTEERED_ARRIVAL] -= eccentric[::_FINER, np.newaxis]
        stack = tables.resampled(stack, len(departures))
        stack[:, :, UNSTEERED_ARRIVAL] += eccentric[:, np.newaxis]
        rows = dict(enumerate(stack))
    arrivals = tables.mean_longitudes(mean_end)
    seeds = [seed for index, table in rows.items() for seed in _minima(table, arrivals, departures[index])]
    return Prediction(_apart(seeds), linear)


def unsteered(system: Shooting, variables: Array) -> Shooting:
    """Return the complete problem with Λ and both longitudes held."""
    system = system.holding(v.PHASE, v.DEPARTURE, v.ARRIVAL)
    shot = system.shoot(variables) if system.free_ends else None
    return system.regularised(shot) if shot else system


def predict(system: Shooting, variables: Array, mean_end: Array) -> Prediction:
    """Predict the minima of the complete problem `system` near an averaged solution's variables and final state."""
    free, system, variables = v.DEPARTURE in system.unknown, unsteered(system, variables), variables.copy()
    if free:
        return _from_every_departure(system, variables, mean_end)
    if (table := tables.table(system, variables, mean_end)) is None:
        return Prediction([], False)
    seeds = _minima(table.rows, tables.mean_longitudes(mean_end), variables[v.DEPARTURE])
    return Prediction(sorted(seeds, key=lambda seed: seed.cost), table.linear)
