"""The averaged boundary problem, solved with no guess.

The unknowns are the five costates and, for minimum time, the logarithm of ΔV. Limited power comes first, since
zero costates solve it for a target that is the initial orbit; minimum time and then J2 follow by continuation.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from explorer.optimal.continuation import Shot, branches, newton, reach, track
from explorer.optimal.dynamics import Dynamics, Flight, departure
from explorer.optimal.jacobi import ConjugatePoint, first_conjugate_point
from explorer.optimal.layout import AVERAGED, CONSUMPTION, LONGITUDE, TIME
from explorer.optimal.setting import Setting, miss
from explorer.orbits.frames import angle_between, equinoctial_axes, mutual_node
from explorer.orbits.kepler import TURN, Array, mean_from_true_longitude

_ROUGH = 1e-5
# From here on, a detour through eccentric orbits can be the cheapest way to turn the plane.
_LARGE_PLANE_CHANGE = math.radians(33)


@dataclass(frozen=True)
class Averaged:
    """One shooting problem. `duration` is 0 for minimum time."""

    setting: Setting
    dynamics: Dynamics
    duration: float
    goal: Array
    borrowed: Flight | None = None  # a nearby flight whose Jacobi fields serve for this one

    @classmethod
    def of(cls, setting: Setting) -> "Averaged":
        dynamics = setting.dynamics(AVERAGED).but(tolerance=1e-7, nodes=8)
        return cls(setting, dynamics, setting.problem.duration, setting.goal)

    def start(self, costates: Array, fields: bool = True) -> Array:
        elements = self.setting.start
        longitude = mean_from_true_longitude(self.setting.longitude, elements[2], elements[1])
        return departure(elements, longitude, costates[:5], fields)

    def matrices(self, costates: Array, flight: Flight) -> Array:
        fields = flight.fields[:, :5, :5]
        if self.dynamics.limited:
            return fields
        # Only the costates' direction matters, and the final time is free.
        bordered = np.zeros((len(fields), 6, 6))
        bordered[:, :5, :5], bordered[:, :5, 5], bordered[:, 5, :5] = fields, flight.rates[:, :5], costates[:5]
        return bordered

    def __call__(self, unknowns: Array) -> Shot | None:
        problem, duration = self.setting.problem, self.duration
        if not self.dynamics.limited:
            if not unknowns[5] < min(3.0, math.log(8 * problem.exhaust_speed)):
                return None
            unknowns = np.append(unknowns[:5] / np.linalg.norm(unknowns[:5]), unknowns[5])
            duration = problem.time_to_gain(math.exp(unknowns[5]))
        start = self.start(unknowns)
        if (end := self.dynamics.fly(start, duration, self.borrowed)) is None:
            return None
        (residual,), (slopes,) = miss(end.states, self.goal)
        jacobian = self.matrices(unknowns, end)[0].copy()
        jacobian[:5] *= slopes[:, np.newaxis]
        if not self.dynamics.limited:
            jacobian[:, 5] *= math.exp(unknowns[5]) / problem.acceleration_after(duration)
            residual = np.append(residual, 0.0)
        return Shot(unknowns, residual, jacobian, start, end)

    def cost(self, shot: Shot) -> float:
        return float(shot.end.states[0, CONSUMPTION if self.dynamics.limited else TIME])

    def conjugate_point(self, start: Array, duration: float) -> ConjugatePoint | None:
        turns = abs(self.dynamics.oblateness) * duration
        stops = np.linspace(0.0, duration, 17 + min(int(8 * turns), 2000))[1:]
        return first_conjugate_point(self.dynamics, start, stops, partial(self.matrices, start[6:11]))

    def sound(self, shot: Shot) -> bool:
        return self.conjugate_point(shot.start, shot.end.states[0, TIME]) is None

    def minima(self, shot: Shot | None) -> list[Shot]:
        """The shot itself or, if it is past a conjugate point, the cheaper extremals that fork off it."""
        if shot is None:
            return []
        point = self.conjugate_point(shot.start, shot.end.states[0, TIME])
        return [shot] if point is None else list(branches(self, shot, point.null, self.rough * 1e-3, self.sound))

    def distinct(self, shots: list[Shot]) -> list[Shot]:
        kept: list[Shot] = []
        for shot in sorted(shots, key=self.cost):
            costates = shot.unknowns[:5]
            if all(np.linalg.norm(costates - old.unknowns[:5]) > 3e-3 * np.linalg.norm(costates) for old in kept):
                kept.append(shot)
        return kept

    @property
    def rough(self) -> float:
        return _ROUGH * self.setting.size

    def polished(self, shot: Shot) -> tuple["Averaged", Shot] | None:
        """To full accuracy, with quadrature nodes added until more of them change nothing."""
        size, unknowns = self.setting.size, shot.unknowns
        for nodes in (20, 40, 80, 160):
            fine = replace(self, dynamics=self.dynamics.but(tolerance=1e-11, nodes=nodes))
            found = newton(replace(fine, borrowed=shot.end), unknowns, max(1e-9 * size, 1e-13), most=5)
            if found is None:  # as near a conjugate point, which the finer solution may be past
                found = newton(fine, unknowns, max(1e-9 * size, 1e-13), most=30)
                if found is None or not fine.sound(found):
                    continue
            if fine.dynamics.limited or nodes == 160:
                return fine, found
            finer = fine.dynamics.but(nodes=2 * nodes).fly(found.start[:14], found.end.states[0, TIME])
            if finer and np.abs(miss(finer.states, self.goal)[0]).max() < 3e-8 * size:
                return fine, found
            unknowns = found.unknowns
        return None


def revolutions(shot: Shot) -> float:
    return float(shot.end.states[0, LONGITUDE] - shot.start[LONGITUDE]) / TURN


def limited_power(system: Averaged, duration: float, oblateness: float = 0.0) -> Averaged:
    return replace(
        system, dynamics=system.dynamics.but(acceleration=0.0, flow=0.0, oblateness=oblateness), duration=duration
    )


def _detours(start: Array, goal: Array) -> Iterator[Array]:
    """Bulges in the eccentricity vector, half way along the target's path from the initial orbit."""
    axes, normal = equinoctial_axes(*start[3:]), equinoctial_axes(*goal[3:])[2]
    yield np.zeros(5)
    if angle_between(axes[2], normal) > _LARGE_PLANE_CHANGE:
        node = mutual_node(axes, normal)
        for side in (0.4, -0.4):
            yield side * np.array([0, math.sin(node), math.cos(node), 0, 0])


def _from_rest(system: Averaged) -> list[Shot]:
    """Limited power, by leading the target away from where a coast ends."""
    if (coast := system(np.zeros(5))) is None:
        return []
    origin, found = coast.end.states[0, :5], []
    normals = equinoctial_axes(*origin[3:])[2], equinoctial_axes(*system.goal[3:])[2]
    turn = max(angle_between(*normals), 1e-9)

    def solve_at(bulge: Array, share: float, guess: Array) -> Shot | None:
        goal = origin + share * (system.goal - origin)
        goal[0] = (origin[0] ** -0.5 + share * (system.goal[0] ** -0.5 - origin[0] ** -0.5)) ** -2
        x, y, z = (math.sin((1 - share) * turn) * normals[0] + math.sin(share * turn) * normals[1]) / math.sin(turn)
        if share < 1:
            goal[3:] = np.array([x, -y]) / (1 + z)
        goal += bulge * math.sin(math.pi * share) * (1 - math.hypot(*goal[1:3]))
        return newton(replace(system, goal=goal), guess, system.rough * (1 if share == 1 else 300))

    for bulge in _detours(origin, system.goal):
        found += system.minima(track(partial(solve_at, bulge), np.zeros(5), step=0.15 if bulge.any() else 0.34))
    return system.distinct(found)


def _without_j2(system: Averaged) -> list[Shot]:
    system = replace(system, dynamics=system.dynamics.but(oblateness=0.0))
    if system.dynamics.limited:
        return _from_rest(system)
    return _to_minimum_time(system, _from_rest(limited_power(system, 1.0)))


def _to_minimum_time(system: Averaged, powered: list[Shot]) -> list[Shot]:
    found = []
    for shot in powered:
        delta_v = math.sqrt(2 * shot.end.states[0, CONSUMPTION] * shot.end.states[0, TIME])
        guesses = (np.append(shot.unknowns, math.log(share * delta_v + 1e-300)) for share in (1.0, 0.7, 0.4))
        found += system.minima(next(filter(None, (reach(system, guess, system.rough) for guess in guesses)), None))
    return system.distinct(found)


def _turned(goal: Array, apsides: float, node: float) -> Array:
    vector, plane = complex(goal[2], goal[1]) * np.exp(1j * apsides), complex(goal[4], goal[3]) * np.exp(1j * node)
    return np.array([goal[0], vector.imag, vector.real, plane.imag, plane.real])


def _drift(system: Averaged, shot: Shot) -> Array:
    """How far J2 would turn the apsides and the node during a transfer that was planned without it."""
    duration = shot.end.states[0, TIME]
    flight = system.dynamics.but(oblateness=0.0).fly(shot.start[:14], (np.arange(16) + 0.5) * duration / 16)
    if flight is None:
        return np.zeros(2)
    a, h, k, p, q = flight.states[:, :5].T
    rate, cos_i = 1.5 * system.dynamics.oblateness * a**-3.5 / (1 - h * h - k * k) ** 2, 2 / (1 + p * p + q * q) - 1
    return duration * np.mean([rate * (5 * cos_i**2 - 2 * cos_i - 1) / 2, -rate * cos_i], axis=1)


def _raise_j2(system: Averaged, shot: Shot, drift: Array) -> list[Shot]:
    """J2 grows from 0 while the target, first set back by `drift`, moves to its place."""

    def solve_at(share: float, guess: Array) -> Shot | None:
        dynamics = system.dynamics.but(oblateness=share * system.dynamics.oblateness)
        stage = replace(system, dynamics=dynamics, goal=_turned(system.goal, *(share - 1) * drift))
        return newton(stage, guess, system.rough * (1 if share == 1 else 100))

    return system.minima(track(solve_at, shot.unknowns, step=1 / (1 + np.abs(drift).max() / 2), least=1e-4))


def extremals(system: Averaged) -> list[Shot]:
    """Rough local minima, cheapest first."""
    plain = _without_j2(system)
    if not system.dynamics.oblateness:
        return plain
    found = [minimum for shot in plain for minimum in _raise_j2(system, shot, np.zeros(2))]
    drift = _drift(system, plain[0]) if plain else np.zeros(2)
    # Where J2 turns the orbit far, riding it is another family of solutions.
    rides = np.abs(drift * [math.hypot(*system.goal[1:3]) > 1e-3, math.hypot(*system.goal[3:]) > 1e-3]).max() > 0.5
    for share in (1.0, 0.7, 1.4, 0.4) if plain and (rides or not found) else ():
        for shot in _without_j2(replace(system, goal=_turned(system.goal, *-share * drift))):
            found += _raise_j2(system, shot, share * drift)
        if found:
            break
    if not found and system.dynamics.limited:
        found = _from_rest(system)
    elif not found:  # raising J2 met a fold, which limited power may not have
        duration = plain[0].end.states[0, TIME] if plain else system.setting.size / system.dynamics.acceleration
        found = _to_minimum_time(system, extremals(limited_power(system, duration, system.dynamics.oblateness)))
    return system.distinct(found)
