"""Filling a map from coarse to fine, so that it has its shape early."""

import numpy as np
from numpy.typing import NDArray

from explorer.orbits.kepler import Array

Done = NDArray[np.bool_]  # for each cell
_STRIDES = (8, 4, 2, 1)


def coarse_first(rows: int, columns: int) -> list[int]:
    """Order the cells, which are numbered row by row: every eighth each way, then every fourth, and so on."""

    def rank(cell: int) -> int:
        row, column = divmod(cell, columns)
        return next(index for index, stride in enumerate(_STRIDES) if not (row % stride or column % stride))

    return sorted(range(rows * columns), key=rank)


def finest_done(done: Done) -> int:
    """Return the smallest stride at which every cell is done, or 0 if there is none."""
    return min((stride for stride in _STRIDES if done[::stride, ::stride].all()), default=0)


def spread(values: Array, done: Done) -> Array:
    """Give each unfinished cell the value of the nearest one on the finest grid that has reached it."""
    shown = values.copy()
    for stride in _STRIDES:
        nearest = np.ix_(
            *(np.minimum((np.arange(n) + stride // 2) // stride, (n - 1) // stride) * stride for n in done.shape)
        )
        shown = np.where(done[nearest], values[nearest], shown)
    return shown
