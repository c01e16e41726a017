"""The routes to the averaged optimum with J2.

Where the thrust outweighs the drift, J2 is raised from zero with the target in its place. Where the drift is the
stronger, as in low orbits, the target's node and periapsis are first left to go where J2 takes them, and are then led
round to their places, either way: against the drift if the engine can, or by waiting for it.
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

# An angle matters if its circle in the equinoctial elements is this large, against the change to be made.
_MATTERS = 0.25
_LEAST_CHANGE = 1e-5  # of the orbital speed
_GROWTH = 4.0  # of the ΔV along a way, before its errors are measured anew
_SMALL = 0.02  # a change, as a share of the orbital speed
_ROUND = 0.05  # in e, and as the share of the costates that is the shape's
_KEYS = {v.RAAN: "raan", v.ARGP: "argp"}


def _drift(system: Shooting, shot: Shot) -> Array:
    """How far J2 would turn the node and the argument of periapsis during a transfer that was planned without it."""
    times = (np.arange(8) + 0.5) * shot.duration / 8
    trajectory = system.dynamics.but(oblateness=0.0).propagate(shot.propagation.start, times)
    if trajectory is None:
        return np.zeros(2)
    a, h, k, p, q = trajectory.states[:, :5].T
    rates = drift_rates(a, np.hypot(h, k), 2 / (1 + p * p + q * q) - 1, system.dynamics.parameters.oblateness)
    return shot.duration * np.mean(rates, axis=1)


def _raised(system: Shooting, shot: Shot, ride: Array) -> list[Minimum]:
    """J2 grows from 0 while the target's node and argument of periapsis advance by `ride`."""
    system, chart, oblateness = without_symmetries(system), system.ends.chart, system.dynamics.parameters.oblateness
    regularised, start = system.regularised(shot), shot.variables.copy()
    # From a circle, nothing holds the costates of the shape against the drift, and they go round.
    swings = system.setting.initial.e < _ROUND and math.hypot(*start[v.SHAPE_COSTATES]) > _ROUND * shot.length
    if swings:
        start[v.SHAPE_COSTATES] = cmath.polar(complex(*start[v.SHAPE_COSTATES]))

    def solve_at(share: float, guess: Array) -> Shot | None:
        # The continuation sees the target from axes that turn with it, in which it hardly moves.
        guess, (radius, angle) = guess.copy(), guess[v.SHAPE_COSTATES]
        guess[v.TARGET] = chart.turned(guess[v.TARGET], *share * ride)
        if swings:
            guess[v.SHAPE_COSTATES] = radius * math.cos(angle), radius * math.sin(angle)
        slack = 1 if share == 1 else LOOSE
        stage = regularised.with_dynamics(
            oblateness=share * oblateness, tolerance=slack * regularised.dynamics.tolerance
        )
        found = newton(stage := stage.but(centres=guess), guess, slack)
        if found is None or share == 1:
            return found
        seen = found.variables + stage.moves(found, -stage.residual(found))  # or its error would spoil the next guess
        if swings:
            radius, turned = cmath.polar(complex(*seen[v.SHAPE_COSTATES]))
            seen[v.SHAPE_COSTATES] = radius, angle + wrap(turned - angle)
        seen[v.TARGET] = chart.turned(seen[v.TARGET], *-share * ride)
        return found._replace(propagation=found.propagation._replace(variables=seen))

    far = np.abs(_drift(system, shot)).max()
    found = follow_homotopy(
        system.setting.budget, "J2", solve_at, start, step=1 / (1 + far / 2), least=1e-3 / (1 + far)
    )
    return minima(system, found)


def _radii(system: Shooting) -> dict[int, float]:
    """Of the target's angles that J2 turns; one that is part of a free vector has none."""
    chart, target = system.ends.chart, system.setting.target
    return {
        v.RAAN: 0.0 if chart.vector_plane else math.tan(target.i / 2),
        v.ARGP: 0.0 if chart.vector_shape else target.e,
    }


def _nearest_size(system: Shooting) -> float:
    setting = system.setting
    return max(
        rough_delta_v(setting.initial, nearest(setting.target, {"raan", "argp"}, setting.initial)), _LEAST_CHANGE
    )


def _angles(system: Shooting) -> list[int]:
    return [angle for angle, radius in _radii(system).items() if radius > _MATTERS * _nearest_size(system) / 2]


def _fixed_angles(system: Shooting) -> list[int]:
    return [angle for angle in _angles(system) if angle not in system.ends.chart.free]


def with_polar_misses(system: Shooting) -> Shooting:
    angles, free = _angles(system), system.ends.chart.free
    shape, plane = v.ARGP in angles and v.E not in free, v.RAAN in angles and v.I not in free
    return system.but(ends=system.ends.but(polar_shape=shape, polar_plane=plane))


def in_place(system: Shooting) -> list[Minimum]:
    """The target stays where it is, but for its free angles."""
    free, found = system.ends.chart.free, []
    for minimum in without_mirrors(spherical.run(system.but(ends=system.ends.plain()))):
        node, argp = _drift(system, minimum.shot)
        moved = node * (v.RAAN in free)
        found += _raised(system, minimum.shot, np.array([moved, (node + argp - moved) * (v.ARGP in free)]))
    return found


def set_back(system: Shooting) -> list[Minimum]:
    """The transfer is planned to where the target would be without the drift, and then rides it."""
    plain = spherical.run(system)
    for share in (1.0, 0.7, 1.4, 0.4) if plain else ():
        ride = share * _drift(system, plain[0].shot)
        starts = spherical.solutions(system, system.ends.chart.turned(plain[0].shot.variables[v.TARGET], *-ride))
        if found := [minimum for start in starts for minimum in _raised(system, start.shot, ride)]:
            return found
    return []


def _resized(system: Shooting, shot: Shot) -> Shooting:
    return resized(system, delta_v(Minimum(system, shot, 0.0)))


def _way(system: Shooting, shot: Shot, angle: int, goal: float) -> Iterator[Shot]:
    """The stepping stones as one angle of the target is led to its goal."""
    grown = True
    while grown and shot.variables[angle] != goal:
        sized, grown = _resized(system, shot), False
        stones = steps_to(coarse(sized).regularised(shot), shot, angle, goal, slack=LOOSE)
        for shot in stones:
            yield shot
            if grown := _resized(system, shot).setting.size > _GROWTH * sized.setting.size:
                break


def _led(system: Shooting, starts: list[Minimum], angle: int, value: float, wait: int) -> list[Minimum]:
    """Either way round or, to `wait`, with the drift and that many whole turns further.

    The cost rises along each way, so the one that is cheapest so far takes the next step, and the first to arrive wins.
    """
    ways: list[tuple[float, int, Shot, float, Iterator[Shot]]] = []
    for start in starts:
        near = float(wrap(value - start.shot.variables[angle]))
        with_drift = (
            near + math.copysign(TURN * wait, _drift(system, start.shot)[int(angle == v.ARGP)]) if wait else 0.0
        )
        for turn in (with_drift,) if wait else (near, near - math.copysign(TURN, near)):
            goal = start.shot.variables[angle] + turn
            steps = _way(system, start.shot, angle, goal)
            ways.append((start.cost, len(ways), start.shot, goal, steps))
    heapq.heapify(ways)
    while ways:
        _, order, shot, goal, steps = heapq.heappop(ways)
        if shot.variables[angle] == goal:
            if found := minima(_resized(system, shot), shot.variables):
                return found
        elif following := next(steps, None):
            heapq.heappush(ways, (system.cost(following), order, following, goal, steps))
    return []


def riding(system: Shooting, wait: int = 0, aside: float = 0.0) -> list[Minimum]:
    """The target's angles go where J2 takes them, and are then led to their places.

    Until the end, the target's a is larger by the share `aside`.
    """
    setting, chart = system.setting, system.ends.chart
    fixed = _fixed_angles(system)
    target = nearest(setting.target, {_KEYS[angle] for angle in fixed}, setting.initial)
    # If only those angles are to change, least time has no first solution. A slightly larger orbit then stands in.
    if not system.dynamics.limited and rough_delta_v(setting.initial, target) < _LEAST_CHANGE:
        aside = aside or 20 * _LEAST_CHANGE
    target = target._replace(a=target.a * (1 + aside))
    loose = system.but(
        setting=replace(setting, target=target).resized(_nearest_size(system)),
        ends=system.ends.but(chart=replace(chart, a=target.a, free=tuple(sorted({*chart.free, *fixed})))),
    ).freeing(*fixed)
    found, wanted = in_place(loose), setting.coast(1.0)
    for angle in fixed:
        loose = without_symmetries(loose.holding(angle))
        found = _led(loose, without_mirrors(distinct(found))[:2], angle, wanted[angle], wait * (angle == fixed[0]))
    true = [
        without_symmetries(system).but(setting=setting.resized(delta_v(each))).regularised(each.shot) for each in found
    ]
    if aside:
        return [
            minimum
            for there, each in zip(true, found, strict=True)
            for minimum in minima(there, newton_homotopy(there, each.shot.variables))
        ]
    return [each._replace(system=there) for each, there in zip(found, true, strict=True)]


def waiting(system: Shooting, turns: int) -> list[Minimum]:
    """For when the short-period terms close the window that the cheapest transfer uses: the drift brings another."""
    return distinct(riding(with_polar_misses(system), wait=turns)) if _fixed_angles(system) else []


def by_limited_power(system: Shooting) -> list[Minimum]:
    """Raising J2 can meet a fold, which limited power does not have."""
    problem, values = system.setting.problem, system.setting.coast(1.0)[v.TARGET]
    if problem.limited_power:
        return [
            each for held in spherical.from_rest(system, values, problem.duration) for each in minima(system, held.shot)
        ]
    duration = rough_duration(problem)
    setting = replace(system.setting, problem=problem.with_limited_power(duration))
    powered = with_limited_power(system).but(setting=setting)
    starts = without_mirrors(distinct(in_place(powered) or riding(powered)))
    return [found for start in starts[:2] for found in from_power.minimum_times(with_polar_misses(system), start)]


def by_paths(system: Shooting) -> list[Minimum]:
    return from_paths.run(with_polar_misses(system))


def barely_steers_the_node(system: Shooting) -> bool:
    """Whether a minimum-time change is so small that it cannot start to steer a fixed node through the drift."""
    return not system.dynamics.limited and v.RAAN in _fixed_angles(system) and _nearest_size(system) <= _SMALL


def from_aside(system: Shooting) -> list[Minimum]:
    """Solve for a target whose semi-major axis lies on the other side of the initial one, and then move it back."""
    aside = math.copysign(max(3 * _nearest_size(system), _SMALL / 4), 1 - system.setting.target.a)
    return riding(with_polar_misses(system), aside=aside)


def keeping_the_shape(system: Shooting) -> list[Minimum]:
    """Hold a free e until the end, since it changes the drift so much that raising J2 can lose it."""
    held = with_polar_misses(system).holding(v.E, *[v.ARGP] * system.ends.chart.vector_shape)
    return [
        found for each in riding(held) for found in minima(each.system.freeing(*system.choices), each.shot.variables)
    ]


def drift_is_within(system: Shooting, share: float, radians: float) -> bool:
    """Whether the target has a fixed angle, and J2 turns none by more than this angle or this share of the change."""
    setting, problem, fixed = system.setting, system.setting.problem, _fixed_angles(system)
    rates = [
        drift_rates(end.a, end.e, math.cos(end.i), problem.oblateness) for end in (setting.initial, setting.target)
    ]
    drifts = dict(zip(_KEYS, rough_duration(problem) * np.abs(rates).mean(axis=0), strict=True))
    most = share * rough_delta_v(setting.initial, setting.target)
    return bool(fixed) and all(
        drifts[angle] < radians and drifts[angle] * min(_radii(system)[angle], 1) < most for angle in fixed
    )
