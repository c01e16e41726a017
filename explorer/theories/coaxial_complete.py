"""Coaxial ellipses with short-period terms: da Silva Fernandes and das Chagas Carvalho (2018), eqs. 18 and 56–60."""

from functools import partial

import numpy as np

from explorer.orbits.kepler import Array, Real, eccentric_from_mean
from explorer.problem.canonical import Problem
from explorer.problem.errors import NotConverged
from explorer.problem.solution import Progress, Samples, Solution
from explorer.theories.coaxial_choice import cheapest, chosen
from explorer.theories.coaxial_frame import CoaxialFrame
from explorer.theories.coaxial_secular import first_extremal, launched, mean_elements, named
from explorer.theories.secular import Extremal
from explorer.theories.shooting import Broyden, NoRoot, walk_to_root

_TOLERANCE = 1e-11


def check(problem: Problem) -> None:
    CoaxialFrame.of(chosen(problem))


def short_period(elements: Array, costates: Array, mean_anomaly: Real) -> Array:
    """Return N·p, the gradient in the costates of the generating function S₁ = ½pᵀNp (eq. 18)."""
    a, e, _ = elements
    eccentric = eccentric_from_mean(mean_anomaly, e)
    s1, s2, s3 = np.sin(eccentric), np.sin(2 * eccentric), np.sin(3 * eccentric)
    (p_a, p_e, p_theta), eta_squared = costates, 1 - e * e
    return a**2.5 * np.array(
        [
            8 * a * a * e * s1 * p_a + 4 * a * eta_squared * s1 * p_e,
            4 * a * eta_squared * s1 * p_a + eta_squared * (-5 / 4 * e * s1 + 3 / 4 * s2 - e * s3 / 12) * p_e,
            ((e**3 - 9 / 4 * e) * s1 + (1 / 4 + e * e / 2) * s2 - e * s3 / 12) / eta_squared * p_theta,
        ]
    )


def costates_to_target(problem: Problem, frame: CoaxialFrame) -> Array:
    """Return the costates whose complete solution ends on the target. Raise `NoRoot` if none are found."""
    _, secular, _ = mean_elements(first := first_extremal(problem, frame), 0.0)
    scale = np.full(3, np.linalg.norm(secular))

    def arrival(costates: Array, phase: float | None = None) -> Array:
        elements, final, moment = mean_elements(launched(frame, costates), problem.duration)
        phase = frame.mean_anomaly + moment.mean_anomaly if phase is None else phase
        periodic_part = short_period(elements, final, phase) - short_period(frame.start, costates, frame.mean_anomaly)
        return (elements + periodic_part - frame.start - frame.change) / [elements[0], 1, 1]

    try:
        return Broyden(secular, scale, _TOLERANCE).solve(arrival)
    except NoRoot:
        solver = Broyden(secular, scale, _TOLERANCE)

    # With the arrival phase held, the problem is nearly linear; what is left is one equation for that phase.
    def phase_error(phase: float) -> float:
        line = launched(frame, solver.solve(partial(arrival, phase=phase))).line
        return phase - frame.mean_anomaly - line.mean_anomaly(problem.duration)

    phase_error(walk_to_root(phase_error, frame.mean_anomaly + first.line.mean_anomaly(problem.duration), 1e-9))
    return Broyden(solver.root, scale, 100 * _TOLERANCE).solve(arrival)


def solve(problem: Problem, progress: Progress) -> Solution:
    return _solve(with_cheapest_target(problem))


def with_cheapest_target(problem: Problem) -> Problem:
    return cheapest(problem, _solve)


def _solve(problem: Problem) -> Solution:
    frame = CoaxialFrame.of(problem)
    try:
        extremal = (
            first_extremal(problem, frame) if frame.end is None else launched(frame, costates_to_target(problem, frame))
        )
    except NoRoot:
        raise NotConverged(
            "the short-period terms are too large for this first-order theory to reach the target. "
            "Allow more time, or use exact.",
            "engine.duration",
        ) from None
    return Solution(problem.duration, partial(_sample, frame, extremal), secular=False, detail=extremal)


def _sample(frame: CoaxialFrame, extremal: Extremal, times: Array) -> Samples:
    elements, costates, moment = mean_elements(extremal, np.append(times, 0.0))
    mean_anomaly = frame.mean_anomaly + moment.mean_anomaly
    periodic_part = short_period(elements, costates, mean_anomaly)
    generator = np.sum(costates * periodic_part, axis=0) / 2
    a, e, theta = (elements + periodic_part - periodic_part[:, -1:])[:, :-1]
    return Samples(
        state=frame.state(a, e, theta, mean_anomaly[:-1]),
        steering=partial(frame.thrust, elements[0, :-1], elements[1, :-1], costates[:, :-1]),
        consumption=extremal.energy * times + generator[:-1] - generator[-1],
        costates=named(costates[:, :-1]),
        hamiltonian=np.full_like(times, extremal.energy),
        chi=moment.chi[:-1],
    )
