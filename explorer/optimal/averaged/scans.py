"""The earliest arrival that J2's short-period terms allow, found by scanning one revolution after another.

In a low orbit those terms, and with a fixed RAAN the drift too, move the elements faster than the engine can, and the
target can be reached only in short windows. So the arrival is held, with Λ = 0, and the required thrust level is
followed along it. Where that first falls to the engine's level there is a transfer, from which a descent can start.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.optimal.averaged import required_thrust, tables
from explorer.optimal.averaged.required_thrust import FLAT
from explorer.optimal.averaged.window_minima import STRIDE
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.path_following import continue_to, newton_homotopy
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.orbits.kepler import TURN, Array

# Offsets of the first arrival to try, in revolutions. Where the short-period terms outweigh e, a free periapsis is far
# from its guess at most phases.
_PHASES = (0.0, -0.5, -0.25, -0.75)
_MOST_SCANS, _MOST_STRIDES = 14, 60
_LOOSER = 10  # times the complete problem's tolerance
_MET = 1e-3  # the tolerance on the thrust level, relative to its change over one revolution


class _Scan(NamedTuple):
    """The result of scanning the arrival over one revolution."""

    lowest: Shot  # where the required thrust level is lowest
    crossing: Shot | None  # where that first falls to the engine's


def _scanned(system: Shooting, shot: Shot, level: float) -> _Scan | None:
    """Scan the arrival over one revolution, or return None if the continuation fails.

    On a convex curve Newton's step never passes the first root, however narrow the window.
    """
    last, lowest, met = shot.variables[v.ARRIVAL] + TURN, shot, _MET / (1 + abs(shot.span) / TURN)
    above, inside = False, None
    for _ in range(_MOST_STRIDES):
        excess, slope = shot.variables[v.LEVEL] - level, system.tangent(shot, v.ARRIVAL)[v.LEVEL]
        lowest = min(lowest, shot, key=lambda each: each.variables[v.LEVEL])
        if above and abs(excess) < met:
            return _Scan(lowest, shot)
        if shot.variables[v.ARRIVAL] > last and not (above and excess < 0):
            return _Scan(lowest, inside)
        above, inside = above or excess > 0, inside or (shot if excess < 0 else None)
        step = float(np.clip(excess / -slope, -STRIDE / 2, STRIDE)) if above and slope < 0 else STRIDE
        if above and excess < 0 and slope >= 0:  # it stepped over a local minimum
            step = -STRIDE / 2
        if (following := continue_to(system, shot, v.ARRIVAL, shot.variables[v.ARRIVAL] + step)) is None:
            return None
        shot = following
    return None


def _phase_matched(system: Shooting, shot: Shot | None) -> Shot | None:
    """Adjust a solution's duration so that the trajectory ends at its arrival phase, in the nearest revolution."""
    if shot is None:
        return None
    variables = shot.variables.copy()
    variables[v.ARRIVAL] += TURN * round(shot.propagation.lag / TURN)
    return newton_homotopy(system.but(centres=variables), variables, least=0.01)


def _moved(free_level: Shooting, phased: Shooting, shot: Shot, arrival: float) -> Shot | None:
    """Continue to another arrival. Whole revolutions are skipped at a fixed phase, to avoid the oscillation."""
    for _ in range(3):
        skipped = TURN * round((arrival - shot.variables[v.ARRIVAL]) / TURN)
        if abs(skipped) < 1.5 * TURN:
            break
        duration = shot.variables[v.DURATION] + math.log1p(max(skipped / shot.span, -0.9))
        if (following := _phase_matched(phased, continue_to(free_level, shot, v.DURATION, duration))) is None:
            return None
        shot = following
    return continue_to(phased, shot, v.ARRIVAL, arrival)


def with_free_level(system: Shooting, guess: Array) -> tuple[Shooting, Shot | None]:
    """Return the problem with the duration held and the thrust level unknown, and a first solution of it or None."""
    free_level = system.holding(v.DURATION).freeing(v.LEVEL)
    starts = (tables.solved(free_level, guess, guess[v.ARRIVAL] + TURN * share) for share in _PHASES)
    shot, weights = next(filter(None, starts), None), system.weights.copy()
    weights[v.PHASE] = system.setting.size / math.exp(guess[v.DURATION])
    return free_level.but(weights=weights, tolerance=_LOOSER * system.tolerance), shot


def first(system: Shooting, guess: Array) -> Shot | None:
    """Return the earliest transfer from the departure in `guess` or, if no window opens, the nearest miss.

    `system` holds both longitudes and Λ. Return None if no scan succeeds.
    """
    level, (free_level, shot) = guess[v.LEVEL], with_free_level(system, guess)
    phased = free_level.freeing(v.DURATION).but(phase_sets=v.DURATION)
    # The first window lies between `closed` and `open_from`.
    crossing, near, closed, open_from = None, list[Shot](), guess[v.DEPARTURE], math.inf
    shot, opened = _phase_matched(phased, shot), 0
    for _ in range(_MOST_SCANS):
        if not (start := shot) or not (scan := _scanned(phased, start, level)):
            break
        near.append(lowest := scan.lowest)
        began, slope = start.variables[v.ARRIVAL], free_level.tangent(lowest, v.DURATION)[v.LEVEL]
        if slope > -FLAT and not required_thrust.waits(system):
            slope = -1.0  # the angles' drift against the arrival hides the true gain from more time
        ahead, crossing = scan.crossing is None and slope < 0 and began < open_from, scan.crossing or crossing
        closed, open_from = (max(closed, began + TURN), open_from) if ahead else (closed, min(began, open_from))
        worsening = len(near) > 1 and lowest.variables[v.LEVEL] > max(level, near[-2].variables[v.LEVEL])
        if open_from - closed < STRIDE or (worsening and not crossing and required_thrust.waits(system)):
            break
        # The next scan starts just before the same local minimum, as many revolutions away as the level predicts.
        here, share = (
            lowest.variables[v.ARRIVAL],
            (level - lowest.variables[v.LEVEL]) / slope if slope < -FLAT else 0.0,
        )
        skip = lowest.span * float(np.clip(share, -0.3, 0.3))
        if ahead:
            goal = here + skip - TURN / 2
            goal = max(goal if goal < open_from - TURN else (closed + open_from - TURN) / 2, closed)
        else:  # inside an open window, the distance back to the first is unknown: double the step, or else bisect
            back = min(2**opened, max(1, (open_from - closed) // (2 * TURN)))
            goal, opened = max(min(open_from, here + skip) - back * TURN, closed), opened + bool(scan.crossing)
        shot = _moved(
            free_level,
            phased,
            lowest if ahead else start,
            max(min(goal, open_from - STRIDE), guess[v.DEPARTURE] + STRIDE),
        )
    return crossing or min(near, key=lambda each: each.variables[v.LEVEL], default=None)


def steered(system: Shooting, shot: Shot, level: float) -> Shot | None:
    """Continue from the result of `first` to the engine's thrust level with Λ free, or return None.

    Steering the phase widens a window, and may open one.
    """
    system = system.holding(v.DEPARTURE).freeing(v.LEVEL).holding(v.DURATION).regularised(shot, regularisation=1e-4)
    system = system.but(tolerance=_LOOSER * system.tolerance)
    found, turned_back = newton_homotopy(system, shot, step=0.2, least=5e-3), 0
    while found and turned_back < 3 and abs(found.span - shot.span) < TURN:
        excess, slope = found.variables[v.LEVEL] - level, system.tangent(found, v.DURATION)[v.LEVEL]
        if abs(excess) < _MET / (1 + found.span / TURN) and slope < 0:
            return found
        stride, turned_back = STRIDE / (found.duration * found.propagation.end[0] ** -1.5), turned_back + (slope >= 0)
        step = np.clip(-excess / slope, -stride, stride) if slope < 0 else -stride / 2
        found = continue_to(system, found, v.DURATION, found.variables[v.DURATION] + step)
    return None
