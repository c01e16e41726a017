"""Conjugate points, as the zeros of the determinant of the Jacobi fields.

The matrix is the shooting problem's own Jacobian, taken at every point of the flight and not only at its end.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.optimize import brentq

from explorer.optimal.dynamics import Dynamics, Flight
from explorer.optimal.layout import TIME
from explorer.orbits.kepler import Array

Matrices: TypeAlias = Callable[[Flight], Array]


class ConjugatePoint(NamedTuple):
    time: float
    null: Array  # the change in the unknowns whose Jacobi field vanishes there


def first_conjugate_point(dynamics: Dynamics, start: Array, stops: Array, matrices: Matrices) -> ConjugatePoint | None:
    flight = dynamics.fly(start, stops)
    if flight is None:
        raise ArithmeticError("the Jacobi fields could not be flown")
    signs = np.linalg.slogdet(matrices(flight))[0]
    crossings = np.flatnonzero(signs[1:] * signs[0] < 0)
    if not crossings.size:
        return None
    before = int(crossings[0])

    def flown_to(stop: float) -> Flight:
        piece = dynamics.fly(flight.whole(before), stop)
        if piece is None:
            raise ArithmeticError("the Jacobi fields could not be flown")
        return piece

    def determinant(stop: float) -> float:
        return float(np.linalg.det(matrices(flown_to(stop))[0]))

    low, high = stops[before : before + 2]
    bracketed = np.sign(determinant(low)) != np.sign(determinant(high))
    there = flown_to(brentq(determinant, low, high, xtol=1e-11 * (high - low)) if bracketed else high)
    matrix = matrices(there)[0]
    columns = np.linalg.norm(matrix, axis=0)
    return ConjugatePoint(float(there.states[0, TIME]), np.linalg.svd(matrix / columns)[2][-1] / columns)
