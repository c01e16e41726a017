"""The canonical system in (a, e, θ, M) with ω held fixed, integrated numerically.

Da Silva Fernandes and das Chagas Carvalho (2018), eqs. 2, 3, 7, 8 and 11–15, with H = n·p_M + ½Γ².
The integrated state is (a, e, θ, E, p_a, p_e, p_θ, p_M, J); carrying E saves solving Kepler's equation.
"""

import math
from functools import partial
from typing import Any

import numpy as np

from explorer.orbits.elements import State
from explorer.orbits.frames import tilted
from explorer.orbits.kepler import TURN, Array, Real, eccentric_from_mean, eccentric_from_true, true_from_eccentric
from explorer.problem.canonical import Problem
from explorer.problem.errors import NotApplicable, NotConverged
from explorer.problem.solution import Progress, Samples, Solution, silent
from explorer.theories import coaxial_secular
from explorer.theories.coaxial_choice import chosen
from explorer.theories.coaxial_complete import costates_to_target, short_period, with_cheapest_target
from explorer.theories.coaxial_frame import CoaxialFrame
from explorer.theories.shooting import Broyden, NoRoot, walk_to_root

LEAST_ECCENTRICITY = 1e-3
MOST_REVOLUTIONS = 300
_MOST_EVALUATIONS = 1_500_000
_STEP = 1e-30j  # a complex step differentiates H exactly


def check(problem: Problem) -> None:
    frame = CoaxialFrame.of(chosen(problem))
    if _coasts(problem, frame):
        return
    remedy = f"Keep e above {LEAST_ECCENTRICITY} with both periapses on one side, or use exact."
    if frame.start[1] < LEAST_ECCENTRICITY:
        raise NotApplicable(f"these equations are singular on a circle. {remedy}", "initial.e")
    if frame.end is not None and frame.end[1] < LEAST_ECCENTRICITY:
        raise NotApplicable(f"the transfer meets a circle, where these equations are singular. {remedy}", "target.e")


def _coasts(problem: Problem, frame: CoaxialFrame) -> bool:
    change = problem.costates("coaxial") if frame.end is None else frame.change
    return bool(np.abs(change).max() < 1e-14)


def _gauss(a: Real, e: Real, cos_e: Real, sin_e: Real) -> tuple[Real, ...]:
    """Return the rates of a, e and M per unit of R and of S, and that of θ per unit of W."""
    root, radius = (1 - e * e) ** 0.5, 1 - e * cos_e
    cos, sin, w, size = (cos_e - e) / radius, root * sin_e / radius, root * root / radius, a**0.5
    of_a, of_e, of_m = 2 * a * size / root, root * size, root * root * size / e
    in_plane = of_a * e * sin, of_a * w, of_e * sin, of_e * (cos_e + cos), of_m * (cos - 2 * e / w)
    return *in_plane, -of_m * sin * (1 + 1 / w), size * radius * cos / root


def _primer(gauss: tuple[Real, ...], p_a: Real, p_e: Real, p_theta: Real, p_m: Real) -> tuple[Real, Real, Real]:
    a_r, a_s, e_r, e_s, m_r, m_s, theta_w = gauss
    return a_r * p_a + e_r * p_e + m_r * p_m, a_s * p_a + e_s * p_e + m_s * p_m, theta_w * p_theta


def _hamiltonian(a: Real, e: Real, cos_e: Real, sin_e: Real, costates: Any) -> Real:
    radial, along, normal = _primer(_gauss(a, e, cos_e, sin_e), *costates)
    return costates[3] * a**-1.5 + (radial * radial + along * along + normal * normal) / 2


def _rates(state: Array) -> list[float]:
    a, e, _, eccentric, *costates, _ = state.tolist()
    if not (0 < a < 1e6 and 1e-6 < e < 0.9999):
        raise NoRoot
    cos, sin = math.cos(eccentric), math.sin(eccentric)
    a_r, a_s, e_r, e_s, m_r, m_s, theta_w = gauss = _gauss(a, e, cos, sin)
    radial, along, normal = _primer(gauss, *costates)
    e_rate, radius = e_r * radial + e_s * along, 1 - e * cos
    by_a = _hamiltonian(a + _STEP, e, cos, sin, costates).imag / _STEP.imag
    by_e = _hamiltonian(a, e + _STEP, cos, sin, costates).imag / _STEP.imag
    by_m = _hamiltonian(a, e, cos - sin * _STEP, sin + cos * _STEP, costates).imag / _STEP.imag / radius
    eccentric_rate = (a**-1.5 + m_r * radial + m_s * along + sin * e_rate) / radius
    elements = [a_r * radial + a_s * along, e_rate, theta_w * normal, eccentric_rate]
    return [*elements, -by_a, -by_e - by_m * sin, 0.0, -by_m, (radial * radial + along * along + normal * normal) / 2]


def _matching_costate(frame: CoaxialFrame, costates: Array) -> float:
    """Return −∂S₁/∂M at departure: the p_M whose mean is 0, as it is in the secular solution."""
    step = 1e-5
    before, after = costates @ short_period(frame.start, costates, frame.mean_anomaly + np.array([-step, step])) / 2
    return float(before - after) / (2 * step)


class _Propagator:
    """A propagator of trajectories from one departure, which share one budget of work."""

    def __init__(self, problem: Problem, frame: CoaxialFrame, progress: Progress) -> None:
        self._duration, self._frame, self._progress = problem.duration, frame, progress
        self._evaluations = self._count = 0

    def propagate(self, costates: Array, tolerance: float = 1e-10, dense: bool = False) -> Any:
        """Propagate from these costates. The last is the excess of p_M over its match to the secular solution."""
        from scipy.integrate import solve_ivp  # slow to import

        frame = self._frame
        p_m = costates[3] + _matching_costate(frame, costates[:3])
        start = [*frame.start, eccentric_from_mean(frame.mean_anomaly, frame.start[1]), *costates[:3], p_m, 0.0]
        size = np.linalg.norm(costates[:3])
        absolute = tolerance * np.array([1, 1, 1, 1, size, size, size, size**2, size])
        self._count += 1
        span = (0.0, self._duration)
        result = solve_ivp(
            self._counted, span, start, "DOP853", dense_output=dense, rtol=tolerance / 100, atol=absolute
        )
        if not result.success:
            raise NoRoot
        return result

    def _counted(self, time: float, state: Array) -> list[float]:
        self._evaluations += 1
        if self._evaluations > _MOST_EVALUATIONS:
            raise NoRoot
        if self._evaluations % 1000 == 0:
            self._progress(self._count / (self._count + 15), "Shooting")
        return _rates(state)


def _shoot(problem: Problem, frame: CoaxialFrame, propagator: _Propagator, guess: Array) -> Array:
    """Return the costates that reach the target with p_M(T) = 0.

    A coarse stage holds the arrival phase, meets the target and descends along the cost's derivative p_M(T). A free e
    is held at the complete theory's choice until the final stage, which asks for p_e(T) = 0 in its place.
    """
    size, derivative = np.linalg.norm(guess), 0.0
    scale = size * np.array([1, 1, 1, size])
    rough = Broyden(np.append(guess, 0.0), scale, 1e-4 * np.linalg.norm(frame.change), difference_step=5e-4)

    def miss(costates: Array, phase: float | None = None) -> Array:
        nonlocal derivative
        try:
            end = propagator.propagate(costates, 1e-10 if phase is None else 3e-7).y[:, -1]
        except NoRoot:
            return np.full(4, np.inf)
        derivative = end[7]
        if phase is None:
            errors = np.append(end[:3] - frame.end, 0.1 * derivative / size)
            errors[1] = 0.1 * end[5] / size if "e" in problem.free else errors[1]
            return errors
        # Carried to the held phase, the elements depend far more nearly linearly on the costates.
        late = end[3] - end[1] * math.sin(end[3]) - phase
        carried = end[:3] - np.array(_rates(end)[:3]) * end[0] ** 1.5 * math.sin(late)
        return np.append(carried - frame.end, late / (1 + abs(phase)))

    def derivative_at(phase: float) -> float:
        rough.solve(partial(miss, phase=phase))
        return derivative

    phase = frame.mean_anomaly + coaxial_secular.launched(frame, guess).line.mean_anomaly(problem.duration)
    derivative_at(walk_to_root(derivative_at, phase, 0.02))
    return Broyden(rough.root, scale, 1e-9, difference_step=1e-6).solve(miss)


def solve(problem: Problem, progress: Progress) -> Solution:
    frame = CoaxialFrame.of(with_cheapest_target(problem))
    if _coasts(problem, frame):
        return Solution(problem.duration, coaxial_secular.solve(problem, progress).sample, secular=False)
    secular = coaxial_secular.first_extremal(problem, frame)
    if (revolutions := secular.line.mean_anomaly(problem.duration) / TURN) > MOST_REVOLUTIONS:
        raise NotApplicable(
            f"{revolutions:.0f} revolutions are more than this method's {MOST_REVOLUTIONS}. "
            "Allow less time, or use coaxial-complete.",
            "engine.duration",
        )
    propagator, guess = _Propagator(problem, frame, progress), coaxial_secular.mean_elements(secular, 0.0)[1]
    try:
        costates = np.append(guess, 0.0) if frame.end is None else _boundary(problem, frame, propagator, guess)
        history = propagator.propagate(costates, dense=True).sol
    except NoRoot:
        raise NotConverged(
            "the trajectory nears e = 0 or 1, where these equations are singular, or the thrust is too high for "
            "shooting. Try another duration, or use exact.",
            "engine.duration",
        ) from None
    return Solution(problem.duration, lambda times: _sample(frame, history(times)), secular=False)


def final_a_from_zero_costate(problem: Problem) -> float:
    """Return the initial-value problem's final a if p_M starts at 0, to show why it must not."""
    frame, costates = CoaxialFrame.of(problem), problem.costates("coaxial")
    start = np.append(costates, -_matching_costate(frame, costates))
    return float(_Propagator(problem, frame, silent).propagate(start).y[0, -1])


def _boundary(problem: Problem, frame: CoaxialFrame, propagator: _Propagator, secular: Array) -> Array:
    try:
        return _shoot(problem, frame, propagator, costates_to_target(problem, frame))
    except NoRoot:
        return _shoot(problem, frame, propagator, secular)


def _sample(frame: CoaxialFrame, states: Array) -> Samples:
    (a, e, theta, eccentric), costates = states[:4], states[4:8]

    def steering(anomaly: Array) -> Array:
        at = eccentric_from_true(anomaly, e)
        radial, along, normal = _primer(_gauss(a, e, np.cos(at), np.sin(at)), *costates)
        return np.array([radial, along, frame.sense * normal])

    return Samples(
        state=State(a, e, np.zeros_like(e), true_from_eccentric(eccentric, e), tilted(frame.axes, frame.sense * theta)),
        steering=steering,
        consumption=states[8],
        costates=coaxial_secular.named(costates[:3]) | {"M": costates[3]},
        hamiltonian=_hamiltonian(a, e, np.cos(eccentric), np.sin(eccentric), costates),
    )
