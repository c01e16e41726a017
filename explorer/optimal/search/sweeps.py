"""Sweeps of the arrival and departure longitudes, which look for cheaper minima near the cheapest one found."""

import math

from explorer.optimal.formulation import exact
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.arrival_sweep import Curve, Seed, sweep
from explorer.optimal.formulation.path_following import steps_to
from explorer.optimal.formulation.single_shooting import Shooting
from explorer.optimal.guesses.findings import Findings
from explorer.orbits.kepler import TURN

_DEPARTURE_STRIDE, _FAR_DEARER = 0.5, 0.02  # radians; and the share of the cost at which a way round is given up


def curve_through(system: Shooting, seed: Seed, work: float = math.inf) -> Curve | None:
    return sweep(exact.coarse(system, TURN * abs(seed.revolutions)), seed.variables, work)


def sweep_round_cheapest(findings: Findings) -> None:
    """Round the cheapest minimum, and again if that finds a cheaper one from another departure."""
    for _ in range(3):
        best = findings.minima[0]
        departure, arrival = best.longitudes
        if any(abs(each.departure - departure) < 0.05 and each.covers(arrival) for each in findings.curves):
            return
        findings.descend_into(best.system, list(filter(None, [curve_through(best.system, Seed.of(best))])))


def round_the_departure(findings: Findings) -> None:
    """The cheapest minimum is followed as its departure goes half a turn each way, and each dip is descended into."""
    best = findings.minima[0]
    coarse = exact.coarse(best.system, best.shot.span).holding(v.DEPARTURE).recentred(best.shot)
    for way in (1, -1):
        falling = False
        for shot in steps_to(coarse, best.shot, v.DEPARTURE, best.longitudes[0] + way * math.pi, _DEPARTURE_STRIDE):
            if coarse.cost(shot) > best.cost * (1 + _FAR_DEARER):
                break
            freed = best.system.conditions(shot.propagation)
            fell, falling = falling, bool(freed and way * freed.residual[v.DEPARTURE] < 0)
            if falling and not fell:
                findings.add([exact.settle(best.system, shot.variables)])
