"""The averaged boundary-value problem, at the rough accuracy of the search and at full accuracy."""

import math

import numpy as np

from explorer.optimal.formulation import flows
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.descent import ROUGH_GAIN, Minimum, minima
from explorer.optimal.formulation.jacobi import determinant_keeps_its_sign
from explorer.optimal.formulation.path_following import newton
from explorer.optimal.formulation.refinement import refine
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.optimal.model import layout
from explorer.orbits.elements import UNDEFINED_BELOW
from explorer.orbits.frames import angle_between
from explorer.orbits.kepler import TURN, Array

_ROUGH = 1e-5  # the search's tolerance on the error at arrival, relative to the orbit change
FULL_ACCURACY = 3e-8  # what more quadrature nodes may still change at arrival, relative to the orbit change
_COARSER, _FEWER = 20.0, 0.625  # factors on the integrator's tolerance and the nodes, for intermediate solutions
_SAME = 3e-3  # unit costate vectors closer than this belong to the same solution
_NODES = (8, 12, 20, 40, 80, 160)  # the counts of quadrature nodes to try


def rough(setting: Setting, nodes: int = 8, tolerance: float = 1e-7) -> Shooting:
    """Return the averaged shooting problem at the accuracy that the search uses."""
    dynamics = setting.dynamics(layout.AVERAGED).but(tolerance=tolerance, nodes=nodes)
    return Shooting.of(setting, flows.plain, dynamics, setting.ends(osculating=False), _ROUGH, phased=False)


def coarse(system: Shooting) -> Shooting:
    """Return the system with a looser integration and fewer quadrature nodes, for intermediate solutions."""
    return system.with_dynamics(
        tolerance=_COARSER * system.dynamics.tolerance, nodes=round(_FEWER * system.dynamics.nodes)
    )


def resized(system: Shooting, delta_v: float) -> Shooting:
    """Scale the errors by a trajectory's own ΔV if that exceeds the orbit change, as in a long wait for J2's drift."""
    size = max(system.setting.size, delta_v)
    system = system.but(setting=system.setting.resized(size), tolerance=system.tolerance * size / system.setting.size)
    return system.with_dynamics(size=max(system.dynamics.size, size))


def with_limited_power(system: Shooting) -> Shooting:
    """Return the power-limited form of the system, whose duration is held."""
    return system.with_dynamics(homotopy=0.0).holding(v.DURATION)


def without_symmetries(system: Shooting) -> Shooting:
    """Hold each angle of the target that cannot affect the cost, as happens when the initial orbit is a circle."""
    initial, target = system.setting.initial, system.setting.target
    if initial.e > UNDEFINED_BELOW:
        return system
    flat, coplanar = initial.i < UNDEFINED_BELOW, angle_between(initial.normal, target.normal) < UNDEFINED_BELOW
    any_apsides = (
        coplanar and (flat or not system.dynamics.parameters.oblateness) and not system.ends.chart.vector_eccentricity
    )
    return system.holding(*[v.RAAN] * (flat and not system.ends.chart.vector_plane), *[v.ARGP] * any_apsides)


def revolutions(minimum: Minimum) -> float:
    """Return the number of revolutions that a minimum's trajectory makes."""
    return minimum.shot.span / TURN


def delta_v(minimum: Minimum) -> float:
    """Return √(2JT), which is the ΔV if the acceleration is constant and an upper bound on it otherwise."""
    shot = minimum.shot
    return math.sqrt(2 * shot.propagation.end[layout.CONSUMPTION] * shot.duration)


def alike(variables: Array, minimum: Minimum) -> bool:
    """Return whether the variables and the minimum have their initial costates in the same direction."""
    one, other = (each[v.ELEMENT_COSTATES] for each in (variables, minimum.shot.variables))
    return bool(np.linalg.norm(one / (math.hypot(*one) + 1e-300) - other / (math.hypot(*other) + 1e-300)) < _SAME)


def distinct(found: list[Minimum]) -> list[Minimum]:
    """Return the minima without duplicates, cheapest first."""
    kept: list[Minimum] = []
    for minimum in sorted(found, key=lambda each: each.cost):
        if not any(alike(minimum.shot.variables, old) for old in kept):
            kept.append(minimum)
    return kept


def _enough_nodes(system: Shooting, shot: Shot, accuracy: float) -> int:
    """Return the fewest quadrature nodes with which the trajectory ends where it does with the next count."""
    counts, previous = [count for count in _NODES if count >= max(system.dynamics.nodes, 12 * (accuracy < 1e-6))], None
    for fewer, count in zip([0, *counts], counts, strict=False):
        trajectory = system.dynamics.but(nodes=count, tolerance=min(accuracy / 10, 1e-7)).propagate(
            shot.propagation.start, shot.duration
        )
        miss = trajectory and previous and system.ends.miss(trajectory.states[0], previous.states[0])
        if miss and max(map(abs, miss[0])) < accuracy * system.setting.size:
            return fewer
        previous = trajectory
    return counts[-1]


def polished(minimum: Minimum, accuracy: float = FULL_ACCURACY) -> Minimum | None:
    """Refine a minimum, with so many quadrature nodes that more would change the arrival by less than `accuracy`."""
    system, shot = minimum.system, minimum.shot
    setting = system.setting.resized(1.5 * delta_v(minimum))  # J2 may do much of the change, or undo it
    system = system.but(setting=setting, tolerance=max(accuracy / 30 * setting.size, 1e-13))
    system = system.with_dynamics(tolerance=min(accuracy / 3000, system.dynamics.tolerance), size=setting.size)
    if not system.dynamics.limited:
        system = system.with_dynamics(nodes=_enough_nodes(system, shot, accuracy))
    gain = min(10 * accuracy**2, ROUGH_GAIN)
    found = refine(system, minimum, gain)
    if found and determinant_keeps_its_sign(system, found.shot):
        return found
    # The rough solution was near a conjugate point, and the finer one may be past it.
    found = min(minima(system, newton(system, shot.variables, most=30)), key=lambda each: each.cost, default=None)
    return found and refine(found.system, found, gain)
