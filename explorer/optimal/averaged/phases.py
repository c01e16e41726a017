"""Where the complete transfer should leave and arrive.

With Λ = 0 the mean flight does not steer its phase. For ends at given phases it then has a cost C, and arrives at a
mean longitude M of its own; both are periodic in those phases. To arrive at Θ instead costs (Θ − M)²/2S more, where S
is how far Λ moves the arrival. Every minimum is read off tables of C, M and S.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.optimal.averaged import tables
from explorer.optimal.averaged.tables import COMPLIANCE, COST, DISTURBANCE, LEAD, NATURAL, PRICE, STEERED, VARIABLES
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.arrival_sweep import Seed
from explorer.optimal.formulation.single_shooting import Shooting
from explorer.orbits.kepler import TURN, Array, true_from_eccentric, wrap

_DEPARTURES, _FINER = 8, 3  # flown round a circle, and how many are interpolated from each
_SLACK = 0.1  # radians that a seed may arrive off its place
_APART = 0.8  # radians between seeds from different departures that are taken for different minima


class Outlook(NamedTuple):
    seeds: list[Seed]  # cheapest first
    linear: bool  # whether their costs can be trusted to second order


def _minima(table: Array, arrivals: Array, departure: float) -> list[Seed]:
    """Between two rows C and M are taken as straight, so that the narrowest well is found."""
    if not np.isfinite(table).all():
        return []
    best = np.argmin(table[:, COST])
    if (swing := float(np.ptp(table[:, NATURAL]))) > TURN:  # the cheapest is then near the sharp crest of a ripple
        finer = len(table) * min(8, 1 + int(math.sqrt(swing / TURN)))
        even, fine = (np.arange(count) * TURN / count for count in (len(table), finer))
        table, arrivals = tables.resampled(table, finer), fine + tables.resampled(arrivals - even, finer)
        best = np.argmin(table[:, COST])
    turns = round((table[best, NATURAL] - arrivals[best]) / TURN) + np.arange(-2, 3)
    index, arrivals = np.tile(np.arange(len(table)), len(turns)), (TURN * turns[:, np.newaxis] + arrivals).ravel()
    compliance = np.maximum(table[index, COMPLIANCE], 1e-3 * np.abs(table[:, COMPLIANCE]).max() + 1e-30)
    costs, late = table[index, COST], arrivals - table[index, NATURAL]
    stiffness, rise, gain = 1 / (compliance * np.abs(table[index, PRICE]))[1:], np.diff(costs), np.diff(late)
    shares = np.clip(-(rise / stiffness + late[:-1] * gain) / (gain**2 + 1e-300), 0.0, 1.0)
    lateness = late[:-1] + shares * gain
    least, seeds = costs[:-1] + shares * rise + stiffness * lateness**2 / 2, []
    for k in 1 + np.flatnonzero((least[1:-1] < least[:-2]) & (least[1:-1] <= least[2:])):
        if gain[k] < 0 and compliance[k] * tables.LINEAR < _SLACK * abs(table[index[k], DISTURBANCE]):
            continue  # the end of a window in which the target can be reached, not its start
        row = table[index[k]] + shares[k] * (table[index[k + 1]] - table[index[k]])
        # Where the arrival can hardly be steered, Λ is left for the descent to find.
        unit = 1 / (abs(row[DISTURBANCE]) + 1e-300)
        limit = min(max((abs(lateness[k]) - _SLACK) / compliance[k], tables.LINEAR * unit), unit)
        variables = row[VARIABLES] + row[STEERED] * min(max(lateness[k] / compliance[k], -limit), limit)
        arrival = arrivals[k] + shares[k] * (arrivals[k + 1] - arrivals[k])
        variables[v.DEPARTURE], variables[v.ARRIVAL] = departure, arrival
        if arrival + row[LEAD] > departure:
            seeds.append(Seed(float(least[k]), (departure, float(arrival + row[LEAD])), variables))
    return seeds


def _apart(seeds: list[Seed], most: int = 12) -> list[Seed]:
    def near(one: Seed, other: Seed) -> bool:
        shift = float(wrap(one.longitudes[0] - other.longitudes[0]))
        return abs(shift) < _APART and abs(shift + TURN * (one.revolutions - other.revolutions)) < _APART

    kept: list[Seed] = []
    for seed in sorted(seeds, key=lambda each: each.cost):
        if len(kept) < most and not any(near(seed, old) for old in kept):
            kept.append(seed)
    return kept


def _from_every_departure(system: Shooting, variables: Array, mean_end: Array) -> Outlook:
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
        stack[:, :, NATURAL] -= eccentric[::_FINER, np.newaxis]
        stack = tables.resampled(stack, len(departures))
        stack[:, :, NATURAL] += eccentric[:, np.newaxis]
        rows = dict(enumerate(stack))
    arrivals = tables.mean_longitudes(mean_end)
    seeds = [seed for index, table in rows.items() for seed in _minima(table, arrivals, departures[index])]
    return Outlook(_apart(seeds), linear)


def unsteered(system: Shooting, variables: Array) -> Shooting:
    """The complete problem with Λ and both longitudes held."""
    system = system.holding(v.PHASE, v.DEPARTURE, v.ARRIVAL)
    shot = system.shoot(variables) if system.choices else None
    return system.regularised(shot) if shot else system


def outlook(system: Shooting, variables: Array, mean_end: Array) -> Outlook:
    """Near an averaged solution, given by its variables and its last state. `system` is the complete problem."""
    free, system, variables = v.DEPARTURE in system.unknown, unsteered(system, variables), variables.copy()
    if free:
        return _from_every_departure(system, variables, mean_end)
    if (table := tables.table(system, variables, mean_end)) is None:
        return Outlook([], False)
    seeds = _minima(table.rows, tables.mean_longitudes(mean_end), variables[v.DEPARTURE])
    return Outlook(sorted(seeds, key=lambda seed: seed.cost), table.linear)
