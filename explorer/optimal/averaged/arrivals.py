"""The transfers that reach an open window's arrival phase after a whole number of revolutions.

Each is first found at the local minimum of the required thrust level. Then Λ moves the arrival earlier, until the
required level is the engine's. A window that is barely open is thus no harder than any other.
"""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from explorer.optimal.averaged import required_thrust, window_minima
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.path_following import LOOSE, continue_to, steps_to
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.orbits.kepler import TURN

_MOST_TURNS, _MOST_STEPS = 4, 6  # revolutions to try in each direction, and steps in Λ
_PROBE = 0.05  # the most that the first step in Λ may change the costates (relative) and the longitudes


class _Window(NamedTuple):
    """The transfer in one revolution's window, if one was found."""

    transfer: Shot | None
    closed: bool = False  # it certainly has none


def _shifted(system: Shooting, shot: Shot, turns: int) -> tuple[Shooting, Shot] | None:
    """Move the arrival by whole revolutions, and descend to the local minimum of the required thrust level there."""
    variables = shot.variables.copy()
    variables[v.ARRIVAL] += TURN * turns
    if (first := system.shoot(variables)) is None:
        return None
    found = window_minima.minimise_level(system := system.regularised(first, window_minima.REGULARISATION), first)
    return found and (system, found)


def _at_level(system: Shooting, shot: Shot, level: float) -> _Window:
    """Vary Λ until the required thrust level is `level`.

    That level is about a parabola in Λ. Minimum times lie on its rising side, where a continuation can follow it.
    """
    curvature = 0.0
    for _ in range(_MOST_STEPS):
        excess, tangent = required_thrust.excess(system, shot, level), system.tangent(shot, v.PHASE)
        slope, before = tangent[v.LEVEL], shot
        if curvature <= 0:
            rate = max(system.disturbance(shot, tangent), np.abs(tangent[system.free_ends]).max())
            step = math.copysign(_PROBE / rate, -slope if excess > 0 else 1.0)
        elif (square := slope**2 - 2 * curvature * excess) > 0:
            step = (math.sqrt(square) - slope) / curvature
        elif slope**2 < 0.5 * curvature * excess:  # even the parabola's minimum is above the engine's level
            return _Window(None, closed=True)
        else:
            step = -slope / curvature
        shot = next(steps_to(system, shot, v.PHASE, shot.variables[v.PHASE] + step, slack=LOOSE), shot)
        if shot is before:
            break
        ahead, aimed = system.tangent(shot, v.PHASE)[v.LEVEL], curvature > 0 and square > 0
        curvature = (ahead - slope) / (shot.variables[v.PHASE] - before.variables[v.PHASE])
        if ahead > 0 and (aimed or curvature <= 0):
            true = system.holding(v.LEVEL).freeing(v.PHASE).but(phase_sets=v.PHASE)
            return _Window(continue_to(true, shot, v.LEVEL, level))
    return _Window(None)


def _with_free_phase(system: Shooting, shot: Shot, level: float) -> _Window:
    """Continue to `level` with a free arrival phase, where the local minimum is too shallow to hold the arrival."""
    true = system.holding(v.LEVEL).but(phase_sets=v.PHASE).with_free_phase()
    steps = islice(steps_to(true, shot, v.LEVEL, level), _MOST_STEPS // 2)
    return _Window(next((each for each in steps if each.variables[v.LEVEL] == level), None))


def _windows(system: Shooting, shot: Shot, turns: int, direction: int, level: float) -> Iterator[tuple[_Window, float]]:
    """Yield the windows of successive revolutions from `turns` on, each with the excess thrust at its minimum."""
    for _ in range(_MOST_TURNS):
        if (here := _shifted(system, shot, turns)) is None:
            yield _Window(None), math.inf
            return
        (system, shot), turns = here, direction
        window, excess = _at_level(system, shot, level), required_thrust.excess(system, shot, level)
        yield _with_free_phase(system, shot, level) if excess < 0 and not window.transfer else window, excess


def transfers(complete: Shooting, opening: required_thrust.WindowMinimum, level: float) -> list[Shot] | None:
    """Return the transfers in the first two open windows, and in any earlier ones that steering opens.

    The list is empty if the windows are certainly closed. Return None if they may only have been lost.
    """
    system = complete.holding(v.PHASE).freeing(v.LEVEL).but(phase_sets=v.DURATION)
    turns, met, last = math.ceil(opening.shot.propagation.lag / TURN), list[_Window](), math.inf
    for window, excess in _windows(system, opening.shot, turns, 1, level):
        met.append(window)
        if sum(bool(each.transfer) for each in met) > 1 or (excess > last and not window.transfer):
            break
        last = excess
    for window, excess in _windows(system, opening.shot, turns - 1, -1, level):  # steering may open the one before
        met.append(window)
        if excess > 0:
            break
    found = [window.transfer for window in met if window.transfer]
    return found if found or all(window.closed for window in met) else None
