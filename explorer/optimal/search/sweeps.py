"""Sweeps of the arrival and departure longitudes, which look for cheaper minima near the cheapest one found."""

import math

from explorer.optimal.exact import problem as exact
from explorer.optimal.exact.findings import Findings
from explorer.optimal.shooting import variables as v
from explorer.optimal.shooting.continuation import leading
from explorer.optimal.shooting.landscape import Curve, Seed, sweep
from explorer.optimal.shooting.system import Shooting
from explorer.orbits.kepler import TURN

_DEPARTURE_STRIDE, _FAR_DEARER = 0.5, 0.02  # radians; and the share of the cost at which a way round is given up


def curve_through(system: Shooting, seed: Seed, allowance: float = math.inf) -> Curve | None:
    return sweep(exact.coarse(system, TURN * abs(seed.revolutions)), seed.variables, allowance)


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
    coarse = exact.coarse(best.system, best.shot.span).holding(v.DEPARTURE).retied(best.shot)
    for way in (1, -1):
        falling = False
        for shot in leading(coarse, best.shot, v.DEPARTURE, best.longitudes[0] + way * math.pi, _DEPARTURE_STRIDE):
            if coarse.cost(shot) > best.cost * (1 + _FAR_DEARER):
                break
            freed = best.system.conditions(shot.passage)
            fell, falling = falling, bool(freed and way * freed.residual[v.DEPARTURE] < 0)
            if falling and not fell:
                findings.add([exact.settle(best.system, shot.variables)])
