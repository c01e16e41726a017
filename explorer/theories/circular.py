"""Near-circular, near-equatorial orbits about an oblate planet: da Silva Fernandes and Sessin (1989), eqs. 24–31.

The state is (a, ξ, η, P, Q). Here the pairs are complex numbers, ξ + iη = e·exp(iϖ) and P + iQ = sin(i/2)·exp(iΩ),
so that the paper's rotations are products. `_Theory` works in units of the reference orbit, the mean of the ends.
"""

import cmath
import math
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from explorer.orbits import oblateness
from explorer.orbits.elements import Elements, State
from explorer.orbits.frames import half_turned
from explorer.orbits.kepler import Array, Real, mean_from_true, true_from_mean_longitude
from explorer.problem.canonical import Problem
from explorer.problem.errors import NotConverged
from explorer.problem.parts import COSTATE_KEYS
from explorer.problem.solution import Progress, Samples, Solution
from explorer.theories import circular_choice, primer_ellipse
from explorer.theories.linear import mean_of_ends, require_arc

_PASSES = 4  # between a mean target and the point of arrival on it; each gains a factor of J2


def check(problem: Problem) -> None:
    problem.require_limited_power()
    if problem.target is None:
        problem.costates("circular")
    require_arc(problem)


@dataclass(frozen=True)
class _Theory:
    start: Array
    longitude: float  # mean, at departure
    oblateness: float
    periodic: bool
    precessing: bool
    radius: float = 1.0

    @property
    def drift(self) -> float:
        """The paper's δ: the regression of the node per radian of longitude."""
        return 1.5 * self.oblateness / self.radius**2

    @property
    def costate_units(self) -> Array:
        return self.radius**-2.5 * np.array([1 / self.radius, 1, 1, 1, 1])

    def turned(self, costates: Array, swept: Real) -> tuple[Real, Real]:
        """Return the costates of the eccentricity vector and of the plane, as J2 rotates them.

        The complete form keeps the plane costate's short-period term, which eq. 24 drops. The thrust and J are
        then those of an integration of eq. 3 from the same costates.
        """
        turn = np.exp(1j * self.drift * swept)
        p_plane = self._mean_plane_costate(costates) / turn
        if self.periodic:
            p_plane = p_plane - self.drift / 2 * np.exp(2j * (self.longitude + swept)) * np.conj(p_plane)
        return complex(*costates[1:3]) * turn**self.precessing, p_plane

    def _mean_plane_costate(self, costates: Array) -> complex:
        p_plane, half = complex(*costates[3:]), self.drift / 2 * self.periodic
        return (p_plane + half * cmath.exp(2j * self.longitude) * p_plane.conjugate()) / (1 - half**2)

    def history(self, costates: Array, time: Real) -> tuple[Array, Real]:
        """Return the state, and J in the reference orbit's units."""
        swept, drift = time * self.radius**-1.5, self.drift
        p_a, p_e, p_plane = costates[0], complex(*costates[1:3]), complex(*costates[3:])
        plane, turn = complex(*self.start[3:]), np.exp(1j * drift * swept)
        delta_a, delta_e, consumption = 4 * p_a * swept, 5 / 2 * p_e * swept, abs(p_plane) ** 2 * swept / 16
        eccentricity = complex(*self.start[1:3]) + 0 * swept
        if self.periodic:
            first, now = cmath.exp(1j * self.longitude), np.exp(1j * (self.longitude + swept))
            delta_a = delta_a + 4 * (p_e.conjugate() * (now - first)).imag
            delta_e = delta_e - 4j * p_a * (now - first) - 0.75j * p_e.conjugate() * (now**2 - first**2)
            eccentricity = eccentricity + drift * (now - first)
            plane += 1j * first**2 * p_plane.conjugate() / 16
            plane = (plane - drift / 2 * first**2 * plane.conjugate()) / (1 - drift**2 / 4)
            weight = (1 - drift / 2) * self._mean_plane_costate(costates).conjugate()
            periodic_part = (weight**2 * ((now * turn) ** 2 - first**2)).imag / (2 * (1 + drift))
            consumption = (abs(weight) ** 2 * swept + periodic_part) / 16
        plane_now = (plane + p_plane * swept / 8) / turn
        if self.periodic:
            plane_now = plane_now + now**2 * (drift / 2 * np.conj(plane_now) - 1j * np.conj(p_plane / turn) / 16)
        vector = (eccentricity + delta_e) * turn**self.precessing
        state = [self.start[0] + self.radius * delta_a, vector.real, vector.imag, plane_now.real, plane_now.imag]
        return np.array(state), consumption + (p_a * delta_a + (p_e.conjugate() * delta_e).real) / 2

    def costates_to(self, end: Array, duration: float) -> Array:
        """Return the costates that reach a state. By eq. 25 the change is linear in them."""
        coast, matrix = self.response(duration)
        return np.linalg.solve(matrix, end - coast).astype(float)

    def response(self, duration: float) -> tuple[Array, Array]:
        """Return the final state of a coast, and the change in it for a unit of each costate."""
        coast = self.history(np.zeros(5), duration)[0]
        return coast, np.array([self.history(unit, duration)[0] - coast for unit in np.eye(5)]).T

    def cost_form(self, duration: float) -> tuple[Array, Array]:
        """Return the final state of a coast, and J as a quadratic form in the distance from that state."""
        coast, matrix = self.response(duration)
        units, inverse = np.eye(5), np.linalg.inv(matrix)
        form = np.diag([self.history(unit, duration)[1] for unit in units])
        for j, k in (*combinations(range(3), 2), (3, 4)):
            form[j, k] = form[k, j] = (self.history(units[j] + units[k], duration)[1] - form[j, j] - form[k, k]) / 2
        return coast, inverse.T @ form @ inverse


def _variables(orbit: Elements) -> Array:
    vector = cmath.rect(orbit.e, orbit.raan + orbit.argp)
    plane = cmath.rect(math.sin(orbit.i / 2), orbit.raan)
    return np.array([orbit.a, vector.real, vector.imag, plane.real, plane.imag])


def _end(problem: Problem, theory: _Theory, target: Elements, turned: bool) -> Array:
    """Return the state to reach, with its free elements chosen. The periodic form takes a mean target as osculating."""
    converts = theory.periodic and problem.target_mean and problem.oblateness
    quadratic = theory.cost_form(problem.duration) if problem.free else None
    arrival, periodic_part = theory.longitude + problem.duration * theory.radius**-1.5, np.zeros(5)
    for _ in range(_PASSES if converts else 1):
        if quadratic:
            target = circular_choice.cheapest(target, problem.free, quadratic[0] - periodic_part, quadratic[1])
        end = _variables(target) + periodic_part
        if converts and math.hypot(*end[1:3]) < 1:
            anomaly = true_from_mean_longitude(arrival, *end[1:3]) - target.raan - target.argp
            end = _variables(oblateness.osculating(target, anomaly, problem.oblateness, turned)[0])
            periodic_part = end - _variables(target)
    return end


def _solve(problem: Problem, periodic: bool = False, precessing: bool = False) -> Solution:
    retrograde = problem.initial.i > math.pi / 2
    seen = Elements.half_turned if retrograde else lambda orbit: orbit
    initial, duration = seen(problem.initial), problem.duration
    anomaly, turned = problem.departure_anomaly, retrograde != problem.retrograde
    if periodic and problem.initial_mean and problem.oblateness:
        initial, anomaly = oblateness.osculating(initial, anomaly, problem.oblateness, turned)
    longitude = initial.raan + initial.argp + mean_from_true(anomaly, initial.e)
    theory = _Theory(_variables(initial), longitude, problem.oblateness, periodic, precessing)
    if problem.target:
        theory = replace(theory, radius=(1 + problem.target.a) / 2)
        end = _end(problem, theory, seen(problem.target), turned)
        costates = theory.costates_to(end, duration)
    else:
        given = problem.costates("circular")

        def end_about(reference: Array) -> Array:
            about = replace(theory, radius=reference[0])
            return about.history(given / about.costate_units, duration)[0][:1]

        theory = replace(theory, radius=mean_of_ends(theory.start[:1], end_about)[0])
        costates = given / theory.costate_units
        end = theory.history(costates, duration)[0]

    path, consumption = theory.history(costates, np.linspace(0.0, duration, 129))
    greatest_e, greatest_sin_half_i = np.hypot(*path[1:3]).max(), np.hypot(*path[3:]).max()
    periodic_part = periodic * (math.hypot(*costates[3:]) / 8 + abs(theory.drift))  # the samples may miss its peaks
    if not (path[0].min() > 0 and greatest_e < 1 and greatest_sin_half_i + periodic_part < 1):
        raise NotConverged(
            "this is too short for so large a change: the linear solution stops being an orbit on the way. "
            "Allow more time, or bring the orbits closer.",
            "engine.duration",
        )
    warnings = []
    if greatest_e > 0.1 or greatest_sin_half_i > math.sin(math.radians(15) / 2) or np.ptp(path[0]) > 0.15:
        warnings.append("The orbits are not close, near-circular and near-equatorial, as this theory assumes.")
    if abs(theory.drift) * duration * theory.radius**-1.5 * greatest_e > 1e-3 and not precessing:
        warnings.append("This form leaves out the drift of the apsides, which matters here: see circular-precessing.")

    spherical, unit = replace(theory, oblateness=0.0), theory.radius**-2.5 * problem.scale.consumption
    central = (
        spherical.history(spherical.costates_to(end, duration), duration)[1] if problem.oblateness else consumption[-1]
    )
    acceleration = problem.scale.acceleration / theory.radius**2
    summary = {
        "consumption_central": float(central * unit),
        "consumption_j2": float((consumption[-1] - central) * unit),
        "primer_locus": primer_ellipse.describe(costates[0], *theory.turned(costates, 0.0), acceleration),
    }
    return Solution(
        duration,
        lambda times: _sample(theory, costates, retrograde, times),
        secular=not periodic,
        warnings=tuple(warnings),
        summary=summary,
    )


def _sample(theory: _Theory, costates: Array, retrograde: bool, times: Array) -> Samples:
    (a, xi, eta, plane_p, plane_q), consumption = theory.history(costates, times)
    swept = times * theory.radius**-1.5
    mean_longitude, cos_half = theory.longitude + swept, np.sqrt(1 - plane_p**2 - plane_q**2)
    longitude = true_from_mean_longitude(mean_longitude, xi, eta)
    state = State.from_equinoctial(a, eta, xi, plane_q / cos_half, plane_p / cos_half, longitude)
    p_e, p_plane = theory.turned(costates, swept)

    def steering(at: Array) -> Array:
        """Return the thrust of eq. 26, which does not distinguish the mean longitude from the true one."""
        direction = np.exp(1j * (mean_longitude + at - longitude))
        in_plane, normal = np.conj(p_e) * direction, np.conj(p_plane) * direction
        return np.array([in_plane.imag, 2 * costates[0] + 2 * in_plane.real, normal.real / 2]) / theory.radius**2

    current = np.array([costates[0] + 0 * times, p_e.real, p_e.imag, p_plane.real, p_plane.imag])
    return Samples(
        state=state._replace(axes=half_turned(state.axes)) if retrograde else state,
        steering=steering,
        consumption=consumption * theory.radius**-2.5,
        costates=dict(zip(COSTATE_KEYS["circular"], current * theory.costate_units[:, np.newaxis], strict=True)),
    )


def solve_complete(problem: Problem, progress: Progress) -> Solution:
    return _solve(problem, periodic=True)


def solve_secular(problem: Problem, progress: Progress) -> Solution:
    return _solve(problem)


def solve_precessing(problem: Problem, progress: Progress) -> Solution:
    return _solve(problem, precessing=True)
