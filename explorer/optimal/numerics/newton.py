"""The damped Newton iteration.

The caller's `Iterate` holds a point with its Newton step, so the iteration needs no vectors or matrices. The rule for
accepting a trial point, and the schedule of damping factors, are passed in.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, Protocol, Self, TypeVar

from explorer.optimal.numerics.result import Result, Status


class Iterate(Protocol):
    @property
    def greatest_damping(self) -> float:
        """The largest share of this point's Newton step that is trusted: at most 1, and 0 or NaN if there is none."""

    def moved(self, damping: float) -> Self | None:
        """Return the iterate after this share of the Newton step, or None if the residual is undefined there."""


Point = TypeVar("Point", bound=Iterate)
# From the current point, a trial point (None if it is undefined) and the damping factor that led there, it returns
# the point to go on from, or None to reject the trial. A line search may return a point other than the trial.
Acceptance = Callable[[Point, Point | None, float], Point | None]


@dataclass(frozen=True)
class Damping:
    """The schedule of damping factors, and the limits of the iteration."""

    reduction: float = 0.4  # multiplies the factor after a rejected trial
    growth: float = math.inf  # multiplies it after an accepted one, up to the new point's greatest
    least: float = 0.0
    most_rejections: float = math.inf  # in a row
    most_steps: float = math.inf
    most_trials: float = math.inf


class Newton(Generic[Point]):
    """An iterator over the accepted points. When it ends, `result` says why."""

    def __init__(
        self, start: Point, converged: Callable[[Point], bool], accept: Acceptance[Point], damping: Damping
    ) -> None:
        self._converged, self._accept, self._schedule = converged, accept, damping
        self.result = Result(start, Status.ITERATION_LIMIT)

    def __iter__(self) -> Iterator[Point]:
        point, schedule, status = self.result.value, self._schedule, Status.CONVERGED
        damping, steps, trials, rejections = 1.0, 0, 0, 0
        while not self._converged(point):
            if steps >= schedule.most_steps or trials >= schedule.most_trials:
                status = Status.ITERATION_LIMIT
                break
            if rejections >= schedule.most_rejections or damping < schedule.least:
                status = Status.NO_PROGRESS
                break
            if not point.greatest_damping > 0:
                status = Status.SINGULAR
                break
            damping, trials = min(damping, point.greatest_damping), trials + 1
            if (accepted := self._accept(point, point.moved(damping), damping)) is None:
                damping, rejections = damping * schedule.reduction, rejections + 1
            else:
                point, damping, steps, rejections = accepted, damping * schedule.growth, steps + 1, 0
                yield point
        self.result = Result(point, status, steps, trials)

    def solve(self) -> Result[Point]:
        for _ in self:
            pass
        return self.result
