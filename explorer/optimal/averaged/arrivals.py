"""From a dip that has opened, the transfers that fly to its phase in a whole number of revolutions.

Each is first found at the bottom of its dip, with the strength that it needs there. Then Λ draws it up the dip's
earlier side until that strength is the engine's. A window that is barely open is no harder than any other.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.optimal.averaged import dips, strength
from explorer.optimal.shooting import variables as v
from explorer.optimal.shooting.continuation import LOOSE, lead, leading
from explorer.optimal.shooting.system import Shooting, Shot
from explorer.orbits.kepler import TURN

_MOST_TURNS, _MOST_STEPS = 4, 6
_PROBE = 0.05  # what the first step in Λ may do to the costates and the longitudes


class _Window(NamedTuple):
    transfer: Shot | None
    closed: bool = False  # for certain


def _in_step(system: Shooting, shot: Shot, turns: int) -> tuple[Shooting, Shot] | None:
    variables = shot.variables.copy()
    variables[v.ARRIVAL] += TURN * turns
    if (first := system.shoot(variables)) is None:
        return None
    found = dips.bottom(system := system.tied(first, dips.SLACK), first)
    return found and (system, found)


def _at_strength(system: Shooting, shot: Shot, level: float) -> _Window:
    """The strength is about a parabola in Λ. Least times lie on its rising side, along which it can be led."""
    curvature = 0.0
    for _ in range(_MOST_STEPS):
        excess, tangent = strength.excess(system, shot, level), system.tangent(shot, v.PHASE)
        slope, before = tangent[v.LEVEL], shot
        if curvature <= 0:
            rate = max(system.disturbance(shot, tangent), np.abs(tangent[system.choices]).max())
            step = math.copysign(_PROBE / rate, -slope if excess > 0 else 1.0)
        elif (square := slope**2 - 2 * curvature * excess) > 0:
            step = (math.sqrt(square) - slope) / curvature
        elif slope**2 < 0.5 * curvature * excess:  # even its least is too much
            return _Window(None, closed=True)
        else:
            step = -slope / curvature
        shot = next(leading(system, shot, v.PHASE, shot.variables[v.PHASE] + step, slack=LOOSE), shot)
        if shot is before:
            break
        ahead, aimed = system.tangent(shot, v.PHASE)[v.LEVEL], curvature > 0 and square > 0
        curvature = (ahead - slope) / (shot.variables[v.PHASE] - before.variables[v.PHASE])
        if ahead > 0 and (aimed or curvature <= 0):
            true = system.holding(v.LEVEL).freeing(v.PHASE).but(phase_sets=v.PHASE)
            return _Window(lead(true, shot, v.LEVEL, level))
    return _Window(None)


def transfers(complete: Shooting, dip: strength.Dip, level: float) -> list[Shot] | None:
    """Those in the first two windows that are open. None if there are none, and they may just have been lost."""
    system, turns = complete.holding(v.PHASE).freeing(v.LEVEL).but(phase_sets=v.DURATION), dip.shot.passage.lag / TURN
    first, found, sure = _in_step(system, dip.shot, math.ceil(turns)), list[Shot](), True
    for way in (1, -1):
        here, last = first if way > 0 else first and _in_step(*first, way), math.inf
        for _ in range(_MOST_TURNS):
            window = _at_strength(*here, level) if here else _Window(None)
            found, sure = found + [window.transfer] if window.transfer else found, sure and window.closed
            excess = strength.excess(*here, level) if here else math.inf
            onward = excess < min(last, 0.0 if way < 0 or window.transfer else math.inf)
            if not (here and onward) or (way > 0 and len(found) > 1):
                break
            here, last = _in_step(*here, way), excess if way > 0 else math.inf
    return found if found or sure else None
