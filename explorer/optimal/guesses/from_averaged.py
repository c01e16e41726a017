"""The route from the averaged solution itself, for thrust too high for the complete one to be trusted.

The cost against the arrival can then fold or break, so it is swept from several starts and, if the departure is free,
from several departures.
"""

from collections.abc import Iterator

import numpy as np

from explorer.optimal.formulation import exact
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.arrival_sweep import Curve, sweep
from explorer.optimal.formulation.descent import Minimum
from explorer.optimal.formulation.jacobi import branches, conjugate_point, determinant_keeps_its_sign
from explorer.optimal.formulation.path_following import follow_homotopy, newton, newton_homotopy
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.optimal.guesses.findings import Findings
from explorer.optimal.model import layout
from explorer.optimal.model.coordinates import to_semilatus
from explorer.orbits.kepler import TURN, Array

_OFFSETS = (0.0, 0.25, -0.25, 0.5, -0.5, 0.75, 1.0, -1.0)  # of the arrival from the averaged one, in revolutions
_FEW = 10  # revolutions, below which a curve is started in several places


def guess(system: Shooting, guide: Minimum, longitude: float) -> Array:
    start, variables = guide.shot.propagation.start.copy(), guide.shot.variables.copy()
    hamiltonian = guide.system.dynamics.hamiltonian(start, guide.system.dynamics.rates_at(start[np.newaxis])[0])
    start[layout.LONGITUDE] = variables[v.DEPARTURE] = longitude
    variables[v.COSTATES] = system.dynamics.matched(to_semilatus(start), hamiltonian)[layout.COSTATES]
    return variables


def _gently(system: Shooting, variables: Array) -> Shot | None:
    """Where the primer passes near zero the thrust flips at once, so round that off first and then sharpen it."""

    def softened(share: float) -> Shooting:
        return system.with_dynamics(softening=(0.5 * system.length * (1 - share) ** 3) ** 2 + 1e-60)

    def solve_at(share: float, guess: Array) -> Shot | None:
        return newton(softened(share), guess)

    soft = newton_homotopy(softened(0.0), variables, least=0.01)
    return soft and follow_homotopy(
        system.setting.budget, "the smoothing of the primer", solve_at, soft.variables, step=0.2
    )


def _by_limited_power(system: Shooting, variables: Array) -> Shot | None:
    """From a coast, which always flies, to the same arrival in the same time."""
    rest, weights = variables.copy(), np.ones(v.COUNT)
    rest[v.COSTATES], rest[v.LEVEL], weights[v.PHASE] = 0.0, 0.0, system.setting.size / np.exp(variables[v.DURATION])
    powered = (
        system.with_dynamics(homotopy=0.0)
        .holding(v.DURATION, *v.CHOICES)
        .but(weights=weights, ends=system.ends.plain())
    )
    shot = newton_homotopy(powered, rest, step=0.2)
    if shot is None or system.dynamics.limited:
        return shot
    scaled = shot.variables.copy()
    scaled[v.COSTATES] /= shot.length
    scaled[v.LEVEL] = variables[v.LEVEL]
    return _from_guess(system, scaled, persist=True)


def _from_guess(system: Shooting, variables: Array, persist: bool) -> Shot | None:
    if (first := system.shoot(variables)) is None:
        return None
    system = system.holding(v.DEPARTURE).regularised(first)
    shot = newton_homotopy(system, first, least=5e-3 if persist else 0.03)
    if (shot and determinant_keeps_its_sign(system, shot)) or not persist or system.dynamics.limited:
        return shot
    return _gently(system, variables) or shot


def _solved(system: Shooting, variables: Array, persist: bool) -> Shot | None:
    shot = _from_guess(system, variables, persist)
    if (shot and determinant_keeps_its_sign(system, shot)) or not persist:
        return shot
    return _by_limited_power(system, variables) or shot


def _settles(curve: Curve, arrival: float, trust_walls: bool) -> bool:
    """Whether a start at this arrival has nothing to add: it is on the curve, or behind a wall of rising cost."""
    end, outwards = (0, -1) if arrival < curve.arrivals[0] else (-1, 1)
    beyond = outwards * (arrival - curve.arrivals[end])
    rise = outwards * curve.slopes[::-outwards][:2]  # at the end, and just before it
    return bool(beyond < 0.2 or (trust_walls and rise[0] > max(0.0, rise[-1])))


def _sound(system: Shooting, shot: Shot | None) -> Iterator[Shot]:
    if shot is None:
        return
    if determinant_keeps_its_sign(system, shot):
        yield shot
    elif point := conjugate_point(system, shot):
        yield from branches(system.holding(*v.CHOICES).regularised(shot), shot, point)


def _curves(system: Shooting, guide: Minimum, longitude: float) -> Iterator[Curve]:
    """Those that can be reached from one departure."""
    variables, turns, own = guess(system, guide, longitude), guide.shot.span / TURN, list[Curve]()
    for offset in _OFFSETS if turns < _FEW else _OFFSETS[:3]:
        variables[v.ARRIVAL] = arrival = longitude + TURN * (turns + offset * min(1.0, turns))
        if any(_settles(curve, arrival, trust_walls=turns > 2.5) for curve in own) or (own and turns >= _FEW):
            continue
        for shot in _sound(system, _solved(system, variables, persist=not own)):
            if curve := sweep(exact.coarse(system, guide.shot.span), shot.variables):
                own.append(curve)
                yield curve


def run(guide: Minimum, findings: Findings, work: float) -> None:
    setting = guide.system.setting
    system = exact.rough(setting, layout.EXACT_IN_LONGITUDE, guide.shot.span, guide.system.ends)
    if setting.problem.anomaly is None:  # a descent in both longitudes is far cheaper than a sweep from each departure
        for longitude in exact.departures(setting):
            variables = guess(system, guide, longitude)
            variables[v.ARRIVAL] = longitude + guide.shot.span
            findings.add(
                exact.settle(system, shot.variables) for shot in _sound(system, _solved(system, variables, True))
            )
        if findings.solved:
            return
    curves = list[Curve]()
    with setting.budget.at_most(0.7 * work):  # what was found by then still stands
        for longitude in exact.departures(setting):
            curves.extend(_curves(system, guide, longitude))
    findings.descend_into(system, curves)
