"""The strength that the engine would need in a held duration. Some strength always does, where least time may fail."""

import math
from typing import NamedTuple

import numpy as np

from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.path_following import steps_to
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.orbits.elements import UNDEFINED_BELOW
from explorer.orbits.kepler import TURN

FLAT = 0.2  # a slope of log strength against log duration too slight to extrapolate
LONGEST_MOVE = 0.3  # in the logarithm of the duration
_MOST_MOVES = 12
_CLEARLY = 0.05  # in log strength; less may be the error of a steep crossing


class WindowMinimum(NamedTuple):
    shot: Shot  # where it opens or, if it never does, comes nearest
    excess: float  # the logarithm of the strength needed there, over the engine's
    closed: bool = False  # it never does, and was not just lost


def waits(system: Shooting) -> bool:
    """Whether a fixed node drifts away, so that more time need not open a window."""
    return v.RAAN not in system.unknown and abs(math.sin(2 * system.setting.target.i)) > UNDEFINED_BELOW


def excess(system: Shooting, shot: Shot, level: float) -> float:
    """The logarithm of the strength needed over the engine's, with the shot's errors taken out."""
    system = system.but(centres=shot.variables)
    return float(shot.variables[v.LEVEL] + system.moves(shot, -system.residual(shot))[v.LEVEL] - level)


def slope_in(system: Shooting, shot: Shot, held: int) -> float:
    return float(system.tangent(shot, held)[v.LEVEL])


def opening(
    system: Shooting, shot: Shot, level: float, farthest: float = math.inf, shortest: float = 0.0
) -> WindowMinimum:
    """By Newton's method on the duration, within a bracket. It ends short of that where the dip is lost."""
    early, late, first = -math.inf, math.inf, shot.variables[v.DURATION]
    for _ in range(_MOST_MOVES):
        here, above, slope = shot.variables[v.DURATION], excess(system, shot, level), slope_in(system, shot, v.DURATION)
        irregular = abs(slope + 1) > FLAT  # the strength needed does not simply fall with the duration
        passed = waits(system) and slope > 0  # the window that the drift brings
        slope = slope if slope < -FLAT else -max(1.0, abs(slope) * passed)
        early, late = (here, late) if above > 0 and not passed else (early, here)
        if abs(above / slope) * shot.duration < TURN / 10 or (above < 0 and shot.duration < shortest):
            return WindowMinimum(shot, 0.0)
        if (late - early) * shot.duration < TURN / 10:
            return WindowMinimum(shot, above, closed=above > _CLEARLY)
        if here - first > farthest and irregular:
            break
        goal, before = here + float(np.clip(abs(above / slope), 0, LONGEST_MOVE)) * (1 if early == here else -1), shot
        for shot in steps_to(system, before, v.DURATION, goal if early < goal < late else (early + late) / 2):
            if excess(system, shot, level) * above < 0:
                break
        if shot is before:
            break
    return WindowMinimum(shot, excess(system, shot, level))
