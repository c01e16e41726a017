"""The strategies for the averaged optimum with J2.

Where the thrust outweighs the drift, J2 is raised from zero with the target in its place. Where the drift is the
stronger, as in low orbits, the target's RAAN and argument of periapsis first drift with J2. A continuation then takes
them to their given values, in either direction: against the drift if the engine can, or by waiting for it.
"""

import cmath
import heapq
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from explorer.optimal.applicability import rough_delta_v, rough_duration
from explorer.optimal.averaged import from_paths, from_power, spherical
from explorer.optimal.averaged.problem import coarse, delta_v, distinct, resized, with_limited_power, without_symmetries
from explorer.optimal.averaged.symmetry import without_mirrors
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.descent import Minimum, minima
from explorer.optimal.formulation.path_following import LOOSE, follow_homotopy, newton, newton_homotopy, steps_to
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.orbits.freedom import nearest
from explorer.orbits.kepler import TURN, Array, wrap
from explorer.orbits.oblateness import drift_rates

# An angle matters if its circle in the equinoctial elements is this large, relative to the orbit change.
_MATTERS = 0.25
_LEAST_CHANGE = 1e-5  # of the orbital speed
_GROWTH = 4.0  # the factor by which the ΔV may grow along a continuation before the errors are rescaled
_NEAR_CIRCULAR = 0.05  # a small e, and a small share of the costates' norm for those of h and k
_KEYS = {v.RAAN: "raan", v.ARGP: "argp"}


def _drift(system: Shooting, shot: Shot) -> Array:
    """Return how far J2 would turn the RAAN and the argument of periapsis along a trajectory solved without it."""
    times = (np.arange(8) + 0.5) * shot.duration / 8
    trajectory = system.dynamics.but(oblateness=0.0).propagate(shot.propagation.start, times)
    if trajectory is None:
        return np.zeros(2)
    a, h, k, p, q = trajectory.states[:, :5].T
    rates = drift_rates(a, np.hypot(h, k), 2 / (1 + p * p + q * q) - 1, system.dynamics.parameters.oblateness)
    return shot.duration * np.mean(rates, axis=1)


def _raise_j2(system: Shooting, shot: Shot, advance: Array) -> list[Minimum]:
    """Raise J2 from zero by continuation, while the target's RAAN and argument of periapsis advance by `advance`."""
    system, chart, oblateness = without_symmetries(system), system.ends.chart, system.dynamics.parameters.oblateness
    regularised, start = system.regularised(shot), shot.variables.copy()
    # From a circle, the costates of h and k rotate with the drift, so they are predicted in polar form.
    rotates = (
        system.setting.initial.e < _NEAR_CIRCULAR
        and math.hypot(*start[v.ECCENTRICITY_COSTATES]) > _NEAR_CIRCULAR * shot.length
    )
    if rotates:
        start[v.ECCENTRICITY_COSTATES] = cmath.polar(complex(*start[v.ECCENTRICITY_COSTATES]))

    def solve_at(share: float, guess: Array) -> Shot | None:
        # The continuation sees the target from axes that turn with it, in which it hardly moves.
        guess, (radius, angle) = guess.copy(), guess[v.ECCENTRICITY_COSTATES]
        guess[v.TARGET] = chart.turned(guess[v.TARGET], *share * advance)
        if rotates:
            guess[v.ECCENTRICITY_COSTATES] = radius * math.cos(angle), radius * math.sin(angle)
        slack = 1 if share == 1 else LOOSE
        stage = regularised.with_dynamics(
            oblateness=share * oblateness, tolerance=slack * regularised.dynamics.tolerance
        )
        found = newton(stage := stage.but(centres=guess), guess, slack)
        if found is None or share == 1:
            return found
        # The residual is corrected for, or it would spoil the next prediction.
        seen = found.variables + stage.moves(found, -stage.residual(found))
        if rotates:
            radius, turned = cmath.polar(complex(*seen[v.ECCENTRICITY_COSTATES]))
            seen[v.ECCENTRICITY_COSTATES] = radius, angle + wrap(turned - angle)
        seen[v.TARGET] = chart.turned(seen[v.TARGET], *-share * advance)
        return found._replace(propagation=found.propagation._replace(variables=seen))

    far = np.abs(_drift(system, shot)).max()
    found = follow_homotopy(
        system.setting.budget, "J2", solve_at, start, step=1 / (1 + far / 2), least=1e-3 / (1 + far)
    )
    return minima(system, found)


def _radii(system: Shooting) -> dict[int, float]:
    """Return the radius of each drifting angle's circle in the target's equinoctial elements, or 0 in a free vector."""
    chart, target = system.ends.chart, system.setting.target
    return {
        v.RAAN: 0.0 if chart.vector_plane else math.tan(target.i / 2),
        v.ARGP: 0.0 if chart.vector_eccentricity else target.e,
    }


def _nearest_size(system: Shooting) -> float:
    """Estimate the ΔV of the transfer if the target's RAAN and argument of periapsis were free."""
    setting = system.setting
    return max(
        rough_delta_v(setting.initial, nearest(setting.target, {"raan", "argp"}, setting.initial)), _LEAST_CHANGE
    )


def _angles(system: Shooting) -> list[int]:
    """Return the indices of the target's angles that matter to the cost."""
    return [angle for angle, radius in _radii(system).items() if radius > _MATTERS * _nearest_size(system) / 2]


def _fixed_angles(system: Shooting) -> list[int]:
    return [angle for angle in _angles(system) if angle not in system.ends.chart.free]


def with_polar_residual(system: Shooting) -> Shooting:
    """Measure the error at arrival in polar form, for each equinoctial pair of fixed length whose angle matters."""
    angles, free = _angles(system), system.ends.chart.free
    eccentricity, inclination = v.ARGP in angles and v.E not in free, v.RAAN in angles and v.I not in free
    return system.but(ends=system.ends.but(polar_eccentricity=eccentricity, polar_plane=inclination))


def with_fixed_target(system: Shooting) -> list[Minimum]:
    """Solve without J2, and then raise it from zero. Only the target's free angles move with the drift."""
    free, found = system.ends.chart.free, []
    for minimum in without_mirrors(spherical.run(system.but(ends=system.ends.plain()))):
        node, argp = _drift(system, minimum.shot)
        moved = node * (v.RAAN in free)
        found += _raise_j2(system, minimum.shot, np.array([moved, (node + argp - moved) * (v.ARGP in free)]))
    return found


def _resized(system: Shooting, shot: Shot) -> Shooting:
    return resized(system, delta_v(Minimum(system, shot, 0.0)))


def _angle_steps(system: Shooting, shot: Shot, angle: int, goal: float) -> Iterator[Shot]:
    """Yield the intermediate solutions of a continuation of one of the target's angles to `goal`."""
    grown = True
    while grown and shot.variables[angle] != goal:
        sized, grown = _resized(system, shot), False
        steps = steps_to(coarse(sized).regularised(shot), shot, angle, goal, slack=LOOSE)
        for shot in steps:
            yield shot
            if grown := _resized(system, shot).setting.size > _GROWTH * sized.setting.size:
                break


def _continue_angle(system: Shooting, starts: list[Minimum], angle: int, value: float, wait: int) -> list[Minimum]:
    """Continue one of the target's angles to `value`, and return the minima there.

    Both directions are tried unless `wait` is given, which adds that many whole turns in the direction of the drift.
    The cost rises along each path, so the cheapest so far takes the next step, and the first to arrive is returned.
    """
    branches: list[tuple[float, int, Shot, float, Iterator[Shot]]] = []
    for start in starts:
        near = float(wrap(value - start.shot.variables[angle]))
        with_drift = (
            near + math.copysign(TURN * wait, _drift(system, start.shot)[int(angle == v.ARGP)]) if wait else 0.0
        )
        for turn in (with_drift,) if wait else (near, near - math.copysign(TURN, near)):
            goal = start.shot.variables[angle] + turn
            steps = _angle_steps(system, start.shot, angle, goal)
            branches.append((start.cost, len(branches), start.shot, goal, steps))
    heapq.heapify(branches)
    while branches:
        _, order, shot, goal, steps = heapq.heappop(branches)
        if shot.variables[angle] == goal:
            if found := minima(_resized(system, shot), shot.variables):
                return found
        elif following := next(steps, None):
            heapq.heappush(branches, (system.cost(following), order, following, goal, steps))
    return []


def with_drifting_target(system: Shooting, wait: int = 0) -> list[Minimum]:
    """Let the target's fixed angles drift with J2, and then continue them to their given values.

    The first of them waits `wait` whole turns more.
    """
    setting, chart = system.setting, system.ends.chart
    fixed = _fixed_angles(system)
    target = nearest(setting.target, {_KEYS[angle] for angle in fixed}, setting.initial)
    # If only those angles are to change, minimum time has no first solution, so a slightly larger orbit is used.
    unchanged = not system.dynamics.limited and rough_delta_v(setting.initial, target) < _LEAST_CHANGE
    a_offset = 20 * _LEAST_CHANGE if unchanged else 0.0
    target = target._replace(a=target.a * (1 + a_offset))
    freed = system.but(
        setting=replace(setting, target=target).resized(_nearest_size(system)),
        ends=system.ends.but(chart=replace(chart, a=target.a, free=tuple(sorted({*chart.free, *fixed})))),
    ).freeing(*fixed)
    found, wanted = with_fixed_target(freed), setting.coast(1.0)
    for angle in fixed:
        freed = without_symmetries(freed.holding(angle))
        found = _continue_angle(
            freed, without_mirrors(distinct(found))[:2], angle, wanted[angle], wait * (angle == fixed[0])
        )
    true = [
        without_symmetries(system).but(setting=setting.resized(delta_v(each))).regularised(each.shot) for each in found
    ]
    if a_offset:
        return [
            minimum
            for there, each in zip(true, found, strict=True)
            for minimum in minima(there, newton_homotopy(there, each.shot.variables))
        ]
    return [each._replace(system=there) for each, there in zip(found, true, strict=True)]


def waiting(system: Shooting, turns: int) -> list[Minimum]:
    """Return the minima that wait this many more turns of the drift, or none if the target has no fixed angle.

    They serve when the short-period terms close the window that the cheapest transfer uses.
    """
    return distinct(with_drifting_target(with_polar_residual(system), wait=turns)) if _fixed_angles(system) else []


def by_limited_power(system: Shooting) -> list[Minimum]:
    """Solve by way of the power-limited problem, which avoids a fold that raising J2 can meet.

    If the problem is itself power-limited, continue in the target from a coast, with J2 at its full value.
    """
    problem, values = system.setting.problem, system.setting.coast(1.0)[v.TARGET]
    if problem.limited_power:
        return [
            each
            for held in spherical.from_coast(system, values, problem.duration)
            for each in minima(system, held.shot)
        ]
    duration = rough_duration(problem)
    setting = replace(system.setting, problem=problem.with_limited_power(duration))
    power_limited = with_limited_power(system).but(setting=setting)
    starts = without_mirrors(distinct(with_fixed_target(power_limited) or with_drifting_target(power_limited)))
    return [found for start in starts[:2] for found in from_power.minimum_times(with_polar_residual(system), start)]


def by_paths(system: Shooting) -> list[Minimum]:
    """Solve by descending to the cheapest power-limited path."""
    return from_paths.run(with_polar_residual(system))


def drift_is_within(system: Shooting, share: float, radians: float) -> bool:
    """Return whether the target has a fixed angle, and J2 turns none by `radians` or by `share` of the change."""
    setting, problem, fixed = system.setting, system.setting.problem, _fixed_angles(system)
    rates = [
        drift_rates(end.a, end.e, math.cos(end.i), problem.oblateness) for end in (setting.initial, setting.target)
    ]
    drifts = dict(zip(_KEYS, rough_duration(problem) * np.abs(rates).mean(axis=0), strict=True))
    most = share * rough_delta_v(setting.initial, setting.target)
    return bool(fixed) and all(
        drifts[angle] < radians and drifts[angle] * min(_radii(system)[angle], 1) < most for angle in fixed
    )
