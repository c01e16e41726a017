"""Close coaxial ellipses: da Silva Fernandes and das Chagas Carvalho (2018), eqs. 72–79.

The reference orbit is the mean of the two ends, and J = ½pᵀAp keeps the cross term that eq. 80 leaves out.
"""

from functools import partial

import numpy as np

from explorer.orbits.kepler import Array
from explorer.problem.canonical import Problem
from explorer.problem.solution import Progress, Samples, Solution
from explorer.theories.coaxial_choice import cheapest, chosen
from explorer.theories.coaxial_complete import short_period
from explorer.theories.coaxial_frame import CoaxialFrame
from explorer.theories.coaxial_secular import named
from explorer.theories.linear import mean_of_ends, require_arc

_CLOSE = 0.15


def check(problem: Problem) -> None:
    CoaxialFrame.of(chosen(problem))
    require_arc(problem)


def _change(frame: CoaxialFrame, reference: Array, costates: Array, times: Array) -> Array:
    """Return the change in the elements, A(t)·p, with shape (3, n)."""
    a, e, _ = reference
    secular = np.array([4 * a**3, 5 / 2 * a * (1 - e * e), a * (1 + 4 * e * e) / (2 * (1 - e * e))]) * costates
    periodic_part = short_period(reference, costates, frame.mean_anomaly + np.append(times, 0.0) * a**-1.5)
    return np.outer(secular, times) + periodic_part[:, :-1] - periodic_part[:, -1:]


def solve(problem: Problem, progress: Progress) -> Solution:
    return _solve(cheapest(problem, _solve))


def _solve(problem: Problem) -> Solution:
    frame, duration = CoaxialFrame.of(problem), np.array([problem.duration])
    if frame.end is None:
        costates = problem.costates("coaxial")
        reference = mean_of_ends(
            frame.start, lambda about: frame.start + _change(frame, about, costates, duration)[:, 0]
        )
    else:
        reference = (frame.start + frame.end) / 2
        matrix = np.hstack([_change(frame, reference, unit, duration) for unit in np.eye(3)])
        costates = np.linalg.solve(matrix, frame.change).astype(float)

    def sample(times: Array) -> Samples:
        change = _change(frame, reference, costates, times)
        a, e, theta = frame.start[:, np.newaxis] + change
        return Samples(
            state=frame.state(a, e, theta, frame.mean_anomaly + times * reference[0] ** -1.5),
            steering=partial(frame.thrust, reference[0], reference[1], costates),
            consumption=costates @ change / 2,
            costates=named(np.outer(costates, np.ones_like(times))),
        )

    far = np.abs(_change(frame, reference, costates, duration)).max() > _CLOSE
    warnings = ("The orbits are not close, as this linear theory assumes.",) if far else ()
    return Solution(problem.duration, sample, secular=False, warnings=warnings)
