"""Continuation round a fold.

Where a family of minima ends in a fold, it turns back as extremals that are past a conjugate point, and at a second
fold turns forward again as other minima. On the way a costate is the parameter, whichever changes fastest.
"""

import math
from collections.abc import Iterator

import numpy as np

from explorer.optimal.shooting import continuation
from explorer.optimal.shooting import variables as v
from explorer.optimal.shooting.continuation import BOLDEST, LOOSE, newton
from explorer.optimal.shooting.jacobi import upright
from explorer.optimal.shooting.system import Shooting, Shot
from explorer.orbits.kepler import Array

_MOST_FOLDS, _MOST_STEPS = 3, 60
_STEEP = 3.0  # the disturbance for a unit of the held variable, from which a costate is the better parameter


def _heading(system: Shooting, shot: Shot, held: int, last: Array) -> tuple[Shooting, Array]:
    """The system with the best parameter, and its tangent: the same way on as `last`, with a disturbance of 1."""
    scales = np.zeros(v.COUNT)
    scales[v.ELEMENT_COSTATES], scales[held] = 1 / shot.length, _STEEP
    parameter = int(np.argmax(np.abs(last * scales)))
    system = system.but(swapped=None if parameter == held else (parameter, held), anchors=shot.variables)
    tangent = system.tangent(shot, parameter) * math.copysign(1.0, last[parameter])
    return system, tangent / max(system.disturbance(shot, tangent), abs(tangent[held]))


def _round_the_fold(system: Shooting, shot: Shot, held: int, way: float) -> Shot | None:
    """The first solution beyond it."""
    fold, tangent, boldness = shot.variables[held], way * system.tangent(shot, held), BOLDEST / 10
    for _ in range(_MOST_STEPS):
        turned, tangent = _heading(system, shot, held, tangent)
        # At a price of 0 a least time has come to the end of a window, which is no fold of the extremals.
        if not (math.isfinite(tangent.sum()) and system.price(shot) > 0):
            return None
        steep = abs(tangent[held]) * 10 * _STEEP < 1
        if way * (shot.variables[held] - fold) > 0 and way * tangent[held] > 0 and not steep and upright(system, shot):
            return shot
        guess = turned.ahead(shot, turned.moves(shot, -turned.errors(shot)) + boldness * tangent)
        if found := newton(turned.but(anchors=guess), guess, LOOSE, most=4):
            shot, boldness = found, min(BOLDEST / 2, 1.6 * boldness)
        elif (boldness := boldness / 3) < BOLDEST / 300:
            return None
    return None


def leading(system: Shooting, shot: Shot, held: int, value: float, slack: float = 1.0) -> Iterator[Shot]:
    """As `continuation.leading`, but on round the folds."""
    for _ in range(_MOST_FOLDS):
        for shot in continuation.leading(system, shot, held, value, slack=slack):  # noqa: B020
            yield shot
        if (left := value - shot.variables[held]) == 0:
            return
        if (beyond := _round_the_fold(system, shot, held, math.copysign(1.0, left))) is None:
            return
        yield (shot := beyond)
