"""The thrust level that a transfer needs in a held duration. It always exists, where a minimum-time solve may fail."""

import math
from typing import NamedTuple

import numpy as np

from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.path_following import steps_to
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.orbits.elements import UNDEFINED_BELOW
from explorer.orbits.kepler import TURN

FLAT = 0.2  # a magnitude of d(log thrust level)/d(log duration) too small to extrapolate with
LONGEST_MOVE = 0.3  # the longest step in the logarithm of the duration
_MOST_MOVES = 12
_CLEARLY_CLOSED = 0.05  # the excess that shows a window to be closed; less may be the error of a steep crossing


class WindowMinimum(NamedTuple):
    """A local minimum of the required thrust level in the arrival phase, followed over the duration.

    Its window is open where the required level is no more than the engine's.
    """

    shot: Shot  # where the window opens or, if it never does, comes nearest to opening
    excess: float  # the logarithm of the thrust level required there over the engine's
    closed: bool = False  # the window is known never to open, and the search did not merely lose it


def waits(system: Shooting) -> bool:
    """Return whether the target has a fixed RAAN that drifts, so that more time need not open a window."""
    return v.RAAN not in system.unknown and abs(math.sin(2 * system.setting.target.i)) > UNDEFINED_BELOW


def excess(system: Shooting, shot: Shot, level: float) -> float:
    """Return the logarithm of the required thrust level less `level`, corrected for the shot's residual."""
    system = system.but(centres=shot.variables)
    return float(shot.variables[v.LEVEL] + system.moves(shot, -system.residual(shot))[v.LEVEL] - level)


def slope_in(system: Shooting, shot: Shot, held: int) -> float:
    """Return the derivative of the logarithm of the required thrust level with respect to a held variable."""
    return float(system.tangent(shot, held)[v.LEVEL])


def opening(
    system: Shooting, shot: Shot, level: float, farthest: float = math.inf, shortest: float = 0.0
) -> WindowMinimum:
    """Find the duration at which the required thrust level falls to `level`, by Newton's method within a bracket.

    It stops early if the local minimum is lost, if the window is open at a duration below `shortest`, or if the slope
    is irregular after the logarithm of the duration has grown by `farthest`.
    """
    early, late, first = -math.inf, math.inf, shot.variables[v.DURATION]
    for _ in range(_MOST_MOVES):
        here, above, slope = shot.variables[v.DURATION], excess(system, shot, level), slope_in(system, shot, v.DURATION)
        irregular = abs(slope + 1) > FLAT  # the required level does not simply fall with the duration
        passed = waits(system) and slope > 0  # it is past the window that the drift brings
        slope = slope if slope < -FLAT else -max(1.0, abs(slope) * passed)
        early, late = (here, late) if above > 0 and not passed else (early, here)
        if abs(above / slope) * shot.duration < TURN / 10 or (above < 0 and shot.duration < shortest):
            return WindowMinimum(shot, 0.0)
        if (late - early) * shot.duration < TURN / 10:
            return WindowMinimum(shot, above, closed=above > _CLEARLY_CLOSED)
        if here - first > farthest and irregular:
            break
        goal, before = here + float(np.clip(abs(above / slope), 0, LONGEST_MOVE)) * (1 if early == here else -1), shot
        for shot in steps_to(system, before, v.DURATION, goal if early < goal < late else (early + late) / 2):
            if excess(system, shot, level) * above < 0:
                break
        if shot is before:
            break
    return WindowMinimum(shot, excess(system, shot, level))
