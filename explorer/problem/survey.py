"""Figures taken over a whole solution: its ΔV, and the warnings that any method can earn."""

import numpy as np

from explorer.orbits.kepler import TURN, Array
from explorer.problem.canonical import Problem
from explorer.problem.solution import Samples, Solution

LOW_THRUST = 0.02  # of local gravity
FEW_REVOLUTIONS = 5
# Beyond this the path integral and the orbit average of the thrust agree to about 1e-4.
_LONGEST_FOLLOWED = 500

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_ROUND = (np.arange(64)[:, np.newaxis] + 0.5) * TURN / 64
_COSINES, _SINES = np.cos(_ROUND), np.sin(_ROUND)


def _quadrature(duration: float, panels: int) -> tuple[Array, Array]:
    width = duration / panels
    times = (np.arange(panels)[:, np.newaxis] + (_NODES + 1) / 2) * width
    return times.ravel(), np.tile(_WEIGHTS * width / 2, panels)


def delta_v(solution: Solution, revolutions: float) -> float:
    """∫|Γ|dt: along the path, or averaged over each orbit for a secular theory."""
    if solution.delta_v is not None:
        return solution.delta_v
    if not solution.secular and revolutions < _LONGEST_FOLLOWED:
        times, weights = _quadrature(solution.duration, 8 + int(6 * revolutions))
        samples = solution.sample(times)
        return float(weights @ np.linalg.norm(samples.steering(samples.state.longitude), axis=0))
    times, weights = _quadrature(solution.duration, 1)
    samples = solution.sample(times)
    e, periapsis = samples.state.e, np.arctan2(samples.state.ey, samples.state.ex)
    # Even steps of eccentric anomaly, weighted by the time that each takes.
    anomaly = np.arctan2(np.sqrt(1 - e * e) * _SINES, _COSINES - e)
    squared = np.sum(samples.steering(periapsis + anomaly) ** 2, axis=0)
    return float(weights @ np.mean(np.sqrt(squared) * (1 - e * _COSINES), axis=0))


def general_warnings(problem: Problem, samples: Samples, revolutions: float, averages: bool) -> list[str]:
    """`averages`: the method rests on averaging over a revolution."""
    state, found = samples.state, []
    thrust = np.linalg.norm(samples.steering(state.longitude), axis=0)
    strongest = float(np.max(thrust * state.a**2))
    if averages and strongest > LOW_THRUST:
        share = f"{strongest:.0%} of" if strongest < 10 else "many times"
        found.append(f"The thrust is not low: it reaches {share} gravity, and this method assumes far less.")
    if averages and strongest > 0 and revolutions < FEW_REVOLUTIONS:
        found.append(f"Too few revolutions ({revolutions:.1f}) for averaging to be accurate.")
    lowest = float(np.min(state.a * (1 - state.e)))
    if lowest < problem.radius:
        found.append(f"The periapsis goes under the surface, down to {lowest / problem.radius:.3f} body radii.")
    return found
