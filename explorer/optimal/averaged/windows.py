"""Minimum-time solutions of the complete problem where the target can be reached only in short windows.

J2's short-period terms make the required thrust level oscillate with the arrival phase. A window is open where that
level is no more than the engine's.
"""

import math

from explorer.optimal.averaged import arrivals, phases, required_thrust, scans, window_minima
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.arrival_sweep import Seed
from explorer.optimal.formulation.descent import ROUGH_GAIN, Minimum, distinct, settle
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.orbits.kepler import Array, wrap

OPEN, _NARROW_MISS = 1e-3, 0.1  # the excess of log thrust level up to which a window is open, or nearly so
_LONG_SEARCH = 5e5  # in integration steps; after a search this long, one window is enough
_SAME_PHASE = 0.05  # radians; local minima whose longitudes are this close are the same


def _descended(system: Shooting, shot: Shot | None, level: float, gain: float) -> Minimum | None:
    """Descend to a minimum from a shot, with its thrust level set to `level`."""
    if shot is None:
        return None
    variables = shot.variables.copy()
    variables[v.LEVEL] = level
    return settle(system, variables, gain)


def _openings(system: Shooting, guesses: list[Array], only_this: bool) -> list[required_thrust.WindowMinimum]:
    """Return the distinct local minima of the required thrust level, earliest first, with the closed ones last."""
    found, ends = list[required_thrust.WindowMinimum](), [v.DEPARTURE, v.ARRIVAL]
    for guess in guesses:
        free_level, start = scans.with_free_level(phases.unsteered(system, guess), guess)
        for window in (
            window_minima.openings(free_level, start, guess[v.LEVEL], v.DEPARTURE in system.unknown, only_this)
            if start
            else ()
        ):
            if all(abs(wrap(window.shot.variables - old.shot.variables)[ends]).max() > _SAME_PHASE for old in found):
                found.append(window)
    return sorted(found, key=lambda window: (window.closed, window.shot.duration))


def _in_windows(
    system: Shooting, opened: list[required_thrust.WindowMinimum], level: float, gain: float
) -> list[Minimum] | None:
    """Return the minima in those windows that open early enough to hold the cheapest.

    The list is empty if the windows are certainly closed. Return None if they may only have been lost.
    """
    found, sure = list[Minimum](), bool(opened)
    for window in opened:
        if window.closed or (found and found[0].settled and found[0].cost < window.shot.duration):
            continue
        shots = (
            arrivals.transfers(system, window, level) if window.shot.duration > window_minima.LONG_DURATION else None
        )
        found = distinct([*found, *filter(None, (_descended(system, shot, level, gain) for shot in shots or ()))])
        sure = sure and shots == [] and abs(window.excess) < _NARROW_MISS
    return found if found or sure else None


def _by_scanning(system: Shooting, guess: Array, gain: float) -> Minimum | None:
    """Scan the arrival for the first open window and descend in it, steering the phase if it is narrowly missed."""
    level, shot = guess[v.LEVEL], scans.first(phases.unsteered(system, guess), guess)
    excess = shot.variables[v.LEVEL] - level if shot else math.inf
    minimum = _descended(system, shot, level, gain) if excess < OPEN else None
    if shot and excess < _NARROW_MISS and not (minimum and minimum.settled):
        minimum = _descended(system, scans.steered(system, shot, level), level, gain) or minimum
    return minimum


def _guesses(system: Shooting, variables: Array, seeds: list[Seed]) -> list[Array]:
    """Return the variables from which to look for windows."""
    guess, other = variables.copy(), variables.copy()
    if seeds:  # they are near, even where they failed
        places = [v.DEPARTURE, v.DURATION]
        guess[places], guess[v.ARRIVAL] = seeds[0].variables[places], seeds[0].variables[v.ARRIVAL] - 1.5
    other[v.DEPARTURE] += math.pi / 2  # J2's short-period term in a has a period of half a revolution
    return [guess, other] if v.DEPARTURE in system.unknown and not seeds else [guess]


def minima(system: Shooting, variables: Array, seeds: list[Seed], gain: float) -> list[Minimum] | None:
    """Return the minima near an averaged solution, cheapest first.

    The list is empty if every window is closed. Return None if the search lost them.
    """
    guesses, level, budget = _guesses(system, variables, seeds), variables[v.LEVEL], system.setting.budget
    began = budget.spent
    opened = (
        _openings(system, guesses, only_this=False)
        if math.exp(variables[v.DURATION]) > window_minima.LONG_DURATION
        else []
    )
    found = _in_windows(system, opened, level, gain)
    if found == [] or (found and found[0].settled):
        return found
    if opened:
        guesses = [opened[0].shot.variables.copy()]
        guesses[0][v.LEVEL] = level
        guesses[0][v.ARRIVAL] -= window_minima.STRIDE
    for guess in guesses:
        if minimum := _by_scanning(system, guess, gain):
            found = distinct([*(found or ()), minimum])
            if budget.spent - began > _LONG_SEARCH:
                break
    return found


def beside(system: Shooting, guess: Array) -> list[Minimum]:
    """Return the minima in the windows of the one local minimum of the required thrust level that the guess is in."""
    return _in_windows(system, _openings(system, [guess], only_this=True), guess[v.LEVEL], ROUGH_GAIN) or []
