"""Sweeps of the arrival and departure longitudes, which look for cheaper minima near the cheapest one found."""

import math

from explorer.optimal.formulation import exact
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.arrival_sweep import Curve, Seed, sweep
from explorer.optimal.formulation.path_following import steps_to
from explorer.optimal.formulation.single_shooting import Shooting
from explorer.optimal.guesses.findings import Findings
from explorer.orbits.kepler import TURN

# The greatest step of the departure, in radians; and the relative rise in cost at which a direction is given up.
_DEPARTURE_STEP, _GREATEST_RISE = 0.5, 0.02


def curve_through(system: Shooting, seed: Seed, work: float = math.inf) -> Curve | None:
    """Sweep the arrival longitude from a seed, and return the curve of the cost against it."""
    return sweep(exact.coarse(system, TURN * abs(seed.revolutions)), seed.variables, work)


def sweep_round_cheapest(findings: Findings) -> None:
    """Sweep the arrival round the cheapest minimum, and again if that finds a cheaper one that no curve covers."""
    for _ in range(3):
        best = findings.minima[0]
        departure, arrival = best.longitudes
        if any(abs(each.departure - departure) < 0.05 and each.covers(arrival) for each in findings.curves):
            return
        findings.descend_into(best.system, list(filter(None, [curve_through(best.system, Seed.of(best))])))


def round_the_departure(findings: Findings) -> None:
    """Continue the cheapest minimum half a revolution each way in its departure, and descend to each local minimum."""
    best = findings.minima[0]
    coarse = exact.coarse(best.system, best.shot.span).holding(v.DEPARTURE).recentred(best.shot)
    for direction in (1, -1):
        falling = False
        for shot in steps_to(coarse, best.shot, v.DEPARTURE, best.longitudes[0] + direction * math.pi, _DEPARTURE_STEP):
            if coarse.cost(shot) > best.cost * (1 + _GREATEST_RISE):
                break
            freed = best.system.conditions(shot.propagation)
            fell, falling = falling, bool(freed and direction * freed.residual[v.DEPARTURE] < 0)
            if falling and not fell:
                findings.add([exact.settle(best.system, shot.variables)])
