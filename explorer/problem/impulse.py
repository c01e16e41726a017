"""A solution's ΔV, ∫|Γ|dt, to 1e-4 from a few thousand samples at any number of revolutions."""

import numpy as np
from numpy.polynomial import Chebyshev, legendre

from explorer.orbits.kepler import TURN, Array, mean_from_true_longitude
from explorer.problem.solution import Solution

_NODES, _WEIGHTS = legendre.leggauss(16)
_TO_SERIES = np.linalg.inv(legendre.legvander(_NODES, 15)).T
# The thrust is smooth, but its magnitude has a kink where it passes through 0, so that is integrated on a finer grid.
_FINE, _FINE_WEIGHTS = legendre.leggauss(128)
_FROM_SERIES = legendre.legvander(_FINE, 15).T
_SMOOTH = 1e-3  # the last terms of a span's series, against the whole; the integral's error is far smaller
_MOST_HALVINGS = 12
_ROUNDING = 1e-14  # of the circular speed: a thrust that gives less over a span is noise, and never smooth
_MOST_PIECES = 64  # of a span, on average; a sharp peak needs only a few at each halving

_MOST_FOLLOWED = 24  # revolutions
_MOST_COUNTED = 1e5  # beyond so many, the short-period terms are lost in the tolerance
_PICKED = (16, 48, 144)  # how many revolutions are followed on a long transfer, until they lie on a smooth curve
_ON_THE_CURVE = 1e-4

_ROUND = (np.arange(64)[:, np.newaxis] + 0.5) * TURN / 64
_COSINES, _SINES = np.cos(_ROUND), np.sin(_ROUND)


def delta_v(solution: Solution, revolutions: float) -> float:
    """Return the ΔV along the trajectory or, for a secular theory, averaged over each revolution."""
    if solution.delta_v is not None:
        return solution.delta_v() if callable(solution.delta_v) else solution.delta_v
    found = _integrated(solution, revolutions)
    return 0.0 if found < _ROUNDING else found


def _integrated(solution: Solution, revolutions: float) -> float:
    if solution.secular or abs(revolutions) > _MOST_COUNTED:
        return _averaged(solution)
    if revolutions > _MOST_FOLLOWED:
        grid = np.linspace(0.0, solution.duration, 65)
        if np.isfinite(turns := _mean_revolutions(solution, grid)).all() and (np.diff(turns) > 0).all():
            return _from_some_revolutions(solution, grid, turns)
    edges = np.linspace(0.0, solution.duration, 2 + int(abs(revolutions)))
    return float(_along_the_trajectory(solution, edges[:-1], edges[1:]).sum())


def _averaged(solution: Solution) -> float:
    samples = solution.sample((_NODES + 1) * solution.duration / 2)
    e, periapsis = samples.state.e, np.arctan2(samples.state.ey, samples.state.ex)
    # Even steps of eccentric anomaly, weighted by the time that each takes.
    anomaly = np.arctan2(np.sqrt(1 - e * e) * _SINES, _COSINES - e)
    squared = np.sum(samples.steering(periapsis + anomaly) ** 2, axis=0)
    return float(_WEIGHTS @ np.mean(np.sqrt(squared) * (1 - e * _COSINES), axis=0) * solution.duration / 2)


def _along_the_trajectory(solution: Solution, starts: Array, ends: Array) -> Array:
    """Return the ΔV of each span of about a revolution or less, halving it until polynomials fit the thrust."""
    totals, owners, widths = np.zeros(len(starts)), np.arange(len(starts)), ends - starts
    for halvings in range(1, _MOST_HALVINGS + 1):
        owners, widths = np.tile(owners, 2), np.tile(widths / 2, 2)
        starts = np.concatenate([starts, starts + widths[: len(starts)]])
        samples = solution.sample((starts[:, np.newaxis] + np.outer(widths, _NODES + 1) / 2).ravel())
        series = samples.steering(samples.state.longitude).reshape(3, len(starts), -1) @ _TO_SERIES
        sizes = np.abs(series).max(axis=0)
        rough = sizes[:, -2:].max(axis=1) > np.maximum(_SMOOTH * sizes.max(axis=1), _ROUNDING / (widths + 1e-300))
        rough &= halvings < _MOST_HALVINGS and 2 * rough.sum() <= _MOST_PIECES * len(totals)
        lengths = np.linalg.norm(series[:, ~rough] @ _FROM_SERIES, axis=0)
        np.add.at(totals, owners[~rough], lengths @ _FINE_WEIGHTS * widths[~rough] / 2)
        if not rough.any():
            break
        starts, widths, owners = starts[rough], widths[rough], owners[rough]
    return totals


def _mean_revolutions(solution: Solution, times: Array) -> Array:
    """Return the mean longitude in revolutions, which is almost linear in time; NaN on a hyperbola."""
    state = solution.sample(times).state
    with np.errstate(invalid="ignore"):
        return mean_from_true_longitude(state.longitude, state.ex, state.ey) / TURN


def _from_some_revolutions(solution: Solution, grid: Array, turns: Array) -> float:
    """Integrate some revolutions and interpolate the rest, since the mean thrust of one changes slowly."""
    duration, last = solution.duration, int(turns[-1] - turns[0])  # the last revolution is not whole
    marks, periods = turns[0] + np.arange(last + 1), np.gradient(grid, turns)
    for count in _PICKED:
        wanted = (1 - np.cos(np.linspace(0.0, np.pi, count))) * duration / 2
        picked = np.unique(np.minimum(np.interp(wanted, grid, turns - turns[0]).astype(int), last - 1))
        known = np.union1d(picked, picked + 1)
        times, period = np.interp(marks[known], turns, grid), np.interp(marks[known], turns, periods)
        for _ in range(3):
            times = np.clip(times + (marks[known] - _mean_revolutions(solution, times)) * period, 0.0, duration)
        edges = np.interp(marks, marks[known], times)
        followed = _along_the_trajectory(solution, edges[[*picked, last]], np.append(edges[picked + 1], duration))
        middles, widths = (edges[:-1] + edges[1:]) / 2, np.diff(edges)
        means = followed[:-1] / widths[picked]
        curve = Chebyshev.fit(middles[picked], means, 2 * len(picked) // 3 - 1, full=True)[0]
        if np.std(curve(middles[picked]) - means) <= _ON_THE_CURVE * np.mean(means):
            break
    parts = curve(middles) * widths
    parts[picked] = followed[:-1]
    return float(parts.sum() + followed[-1])
