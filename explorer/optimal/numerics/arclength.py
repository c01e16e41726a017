"""Pseudo-arclength steps, which follow a path of solutions round its folds.

The path runs from the parameter 0 to 1. A move is a vector of the changes in the unknowns and, last, in the parameter.
The direction along the path comes from the sign of a determinant, which survives a fold but changes at a bifurcation,
so a path is followed only as far as its first bifurcation.
"""

import math
from dataclasses import dataclass, replace
from typing import Generic, Protocol, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from explorer.optimal.numerics.cached import cached_property
from explorer.optimal.numerics.continuation import Trial
from explorer.optimal.numerics.newton import Damping, Newton

Array = NDArray[np.float64]

_CORRECTOR = Damping(most_rejections=1, most_steps=4)
_NO_RETURN = -1.0  # a path that has gone back to this parameter is given up


class Evaluation(Protocol):
    """A family of systems of equations, evaluated at one value of the unknowns and the parameter."""

    @property
    def parameter(self) -> float: ...

    @property
    def residual(self) -> Array: ...

    @property
    def jacobian(self) -> Array:
        """The Jacobian of the residual with respect to the unknowns."""

    @property
    def parameter_derivative(self) -> Array:
        """The derivative of the residual with respect to the parameter, or NaN where there is none."""

    @property
    def metric(self) -> Array:
        """The length of a move is the norm of this matrix times it."""

    def moved(self, move: Array) -> Self | None:
        """Return the evaluation after a move, whose parameter is at most 1, or None if it is undefined."""


Point = TypeVar("Point", bound=Evaluation)


def _bordered_solve(jacobian: Array, row: Array, residual: Array, along: float = 0.0) -> Array:
    """Return the move that cancels the residual and whose product with `row` is `along`, or NaN if there is none."""
    try:
        return np.linalg.solve(np.vstack([jacobian, row]), np.append(-residual, along))
    except np.linalg.LinAlgError:
        return row * math.nan


@dataclass(frozen=True)
class _Correction(Generic[Point]):
    """A Newton iterate within the hyperplane that is normal to `row`."""

    point: Point
    parameter_derivative: Array  # kept from the last point of the path, since it may be costly
    row: Array
    count: int = 0
    greatest_damping: float = 1.0

    @cached_property
    def step(self) -> Array:
        jacobian = np.column_stack([self.point.jacobian, self.parameter_derivative])
        return _bordered_solve(jacobian, self.row, self.point.residual)

    @cached_property
    def length(self) -> float:
        return float(np.linalg.norm(self.point.metric @ self.step))

    def moved(self, damping: float) -> "_Correction[Point] | None":
        point = self.point.moved(damping * self.step)
        return None if point is None else replace(self, point=point, count=self.count + 1)


def _contracts(last: _Correction[Point], trial: _Correction[Point] | None, _: float) -> _Correction[Point] | None:
    """Accept a point whose Newton step is shorter than the last. The first may be longer, to cross a kink."""
    return trial if trial and trial.length < last.length * (1.5 if trial.count < 2 else 1) else None


@dataclass
class PseudoArclength(Generic[Point]):
    """The stepper. It remembers the path's direction, so each path needs one of its own."""

    tolerance: float  # on the norm of the residual
    _orientation: float = 0.0
    _row: Array | None = None  # the tangent of the last accepted step, times the metric twice

    def __call__(self, point: Point, length: float) -> Trial[Point]:
        derivative, metric = point.parameter_derivative, point.metric
        jacobian, in_parameter = np.column_stack([point.jacobian, derivative]), np.eye(len(derivative) + 1)[-1]
        tangent = _bordered_solve(jacobian, in_parameter if self._row is None else self._row, 0 * derivative, 1.0)
        if point.parameter < _NO_RETURN or not math.isfinite(tangent.sum()):
            return Trial(None, math.nan)
        tangent /= np.linalg.norm(metric @ tangent)
        # This determinant keeps its sign along a path, even where that turns back within one step.
        sign = np.linalg.slogdet(np.vstack([jacobian, metric.T @ metric @ tangent]))[0]
        self._orientation = self._orientation or sign
        tangent *= self._orientation * sign
        row, lands = metric.T @ metric @ tangent, point.parameter + length * tangent[-1] >= 1
        taken, normal = ((1 - point.parameter) / tangent[-1], in_parameter) if lands else (length, row)
        predicted = point.moved(_bordered_solve(jacobian, normal, point.residual) + taken * tangent)
        found = None if predicted is None else self._corrected(_Correction(predicted, derivative, normal), length)
        if found is None:
            return Trial(None, taken)
        self._row = row
        return Trial(found, taken, final=bool(lands or found.parameter == 1))

    def _corrected(self, start: _Correction[Point], length: float) -> Point | None:
        def converged(iterate: _Correction[Point]) -> bool:
            return math.hypot(*iterate.point.residual) < self.tolerance and iterate.length < 0.1 * length

        if not start.length < 1.5 * length:  # the corrector would jump to another part of the path
            return None
        solution = Newton(start, converged, _contracts, _CORRECTOR).solve().solution
        return None if solution is None else solution.point
