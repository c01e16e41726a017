"""A transfer's thrust against time, as Chebyshev series on short spans, for the propagation check."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from explorer.orbits.kepler import Array
from explorer.problem.solution import Solution

_ORDERS = np.arange(20)
_ANGLES = np.pi * (_ORDERS + 0.5) / len(_ORDERS)
_TO_SERIES = np.cos(np.outer(_ANGLES, _ORDERS)) * np.where(_ORDERS, 2, 1) / len(_ORDERS)


class ThrustTable(NamedTuple):
    starts: Array  # rising
    widths: Array
    series: Array  # (spans, 3, orders)
    switches: Array  # the times at which the engine starts or stops; each is the start of a span

    @classmethod
    def of(cls, solution: Solution, revolutions: float) -> "ThrustTable":
        """Tabulate a solution's thrust, halving a span wherever the thrust turns quickly or jumps."""
        switches = solution.switches.times() if solution.switches else np.empty(0)
        edges = np.union1d(np.linspace(0.0, solution.duration, int(4 * revolutions) + 5), switches)
        starts, widths, pieces, size = edges[:-1], np.diff(edges), [], 0.0
        usual = solution.duration / (int(4 * revolutions) + 4)
        for depth in range(31):
            samples = solution.sample((starts[:, np.newaxis] + np.outer(widths, 1 + np.cos(_ANGLES)) / 2).ravel())
            series = samples.steering(samples.state.longitude).reshape(3, len(starts), -1) @ _TO_SERIES
            size = max(size, np.abs(series).max())
            # What counts is the impulse missed, so a shorter span may be rougher.
            rough = (np.abs(series[:, :, -3:]).max(axis=(0, 2)) > 1e-10 * size * usual / widths) & (depth < 30)
            pieces.append((starts[~rough], widths[~rough], series.swapaxes(0, 1)[~rough]))
            halves = widths[rough] / 2
            starts, widths = np.concatenate([starts[rough], starts[rough] + halves]), np.tile(halves, 2)
            if not starts.size:
                break
        columns = [np.concatenate(column) for column in zip(*pieces, strict=True)]
        order = np.argsort(columns[0])
        starts, widths, series = (np.ascontiguousarray(column[order]) for column in columns)
        return cls(starts, widths, series, switches)

    def pieces(self, start: float, end: float) -> list[tuple[float, float]]:
        """Return the intervals between two times over which the thrust is smooth."""
        inner = self.switches[(self.switches > start) & (self.switches < end)]
        return list(pairwise([start, *inner.tolist(), end]))

    def at(self, time: float) -> list[float]:
        span = max(int(self.starts.searchsorted(time, "right")) - 1, 0)
        place = max(-1.0, min(1.0, 2 * (time - self.starts[span]) / self.widths[span] - 1))
        return (self.series[span] @ np.cos(_ORDERS * math.acos(place))).tolist()
