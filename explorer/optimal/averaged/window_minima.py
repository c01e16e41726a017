"""Where the windows of a long flight begin to open.

The duration and the phase of arrival are held apart, so that a dip in the strength that the engine would need can be
followed over hundreds of revolutions without climbing the ripples between. No true flight needs less strength, so a
window cannot open before its dip does.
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

STRIDE = 0.45  # radians; the ripple has periods down to a third of a turn
MANY = 30 * TURN  # radians; over fewer, the duration changes too much in one revolution for this
SLACK = 0.01  # the firmness with which a longitude follows a dip
_ROUGH, _COARSE = 1e-3, 1e-6  # the errors at arrival and in one step, as shares of the ΔV
_MOST_MOVES = 12
_MOST_ROUNDS, _DRIFT = 6, 0.3  # of looking for the dips; and radians of drift that leave them as they were
_SHALLOW = 0.7  # in log strength: a dip so far above the deepest does not open first


def _level(shot: Shot) -> float:
    return float(shot.variables[v.LEVEL])


def _passed(system: Shooting, shot: Shot, held: int, way: float) -> Iterator[Shot]:
    """A solution near each dip, as a longitude goes round once."""
    before, fell = shot, way * slope_in(system, shot, held) < 0
    for here in steps_to(system, shot, held, shot.variables[held] + way * TURN, STRIDE):
        falls = way * slope_in(system, here, held) < 0
        if fell and not falls:
            yield min(before, here, key=_level)
        before, fell = here, falls
    if fell and before.variables[held] != shot.variables[held] + way * TURN:  # lost on the way down
        yield before


def bottom(system: Shooting, shot: Shot | None) -> Shot | None:
    """The springs of the choices are let go, bit by bit."""
    for _ in range(_MOST_MOVES):
        if (before := shot) is None:
            break
        shot = newton_homotopy(system.but(centres=before.variables), before, least=0.03)
        if shot and (_level(before) - _level(shot)) * shot.duration < 1:
            break
    return shot


def _aligned(system: Shooting, shot: Shot | None, node: float) -> Shot | None:
    """At the duration in which the drift brings a free node to its place. A window is widest there."""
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


def _bottoms(held: Shooting, shot: Shot, leaves_freely: bool, only_this: bool) -> list[tuple[Shooting, Shot]]:
    """At one duration, the deepest first. Each comes with the system that follows it."""
    found = list[tuple[Shooting, Shot]]()
    for near in [shot] if only_this else _passed(held, shot, v.ARRIVAL, 1.0):
        if lowest := bottom(system := held.freeing(v.ARRIVAL).regularised(near, SLACK), near):
            found.append((system, lowest))
    found.sort(key=lambda pair: _level(pair[1]))
    for index, (system, lowest) in enumerate(found[:2] if leaves_freely else ()):
        way = -math.copysign(1.0, slope_in(system, lowest, v.DEPARTURE))
        near = lowest if only_this else next(_passed(system, lowest, v.DEPARTURE, way), lowest)
        first = (freed := system.freeing(v.DEPARTURE)).shoot(near.variables)
        if first and (lower := bottom(freed := freed.recentred(first), first)):
            found[index] = freed, lower
    return sorted(found, key=lambda pair: _level(pair[1]))


def _awaited(system: Shooting, shot: Shot, level: float, node: float) -> WindowMinimum | None:
    """For a node that is free only for now."""
    if (aligned := _aligned(system, shot, node)) is None:
        return None
    if (least := excess(system, aligned, level)) > 0:
        return WindowMinimum(aligned, least, closed=least > 2 * _ROUGH)
    held = continue_to(system := system.holding(v.RAAN), aligned, v.RAAN, node)
    return held and opening(system, held, level, shortest=MANY)


def openings(loose: Shooting, start: Shot, level: float, leaves_freely: bool, only_this: bool) -> list[WindowMinimum]:
    """Of the deepest dips, or only of the one that `start` is in. Empty if they are lost.

    `loose` holds the duration and both longitudes, and has the strength unknown.
    """
    change, node = min(loose.setting.size, math.exp(level) * start.duration), float(start.variables[v.RAAN])
    held = loose.with_dynamics(tolerance=max(loose.dynamics.tolerance, _COARSE * change / loose.dynamics.size))
    # The ripple then moves the time of a window by more than its width, and the node would hide the dips.
    freed = waits(loose) and change < abs(loose.dynamics.parameters.oblateness)
    held = (_with_free_node(held) if freed else held).but(tolerance=max(loose.tolerance, _ROUGH * change))
    found, shot = list[WindowMinimum](), held.shoot(start.variables)
    for _ in range(_MOST_ROUNDS):
        shot = shot and bottom(held := held.regularised(shot), shot)
        if not (shot and (bottoms := _bottoms(held, shot, leaves_freely, only_this))):
            break
        if waits(loose):
            deep = [pair for pair in bottoms if _level(pair[1]) < max(_level(bottoms[0][1]) + _SHALLOW, level)]
            each = [_awaited(*pair, level, node) if freed else opening(*pair, level, shortest=MANY) for pair in deep]
            return [dip for dip in each if dip and (all(each) or not dip.closed)]
        close = [pair for pair in bottoms if (_level(pair[1]) - _level(bottoms[0][1])) * shot.duration < 2 * TURN]
        followed = [opening(*pair, level, LONGEST_MOVE, MANY) for pair in close]
        found = [dip for dip in followed if not dip.excess] or found
        # Which dip is the deepest changes as the periapsis drifts, so they are looked for again where this one ends.
        last = followed[0].shot
        if not followed[0].excess and (only_this or abs(last.duration - shot.duration) * held.dynamics.drift < _DRIFT):
            break
        shot = held.shoot(last.variables)
    return found
