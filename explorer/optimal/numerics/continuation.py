"""Predictor–corrector continuation: one iterator that controls the step length, over any way of taking a step."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from explorer.optimal.numerics.result import Result, Status

Point = TypeVar("Point")


class Trial(NamedTuple, Generic[Point]):
    """The outcome of predicting and correcting one step."""

    point: Point | None  # None if the corrector failed
    length: float  # of the step that was tried, which may differ from the one offered; NaN if none could be
    final: bool = False  # the point is the end of the path


# It takes a step of about the given length from a point on the path.
Stepper = Callable[[Point, float], Trial[Point]]


@dataclass(frozen=True)
class StepControl:
    first: float
    least: float
    greatest: float = math.inf
    growth: float = 1.6  # multiplies the length after an accepted step
    reduction: float = 3.0  # divides the length of a rejected step
    most_trials: float = 120
    most_rejections: float = math.inf  # in all


class Continuation(Generic[Point]):
    """An iterator over the points of a path after its start. When it ends, `result` says why."""

    def __init__(self, start: Point, stepper: Stepper[Point], control: StepControl) -> None:
        self._stepper, self._control = stepper, control
        self.result = Result(start, Status.ITERATION_LIMIT)

    def __iter__(self) -> Iterator[Point]:
        point, control, status = self.result.value, self._control, Status.ITERATION_LIMIT
        length, steps, trials = control.first, 0, 0
        while status is Status.ITERATION_LIMIT and trials < control.most_trials:
            trial, trials = self._stepper(point, length), trials + 1
            if trial.point is None:
                length = trial.length / control.reduction
                if not length >= control.least or trials - steps >= control.most_rejections:
                    status = Status.STALLED
            else:
                point, steps = trial.point, steps + 1
                length = min(control.greatest, control.growth * max(length, trial.length))
                status = Status.CONVERGED if trial.final else status
                yield point
        self.result = Result(point, status, steps, trials)

    def follow(self) -> Result[Point]:
        for _ in self:
            pass
        return self.result


class PathPoint(NamedTuple, Generic[Point]):
    """A solution of a family of problems whose parameter goes from 0 to 1."""

    parameter: float
    solution: Point


def natural(solve: Callable[[PathPoint[Point], float], Point | None]) -> Stepper[PathPoint[Point]]:
    """Return the stepper of natural-parameter continuation, which cannot pass a fold.

    `solve(last, parameter)` predicts the solution at that parameter from the last one, and corrects it.
    """

    def step(last: PathPoint[Point], length: float) -> Trial[PathPoint[Point]]:
        parameter = min(1.0, last.parameter + length)
        solution = solve(last, parameter)
        point = None if solution is None else PathPoint(parameter, solution)
        return Trial(point, parameter - last.parameter, final=parameter == 1)

    return step
