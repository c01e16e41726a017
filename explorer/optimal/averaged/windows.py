"""The least times of the complete problem where J2's ripple lets the target be reached only in short windows."""

import math

from explorer.optimal.averaged import arrivals, phases, required_thrust, scans, window_minima
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.arrival_sweep import Seed
from explorer.optimal.formulation.descent import ROUGH_GAIN, Minimum, distinct, settle
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.orbits.kepler import Array, wrap

OPEN, _NARROW_MISS = 1e-3, 0.1  # what more strength a window may need, as a share of the engine's
_DEAR = 5e5  # in the units of `Budget`: after such a search, one window will do
_SAME_DIP = 0.05  # radians


def _descended(system: Shooting, shot: Shot | None, level: float, gain: float) -> Minimum | None:
    if shot is None:
        return None
    variables = shot.variables.copy()
    variables[v.LEVEL] = level
    return settle(system, variables, gain)


def _openings(system: Shooting, guesses: list[Array], only_this: bool) -> list[required_thrust.WindowMinimum]:
    found, ends = list[required_thrust.WindowMinimum](), [v.DEPARTURE, v.ARRIVAL]
    for guess in guesses:
        loose, start = scans.loosened(phases.unsteered(system, guess), guess)
        for dip in (
            window_minima.openings(loose, start, guess[v.LEVEL], v.DEPARTURE in system.unknown, only_this)
            if start
            else ()
        ):
            if all(abs(wrap(dip.shot.variables - old.shot.variables)[ends]).max() > _SAME_DIP for old in found):
                found.append(dip)
    return sorted(found, key=lambda dip: (dip.closed, dip.shot.duration))


def _in_dips(
    system: Shooting, opened: list[required_thrust.WindowMinimum], level: float, gain: float
) -> list[Minimum] | None:
    """Of the dips that open in time to be the cheapest."""
    found, sure = list[Minimum](), bool(opened)
    for dip in opened:
        if dip.closed or (found and found[0].settled and found[0].cost < dip.shot.duration):
            continue
        shots = arrivals.transfers(system, dip, level) if dip.shot.duration > window_minima.MANY else None
        found = distinct([*found, *filter(None, (_descended(system, shot, level, gain) for shot in shots or ()))])
        sure = sure and shots == [] and abs(dip.excess) < _NARROW_MISS
    return found if found or sure else None


def _by_scanning(system: Shooting, guess: Array, gain: float) -> Minimum | None:
    level, shot = guess[v.LEVEL], scans.first(phases.unsteered(system, guess), guess)
    excess = shot.variables[v.LEVEL] - level if shot else math.inf
    minimum = _descended(system, shot, level, gain) if excess < OPEN else None
    if shot and excess < _NARROW_MISS and not (minimum and minimum.settled):
        minimum = _descended(system, scans.steered(system, shot, level), level, gain) or minimum
    return minimum


def _guesses(system: Shooting, variables: Array, seeds: list[Seed]) -> list[Array]:
    guess, other = variables.copy(), variables.copy()
    if seeds:  # they are near, even where they failed
        places = [v.DEPARTURE, v.DURATION]
        guess[places], guess[v.ARRIVAL] = seeds[0].variables[places], seeds[0].variables[v.ARRIVAL] - 1.5
    other[v.DEPARTURE] += math.pi / 2  # J2's ripple in a has a period of half a turn
    return [guess, other] if v.DEPARTURE in system.unknown and not seeds else [guess]


def minima(system: Shooting, variables: Array, seeds: list[Seed], gain: float) -> list[Minimum] | None:
    """Near an averaged solution; cheapest first. Empty if every window is closed, and None if they were lost."""
    guesses, level, budget = _guesses(system, variables, seeds), variables[v.LEVEL], system.setting.budget
    began = budget.spent
    opened = _openings(system, guesses, only_this=False) if math.exp(variables[v.DURATION]) > window_minima.MANY else []
    found = _in_dips(system, opened, level, gain)
    if found == [] or (found and found[0].settled):
        return found
    if opened:
        guesses = [opened[0].shot.variables.copy()]
        guesses[0][v.LEVEL] = level
        guesses[0][v.ARRIVAL] -= window_minima.STRIDE
    for guess in guesses:
        if minimum := _by_scanning(system, guess, gain):
            found = distinct([*(found or ()), minimum])
            if budget.spent - began > _DEAR:
                break
    return found


def beside(system: Shooting, guess: Array) -> list[Minimum]:
    """In the dip that the guess is in."""
    return _in_dips(system, _openings(system, [guess], only_this=True), guess[v.LEVEL], ROUGH_GAIN) or []
