"""Continuation by the length of the path, for where steps in the parameter have stalled.

Where a burn or an eclipse is born, a family of extremals can turn back and then forward again. No step in its
parameter alone gets from the first turn to the far side.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from explorer.optimal.equations import layout
from explorer.optimal.shooting import variables as v
from explorer.optimal.shooting.system import Shooting, Shot
from explorer.orbits.kepler import Array

_NUDGE = 1e-3
_FIRST, _SHORTEST, _LONGEST = 0.05, 2e-4, 0.4  # steps along the path; see `_Point.metric`
_MOST_STEPS, _CORRECTIONS = 80, 5
_WEIGHT = 0.3  # of the whole way in the parameter, against a change in the costates as large as they are
_BEHIND = -1.0  # a path that has gone back this far will not return

Family = Callable[[float], Shooting]


class _Point(NamedTuple):
    """Moves are in the unknown variables and then the parameter."""

    share: float
    system: Shooting
    shot: Shot

    @property
    def errors(self) -> Array:
        return self.system.errors(self.shot)

    @property
    def metric(self) -> Array:
        """Times a move: the relative change of the costates at both ends, and the change of the rest."""
        shot, rows = self.shot, np.eye(v.COUNT)
        rows[v.ELEMENT_COSTATES] /= shot.length
        rows[v.PHASE] *= shot.duration / shot.length / (1 + abs(shot.span))
        rows[v.THRESHOLD] /= shot.length
        last = shot.passage.end_slopes[layout.ELEMENT_COSTATES] / shot.length
        last[0] *= self.system.ends.chart.a
        rows = np.vstack([rows, last])[:, self.system.index]
        return np.block([[rows, np.zeros((len(rows), 1))], [np.zeros(rows.shape[1]), _WEIGHT]])

    def moved(self, family: Family, move: Array) -> "_Point | None":
        change, share = np.zeros(v.COUNT), min(1.0, self.share + float(move[-1]))
        change[self.system.index] = move[:-1]
        if not math.isfinite(move.sum()):
            return None
        shot = (system := family(share)).shoot(self.system.ahead(self.shot, change))
        return shot and _Point(share, system, shot)

    def slopes(self, rate: Array) -> Array:
        return np.column_stack([self.system.slopes(self.shot)[:, self.system.index], rate])


def _rate(family: Family, point: _Point) -> Array | None:
    """Of the errors in the parameter."""
    nudge = math.copysign(_NUDGE, 0.5 - point.share)
    shot = (nudged := family(point.share + nudge)).shoot(point.shot.variables)
    return shot and (nudged.errors(shot) - point.errors) / nudge


def _bordered(slopes: Array, row: Array, errors: Array, along: float = 0.0) -> Array:
    """The move that undoes the errors, and whose product with `row` is `along`. NaN if there is none."""
    try:
        return np.linalg.solve(np.vstack([slopes, row]), np.append(-errors, along))
    except np.linalg.LinAlgError:
        return row * math.nan


def _corrected(
    family: Family, point: _Point | None, rate: Array, row: Array, step: float, near: float
) -> _Point | None:
    """Back onto the path, across its direction `row`."""
    last = step
    for turn in range(_CORRECTIONS):
        if point is None:
            break
        move = _bordered(point.slopes(rate), row, point.errors)
        extent = float(np.linalg.norm(point.metric @ move))
        if math.hypot(*point.errors) < near and extent < 0.1 * step:
            return point
        if not extent < last * (1.5 if turn < 2 else 1):  # the first moves may have to cross a kink
            break
        point, last = point.moved(family, move), extent
    return None


def followed(family: Family, shot: Shot, near: float) -> Shot | None:
    """From 0, which `shot` solves, to 1, with errors under `near`."""
    point, step, sense = _Point(0.0, family(0.0), shot), _FIRST, 0.0
    row = onward = np.eye(len(point.system.index) + 1)[-1]
    for _ in range(_MOST_STEPS):
        if point.share < _BEHIND or (rate := _rate(family, point)) is None:
            break
        slopes, metric = point.slopes(rate), point.metric
        tangent = _bordered(slopes, row, 0 * rate, 1.0)
        if not math.isfinite(tangent.sum()):
            break
        tangent /= np.linalg.norm(metric @ tangent)
        # This determinant keeps its sign along a path, even where that turns back within one step.
        sign = np.linalg.slogdet(np.vstack([slopes, metric.T @ metric @ tangent]))[0]
        sense = sense or sign
        tangent *= sense * sign
        row = metric.T @ metric @ tangent
        while True:
            lands = point.share + step * tangent[-1] >= 1
            length, across = ((1 - point.share) / tangent[-1], onward) if lands else (step, row)
            guess = point.moved(family, _bordered(slopes, across, point.errors) + length * tangent)
            if found := _corrected(family, guess, rate, across, step, near):
                break
            if not (step := length / 2.5) > _SHORTEST:
                return None
        if lands or found.share == 1:
            return found.shot
        point, step = found, min(_LONGEST, 1.6 * step)
    return None
