"""The first moment at which J2's ripple lets a least-time transfer arrive, by scanning revolution after revolution.

In a low orbit the ripple, and with a fixed node the drift too, outrun the engine, and the target can be reached only in
short windows. So the arrival is held, with Λ = 0, and the strength that the engine would need is followed along it.
Where that first falls to the true strength there is a transfer, from which the descent can start.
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

# Of the first arrival, in revolutions. Where the ripple outweighs e, a free periapsis is far from its guess at most.
_PHASES = (0.0, -0.5, -0.25, -0.75)
_MOST_SCANS, _MOST_STRIDES = 14, 60
_LOOSER = 10  # than the complete problem's tolerance
_MET = 1e-3  # of a revolution's worth of strength


class _Scan(NamedTuple):
    weakest: Shot  # where the least strength is needed
    crossing: Shot | None  # where that first falls to the engine's


def _scanned(system: Shooting, shot: Shot, level: float) -> _Scan | None:
    """Over one revolution. On a convex curve Newton's step never passes the first root, however narrow the dip."""
    last, weakest, met = shot.variables[v.ARRIVAL] + TURN, shot, _MET / (1 + abs(shot.span) / TURN)
    above, inside = False, None
    for _ in range(_MOST_STRIDES):
        excess, slope = shot.variables[v.LEVEL] - level, system.tangent(shot, v.ARRIVAL)[v.LEVEL]
        weakest = min(weakest, shot, key=lambda each: each.variables[v.LEVEL])
        if above and abs(excess) < met:
            return _Scan(weakest, shot)
        if shot.variables[v.ARRIVAL] > last and not (above and excess < 0):
            return _Scan(weakest, inside)
        above, inside = above or excess > 0, inside or (shot if excess < 0 else None)
        step = float(np.clip(excess / -slope, -STRIDE / 2, STRIDE)) if above and slope < 0 else STRIDE
        if above and excess < 0 and slope >= 0:  # stepped over the bottom of a dip
            step = -STRIDE / 2
        if (following := continue_to(system, shot, v.ARRIVAL, shot.variables[v.ARRIVAL] + step)) is None:
            return None
        shot = following
    return None


def _in_step(system: Shooting, shot: Shot | None) -> Shot | None:
    """From a solution whose phase is its own, the one that flies to that phase, in a little more or less time."""
    if shot is None:
        return None
    variables = shot.variables.copy()
    variables[v.ARRIVAL] += TURN * round(shot.propagation.lag / TURN)
    return newton_homotopy(system.but(centres=variables), variables, least=0.01)


def _moved(loose: Shooting, phased: Shooting, shot: Shot, arrival: float) -> Shot | None:
    """To another arrival. Whole revolutions are skipped with the phase held, which spares their ripples."""
    for _ in range(3):
        skipped = TURN * round((arrival - shot.variables[v.ARRIVAL]) / TURN)
        if abs(skipped) < 1.5 * TURN:
            break
        duration = shot.variables[v.DURATION] + math.log1p(max(skipped / shot.span, -0.9))
        if (following := _in_step(phased, continue_to(loose, shot, v.DURATION, duration))) is None:
            return None
        shot = following
    return continue_to(phased, shot, v.ARRIVAL, arrival)


def loosened(system: Shooting, guess: Array) -> tuple[Shooting, Shot | None]:
    """The problem with the duration held and the strength unknown, and a first solution."""
    loose = system.holding(v.DURATION).freeing(v.LEVEL)
    starts = (tables.solved(loose, guess, guess[v.ARRIVAL] + TURN * share) for share in _PHASES)
    shot, weights = next(filter(None, starts), None), system.weights.copy()
    weights[v.PHASE] = system.setting.size / math.exp(guess[v.DURATION])
    return loose.but(weights=weights, tolerance=_LOOSER * system.tolerance), shot


def first(system: Shooting, guess: Array) -> Shot | None:
    """The first transfer from the departure in `guess` or, if no window opens, the one that comes nearest.

    `system` holds both longitudes and Λ.
    """
    level, (loose, shot) = guess[v.LEVEL], loosened(system, guess)
    phased = loose.freeing(v.DURATION).but(phase_sets=v.DURATION)
    crossing, near, closed, open_from = None, list[Shot](), guess[v.DEPARTURE], math.inf  # the window lies between
    shot, opened = _in_step(phased, shot), 0
    for _ in range(_MOST_SCANS):
        if not (start := shot) or not (scan := _scanned(phased, start, level)):
            break
        near.append(weakest := scan.weakest)
        began, slope = start.variables[v.ARRIVAL], loose.tangent(weakest, v.DURATION)[v.LEVEL]
        if slope > -FLAT and not required_thrust.waits(system):
            slope = -1.0  # the drift of the angles against the arrival hides what more time is worth
        ahead, crossing = scan.crossing is None and slope < 0 and began < open_from, scan.crossing or crossing
        closed, open_from = (max(closed, began + TURN), open_from) if ahead else (closed, min(began, open_from))
        hopeless = len(near) > 1 and weakest.variables[v.LEVEL] > max(level, near[-2].variables[v.LEVEL])
        if open_from - closed < STRIDE or (hopeless and not crossing and required_thrust.waits(system)):
            break
        # The next scan starts just before the same dip, as many revolutions away as the strength asks for.
        here, share = (
            weakest.variables[v.ARRIVAL],
            (level - weakest.variables[v.LEVEL]) / slope if slope < -FLAT else 0.0,
        )
        skip = weakest.span * float(np.clip(share, -0.3, 0.3))
        if ahead:
            goal = here + skip - TURN / 2
            goal = max(goal if goal < open_from - TURN else (closed + open_from - TURN) / 2, closed)
        else:  # a scan that stops in an open window cannot tell how far back the first is: double, or else halve
            back = min(2**opened, max(1, (open_from - closed) // (2 * TURN)))
            goal, opened = max(min(open_from, here + skip) - back * TURN, closed), opened + bool(scan.crossing)
        shot = _moved(
            loose,
            phased,
            weakest if ahead else start,
            max(min(goal, open_from - STRIDE), guess[v.DEPARTURE] + STRIDE),
        )
    return crossing or min(near, key=lambda each: each.variables[v.LEVEL], default=None)


def steered(system: Shooting, shot: Shot, level: float) -> Shot | None:
    """From what `first` found, with the phase steered as is best. That widens a window, and may open one."""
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
