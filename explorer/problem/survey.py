"""The warnings that apply to every method's solution."""

import numpy as np

from explorer.orbits.kepler import TURN, Array
from explorer.problem.canonical import Problem
from explorer.problem.solution import Samples, Solution

LOW_THRUST = 0.02  # of local gravity
FEW_REVOLUTIONS = 5
PERIAPSIS_SLACK = 7e-4  # of the minimum periapsis radius: under 5 km at the Earth
_LEAST_DRY = 0.05  # of the mass at departure
_CLEAR = 1.02  # body radii: a periapsis that is above this on the outline does not reach the surface in between
_MOST_SEARCHED = 16  # revolutions


def general_warnings(
    problem: Problem, solution: Solution, outline: Samples, revolutions: float, averages: bool
) -> list[str]:
    """Return the warnings on averaging and on the periapsis.

    `outline` samples the solution at even times, and `averages` says that the method averages over a revolution.
    """
    state, found = outline.state, []
    thrust = np.linalg.norm(outline.steering(state.longitude), axis=0)
    strongest = float(np.max(thrust * state.a**2))
    if averages and strongest > LOW_THRUST:
        share = f"{strongest:.0%} of" if strongest < 10 else "many times"
        found.append(f"The thrust is not low: it reaches {share} gravity, and this method assumes far less.")
    if averages and strongest > 0 and revolutions < FEW_REVOLUTIONS:
        found.append(f"Too few revolutions ({revolutions:.1f}) for averaging to be accurate.")
    periapses = state.a * (1 - state.e)
    lowest = float(np.min(periapses))
    if lowest < _CLEAR * problem.radius and not solution.secular:
        # An osculating periapsis counts only if the spacecraft passes it, as it will that of the final orbit.
        lowest = min(_least_radius(solution, outline, revolutions), float(periapses[-1]))
    if lowest < problem.radius * (1 - 1e-9):
        remedy = _surface_remedy(problem)
        found.append(f"The periapsis goes under the surface, down to {lowest / problem.radius:.3f} body radii.{remedy}")
    if (
        (depth := problem.minimum_periapsis - float(np.min(periapses)))
        > PERIAPSIS_SLACK * problem.minimum_periapsis
        > 0
    ):
        shown = f"{depth * problem.scale.length:.4g}{'' if problem.canonical else ' km'}"
        found.append(f"The periapsis goes {shown} under least_altitude, which this method did not enforce.")
    return found


def _surface_remedy(problem: Problem) -> str:
    """Return the remedy for a periapsis under the surface. A minimum altitude needs both end orbits above it."""
    ends = {"initial": problem.initial}
    if problem.target:
        ends["target"] = problem.target._replace(e=0.0) if "e" in problem.free else problem.target
    if under := [name for name, orbit in ends.items() if orbit.a * (1 - orbit.e) < problem.radius * (1 - 1e-12)]:
        orbits = f"the {' and the '.join(under)} orbit"
        circles = not any(ends[name].e for name in under)
        return f" Increase the semi-major axis of {orbits}{'' if circles else ', or reduce the eccentricity'}."
    if problem.target and not problem.minimum_periapsis:
        return f" Set least_altitude, which {'exact enforces' if problem.rendezvous else 'averaged and exact enforce'}."
    return ""


def mass_warnings(final: float | None, initial: float | None) -> list[str]:
    if not initial or final is None or final > _LEAST_DRY * initial:
        return []
    return [f"Only {100 * final / initial:.2g}% of the mass arrives, which leaves no room for a real spacecraft."]


def _least_radius(solution: Solution, outline: Samples, revolutions: float) -> float:
    """Return the minimum radius. On a long transfer, only the revolutions near the lowest periapsis are searched."""
    state, duration = outline.state, solution.duration
    times = np.linspace(0.0, duration, 257 + 32 * int(min(abs(revolutions), _MOST_SEARCHED)))
    if revolutions > _MOST_SEARCHED:
        index = np.argmin(state.a * (1 - state.e))
        middle, reach = duration * index / (len(state.a) - 1), 2 * TURN * abs(state.a[index]) ** 1.5
        times = np.linspace(max(0.0, middle - reach), min(duration, middle + reach), 257)

    def radii_at(times: Array) -> Array:
        state = solution.sample(times.ravel()).state
        return state.radius_at(state.longitude).reshape(times.shape)

    radii, step = np.pad(radii_at(times), 1, constant_values=np.inf), times[1] - times[0]
    minima = times[(radii[1:-1] < radii[:-2]) & (radii[1:-1] <= radii[2:])]
    for _ in range(5):
        around = np.clip(minima[:, np.newaxis] + step * np.linspace(-1.0, 1.0, 9), 0.0, duration)
        radii = radii_at(around)
        minima, step = around[np.arange(len(minima)), radii.argmin(axis=1)], step / 4
    return float(radii.min())
