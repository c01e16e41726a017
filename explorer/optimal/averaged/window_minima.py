"""The durations at which the windows of a long transfer begin to open.

The duration and the arrival phase are treated as independent, so that a local minimum of the required thrust level can
be followed over hundreds of revolutions without crossing the short-period maxima between them. No real trajectory needs
less thrust, so a window cannot open before that minimum falls to the engine's level.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from explorer.optimal.averaged.required_thrust import LONGEST_MOVE, WindowMinimum, excess, opening, slope_in, waits
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.path_following import continue_to, newton_homotopy, steps_to
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.orbits.kepler import TURN

# The longest step in a longitude, in radians. The short-period terms have periods down to a third of a revolution.
STRIDE = 0.45
# The least duration for this method, in radians of the initial orbit. In a shorter transfer, one revolution changes the
# duration too much.
LONG_DURATION = 30 * TURN
REGULARISATION = 0.01  # the factor on the proximal weights, small so that a longitude follows a local minimum
_ROUGH, _COARSE = 1e-3, 1e-6  # tolerances at arrival and in one integration step, relative to the ΔV
_MOST_MOVES = 12
_MOST_ROUNDS, _DRIFT = 6, 0.3  # searches for the local minima, and radians of drift that leave them as they were
_SHALLOW = 0.7  # in log thrust level; a local minimum this far above the lowest does not open first


def _level(shot: Shot) -> float:
    return float(shot.variables[v.LEVEL])


def _near_each_minimum(system: Shooting, shot: Shot, held: int, direction: float) -> Iterator[Shot]:
    """Yield a solution near each local minimum of the required thrust level, as a held longitude goes round once."""
    before, fell = shot, direction * slope_in(system, shot, held) < 0
    for here in steps_to(system, shot, held, shot.variables[held] + direction * TURN, STRIDE):
        falls = direction * slope_in(system, here, held) < 0
        if fell and not falls:
            yield min(before, here, key=_level)
        before, fell = here, falls
    if fell and before.variables[held] != shot.variables[held] + direction * TURN:  # it stalled while descending
        yield before


def minimise_level(system: Shooting, shot: Shot | None) -> Shot | None:
    """Descend to a local minimum of the required thrust level, by moving the proximal centres to each solution."""
    for _ in range(_MOST_MOVES):
        if (before := shot) is None:
            break
        shot = newton_homotopy(system.but(centres=before.variables), before, least=0.03)
        if shot and (_level(before) - _level(shot)) * shot.duration < 1:
            break
    return shot


def _aligned(system: Shooting, shot: Shot | None, node: float) -> Shot | None:
    """Continue to the duration at which the drift brings a free RAAN to `node`. A window is widest there."""
    for _ in range(_MOST_MOVES):
        if shot is None:
            break
        (p, q), (p_rate, q_rate) = shot.propagation.trajectory.states[0, 3:5], shot.propagation.trajectory.rates[0, 3:5]
        wait = (node - shot.variables[v.RAAN]) * (p * p + q * q) / (q * p_rate - p * q_rate) / shot.duration
        if abs(wait) * shot.duration < TURN / 10:
            return shot
        shot = continue_to(system, shot, v.DURATION, shot.variables[v.DURATION] + float(np.clip(wait, -0.1, 0.1)))
    return None


def _with_free_node(system: Shooting) -> Shooting:
    chart = system.ends.chart
    chart = replace(chart, free=tuple(sorted({*chart.free, v.RAAN})))
    return system.but(ends=system.ends.but(chart=chart)).freeing(v.RAAN)


def _local_minima(held: Shooting, shot: Shot, free_departure: bool, only_this: bool) -> list[tuple[Shooting, Shot]]:
    """Return the local minima at one duration, lowest first, each with the system that follows it."""
    found = list[tuple[Shooting, Shot]]()
    for near in [shot] if only_this else _near_each_minimum(held, shot, v.ARRIVAL, 1.0):
        if lowest := minimise_level(system := held.freeing(v.ARRIVAL).regularised(near, REGULARISATION), near):
            found.append((system, lowest))
    found.sort(key=lambda pair: _level(pair[1]))
    for index, (system, lowest) in enumerate(found[:2] if free_departure else ()):
        direction = -math.copysign(1.0, slope_in(system, lowest, v.DEPARTURE))
        near = lowest if only_this else next(_near_each_minimum(system, lowest, v.DEPARTURE, direction), lowest)
        first = (freed := system.freeing(v.DEPARTURE)).shoot(near.variables)
        if first and (lower := minimise_level(freed := freed.recentred(first), first)):
            found[index] = freed, lower
    return sorted(found, key=lambda pair: _level(pair[1]))


def _opening_at_node(system: Shooting, shot: Shot, level: float, node: float) -> WindowMinimum | None:
    """Find where a window opens, for a fixed RAAN that `system` has freed for the search."""
    if (aligned := _aligned(system, shot, node)) is None:
        return None
    if (least := excess(system, aligned, level)) > 0:
        return WindowMinimum(aligned, least, closed=least > 2 * _ROUGH)
    held = continue_to(system := system.holding(v.RAAN), aligned, v.RAAN, node)
    return held and opening(system, held, level, shortest=LONG_DURATION)


def openings(
    free_level: Shooting, start: Shot, level: float, free_departure: bool, only_this: bool
) -> list[WindowMinimum]:
    """Find where the windows of the lowest local minima open or, with `only_this`, of the one that `start` is in.

    The list is empty if they are lost. `free_level` holds the duration and both longitudes, and has the thrust level
    unknown.
    """
    change, node = min(free_level.setting.size, math.exp(level) * start.duration), float(start.variables[v.RAAN])
    held = free_level.with_dynamics(
        tolerance=max(free_level.dynamics.tolerance, _COARSE * change / free_level.dynamics.size)
    )
    # For so small a change, the short-period terms move a window by more than its width, and a fixed RAAN would hide
    # the local minima.
    freed = waits(free_level) and change < abs(free_level.dynamics.parameters.oblateness)
    held = (_with_free_node(held) if freed else held).but(tolerance=max(free_level.tolerance, _ROUGH * change))
    found, shot = list[WindowMinimum](), held.shoot(start.variables)
    for _ in range(_MOST_ROUNDS):
        shot = shot and minimise_level(held := held.regularised(shot), shot)
        if not (shot and (minima := _local_minima(held, shot, free_departure, only_this))):
            break
        if waits(free_level):
            deep = [pair for pair in minima if _level(pair[1]) < max(_level(minima[0][1]) + _SHALLOW, level)]
            each = [
                _opening_at_node(*pair, level, node) if freed else opening(*pair, level, shortest=LONG_DURATION)
                for pair in deep
            ]
            return [window for window in each if window and (all(each) or not window.closed)]
        close = [pair for pair in minima if (_level(pair[1]) - _level(minima[0][1])) * shot.duration < 2 * TURN]
        followed = [opening(*pair, level, LONGEST_MOVE, LONG_DURATION) for pair in close]
        found = [window for window in followed if not window.excess] or found
        # Which minimum is the lowest changes as the periapsis drifts, so the search is repeated where this one ends.
        last = followed[0].shot
        if not followed[0].excess and (only_this or abs(last.duration - shot.duration) * held.dynamics.drift < _DRIFT):
            break
        shot = held.shoot(last.variables)
    return found
