"""Shooting from the averaged solution itself, for thrust too high for the complete solution to be trusted.

The cost against the arrival longitude can then have folds and gaps, so it is swept from several arrivals and, if the
departure is free, from several departures.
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
_FEW = 10  # revolutions, below which sweeps are started from several arrivals


def guess(system: Shooting, guide: Minimum, longitude: float) -> Array:
    """Return exact variables from the averaged solution `guide`, departing at `longitude` with the same H."""
    start, variables = guide.shot.propagation.start.copy(), guide.shot.variables.copy()
    hamiltonian = guide.system.dynamics.hamiltonian(start, guide.system.dynamics.rates_at(start[np.newaxis])[0])
    start[layout.LONGITUDE] = variables[v.DEPARTURE] = longitude
    variables[v.COSTATES] = system.dynamics.with_hamiltonian(to_semilatus(start), hamiltonian)[layout.COSTATES]
    return variables


def _by_smoothing(system: Shooting, variables: Array) -> Shot | None:
    """Solve with the primer's norm smoothed, then remove the smoothing. Near a zero primer the thrust flips at once."""

    def smoothed(share: float) -> Shooting:
        return system.with_dynamics(primer_smoothing=(0.5 * system.length * (1 - share) ** 3) ** 2 + 1e-60)

    def solve_at(share: float, guess: Array) -> Shot | None:
        return newton(smoothed(share), guess)

    first = newton_homotopy(smoothed(0.0), variables, least=0.01)
    return first and follow_homotopy(
        system.setting.budget, "the smoothing of the primer", solve_at, first.variables, step=0.2
    )


def _by_limited_power(system: Shooting, variables: Array) -> Shot | None:
    """Solve by way of the power-limited problem with the same arrival and duration. A coast always starts that."""
    coast, weights = variables.copy(), np.ones(v.COUNT)
    coast[v.COSTATES], coast[v.LEVEL], weights[v.PHASE] = 0.0, 0.0, system.setting.size / np.exp(variables[v.DURATION])
    powered = (
        system.with_dynamics(homotopy=0.0)
        .holding(v.DURATION, *v.FREE_END_QUANTITIES)
        .but(weights=weights, ends=system.ends.plain())
    )
    shot = newton_homotopy(powered, coast, step=0.2)
    if shot is None or system.dynamics.limited:
        return shot
    scaled = shot.variables.copy()
    scaled[v.COSTATES] /= shot.length
    scaled[v.LEVEL] = variables[v.LEVEL]
    return _from_guess(system, scaled, persist=True)


def _from_guess(system: Shooting, variables: Array, persist: bool) -> Shot | None:
    """Solve with the departure held. With `persist`, allow shorter steps and fall back on smoothing the primer."""
    if (first := system.shoot(variables)) is None:
        return None
    system = system.holding(v.DEPARTURE).regularised(first)
    shot = newton_homotopy(system, first, least=5e-3 if persist else 0.03)
    if (shot and determinant_keeps_its_sign(system, shot)) or not persist or system.dynamics.limited:
        return shot
    return _by_smoothing(system, variables) or shot


def _solved(system: Shooting, variables: Array, persist: bool) -> Shot | None:
    """Solve from the guess. With `persist`, go by limited power if that fails or the determinant changes sign."""
    shot = _from_guess(system, variables, persist)
    if (shot and determinant_keeps_its_sign(system, shot)) or not persist:
        return shot
    return _by_limited_power(system, variables) or shot


def _makes_redundant(curve: Curve, arrival: float, trust_rise: bool) -> bool:
    """Whether a start at this arrival would add nothing to the curve.

    That is so if the curve covers it or, with `trust_rise`, if the cost rises ever more steeply towards it.
    """
    end, outwards = (0, -1) if arrival < curve.arrivals[0] else (-1, 1)
    beyond = outwards * (arrival - curve.arrivals[end])
    rise = outwards * curve.slopes[::-outwards][:2]  # at the end, and just before it
    return bool(beyond < 0.2 or (trust_rise and rise[0] > max(0.0, rise[-1])))


def _minimising(system: Shooting, shot: Shot | None) -> Iterator[Shot]:
    """Yield the shot if its Jacobi determinant keeps its sign, or else the branches from its conjugate point."""
    if shot is None:
        return
    if determinant_keeps_its_sign(system, shot):
        yield shot
    elif point := conjugate_point(system, shot):
        yield from branches(system.holding(*v.FREE_END_QUANTITIES).regularised(shot), shot, point)


def _curves(system: Shooting, guide: Minimum, longitude: float) -> Iterator[Curve]:
    """Yield the curves of cost against arrival longitude that can be reached from one departure."""
    variables, revolutions, own = guess(system, guide, longitude), guide.shot.span / TURN, list[Curve]()
    for offset in _OFFSETS if revolutions < _FEW else _OFFSETS[:3]:
        variables[v.ARRIVAL] = arrival = longitude + TURN * (revolutions + offset * min(1.0, revolutions))
        if any(_makes_redundant(curve, arrival, trust_rise=revolutions > 2.5) for curve in own) or (
            own and revolutions >= _FEW
        ):
            continue
        for shot in _minimising(system, _solved(system, variables, persist=not own)):
            if curve := sweep(exact.coarse(system, guide.shot.span), shot.variables):
                own.append(curve)
                yield curve


def run(guide: Minimum, findings: Findings, work: float) -> None:
    """Add the minima that shooting from the averaged solution `guide` finds. `work` is the strategy's budget."""
    setting = guide.system.setting
    system = exact.rough(setting, layout.EXACT_IN_LONGITUDE, guide.shot.span, guide.system.ends)
    if setting.problem.anomaly is None:  # a descent in both longitudes is far cheaper than a sweep from each departure
        for longitude in exact.departures(setting):
            variables = guess(system, guide, longitude)
            variables[v.ARRIVAL] = longitude + guide.shot.span
            findings.add(
                exact.settle(system, shot.variables) for shot in _minimising(system, _solved(system, variables, True))
            )
        if findings.solved:
            return
    curves = list[Curve]()
    with setting.budget.at_most(0.7 * work):  # the rest is left for the descents from the curves found
        for longitude in exact.departures(setting):
            curves.extend(_curves(system, guide, longitude))
    findings.descend_into(system, curves)
